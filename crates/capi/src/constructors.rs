//! New curves and surfaces, of every kind.

use bspl::{Bernstein, Patch, Spline};
use curves::{OffsetCurve, TrimmedCurve};
use geom::Parameter;
use gp::{Axis, Direction, Interval, Point3, Vector3, precision};

use crate::curve::{OdeCurve, OdeKnot, knots_from, weights_from};
use crate::failure::{Code, Failure, Result, invalid};
use crate::ffi::{Array, Maybe, New, Ref};
use crate::surface::OdeSurface;
use crate::values::{OdeBool, OdeFrame, OdeRange, OdeVec3, or_world, point};

fn in_space(curve: impl Into<geom::Curve>) -> OdeCurve {
    OdeCurve::InSpace(curve.into())
}

fn own(surface: impl Into<geom::Surface>) -> OdeSurface {
    OdeSurface(surface.into())
}

fn points(poles: Vec<Vector3>) -> Vec<Point3> {
    poles.into_iter().map(point).collect()
}

fn bernstein(pole_count: usize) -> Result<Bernstein> {
    Ok(Bernstein::new(pole_count.checked_sub(1).ok_or_else(|| invalid("there are no poles"))?)?)
}

/// A parameter that has a period has no ends.
fn check_within(range: Interval, domain: Interval, period: Option<f64>) -> Result<()> {
    let is_inside = |end: f64| (domain.clamp(end) - end).abs() <= precision::PARAMETRIC;
    if period.is_some() || range.ends().into_iter().all(is_inside) {
        return Ok(());
    }
    Err(Failure::new(
        Code::Geometry,
        format_args!("the range {:?} leaves the domain {:?}", range.ends(), domain.ends()),
    ))
}

