//! FreeCAD's documents, paths, and the parts of a comparison.

use crate::support::Desk;

pub(crate) const CHANGES: &str = "\
added      Knob: volume +113.097
removed    Lid: volume -3600
changed    Stand/Bracket: volume 7717.26 -> 7497.35 (-219.911)
moved      Stand/Fasteners/Spare pin: by (0, 0, 5)
renamed    Plate -> Base plate
recoloured Stand/Fasteners/Pin: #0000ff -> #ff0000
recoloured Stand/Feet/Feet_i0: #0000ff -> #ff0000
recoloured Stand/Feet/Feet_i1: #0000ff -> #ff0000
recoloured Stand/Feet/Feet_i2: #0000ff -> #ff0000
parts: 0 unchanged, 1 added, 1 removed, 1 changed, 1 moved, 1 renamed, 4 recoloured

modified   Stand/Bracket/Face3 -> Stand/Bracket/Face3
modified   Stand/Bracket/Face5 -> Stand/Bracket/Face5
modified   Stand/Bracket/Face7 -> Stand/Bracket/Face7
26 unchanged, 6 modified, 6 removed, 1 added, 0 ambiguous
";

pub(crate) fn document(name: &str) -> Vec<u8> {
    std::fs::read(testkit::fixture(&format!("freecad/{name}.FCStd"))).unwrap()
}

fn desk() -> Desk {
    let desk = Desk::with(&[]);
    desk.put("old.FCStd", document("stand-1.1"));
    desk.put("new.FCStd", document("revised-1.1"));
    desk
}

#[test]
fn a_document_is_known_by_its_content_and_is_never_written() {
    let desk = desk();
    desk.put("backup.FCBak", document("stand-0.20"));
    assert_eq!(desk.json("info backup.FCBak")["format"], "FreeCAD 0.20 document");
    desk.fails(1, "convert old.FCStd copy.FCStd", "can only be read");
    desk.put("torn.FCStd", &document("stand-1.1")[..5000]);
    desk.fails(1, "info torn.FCStd", "torn.FCStd: the zip file cannot be read");
}

#[test]
fn hidden_objects_stay_hidden_unless_they_are_dropped() {
    let desk = desk();
    let measured = desk.json("info old.FCStd --measure");
    let (all, visible) =
        (measured["volume"].as_f64().unwrap(), measured["visible"]["volume"].as_f64().unwrap());
    assert!((all - visible - 3600.0 - 40.0 * std::f64::consts::PI).abs() < 1e-5);
    desk.ok("convert old.FCStd shown.brep --drop-hidden");
    assert!((desk.json("info shown.brep --measure")["volume"].as_f64().unwrap() - visible).abs() < 1e-5);
}

#[test]
fn commands_take_and_give_paths() {
    let desk = desk();
    desk.ok("convert old.FCStd stand.odez");
    assert_eq!(desk.json("set stand.odez Plate/Face1 --name edge")["element"], "Face23");
    let rows = desk.json("list stand.odez --kind face");
    assert_eq!((&rows[22]["path"], &rows[22]["name"]), (&"Plate/Face1".into(), &"edge".into()));
    desk.fails(1, "set stand.odez Plate/Face11 --name edge", "no Face11 in \"Plate\"");
    desk.fails(2, "set stand.odez Slab/Face1 --name edge", "nothing is named");

    desk.ok("render stand.odez by-path.png --size 200 --highlight Plate/Face1,Bracket/Face7");
    desk.ok("render stand.odez by-number.png --size 200 --highlight Face23,Face7");
    desk.ok("render stand.odez plain.png --size 200");
    assert!(
        desk.bytes("by-path.png") == desk.bytes("by-number.png")
            && desk.bytes("plain.png") != desk.bytes("by-path.png")
    );
}

#[test]
fn a_comparison_begins_with_the_parts() {
    let desk = desk();
    assert_eq!(desk.exits(1, "diff old.FCStd new.FCStd").0, CHANGES);
    let report: serde_json::Value =
        serde_json::from_str(&desk.exits(1, "diff old.FCStd new.FCStd --json").0).unwrap();
    let bracket = &report["parts"][0];
    assert_eq!(
        (&bracket["changes"][0], &bracket["new"]["path"]),
        (&"changed".into(), &"Stand/Bracket".into())
    );
    assert!((bracket["volumeChange"].as_f64().unwrap() + 70.0 * std::f64::consts::PI).abs() < 1e-3);
    assert_eq!((&report["same"], report["matches"].as_array().unwrap().len()), (&false.into(), 32));
}

#[test]
fn a_flag_tells_a_difference_from_an_error() {
    let desk = desk();
    desk.ok("convert old.FCStd red.odez");
    desk.ok("set red.odez Plate --color red");
    assert!(desk.ok("diff old.FCStd red.odez").starts_with("recoloured Plate: #00ff0099 -> #ff0000\n"));
    for (others, plain, with_flag) in
        [("old.FCStd", 0, 0), ("red.odez", 0, 1), ("new.FCStd", 1, 1), ("gone.step", 1, 2)]
    {
        desk.exits(plain, &format!("diff old.FCStd {others}"));
        desk.exits(with_flag, &format!("diff old.FCStd {others} --exit-code"));
    }
}
