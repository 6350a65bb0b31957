//! Curves and surfaces.

use bspl::{Basis, Bernstein, Knots, Patch, Spline, Weights};
use curves::{
    Circle, Curve, Ellipse, Hyperbola, Line, MAX_NESTING, OffsetCurve, Parabola, Space, TrimmedCurve,
};
use fileio::Result;
use geom::{
    Cone, Cylinder, Extrusion, OffsetSurface, Plane, Revolution, Space3, Sphere, Surface, Torus,
    TrimmedSurface,
};
use geom2d::Space2;
use gp::{Axis, Direction3, Frame2, Frame3, GeometryError, Handedness, Point, Vector};

use super::input::{Numbers, invalid, unknown};

pub(super) trait ReadSpace<const D: usize>: Space<D> {
    fn frame(input: &mut impl Numbers) -> Result<Self::Frame>;
    fn offset_axis(input: &mut impl Numbers) -> Result<Self::OffsetAxis>;
}

impl ReadSpace<2> for Space2 {
    fn frame(input: &mut impl Numbers) -> Result<Frame2> {
        let (origin, x, y) = (input.point()?, input.direction()?, Vector(input.reals()?));
        Frame2::new(origin, x, Handedness::left_if(x.cross(y) < 0.0)).map_err(invalid)
    }

    fn offset_axis(_: &mut impl Numbers) -> Result<()> {
        Ok(())
    }
}

impl ReadSpace<3> for Space3 {
    /// OCCT takes a conic's frame as right-handed, whatever Y direction the file gives.
    fn frame(input: &mut impl Numbers) -> Result<Frame3> {
        let (origin, axis, x, _) =
            (input.point()?, input.direction()?, input.direction()?, input.reals::<3>()?);
        Frame3::new(origin, axis, x, Handedness::Right).map_err(invalid)
    }

    fn offset_axis(input: &mut impl Numbers) -> Result<Direction3> {
        input.direction()
    }
}

fn surface_frame(input: &mut impl Numbers) -> Result<Frame3> {
    let (origin, axis, x, y) =
        (input.point()?, input.direction()?, input.direction()?, Vector(input.reals()?));
    Frame3::new(origin, axis, x, Handedness::left_if(y.dot(axis.cross(*x)) < 0.0)).map_err(invalid)
}

#[inline]
fn made<T>(result: Result<impl Into<T>, GeometryError>) -> Result<T> {
    result.map(Into::into).map_err(invalid)
}

fn deeper(depth: usize) -> Result<usize> {
    if depth < MAX_NESTING { Ok(depth + 1) } else { Err(invalid(GeometryError::TooDeep(MAX_NESTING))) }
}

pub(super) fn curve<const D: usize, S: ReadSpace<D>>(
    input: &mut impl Numbers,
    depth: usize,
) -> Result<Curve<D, S>> {
    match input.tag()? {
        1 => made(Line::new(input.point()?, input.direction()?)),
        2 => made(Circle::new(S::frame(input)?, input.real()?)),
        3 => made(Ellipse::new(S::frame(input)?, input.real()?, input.real()?)),
        4 => made(Parabola::new(S::frame(input)?, input.real()?)),
        5 => made(Hyperbola::new(S::frame(input)?, input.real()?, input.real()?)),
        6 => {
            let (rational, basis) = (input.flag()?, bernstein(input)?);
            let (poles, weights) = poles(input, basis.pole_count(), rational)?;
            made(Spline::new(basis, poles, weights))
        }
        7 => {
            let (rational, periodic, degree) = (input.flag()?, input.flag()?, input.degree()?);
            let (pole_count, knot_count) = (input.index()?, input.index()?);
            let (poles, weights) = poles(input, pole_count, rational)?;
            made(Spline::new(knots(input, degree, periodic, knot_count)?, poles, weights))
        }
        8 => {
            let range = input.range()?;
            made(TrimmedCurve::new(curve(input, deeper(depth)?)?, range))
        }
        9 => {
            let (distance, axis) = (input.real()?, S::offset_axis(input)?);
            made(OffsetCurve::new(curve(input, deeper(depth)?)?, distance, axis))
        }
        tag => Err(unknown("curve", tag)),
    }
}

