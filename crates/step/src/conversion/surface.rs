//! Surfaces with right-handed frames, clamped B-splines and no trims.
//!
//! A left-handed plane gets the opposite axis, which changes no parameter. Any other left-handed surface keeps its
//! axis, and its angle u runs the other way. A cone that narrows along its axis gets the opposite one, and its v runs
//! the other way. Each of these *turns* undoes itself.

use std::borrow::Cow;
use std::f64::consts::{PI, TAU};

use bspl::{BSplineCurve, BSplineSurface, Basis, Bernstein, BezierSurface, Knots};
use geom::{
    Circle, Cone, Curve, Cylinder, Extrusion, OffsetSurface, Plane, Revolution, Sphere, Surface, Torus,
    TrimmedCurve,
};
use gp::{Axis, Direction, Frame3, GeometryError, Handedness, Interval, Point, Transform, precision};
use serde::{Deserialize, Serialize};

use super::curve::bezier_knots;
use super::{ParameterMap, plain_curve};

/// A surface as STEP can hold it, where its face stands.
pub(crate) struct ConvertedSurface<'a> {
    pub(crate) surface: Cow<'a, Surface>,
    /// From the parameters of the face to those of this surface.
    pub(crate) map: ParameterMap,
    pub(crate) changes: SurfaceChanges,
}

/// What was done to the surface under all offsets, as far as that can be undone. Its fields are in the replica.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct SurfaceChanges {
    #[serde(rename = "u", skip_serializing_if = "std::ops::Not::not")]
    reverses_angle: bool,
    #[serde(rename = "z", skip_serializing_if = "std::ops::Not::not")]
    reverses_axis: bool,
    #[serde(rename = "b", skip_serializing_if = "std::ops::Not::not")]
    was_bezier: bool,
    /// The face reaches the part of a torus that lies beyond its axis. Programs disagree on the normal of that, but not
    /// on that of a revolved circle.
    #[serde(rename = "t", skip_serializing_if = "std::ops::Not::not")]
    was_torus: bool,
}

impl<'a> ConvertedSurface<'a> {
    /// `ranges` gives the parameters that the face reaches over. It is called only where they matter.
    pub(crate) fn new(
        stored: &'a Surface,
        transform: &Transform,
        ranges: &dyn Fn() -> [Interval; 2],
    ) -> Result<Self, GeometryError> {
        let mut surface = plain(stored, ranges)?;
        let mut map = ParameterMap::default();
        if *transform != Transform::IDENTITY {
            map = ParameterMap::scaling(surface.parameter_scale(transform.stretch()));
            surface = Cow::Owned(surface.transformed(transform)?);
        }
        let mut changes = SurfaceChanges::for_frame_of(surface.innermost());
        changes.was_bezier = matches!(stored.innermost(), Surface::Bezier(_));
        if changes.reverses_angle || changes.reverses_axis {
            map = map.then(changes.parameter_map(surface.innermost()));
            surface = Cow::Owned(changes.turn(&surface)?);
        }
        if let Surface::Torus(torus) = *surface.innermost()
            && torus.major_radius() < torus.minor_radius()
            && (torus.major_radius() == 0.0 || reaches_beyond_axis(&torus, ranges()[1]))
        {
            changes.was_torus = true;
            surface = Cow::Owned(with_innermost(&surface, revolved_circle(&torus)?, false)?);
        }
        if let Surface::Revolution(revolution) = surface.innermost()
            && let Some(trimmed) = with_trimmed_profile(revolution, ranges)?
        {
            surface = Cow::Owned(with_innermost(&surface, trimmed, false)?);
        }
        Ok(Self { surface, map, changes })
    }
}

impl SurfaceChanges {
    fn for_frame_of(surface: &Surface) -> Self {
        let is_left = |frame: &Frame3| frame.handedness().is_left();
        let (reverses_angle, reverses_axis) = match surface {
            Surface::Plane(plane) => (false, is_left(plane.frame())),
            Surface::Cylinder(cylinder) => (is_left(cylinder.frame()), false),
            Surface::Sphere(sphere) => (is_left(sphere.frame()), false),
            Surface::Torus(torus) => (is_left(torus.frame()), false),
            Surface::Cone(cone) => {
                (is_left(cone.frame()) != (cone.half_angle() < 0.0), cone.half_angle() < 0.0)
            }
            _ => (false, false),
        };
        Self { reverses_angle, reverses_axis, ..Self::default() }
    }

