use brepgraph::{Graph, Name, Use};
use serde_json::json;

use crate::support::Desk;

#[test]
fn set_changes_no_geometry_and_survives_conversion() {
    let desk = Desk::with(&["flange.brep"]);
    desk.ok("convert flange.brep a.ode");
    let modified = || {
        ["surfaces", "topology"]
            .map(|kind| desk.path(&format!("a.ode/{kind}.capnp")).metadata().unwrap().modified().unwrap())
    };
    let (before, uid) = (modified(), desk.json("list flange.brep --kind face")[2]["uid"].clone());
    desk.ok("set a.ode Face3 --name Dichtfläche");
    desk.ok(&format!("set a.ode {} --color orange", uid.as_str().unwrap()));
    assert_eq!(modified(), before);

    desk.ok("convert a.ode b.odez --encoding json");
    desk.ok("convert b.odez c.odez --compress");
    let expected = json!({"element": "Face3", "uid": uid, "name": "Dichtfläche", "color": "#ffa500"});
    assert_eq!(desk.json("list c.odez --kind face")[2], expected);
    assert_eq!(desk.json("set c.odez Face3 --color none")["color"], json!(null));
    desk.ok("verify c.odez");
    desk.fails(0, "convert a.ode back.brep", r#"cannot hold UIDs, the layer "color", the layer "name""#);
    desk.fails(1, "set a.ode Face999 --name x", "there is no Face999");
    desk.fails(1, "set a.ode face:99999 --name x", "nothing in the graph has the UID face:99999");
    desk.fails(2, "set a.ode Face1 --color reddish", "is not a colour");
}

#[test]
fn info_shows_the_assembly() {
    let (desk, mut graph) = (Desk::with(&[]), Graph::new());
    let solid = graph.add_shape(&testkit::occt_shape("box.brep"));
    let (part, top) = (graph.make_product([solid]).unwrap(), graph.make_product([] as [Use; 0]).unwrap());
    for _ in 0..3 {
        graph.make_occurrence(top, part, Default::default()).unwrap();
    }
    let [part, top] = [part, top].map(|node| graph.uid(node).unwrap());
    graph.set(part, &Name("block".into())).unwrap();
    graph.write(desk.path("a.ode"), &Default::default()).unwrap();
    assert!(desk.ok("info a.ode").contains(&format!("\n{top}\n  block ({part}) x3\n")));
    desk.fails(0, "convert a.ode a.brep", "assemblies");
}

#[test]
fn an_edit_that_breaks_a_layer_is_not_accepted() {
    let desk = Desk::with(&["box.brep"]);
    desk.ok("convert box.brep a.ode --encoding json");
    desk.ok("set a.ode Face1 --name old");
    let (text, manifest) =
        (String::from_utf8(desk.bytes("a.ode/layers.json")).unwrap(), desk.bytes("a.ode/manifest.json"));
    desk.put("a.ode/layers.json", text.replace("face:", "face:99"));
    desk.fails(1, "verify a.ode --accept-edits", "nothing in the graph has the UID");
    assert_eq!(desk.bytes("a.ode/manifest.json"), manifest);
    desk.put("a.ode/layers.json", text.replace("old", "new"));
    desk.ok("verify a.ode --accept-edits");
    assert_eq!(desk.json("list a.ode --kind face")[0]["name"], "new");
}
