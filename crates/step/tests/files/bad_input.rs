//! Files that are damaged, circular or too large.

use std::sync::{Arc, Mutex};

use brepgraph::Kind;
use fileio::{Error, ErrorKind};
use step::ReadOptions;

use crate::support::{Sheet, assert_warns, fixture_text};

#[track_caller]
fn refusal(text: &str, options: &ReadOptions) -> Error {
    step::read(text.as_bytes(), None, options).unwrap_err()
}

#[test]
fn a_face_that_cannot_be_built_is_named_and_the_rest_is_kept() {
    let mut sheet = Sheet::new();
    let mut faces = sheet.tetrahedron_faces(1.0);
    let broken = sheet.face(&[], "#9999", true);
    faces.push(broken.clone());
    let solid = sheet.solid(&faces);
    let imported = sheet.read_part(&[&solid]);
    assert_warns(&imported, &format!("the face {broken} was left out: line "));
    assert_eq!((imported.unbuilt, imported.graph.nodes(Kind::Face).count()), (1, 4));
}

#[test]
fn a_file_that_is_cut_off_is_refused_with_its_line() {
    let text = Vec::from_iter(fixture_text("box.step").lines().take(40)).join("\n");
    let message = refusal(&text, &ReadOptions::default()).to_string();
    assert!(message.contains("line 40"), "{message}");
}

#[test]
fn a_curve_that_is_its_own_basis_is_left_out() {
    let mut sheet = Sheet::new();
    let (solid, up) = (sheet.tetrahedron(1.0), sheet.direction([0.0, 0.0, 1.0]));
    let curve = sheet.add(format!("OFFSET_CURVE_3D('',{},1.,.F.,{up})", sheet.upcoming(1)));
    let set = sheet.add(format!("GEOMETRIC_CURVE_SET('',({curve}))"));
    assert_warns(&sheet.read_part(&[&solid, &set]), &format!("the curve {curve} was left out"));
}

/// `depth` assemblies, each of which holds the one before it `uses` times. A ring has the last in the first.
fn nested(depth: usize, uses: usize, is_ring: bool) -> String {
    let mut sheet = Sheet::new();
    let solid = sheet.tetrahedron(1.0);
    let representation = sheet.representation(&[&solid]);
    let mut definitions = vec![sheet.product("part", &representation)];
    for level in 0..depth {
        let representation = sheet.representation(&[]);
        let assembly = sheet.product("assembly", &representation);
        for _ in 0..uses {
            sheet
                .add(format!("NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{assembly},{},$)", definitions[level]));
        }
        definitions.push(assembly);
    }
    if is_ring {
        sheet.add(format!(
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{},{},$)",
            definitions[0], definitions[depth]
        ));
    }
    sheet.text()
}

#[test]
fn an_assembly_that_holds_itself_is_refused() {
    let message = refusal(&nested(3, 1, true), &ReadOptions::default()).to_string();
    assert!(message.contains("itself") && message.contains("line "), "{message}");
}

#[test]
fn nesting_and_uses_are_limited() {
    let mut options = ReadOptions::default();
    assert_eq!(refusal(&nested(60, 2, false), &options).kind(), ErrorKind::LimitExceeded);
    let deep = nested(5000, 1, false);
    assert_eq!(refusal(&deep, &options).kind(), ErrorKind::LimitExceeded);
    options.limits.nesting = 10_000;
    let imported = step::read(deep.as_bytes(), None, &options).unwrap();
    assert_eq!(imported.graph.nodes(Kind::Occurrence).count(), 5000);
}

#[test]
fn progress_is_told_and_cancelling_stops_the_reader() {
    let (text, stages) = (fixture_text("box.step"), Arc::new(Mutex::new(Vec::new())));
    let mut options = ReadOptions::default();
    let (seen, monitor) = (stages.clone(), options.monitor.clone());
    options.monitor = options.monitor.observed(move |progress| {
        seen.lock().unwrap().push(progress.stage);
        if progress.stage == "building" {
            monitor.cancel();
        }
    });
    assert_eq!(refusal(&text, &options).kind(), ErrorKind::Cancelled);
    let mut stages = stages.lock().unwrap().clone();
    stages.dedup();
    assert_eq!(stages, ["parsing", "building"]);
}

#[test]
fn no_change_of_one_number_or_reference_causes_a_panic() {
    let (mut read, mut refused) = (0, 0);
    for name in ["cone.step", "hollow.step", "spline-cone.step"] {
        let text = fixture_text(name);
        for (at, _) in text.match_indices(|letter: char| letter.is_ascii_digit()) {
            let digit = (text.as_bytes()[at] - b'0' + 1 + at as u8 % 9) % 10;
            let changed = format!("{}{digit}{}", &text[..at], &text[at + 1..]);
            match step::read(changed.as_bytes(), None, &ReadOptions::default()) {
                Ok(_) => read += 1,
                Err(_) => refused += 1,
            }
        }
    }
    assert!(read > 100 && refused > 100, "{read} were read and {refused} refused");
}

#[test]
fn nothing_is_allocated_for_a_declared_multiplicity() {
    let mut sheet = Sheet::new();
    let curve =
        sheet.add("B_SPLINE_CURVE_WITH_KNOTS('',1,(),.UNSPECIFIED.,.F.,.F.,(4000000000),(0.),.UNSPECIFIED.)");
    let (set, solid) = (sheet.add(format!("GEOMETRIC_CURVE_SET('',({curve}))")), sheet.tetrahedron(1.0));
    assert_warns(&sheet.read_part(&[&set, &solid]), &format!("the curve {curve} was left out"));
}

#[test]
fn a_file_that_cannot_be_parsed_still_tells_whether_it_refers_to_others() {
    let refers =
        |text: &str| step::may_refer_to_files(&text.as_bytes()[..text.len() - 30], &Default::default());
    assert!(refers(&fixture_text("split/top.step").to_lowercase()));
    assert!(!refers(&fixture_text("assembly.step")));
}

#[test]
fn a_product_that_a_mapped_item_places_is_no_root() {
    let mut sheet = Sheet::new();
    let (solid, origin) = (sheet.tetrahedron(1.0), sheet.frame([0.0; 3]));
    let representation = sheet.representation(&[&solid]);
    let definition = sheet.product("pin", &representation);
    let map = sheet.add(format!("REPRESENTATION_MAP({origin},{definition})"));
    let item = sheet.add(format!("MAPPED_ITEM('',{map},{origin})"));
    let graph = sheet.read_part(&[&item]).graph;
    graph.validate().unwrap();
    assert_eq!(graph.roots().len(), 1);
}