functions! {
    /// A line in space.
    fn ode_curve_new_line(origin: OdeVec3, direction: OdeVec3, curve: New<OdeCurve>) {
        curve.give(in_space(geom::Line::new(point(origin), Direction::new(direction)?)?))
    }
    /// A circle in the XY plane of a frame.
    fn ode_curve_new_circle(frame: Maybe<OdeFrame>, radius: f64, curve: New<OdeCurve>) {
        curve.give(in_space(geom::Circle::new(or_world(frame), radius)?))
    }
    /// The part of a circle that runs from one point through a second to a third. It is a trimmed curve.
    fn ode_curve_new_arc(start: OdeVec3, through: OdeVec3, end: OdeVec3, curve: New<OdeCurve>) {
        let (circle, range) = brepprim::circle_through([start, through, end].map(point))?;
        curve.give(in_space(TrimmedCurve::new(circle.into(), range)?))
    }
    /// An ellipse in the XY plane of a frame.
    fn ode_curve_new_ellipse(frame: Maybe<OdeFrame>, major_radius: f64, minor_radius: f64, curve: New<OdeCurve>) {
        curve.give(in_space(geom::Ellipse::new(or_world(frame), major_radius, minor_radius)?))
    }
    /// A parabola in the XY plane of a frame, which opens along X.
    fn ode_curve_new_parabola(frame: Maybe<OdeFrame>, focal_length: f64, curve: New<OdeCurve>) {
        curve.give(in_space(geom::Parabola::new(or_world(frame), focal_length)?))
    }
    /// The branch of a hyperbola in the XY plane of a frame that opens along X.
    fn ode_curve_new_hyperbola(frame: Maybe<OdeFrame>, major_radius: f64, minor_radius: f64, curve: New<OdeCurve>) {
        curve.give(in_space(geom::Hyperbola::new(or_world(frame), major_radius, minor_radius)?))
    }
    /// A Bezier curve in space. It has a weight for each pole, or none.
    fn ode_curve_new_bezier(poles[pole_count]: Array<OdeVec3>, weights[weight_count]: Array<f64>, curve: New<OdeCurve>) {
        curve.give(in_space(Spline::new(bernstein(poles.len())?, points(poles), weights_from(weights)?)?))
    }
    /// A B-spline curve in space. It has a weight for each pole, or none.
    fn ode_curve_new_bspline(degree: u32, is_periodic: OdeBool, knots[knot_count]: Array<OdeKnot>, poles[pole_count]: Array<OdeVec3>, weights[weight_count]: Array<f64>, curve: New<OdeCurve>) {
        curve.give(in_space(Spline::new(knots_from(degree, is_periodic, knots)?, points(poles), weights_from(weights)?)?))
    }
    /// A range of a curve in space.
    fn ode_curve_new_trimmed(basis: Ref<OdeCurve>, range: OdeRange, curve: New<OdeCurve>) {
        let basis = basis.in_space()?;
        check_within(range, basis.domain(), basis.period())?;
        curve.give(in_space(TrimmedCurve::new(basis.clone(), range)?))
    }
    /// The curve at a distance from one in space, along its tangent crossed with an axis.
    fn ode_curve_new_offset(basis: Ref<OdeCurve>, distance: f64, axis: OdeVec3, curve: New<OdeCurve>) {
        curve.give(in_space(OffsetCurve::new(basis.in_space()?.clone(), distance, Direction::new(axis)?)?))
    }
    /// The XY plane of a frame.
    fn ode_surface_new_plane(frame: Maybe<OdeFrame>, surface: New<OdeSurface>) {
        surface.give(own(geom::Plane::new(or_world(frame))))
    }
    /// A cylinder around the Z axis of a frame.
    fn ode_surface_new_cylinder(frame: Maybe<OdeFrame>, radius: f64, surface: New<OdeSurface>) {
        surface.give(own(geom::Cylinder::new(or_world(frame), radius)?))
    }
    /// A cone around the Z axis of a frame. The radius is that in its XY plane, and the angle is in radians.
    fn ode_surface_new_cone(frame: Maybe<OdeFrame>, radius: f64, half_angle: f64, surface: New<OdeSurface>) {
        surface.give(own(geom::Cone::new(or_world(frame), radius, half_angle)?))
    }
    /// A sphere around the origin of a frame.
    fn ode_surface_new_sphere(frame: Maybe<OdeFrame>, radius: f64, surface: New<OdeSurface>) {
        surface.give(own(geom::Sphere::new(or_world(frame), radius)?))
    }
    /// A torus around the Z axis of a frame.
    fn ode_surface_new_torus(frame: Maybe<OdeFrame>, major_radius: f64, minor_radius: f64, surface: New<OdeSurface>) {
        surface.give(own(geom::Torus::new(or_world(frame), major_radius, minor_radius)?))
    }
    /// The surface that a curve in space sweeps along a direction.
    fn ode_surface_new_extrusion(curve: Ref<OdeCurve>, direction: OdeVec3, surface: New<OdeSurface>) {
        surface.give(own(geom::Extrusion::new(curve.in_space()?.clone(), Direction::new(direction)?)))
    }
    /// The surface that a curve in space sweeps about an axis.
    fn ode_surface_new_revolution(curve: Ref<OdeCurve>, origin: OdeVec3, axis: OdeVec3, surface: New<OdeSurface>) {
        let axis = Axis::new(point(origin), Direction::new(axis)?);
        surface.give(own(geom::Revolution::new(curve.in_space()?.clone(), axis)?))
    }
    /// A Bezier surface. Its poles come in rows along v. It has a weight for each, or none.
    fn ode_surface_new_bezier(u_degree: u32, v_degree: u32, poles[pole_count]: Array<OdeVec3>, weights[weight_count]: Array<f64>, surface: New<OdeSurface>) {
        let (u, v) = (Bernstein::new(u_degree as usize)?, Bernstein::new(v_degree as usize)?);
        surface.give(own(Patch::new(u, v, points(poles), weights_from(weights)?)?))
    }
    /// A B-spline surface. Its poles come in rows along v. It has a weight for each, or none.
    fn ode_surface_new_bspline(
        u_degree: u32, u_is_periodic: OdeBool, u_knots[u_knot_count]: Array<OdeKnot>,
        v_degree: u32, v_is_periodic: OdeBool, v_knots[v_knot_count]: Array<OdeKnot>,
        poles[pole_count]: Array<OdeVec3>, weights[weight_count]: Array<f64>, surface: New<OdeSurface>,
    ) {
        let (u, v) = (knots_from(u_degree, u_is_periodic, u_knots)?, knots_from(v_degree, v_is_periodic, v_knots)?);
        surface.give(own(Patch::new(u, v, points(poles), weights_from(weights)?)?))
    }
    /// Ranges of a surface.
    fn ode_surface_new_trimmed(basis: Ref<OdeSurface>, u: OdeRange, v: OdeRange, surface: New<OdeSurface>) {
        let [u_domain, v_domain] = basis.0.domain();
        check_within(u, u_domain, basis.0.period(Parameter::U))?;
        check_within(v, v_domain, basis.0.period(Parameter::V))?;
        surface.give(own(geom::TrimmedSurface::new(basis.0.clone(), u, v)?))
    }
    /// The surface at a distance from another, along its normal.
    fn ode_surface_new_offset(basis: Ref<OdeSurface>, distance: f64, surface: New<OdeSurface>) {
        surface.give(own(geom::OffsetSurface::new(basis.0.clone(), distance)?))
    }
}
