//! Every kind of curve and surface, in place, mirrored and scaled.

use std::f64::consts::PI;

use brepgraph::{Graph, Kind, Units};
use bspl::{BSplineCurve, Knots};
use geom::{Cone, Cylinder, Extrusion, OffsetSurface, Sphere, Surface, Torus};
use gp::{Axis, Direction, Frame3, Handedness, Interval, Point, Transform, Vector};
use topods::{Face, Handle, Shape, ShapeKind};

use super::{read_entities, uids, write, write_with};
use crate::support::{assert_close, fixture_text, measures, read};

fn placements() -> [Transform; 3] {
    let axis = Axis::new(Point([1.0, 2.0, 3.0]), Direction::new(Vector([1.0, 2.0, 2.0])).unwrap());
    let scaling = Transform::scaling(axis.origin, 2.5).unwrap();
    [Transform::IDENTITY, Transform::mirror(axis), scaling * Transform::rotation(axis, 0.7)]
}

/// Both ways of reading give a valid model with the `area` and the `volume` of `shape`, however that is placed.
#[track_caller]
fn assert_measures_survive(shape: &Shape, area: f64, volume: f64) {
    for placement in placements() {
        let is_moved = placement != Transform::IDENTITY;
        let graph = Graph::from_shape(&if is_moved { shape.moved(&placement.into()) } else { shape.clone() });
        let (text, _) = write_with(&graph, &Default::default());
        let restored = read(&text);
        assert_eq!((uids(&restored.graph), &*restored.warnings), (uids(&graph), &[][..]));
        for imported in [restored, read_entities(&text)] {
            let (found, stretch) = (measures(&imported), placement.stretch());
            assert_close(found.area.mass, area * stretch.powi(2));
            assert_close(found.volume.mass, volume * stretch.powi(3));
        }
    }
}

#[test]
fn solids_keep_the_measures_that_occt_finds() {
    for name in ["box", "flange"] {
        let facts = testkit::occt_facts(name);
        let [area, volume] = ["area", "volume"].map(|key| facts[key].as_f64().unwrap());
        assert_measures_survive(&testkit::occt_shape(&format!("{name}.brep")), area, volume);
    }
}

/// The patches have every kind of surface, and edges with no curves in space. OCCT's area of them has five digits.
#[test]
fn patches_keep_their_area() {
    let patches = testkit::occt_shape("patches.brep");
    assert_measures_survive(&patches, brepalgo::measure(&patches, 1e-9).unwrap().area.mass, 0.0);
}

#[test]
fn poles_seams_and_voids_keep_their_measures() {
    let ball = |radius| brepprim::sphere(&Frame3::WORLD, radius).unwrap();
    assert_measures_survive(&ball(3.0), 36.0 * PI, 36.0 * PI);
    assert_measures_survive(&brepprim::cone(&Frame3::WORLD, 3.0, 0.0, 4.0).unwrap(), 24.0 * PI, 12.0 * PI);
    assert_measures_survive(
        &brepprim::torus(&Frame3::WORLD, 3.0, 1.0).unwrap(),
        12.0 * PI * PI,
        6.0 * PI * PI,
    );
    let [outer, void] = [3.0, 1.0].map(|radius| ball(radius).children().next().unwrap());
    let hollow = Shape::new(topods::ShapeData::Solid, [void.reversed(), outer]).unwrap();
    assert_measures_survive(&hollow, 40.0 * PI, 104.0 / 3.0 * PI);
}

