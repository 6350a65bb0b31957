use brepgraph::{Color, Graph, Kind, Name, NodeId, Use};
use gp::{Frame3, Transform, Vector};
use ode::{Archive, Encoding, WriteOptions};
use toploc::Location;

pub(crate) fn cuboid() -> Graph {
    Graph::from_shape(&brepprim::cuboid(&Frame3::WORLD, [1.0, 2.0, 3.0]).unwrap())
}

pub(crate) fn first(graph: &Graph, kind: Kind) -> NodeId {
    graph.nodes(kind).next().unwrap()
}

pub(crate) fn shift(x: f64) -> Location {
    Location::from(Transform::translation(Vector([x, 0.0, 0.0])))
}

/// Both encodings, compressed and not.
pub(crate) fn every_form() -> [WriteOptions; 4] {
    [(Encoding::Capnp, false), (Encoding::Capnp, true), (Encoding::Json, false), (Encoding::Json, true)].map(
        |form| {
            let mut options = WriteOptions::default();
            (options.encoding, options.compress) = form;
            options
        },
    )
}

pub(crate) fn reloaded(graph: &Graph, options: &WriteOptions) -> Graph {
    Graph::from_archive(&Archive::from_storage(graph.encode(options).unwrap(), &Default::default()).unwrap())
        .unwrap()
}

/// A red box as a part, placed at x = 10 and x = 20 in an assembly. Returns the assembly, the part and the occurrences.
pub(crate) fn assembly() -> (Graph, [NodeId; 4]) {
    let mut graph = cuboid();
    let part = graph.make_product([first(&graph, Kind::Solid)]).unwrap();
    let top = graph.make_product([] as [Use; 0]).unwrap();
    let [left, right] = [10.0, 20.0].map(|x| graph.make_occurrence(top, part, shift(x)).unwrap());
    graph.set(graph.uid(part).unwrap(), &Name("Bügel \"1\"\n".into())).unwrap();
    graph.set(graph.uid(part).unwrap(), &Color([1.0, 0.0, 0.0, 1.0])).unwrap();
    (graph, [top, part, left, right])
}
