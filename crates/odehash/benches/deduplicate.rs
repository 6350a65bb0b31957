//! Finding equal surfaces.
#![allow(missing_docs)]

use criterion::{Criterion, criterion_group, criterion_main};
use odehash::{Comparison, deduplicate};

fn surfaces(criterion: &mut Criterion) {
    let surfaces: Vec<_> = (0..10_000).map(|seed| testkit::Random::new(seed % 5000).surface()).collect();
    let borrowed: Vec<_> = surfaces.iter().collect();
    for (name, comparison) in [("exact", Comparison::Exact), ("tolerant", Comparison::TOLERANT)] {
        criterion.bench_function(name, |run| run.iter(|| deduplicate(&borrowed, comparison)));
    }
}

criterion_group!(benches, surfaces);
criterion_main!(benches);
