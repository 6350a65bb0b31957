//! Building a graph beside reading its archive, and one edit in a small graph and a large one.
//!
//! `ODE_MODEL` names a BRep file to use as the large model.
#![allow(missing_docs)]

use brepgraph::{Graph, Kind};
use criterion::{Criterion, criterion_group, criterion_main};
use ode::Archive;

fn graph(criterion: &mut Criterion) {
    let given = std::env::var_os("ODE_MODEL")
        .and_then(|path| breptools::read_file(path, &Default::default()).unwrap().shape);
    for (name, shape) in
        [("small", testkit::flanges(1)), ("large", given.unwrap_or_else(|| testkit::flanges(1000)))]
    {
        let (mut graph, mut group) = (Graph::from_shape(&shape), criterion.benchmark_group(name));
        let encoded = ode::encode(Some(&shape), &Default::default()).unwrap();
        println!(
            "{name}: {} bytes, and {} with the graph",
            encoded.size(),
            graph.encode(&Default::default()).unwrap().size()
        );
        group.sample_size(10).bench_function("read", |run| {
            run.iter_with_large_drop(|| {
                Archive::from_storage(encoded.clone(), &Default::default()).unwrap().shape()
            })
        });
        group.bench_function("build", |run| run.iter_with_large_drop(|| Graph::from_shape(&shape)));
        let vertex = graph.nodes(Kind::Vertex).next().unwrap();
        let data = graph.data(vertex).unwrap().clone();
        group.bench_function("edit", |run| {
            run.iter(|| {
                graph.clear_history();
                graph.set_data(vertex, data.clone())
            })
        });
    }
}

criterion_group!(benches, graph);
criterion_main!(benches);
