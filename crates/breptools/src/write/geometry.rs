//! Curves and surfaces.

use bspl::{Basis, Knots, Patch, Weights};
use curves::{Curve, Space};
use geom::{Space3, Surface};
use geom2d::Space2;
use gp::{Direction3, Frame2, Frame3, Point};

use super::output::Numbers;

pub(super) trait WriteSpace<const D: usize>: Space<D> {
    fn frame(out: &mut impl Numbers, frame: &Self::Frame);
    fn offset_axis(out: &mut impl Numbers, axis: &Self::OffsetAxis);
}

impl WriteSpace<2> for Space2 {
    fn frame(out: &mut impl Numbers, frame: &Frame2) {
        let [x, y] = frame.axes();
        out.reals([frame.origin().0, x.0, y.0].as_flattened());
    }

    fn offset_axis(_: &mut impl Numbers, (): &()) {}
}

impl WriteSpace<3> for Space3 {
    /// OCCT has no left-handed conics. Turning the axis round gives the same curve.
    fn frame(out: &mut impl Numbers, frame: &Frame3) {
        frame_with_axis(out, frame, if frame.handedness().is_left() { -frame.axis() } else { frame.axis() });
    }

    fn offset_axis(out: &mut impl Numbers, axis: &Direction3) {
        out.reals(&axis.0);
    }
}

fn frame_with_axis(out: &mut impl Numbers, frame: &Frame3, axis: Direction3) {
    out.reals([frame.origin().0, axis.0, frame.x_direction().0, frame.axes()[1].0].as_flattened());
}

pub(super) fn curve<const D: usize, S: WriteSpace<D>, O: Numbers>(out: &mut O, shown: &Curve<D, S>) {
    let conic = |out: &mut O, frame, lengths: &[f64]| {
        S::frame(out, frame);
        out.reals(lengths);
    };
    out.tag(shown.kind() as u8 + 1);
    match shown {
        Curve::Line(line) => out.reals([line.origin().0, line.direction().0].as_flattened()),
        Curve::Circle(c) => conic(out, c.frame(), &[c.radius()]),
        Curve::Ellipse(c) => conic(out, c.frame(), &[c.major_radius(), c.minor_radius()]),
        Curve::Parabola(c) => conic(out, c.frame(), &[c.focal_length()]),
        Curve::Hyperbola(c) => conic(out, c.frame(), &[c.major_radius(), c.minor_radius()]),
        Curve::Bezier(spline) => {
            out.flag(spline.weights().is_some());
            out.degree(spline.basis().degree());
            poles(out, spline.poles(), spline.weights(), usize::MAX);
        }
        Curve::BSpline(spline) => {
            out.flag(spline.weights().is_some());
            out.flag(spline.basis().is_periodic());
            out.degree(spline.basis().degree());
            out.index(spline.poles().len());
            out.index(spline.basis().values().len());
            poles(out, spline.poles(), spline.weights(), usize::MAX);
            knots(out, spline.basis());
        }
        Curve::Trimmed(trimmed) => out.range(trimmed.range()),
        Curve::Offset(offset) => {
            out.real(offset.distance());
            S::offset_axis(out, offset.axis());
        }
    }
    out.line();
    if let Some(basis) = shown.basis() {
        curve(out, basis);
    }
}

pub(super) fn surface<O: Numbers>(out: &mut O, shown: &Surface) {
    let elementary = |out: &mut O, frame: &Frame3, numbers: &[f64]| {
        frame_with_axis(out, frame, frame.axis());
        out.reals(numbers);
    };
    out.tag(shown.kind() as u8 + 1);
    match shown {
        Surface::Plane(s) => elementary(out, s.frame(), &[]),
        Surface::Cylinder(s) => elementary(out, s.frame(), &[s.radius()]),
        Surface::Cone(s) => elementary(out, s.frame(), &[s.radius(), s.half_angle()]),
        Surface::Sphere(s) => elementary(out, s.frame(), &[s.radius()]),
        Surface::Torus(s) => elementary(out, s.frame(), &[s.major_radius(), s.minor_radius()]),
        Surface::Extrusion(swept) => {
            out.reals(&swept.direction().0);
            out.line();
            return curve(out, swept.curve());
        }
        Surface::Revolution(swept) => {
            out.reals([swept.axis().origin.0, swept.axis().direction.0].as_flattened());
            out.line();
            return curve(out, swept.curve());
        }
        Surface::Bezier(patch) => {
            rational_flags(out, patch);
            [patch.u(), patch.v()].iter().for_each(|basis| out.degree(basis.degree()));
            poles(out, patch.poles(), patch.weights(), patch.v().pole_count());
        }
        Surface::BSpline(patch) => {
            let bases = [patch.u(), patch.v()];
            rational_flags(out, patch);
            bases.iter().for_each(|basis| out.flag(basis.is_periodic()));
            bases.iter().for_each(|basis| out.degree(basis.degree()));
            bases.iter().for_each(|basis| out.index(basis.pole_count()));
            bases.iter().for_each(|basis| out.index(basis.values().len()));
            poles(out, patch.poles(), patch.weights(), patch.v().pole_count());
            bases.iter().for_each(|basis| knots(out, basis));
        }
        Surface::Trimmed(trimmed) => trimmed.ranges().into_iter().for_each(|range| out.range(range)),
        Surface::Offset(offset) => out.real(offset.distance()),
    }
    out.line();
    if let Some(basis) = shown.basis() {
        surface(out, basis);
    }
}

/// OCCT sets the first flag when weights vary within a row and the second when they vary within a column, but
/// reads either as "weights follow". So weights that do not vary need both.
fn rational_flags(out: &mut impl Numbers, patch: &Patch<impl Basis>) {
    let (row, differ) = (patch.v().pole_count(), |a: f64, b: f64| (a - b).abs() > a.next_up() - a);
    let flags = patch.weights().map_or([false; 2], |weights| {
        let in_rows = weights.chunks(row).any(|row| row.windows(2).any(|pair| differ(pair[0], pair[1])));
        let in_columns = weights.iter().zip(&weights[row..]).any(|(&a, &b)| differ(a, b));
        [in_rows || !in_columns, in_columns || !in_rows]
    });
    flags.into_iter().for_each(|flag| out.flag(flag));
}

fn poles<const D: usize>(
    out: &mut impl Numbers,
    poles: &[Point<D>],
    weights: Option<&Weights>,
    per_line: usize,
) {
    for (row, points) in poles.chunks(per_line).enumerate() {
        out.line();
        for (column, pole) in points.iter().enumerate() {
            out.reals(&pole.0);
            if let Some(weights) = weights {
                out.real(weights[row * points.len() + column]);
            }
        }
    }
}

fn knots(out: &mut impl Numbers, knots: &Knots) {
    out.line();
    for (&knot, &multiplicity) in knots.values().iter().zip(knots.multiplicities()) {
        out.real(knot);
        out.integer(multiplicity.into());
    }
}
