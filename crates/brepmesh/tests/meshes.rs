//! Meshes beside closed forms and the exact shapes.

#[path = "../examples/audit/checks.rs"]
mod checks;

use std::f64::consts::{FRAC_PI_2, TAU};

use brepmesh::{MeshError, MeshOptions, MeshReport, Reuse, mesh};
use checks::Audit;
use geom::Surface;
use gp::{Axis, Frame3, Interval, Point, Transform, Vector};
use topods::{Face, Handle, Shape, ShapeKind};

const WORLD: &Frame3 = &Frame3::WORLD;

fn options(deflection: f64, angle: f64) -> MeshOptions {
    let mut options = MeshOptions::default();
    (options.deflection, options.angle) = (Some(deflection), angle);
    options
}

#[track_caller]
fn sound(shape: &Shape, options: &MeshOptions) -> (Shape, MeshReport, Audit) {
    let (meshed, report) = mesh(shape, options).unwrap();
    let audit = Audit::of(&meshed, report.deflection);
    assert!(report.failures.is_empty() && audit.leaks == 0 && audit.deviation <= 1.0, "{report:?} {audit:?}");
    (meshed, report, audit)
}

fn circle(x: f64, radius: f64) -> Shape {
    let frame = WORLD.transformed(&Transform::translation(Vector([x, 0.0, 0.0]))).unwrap();
    brepprim::wire([
        brepprim::edge(geom::Circle::new(frame, radius).unwrap(), Interval::new(0.0, TAU)).unwrap()
    ])
    .unwrap()
}

fn tube(outer: f64, hole: Shape) -> Shape {
    brepprim::prism(&brepprim::planar_face(&circle(0.0, outer), &[hole]).unwrap(), Vector([0.0, 0.0, 9.0]))
        .unwrap()
}

fn solids() -> Vec<Shape> {
    let primitives = [
        brepprim::sphere(WORLD, 3.0),
        brepprim::cone(WORLD, 2.0, 0.0, 5.0),
        brepprim::torus(WORLD, 5.0, 1.0),
    ];
    let others =
        [tube(10.0, circle(0.0, 9.98)), tube(10.0, circle(9.8, 0.19)), testkit::occt_shape("flange.brep")];
    primitives.into_iter().map(Result::unwrap).chain(others).collect()
}

#[test]
fn solids_are_watertight_at_any_fineness_and_keep_their_volume_by_default() {
    let mirror = Transform::mirror(Axis::new(Point([1.0; 3]), WORLD.x_direction()))
        * Transform::scaling(Point::ORIGIN, 40.0).unwrap();
    for solid in solids() {
        for shape in
            [solid.moved(&mirror.into()), brepprim::transformed(&solid, &mirror).unwrap(), solid.clone()]
        {
            let (_, _, audit) = sound(&shape, &MeshOptions::default());
            assert!(audit.solids == 1 && audit.is_sound(), "{audit:?}");
        }
        for (deflection, angle) in [(1e9, 3.0), (0.3, 1.0), (0.01, 3.0)] {
            let _ = sound(&solid, &options(deflection, angle));
        }
    }
}

#[test]
fn a_hole_may_touch_the_outline() {
    for angle in [0.0, 1.0] {
        let hole = circle(5.0, 5.0)
            .moved(&Transform::rotation(Axis::new(Point::ORIGIN, WORLD.axis()), angle).into());
        let wires = [circle(0.0, 10.0), hole.reversed()];
        let face = Shape::new(Face::new(Handle::new(geom::Plane::new(*WORLD))), wires).unwrap();
        let only_mesh =
            Face { surface: None, ..sound(&face, &MeshOptions::default()).0.as_face().unwrap().clone() };
        let area = brepalgo::measure(&Shape::new(only_mesh, []).unwrap(), 1e-6).unwrap().area.mass;
        assert!((area / (37.5 * TAU) - 1.0).abs() < 0.003, "{area}");
    }
}

