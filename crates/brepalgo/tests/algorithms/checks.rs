//! Each rule, on a fixture that was broken by editing its text.

use brepalgo::{Rule, check};
use testkit::{occt_bytes, occt_shape};
use topods::{Shape, ShapeData, ShapeKind};

fn edited_box(from: &str, to: &str) -> Shape {
    let text = String::from_utf8(occt_bytes("box.brep")).unwrap();
    assert!(text.contains(from));
    breptools::read(text.replacen(from, to, 1).as_bytes(), &Default::default()).unwrap().shape.unwrap()
}

#[track_caller]
fn assert_finds(shape: &Shape, rule: Rule, message: &str) {
    let findings = check(shape);
    assert!(
        findings.iter().any(|finding| finding.rule == rule && finding.to_string() == message),
        "{findings:#?}"
    );
}

#[test]
fn sound_models_pass() {
    for name in ["box.brep", "flange.brep", "small.brep", "patches.brep"] {
        assert_eq!(check(&occt_shape(name)), [], "{name}");
    }
}

#[test]
fn a_vertex_off_its_curve_is_found_beyond_its_tolerance_only() {
    assert_eq!(check(&edited_box("1e-07\n0 0 3\n", "1e-07\n0 0 3.00000009\n")), []);
    let shape = edited_box("1e-07\n0 0 3\n", "1e-07\n0 0 3.001\n");
    assert_finds(
        &shape,
        Rule::VertexOnCurve,
        "Vertex1 is off the curve of Edge1: distance 1.000e-3, limit 1.000e-7",
    );
    assert_eq!(check(&shape).len(), 3);
}

#[test]
fn a_2d_curve_that_strays_is_found() {
    let shape = edited_box("Curve2ds 24\n1 0 0 1 0", "Curve2ds 24\n1 0 0.25 1 0");
    assert_finds(
        &shape,
        Rule::CurvesAgree,
        "Edge1 strays from its 2D curve on Face1: distance 2.500e-1, limit 1.000e-7",
    );
}

#[test]
fn a_missing_2d_curve_is_found() {
    let side = occt_shape("small.brep").explore(ShapeKind::Face).next().unwrap();
    let mut data = side.as_face().unwrap().clone();
    data.surface = data.surface.map(|surface| surface.distinct());
    assert_finds(
        &Shape::new(data, side.children()).unwrap(),
        Rule::CurveOnFace,
        "Edge1 has no curve on Face1: curves 0, limit 1",
    );
}

#[test]
fn broken_wires_are_found() {
    let face = occt_shape("box.brep").explore(ShapeKind::Face).nth(1).unwrap();
    let edges: Vec<Shape> = face.explore(ShapeKind::Edge).collect();
    let wire = |edges: Vec<Shape>| Shape::new(ShapeData::Wire, edges).unwrap();
    let bounded = |wire: Shape| Shape::new(face.data().clone(), [wire]).unwrap();
    assert_eq!(check(&wire(edges[..3].into())), []);
    assert_finds(
        &wire(vec![edges[0].clone(), edges[2].clone()]),
        Rule::WireConnected,
        "Wire1 is not connected: pieces 2, limit 1",
    );
    assert_finds(
        &bounded(wire(edges[..3].into())),
        Rule::WireClosed,
        "Wire1 does not close at Vertex2: edges that do not go on 1, limit 0",
    );
    let one_turned = [&[edges[0].reversed()], &edges[1..]].concat();
    assert_finds(
        &bounded(wire(one_turned)),
        Rule::WireClosed,
        "Wire1 does not close at Vertex1: edges that do not go on 2, limit 0",
    );
    assert_finds(
        &bounded(wire(edges).reversed()),
        Rule::FaceOrientation,
        "Face1 does not have one outline around its holes: outlines 0, limit 1",
    );
}

#[test]
fn broken_shells_and_solids_are_found() {
    let faces: Vec<Shape> = occt_shape("box.brep").explore(ShapeKind::Face).collect();
    let shell = |faces: &[Shape]| Shape::new(ShapeData::Shell, faces.iter().cloned()).unwrap();
    let solid = |shell: Shape| Shape::new(ShapeData::Solid, [shell]).unwrap();
    assert_eq!(check(&shell(&faces[..5])), []);
    assert_finds(
        &solid(shell(&faces[..5])),
        Rule::ShellClosed,
        "Edge2 is a free edge of Shell1: faces 1, limit 2",
    );
    let one_turned = shell(&[&[faces[0].reversed()], &faces[1..]].concat());
    assert_finds(
        &one_turned,
        Rule::ShellOrientation,
        "Edge1 runs the same way in both its faces in Shell1: uses in one direction 2, limit 1",
    );

    let findings = check(&Shape::compound([occt_shape("box.brep"), solid(shell(&faces).reversed())]));
    assert_eq!(
        (findings.len(), findings[0].rule, findings[0].element.to_string()),
        (1, Rule::SolidOrientation, "Solid2".into())
    );
    assert!((findings[0].value + 6.0).abs() < 1e-9);
}
