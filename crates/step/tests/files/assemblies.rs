//! Products, occurrences, their labels, and parts in other files.

use std::f64::consts::PI;
use std::path::Path;

use brepgraph::{Color, DrawingLayers, Hidden, Kind, Material};
use step::{Imported, ReadOptions};

use crate::support::{
    Sheet, assert_close, assert_warns, corners, fixture_text, label, measures, named, read,
};

#[test]
fn occurrences_share_their_product_and_have_their_own_names_and_places() {
    let graph = read(fixture_text("assembly.step")).graph;
    assert_eq!(
        [Kind::Product, Kind::Occurrence, Kind::Solid].map(|kind| graph.nodes(kind).count()),
        [4, 4, 3]
    );
    let block = named(&graph, Kind::Product, "Gehäuse");
    for name in ["支架", "turned"] {
        assert_eq!(graph.reference_of(named(&graph, Kind::Occurrence, name)).unwrap().child, block);
    }
    let turned = graph.usages(block, None).unwrap().last().unwrap();
    let bounds = brepalgo::bounding_box(&graph.placed(&turned).unwrap()).unwrap();
    testkit::assert_near(
        &[bounds.min.0, bounds.max.0].concat(),
        &[8.0, 0.0, 0.0, 10.0, 1.0, 3.0],
        1e-6,
        "box",
    );
}

#[test]
fn colours_layers_materials_and_visibility_are_kept() {
    let graph = read(fixture_text("assembly.step")).graph;
    let [block, pin, envelope] =
        ["Gehäuse", "Bolt M8", "envelope"].map(|name| named(&graph, Kind::Product, name));
    let color = |node| label::<Color>(&graph, node).map(|color| color.to_string());
    let colors = |kind| Vec::from_iter(graph.nodes(kind).filter_map(color));
    assert_eq!([block, envelope].map(|node| color(node).unwrap()), ["#ff0000", "#0000ff40"]);
    assert_eq!(color(named(&graph, Kind::Occurrence, "turned")).unwrap(), "#ffff00");
    assert_eq!(colors(Kind::Face), ["#00ff00"]);
    // A colour for curves alone is for the edges, and leaves the faces as they are.
    assert_eq!((color(pin), colors(Kind::Edge)), (None, vec!["#000000".to_string(); 3]));

    assert!(label::<DrawingLayers>(&graph, block).unwrap().0.iter().eq(["Machined"]));
    let material = label::<Material>(&graph, block).unwrap();
    assert_eq!(material.name, "S235");
    assert_close(material.density.unwrap(), 7850.0);
    assert_eq!(
        [block, pin, envelope].map(|node| label::<Hidden>(&graph, node).is_some()),
        [false, false, true]
    );
}

#[test]
fn mapped_items_place_one_shape_many_times_each_in_its_own_unit() {
    let mut sheet = Sheet::new();
    let (solid, origin) = (sheet.tetrahedron(6.0), sheet.frame([1.0, 0.0, 0.0]));
    let part = sheet.representation(&[&solid, &origin]);
    let map = sheet.add(format!("REPRESENTATION_MAP({origin},{part})"));
    let centimetre = sheet.add("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.CENTI.,.METRE.))");
    sheet.use_units(&centimetre, "#2");
    let [near, far] = [0.0, 2.0].map(|x| {
        let target = sheet.frame([x, 0.0, 0.0]);
        sheet.add(format!("MAPPED_ITEM('',{map},{target})"))
    });
    let imported = sheet.read_part(&[&near, &far]);
    assert_eq!(imported.graph.nodes(Kind::Solid).count(), 1);
    assert_close(measures(&imported).volume.mass, 72.0);
    testkit::assert_near(&corners(&imported), &[-1.0, 0.0, 0.0, 25.0, 6.0, 6.0], 1e-6, "box");
}

#[test]
fn a_top_product_whose_shape_another_places_is_hidden() {
    let mut sheet = Sheet::new();
    let (solid, origin) = (sheet.tetrahedron(6.0), sheet.frame([0.0; 3]));
    let representation = sheet.representation(&[&solid]);
    sheet.product("pin", &representation);
    let map = sheet.add(format!("REPRESENTATION_MAP({origin},{representation})"));
    let item = sheet.add(format!("MAPPED_ITEM('',{map},{origin})"));
    let imported = sheet.read_part(&[&item]);
    assert_warns(&imported, "were hidden");
    let is_hidden =
        |name| label::<Hidden>(&imported.graph, named(&imported.graph, Kind::Product, name)).is_some();
    assert_eq!(["pin", "part"].map(is_hidden), [true, false]);
}

fn open(path: &Path, allow_outside: bool) -> Imported {
    let mut options = ReadOptions::default();
    options.allow_outside = allow_outside;
    step::read(&std::fs::read(path).unwrap(), Some(path), &options).unwrap()
}

#[test]
fn a_part_in_another_file_is_found_beside_the_top_file_and_read_once() {
    let imported = open(&testkit::fixture("step/split/top.step"), false);
    assert_eq!(imported.warnings, [""; 0]);
    assert_eq!(imported.graph.nodes(Kind::Solid).count(), 1);
    assert_close(measures(&imported).volume.mass, 8.0 / 3.0 * PI);
    assert_warns(&read(fixture_text("split/top.step")), "not read from a folder");
}

#[test]
fn a_part_that_is_outside_missing_or_the_top_itself_is_named() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("inner")).unwrap();
    std::fs::write(folder.path().join("ball.stp"), fixture_text("split/ball.stp")).unwrap();
    let top = folder.path().join("inner/top.step");
    for (name, words) in
        [("ball.stp", "no such file"), ("top.step", "this very assembly"), ("../ball.stp", "--allow-outside")]
    {
        std::fs::write(&top, fixture_text("split/top.step").replace("ball.stp", name)).unwrap();
        let imported = open(&top, false);
        assert_warns(&imported, words);
        assert_eq!(imported.graph.nodes(Kind::Solid).count(), 0);
    }
    assert_close(measures(&open(&top, true)).volume.mass, 8.0 / 3.0 * PI);
}
