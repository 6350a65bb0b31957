//! The documents of fixtures/freecad. The expected numbers follow from the script that made them.

use std::f64::consts::PI;

use brepgraph::Kind;

use crate::support::{Leaves, open, unzipped, zipped};

const VERSIONS: [&str; 2] = ["0.20", "1.1"];
const BRACKET: f64 = 8000.0 - 90.0 * PI;
const PIN: f64 = 40.0 * PI;

fn fixture(name: &str, version: &str) -> std::path::PathBuf {
    testkit::fixture(&format!("freecad/{name}-{version}.FCStd"))
}

#[test]
fn the_tree_has_results_and_no_intermediate_features() {
    for version in VERSIONS {
        let imported = open(&fixture("stand", version));
        assert_eq!((imported.version.as_deref(), &imported.warnings[..]), (Some(version), &[][..]));
        let leaves = Leaves::of(&imported.graph);
        let expected = [
            "Stand/Bracket",
            "Stand/Fasteners/Pin",
            "Stand/Fasteners/Spare pin",
            "(Stand/Feet/Feet_i0)",
            "Stand/Feet/Feet_i1",
            "Stand/Feet/Feet_i2",
            "Plate",
            "(Lid)",
        ];
        assert_eq!(leaves.paths(), expected);
        // The stand is at x = 100, and turned by a right angle.
        leaves.get("Stand/Bracket").assert_size(BRACKET, [[80.0, 0.0, 5.0], [100.0, 40.0, 15.0]]);
        leaves.get("Stand/Fasteners/Pin").assert_size(PIN, [[88.0, 8.0, 5.0], [92.0, 12.0, 15.0]]);
        leaves.get("Stand/Fasteners/Spare pin").assert_size(PIN, [[88.0, 28.0, 15.0], [92.0, 32.0, 25.0]]);
        leaves.get("Stand/Feet/Feet_i2").assert_size(PIN, [[88.0, 33.0, -5.0], [92.0, 37.0, 5.0]]);
        leaves.get("Plate").assert_size(7000.0, [[60.0, -10.0, -7.0], [120.0, 50.0, -5.0]]);
        assert_eq!(imported.graph.nodes(Kind::Solid).count(), 4, "the five pins are one solid");
    }
}

#[test]
fn objects_faces_and_links_have_their_colours() {
    for version in VERSIONS {
        let leaves = Leaves::of(&open(&fixture("stand", version)).graph);
        let bracket = leaves.get("Stand/Bracket");
        assert_eq!(bracket.colors, [vec!["#ffff00"; 6], vec!["#ff0000"]].concat(), "{version}");
        let seventh = toptools::Elements::new(&bracket.shape).get("Face7".parse().unwrap()).cloned().unwrap();
        assert!((brepalgo::measure(&seventh, 1e-9).unwrap().area.mass - 60.0 * PI).abs() < 1e-6);
        assert_eq!(leaves.get("Stand/Fasteners/Pin").colors, ["#0000ff"; 3]);
        assert_eq!(leaves.get("Stand/Fasteners/Spare pin").colors, ["#00ff00"; 3]);
        assert_eq!(leaves.get("Stand/Feet/Feet_i1").colors, ["#0000ff"; 3]);
        assert_eq!(leaves.get("Plate").colors, ["#00ff0099"; 10]);
    }
}

#[test]
fn each_kind_of_link_puts_its_target_where_freecad_does() {
    const ROD: f64 = 4.0 * PI;
    for version in VERSIONS {
        let imported = open(&fixture("links", version));
        assert_eq!(imported.warnings, [""; 0]);
        let leaves = Leaves::of(&imported.graph);
        assert!(leaves.get("Rod").is_hidden && !leaves.get("Beside").is_hidden);
        leaves.get("Beside").assert_size(ROD, [[4.0, 9.0, 0.0], [6.0, 11.0, 4.0]]);
        leaves.get("Of a link").assert_size(ROD, [[4.0, 19.0, 0.0], [6.0, 21.0, 4.0]]);
        leaves.get("Doubled").assert_size(8.0 * ROD, [[-2.0, 28.0, 0.0], [2.0, 32.0, 8.0]]);
        leaves.get("Oval").assert_size(3.0 * ROD, [[-3.0, 39.0, 0.0], [3.0, 41.0, 4.0]]);
        leaves.get("Kit/Cube").assert_size(8.0, [[1.0, 60.0, 0.0], [3.0, 62.0, 2.0]]);
        let row = Vec::from_iter(leaves.0.iter().filter(|leaf| leaf.path.starts_with("Row/")));
        assert_eq!(row.len(), 2);
        row[1].assert_size(ROD, [[6.0, 49.0, 0.0], [8.0, 51.0, 4.0]]);

        leaves.get("Green stand/Bracket").assert_size(BRACKET, [[50.0, 0.0, 5.0], [90.0, 20.0, 15.0]]);
        leaves.get("Inner").assert_size(BRACKET, [[50.0, 30.0, 5.0], [90.0, 50.0, 15.0]]);
        leaves.get("Mirrored").assert_size(BRACKET, [[-50.0, 0.0, 0.0], [-10.0, 20.0, 10.0]]);
        assert_eq!(leaves.get("Green stand/Bracket").colors, ["#00ff00"; 7]);
        assert_eq!(leaves.get("Green stand/Fasteners/Pin").colors, ["#00ff00"; 3]);
        assert_eq!(leaves.get("Inner").colors[6], "#ff0000");
        assert_eq!(leaves.get("Mirrored").colors[6], "#ff0000");
        for leaf in &leaves.0 {
            assert_eq!(brepalgo::check(&leaf.shape).len(), 0, "{}", leaf.path);
            leaf.shape.location().check_rigid().unwrap();
        }
    }
}

#[test]
fn a_document_without_its_views_shows_its_results() {
    let mut files = unzipped(&std::fs::read(fixture("stand", "0.20")).unwrap());
    files.retain(|(name, _)| name != "GuiDocument.xml");
    // A script that has no GUI hides nothing.
    let text = String::from_utf8(files[0].1.clone()).unwrap();
    files[0].1 = text.replace("name=\"Visibility\"", "name=\"Unread\"").into_bytes();

    let imported = fcstd::read(&zipped(&files), None, &Default::default()).unwrap();
    assert!(imported.warnings[0].contains("no GUI data"));
    let leaves = Leaves::of(&imported.graph);
    assert_eq!(leaves.paths()[6..], ["Plate", "Lid"]);
    assert_eq!(leaves.get("Plate").colors, ["none"; 10]);
}
