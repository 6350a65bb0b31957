//! The scales of links.
//!
//! OCCT refuses a location that scales or mirrors, and many formats cannot hold one. So the transform of a use is split
//! into a rigid motion, which becomes the location, and a *stretch*, which goes into the geometry of a copy. The split
//! is the QR decomposition by Gram and Schmidt, so links that differ only in where they stand get the same stretch, and
//! share the copy.

use gp::{Transform, Vector, Vector3};

/// The entries of a stretch are rounded to multiples of one over this. That is far below OCCT's precision, and far
/// above the rounding of a chain of placements.
const STEPS_IN_ONE: f64 = 1e11;

/// It is `None` if a factor is zero or is not finite.
pub(crate) fn along_axes(Vector([x, y, z]): Vector3) -> Option<Transform> {
    Transform::from_rows([[x, 0.0, 0.0, 0.0], [0.0, y, 0.0, 0.0], [0.0, 0.0, z, 0.0]]).ok()
}

/// A linear map that is equal to another only if their bits are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Stretch([[u64; 4]; 3]);

impl Stretch {
    fn new(rows: [[f64; 4]; 3]) -> Self {
        // Adding 0 turns -0 into 0.
        Self(rows.map(|row| row.map(|entry| ((entry * STEPS_IN_ONE).round() / STEPS_IN_ONE + 0.0).to_bits())))
    }

    pub(crate) fn none() -> Self {
        Self::new(*Transform::IDENTITY.rows())
    }

    /// It is `None` if the map flattens space, or overflows.
    pub(crate) fn transform(self) -> Option<Transform> {
        Transform::from_rows(self.0.map(|row| row.map(f64::from_bits))).ok()
    }
}

pub(crate) struct Split {
    pub(crate) motion: Transform,
    /// It is applied first.
    pub(crate) stretch: Stretch,
}

/// It is `None` if `transform` flattens space, or has overflowed.
pub(crate) fn split(transform: Transform) -> Option<Split> {
    let rows = transform.rows();
    let [a, b, c, shift] = [0, 1, 2, 3].map(|column| Vector(rows.map(|row| row[column])));
    let x = a / a.length();
    let across = b - x * x.dot(b);
    let y = across / across.length();
    let z = x.cross(y);
    let stretch = Stretch::new([x, y, z].map(|axis| [axis.dot(a), axis.dot(b), axis.dot(c), 0.0]));
    stretch.transform()?;
    let motion = if stretch == Stretch::none() {
        *rows
    } else {
        [0, 1, 2].map(|row| [x[row], y[row], z[row], shift[row]])
    };
    Some(Split { motion: Transform::from_rows(motion).ok()?, stretch })
}
