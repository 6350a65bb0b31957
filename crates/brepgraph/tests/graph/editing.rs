use std::cell::Cell;

use brepgraph::{Graph, GraphError, Kind, NodeId};
use gp::{Frame3, Point};
use testkit::assert_near;
use topods::{ShapeKind, Vertex};

use crate::support::{cuboid, first};

fn assert_solid(graph: &Graph, solid: NodeId, volume: f64, relative: f64) {
    graph.validate().unwrap();
    assert_eq!(brepalgo::check(&graph.shape(solid).unwrap()), []);
    assert_near(&[graph.measures(solid).unwrap().volume.mass], &[volume], relative, "the volume");
}

#[test]
fn a_tetrahedron_is_made_from_its_vertices() {
    let mut graph = Graph::new();
    let corners = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 3.0]]
        .map(|at| graph.make_vertex(Point(at)).unwrap());
    let edges = [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)]
        .map(|(a, b)| graph.make_segment(corners[a], corners[b]).unwrap());
    let faces = [[0, 1, 2], [0, 4, 3], [1, 5, 4], [2, 3, 5]].map(|sides| {
        let wire = graph.make_wire(&sides.map(|side| edges[side])).unwrap();
        graph.make_face(wire, &[]).unwrap()
    });
    let shell = graph.make_shell(&faces).unwrap();
    let solid = graph.make_solid(shell, &[]).unwrap();
    assert_solid(&graph, solid, 1.0, 1e-12);
    assert_eq!(
        [graph.roots().len(), graph.nodes(Kind::Edge).count(), graph.nodes(Kind::Vertex).count()],
        [1, 6, 4]
    );
}

#[test]
fn loose_faces_are_sewn_into_the_solid_they_came_from() {
    let (block, can) =
        (brepprim::cuboid(&Frame3::WORLD, [1.0, 2.0, 3.0]), brepprim::cylinder(&Frame3::WORLD, 1.0, 2.0));
    for (shape, volume, edges) in [(block.unwrap(), 6.0, 12), (can.unwrap(), std::f64::consts::TAU, 3)] {
        let mut graph = Graph::new();
        let faces = Vec::from_iter(
            shape.explore(ShapeKind::Face).map(|face| graph.add_shape(&brepprim::deep_copy(&face)).node),
        );
        let sewn = graph.sew(&faces, 1e-6).unwrap();
        assert_eq!(
            (sewn.shells.len(), sewn.free_edges.len(), graph.nodes(Kind::Edge).count()),
            (1, 0, edges)
        );
        assert!(faces.iter().all(|&face| graph.contains(face)));
        let solid = graph.make_solid(sewn.shells[0], &[]).unwrap();
        assert_solid(&graph, solid, volume, 1e-9);
    }
}

#[test]
fn a_gap_is_sewn_only_within_the_tolerance() {
    for (tolerance, shells, free) in [(1e-3, 1, 4), (1e-5, 2, 6)] {
        let mut graph = Graph::new();
        let faces = [
            [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]],
            [[1.0, -1e-4, 0.0], [0.0, -1e-4, 0.0], [0.0, -1.0, 1.0]],
        ]
        .map(|corners| {
            graph
                .add_shape(
                    &brepprim::planar_face(&brepprim::polygon(corners.map(Point)).unwrap(), &[]).unwrap(),
                )
                .node
        });
        let sewn = graph.sew(&faces, tolerance).unwrap();
        assert_eq!((sewn.shells.len(), sewn.free_edges.len()), (shells, free));
        assert_eq!(brepalgo::check(&graph.to_shape().unwrap()), []);
    }
}

#[test]
fn an_edit_invalidates_what_is_above_it_and_no_more() {
    let (mut graph, runs) = (cuboid(), Cell::new(0));
    let (vertex, faces) = (first(&graph, Kind::Vertex), Vec::from_iter(graph.nodes(Kind::Face)));
    let visit = |graph: &Graph| {
        faces.iter().for_each(|&face| graph.cached(face, |_| runs.set(runs.get() + 1)).unwrap());
        runs.take()
    };
    assert_eq!([visit(&graph), visit(&graph)], [6, 0]);
    let solid = first(&graph, Kind::Solid);
    let before = graph.stamp(solid).unwrap();
    graph.set_data(vertex, Vertex::new(Point([-5.0, 0.0, 0.0]))).unwrap();
    let after = graph.stamp(solid).unwrap();
    assert!(after.own == before.own && after.subtree > before.subtree);
    assert_eq!([visit(&graph), visit(&graph)], [3, 0]);
}

#[test]
fn a_batch_that_fails_or_panics_changes_nothing() {
    let mut graph = cuboid();
    let (shape, face) = (graph.to_shape(), first(&graph, Kind::Face));
    assert_eq!(
        graph.batch(|graph| graph.remove(face).and_then(|()| graph.remove(face))),
        Err(GraphError::StaleId)
    );
    let panics = std::panic::AssertUnwindSafe(|| {
        graph.batch(|graph| graph.remove(face).map(|()| panic!("on purpose")))
    });
    assert!(std::panic::catch_unwind(panics).is_err());
    graph.validate().unwrap();
    assert_eq!((graph.to_shape(), graph.history().operations().len(), graph.in_batch()), (shape, 0, false));
}

#[test]
fn the_history_follows_a_node_through_operations() {
    let mut graph = Graph::new();
    let nodes = [0.0, 1.0, 2.0, 3.0].map(|x| graph.make_vertex(Point([x; 3])).unwrap());
    let [a, b, c, d] = nodes.map(|node| graph.uid(node).unwrap());
    graph
        .operation("split", |graph| {
            graph.record_modified(nodes[0], &nodes[1..3]).and_then(|()| graph.remove(nodes[0]))
        })
        .unwrap();
    graph.replace(nodes[1], nodes[3]).unwrap();
    assert_eq!((graph.history().images(a), graph.history().origins(d)), (vec![d, c], vec![b, a]));
    graph.operation("trim", |graph| graph.remove(nodes[2])).unwrap();
    assert_eq!((graph.history().images(a), &*graph.history().deleted_by(c).unwrap().name), (vec![d], "trim"));
}

#[test]
fn a_compound_of_products_is_added_as_a_product() {
    let (mut graph, [top, ..]) = crate::support::assembly();
    let added = graph.add_shape(&topods::Shape::compound([graph.shape(top).unwrap()]));
    assert_eq!((added.node.kind(), graph.validate()), (Kind::Product, Ok(())));
}

#[test]
fn a_closure_cannot_commit_its_own_batch() {
    let mut graph = crate::support::cuboid();
    let face = crate::support::first(&graph, Kind::Face);
    assert!(graph.batch(|graph| graph.remove(face).and_then(|_| graph.commit())).is_err());
    assert!(graph.contains(face) && !graph.in_batch());
}
