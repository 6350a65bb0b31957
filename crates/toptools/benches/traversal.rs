//! Walking over a model.
#![allow(missing_docs)]

use criterion::{Criterion, criterion_group, criterion_main};
use topods::ShapeKind;
use toptools::{Counts, Meshes, ShapeSet};

fn traversal(criterion: &mut Criterion) {
    let model = testkit::flanges(100);
    criterion.bench_function("explore vertices", |run| run.iter(|| model.explore(ShapeKind::Vertex).count()));
    criterion.bench_function("count sub-shapes", |run| run.iter(|| Counts::of(&model)));
    criterion.bench_function("number a shape", |run| run.iter(|| ShapeSet::new(Some(&model), Meshes::Keep)));
}

criterion_group!(benches, traversal);
criterion_main!(benches);
