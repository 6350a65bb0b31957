//! Hashes agree with equality, and equality with the values themselves.

use std::fmt::Debug;
use std::hash::{DefaultHasher, Hasher};

use gp::{Point, Vector};
use odehash::{Comparison, Content, deduplicate, digest};
use proptest::prelude::*;
use testkit::Random;

fn hash(comparison: Comparison, value: &impl Content) -> u64 {
    let mut hasher = DefaultHasher::new();
    comparison.hash(value, &mut hasher);
    hasher.finish()
}

/// `Debug` prints every field and tells 0 from -0, so it judges independently.
fn check_exact<T: Content + Debug + Sync>(seeds: &[u64], make: impl Fn(&mut Random) -> T) {
    let values: Vec<T> = seeds.iter().map(|&seed| make(&mut Random::new(seed))).collect();
    let printed: Vec<String> = values.iter().map(|value| format!("{value:?}")).collect();
    let first = |at: usize| printed.iter().position(|other| *other == printed[at]).unwrap();
    assert_eq!(
        deduplicate(&Vec::from_iter(&values), Comparison::Exact),
        Vec::from_iter((0..values.len()).map(first))
    );
    for (at, value) in values.iter().enumerate() {
        assert_eq!(Comparison::Exact.equal(value, &values[0]), first(at) == 0);
        assert_eq!(digest(value) == digest(&values[0]), first(at) == 0);
        assert_eq!(hash(Comparison::Exact, value) == hash(Comparison::Exact, &values[0]), first(at) == 0);
    }
}

proptest! {
    #![proptest_config(testkit::seeded(100))]

    #[test]
    fn exact_equality_hashes_and_digests_agree(seed in 0..1_u64 << 32, offsets in prop::collection::vec(0..5_u64, 8)) {
        let seeds = Vec::from_iter(offsets.iter().map(|offset| seed + offset));
        check_exact(&seeds, Random::curve);
        check_exact(&seeds, Random::curve2d);
        check_exact(&seeds, Random::surface);
        check_exact(&seeds, |random| random.triangulation(3));
    }

    #[test]
    fn a_tolerant_search_finds_what_a_full_one_does(base in -100..100, steps in prop::collection::vec((-9..9, -9..9), 40)) {
        // The points crowd around round numbers, where any grid would have a boundary.
        let points = Vec::from_iter(steps.iter().map(|&(x, y)| Point([f64::from(base), 0.0]) + Vector([x, y].map(f64::from)) * 3e-13));
        let near = |a: Point<2>, b: Point<2>| (0..2).all(|axis| (a[axis] - b[axis]).abs() <= 1e-12);
        let mut expected: Vec<usize> = Vec::new();
        for (at, &point) in points.iter().enumerate() {
            expected.push((0..at).find(|&other| expected[other] == other && near(point, points[other])).unwrap_or(at));
            prop_assert_eq!(Comparison::TOLERANT.equal(&point, &points[0]), near(point, points[0]));
            prop_assert_eq!(hash(Comparison::TOLERANT, &point), hash(Comparison::TOLERANT, &points[0]));
        }
        prop_assert_eq!(deduplicate(&Vec::from_iter(&points), Comparison::TOLERANT), expected);
    }
}

#[test]
fn a_chain_of_small_steps_does_not_drift() {
    assert_eq!(deduplicate(&[&0.0, &0.8e-12, &1.6e-12, &2.4e-12], Comparison::TOLERANT), [0, 0, 2, 2]);
}

#[test]
fn the_sign_of_zero_counts_only_when_exact() {
    assert_eq!([Comparison::Exact, Comparison::TOLERANT].map(|it| it.equal(&0.0, &-0.0)), [false, true]);
}

#[test]
fn large_values_at_one_address_join_their_equals() {
    let [a, b] = [(); 2].map(|()| Random::new(1).triangulation(100));
    assert_eq!(deduplicate(&[&a, &b, &b, &a], Comparison::Exact), [0; 4]);
}
