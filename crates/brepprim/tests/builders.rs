//! Builders against closed forms.

#[path = "../examples/catalogue/shapes.rs"]
mod shapes;

use std::f64::consts::{PI, TAU};

use brepalgo::{ACCURACY, check, measure};
use brepprim::*;
use geom::{Circle, SurfaceKind};
use gp::{Axis, Direction, Frame3, Interval, Point, Transform, Vector};
use testkit::{Random, assert_near, assert_same, occt_shape};
use topods::{Flag, Shape, ShapeKind};
use toptools::{Counts, Meshes, ShapeSet};

fn dot(x: f64, y: f64, z: f64) -> Shape {
    vertex(Point([x, y, z])).unwrap()
}

#[test]
fn every_shape_is_valid_and_has_its_closed_form_size() {
    for entry in shapes::all().unwrap() {
        let measures = measure(&entry.shape, ACCURACY).unwrap();
        assert_eq!(check(&entry.shape), [], "{}", entry.name);
        assert_near(&[measures.area.mass], &[entry.area], 1e-9, &entry.name);
        // A face that closes on itself has no volume until it is in a shell.
        assert_near(&[measures.volume.mass], &[entry.volume], 1e-9, &entry.name);
    }
}

#[test]
fn primitives_have_the_topology_and_the_surfaces_of_occts() {
    use SurfaceKind::*;
    let world = &Frame3::WORLD;
    let cases = [
        (cuboid(world, [1.0; 3]), vec![Plane; 6], 12, 8),
        (cylinder(world, 1.0, 1.0), vec![Plane, Cylinder, Plane], 3, 2),
        (cone(world, 1.0, 0.0, 1.0), vec![Plane, Cone], 3, 2),
        (sphere(world, 1.0), vec![Sphere], 3, 2),
        (torus(world, 2.0, 1.0), vec![Torus], 2, 1),
    ];
    for (shape, surfaces, edges, vertices) in cases.map(|(shape, a, b, c)| (shape.unwrap(), a, b, c)) {
        let (counts, found) = (
            Counts::of(&shape),
            shape
                .explore(ShapeKind::Face)
                .map(|face| face.as_face().unwrap().surface.as_ref().unwrap().kind()),
        );
        assert_eq!(
            (Vec::from_iter(found), counts[ShapeKind::Edge], counts[ShapeKind::Vertex]),
            (surfaces, edges, vertices)
        );
    }
}

#[test]
fn inertia_has_its_closed_form() {
    let volume = measure(&cone(&Frame3::WORLD, 3.0, 0.0, 4.0).unwrap(), ACCURACY).unwrap().volume;
    let (across, along) = (12.0 * PI * (27.0 / 20.0 + 48.0 / 80.0), 12.0 * PI * 2.7);
    assert_near(&volume.centroid.unwrap().0, &[0.0, 0.0, 1.0], 1e-9, "centroid");
    assert_near(
        volume.inertia.as_flattened(),
        &[across, 0.0, 0.0, 0.0, across, 0.0, 0.0, 0.0, along],
        1e-9,
        "inertia",
    );
}

#[test]
fn a_wire_turns_its_edges_and_joins_their_vertices() {
    let arc = edge(Circle::new(Frame3::WORLD, 1.0).unwrap(), Interval::new(0.0, PI)).unwrap();
    let sides = [
        segment(&dot(0.0, -1.0, 0.0), &dot(1.0, 0.0, 0.0)),
        segment(&dot(0.0, -1.0, 0.0), &dot(-1.0, 0.0, 0.0)),
    ]
    .map(Result::unwrap);
    let outline = wire([arc.clone()].into_iter().chain(sides.clone())).unwrap();
    assert!(outline.flags().contains(Flag::Closed) && Counts::of(&outline)[ShapeKind::Vertex] == 3);
    let face = planar_face(&outline, &[]).unwrap();
    assert_near(&[measure(&face, ACCURACY).unwrap().area.mass], &[PI / 2.0 + 1.0], 1e-12, "area");
    assert_eq!(check(&face), []);
}

