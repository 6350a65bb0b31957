use std::f64::consts::TAU;

use brepalgo::{
    Boundary, Containment, CurveOnFace, EdgeCurve, FaceSurface, edge_vertices, is_degenerate, is_seam,
    outer_wire, uv_bounds, vertex_point,
};
use gp::{Axis, Direction, Frame3, Point, Transform, Vector};
use testkit::{assert_near, occt_shape};
use topods::{Shape, ShapeKind};

fn placements(shape: &Shape) -> [Shape; 3] {
    let axis = Axis::new(Point([1.0, 2.0, 3.0]), Direction::new(Vector([1.0, 0.0, 1.0])).unwrap());
    [
        shape.clone(),
        shape.moved(&Transform::rotation(axis, 1.0).into()).reversed(),
        shape.moved(&Transform::mirror(axis).into()),
    ]
}

#[test]
fn an_edge_its_vertices_and_its_curve_on_each_face_agree_wherever_they_stand() {
    let block = brepprim::cuboid(&Frame3::WORLD, [1.0, 2.0, 3.0]).unwrap();
    for face in [occt_shape("flange.brep"), block]
        .iter()
        .flat_map(placements)
        .flat_map(|shape| shape.explore(ShapeKind::Face))
    {
        for edge in face.explore(ShapeKind::Edge) {
            let (curve, on_face) = (EdgeCurve::new(&edge).unwrap(), CurveOnFace::new(&edge, &face).unwrap());
            let (middle, ends) = (
                curve.range().at(0.4),
                edge_vertices(&edge).map(|vertex| vertex_point(&vertex.unwrap()).unwrap()),
            );
            assert!(
                FaceSurface::new(&face).unwrap().point(on_face.point(middle)).distance(curve.point(middle))
                    < 1e-4
            );
            assert!(ends[usize::from(curve.is_reversed())].distance(curve.point(curve.range().first)) < 1e-4);
        }
    }
}

#[test]
fn normals_point_out_of_the_material() {
    for (block, sign) in placements(&occt_shape("box.brep")).iter().zip([1.0, -1.0, 1.0]) {
        let centre = block.location().transform().apply(Point([0.5, 1.0, 1.5]));
        for face in block.explore(ShapeKind::Face) {
            let (surface, uv) = (
                FaceSurface::new(&face).unwrap(),
                Point(uv_bounds(&face).unwrap().map(|range| range.at(0.5))),
            );
            assert!(sign * surface.normal(uv).unwrap().dot(surface.point(uv) - centre) > 0.49);
            assert!(surface.project(centre).distance(uv) < 1e-12);
        }
    }
}

#[test]
fn each_use_of_a_seam_has_its_own_curve() {
    let side = occt_shape("small.brep").explore(ShapeKind::Face).next().unwrap();
    for face in placements(&side) {
        let edges: Vec<Shape> = face.explore(ShapeKind::Edge).collect();
        assert_eq!(edges.iter().filter(|edge| is_degenerate(edge)).count(), 1);
        // With the face on its left, a walk goes up the side where u is highest.
        let seams = edges
            .iter()
            .filter(|edge| is_seam(edge, &face))
            .map(|edge| CurveOnFace::new(edge, &face).unwrap());
        let mut sides = Vec::from_iter(seams.map(|curve| (curve.is_reversed(), curve.point(0.0)[0])));
        sides.sort_by_key(|side| side.0);
        assert_near(&[sides[0].1, sides[1].1], &[TAU, 0.0], 1e-12, "seam");
        assert_near(
            uv_bounds(&face).unwrap().map(|range| range.ends()).as_flattened(),
            &[0.0, TAU, 0.0, 5_f64.sqrt()],
            1e-12,
            "bounds",
        );
    }
}

#[test]
fn points_are_classified_on_a_face_with_holes() {
    let flange = occt_shape("flange.brep");
    let base = flange
        .explore(ShapeKind::Face)
        .find(|face| brepalgo::bounding_box(face).unwrap().max[2] < 1e-9)
        .unwrap();
    let (surface, boundary) = (FaceSurface::new(&base).unwrap(), Boundary::new(&base).unwrap());
    assert_eq!(boundary.loops().len(), 10);
    assert_near(
        &[brepalgo::length(&outer_wire(&base).unwrap(), 1e-9).unwrap().mass],
        &[60.0 * TAU],
        1e-12,
        "outline",
    );
    for (x, y) in
        (-65..=65).step_by(3).flat_map(|x| (-65..=65).step_by(5).map(move |y| (f64::from(x), f64::from(y))))
    {
        let bolts = (0..8)
            .map(|n| (f64::from(n) * TAU / 8.0).sin_cos())
            .map(|(sin, cos)| (x - 46.0 * cos).hypot(y - 46.0 * sin) - 5.0);
        let expected = match bolts.fold((60.0 - x.hypot(y)).min(x.hypot(y) - 20.0), f64::min) {
            depth if depth.abs() < 1e-7 => Containment::OnBorder,
            depth if depth > 0.0 => Containment::Inside,
            _ => Containment::Outside,
        };
        assert_eq!(boundary.classify(surface.project(Point([x, y, 0.0])), 1e-7), expected, "({x}, {y})");
    }
}

#[test]
fn a_periodic_face_takes_parameters_from_any_turn() {
    let face = brepprim::surface_face(
        geom::Cylinder::new(Frame3::WORLD, 1.0).unwrap(),
        [5.0, 7.0].into(),
        [0.0, 1.0].into(),
    )
    .unwrap();
    let classes =
        [0.5, 1.0, 5.0 - TAU].map(|u| Boundary::new(&face).unwrap().classify(Point([u, 0.5]), 1e-9));
    assert_eq!(classes, [Containment::Inside, Containment::Outside, Containment::OnBorder]);
}
