use topods::{Shape, ShapeKind};

use crate::MeshError;

/// Which of the meshes that a shape already has are kept. A face with no surface always keeps its own.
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
    /// rounded down, and less for a solid that would otherwise be 1% off in volume.
    pub deflection: Option<f64>,
    /// How far an edge may turn along one segment, in radians. A face may turn by twice that across one triangle.
    /// Segments shorter than a tenth of the deflection may turn by up to 1, and none by more. Default: 10°.
    pub angle: f64,
    /// Which stored meshes are kept.
    pub reuse: Reuse,
    /// The most triangles to make. Default: 30 million.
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

/// The two deflections, in the coordinates of one payload.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fineness {
    pub(crate) linear: f64,
    pub(crate) angle: f64,
}

impl Fineness {
    /// The angle for a bend of `radius`. What is far smaller than the linear deflection is not worth fine steps.
    pub(crate) fn angle_at(self, radius: f64) -> f64 {
        (0.1 * self.linear / radius).min(1.0).max(self.angle)
    }

    pub(crate) fn times(self, factor: f64) -> Self {
        Self { linear: self.linear * factor, ..self }
    }
}

impl MeshOptions {
    pub(crate) fn fineness(&self, shape: &Shape) -> Result<Fineness, MeshError> {
        if !(1e-3..=std::f64::consts::PI).contains(&self.angle) {
            return Err(MeshError::Angle(self.angle));
        }
        let linear =
            self.deflection.unwrap_or_else(|| rounded(size(shape) / 2000.0).max(gp::precision::LINEAR));
        match linear.is_finite() && linear >= gp::precision::LINEAR {
            true => Ok(Fineness { linear, angle: self.angle.min(1.0) }),
            false => Err(MeshError::Deflection(linear)),
        }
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

/// So a small edit seldom changes the default, which would make every mesh unfit.
fn rounded(value: f64) -> f64 {
    let decade = 10_f64.powf(value.log10().floor());
    [7.0, 5.0, 3.0, 2.0, 1.5].into_iter().map(|step| step * decade).find(|&it| it <= value).unwrap_or(decade)
}
