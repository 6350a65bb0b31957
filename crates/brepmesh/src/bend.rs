//! How far a piece of a path departs from its chord, judged from its two ends and its middle.

use gp::{Point, Point3, Vector3};

/// The height of an S-shaped cubic over its chord, for each unit of the chord's length times the sum of its end slopes.
///
/// With the slope m at both ends of a chord of length l, the cubic is l·m·t(1 − t)(1 − 2t). Its peak is l·m/(6√3),
/// which is 0.048·l·2m. A circular arc has opposite slopes at its ends, and so gets nothing from this term.
pub(crate) const WAVE_HEIGHT: f64 = 0.048;

/// A piece that turns by less than this, in radians, is simple enough for its [`Bend`] to be trusted. Tuned.
pub(crate) const GENTLE_TURN: f64 = 0.7;

/// A point of a path, and the derivative there.
#[derive(Clone, Copy)]
pub(crate) struct PathPoint {
    pub(crate) point: Point3,
    pub(crate) tangent: Vector3,
}

impl PathPoint {
    pub(crate) fn new(position: Vector3, tangent: Vector3) -> Self {
        Self { point: Point(position.0), tangent }
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Bend {
    /// The largest distance from the chord.
    pub(crate) sag: f64,
    /// The angle through which the tangent turns.
    pub(crate) turn: f64,
    pub(crate) length: f64,
}

impl Bend {
    pub(crate) fn of(start: PathPoint, middle: Point3, end: PathPoint) -> Self {
        let first_half = middle - start.point;
        let second_half = end.point - middle;
        // A path that bends both ways can meet its chord in the middle.
        let unit = |tangent: Vector3| tangent / tangent.length().max(f64::MIN_POSITIVE);
        let wave =
            WAVE_HEIGHT * (unit(start.tangent) + unit(end.tangent)).cross(end.point - start.point).length();
        Self {
            sag: distance_to_segment(middle, [start.point, end.point]) + wave,
            turn: angle(start.tangent, first_half)
                + angle(first_half, second_half)
                + angle(second_half, end.tangent),
            length: first_half.length() + second_half.length(),
        }
    }

    /// The worse of the two in each respect.
    pub(crate) fn max(self, other: Self) -> Self {
        Self {
            sag: self.sag.max(other.sag),
            turn: self.turn.max(other.turn),
            length: self.length.max(other.length),
        }
    }
}

/// The angle between two vectors. It is zero if either of them is, unless their dot product is then -0, which gives π.
pub(crate) fn angle(a: Vector3, b: Vector3) -> f64 {
    a.cross(b).length().atan2(a.dot(b))
}

pub(crate) fn distance_to_segment(point: Point3, [a, b]: [Point3; 2]) -> f64 {
    let along = ((point - a).dot(b - a) / (b - a).length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    point.distance(a + (b - a) * along)
}