#[test]
fn surfaces_that_step_has_no_form_for_keep_their_areas() {
    let left = Frame3::new(Point([1.0; 3]), Direction::Z, Direction::X, Handedness::Left).unwrap();
    let patch = |surface: Surface, u: [f64; 2], v: [f64; 2]| {
        brepprim::surface_face(surface, u.into(), v.into()).unwrap()
    };
    let cylinder = Surface::from(Cylinder::new(left, 2.0).unwrap());
    assert_measures_survive(&patch(cylinder.clone(), [1.0, 2.0], [0.0, 3.0]), 6.0, 0.0);
    // The normal of a left-handed cylinder points at its axis.
    let narrower = OffsetSurface::new(cylinder, 0.5).unwrap().into();
    assert_measures_survive(&patch(narrower, [1.0, 2.0], [0.0, 3.0]), 4.5, 0.0);
    for frame in [left, Frame3::WORLD] {
        let narrowing = Cone::new(frame, 3.0, -PI / 6.0).unwrap().into();
        assert_measures_survive(&patch(narrowing, [1.0, 2.0], [0.0, 2.0]), 5.0, 0.0);
    }
    // A strip of a torus has the area r·Δu·|R·Δv + r·Δ(sin v)|.
    let spindle = Surface::from(Torus::new(left, 1.0, 3.0).unwrap());
    assert_measures_survive(&patch(spindle.clone(), [0.0, 1.0], [0.0, PI / 2.0]), 1.5 * PI + 9.0, 0.0);
    assert_measures_survive(&patch(spindle, [0.0, 1.0], [PI * 5.0 / 6.0, PI]), 4.5 - PI / 2.0, 0.0);

    let lifted = OffsetSurface::new(geom::Plane::new(left).into(), 0.5).unwrap().into();
    assert_measures_survive(&patch(lifted, [1.0, 2.0], [0.0, 3.0]), 3.0, 0.0);
    // The paraboloid z = r²/4 has the area 4/3·((1 + r²/4)^1.5 − 1) for each radian.
    let upright = Frame3::new(Point::ORIGIN, Direction::Y, Direction::Z, Handedness::Right).unwrap();
    let profile = geom::Parabola::new(upright, 1.0).unwrap().into();
    let dish = geom::Revolution::new(profile, Axis::new(Point::ORIGIN, Direction::Z)).unwrap().into();
    assert_measures_survive(&patch(dish, [0.0, 1.0], [0.0, 2.0]), 4.0 / 3.0 * (8_f64.sqrt() - 1.0), 0.0);

    // The face runs over two sides of a square, across the place where that closes.
    let corners = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [2.0, 2.0, 0.0], [0.0, 2.0, 0.0]].map(Point);
    let square =
        BSplineCurve::new(Knots::new(1, true, [0.0, 1.0, 2.0, 3.0, 4.0], [1; 5]).unwrap(), corners, None);
    let wall = Extrusion::new(square.unwrap().into(), Direction::Z).into();
    assert_measures_survive(&patch(wall, [3.0, 5.0], [0.0, 3.0]), 12.0, 0.0);
}

#[test]
fn a_face_with_no_wire_gets_the_border_of_its_surface() {
    let sphere = Handle::new(Sphere::new(Frame3::WORLD, 2.0).unwrap());
    let text = write(&Graph::from_shape(&Shape::new(Face::new(sphere), []).unwrap()));
    assert!(text.contains("EDGE_LOOP"));
    for imported in [read(&text), read_entities(&text)] {
        assert_close(measures(&imported).area.mass, 16.0 * PI);
    }
}