    fn parameter_map(self, innermost: &Surface) -> ParameterMap {
        let mut map = ParameterMap::default();
        if self.reverses_angle {
            (map.scales[0], map.offsets[0]) = (-1.0, TAU);
        }
        if self.reverses_axis && matches!(innermost, Surface::Cone(_)) {
            map.scales[1] = -1.0;
        }
        map
    }

    fn turn(self, surface: &Surface) -> Result<Surface, GeometryError> {
        let frame = |old: &Frame3| {
            let axis = if self.reverses_axis { -old.axis() } else { old.axis() };
            let is_left = old.handedness().is_left() ^ self.reverses_angle ^ self.reverses_axis;
            Frame3::new(old.origin(), axis, old.x_direction(), Handedness::left_if(is_left))
        };
        let innermost = surface.innermost();
        let turned = match innermost {
            Surface::Plane(plane) => Plane::new(frame(plane.frame())?).into(),
            Surface::Cylinder(cylinder) => Cylinder::new(frame(cylinder.frame())?, cylinder.radius())?.into(),
            Surface::Sphere(sphere) => Sphere::new(frame(sphere.frame())?, sphere.radius())?.into(),
            Surface::Torus(torus) => {
                Torus::new(frame(torus.frame())?, torus.major_radius(), torus.minor_radius())?.into()
            }
            Surface::Cone(cone) => {
                let half_angle = if self.reverses_axis { -cone.half_angle() } else { cone.half_angle() };
                Cone::new(frame(cone.frame())?, cone.radius(), half_angle)?.into()
            }
            other => other.clone(),
        };
        with_innermost(surface, turned, self.parameter_map(innermost).is_mirror())
    }

    /// The surface that `converted` was before these changes.
    pub(crate) fn undo(self, converted: Surface) -> Result<Surface, GeometryError> {
        let surface = match converted.innermost() {
            Surface::Revolution(revolution) if self.was_torus => {
                with_innermost(&converted, torus_of(revolution)?, false)?
            }
            Surface::BSpline(spline) if self.was_bezier => {
                let (u, v) = (Bernstein::new(spline.u().degree())?, Bernstein::new(spline.v().degree())?);
                let bezier = BezierSurface::new(u, v, spline.poles(), spline.weights().cloned())?;
                with_innermost(&converted, bezier.into(), false)?
            }
            _ => converted,
        };
        if self.reverses_angle || self.reverses_axis { self.turn(&surface) } else { Ok(surface) }
    }
}

/// `surface` with no trims, and with plain curves and B-splines. Its parameters stay.
fn plain<'a>(
    surface: &'a Surface,
    ranges: &dyn Fn() -> [Interval; 2],
) -> Result<Cow<'a, Surface>, GeometryError> {
    let profile = |curve: &Curve, axis: usize| {
        // OCCT does not convert STEP's parameter of a parabola to its own, when that is the profile of a surface.
        if matches!(curve.untrimmed(), Curve::Parabola(_)) {
            return parabolic_arc(curve.untrimmed(), ranges()[axis]);
        }
        let needs_range =
            matches!(curve.untrimmed(), Curve::Offset(_)) || curve.untrimmed().period().is_some();
        plain_curve(curve, if needs_range { ranges()[axis] } else { curve.domain() }).map(Cow::into_owned)
    };
    let converted = match surface.untrimmed() {
        Surface::Extrusion(extrusion) => {
            Extrusion::new(profile(extrusion.curve(), 0)?, extrusion.direction()).into()
        }
        Surface::Revolution(revolution) => {
            Revolution::new(profile(revolution.curve(), 1)?, revolution.axis())?.into()
        }
        Surface::Bezier(bezier) => {
            let (u, v) = (bezier_knots(bezier.u())?, bezier_knots(bezier.v())?);
            BSplineSurface::new(u, v, bezier.poles(), bezier.weights().cloned())?.into()
        }
        Surface::BSpline(spline) if spline.u().is_periodic() || spline.v().is_periodic() => {
            spline.unrolled(ranges())?.into()
        }
        Surface::Offset(offset) => {
            OffsetSurface::new(plain(offset.basis(), ranges)?.into_owned(), offset.distance())?.into()
        }
        plain => return Ok(Cow::Borrowed(plain)),
    };
    Ok(Cow::Owned(converted))
}

