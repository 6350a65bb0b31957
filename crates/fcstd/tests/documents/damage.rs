//! Damaged documents, and those that ask for too much.

use fcstd::{Imported, ReadOptions};
use fileio::{ErrorKind, Result};
use testkit::Random;

use crate::support::{Draft, Files, at_x, flag, group, link, property, unzipped, zipped};

fn read(bytes: &[u8], limits: &str) -> Result<Imported> {
    let mut options = ReadOptions::default();
    options.limits = limits.parse().unwrap();
    fcstd::read(bytes, None, &options).inspect(|imported| imported.graph.validate().unwrap())
}

const USUAL: &str = "nesting=1000";

fn stand() -> Vec<u8> {
    std::fs::read(testkit::fixture("freecad/stand-0.20.FCStd")).unwrap()
}

fn with_xml(text: &str) -> Vec<u8> {
    zipped(&vec![("Document.xml".into(), text.into())])
}

#[test]
fn a_document_that_is_cut_off_is_refused() {
    let bytes = stand();
    for length in (0..bytes.len()).step_by(97) {
        assert_eq!(read(&bytes[..length], USUAL).unwrap_err().kind(), ErrorKind::CorruptedData, "{length}");
    }
}

#[test]
fn a_changed_byte_is_an_error_or_a_warning_or_changes_nothing() {
    let bytes = stand();
    let fingerprint = |imported: &Imported| {
        imported.graph.fingerprint(imported.graph.roots().next().unwrap().child).unwrap()
    };
    let whole = fingerprint(&read(&bytes, USUAL).unwrap());
    let mut refused = 0;
    for place in (0..bytes.len()).step_by(23) {
        let mut changed = bytes.clone();
        changed[place] ^= 0x10;
        match read(&changed, USUAL) {
            Ok(imported) => {
                assert!(fingerprint(&imported) == whole || !imported.warnings.is_empty(), "{place}")
            }
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 100);
}

#[test]
fn damage_inside_a_sound_zip_file_never_panics() {
    let mut random = Random::new(22);
    let (mut opened, mut refused) = (0, 0);
    for name in ["stand-0.20", "links-1.1"] {
        let files: Files =
            unzipped(&std::fs::read(testkit::fixture(&format!("freecad/{name}.FCStd"))).unwrap());
        for round in 0..150 {
            let mut files = files.clone();
            let index = if round % 2 == 0 { 0 } else { random.below(files.len()) };
            let content = &mut files[index].1;
            let place = random.below(content.len().max(1));
            match random.below(3) {
                0 => content.truncate(place),
                1 => drop(content.drain(place..(place + random.below(60)).min(content.len()))),
                _ => content.insert(place, random.pick(b"9-e<\"&\xff")),
            }
            match read(&zipped(&files), USUAL) {
                Ok(_) => opened += 1,
                Err(error) => {
                    assert!(error.place().is_some(), "{error}");
                    refused += 1;
                }
            }
        }
    }
    assert!(opened > 30 && refused > 30, "{opened} opened, {refused} refused");
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let message = |bytes: Vec<u8>| read(&bytes, USUAL).unwrap_err().to_string();
    assert_eq!(
        message(Draft::default().object("App::Part", "Part", &at_x("1,5")).bytes()),
        "Document.xml, line 9: expected a number, but found \"1,5\""
    );
    assert!(
        message(with_xml("<Document>\n<Objects>\n</Document>"))
            .starts_with("Document.xml, line 3: the XML is malformed")
    );
    assert!(message(with_xml("<Document><Objects>")).ends_with("ends before the document does"));
    assert!(message(with_xml("<html/>")).contains("expected the element Document"));
    assert!(message(zipped(&vec![("other".into(), Vec::new())])).contains("no FreeCAD document"));
}

#[test]
fn declared_entities_are_not_expanded() {
    let text = r#"<!DOCTYPE Document [<!ENTITY a "aaaaaaaa"><!ENTITY b "&a;&a;&a;&a;">]>
        <Document><Objects><Object type="Part::Box" name="&b;"/></Objects></Document>"#;
    assert_eq!(read(&with_xml(text), USUAL).unwrap_err().kind(), ErrorKind::CorruptedData);
}

#[test]
fn nothing_is_made_from_a_declared_count() {
    let array = link("LinkedObject", "", "Block")
        + &flag("ShowElement", false)
        + &property("ElementCount", r#"<Integer value="4000000000"/>"#)
        + &property("PlacementList", r#"<PlacementList file="list"/>"#);
    let with_list = |list: Vec<u8>| {
        let mut draft = Draft::default();
        draft.block("Block", "").object("App::Link", "Array", &array).files.push(("list".into(), list));
        read(&draft.bytes(), USUAL)
    };
    assert!(
        with_list(vec![0xff, 0xff, 0xff, 0x7f]).unwrap_err().to_string().contains("shorter than its count")
    );
    assert!(with_list(vec![0; 4]).unwrap().warnings.concat().contains("elements with no placement"));
}

#[test]
fn the_limits_hold() {
    let exceeds = |bytes: &[u8], limits: &str, name: &str| {
        let error = read(bytes, limits).unwrap_err();
        assert!(error.kind() == ErrorKind::LimitExceeded && error.cause().contains(name), "{error}");
    };
    exceeds(&stand(), "bytes=1000", "bytes=");
    exceeds(&stand(), "bytes=100000", "bytes=");
    exceeds(&stand(), "objects=5", "objects=");
    exceeds(&with_xml(&format!("<Document>{}", "<a>".repeat(2000))), USUAL, "nesting=");
    exceeds(&with_xml(&" ".repeat(70 << 20)), "expansion=2", "expansion=");

    // Each part holds two links to the one before, so the last has 2⁴⁰ blocks.
    let doubling = |scaled: bool| {
        let mut draft = Draft::default();
        draft.block("P0", "");
        for level in 1..=40 {
            let (before, left, right) = (format!("P{}", level - 1), format!("L{level}"), format!("R{level}"));
            let factor = if scaled { 1.0 + 1.0 / f64::from(level * level + 7) } else { 1.0 };
            let scale = property("Scale", &format!("<Float value=\"{factor}\"/>"));
            draft.object("App::Link", &left, &link("LinkedObject", "", &before));
            draft.object("App::Link", &right, &(link("LinkedObject", "", &before) + &scale));
            draft.object("App::Part", &format!("P{level}"), &group(&[&left, &right]));
        }
        draft.bytes()
    };
    exceeds(&doubling(false), USUAL, "uses=");
    exceeds(&doubling(true), "bytes=1000000", "bytes=");
}

#[test]
fn groups_can_nest_deeply_if_the_limits_allow() {
    let mut draft = Draft::default();
    draft.block("G0", "");
    for level in 1..20_000 {
        draft.object("App::Part", &format!("G{level}"), &group(&[&format!("G{}", level - 1)]));
    }
    assert_eq!(read(&draft.bytes(), USUAL).unwrap_err().kind(), ErrorKind::LimitExceeded);
    assert_eq!(
        read(&draft.bytes(), "nesting=none").unwrap().graph.nodes(brepgraph::Kind::Product).count(),
        20_001
    );
}

#[test]
fn reading_can_be_cancelled() {
    let options = ReadOptions::default();
    options.monitor.cancel();
    assert_eq!(fcstd::read(&stand(), None, &options).unwrap_err().kind(), ErrorKind::Cancelled);
}
