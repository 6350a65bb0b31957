//! The type, the direction and the curvature of an element, which take no integration.

use brepalgo::{EdgeCurve, FaceSurface};
use geom::{CurveKind, Surface, SurfaceKind};
use gp::{Direction3, Interval, Point};
use topods::Shape;

/// The numbers that the first kinds of curve and of surface have in a role. docs/format.md fixes them.
const FIRST_CURVE_NUMBER: u16 = 1;
const FIRST_SURFACE_NUMBER: u16 = 32;

/// The type of an element's geometry, under any trims.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Geometry {
    /// A vertex, a solid, or an element that is only a mesh.
    None,
    /// An edge.
    Curve(CurveKind),
    /// A face.
    Surface(SurfaceKind),
}

impl Geometry {
    /// It goes into ids, so kinds must keep their order.
    pub(crate) fn number(self) -> u16 {
        match self {
            Self::None => 0,
            Self::Curve(kind) => FIRST_CURVE_NUMBER + kind as u16,
            Self::Surface(kind) => FIRST_SURFACE_NUMBER + kind as u16,
        }
    }

    /// Whether its direction is an axis, which does not turn round with the face.
    pub(crate) fn has_axis(self) -> bool {
        use SurfaceKind::*;
        matches!(self, Self::Surface(Cylinder | Cone | Torus | Revolution))
    }
}

/// What an element is like in the middle of its parameters. The fields are those of a
/// [`Descriptor`](crate::Descriptor).
pub(crate) struct LocalGeometry {
    pub(crate) geometry: Geometry,
    pub(crate) direction: Option<Direction3>,
    pub(crate) curvature: f64,
}

impl LocalGeometry {
    pub(crate) fn of(shape: &Shape) -> Self {
        if let Some(edge) = EdgeCurve::new(shape)
            && !brepalgo::is_degenerate(shape)
        {
            Self::of_edge(&edge)
        } else if let Some(face) = FaceSurface::new(shape) {
            Self::of_face(shape, &face)
        } else {
            Self { geometry: Geometry::None, direction: None, curvature: 0.0 }
        }
    }

    fn of_edge(edge: &EdgeCurve) -> Self {
        let parameter = middle(edge.range());
        let curvature = edge.curve().and_then(|curve| curve.curvature(parameter)).unwrap_or(0.0);
        Self {
            geometry: edge.curve().map_or(Geometry::None, |curve| Geometry::Curve(curve.untrimmed().kind())),
            direction: edge.tangent(parameter),
            curvature: curvature / edge.transform().stretch(),
        }
    }

    fn of_face(shape: &Shape, face: &FaceSurface) -> Self {
        let surface = face.surface().untrimmed();
        // A plane is the same everywhere, which saves finding its bounds.
        let ranges = if surface.kind() == SurfaceKind::Plane { None } else { brepalgo::uv_bounds(shape) };
        let uv = Point(ranges.map_or([0.0; 2], |ranges| ranges.map(middle)));
        let placed = |axis| face.transform().apply_to_direction(axis).ok();
        let direction = match surface {
            Surface::Cylinder(cylinder) => placed(cylinder.frame().axis()),
            Surface::Cone(cone) => placed(cone.frame().axis()),
            Surface::Torus(torus) => placed(torus.frame().axis()),
            Surface::Revolution(revolution) => placed(revolution.axis().direction),
            Surface::Sphere(_) => None,
            _ => face.normal(uv),
        };
        // A convex surface bends away from its normal, so its own mean curvature is negative.
        let sign = if face.is_flipped() == face.transform().is_mirror() { -1.0 } else { 1.0 };
        let curvature = match surface.curvature(uv) {
            Some(curvature) => sign * curvature.mean() / face.transform().stretch(),
            None => 0.0,
        };
        Self {
            geometry: Geometry::Surface(surface.kind()),
            direction,
            curvature: if curvature.is_finite() { curvature } else { 0.0 },
        }
    }
}

/// The middle of `range`, or if it is unbounded, its parameter nearest to 0.
fn middle(range: Interval) -> f64 {
    if range.is_bounded() { range.at(0.5) } else { range.clamp(0.0) }
}
