//! How unlike two elements are. Up to about 1, they may be the same one.

use gp::BoundingBox;

use super::side::{Item, Side};

/// What it costs to take an element for a congruent one somewhere else.
const MOVED: f64 = 0.85;

/// Where `value` may have gone along `axis` when a model's box changed: it stayed, kept its distance from a side or
/// from the middle, or kept its proportion.
pub(super) fn guesses(value: f64, axis: usize, [old, new]: [&BoundingBox<3>; 2]) -> [f64; 5] {
    let (low, high) = (new.min[axis] - old.min[axis], new.max[axis] - old.max[axis]);
    let share = (value - old.min[axis]) / (old.max[axis] - old.min[axis]).max(1e-9);
    [0.0, low + (high - low) * share, high, low, (low + high) / 2.0].map(|shift| value + shift)
}

/// For each axis and each of the [`guesses`], how far the model as a whole speaks against it, from 0 to 1.
pub(super) type Doubts = [[f64; 5]; 3];

/// In a regular pattern every guess meets some element, but only the right one meets them all.
pub(super) fn doubts(sides: [&Side; 2], remaining: &[Vec<usize>; 2]) -> Doubts {
    [0, 1, 2].map(|axis| {
        let mut places =
            Vec::from_iter(remaining[1].iter().map(|&at| sides[1].items[at].descriptor.centre[axis]));
        places.sort_by(f64::total_cmp);
        let mut hits = [0_u32; 5];
        for own in remaining[0].iter().map(|&at| &sides[0].items[at].descriptor) {
            for (count, guess) in
                hits.iter_mut().zip(guesses(own.centre[axis], axis, sides.map(|it| &it.bounds)))
            {
                let next = places.get(places.partition_point(|&it| it < guess - own.tolerance()));
                *count += u32::from(next.is_some_and(|&it| it <= guess + own.tolerance()));
            }
        }
        let most = hits.into_iter().max().unwrap_or(0);
        hits.map(|count| f64::from(most - count) / f64::from(most + 8))
    })
}

/// How far `new` is from where `old` may have gone, in units of `size`. An element that grew at one end has hardly moved.
fn displacement(old: &Item, new: &Item, size: f64, bounds: [&BoundingBox<3>; 2], doubts: &Doubts) -> f64 {
    let (from, to) = (old.extent(), new.extent());
    let along = |axis: usize| {
        let miss = |start: f64, end: f64| {
            let all = guesses(start, axis, bounds).into_iter().zip(doubts[axis]);
            all.map(|(guess, doubt)| (guess - end).abs() / size + 0.4 * doubt).fold(f64::INFINITY, f64::min)
        };
        let (low, high) = (miss(from.min[axis], to.min[axis]), miss(from.max[axis], to.max[axis]));
        let ends = 0.8 * low.min(high) + 0.2 * low.max(high);
        ends.min(miss(old.descriptor.centre[axis], new.descriptor.centre[axis]) + 0.1 * ends)
    };
    gp::Vector([0, 1, 2].map(along)).length()
}

/// From the geometry alone.
pub(super) fn geometric([old_side, new_side]: [&Side; 2], [old, new]: [usize; 2], doubts: &Doubts) -> f64 {
    let (old, new) = (&old_side.items[old], &new_side.items[new]);
    let (a, b) = (&old.descriptor, &new.descriptor);
    let ratio = |x: f64, y: f64, floor: f64| ((x.abs() + floor) / (y.abs() + floor)).ln().abs();
    // A vertex has no size of its own.
    let size = if a.size + b.size > 0.0 {
        (a.size + b.size) / 2.0
    } else {
        0.05 * old_side.bounds.diagonal() + 1e-6
    };
    let is_inside_out = a.curvature * b.curvature * size * size < -0.01;
    let cost = 1.2 * f64::from(a.geometry != b.geometry)
        + 3.0 * f64::from(is_inside_out)
        + 2.0 * a.angle_to(b)
        + 0.2 * ratio(a.measure, b.measure, 1e-12)
        + 0.5 * ratio(a.curvature, b.curvature, 0.1 / size)
        + displacement(old, new, size, [&old_side.bounds, &new_side.bounds], doubts).ln_1p();
    if a.is_congruent(b) && a.size > 0.0 && cost > MOVED { MOVED + 0.01 * cost.ln_1p() } else { cost }
}
