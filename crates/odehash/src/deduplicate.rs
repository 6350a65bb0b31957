use std::collections::BTreeSet;
use std::hash::{BuildHasher, Hasher};

use ahash::{AHashMap, RandomState};
use rayon::prelude::*;

use crate::comparison::Fields;
use crate::{Comparison, Content, size};

/// The fewest values worth a task of their own.
const TASK: usize = 512;

/// For each value, the index of the one that stands for it: itself, or an earlier one that stands for itself.
///
/// Every value is compared with its representative directly, so under a tolerance none drifts further than
/// that tolerance. The result does not depend on the number of threads.
pub fn deduplicate<T: Content + Sync + ?Sized>(values: &[&T], comparison: Comparison) -> Vec<usize> {
    if values.len() == 1 {
        return vec![0];
    }
    let mut first = first_at_same_address(values);
    let state = RandomState::new();
    let hash = |(index, value): (usize, &&T)| {
        let mut hasher = state.build_hasher();
        if first[index] == index {
            comparison.hash(*value, &mut hasher);
        }
        hasher.finish()
    };
    let hashes: Vec<u64> = values.par_iter().enumerate().with_min_len(TASK).map(hash).collect();
    let aliases: Vec<(usize, usize)> =
        first.iter().copied().enumerate().filter(|(index, first)| index != first).collect();
    match comparison {
        Comparison::Exact => merge_exact(values, &hashes, &mut first),
        Comparison::Within(slack) => merge_near(values, &hashes, slack, &mut first),
    }
    for (alias, original) in aliases {
        first[alias] = first[original];
    }
    first
}

/// Finds the large values that occur more than once in memory, so that each is read only once.
fn first_at_same_address<T: Content + Sync + ?Sized>(values: &[&T]) -> Vec<usize> {
    let large: Vec<bool> = values.par_iter().with_min_len(TASK).map(|value| size(*value) > 1024).collect();
    let mut seen: AHashMap<*const T, usize> = AHashMap::new();
    let first = |index: usize| if large[index] { *seen.entry(values[index]).or_insert(index) } else { index };
    (0..values.len()).map(first).collect()
}

fn merge_exact<T: Content + Sync + ?Sized>(values: &[&T], hashes: &[u64], first: &mut [usize]) {
    let mut by_hash: AHashMap<u64, usize> = AHashMap::with_capacity(values.len());
    let mut merged = Vec::new();
    for (index, &hash) in hashes.iter().enumerate() {
        if first[index] == index {
            first[index] = *by_hash.entry(hash).or_insert(index);
            merged.extend((first[index] != index).then_some(index));
        }
    }
    let differs = |scratch: &mut [Fields; 2], &index: &usize| {
        let (value, candidate) = (values[index], values[first[index]]);
        (!std::ptr::eq(value, candidate) && !Comparison::Exact.equal_using(scratch, value, candidate))
            .then_some(index)
    };
    let collisions: Vec<usize> =
        merged.par_iter().with_min_len(TASK).map_init(Default::default, differs).flatten().collect();
    for &index in &collisions {
        let equal = collisions.iter().find(|&&other| Comparison::Exact.equal(values[other], values[index]));
        first[index] = equal.copied().unwrap_or(index);
    }
}

/// Values within `slack` of each other have keys within `slack` too, so a range search finds every candidate.
fn merge_near<T: Content + ?Sized>(values: &[&T], hashes: &[u64], slack: f64, first: &mut [usize]) {
    let mut kept: BTreeSet<(u64, i64, usize)> = BTreeSet::new();
    let mut scratch = <[Fields; 2]>::default();
    for (index, &hash) in hashes.iter().enumerate() {
        if first[index] != index {
            continue;
        }
        scratch[0].set(values[index]);
        let (key, rounding) = weighted_mean(&scratch[0].reals);
        let reach = slack.max(0.0) + rounding;
        let near = kept.range((hash, ordered(key - reach), 0)..=(hash, ordered(key + reach), usize::MAX));
        let equal = |&other: &usize| {
            Comparison::Within(slack).equal_using(&mut scratch, values[index], values[other])
        };
        match near.map(|&(_, _, other)| other).filter(equal).min() {
            Some(other) => first[index] = other,
            None => drop(kept.insert((hash, ordered(key), index))),
        }
    }
}

/// A mean with uneven weights, which keeps permuted coordinates apart, and a bound on its rounding error.
fn weighted_mean(reals: &[f64]) -> (f64, f64) {
    let (mut sum, mut largest) = (0.0, 1.0_f64);
    for (at, real) in reals.iter().enumerate() {
        // Clamping never widens a gap, and it stops an "infinite" bound from drowning the other numbers.
        let real = real.clamp(-1e6, 1e6);
        sum += real * (0.5 + 0.5 * (at as f64 * 0.618_033_988_749_895).fract());
        largest = largest.max(real.abs());
    }
    let count = reals.len().max(1) as f64;
    (sum / count, 4.0 * f64::EPSILON * count * largest)
}

/// An integer that sorts as `real` does.
fn ordered(real: f64) -> i64 {
    let bits = real.to_bits() as i64;
    if bits < 0 { -(bits & i64::MAX) } else { bits }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colliding_hashes_merge_only_equal_values() {
        let mut first = [0, 1, 2, 3];
        merge_exact(&[&1.0, &2.0, &1.0, &2.0], &[7; 4], &mut first);
        assert_eq!(first, [0, 1, 0, 1]);
    }
}
