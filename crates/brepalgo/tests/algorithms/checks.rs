//! Each rule, on shapes that OCCT has judged, and the words of the findings.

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
    for name in ["box.brep", "flange.brep", "small.brep", "far-utm.brep"]
        .map(String::from)
        .into_iter()
        .chain(cases("good"))
    {
        assert_eq!(check(&occt_shape(&name)), [], "{name}");
    }
}

/// The fixtures in one folder of fixtures/occt/check.
fn cases(group: &str) -> Vec<String> {
    let entries = testkit::fixture("occt/check").join(group).read_dir().unwrap();
    entries.map(|entry| format!("check/{group}/{}", entry.unwrap().file_name().display())).collect()
}

#[test]
fn each_bad_shape_breaks_the_rule_that_it_is_named_after() {
    let mut broken = std::collections::BTreeSet::new();
    for name in cases("bad") {
        let rule = name.rsplit('/').next().unwrap().split('.').next().unwrap().to_owned();
        let findings = check(&occt_shape(&name));
        let is_only_rule = !findings.is_empty() && findings.iter().all(|finding| finding.rule.name() == rule);
        assert!(is_only_rule, "{name}: {findings:#?}");
        broken.insert(rule);
    }
    let manual = std::fs::read_to_string(testkit::fixture("../docs/geometry.md")).unwrap();
    let table = manual.split("| rule |").nth(1).unwrap().lines().take_while(|line| line.ends_with('|'));
    let documented = table.filter_map(|line| line.split('`').nth(1)).map(String::from).collect();
    assert_eq!(broken, documented);
}

#[test]
fn edges_with_only_2d_curves_are_the_one_fault_of_the_patches() {
    let findings = check(&occt_shape("patches.brep"));
    assert!(
        !findings.is_empty() && findings.iter().all(|finding| finding.rule == Rule::EdgeHasCurve),
        "{findings:#?}"
    );
}

#[test]
fn a_solid_is_judged_as_each_use_turns_it() {
    let good = occt_shape("check/good/reversed-use-of-a-reversed-shell.brep");
    assert!((brepalgo::measure(&good, 1e-9).unwrap().volume.mass - 1.0).abs() < 1e-9);
    for shape in [Shape::compound([good.clone(), good.reversed()]), Shape::compound([good]).reversed()] {
        assert_finds(&shape, Rule::SolidOrientation, "Solid1 is inside out: volume -1.000e0, limit 0");
    }
}

#[test]
fn a_face_with_only_holes_is_the_rest_of_its_surface() {
    use std::f64::consts::PI;
    let area = |name: &str| brepalgo::measure(&occt_shape(name), 1e-9).map(|measures| measures.area.mass);
    // The integral of cos v over a disc of radius r is 2π r J₁(r), and J₁(0.3) = 0.148318816273.
    let expected = 25.0 * (4.0 * PI - 2.0 * PI * 0.3 * 0.148_318_816_273);
    assert!((area("check/good/sphere-with-a-hole.brep").unwrap() - expected).abs() < 1e-6);
    assert!(matches!(area("check/good/plane-with-holes.brep"), Err(brepalgo::MeasureError::Unbounded(_))));
}

#[test]
fn crossings_name_both_parties() {
    let message = |name: &str| check(&occt_shape(&format!("check/bad/{name}.brep")))[0].to_string();
    assert_eq!(message("wire-simple"), "Edge2 crosses or touches Edge4, with which it shares no vertex");
    assert_eq!(message("wires-apart"), "Wire1 crosses or touches Wire2, with which it shares no vertex");
    assert!(message("wire-simple.loop-in-one-edge").starts_with("Edge1 crosses or touches itself"));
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
