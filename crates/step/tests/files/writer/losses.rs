//! What STEP has no form for.

use brepgraph::{Graph, Kind, Tags};
use fileio::ErrorKind;
use gp::{Frame3, Transform};
use topods::{Face, Handle, Shape, ShapeKind};

use super::{read_entities, uids, write_with};
use crate::support::{assert_close, fixture_text, measures, read};

fn refusal(graph: &Graph, options: &step::WriteOptions) -> fileio::Error {
    step::write(graph, &mut Vec::new(), options).unwrap_err()
}

#[test]
fn a_face_that_is_only_a_mesh_makes_the_file_ap242() {
    let mut meshed = Graph::from_shape(&testkit::occt_shape("box.brep"));
    assert_eq!(meshed.mesh(&Default::default()).unwrap().triangles, 12);
    let bare = |face: Shape| {
        let data = Face { triangulation: face.as_face().unwrap().triangulation.clone(), ..Face::default() };
        Shape::new(data, []).unwrap().oriented(face.orientation())
    };
    let faces = meshed.to_shape().unwrap().explore(ShapeKind::Face).map(bare);
    let solid =
        Shape::new(topods::ShapeData::Solid, [Shape::new(topods::ShapeData::Shell, faces).unwrap()]).unwrap();
    let mirror = Transform::mirror(gp::Axis::new(gp::Point::ORIGIN, gp::Direction::X));
    for shape in [solid.clone(), solid.moved(&mirror.into())] {
        let graph = Graph::from_shape(&shape);
        let (text, warnings) = write_with(&graph, &Default::default());
        assert!(matches!(&warnings[..], [only] if only.contains("the file is AP242")), "{warnings:?}");
        let again = read(text);
        assert_eq!(again.protocol, Some("AP242"));
        assert_close(brepalgo::measure(&again.graph.to_shape().unwrap(), 1e-9).unwrap().volume.mass, 6.0);
        assert!(graph.nodes(Kind::Face).all(|face| again.graph.node(graph.uid(face).unwrap()).is_ok()));
    }
}

#[test]
fn what_is_left_out_is_named_and_the_rest_is_written() {
    let endless = Shape::new(Face::new(Handle::new(geom::Plane::new(Frame3::WORLD))), []).unwrap();
    let mut graph = Graph::from_shape(&Shape::compound([endless.clone(), testkit::occt_shape("box.brep")]));
    let uid = graph.uid(graph.node_of(&endless).unwrap()).unwrap();
    graph.set(uid, &Tags(["secret".into()].into())).unwrap();
    let (text, warnings) = write_with(&graph, &Default::default());
    let unbounded = format!("STEP cannot hold unbounded faces and edges, so these are left out: {uid}");
    assert_eq!(warnings, [&*unbounded, "the layer \"tags\" is not written"]);
    assert!(!text.contains("secret"));
    assert_close(measures(&read(text)).volume.mass, 6.0);

    assert!(refusal(&Graph::from_shape(&endless), &Default::default()).cause().contains("unbounded"));
}

#[test]
fn an_empty_model_is_a_sound_file() {
    for graph in [Graph::new(), Graph::from_shape(&Shape::compound([]))] {
        let (text, warnings) = write_with(&graph, &Default::default());
        assert_eq!(warnings, ["the model has no shapes"]);
        assert_eq!(uids(&read(&text).graph), uids(&graph));
        assert_eq!(read_entities(&text).warnings, ["it holds no shapes"]);
    }
}

#[test]
fn a_shear_is_left_out_with_a_warning() {
    let shear =
        Transform::from_rows([[1.0, 0.5, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]]).unwrap();
    let sheared = Graph::from_shape(&testkit::occt_shape("box.brep").moved(&shear.into()));
    let (text, warnings) = write_with(&sheared, &Default::default());
    assert!(matches!(&warnings[..], [only] if only.contains("cannot shear")), "{warnings:?}");
    assert_close(measures(&read_entities(&text)).volume.mass, 6.0);
    assert_eq!(read(text).graph.to_shape().unwrap().location().transform(), shear);
}

#[test]
fn a_limit_and_a_cancellation_are_errors() {
    let graph = read(fixture_text("box.step")).graph;
    let mut options = step::WriteOptions::default();
    options.limits.bytes = 1000;
    assert_eq!(refusal(&graph, &options).kind(), ErrorKind::LimitExceeded);
    options.monitor.cancel();
    assert_eq!(refusal(&graph, &options).kind(), ErrorKind::Cancelled);
}

#[test]
fn any_model_gives_an_error_or_a_file_that_parses() {
    let mut written = 0;
    let wholes =
        (0..100).map(|seed| testkit::Random::new(seed).shape(3)).chain([testkit::occt_shape("zoo.brep")]);
    // Most random locations shear, and those at the top would be all that is tried.
    let with_parts = |whole: Shape| {
        let kinds = [ShapeKind::Solid, ShapeKind::Face, ShapeKind::Edge];
        let parts = kinds.map(|kind| Some(whole.explore(kind).next()?.located(Default::default())));
        parts.into_iter().flatten().chain([whole])
    };
    for shape in wholes.flat_map(with_parts) {
        let mut text = Vec::new();
        if step::write(&Graph::from_shape(&shape), &mut text, &Default::default()).is_ok() {
            let file = part21::Exchange::parse(&text, &Default::default(), |_| ()).unwrap();
            assert!(file.warnings().is_empty());
            written += 1;
        }
    }
    assert!(written > 50, "{written}");
}

#[test]
fn a_fit_that_would_take_minutes_is_given_up() {
    let circle = geom::Curve::from(geom::Circle::new(Frame3::WORLD, 10.0).unwrap());
    let offset = |basis, _| geom::OffsetCurve::new(basis, 1.0, gp::Direction::Z).unwrap().into();
    let curve = Handle::<geom::Curve>::new((0..24).fold(circle, offset));
    let (location, range) = (Default::default(), gp::Interval::TURN);
    let edge = topods::Edge::new([topods::EdgeRepresentation::Curve { curve, location, range }]);
    let graph = Graph::from_shape(&Shape::new(edge, []).unwrap());
    assert!(refusal(&graph, &Default::default()).cause().contains("cannot be converted"));
}
