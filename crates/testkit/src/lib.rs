//! What the tests of ODE's crates share: the fixtures, a strict comparison of shapes, and random models.

mod compare;
mod random;

use std::path::{Path, PathBuf};

pub use compare::{Strictness, assert_same, difference};
pub use random::Random;
use topods::Shape;

/// The path of a file below fixtures/.
pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures").join(name)
}

/// The bytes of a file that OCCT wrote.
pub fn occt_bytes(name: &str) -> Vec<u8> {
    std::fs::read(fixture("occt").join(name)).expect("the fixture exists")
}

/// The shape in a file that OCCT wrote.
pub fn occt_shape(name: &str) -> Shape {
    breptools::read(&occt_bytes(name), &Default::default())
        .expect("the fixture reads")
        .shape
        .expect("it is not null")
}

/// `count` copies of the flange that share nothing, as a model large enough for chunks and threads.
pub fn flanges(count: usize) -> Shape {
    Shape::compound((0..count).map(|_| occt_shape("flange.brep")))
}

/// A text BRep file with these sections, by name, and the others empty. Its root is the last shape.
pub fn brep_text(sections: &[(&str, usize, &str)]) -> String {
    let names = [
        "Locations",
        "Curve2ds",
        "Curves",
        "Polygon3D",
        "PolygonOnTriangulations",
        "Surfaces",
        "Triangulations",
        "TShapes",
    ];
    let section = |name| match sections.iter().find(|section| section.0 == name) {
        Some((_, count, records)) => format!("{name} {count}\n{records}\n"),
        None => format!("{name} 0\n"),
    };
    format!("CASCADE Topology V3, (c) Open Cascade\n{}+1 0\n", names.map(section).concat())
}

/// A text BRep file of `depth` compounds, each of which holds the one before it `uses` times.
pub fn nested_compounds(depth: usize, uses: usize) -> String {
    let compound = |level| {
        format!("Co\n\n1100000\n{}*\n", format!("+{} 0 ", depth - level + 1).repeat(uses.min(level * uses)))
    };
    brep_text(&[("TShapes", depth, &(0..depth).map(compound).collect::<String>())])
}

/// What OCCT says about the fixture `model`.
pub fn occt_facts(model: &str) -> serde_json::Value {
    serde_json::from_slice::<serde_json::Value>(&occt_bytes("facts.json")).expect("the facts are JSON")[model]
        .take()
}

/// The numbers in a JSON value, at any depth, in order.
pub fn numbers(value: &serde_json::Value) -> Vec<f64> {
    value.as_array().map_or_else(
        || value.as_f64().into_iter().collect(),
        |items| items.iter().flat_map(numbers).collect(),
    )
}

/// Panics unless the two lists agree to within `relative` of the largest expected number, or of 1.
#[track_caller]
pub fn assert_near(found: &[f64], expected: &[f64], relative: f64, what: impl std::fmt::Display) {
    let slack = relative * expected.iter().fold(1.0, |most: f64, value| most.max(value.abs()));
    let near =
        found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= slack);
    assert!(near, "{what}: {found:?} is not {expected:?}");
}

/// A configuration of proptest that runs the same `cases` every time.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}

/// Copies of `bytes` that are cut off at each place, or have one byte changed in one of a few ways.
pub fn mutations(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (0..bytes.len()).flat_map(move |at| {
        let changed = [bytes[at] ^ 1, bytes[at] ^ 0x80, 0, 0xff, b'9']
            .into_iter()
            .filter(move |&byte| byte != bytes[at]);
        changed
            .map(move |byte| [&bytes[..at], &[byte], &bytes[at + 1..]].concat())
            .chain([bytes[..at].to_vec()])
    })
}
