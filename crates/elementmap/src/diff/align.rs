//! Finding the parts that were moved or turned as a whole, so that they can be compared where they now stand.

use gp::{Transform, Vector, Vector3};
use rayon::prelude::*;

use super::progress::Progress;
use super::side::Side;
use crate::{Descriptor, Result};

/// How many elements of a part propose motions, and how many test them.
const ANCHORS: usize = 8;
const WITNESSES: usize = 96;
/// An element with more congruent ones than this tells nothing.
const COMMON: usize = 24;

/// The elements that hang together.
fn parts(side: &Side) -> Vec<Vec<usize>> {
    let mut seen = vec![false; side.items.len()];
    let mut grow = |first: usize| {
        let (mut part, mut pending) = (Vec::new(), vec![first]);
        while let Some(at) = pending.pop() {
            if !std::mem::replace(&mut seen[at], true) {
                part.push(at);
                pending.extend(side.neighbours[at].iter().map(|it| it.0));
            }
        }
        part
    };
    (0..side.items.len()).map(&mut grow).filter(|part| part.len() > 2).collect()
}

/// From the world to axes at `own`: along `direction`, and towards `other` or along its direction.
fn frame(own: &Descriptor, direction: Vector3, other: &Descriptor, hint: Vector3) -> Option<Transform> {
    let ways = [
        (other.centre - own.centre) / own.size,
        other.direction.filter(|_| !other.geometry.has_axis()).map_or(Vector::ZERO, |it| *it),
        hint,
    ];
    let y = ways.into_iter().map(|way| direction.cross(way)).find(|it| it.length() > 1e-3)?;
    let y = y / y.length();
    let row = |axis: Vector3| [axis[0], axis[1], axis[2], -axis.dot(own.centre.to_vector())];
    Transform::from_rows([y.cross(direction), y, direction].map(row)).ok()
}

/// The motions that take two elements onto two others.
fn motions([a, b]: [&Descriptor; 2], [c, d]: [&Descriptor; 2]) -> impl Iterator<Item = Transform> {
    let fits =
        (a.centre.distance(b.centre) - c.centre.distance(d.centre)).abs() <= a.tolerance() + b.tolerance();
    let senses = [1.0, -1.0].into_iter().take(usize::from(fits) * (1 + usize::from(a.geometry.has_axis())));
    senses.filter_map(move |sense| {
        let (from, to) = (*a.direction?, *c.direction? * sense);
        // Two elements on one axis leave the turn about it open, and then the least one is taken.
        let hint = [from.cross(to), Vector([1.0, 0.0, 0.0]).cross(from), Vector([0.0, 1.0, 0.0])]
            .into_iter()
            .find(|it| it.length() > 1e-3)?;
        Some(frame(c, to, d, hint)?.inverse() * frame(a, from, b, hint)?)
    })
}

/// The motion that lays most of `part` on elements that are `free`, if it lays far more than staying does.
fn best_motion(sides: [&Side; 2], part: &[usize], free: impl Fn(usize) -> bool) -> Option<Transform> {
    let (old, new) = (|at: usize| &sides[0].items[at].descriptor, |at: usize| &sides[1].items[at].descriptor);
    let witnesses = Vec::from_iter(part.iter().copied().step_by(part.len().div_ceil(WITNESSES)));
    let score = |by: &Transform| {
        let lands = |&&at: &&usize| {
            let moved = old(at).transformed(by);
            sides[1].near(&moved).take(COMMON).any(|other| free(other) && moved.coincides(new(other)))
        };
        witnesses.iter().filter(lands).count()
    };
    let needed = (4 * score(&Transform::IDENTITY) + 1).max(3).max(witnesses.len() / 4);
    if needed > witnesses.len() {
        return None;
    }
    let alike = |&at: &usize| {
        Some((at, Vec::from_iter(sides[1].congruent(old(at), COMMON).filter(|&it| free(it)))))
            .filter(|it| !it.1.is_empty())
    };
    let mut anchors = Vec::from_iter(witnesses.iter().filter_map(alike));
    anchors.sort_by(|a, b| a.1.len().cmp(&b.1.len()).then(old(b.0).size.total_cmp(&old(a.0).size)));
    anchors.truncate(ANCHORS);
    let mut all = Vec::new();
    for (at, (first, theirs)) in anchors.iter().enumerate() {
        all.extend(theirs.iter().map(|&it| Transform::translation(new(it).centre - old(*first).centre)));
        for (second, others) in &anchors[at + 1..] {
            let pairs = theirs
                .iter()
                .flat_map(|&c| others.iter().filter(move |&&d| d != c).map(move |&d| [new(c), new(d)]));
            all.extend(pairs.flat_map(|pair| motions([old(*first), old(*second)], pair)).take(4 * COMMON));
        }
    }
    // Of the motions of a symmetric part, the least is the likeliest.
    let effort = |by: &Transform| {
        let (turn, start) = (3.0 - (0..3).map(|at| by.rows()[at][at]).sum::<f64>(), old(part[0]).centre);
        ((turn * 1e4).round() as i64, by.apply(start).distance(start).to_bits())
    };
    let scored = all.into_iter().map(|by| (score(&by), by)).filter(|it| it.0 >= needed);
    scored.min_by_key(|(score, by)| (std::cmp::Reverse(*score), effort(by))).map(|it| it.1)
}

/// The parts of the old side that have moved, each with its motion. `partners` has what is paired on the new side.
pub(super) fn moved_parts(
    sides: [&Side; 2],
    partners: &[Option<usize>],
    progress: &Progress,
) -> Result<Vec<(Vec<usize>, Transform)>> {
    let find = |mut part: Vec<usize>| {
        progress.check().ok()?;
        part.sort_unstable();
        let by = best_motion(sides, &part, |at| {
            partners[at].is_none_or(|partner| part.binary_search(&partner).is_ok())
        })?;
        Some((part, by))
    };
    let moved = parts(sides[0]).into_par_iter().filter_map(find).collect();
    progress.check()?;
    Ok(moved)
}