#[test]
fn a_circle_has_the_fewest_segments_that_the_angle_allows() {
    let (_, report, _) = sound(&brepprim::cylinder(WORLD, 1.0, 50.0).unwrap(), &options(1.0, TAU / 12.0));
    assert_eq!((report.faces, report.triangles), (3, 24 + 2 * 10));
}

#[test]
fn every_kind_of_surface_is_followed() {
    let mut random = testkit::Random::new(9);
    let torus = Surface::from(geom::Torus::new(*WORLD, 4.0, 1.0).unwrap());
    let knots =
        || bspl::Knots::new(3, false, Vec::from_iter((0..6).map(f64::from)), [4, 1, 1, 1, 1, 4]).unwrap();
    let poles = Vec::from_iter(
        (0..64).map(|at| Point([f64::from(at / 8), f64::from(at % 8), 2.0 * random.fraction()])),
    );
    let hills = Surface::from(bspl::Patch::new(knots(), knots(), poles, None).unwrap());
    let offsets = [(torus.clone(), 0.5), (hills.clone(), 0.02)]
        .map(|(basis, by)| geom::OffsetSurface::new(basis, by).unwrap().into());
    for surface in [torus, hills].into_iter().chain(offsets) {
        let [u, v] = surface.domain();
        let bounded = brepprim::surface_face(surface.clone(), u, v).unwrap();
        for face in [bounded, Shape::new(Face::new(Handle::new(surface)), []).unwrap()] {
            let (meshed, _, _) = sound(&face, &options(0.01, 0.4));
            let exact = brepalgo::measure(&face, 1e-6).unwrap().area.mass;
            let only_mesh = Face { surface: None, ..meshed.as_face().unwrap().clone() };
            let area = brepalgo::measure(&Shape::new(only_mesh, []).unwrap(), 1e-6).unwrap().area.mass;
            assert!((area / exact - 1.0).abs() < 0.01, "{area} {exact}");
        }
    }
}

#[test]
fn a_whole_sphere_with_no_edges_closes_up() {
    let face = Shape::new(Face::new(Handle::new(geom::Sphere::new(*WORLD, 1.0).unwrap())), []).unwrap();
    let only_mesh = Face { surface: None, ..sound(&face, &options(1e-3, 0.5)).0.as_face().unwrap().clone() };
    let volume = brepalgo::measure(&Shape::new(only_mesh, []).unwrap(), 1e-6).unwrap().volume.mass;
    assert!((volume / (8.0 / 3.0 * FRAC_PI_2) - 1.0).abs() < 0.003, "{volume}");
}

#[test]
fn shared_faces_are_meshed_once_and_alike_on_any_number_of_threads() {
    let flange = testkit::occt_shape("flange.brep");
    let row = Shape::compound(
        (0..5).map(|at| flange.moved(&Transform::translation(Vector([f64::from(at); 3])).into())),
    );
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| mesh(&row, &options(0.1, 0.5)).unwrap())
    };
    testkit::assert_same(&on(1).0, &on(5).0);
    assert_eq!(on(1).1.faces, flange.explore(ShapeKind::Face).count());
}

#[test]
fn stored_meshes_are_kept_as_asked() {
    let (first, report, _) = sound(&testkit::occt_shape("flange.brep"), &options(0.1, 0.5));
    assert!(mesh(&first, &options(0.2, 0.5)).unwrap().0.is_partner(&first));
    let mut finer = options(0.05, 0.5);
    assert!((1..=report.faces).contains(&sound(&first, &finer).1.faces));
    finer.reuse = Reuse::All;
    assert_eq!(mesh(&first, &finer).unwrap().1.faces, 0);
    let mut anew = options(0.1, 0.5);
    anew.reuse = Reuse::Nothing;
    testkit::assert_same(&mesh(&first, &anew).unwrap().0, &first);
}

