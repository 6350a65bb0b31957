//! The motions that may have taken a part to its new place.
//!
//! The elements that have the fewest equals in the new revision are the *anchors*. Motions come from them in three
//! ways:
//!
//! - An anchor and one of its equals give a motion with no turn.
//! - With their directions and their grains (see `symmetry`), they give a turn too.
//! - Two anchors and two equals give a turn that needs no grain, if they are as far apart on both sides.

use gp::{Point, Transform, Vector, Vector3};

use super::both::Both;
use super::element::PlacedElement;
use super::element_set::ElementSet;
use super::symmetry::grain;
use crate::Descriptor;

// These three bound the work for a part, whatever its size. They are choices, with no derivation.
/// How many elements propose motions.
const MAX_ANCHORS: usize = 8;
/// An element is no anchor if more new ones have its size or its proportions.
const MAX_EQUALS: usize = 24;
/// How many motions two anchors propose.
const MAX_MOTIONS_PER_ANCHOR_PAIR: usize = 96;

/// A shorter cross product comes from vectors that are too nearly parallel to give an axis: about 0.06° apart.
pub(super) const MIN_CROSS_LENGTH: f64 = 1e-3;

/// Which motions are looked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Freedom {
    /// The equals of an element are congruent to it.
    Rigid,
    /// They have its proportions, in any size.
    Scaled,
}

/// An old element, and the new ones that it may have become.
struct Anchor<'a> {
    old: &'a PlacedElement,
    equals: Vec<&'a PlacedElement>,
}

/// The motions that take some of `sample` onto elements of `new` that are available.
pub(super) fn propose(
    sample: &[&PlacedElement],
    new: &ElementSet,
    is_available: impl Fn(usize) -> bool,
    freedom: Freedom,
) -> Vec<Transform> {
    let mut anchors = Vec::new();
    for &old in sample {
        let found = match freedom {
            Freedom::Rigid => new.congruent(&old.descriptor, MAX_EQUALS),
            Freedom::Scaled => new.proportional(&old.descriptor, MAX_EQUALS),
        };
        let available = found.into_iter().filter(|&index| is_available(index));
        let equals = Vec::from_iter(available.map(|index| &new.elements[index]));
        if !equals.is_empty() {
            anchors.push(Anchor { old, equals });
        }
    }
    let anchors = best_anchors(anchors);

    let mut motions = Vec::new();
    for (position, first) in anchors.iter().enumerate() {
        for &equal in &first.equals {
            motions.extend(motions_of_one(Both { old: first.old, new: equal }, freedom));
        }
        for second in &anchors[position + 1..] {
            motions.extend(motions_of_two(first, second, freedom));
        }
    }
    motions
}

/// The rarest, and of equally rare ones the largest. Those on the axis of the first leave the turn about it open, so
/// they get only half of the places, unless there are no others.
fn best_anchors(mut anchors: Vec<Anchor>) -> Vec<Anchor> {
    anchors.sort_by(|a, b| {
        a.equals.len().cmp(&b.equals.len()).then(b.old.descriptor.size.total_cmp(&a.old.descriptor.size))
    });
    let Some(first) = anchors.first().map(|anchor| anchor.old.descriptor) else { return anchors };
    let (mut best, mut spare) = (Vec::new(), Vec::new());
    let mut on_axis = 0;
    for anchor in anchors {
        let towards = (anchor.old.descriptor.centre - first.centre) / first.size;
        if first.direction.is_some_and(|axis| axis.cross(towards).length() <= MIN_CROSS_LENGTH) {
            on_axis += 1;
            if on_axis > MAX_ANCHORS / 2 {
                spare.push(anchor);
                continue;
            }
        }
        best.push(anchor);
    }
    best.append(&mut spare);
    best.truncate(MAX_ANCHORS);
    best
}

/// The scaling about the origin that gives `old` the size of `new`.
fn scaling(old: &Descriptor, new: &Descriptor, freedom: Freedom) -> Option<Transform> {
    match freedom {
        Freedom::Rigid => Some(Transform::IDENTITY),
        Freedom::Scaled => Transform::scaling(Point::ORIGIN, new.size / old.size).ok(),
    }
}

/// The senses in which a new element's direction may be taken. An axis has none of its own.
fn senses(descriptor: &Descriptor) -> &'static [f64] {
    if descriptor.geometry.has_axis() { &[1.0, -1.0] } else { &[1.0] }
}

