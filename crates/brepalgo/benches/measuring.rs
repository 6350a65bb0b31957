//! Sizes and validity.
#![allow(missing_docs)]

use criterion::{Criterion, criterion_group, criterion_main};

fn measuring(criterion: &mut Criterion) {
    for name in ["flange", "patches"] {
        let (model, mut group) =
            (testkit::occt_shape(&format!("{name}.brep")), criterion.benchmark_group(name));
        group.bench_function("measure", |run| run.iter(|| brepalgo::measure(&model, brepalgo::ACCURACY)));
        group.bench_function("bounding box", |run| run.iter(|| brepalgo::bounding_box(&model)));
        group.bench_function("check", |run| run.iter(|| brepalgo::check(&model)));
    }
}

criterion_group!(benches, measuring);
criterion_main!(benches);
