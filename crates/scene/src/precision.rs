//! Keeping a model's shape in formats that have few digits.
//!
//! Single precision has seven digits, so a part in site coordinates, kilometres from the origin, loses its millimetres.
//!
//! glTF and USD avoid the loss by storing a far body about an origin of its own, and OBJ by printing more digits. STL
//! has neither way, and gets a warning. A model near the origin is written as it is.

use fileio::{Error, ErrorKind, Result};
use gp::{BoundingBox, Point, Point3, Transform, Vector, Vector3};

use crate::body::Body;
use crate::rounding::{NEGLIGIBLE, SINGLE_ROUNDING};
use crate::scene::Scene;

/// Rounding above this share of a body's size gets a warning. It is a fifth of the mesher's default deflection.
const NOTICEABLE: f64 = 1e-4;

/// Points in the world are snapped to this many binary digits of the model's reach before they are rounded. That is
/// far above the noise in a double, and far below the step of a single.
const SNAP_DIGITS: f64 = 32.0;

impl Scene {
    /// The largest share of a body's size that rounding takes, with all bodies in the world's coordinates.
    fn rounding_share_in_world(&self) -> f64 {
        self.placed()
            .map(|(instance, body)| body.rounding_share(&instance.world.transform()))
            .fold(0.0, f64::max)
    }

    /// A warning if [`write_stl`](Self::write_stl) would distort the model, for being far from the origin.
    pub fn stl_warning(&self) -> Option<String> {
        let advice = "Move the model nearer, or write glTF or OBJ";
        warning("STL", "the model is too far from the origin", self.rounding_share_in_world(), advice)
    }

    /// A warning if [`write_glb`](Self::write_glb) would distort a part, for being spread over too great a distance.
    pub fn glb_warning(&self) -> Option<String> {
        self.spread_warning("glTF")
    }

    /// The same for [`write_usda`](Self::write_usda).
    #[doc(hidden)]
    pub fn usd_warning(&self) -> Option<String> {
        self.spread_warning("USD")
    }

    fn spread_warning(&self, format: &str) -> Option<String> {
        let share = |body: &Body| body.rounding_share(&Transform::translation(-body.origin));
        let largest = self.bodies.iter().map(share).fold(0.0, f64::max);
        warning(format, "the faces of one part are too far apart", largest, "Write OBJ")
    }

    /// How many decimals the world's coordinates need, if single precision will not do.
    pub(crate) fn decimals(&self) -> Option<usize> {
        if self.rounding_share_in_world() <= NEGLIGIBLE {
            return None;
        }
        let sizes =
            self.placed().map(|(instance, body)| body.largest_patch * instance.world.transform().stretch());
        let smallest = sizes.filter(|&size| size > 0.0).reduce(f64::min)?;
        Some((-(NEGLIGIBLE * smallest).log10()).ceil().clamp(0.0, f64::DIGITS.into()) as usize)
    }

    /// A point in the world that is near all the bodies, if they are far from the origin, and otherwise the origin.
    pub(crate) fn site(&self) -> Vector3 {
        let mut bounds = BoundingBox::EMPTY;
        for (instance, body) in self.placed().filter(|(_, body)| !body.bounds.is_empty()) {
            let placement = instance.world.transform();
            bounds.add(placement.apply(body.bounds.min));
            bounds.add(placement.apply(body.bounds.max));
        }
        let centre = bounds.min.to_vector() + (bounds.max - bounds.min) / 2.0;
        let is_far = !bounds.is_empty() && SINGLE_ROUNDING * centre.length() > NEGLIGIBLE * bounds.diagonal();
        if is_far { centre } else { Vector::ZERO }
    }

    /// What rounds a point in the world to single precision.
    ///
    /// Faces with other locations reach a common point only up to rounding, and must still agree in every bit.
    pub(crate) fn rounding(&self) -> Result<impl Fn(Point3) -> [f32; 3] + use<>> {
        let reaches = self.placed().filter(|(_, body)| !body.bounds.is_empty()).map(|(instance, body)| {
            let placement = instance.world.transform();
            placement.apply(body.bounds.min).distance(Point::ORIGIN)
                + placement.stretch() * body.bounds.diagonal()
        });
        let reach = reaches.map(f64::abs).max_by(f64::total_cmp).unwrap_or(1.0);
        if reach.is_nan() {
            return Err(Error::new(ErrorKind::InvalidShape, "a location is not finite"));
        }
        if (reach as f32).is_infinite() {
            return Err(Error::new(
                ErrorKind::LimitExceeded,
                "the coordinates are too large for single precision",
            ));
        }
        let step = (reach.max(1e-20).log2().ceil() - SNAP_DIGITS).exp2();
        // Adding zero turns -0 into 0.
        Ok(move |point: Point3| point.0.map(|coordinate| ((coordinate / step).round() * step + 0.0) as f32))
    }
}

/// The nearest number with so many decimals, and never -0.
pub(crate) fn to_decimals(value: f64, decimals: usize) -> f64 {
    let scale = 10_f64.powi(decimals as i32);
    (value * scale).round() / scale + 0.0
}

fn warning(format: &str, reason: &str, share: f64, advice: &str) -> Option<String> {
    let effect = if share < 1.0 {
        format!("points move by up to {:.2}% of a part's size", 100.0 * share)
    } else {
        "parts lose their shape altogether".to_owned()
    };
    (share > NOTICEABLE)
        .then(|| format!("{format} has only single precision, and {reason}: {effect}. {advice}"))
}
