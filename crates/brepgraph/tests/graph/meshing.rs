use brepgraph::{Graph, Kind};
use gp::{Frame3, Point};

#[test]
fn only_changed_faces_are_meshed_again_and_nothing_else_changes() {
    let corners =
        |size: f64| [[0.0, 0.0], [size, 0.0], [size, size]].map(|[x, y]| Point([x + 1.0, y + 1.0, 0.0]));
    let [outline, hole] = [
        [[0.0, 0.0], [9.0, 0.0], [9.0, 9.0], [0.0, 9.0]].map(|[x, y]| Point([x, y, 0.0])).to_vec(),
        corners(2.0).to_vec(),
    ]
    .map(|corners| brepprim::polygon(corners).unwrap());
    let mut graph = Graph::from_shape(&brepprim::cylinder(&Frame3::WORLD, 1.0, 2.0).unwrap());
    let sheet = graph.add_shape(&brepprim::planar_face(&outline, &[hole]).unwrap()).node;
    let state = |graph: &Graph| {
        (Vec::from_iter(graph.uid_table()), graph.fingerprint(sheet), graph.history().clone())
    };
    let (before, options) = (state(&graph), Default::default());
    assert_eq!(graph.mesh(&options).unwrap().faces, 4);
    assert!(state(&graph) == before);
    assert_eq!(graph.mesh(&options).unwrap().faces, 0);

    graph.remove(graph.descendants(sheet, Kind::Wire).unwrap()[1]).unwrap();
    let report = graph.mesh(&options).unwrap();
    assert_eq!((report.faces, report.triangles), (1, 2));
    graph.validate().unwrap();
}
