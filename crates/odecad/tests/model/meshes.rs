//! Flat meshes, and picking.

use odecad::brepmesh::FailureKind;
use odecad::gp::{Frame3, Point, Point3, Vector};
use odecad::{ErrorKind, Kind, MeshOptions, Model, brepprim};
use testkit::{Random, assert_near};

use crate::{assert_fails, fixture};

#[test]
fn the_triangles_of_each_face_have_its_area_and_all_enclose_the_volume() {
    for name in ["occt/flange.brep", "frozen/1.0/assembly.ode"] {
        let model = fixture(name);
        let (mesh, faces) = (model.mesh().unwrap(), model.elements(Kind::Face));
        assert_eq!((mesh.normals.len(), mesh.faces.len()), (mesh.positions.len(), mesh.triangles.len()));
        let mut areas = vec![0.0; faces.len()];
        let mut volume = 0.0;
        for (nodes, &face) in mesh.triangles.iter().zip(&mesh.faces) {
            let [a, b, c] = nodes.map(|node| Vector(mesh.positions[node as usize]));
            let normal = (b - a).cross(c - a);
            assert!(normal.dot(Vector(mesh.normals[nodes[0] as usize].map(f64::from))) >= 0.0);
            areas[face as usize] += normal.length() / 2.0;
            // The assembly also has faces that are in no solid.
            if !faces[face as usize].ancestors(Kind::Solid).is_empty() {
                volume += a.dot(normal) / 6.0;
            }
        }
        for (face, area) in faces.iter().zip(areas) {
            assert_near(&[area], &[face.area().unwrap()], 0.02, face);
        }
        assert_near(&[volume], &[model.volume().unwrap()], 0.01, name);
    }
}

#[test]
fn every_placement_counts_towards_the_limit() {
    let block = testkit::occt_shape("box.brep");
    let moved =
        |step| block.moved(&odecad::gp::Transform::translation(Vector([f64::from(step), 0.0, 0.0])).into());
    let model = Model::from(odecad::topods::Shape::compound((0..100).map(moved)));
    let mut options = MeshOptions::default();
    options.max_triangles = 1000;
    assert_fails(model.mesh_with(&options, &Default::default()), ErrorKind::LimitExceeded, "1200 triangles");
}

#[test]
fn a_face_that_is_left_out_has_a_cause_to_match() {
    use odecad::topods::{Face, Handle, Shape};
    let plane = odecad::geom::Plane::new(Frame3::WORLD);
    let datum = Shape::new(Face::new(Handle::new(plane)), []).unwrap();
    let mesh = Model::from(Shape::compound([testkit::occt_shape("box.brep"), datum])).mesh().unwrap();
    let [failure] = &mesh.report.failures[..] else { panic!("one failure") };
    assert_eq!((failure.element.to_string(), failure.kind), ("Face7".into(), FailureKind::Unbounded));
    assert_eq!(mesh.triangles.len(), 12);
}

fn random_point(random: &mut Random, reach: f64) -> Point3 {
    Point([(); 3].map(|()| reach * (2.0 * random.fraction() - 1.0)))
}

#[test]
fn rays_meet_a_sphere_where_the_closed_form_says() {
    let ball = Model::from(brepprim::sphere(&Frame3::WORLD, 5.0).unwrap());
    let mut random = Random::new(1);
    for _ in 0..200 {
        let (origin, target) = (random_point(&mut random, 12.0), random_point(&mut random, 2.5));
        let direction = (target - origin) / (target - origin).length();
        let to_middle = -origin.to_vector().dot(direction);
        let half_chord = (25.0 - (origin + direction * to_middle).to_vector().length_squared()).sqrt();
        let expected = if to_middle > half_chord { to_middle - half_chord } else { to_middle + half_chord };
        let hit = ball.cast_ray(origin, direction * 3.0).unwrap().unwrap();
        assert_near(&[hit.distance], &[expected], 1e-8, "distance");
        assert_near(&hit.normal.0, &(hit.point.to_vector() / 5.0).0, 1e-8, "normal");
    }
    assert!(ball.cast_ray(Point([0.0, 0.0, 6.0]), Vector([0.0, 0.0, 1.0])).unwrap().is_none());
    assert_fails(ball.cast_ray(Point::ORIGIN, Vector::ZERO), ErrorKind::InvalidArgument, "zero length");
}

