//! Rigid motions of parts.

use gp::{Point3, Transform};
use toploc::Location;

use super::change::Motion;

/// Two motions are the same if no entry of their rotations differs by more. Files round a rotation to nine digits or
/// more, and this is far below what a comparison of faces notices.
const SAME_TURN: f64 = 1e-8;
/// The same for their translations, in model units. It is OCCT's precision.
const SAME_SHIFT: f64 = 1e-7;

pub(super) fn is_same(a: &Transform, b: &Transform) -> bool {
    let limits = [SAME_TURN, SAME_TURN, SAME_TURN, SAME_SHIFT];
    let mut rows = a.rows().iter().zip(b.rows());
    rows.all(|(a, b)| (0..limits.len()).all(|column| (a[column] - b[column]).abs() <= limits[column]))
}

/// What takes a part from `old` to `new`. It is `None` if that is nothing, or is no rigid motion.
pub(super) fn between(old: &Location, new: &Location) -> Option<Transform> {
    let motion = new.transform() * old.transform().inverse();
    let is_rigid = Location::from(motion).check_rigid().is_ok();
    Some(motion).filter(|motion| is_rigid && !is_same(motion, &Transform::IDENTITY))
}

/// `motion` as it is seen from the point `anchor`.
pub(super) fn seen_from(anchor: Point3, motion: &Transform) -> Motion {
    let [x, y, z] = motion.rows();
    // The sine comes from the part of the matrix that is not symmetric, and so is exact for small turns too.
    let twice_sine = (z[1] - y[2]).hypot(x[2] - z[0]).hypot(y[0] - x[1]);
    let angle = twice_sine.atan2(x[0] + y[1] + z[2] - 1.0);
    Motion { shift: motion.apply(anchor) - anchor, angle: if angle > SAME_TURN { angle } else { 0.0 } }
}