pub(super) fn surface(input: &mut impl Numbers, depth: usize) -> Result<Surface> {
    match input.tag()? {
        1 => Ok(Plane::new(surface_frame(input)?).into()),
        2 => made(Cylinder::new(surface_frame(input)?, input.real()?)),
        3 => made(Cone::new(surface_frame(input)?, input.real()?, input.real()?)),
        4 => made(Sphere::new(surface_frame(input)?, input.real()?)),
        5 => made(Torus::new(surface_frame(input)?, input.real()?, input.real()?)),
        6 => {
            let direction = input.direction()?;
            Ok(Extrusion::new(curve(input, 0)?, direction).into())
        }
        7 => {
            let axis = Axis::new(input.point()?, input.direction()?);
            made(Revolution::new(curve(input, 0)?, axis))
        }
        8 => {
            let (rational, u, v) = (input.flag()? | input.flag()?, bernstein(input)?, bernstein(input)?);
            let (poles, weights) = poles(input, u.pole_count() * v.pole_count(), rational)?;
            made(Patch::new(u, v, poles, weights))
        }
        9 => bspline_surface(input),
        10 => {
            let (u, v) = (input.range()?, input.range()?);
            made(TrimmedSurface::new(surface(input, deeper(depth)?)?, u, v))
        }
        11 => {
            let distance = input.real()?;
            made(OffsetSurface::new(surface(input, deeper(depth)?)?, distance))
        }
        tag => Err(unknown("surface", tag)),
    }
}

fn bspline_surface(input: &mut impl Numbers) -> Result<Surface> {
    let (rational, periodic) = (input.flag()? | input.flag()?, [input.flag()?, input.flag()?]);
    let degrees = [input.degree()?, input.degree()?];
    let (pole_counts, knot_counts) = ([input.index()?, input.index()?], [input.index()?, input.index()?]);
    let (poles, weights) = poles(input, pole_counts[0].saturating_mul(pole_counts[1]), rational)?;
    let u = knots(input, degrees[0], periodic[0], knot_counts[0])?;
    let v = knots(input, degrees[1], periodic[1], knot_counts[1])?;
    GeometryError::check_count("rows of poles", pole_counts[0], u.pole_count()).map_err(invalid)?;
    made(Patch::new(u, v, poles, weights))
}

fn bernstein(input: &mut impl Numbers) -> Result<Bernstein> {
    made(Bernstein::new(input.degree()?))
}

type Poles<const D: usize> = (Box<[Point<D>]>, Option<Weights>);

fn poles<const D: usize, I: Numbers>(input: &mut I, count: usize, rational: bool) -> Result<Poles<D>> {
    if !rational {
        return Ok((input.list(count, D, "poles", I::point)?, None));
    }
    let mut weights = Vec::new();
    let poles = input.list(count, D + 1, "poles", |input| {
        let pole = input.point()?;
        weights.push(input.real()?);
        Ok(pole)
    })?;
    Ok((poles, Some(made(Weights::new(weights))?)))
}

fn knots(input: &mut impl Numbers, degree: usize, periodic: bool, count: usize) -> Result<Knots> {
    input.expect_room(count, 4, "knots")?;
    let mut multiplicities = Vec::with_capacity(count);
    let values = input.list(count, 2, "knots", |input| {
        let (knot, times) = (input.real()?, input.integer()?);
        multiplicities.push(
            u8::try_from(times).map_err(|_| invalid(format_args!("a knot's multiplicity is {times}")))?,
        );
        Ok(knot)
    })?;
    made(Knots::new(degree, periodic, values, multiplicities))
}