#[test]
fn a_face_that_cannot_be_meshed_is_named() {
    let square = |corners: [[f64; 2]; 4]| {
        let wire = brepprim::polygon(corners.map(|[x, y]| Point([x, y, 0.0]))).unwrap();
        Shape::new(Face::new(Handle::new(geom::Plane::new(*WORLD))), [wire]).unwrap()
    };
    let faces = [
        square([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]),
        square([[0.0, 0.0], [1.0, 1.0], [1.0, 0.0], [0.0, 1.0]]),
    ];
    let all = Shape::compound(faces.into_iter().chain([Shape::new(Face::default(), []).unwrap()]));
    let report = mesh(&all, &MeshOptions::default()).unwrap().1;
    let expected = [
        "Face2 cannot be meshed: its boundary crosses itself",
        "Face3 cannot be meshed: it has neither a surface nor a mesh",
    ];
    assert_eq!(
        (report.triangles, Vec::from_iter(report.failures.iter().map(ToString::to_string))),
        (2, expected.map(String::from).to_vec())
    );
}

#[test]
fn what_has_no_end_is_refused() {
    let (plane, ball) = (
        Shape::new(Face::new(Handle::new(geom::Plane::new(*WORLD))), []).unwrap(),
        brepprim::sphere(WORLD, 1e3).unwrap(),
    );
    let error = |shape: &Shape, options: MeshOptions| mesh(shape, &options).unwrap_err();
    assert_eq!(error(&plane, MeshOptions::default()).to_string(), "Face1 is unbounded, so it has no mesh");
    assert!(matches!(error(&ball, options(1e-6, 0.5)), MeshError::TooFine { .. }));
    assert!(
        [0.0, -1.0, f64::NAN, f64::INFINITY]
            .iter()
            .all(|&it| matches!(error(&ball, options(it, 0.5)), MeshError::Deflection(_)))
    );
    assert!(matches!(error(&ball, options(1.0, 0.0)), MeshError::Angle(_)));
}

#[test]
fn random_shapes_give_a_mesh_a_report_or_an_error() {
    let mut limited = MeshOptions::default();
    limited.max_triangles = 50_000;
    for seed in 0..60 {
        let shape = testkit::Random::new(seed).shape(20);
        if let Ok((meshed, report)) = mesh(&shape, &limited) {
            let bare = toptools::sub_shapes(&meshed, ShapeKind::Face)
                .iter()
                .any(|it| it.as_face().unwrap().triangulation.is_none());
            let has_failed_face =
                report.failures.iter().any(|failure| failure.element.kind == ShapeKind::Face);
            assert_eq!(bare, has_failed_face, "seed {seed}");
        }
    }
}

#[test]
fn an_edge_that_goes_round_millions_of_times_is_named_and_not_followed() {
    let curves: [geom::Curve; 2] = [
        geom::Ellipse::new(*WORLD, 2.0, 1.0).unwrap().into(),
        geom::Circle::new(*WORLD, 2.0).unwrap().into(),
    ];
    for curve in curves {
        let mut data = brepprim::edge(curve, Interval::new(0.0, 1.0)).unwrap().as_edge().unwrap().clone();
        let [topods::EdgeRepresentation::Curve { range, .. }] = &mut *data.representations else { panic!() };
        range.last = 1e8;
        let endless = Shape::new(data, []).unwrap();
        let report = mesh(&Shape::compound([circle(0.0, 1.0), endless]), &MeshOptions::default()).unwrap().1;
        let failures = Vec::from_iter(report.failures.iter().map(ToString::to_string));
        assert_eq!(failures, ["Edge2 cannot be meshed: it is too long, or winds round too often"]);
    }
}

#[test]
fn a_gap_between_a_face_and_its_edges_is_bridged_unless_it_dwarfs_the_face() {
    let failures = |gap: f64| {
        let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|[x, y]| Point([x, y, gap]));
        let wire = brepprim::polygon(corners).unwrap();
        let face = Shape::new(Face::new(Handle::new(geom::Plane::new(*WORLD))), [wire]).unwrap();
        Vec::from_iter(
            mesh(&face, &MeshOptions::default()).unwrap().1.failures.iter().map(ToString::to_string),
        )
    };
    assert!(failures(1.0).is_empty());
    assert_eq!(failures(1e3), ["Face1 cannot be meshed: its edges are far off its surface"]);
}

