//! The curves of edges in the parameters of their faces.
//!
//! STEP needs none, and most programs make their own. They are written where a reader would have to fit one, or might
//! take the wrong side of a seam or a pole. So a curve on a plane is left out if it is just the projection of its edge,
//! and so is a line on a cylinder or a cone that is no seam. A conic is left out too, since STEP has no left-handed
//! ones.

use brepalgo::{CurveOnFace, EdgeCurve, FaceSurface};
use geom::Surface;
use gp::{Direction, GeometryError, Unit};
use part21::write::Id;
use topods::Shape;

use super::Exporter;
use super::geometry::Geometry;
use super::units::FileUnit;
use crate::conversion::{ParameterMap, plain_curve};
use crate::replica::{Conic, Path, Pcurve};

/// A curve on a plane is the projection of its edge if it is this near to that, in the model's unit. It is a thousandth
/// of the least tolerance, so that leaving it out changes no area, even of a narrow face.
const AS_PROJECTED: f64 = 1e-10;

/// Where the two are compared. No knot of an interpolating spline is likely to be at one of the inner fractions.
const PROBES: [f64; 5] = [0.0, 0.19, 0.53, 0.83, 1.0];

/// A face whose surface has been written.
pub(super) struct Carrier<'a> {
    /// The face, used forward.
    pub(super) face: &'a Shape,
    pub(super) surface: FaceSurface<'a>,
    pub(super) entity: Id,
    /// From the face's parameters to those of the file.
    pub(super) map: ParameterMap,
}

/// What became of the 2D curve of one use of an edge.
#[derive(Default)]
pub(super) struct WrittenPcurve {
    /// The `PCURVE`.
    pub(super) entity: Option<Id>,
    pub(super) record: Option<Pcurve>,
}

impl Exporter<'_> {
    /// `is_listed` tells that the edge is in a loop of the file, and so can have a `PCURVE`.
    pub(super) fn pcurve(
        &mut self,
        carrier: &Carrier,
        edge: &Shape,
        is_listed: bool,
    ) -> Result<WrittenPcurve, GeometryError> {
        let Some(on_face) = CurveOnFace::new(edge, carrier.face) else { return Ok(WrittenPcurve::default()) };
        let is_flat = matches!(carrier.surface.surface().untrimmed(), Surface::Plane(_));
        let Some(stored) = on_face.curve().filter(|_| !(is_flat && is_projection(carrier, edge, &on_face)))
        else {
            return Ok(WrittenPcurve::default());
        };
        let (range, map) = (on_face.range(), carrier.map);
        // The map has the unit in it already.
        let mut geometry = Geometry { unit: FileUnit::of_model(Unit::Millimetre), ..self.geometry() };
        let (path, curve) = match &*plain_curve(stored, range)? {
            geom2d::Curve::BSpline(spline) => {
                let curve = geometry.spline(spline, |pole| map.apply(pole));
                (Path::Spline(curve.0), Some(curve))
            }
            geom2d::Curve::Line(line) => {
                let mut curve = None;
                let is_ruled =
                    matches!(carrier.surface.surface().untrimmed(), Surface::Cylinder(_) | Surface::Cone(_));
                if is_listed && !is_flat && (!is_ruled || brepalgo::is_seam(edge, carrier.face)) {
                    let direction = Direction::new(map.apply_to_vector(*line.direction()))?;
                    curve = Some(geometry.line(map.apply(line.origin()), direction));
                }
                (Path::line(line), curve)
            }
            conic => {
                (Path::Conic(Conic::of(conic).expect("a plain curve is a line, a conic or a B-spline")), None)
            }
        };
        let entity = curve.filter(|_| is_listed).map(|curve| {
            let context = self.contexts.parameter_space(&mut self.out);
            let definition = self.out.add("DEFINITIONAL_REPRESENTATION", ("", [curve], context));
            self.out.add("PCURVE", ("", carrier.entity, definition))
        });
        let has_own_range =
            EdgeCurve::new(edge).is_none_or(|curve| curve.curve().is_none() || curve.range() != range);
        Ok(WrittenPcurve {
            entity,
            record: Some(Pcurve { path, range: has_own_range.then(|| range.ends()) }),
        })
    }
}

/// Whether the curve of `edge` on a flat face is just the projection of its curve in space.
fn is_projection(carrier: &Carrier, edge: &Shape, on_face: &CurveOnFace) -> bool {
    let is_exact = |curve: &EdgeCurve| curve.curve().is_some_and(|own| own.untrimmed().basis().is_none());
    let Some(in_space) = EdgeCurve::new(edge).filter(is_exact) else { return false };
    let (range, surface) = (on_face.range(), &carrier.surface);
    let Some(normal) = surface.normal(on_face.point(range.first)) else { return false };
    let agrees = |&fraction: &f64| {
        let gap = surface.point(on_face.point(range.at(fraction))) - in_space.point(range.at(fraction));
        normal.cross(gap).length() <= AS_PROJECTED
    };
    let are_lines = on_face.is_straight()
        && in_space.curve().is_some_and(|own| matches!(own.untrimmed(), geom::Curve::Line(_)));
    in_space.range() == range && if are_lines { &[0.0, 1.0][..] } else { &PROBES }.iter().all(agrees)
}
