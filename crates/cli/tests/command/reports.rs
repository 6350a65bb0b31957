use crate::support::Desk;

#[test]
fn info_gives_occts_counts_from_any_format() {
    for model in ["box", "flange", "null", "zoo"] {
        let desk = Desk::with(&[&format!("{model}.brep")]);
        desk.ok(&format!("convert {model}.brep model.ode"));
        for path in [&format!("{model}.brep"), "model.ode"] {
            assert_eq!(desk.json(&format!("info {path}"))["counts"], testkit::occt_facts(model)["counts"]);
        }
    }
}

#[test]
fn info_reads_no_geometry_and_verify_reads_it_all() {
    let desk = Desk::with(&["box.brep"]);
    desk.ok("convert box.brep box.ode");
    assert_eq!(desk.json("verify box.ode")["valid"], true);
    desk.put("box.ode/surfaces.capnp", "damaged");
    let text = desk.ok("info box.ode");
    assert!(
        text.contains("1 solid, 1 shell, 6 faces, 6 wires, 12 edges, 8 vertices")
            && text.contains("42 handles"),
        "{text}"
    );
    let verdict: serde_json::Value = serde_json::from_str(&desk.exits(1, "verify box.ode --json").0).unwrap();
    assert_eq!((&verdict["valid"], &verdict["error"]["kind"]), (&false.into(), &"CorruptedData".into()));
    desk.fails(1, "verify box.brep", "not an ODE archive");
}

#[test]
fn the_message_about_an_edit_names_a_command_that_works() {
    let desk = Desk::with(&["box.brep"]);
    desk.ok("convert box.brep box.ode --encoding json");
    desk.put(
        "box.ode/surfaces.json",
        String::from_utf8(desk.bytes("box.ode/surfaces.json")).unwrap().replace("3.0", "4.0"),
    );
    desk.fails(1, "verify box.ode", "ode verify --accept-edits");
    assert!(desk.ok("verify --accept-edits box.ode").contains("accepted the edit of surfaces.json"));
    desk.ok("verify box.ode");
}

#[test]
fn measures_and_verdicts_are_reported() {
    let desk = Desk::with(&["box.brep", "zoo.brep"]);
    let text = desk.ok("info box.brep --measure");
    assert!(
        text.ends_with(
            "box       (0, 0, 0) to (1, 2, 3)\narea      22\nvolume    6\ncentroid  (0.5, 1, 1.5)\n"
        ),
        "{text}"
    );
    let unbounded = desk.json("info zoo.brep --measure");
    assert!(unbounded["area"].is_null() && unbounded["notMeasured"].as_str().unwrap().contains("unbounded"));

    assert_eq!(desk.ok("check box.brep"), "box.brep: valid\n");
    desk.put(
        "bent.brep",
        String::from_utf8(desk.bytes("box.brep")).unwrap().replacen("1e-07\n0 0 3\n", "1e-07\n0 0 4\n", 1),
    );
    assert!(
        desk.exits(1, "check bent.brep")
            .0
            .starts_with("Vertex1 is off the curve of Edge1: distance 1, limit 1.000e-7\n")
    );
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    let desk = Desk::with(&[]);
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = desk.ok(&format!("completions {shell}"));
        assert!(script.contains("render") && script.contains("deflection"), "{shell}");
    }
    desk.fails(2, "completions cmd", "possible values");
}

#[test]
fn json_goes_to_standard_error_when_the_model_takes_standard_output() {
    let desk = Desk::with(&["far-utm.brep"]);
    for (line, start) in [
        ("convert far-utm.brep - --to stl", "Binary STL"),
        ("render far-utm.brep - --size 16", "\u{fffd}PNG"),
    ] {
        let (out, error) = desk.exits(0, &format!("{line} --json"));
        let report: serde_json::Value = serde_json::from_str(&error).unwrap();
        assert!(out.starts_with(start) && report["output"] == "-", "{error}");
        assert_eq!(report["warnings"].to_string().contains("too far from the origin"), line.contains("stl"));
    }
}

#[test]
fn verify_sees_damage_that_does_not_touch_the_model() {
    let desk = Desk::with(&["box.brep"]);
    desk.ok("convert box.brep box.odez");
    let mut bytes = desk.bytes("box.odez");
    // The time in the first entry's header.
    bytes[10] ^= 1;
    desk.put("box.odez", bytes);
    desk.fails(1, "verify box.odez", "offset 10: the zip file's own records are damaged");
    desk.ok("convert box.odez box.odez --force");
    desk.ok("verify box.odez");
}

#[test]
fn ocaf_documents_are_refused_by_name() {
    let desk = Desk::with(&["box.brep"]);
    let starts = [
        "BINFILE\x01\n",
        "<?xml version=\"1.0\"?>\n<document xmlns=\"http://www.opencascade.org/OCAF/XML\">\n",
    ];
    for start in starts {
        desk.put("document", [start.as_bytes(), &desk.bytes("box.brep")].concat());
        desk.fails(1, "info document", "it is an OCAF document");
    }
}