#[test]
fn a_boundary_that_goes_round_its_surface_without_end_is_named() {
    let cylinder = geom::Cylinder::new(*WORLD, 1.0).unwrap();
    let patch = brepprim::surface_face(cylinder, Interval::UNIT, Interval::UNIT).unwrap();
    let stretched = patch.explore(ShapeKind::Edge).map(|edge| {
        let mut data = edge.as_edge().unwrap().clone();
        for representation in data.representations.iter_mut() {
            if let topods::EdgeRepresentation::CurveOnSurface { range, .. } = representation {
                range.last = 1e9;
            }
        }
        Shape::new(data, edge.stored_children().to_vec()).unwrap().oriented(edge.orientation())
    });
    let face = Shape::new(patch.as_face().unwrap().clone(), [brepprim::wire(stretched).unwrap()]).unwrap();
    let failures = mesh(&face, &options(0.01, 0.5)).unwrap().1.failures;
    let failures = Vec::from_iter(failures.iter().map(ToString::to_string));
    assert_eq!(failures, ["Face1 cannot be meshed: its boundary runs far beyond its surface"]);
}

#[test]
fn what_has_no_end_is_left_out_beside_what_has() {
    let plane = Shape::new(Face::new(Handle::new(geom::Plane::new(*WORLD))), []).unwrap();
    let line = Handle::new(geom::Line::new(Point::ORIGIN, WORLD.x_direction()).unwrap());
    let endless = topods::EdgeRepresentation::Curve {
        curve: line,
        location: Default::default(),
        range: gp::Interval::UNBOUNDED,
    };
    let axis = Shape::new(topods::Edge::new([endless]), []).unwrap();
    let ball = brepprim::sphere(WORLD, 5.0).unwrap();
    let alone = mesh(&ball, &MeshOptions::default()).unwrap().1;
    let report = mesh(&Shape::compound([ball, plane, axis]), &MeshOptions::default()).unwrap().1;
    assert_eq!((report.triangles, report.deflection), (alone.triangles, alone.deflection));
    assert_eq!(
        report.warnings(),
        ["Face2 cannot be meshed: it is unbounded", "Edge4 cannot be meshed: it is unbounded"]
    );
}

#[test]
fn a_closed_solid_whose_mesh_is_not_closed_is_reported() {
    let rod = brepprim::cylinder(WORLD, 5.0, 2.0).unwrap();
    let (fine, report) = mesh(&rod, &options(0.01, 0.5)).unwrap();
    assert_eq!(report.warnings(), [""; 0]);
    // One cap gets the mesh of a coarser rod, as a program that meshes face by face may leave it.
    let coarse = mesh(&rod, &options(1.0, 1.0)).unwrap().0;
    let mut faces = Vec::from_iter(fine.explore(ShapeKind::Face));
    let cap = faces.pop().unwrap();
    let coarse_cap = coarse.explore(ShapeKind::Face).last().unwrap();
    let stored_wires = cap.stored_children().iter().cloned();
    faces.push(
        Shape::new(coarse_cap.data().clone(), stored_wires)
            .unwrap()
            .used_at(cap.location().clone(), cap.orientation()),
    );
    let solid = |faces: &[Shape]| {
        Shape::new(topods::ShapeData::Solid, [Shape::new(topods::ShapeData::Shell, faces.to_vec()).unwrap()])
            .unwrap()
    };
    let mut keep_all = MeshOptions::default();
    keep_all.reuse = Reuse::All;
    let warnings = |shape: Shape| mesh(&shape, &keep_all).unwrap().1.warnings();
    assert_eq!(warnings(Shape::compound([fine, solid(&faces)])), ["Solid2 is closed, but its mesh is not"]);
    assert_eq!(warnings(solid(&faces[..2])), [""; 0]);
}
