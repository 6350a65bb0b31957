//! Integration over one trimmed face.
//!
//! By Green's theorem, the integral over the face is that along its border of F dv, where F is the integral along u
//! up to the border. The knots of u cut the parameters into columns. For each piece of the border, F is taken only
//! from the start of the piece's own column. What that leaves out is whole widths of columns, between the values of v
//! at which the border crosses their far sides, and those are plain rectangles. So the work grows with the number of
//! pieces plus the number of cells, not with their product, and every integrand is smooth.

use curves::solve::sign_change;
use geom::{Parameter, Surface};
use gp::{Interval, Point, Point3};
use topods::Shape;

use super::moments::{Moments, powers};
use super::quadrature::{add, integrate, integrate_polynomial};
use crate::MeasureError;
use crate::query::{Boundary, CurveOnFace, FaceSurface, turning_points};

/// The powers weighted by area, and then by area times height over the apex.
type Sums = [f64; 2 * POWERS];

/// How many numbers [`powers`] gives.
const POWERS: usize = 10;

/// The integral along u is this much more accurate than the one along the border, which would take its error for noise.
const INNER_MARGIN: f64 = 4.0;

/// A border that comes within this share of the knots' range of a knot is not cut there. The sliver would be rounding.
const KNOT_MARGIN: f64 = 1e-10;

/// Where in each range of the parameters the face's size and density are probed. Only their magnitudes matter.
const PROBES: [f64; 3] = [0.1, 0.5, 0.9];

/// Positions are divided by the face's size, so that of a face with no extent is taken as this.
const LEAST_SIZE: f64 = 1e-100;

/// The floors of all pieces and cells add up to this share of the error that the face may have. The margin is for a
/// face that covers only a little of its ranges.
const FLOOR_SHARE: f64 = 0.1;

/// The border passes from one column into another.
#[derive(Clone, Copy)]
struct Crossing {
    v: f64,
    /// 1 towards greater u, and -1 towards less.
    direction: i32,
}

/// A part of the border that stays in one cell of the knots.
struct Piece<'a> {
    curve: CurveOnFace<'a>,
    /// In the direction of travel.
    parameters: [f64; 2],
    column: usize,
}

struct Integrator<'a> {
    placed: &'a FaceSurface<'a>,
    apex: Point3,
    /// Positions are measured in this unit, so that all the sums are of one magnitude.
    size: f64,
    accuracy: f64,
    /// The error that each piece or cell may have, however small it is.
    floor: f64,
}

impl Integrator<'_> {
    #[inline]
    fn density(&self, u: f64, v: f64) -> Sums {
        let [position, by_u, by_v] = self.placed.derivatives(Point([u, v]));
        let arm = (position - self.apex.to_vector()) / self.size;
        let normal = by_u.cross(by_v);
        let unweighted = powers(arm, 1.0);
        let weights = [normal.length(), normal.dot(arm)];
        std::array::from_fn(|index| unweighted[index % POWERS] * weights[index / POWERS])
    }

    /// The integral along u. It will be multiplied by `height`, which bounds how much its error matters.
    #[inline]
    fn row(&self, range: [f64; 2], v: f64, height: f64) -> Sums {
        match self.placed.surface().untrimmed() {
            Surface::Plane(_) => integrate_polynomial(range, &|u| self.density(u, v)),
            _ => integrate(
                range,
                self.accuracy / INNER_MARGIN,
                self.floor / height.abs() / INNER_MARGIN,
                &|u| self.density(u, v),
            ),
        }
    }

    fn piece(&self, Piece { curve, parameters, .. }: &Piece, start: f64) -> Sums {
        integrate(*parameters, self.accuracy, self.floor, &|parameter| {
            let [uv, speed] = curve.derivatives(parameter);
            if speed[1] == 0.0 || uv[0] == start {
                return Sums::default();
            }
            self.row([start, uv[0]], uv[1], speed[1] * (parameters[1] - parameters[0]))
                .map(|sum| sum * speed[1])
        })
    }

    fn rectangle(&self, u: [f64; 2], v: [f64; 2]) -> Sums {
        integrate(v, self.accuracy, self.floor, &|height| self.row(u, height, v[1] - v[0]))
    }
}

/// The inner entries of `knots` that lie between `a` and `b`, leaving out any that one of them all but touches.
fn between(knots: &[f64], a: f64, b: f64) -> &[f64] {
    let (inner, margin) =
        (&knots[1..knots.len() - 1], KNOT_MARGIN * (knots[knots.len() - 1] - knots[0]).abs());
    let rest = &inner[inner.partition_point(|&knot| knot <= a.min(b) + margin)..];
    &rest[..rest.partition_point(|&knot| knot < a.max(b) - margin)]
}

