use std::io::Write;

use crate::support::Desk;

#[test]
fn every_route_gives_the_same_text() {
    let desk = Desk::with(&["zoo.brep"]);
    let expected = desk.ok("convert zoo.brep -");
    let routes = [
        "a.ode",
        "b.ODEZ --compress",
        "c.ode --encoding json",
        "d.ode --dedup off --threads 1",
        "e.bbrep",
        "f.rle",
        "零件-ü.ode/",
        "g --to odez",
    ];
    for route in routes {
        assert!(desk.ok(&format!("convert zoo.brep {route}")).starts_with("zoo.brep -> "));
        assert!(desk.ok(&format!("convert {} -", route.split(' ').next().unwrap())) == expected, "{route}");
    }
    assert!(desk.ok("convert a.ode/manifest.json -") == expected);
}

#[test]
fn input_is_recognised_by_content() {
    let desk = Desk::with(&["zoo.bbrep"]);
    let (binary, expected) = (desk.bytes("zoo.bbrep"), desk.ok("convert zoo.bbrep -"));
    let zip = desk.piped("convert - - --to ode", &binary).stdout;
    let gzip = |bytes: &[u8]| {
        let mut out = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        out.write_all(bytes).and_then(|()| out.finish()).unwrap()
    };
    for (name, bytes) in [
        ("x.brep", &binary),
        ("x", &binary),
        ("x.ODE", &binary),
        ("x.gz", &gzip(&binary)),
        ("x.zip", &zip),
        ("y.gz", &gzip(&zip)),
    ] {
        desk.put(name, bytes);
        assert!(desk.ok(&format!("convert {name} -")) == expected, "{name}");
        assert!(desk.piped("convert - -", bytes).stdout == expected.as_bytes(), "{name}");
    }
    if cfg!(unix) {
        assert!(desk.piped("convert /dev/stdin -", &zip).stdout == expected.as_bytes());
    }
}

#[test]
fn the_saving_is_reported_and_the_date_can_be_fixed() {
    let desk = Desk::with(&["flange.brep"]);
    let report = desk.json("convert flange.brep flange.odez");
    assert_eq!(report["inputSize"], desk.bytes("flange.brep").len());
    assert_eq!(report["outputSize"], desk.bytes("flange.odez").len());
    assert!(report["deduplication"]["after"].as_u64() < report["deduplication"]["before"].as_u64());
    assert!(desk.ok("convert flange.brep flange.ode").contains("% smaller"));
    assert!(
        String::from_utf8(desk.bytes("flange.ode/manifest.json")).unwrap().contains("1970-01-02T00:00:00Z")
    );
}

#[test]
fn losses_and_oddities_are_warnings() {
    let desk = Desk::with(&["zoo.brep"]);
    desk.put("null.brp", "");
    desk.fails(
        0,
        "convert zoo.brep old.brep --brep-version 1",
        "warning: old.brep: text BRep V1 cannot hold the normals",
    );
    desk.fails(0, "convert zoo.brep a.brep --compress", "--compress has no effect");
    desk.fails(0, "convert null.brp null.ode", "warning: null.brp: the file is empty");
    assert!(desk.ok("info null.ode").contains("a null shape"));
    assert!(desk.ok("convert zoo.brep - --no-mesh").contains("Polygon3D 0\nPolygonOnTriangulations 0\n"));
}

#[test]
fn failures_exit_with_1_and_wrong_usage_with_2() {
    let desk = Desk::with(&["box.brep"]);
    desk.put("part.brep", "ISO-10303-21;\n");
    desk.put("pointer.brep", "version https://git-lfs.github.com/spec/v1\n");
    desk.put("empty.odez", "");
    std::fs::create_dir(desk.path("empty.ode")).unwrap();
    desk.ok("convert box.brep box.ode");
    desk.fails(1, "convert box.brep box.ode", "box.ode: it already exists; use --force");
    desk.ok("convert box.ode box.ode --force --compress");
    desk.fails(1, "convert absent.brep x.ode", "absent.brep: there is no such file");
    desk.fails(1, "convert box.brep nowhere/x.ode", "does not exist");
    desk.fails(1, "convert part.brep x.ode", "part.brep: line 2: the file is cut off");
    if !cfg!(feature = "occt") {
        desk.fails(1, "convert box.brep x.iges", "--features occt");
        desk.fails(1, "convert part.brep x.ode --reader occt", "--features occt");
    }
    desk.fails(1, "convert pointer.brep x.ode", "git lfs pull");
    desk.fails(1, "convert empty.ode x.brep", "the folder is empty");
    desk.fails(1, "convert empty.odez x.brep", "not a zip file");
    desk.fails(2, "convert box.brep x.dwg", "not a known format");
    desk.fails(2, "convert box.brep x.brep --brep-version 4", "1 to 3");
    desk.fails(2, "convert box.brep x.ode --limits depth=1", "not one of");
    desk.fails(2, "convert . out", "add --to");
}

#[test]
fn a_folder_is_converted_past_a_bad_file() {
    let desk = Desk::with(&[]);
    for name in ["in/a.brep", "in/a.rle", "in/deep/b.BRP", "in/plain", "in/.hidden.brep"] {
        desk.put(name, testkit::occt_bytes("box.brep"));
    }
    desk.put("in/bad.brep", &testkit::occt_bytes("box.brep")[..300]);
    desk.put("in/readme.txt", "not a model");
    let (out, error) = desk.exits(1, "convert in in/out --to ode");
    assert!(
        out.starts_with("4 converted")
            && out.contains("1 failed, 1 skipped")
            && error.contains("bad.brep: line"),
        "{out}{error}"
    );
    ["a.brep.ode", "a.rle.ode", "deep/b.ode", "plain.ode"]
        .iter()
        .for_each(|name| drop(desk.ok(&format!("verify in/out/{name}"))));
    assert_eq!(desk.json("convert in/out back --to bbrep")["converted"].as_array().unwrap().len(), 4);
}