#[test]
fn the_nearest_point_of_a_cylinder_is_that_of_the_closed_form() {
    let (radius, height) = (3.0, 4.0);
    let rod = Model::from(brepprim::cylinder(&Frame3::WORLD, radius, height).unwrap());
    let mut random = Random::new(2);
    for _ in 0..200 {
        let point = random_point(&mut random, 6.0);
        let sideways = point[0].hypot(point[1]) - radius;
        let lengthways = (point[2] - height / 2.0).abs() - height / 2.0;
        let outside = sideways.max(0.0).hypot(lengthways.max(0.0));
        let expected = if outside > 0.0 { outside } else { -sideways.max(lengthways) };
        let hit = rod.nearest(point).unwrap().unwrap();
        assert_near(&[hit.distance, hit.point.distance(point)], &[expected; 2], 1e-9, format!("{point:?}"));
    }
    assert!(Model::default().nearest(Point::ORIGIN).unwrap().is_none());
    assert_fails(rod.nearest(Point([f64::NAN; 3])), ErrorKind::InvalidArgument, "not a finite");
}

#[test]
fn picking_tells_placements_apart() {
    let model = fixture("frozen/1.0/assembly.ode");
    for face in model.elements(Kind::Face) {
        let on_face = face.elements(Kind::Vertex)[0].point().unwrap();
        let hit = model.nearest(on_face).unwrap().unwrap();
        assert!(
            hit.distance < 1e-9 && hit.face.bounding_box().unwrap().enlarged(1e-6).contains(on_face),
            "{face}"
        );
    }
}

#[test]
fn rays_that_skim_a_cylinder_meet_the_exact_faces() {
    let (radius, height) = (60.0, 10.0);
    let rod = Model::from(brepprim::cylinder(&Frame3::WORLD, radius, height).unwrap());
    let distance = |origin, direction| rod.cast_ray(origin, direction).unwrap().map(|hit| hit.distance);
    let mut random = Random::new(3);
    for _ in 0..100 {
        let (sine, cosine) = (std::f64::consts::TAU * random.fraction()).sin_cos();
        let (outwards, sideways) = (Vector([cosine, sine, 0.0]), Vector([-sine, cosine, 0.0]));
        // This is far less than the deflection, so the point lies between the mesh and the surface.
        let depth = 1e-3;
        let inside = Point([0.0, 0.0, 5.0]) + outwards * (radius - depth);
        let half_chord = (depth * (2.0 * radius - depth)).sqrt();
        let found = [
            distance(inside, outwards),
            distance(inside, -outwards),
            distance(inside + sideways * -9.0, sideways),
            distance(inside + Vector([0.0, 0.0, 9.0]), Vector([0.0, 0.0, -1.0])),
        ];
        assert_near(
            &found.map(Option::unwrap),
            &[depth, 2.0 * radius - depth, 9.0 - half_chord, 4.0],
            1e-7,
            "distances",
        );
        assert_eq!(distance(inside + outwards * (2.0 * depth) + sideways * -9.0, sideways), None);
        assert_eq!(distance(Point([0.0, 0.0, height + depth]) + outwards * 70.0, -outwards), None);
    }
}

#[test]
fn a_face_that_is_hidden_after_a_pick_is_no_longer_picked() {
    let mut model = fixture("occt/box.brep");
    let (origin, direction) = (Point([-1.0, 1.0, 1.0]), Vector([1.0, 0.0, 0.0]));
    let distance = |model: &Model| model.cast_ray(origin, direction).unwrap().unwrap().distance;
    assert_eq!(distance(&model), 1.0);
    model.set_value("Face1", "hidden", Some(odecad::Value::Bool(true))).unwrap();
    assert_eq!(distance(&model), 2.0);
    model.show_all().unwrap();
    assert_eq!(distance(&model), 1.0);
}
