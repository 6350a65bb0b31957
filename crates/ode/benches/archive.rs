//! Archives in memory.
#![allow(missing_docs)]

use criterion::{Criterion, criterion_group, criterion_main};
use ode::{Archive, Deduplication, WriteOptions};

fn archives(criterion: &mut Criterion) {
    let model = testkit::flanges(100);
    for (name, compress) in [("packed", false), ("compressed", true)] {
        let mut options = WriteOptions::default();
        (options.compress, options.deduplication) = (compress, Deduplication::Off);
        let encode = || ode::encode(Some(&model), &options).unwrap();
        let (encoded, mut group) = (encode(), criterion.benchmark_group(name));
        let open = || Archive::from_storage(encoded.clone(), &Default::default()).unwrap();
        group.bench_function("encode", |run| run.iter(encode));
        group.bench_function("read all", |run| run.iter_with_large_drop(|| open().shape().unwrap()));
        group.bench_function("read one part", |run| run.iter_with_large_drop(|| open().child(50).unwrap()));
    }
}

criterion_group!(benches, archives);
criterion_main!(benches);
