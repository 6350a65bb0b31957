//! UIDs, and the replica.

use brepgraph::{Graph, Kind};
use gp::{Transform, Vector};
use part21::annex::{self, Annex};
use topods::{Shape, ShapeKind};

use super::{read_entities, uids, without_replica, write};
use crate::support::{assert_warns, read};

/// The flange, with UIDs that a new graph would not give it.
fn flange() -> Graph {
    let mut graph = Graph::from_shape(&testkit::occt_shape("box.brep"));
    let block = graph.roots().next().unwrap().child;
    graph.remove(block).unwrap();
    graph.add_shape(&testkit::occt_shape("flange.brep"));
    graph
}

#[test]
fn faces_and_edges_keep_their_uids_without_the_replica() {
    let graph = flange();
    let again = read_entities(&write(&graph)).graph;
    for node in graph.nodes(Kind::Face).chain(graph.nodes(Kind::Edge)) {
        let [old, new] = [(&graph, node), (&again, again.node(graph.uid(node).unwrap()).unwrap())]
            .map(|(graph, node)| graph.bounding_box(node).unwrap())
            .map(|bounds| [bounds.min.0, bounds.max.0].concat());
        testkit::assert_near(&new, &old, 1e-6, "box");
    }
    // No other element takes a number that the model has used.
    let is_new = |node| again.uid(node).unwrap().serial() >= graph.next_serial();
    assert!(again.nodes(Kind::Wire).chain(again.nodes(Kind::Vertex)).all(is_new));
}

#[test]
fn a_face_that_is_used_at_two_locations_is_one_face_again() {
    let face = testkit::occt_shape("flange.brep").explore(ShapeKind::Face).next().unwrap();
    let moved = |z| face.moved(&Transform::translation(Vector([0.0, 0.0, z])).into());
    let graph = Graph::from_shape(&Shape::compound([moved(100.0), moved(200.0).reversed()]));
    let text = write(&graph);
    assert_eq!(text.matches("ADVANCED_FACE").count(), 2);
    let again = read(&text).graph;
    assert_eq!(uids(&again), uids(&graph));
    let [old, new] = [graph, again].map(|graph| graph.to_shape().unwrap());
    assert!(brepalgo::check(&new).is_empty());
    let [old, new] = [old, new].map(|shape| brepalgo::measure(&shape, 1e-9).unwrap().area);
    testkit::assert_near(&new.centroid.unwrap().0, &old.centroid.unwrap().0, 1e-12, "centroid");
}

#[test]
fn a_file_that_was_edited_is_read_from_its_entities() {
    let text = write(&flange());
    assert!(read(text.replace('\n', "\r\n")).warnings.is_empty());
    let renamed = text.replacen("ADVANCED_FACE(''", "ADVANCED_FACE('seat'", 1);
    let extended = text.replace("*/\nENDSEC", "*/\n#99999=CARTESIAN_POINT('',(0.,0.,0.));\nENDSEC");
    assert_warns(&read(extended), "was changed after ODE wrote it");
    let imported = read(renamed);
    assert_warns(&imported, "was changed after ODE wrote it");
    crate::support::named(&imported.graph, Kind::Face, "seat");
}

#[test]
fn uids_that_clash_or_make_no_sense_are_replaced_with_a_warning() {
    let graph = flange();
    let text = without_replica(&write(&graph));
    let faces =
        Vec::from_iter(graph.nodes(Kind::Face).map(|face| format!("'ODE {}'", graph.uid(face).unwrap())));
    let cases = [
        (&*faces[1], "got new UIDs"),
        ("'ODE solid:5'", "got new UIDs"),
        ("'ODE face:72057594037927935'", "got new UIDs"),
        ("'ODE face:x'", "cannot be read"),
    ];
    for (claim, warning) in cases {
        let imported = read(text.replace(&faces[0], claim));
        assert_warns(&imported, warning);
        assert_eq!(imported.graph.nodes(Kind::Face).count(), faces.len());
        imported.graph.validate().unwrap();
    }
}

/// `text` with another replica, which has a good seal.
fn resealed(text: &str, replica: &[u8]) -> String {
    let entities = text.split_once("/* ODE replica").unwrap().0;
    let sealed = format!("{entities}/* ODE replica 1\n{}\n*/\n", String::from_utf8_lossy(replica));
    let mut checksum = flate2::Crc::new();
    checksum.update(sealed.as_bytes());
    format!("{sealed}/* seal {:08x} */\nENDSEC;\nEND-ISO-10303-21;\n", checksum.sum())
}

#[test]
fn a_damaged_replica_never_panics() {
    let cone = brepprim::cone(&gp::Frame3::WORLD, 3.0, 0.0, 4.0).unwrap();
    let text = write(&Graph::from_shape(&cone.moved(&Transform::translation(Vector([1.0; 3])).into())));
    let Annex::Sealed(replica) = annex::find(text.as_bytes(), "ODE replica 1") else { panic!("it has none") };
    assert!(read(resealed(&text, &replica)).warnings.is_empty());
    let mut refused = 0;
    for place in (0..replica.len()).filter(|&place| replica[place].is_ascii_digit()) {
        for digit in *b"0279" {
            let mut damaged = replica.clone();
            damaged[place] = digit;
            refused += usize::from(read(resealed(&text, &damaged)).warnings.concat().contains("is damaged"));
        }
    }
    assert!(refused > 100);
}