fn motions_of_one(elements: Both<&PlacedElement>, freedom: Freedom) -> Vec<Transform> {
    let new = &elements.new.descriptor;
    let Some(scaling) = scaling(&elements.old.descriptor, new, freedom) else { return Vec::new() };
    let old = elements.old.descriptor.transformed(&scaling);
    let mut motions = vec![Transform::translation(new.centre - old.centre) * scaling];

    let frame = |descriptor: &Descriptor, element: &PlacedElement, sense: f64| {
        into_frame(descriptor, *descriptor.direction? * sense, [*grain(element)?])
    };
    for &sense in senses(new) {
        if let (Some(from), Some(to)) = (frame(&old, elements.old, 1.0), frame(new, elements.new, sense)) {
            motions.push(to.inverse() * from * scaling);
        }
    }
    motions
}

fn motions_of_two(first: &Anchor, second: &Anchor, freedom: Freedom) -> Vec<Transform> {
    let mut motions = Vec::new();
    for new_first in &first.equals {
        let Some(scaling) = scaling(&first.old.descriptor, &new_first.descriptor, freedom) else { continue };
        let [old_first, old_second] =
            [first, second].map(|anchor| anchor.old.descriptor.transformed(&scaling));
        let old_distance = old_first.centre.distance(old_second.centre);
        for new_second in second.equals.iter().filter(|element| element.name != new_first.name) {
            let new_distance = new_first.descriptor.centre.distance(new_second.descriptor.centre);
            if (old_distance - new_distance).abs() > old_first.tolerance() + old_second.tolerance() {
                continue;
            }
            for &sense in senses(&old_first) {
                let motion = rigid_motion(
                    Both { old: &old_first, new: &new_first.descriptor },
                    Both { old: &old_second, new: &new_second.descriptor },
                    sense,
                );
                motions.extend(motion.map(|motion| motion * scaling));
            }
            if motions.len() >= MAX_MOTIONS_PER_ANCHOR_PAIR {
                return motions;
            }
        }
    }
    motions
}

/// The motion that takes two old elements onto two new ones.
fn rigid_motion(first: Both<&Descriptor>, second: Both<&Descriptor>, sense: f64) -> Option<Transform> {
    let old_direction = *first.old.direction?;
    let new_direction = *first.new.direction? * sense;
    // Two elements on one axis leave the turn about it open, and then the least one is taken.
    let fallbacks = [
        old_direction.cross(new_direction),
        Vector([1.0, 0.0, 0.0]).cross(old_direction),
        Vector([0.0, 1.0, 0.0]),
    ];
    let fallback = fallbacks.into_iter().find(|vector| vector.length() > MIN_CROSS_LENGTH)?;
    let leans = |origin: &Descriptor, other: &Descriptor| {
        let normal = other.direction.filter(|_| !other.geometry.has_axis());
        [
            (other.centre - origin.centre) / origin.size,
            normal.map_or(Vector::ZERO, |normal| *normal),
            fallback,
        ]
    };
    let into_old_frame = into_frame(first.old, old_direction, leans(first.old, second.old))?;
    let into_new_frame = into_frame(first.new, new_direction, leans(first.new, second.new))?;
    Some(into_new_frame.inverse() * into_old_frame)
}

/// From the world into a frame at the centroid of `origin`.
fn into_frame<const N: usize>(
    origin: &Descriptor,
    z_axis: Vector3,
    leans: [Vector3; N],
) -> Option<Transform> {
    let rotation = leans.into_iter().find_map(|lean| into_axes(z_axis, lean))?;
    Some(rotation * Transform::translation(Point::ORIGIN - origin.centre))
}

/// The rotation that takes the unit vector `z_axis` to Z, and `lean` towards X. `None` if the two are parallel.
pub(super) fn into_axes(z_axis: Vector3, lean: Vector3) -> Option<Transform> {
    let normal = Some(z_axis.cross(lean)).filter(|normal| normal.length() > MIN_CROSS_LENGTH)?;
    let y_axis = normal / normal.length();
    let row = |axis: Vector3| [axis[0], axis[1], axis[2], 0.0];
    Transform::from_rows([y_axis.cross(z_axis), y_axis, z_axis].map(row)).ok()
}
