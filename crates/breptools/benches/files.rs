//! BRep files in memory.
#![allow(missing_docs)]

use breptools::{Format, WriteOptions};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};

fn files(criterion: &mut Criterion) {
    let model = testkit::flanges(100);
    for format in [Format::TEXT, Format::BINARY] {
        let write = || {
            let mut bytes = Vec::new();
            breptools::write(Some(&model), &mut bytes, &WriteOptions::new(format)).map(|_| bytes).unwrap()
        };
        let (bytes, mut group) = (write(), criterion.benchmark_group(format.to_string()));
        group.throughput(Throughput::Bytes(bytes.len() as u64));
        group.bench_function("write", |run| run.iter(write));
        group.bench_function("read", |run| {
            run.iter_with_large_drop(|| breptools::read(&bytes, &Default::default()).unwrap())
        });
    }
}

criterion_group!(benches, files);
criterion_main!(benches);
