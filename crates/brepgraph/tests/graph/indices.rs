//! The indices that a graph fills only when they are needed.

use brepgraph::{Graph, Kind, RepId};
use testkit::occt_shape;

fn representations(graph: &Graph) -> Vec<RepId> {
    graph.all_representations().collect()
}

#[test]
fn an_abort_of_the_first_edit_leaves_them_whole() {
    let shape = occt_shape("flange.brep");
    let mut graph = Graph::from_shape(&shape);
    let solid = graph.nodes(Kind::Solid).next().unwrap();
    graph.begin(None);
    graph.begin(None);
    graph.remove(solid).unwrap();
    graph.commit().unwrap();
    assert_eq!(representations(&graph), []);
    graph.abort().unwrap();

    graph.validate().unwrap();
    assert_eq!(representations(&graph).len(), representations(&Graph::from_shape(&shape)).len());
    assert_eq!(graph.node_of(&shape.stored_children()[0]), Some(solid));
}

#[test]
fn ids_that_were_first_asked_for_in_a_batch_outlive_its_abort() {
    let mut graph = Graph::from_shape(&occt_shape("box.brep"));
    graph.begin(None);
    let ids = representations(&graph);
    graph.make_vertex(gp::Point::ORIGIN).unwrap();
    graph.abort().unwrap();
    assert!(!ids.is_empty());
    assert_eq!(representations(&graph), ids);
}

#[test]
fn a_clone_that_was_made_before_they_were_filled_accepts_the_same_ids() {
    let graph = Graph::from_shape(&occt_shape("box.brep"));
    let clone = graph.clone();
    assert_eq!(representations(&clone), representations(&graph));
}

#[test]
fn the_numbers_from_the_rows_are_those_from_the_shape() {
    for seed in 0..20 {
        let shape = testkit::Random::new(seed).shape(6);
        let graph = brepgraph::Graph::from_shape(&shape);
        let (numbering, expected) = (brepgraph::Numbering::new(&graph), toptools::Elements::new(&shape));
        for kind in topods::ShapeKind::ALL.into_iter().skip(1) {
            assert_eq!(numbering.count(kind), expected.of_kind(kind).len());
            for (index, wanted) in expected.of_kind(kind).iter().enumerate() {
                let element = toptools::Element { kind, index };
                let (node, found) = numbering.get(element).unwrap();
                assert!(found.is_equal(wanted), "seed {seed}: {element}");
                assert_eq!(numbering.name(node, wanted.location()), Some(element));
            }
        }
    }
}
