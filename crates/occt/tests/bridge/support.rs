use brepgraph::{Graph, Kind, NodeId, Uid};
use gp::{Frame3, Point, Transform, Vector};
use toploc::Location;
use topods::{Orientation, Shape};

pub(crate) fn shift(by: [f64; 3]) -> Location {
    Transform::translation(Vector(by)).into()
}

pub(crate) fn add(graph: &mut Graph, shape: Result<Shape, brepprim::BuildError>, at: [f64; 3]) -> NodeId {
    let location = if at == [0.0; 3] { Location::IDENTITY } else { shift(at) };
    graph.add_shape(&shape.unwrap().used_at(location, Orientation::Forward)).node
}

pub(crate) fn block(graph: &mut Graph, size: [f64; 3], at: [f64; 3]) -> NodeId {
    add(graph, brepprim::cuboid(&Frame3::WORLD, size), at)
}

/// A square of side `size`, with a corner at `at`, that faces up.
pub(crate) fn square(graph: &mut Graph, size: f64, at: [f64; 3]) -> NodeId {
    let outline = brepprim::polygon(
        [[0.0, 0.0], [size, 0.0], [size, size], [0.0, size]].map(|[x, y]| Point([x, y, 0.0])),
    );
    add(graph, brepprim::planar_face(&outline.unwrap(), &[]), at)
}

/// The node of `kind` whose box has its centre at `centre` in the world.
#[track_caller]
pub(crate) fn find(graph: &Graph, kind: Kind, centre: [f64; 3]) -> NodeId {
    let is_there = |usage: &brepgraph::Usage| {
        let bounds = brepalgo::bounding_box(&graph.placed(usage).unwrap()).unwrap();
        (0..3).all(|axis| (bounds.min.0[axis] + bounds.max.0[axis] - 2.0 * centre[axis]).abs() < 1e-5)
    };
    graph.explore(None, kind).unwrap().find(is_there).expect("nothing is there").node
}

#[track_caller]
pub(crate) fn uid_at(graph: &Graph, kind: Kind, centre: [f64; 3]) -> Uid {
    graph.uid(find(graph, kind, centre)).unwrap()
}

/// Saves and loads the graph, and checks that it is sound and has this volume.
#[track_caller]
pub(crate) fn reloaded(graph: &Graph, volume: f64) -> Graph {
    graph.validate().unwrap();
    let archive = ode::Archive::from_storage(graph.encode(&Default::default()).unwrap(), &Default::default());
    let graph = Graph::from_archive(&archive.unwrap()).unwrap();
    let shape = graph.to_shape().unwrap();
    assert_eq!(brepalgo::check(&shape), []);
    testkit::assert_near(
        &[brepalgo::measure(&shape, 1e-10).unwrap().volume.mass],
        &[volume],
        1e-7,
        "the volume",
    );
    graph
}