/// The offsets of `surface` on another innermost surface, whose normal may be the opposite one.
fn with_innermost(
    surface: &Surface,
    innermost: Surface,
    is_opposite: bool,
) -> Result<Surface, GeometryError> {
    let Surface::Offset(offset) = surface else { return Ok(innermost) };
    let distance = if is_opposite { -offset.distance() } else { offset.distance() };
    Ok(OffsetSurface::new(with_innermost(offset.basis(), innermost, is_opposite)?, distance)?.into())
}

/// Whether a part of `torus` over the range `v` is on the far side of its axis.
fn reaches_beyond_axis(torus: &Torus, v: Interval) -> bool {
    let passes_innermost = v.first + (PI - v.first).rem_euclid(TAU) <= v.last;
    let least_cosine = if passes_innermost { -1.0 } else { v.first.cos().min(v.last.cos()) };
    torus.major_radius() + torus.minor_radius() * least_cosine < -precision::LINEAR
}

/// The surface with only the face's part of its profile, if that is a conic which may cross the axis. The whole conic
/// would sweep some points twice, and a reader could take the wrong ones.
fn with_trimmed_profile(
    revolution: &Revolution,
    ranges: &dyn Fn() -> [Interval; 2],
) -> Result<Option<Surface>, GeometryError> {
    let (profile, Axis { origin, direction }) = (revolution.curve(), revolution.axis());
    let reaches_axis =
        |frame: &Frame3, radius: f64| direction.cross(frame.origin() - origin).length() < radius;
    let may_cross = match profile {
        Curve::Circle(circle) => reaches_axis(circle.frame(), circle.radius()),
        Curve::Ellipse(ellipse) => reaches_axis(ellipse.frame(), ellipse.major_radius()),
        Curve::Hyperbola(_) => true,
        _ => false,
    };
    if !may_cross
        || profile.period().is_some_and(|period| ranges()[1].length() >= period - precision::PARAMETRIC)
    {
        return Ok(None);
    }
    let part = TrimmedCurve::new(profile.clone(), ranges()[1])?;
    Ok(Some(Revolution::new(part.into(), revolution.axis())?.into()))
}

/// The B-spline that is the part of a parabola over `range`, with the same parameters.
fn parabolic_arc(parabola: &Curve, range: Interval) -> Result<Curve, GeometryError> {
    let [start, velocity] = parabola.derivatives(range.first);
    let poles =
        [Point(start.0), Point((start + velocity * (range.length() / 2.0)).0), parabola.point(range.last)];
    Ok(BSplineCurve::new(Knots::new(2, false, range.ends(), [3, 3])?, poles, None)?.into())
}

/// The surface of revolution that has the parameters of a right-handed torus.
fn revolved_circle(torus: &Torus) -> Result<Surface, GeometryError> {
    let (origin, [x, y, _]) = (torus.frame().origin(), torus.frame().axes());
    let centre = origin + x * torus.major_radius();
    let frame = Frame3::new(centre, Direction::new(-y)?, Direction::new(x)?, Handedness::Right)?;
    let circle = Circle::new(frame, torus.minor_radius())?;
    Ok(Revolution::new(circle.into(), Axis::new(origin, torus.frame().axis()))?.into())
}

fn torus_of(revolution: &Revolution) -> Result<Surface, GeometryError> {
    let Curve::Circle(circle) = revolution.curve().untrimmed() else { return Ok(revolution.clone().into()) };
    let Axis { origin, direction } = revolution.axis();
    let frame = Frame3::new(origin, direction, circle.frame().x_direction(), Handedness::Right)?;
    Ok(Torus::new(frame, circle.frame().origin().distance(origin), circle.radius())?.into())
}