/// Cuts `curve` at its own knots and where it crosses those of the surface.
fn cut<'a>(curve: CurveOnFace<'a>, knots: &[Vec<f64>; 2], pieces: &mut Vec<Piece<'a>>) {
    let mut cuts = curve.breaks();
    if knots.iter().any(|knots| knots.len() > 2) {
        // Between two turning points, the curve crosses each knot at most once.
        let stops: Vec<_> =
            turning_points(&curve).into_iter().map(|stop| (stop, curve.point(stop))).collect();
        for (&(start, start_uv), &(end, end_uv)) in stops.iter().zip(&stops[1..]) {
            for axis in 0..2 {
                for &knot in between(&knots[axis], start_uv[axis], end_uv[axis]) {
                    let beyond = |parameter| curve.point(parameter)[axis] - knot;
                    cuts.push(sign_change(
                        (start, start_uv[axis] - knot),
                        (end, end_uv[axis] - knot),
                        beyond,
                    ));
                }
            }
        }
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
    }
    if curve.is_reversed() != (curve.range().length() < 0.0 && cuts[0] < cuts[cuts.len() - 1]) {
        cuts.reverse();
    }
    let sides = &knots[0][1..knots[0].len() - 1];
    pieces.extend(cuts.windows(2).map(|pair| {
        let column = if sides.is_empty() {
            0
        } else {
            let u = curve.point((pair[0] + pair[1]) / 2.0)[0];
            sides.partition_point(|&side| side <= u)
        };
        Piece { curve, parameters: [pair[0], pair[1]], column }
    }));
}

/// Notes where the closed loop of `pieces` crosses the far side of each column.
fn add_crossings(pieces: &[Piece], by_column: &mut [Vec<Crossing>]) {
    for (piece, next) in pieces.iter().zip(pieces.iter().cycle().skip(1)) {
        if piece.column == next.column {
            continue;
        }
        let v = next.curve.point(next.parameters[0])[1];
        let crossing = Crossing { v, direction: if next.column > piece.column { 1 } else { -1 } };
        for crossings in &mut by_column[piece.column.min(next.column)..piece.column.max(next.column)] {
            crossings.push(crossing);
        }
    }
}

/// The moments of `face`, and of the cone from `apex` to it.
pub(super) fn moments(
    face: &Shape,
    placed: &FaceSurface,
    apex: Point3,
    accuracy: f64,
) -> Result<[Moments; 2], MeasureError> {
    let boundary = Boundary::new(face)?;
    let ranges = boundary.ranges();
    let knots = Parameter::BOTH.map(|which| placed.surface().breaks(which, ranges[which as usize]));

    let mut pieces = Vec::new();
    let mut crossings_by_column = vec![Vec::new(); knots[0].len() - 1];
    for walk in boundary.loops() {
        let first = pieces.len();
        for curve in walk.closed() {
            cut(curve, &knots, &mut pieces);
        }
        add_crossings(&pieces[first..], &mut crossings_by_column);
    }

    let mut size = LEAST_SIZE;
    let mut mean_density = 0.0;
    for u in PROBES.map(|fraction| ranges[0].at(fraction)) {
        for v in PROBES.map(|fraction| ranges[1].at(fraction)) {
            let [position, by_u, by_v] = placed.derivatives(Point([u, v]));
            size = size.max((position - apex.to_vector()).length());
            mean_density += by_u.cross(by_v).length() / PROBES.len().pow(2) as f64;
        }
    }
    let integral_count = pieces.len() + knots[0].len() * knots[1].len();
    let area_per_integral = mean_density * ranges[0].length() * ranges[1].length() / integral_count as f64;
    let integrator =
        Integrator { placed, apex, size, accuracy, floor: FLOOR_SHARE * accuracy * area_per_integral };

    let mut sums = Sums::default();
    for piece in &pieces {
        sums = add(sums, integrator.piece(piece, knots[0][piece.column]));
    }
    for (sides, crossings) in knots[0].windows(2).zip(&mut crossings_by_column) {
        crossings.sort_by(|a, b| a.v.total_cmp(&b.v));
        let mut winding = 0;
        for pair in crossings.windows(2) {
            winding += pair[0].direction;
            if winding == 0 {
                continue;
            }
            let heights = placed.surface().breaks(Parameter::V, Interval::new(pair[0].v, pair[1].v));
            for cell in heights.windows(2).filter(|cell| cell[0] < cell[1]) {
                let rectangle = integrator.rectangle([sides[0], sides[1]], [cell[0], cell[1]]);
                sums = add(sums, rectangle.map(|sum| sum * f64::from(winding)));
            }
        }
    }
    let [area, flux] = [0, POWERS]
        .map(|start| Moments::from_powers(apex, size, std::array::from_fn(|index| sums[start + index])));
    Ok([area, flux.into_cone().times(if placed.is_flipped() { -size } else { size })])
}