#[test]
fn a_face_on_any_surface_is_valid() {
    for whole in occt_shape("patches.brep").children() {
        let surface = (**whole.as_face().unwrap().surface.as_ref().unwrap()).clone();
        assert_eq!(
            check(&surface_face(surface, Interval::new(0.1, 0.9), Interval::new(0.2, 0.8)).unwrap()),
            []
        );
    }
}

#[test]
fn a_transformed_real_model_stays_valid() {
    let by = Transform::scaling(Point([1.0; 3]), -0.5).unwrap();
    for model in ["flange.brep", "small.brep", "patches.brep"].map(occt_shape) {
        let (copy, placed) = (transformed(&model, &by).unwrap(), model.moved(&by.into()));
        let [found, expected] = [&copy, &placed].map(|shape| measure(shape, ACCURACY).unwrap());
        assert_near(
            &[found.area.mass, found.volume.mass],
            &[expected.area.mass, expected.volume.mass],
            1e-9,
            "size",
        );
        let [new, old] = [&copy, &model].map(|shape| ShapeSet::new(Some(shape), Meshes::Keep));
        assert_eq!(
            (new.locations.iter().len(), new.triangulations.handles().len()),
            (0, old.triangulations.handles().len())
        );
        // The edges of the patches have only 2D curves.
        assert_eq!(check(&copy), check(&model));
    }
}

#[test]
fn a_deep_copy_is_equal_and_shares_nothing() {
    let original = Random::new(1).shape(20);
    let copy = deep_copy(&original);
    assert_same(&copy, &original);
    let sizes = |shape: &Shape| {
        let set = ShapeSet::new(Some(shape), Meshes::Keep);
        [
            set.shapes().len() - 1,
            set.surfaces.handles().len(),
            set.curves2d.handles().len(),
            set.polygons2d.handles().len(),
        ]
    };
    let (alone, both) = (Shape::compound([original.clone()]), Shape::compound([original, copy]));
    assert_eq!(sizes(&both), sizes(&alone).map(|size| 2 * size));
}

#[test]
fn what_cannot_be_built_says_why() {
    let corners = |corners: &[[f64; 3]]| polygon(corners.iter().copied().map(Point)).unwrap();
    let triangle = corners(&[[-1.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 0.0, 1.0]]);
    let (face, circle) = (planar_face(&triangle, &[]).unwrap(), Circle::new(Frame3::WORLD, 1.0).unwrap());
    let side = |x: f64| segment(&dot(x, 0.0, 0.0), &dot(x + 1.0, 0.0, 0.0)).unwrap();
    let cases = [
        (cuboid(&Frame3::WORLD, [1.0, 0.0, 1.0]), "a size of a box is 0"),
        (sphere(&Frame3::WORLD, f64::NAN), "not a finite"),
        (torus(&Frame3::WORLD, 1.0, 1.0), "more than the minor radius"),
        (edge(circle, Interval::new(0.0, 7.0)), "more than one period"),
        (edge_between(circle, Interval::UNIT, &dot(1.0, 0.0, 0.0), &dot(0.0, 1.0, 0.0)), "not at the end"),
        (wire([side(0.0), side(1.5)]), "the gap is 5e-1"),
        (planar_face(&wire([side(0.0)]).unwrap(), &[]), "must be closed"),
        (
            planar_face(&corners(&[[0.0; 3], [1.0, 0.0, 0.0], [1.0, 1.0, 0.1], [0.0, 1.0, 0.0]]), &[]),
            "leaves the plane",
        ),
        (
            planar_face(
                &triangle,
                &[triangle.moved(&Transform::translation(Vector([1.0, 0.0, 0.0])).into())],
            ),
            "outside the outline",
        ),
        (prism(&triangle, Vector([0.0, 1.0, 0.0])), "expected a shape of kind face"),
        (prism(&face, Vector([1.0, 0.0, 0.0])), "sweeps no volume"),
        (revolution(&face, Axis::new(Point::ORIGIN, Direction::Z), TAU), "crosses the axis"),
        (shell([face]).and_then(|open| solid(&open, &[])), "must be closed"),
    ];
    for (result, words) in cases {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
