//! What a caller can ask for, and the default deflection.

use topods::{Shape, ShapeKind};

use crate::fineness::{Fineness, MAX_ANGLE};
use crate::report::MeshError;

/// The smallest angle that is accepted, in radians. It gives a circle over 6,000 segments.
const MIN_ANGLE: f64 = 1e-3;

/// The default deflection is the shape's diagonal over this: about a pixel, when the shape fills a screen.
const DEFLECTIONS_PER_DIAGONAL: f64 = 2000.0;

/// The default deflection is a power of ten, or one of these times that. Neighbours differ by a factor of about 1.5.
const ROUND_MANTISSAS: [f64; 5] = [7.0, 5.0, 3.0, 2.0, 1.5];

/// Which of the meshes that a shape already has are kept. A face with no surface always keeps its own.
///
/// A mesh *fits* its face if its border follows the face's edges, and a sample of its nodes lies on the surface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reuse {
    /// Those that still fit their face, and state a deflection no larger than the one asked for.
    #[default]
    Fitting,
    /// Those that still fit their face, however coarse they are, and those that have no UVs to be checked by.
    Current,
    /// All, unchecked.
    All,
    /// None.
    Nothing,
}

/// How fine a mesh is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias = "IMeshTools_Parameters")]
pub struct MeshOptions {
    /// How far the mesh may be from the exact shape. By default it is a 2,000th of the diagonal of the shape's box,
    /// rounded down, and less for a solid that would otherwise be 1% off in volume. A value that is given is never
    /// reduced for the sake of the volume.
    pub deflection: Option<f64>,
    /// How far an edge may turn along one segment, in radians. A face may turn by twice that across one triangle.
    /// Segments shorter than a tenth of the deflection may turn by up to 1 radian, and none by more.
    /// It must be from 0.001 to π. Default: 10°.
    pub angle: f64,
    /// Which stored meshes are kept.
    pub reuse: Reuse,
    /// About the most triangles to make. Default: 30 million.
    ///
    /// It is compared with an estimate, not with the final count. Each time that solids are meshed again for their
    /// volume, it applies afresh to their faces alone.
    pub max_triangles: u64,
}

impl Default for MeshOptions {
    fn default() -> Self {
        Self {
            deflection: None,
            angle: 10_f64.to_radians(),
            reuse: Reuse::Fitting,
            max_triangles: 30_000_000,
        }
    }
}

impl MeshOptions {
    pub(crate) fn fineness(&self, shape: &Shape) -> Result<Fineness, MeshError> {
        if !(MIN_ANGLE..=std::f64::consts::PI).contains(&self.angle) {
            return Err(MeshError::Angle(self.angle));
        }
        let linear = self
            .deflection
            .unwrap_or_else(|| round_down(size(shape) / DEFLECTIONS_PER_DIAGONAL).max(gp::precision::LINEAR));
        if !linear.is_finite() || linear < gp::precision::LINEAR {
            return Err(MeshError::Deflection(linear));
        }
        Ok(Fineness { linear, angle: self.angle.min(MAX_ANGLE) })
    }
}

/// The diagonal of the box around the parts of `shape` that have one.
fn size(shape: &Shape) -> f64 {
    let of_bounded_parts = || {
        let parts = [ShapeKind::Face, ShapeKind::Edge].map(|kind| toptools::sub_shapes(shape, kind));
        let boxes = parts.iter().flat_map(|parts| parts.iter()).flat_map(brepalgo::bounding_box);
        boxes.fold(gp::BoundingBox::EMPTY, |all, next| all.union(&next))
    };
    let bounds = brepalgo::bounding_box(shape).unwrap_or_else(|_| of_bounded_parts());
    if bounds.is_empty() { 0.0 } else { bounds.diagonal() }
}

/// Rounding means that a small edit seldom lowers the default, which would make the stored meshes too coarse to keep.
fn round_down(value: f64) -> f64 {
    let decade = 10_f64.powf(value.log10().floor());
    ROUND_MANTISSAS
        .into_iter()
        .map(|mantissa| mantissa * decade)
        .find(|&round| round <= value)
        .unwrap_or(decade)
}
