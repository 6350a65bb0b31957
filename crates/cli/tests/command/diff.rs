use brepgraph::Graph;
use de::{Document, Registry};
use elementmap::ElementMap;
use serde_json::{Value, json};

use crate::support::Desk;

fn put_box(desk: &Desk, name: &str, height: f64) {
    let (mut graph, mut map) = (Graph::new(), ElementMap::new());
    let pad = graph.add_shape(&brepprim::cuboid(&gp::Frame3::WORLD, [3.0, 2.0, height]).unwrap()).node;
    map.update(&graph, "pad", pad).unwrap();
    let mut document = Document::from(graph);
    document.elements = Some(map);
    Registry::default().write_file(&document, desk.path(name), &Default::default()).unwrap();
}

fn changes(desk: &Desk, line: &str) -> Value {
    serde_json::from_str(&desk.exits(1, &format!("diff {line} --json")).0).unwrap()
}

#[test]
fn a_model_is_the_same_in_another_format() {
    let desk = Desk::with(&["zoo.brep", "flange.brep"]);
    desk.ok("convert zoo.brep zoo.odez");
    assert!(desk.ok("diff zoo.brep zoo.odez").ends_with("0 modified, 0 removed, 0 added, 0 ambiguous\n"));
    assert_eq!(changes(&desk, "zoo.brep flange.brep")["same"], json!(false));
    desk.fails(1, "diff zoo.brep absent.brep", "absent.brep: there is no such file");
    desk.fails(2, "diff zoo.brep zoo.odez --carry out.brep", "ends in .ode or .odez");
}

#[test]
fn ids_are_used_where_both_have_them_and_survive_conversion() {
    let desk = Desk::with(&[]);
    put_box(&desk, "low.ode", 1.0);
    put_box(&desk, "high.ode", 5.0);
    desk.ok("convert high.ode json.ode --encoding json");
    assert!(desk.path("json.ode/elements.json").exists());
    assert_eq!(
        desk.json("list json.ode --kind face")[0]["ids"],
        desk.json("list low.ode --kind face")[0]["ids"]
    );
    desk.fails(0, "convert high.ode high.brep", "element ids");
    for (new, by) in [("json.ode", "id"), ("high.brep", "geometry")] {
        let matches = changes(&desk, &format!("low.ode {new}"))["matches"].as_array().unwrap().clone();
        assert!(matches.iter().all(|it| it["old"] == it["new"] && it["by"] == by), "{matches:?}");
        assert_eq!((matches.len(), matches.iter().filter(|it| it["status"] == "modified").count()), (6, 5));
    }
}

#[test]
fn carrying_keeps_uids_and_names() {
    let desk = Desk::with(&[]);
    put_box(&desk, "old.ode", 1.0);
    put_box(&desk, "new.brep", 5.0);
    desk.ok("set old.ode Face2 --name lid --color red");
    desk.exits(1, "diff old.ode new.brep --carry next.ode");
    assert_eq!(desk.json("list next.ode"), desk.json("list old.ode"));
    assert_eq!(changes(&desk, "old.ode next.ode")["matches"][1]["by"], "uid");
    desk.fails(1, "diff old.ode new.brep --carry next.ode", "--force");
}

#[test]
fn carrying_prefers_the_old_names_and_gives_a_bare_shape_those_of_its_part() {
    let desk = Desk::with(&[]);
    let mut graph = Graph::new();
    let solid = graph.add_shape(&brepprim::cuboid(&gp::Frame3::WORLD, [3.0, 2.0, 1.0]).unwrap());
    let part = graph.make_product([solid]).unwrap();
    graph.set(graph.uid(part).unwrap(), &brepgraph::Name("pad".into())).unwrap();
    let mut document = Document::from(graph);
    document.metadata.application = Some("acme".into());
    document.attachments.push(ode::EncodedFile::new(
        "acme.note",
        "note.json",
        ode::Encoding::Json,
        1,
        "7".into(),
    ));
    Registry::default().write_file(&document, desk.path("old.ode"), &Default::default()).unwrap();
    put_box(&desk, "new.ode", 5.0);
    desk.ok("set old.ode Face2 --name lid");
    desk.ok("set new.ode Face2 --name #197 --color red");

    desk.fails(1, "diff old.ode new.ode --carry next.ode", "1 found no match");
    let face = &desk.json("list next.ode --kind face")[1];
    assert_eq!((&face["name"], &face["color"]), (&json!("lid"), &json!("#ff0000")));
    assert_eq!(desk.json("list next.ode --kind solid")[0]["name"], "pad");
    assert_eq!(desk.json("info next.ode")["metadata"]["application"], "acme");
    assert!(desk.path("next.ode/note.json").exists());
}

#[test]
fn a_model_is_the_same_as_its_step_copy() {
    let desk = Desk::with(&["flange.brep", "patches.brep"]);
    // STEP has no plain torus whose tube crosses its axis.
    let apple = geom::Torus::new(gp::Frame3::WORLD, 2.0, 3.0).unwrap();
    let apple = brepprim::surface_face(apple, gp::Interval::new(0.0, 4.0), gp::Interval::new(0.0, 1.5));
    ode::write(Some(&apple.unwrap()), desk.path("apple.ode"), &Default::default()).unwrap();
    for name in ["flange.brep", "patches.brep", "apple.ode"] {
        desk.ok(&format!("convert {name} copy.step --force"));
        // Without the replica, the copy is read as any other program would read it.
        let text = String::from_utf8(desk.bytes("copy.step")).unwrap();
        let entities = text.split_once("/* ODE replica").unwrap().0;
        desk.put("copy.step", format!("{entities}ENDSEC;\nEND-ISO-10303-21;\n"));
        desk.ok(&format!("diff {name} copy.step"));
    }
}

#[test]
fn the_tolerance_sets_what_is_a_change() {
    let desk = Desk::with(&[]);
    put_box(&desk, "old.brep", 1.0);
    put_box(&desk, "new.brep", 1.0001);
    desk.exits(1, "diff old.brep new.brep");
    desk.exits(1, "diff old.brep new.brep --tolerance 1e-5");
    desk.ok("diff old.brep new.brep --tolerance 1e-3");
    for bad in ["0", "-1", "nan", "inf", "fine"] {
        desk.fails(2, &format!("diff old.brep new.brep --tolerance {bad}"), "expected a positive number");
    }
}