#[test]
fn loose_curves_keep_their_ends_and_their_length() {
    let frame = Frame3::new(Point([1.0; 3]), Direction::Y, Direction::X, Handedness::Left).unwrap();
    let circle = geom::Curve::from(geom::Circle::new(frame, 2.0).unwrap());
    let curves: [geom::Curve; 5] = [
        geom::Line::new(Point([1.0; 3]), Direction::X).unwrap().into(),
        geom::Parabola::new(frame, 0.75).unwrap().into(),
        geom::Hyperbola::new(frame, 1.0, 2.0).unwrap().into(),
        geom::OffsetCurve::new(circle.clone(), 0.5, Direction::Y).unwrap().into(),
        circle,
    ];
    for curve in curves {
        let edge = brepprim::edge(curve.clone(), Interval::new(-0.5, 1.5)).unwrap();
        let mut graph = Graph::from_shape(&edge);
        let root = graph.uid(graph.roots().next().unwrap().child).unwrap();
        graph.set(root, &Units { symbol: "in".into(), metres: 0.0254 }).unwrap();
        let (text, _) = write_with(&graph, &Default::default());
        for imported in [read(&text), read_entities(&text)] {
            let found = imported.graph.to_shape().unwrap().explore(ShapeKind::Edge).next().unwrap();
            let found = brepalgo::EdgeCurve::new(&found).unwrap();
            for (fraction, parameter) in [(0.0, -0.5), (0.5, 0.5), (1.0, 1.5)] {
                assert!(
                    found.point(found.range().at(fraction)).distance(curve.point(parameter)) < 1e-7,
                    "{curve:?}"
                );
            }
        }
    }
}

#[test]
fn an_offset_of_a_closed_spline_may_end_just_beyond_its_last_knot() {
    let corners = [[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [4.0, 4.0, 0.0], [0.0, 4.0, 0.0]].map(Point);
    let ring =
        BSplineCurve::new(Knots::new(3, true, [0.0, 1.0, 2.0, 3.0, 4.0], [1; 5]).unwrap(), corners, None);
    let ring = geom::Curve::from(ring.unwrap());
    let offset = geom::OffsetCurve::new(ring.clone(), 0.5, Direction::Z).unwrap();
    let range = Interval::new(1.0, 4_f64.next_up());
    let [inner, outer] = [brepprim::edge(ring, range), brepprim::edge(offset, range)].map(Result::unwrap);
    let (text, _) = write_with(&Graph::from_shape(&outer), &Default::default());
    // The offset of a convex curve is longer by its distance times the angle that the curve turns by.
    let expected = brepalgo::length(&inner, 1e-9).unwrap().mass + 0.5 * 1.5 * PI;
    assert_close(crate::support::length(&read_entities(&text)), expected);
}

fn vertex_bits(graph: &Graph) -> Vec<[u64; 3]> {
    let point = |node| graph.shape(node).unwrap().as_vertex().unwrap().point.0.map(f64::to_bits);
    let mut bits = Vec::from_iter(graph.nodes(Kind::Vertex).map(point));
    bits.sort_unstable();
    bits
}

#[test]
fn numbers_read_back_to_the_same_bits() {
    let mut random = testkit::Random::new(18);
    let mut coordinate = || random.real().clamp(-1e90, 1e90);
    let vertices =
        (0..300).map(|_| brepprim::vertex(Point([coordinate(), coordinate(), coordinate()])).unwrap());
    let graph = Graph::from_shape(&Shape::compound(vertices));
    let text = write(&graph);
    for imported in [read(&text), read_entities(&text)] {
        assert_eq!(vertex_bits(&imported.graph), vertex_bits(&graph));
    }
}

#[test]
fn a_model_that_was_designed_in_inches_is_written_in_inches() {
    let graph = read(fixture_text("box-inch.step")).graph;
    let text = write(&graph);
    assert!(text.contains("CONVERSION_BASED_UNIT('INCH'"));
    for again in [read(&text).graph, read_entities(&text).graph] {
        assert_eq!(vertex_bits(&again), vertex_bits(&graph));
        let root = again.uid(again.roots().next().unwrap().child).unwrap();
        assert_eq!(again.get::<Units>(root).unwrap().symbol, "in");
    }
}

#[test]
fn coordinates_in_another_unit_are_written_as_they_are() {
    let mut options = step::WriteOptions::default();
    options.unit = gp::Unit::Metre;
    let (text, _) = write_with(&Graph::from_shape(&testkit::occt_shape("box.brep")), &options);
    assert!(text.contains("CARTESIAN_POINT('',(1.,2.,3.))"));
    assert_close(measures(&read(text)).volume.mass, 6e9);
}
