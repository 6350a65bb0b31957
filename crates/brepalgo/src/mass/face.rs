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
type Sums = [f64; 20];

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
        let (arm, normal) = ((position - self.apex.to_vector()) / self.size, by_u.cross(by_v));
        let (unit, weights) = (powers(arm, 1.0), [normal.length(), normal.dot(arm)]);
        std::array::from_fn(|at| unit[at % 10] * weights[at / 10])
    }

    /// The integral along u. It will be multiplied by `height`, which bounds how much its error matters.
    #[inline]
    fn row(&self, range: [f64; 2], v: f64, height: f64) -> Sums {
        match self.placed.surface().untrimmed() {
            Surface::Plane(_) => integrate_polynomial(range, &|u| self.density(u, v)),
            _ => integrate(range, self.accuracy / 4.0, self.floor / height.abs() / 4.0, &|u| {
                self.density(u, v)
            }),
        }
    }

    fn piece(&self, Piece { curve, parameters, .. }: &Piece, start: f64) -> Sums {
        integrate(*parameters, self.accuracy, self.floor, &|at| {
            let [uv, speed] = curve.derivatives(at);
            if speed[1] == 0.0 || uv[0] == start {
                return [0.0; 20];
            }
            self.row([start, uv[0]], uv[1], speed[1] * (parameters[1] - parameters[0]))
                .map(|sum| sum * speed[1])
        })
    }

    fn rectangle(&self, u: [f64; 2], v: [f64; 2]) -> Sums {
        integrate(v, self.accuracy, self.floor, &|at| self.row(u, at, v[1] - v[0]))
    }
}

/// The inner entries of `knots` that lie between `a` and `b`, leaving out any that one of them all but touches.
fn between(knots: &[f64], a: f64, b: f64) -> &[f64] {
    let (inner, margin) = (&knots[1..knots.len() - 1], 1e-10 * (knots[knots.len() - 1] - knots[0]).abs());
    let rest = &inner[inner.partition_point(|&knot| knot <= a.min(b) + margin)..];
    &rest[..rest.partition_point(|&knot| knot < a.max(b) - margin)]
}

/// Cuts `curve` at its own knots and where it crosses those of the surface.
fn cut<'a>(curve: CurveOnFace<'a>, knots: &[Vec<f64>; 2], pieces: &mut Vec<Piece<'a>>) {
    let mut cuts = curve.breaks();
    if knots.iter().any(|knots| knots.len() > 2) {
        let stops: Vec<_> = turning_points(&curve).into_iter().map(|at| (at, curve.point(at))).collect();
        for (pair, axis) in stops.windows(2).flat_map(|pair| [(pair, 0), (pair, 1)]) {
            for &knot in between(&knots[axis], pair[0].1[axis], pair[1].1[axis]) {
                let [a, b] = [pair[0], pair[1]].map(|(at, uv)| (at, uv[axis] - knot));
                cuts.push(sign_change(a, b, |at| curve.point(at)[axis] - knot));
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

    // For each column, the values of v at which the border crosses its far side, and in which direction.
    let (mut pieces, mut crossings) = (Vec::new(), vec![Vec::new(); knots[0].len() - 1]);
    for walk in boundary.loops() {
        let first = pieces.len();
        walk.closed().for_each(|curve| cut(curve, &knots, &mut pieces));
        let own = &pieces[first..];
        for (piece, next) in
            own.iter().zip(own.iter().cycle().skip(1)).filter(|(piece, next)| piece.column != next.column)
        {
            let crossing =
                (next.curve.point(next.parameters[0])[1], if next.column > piece.column { 1 } else { -1 });
            crossings[piece.column.min(next.column)..piece.column.max(next.column)]
                .iter_mut()
                .for_each(|list| list.push(crossing));
        }
    }

    let probes = [0.1, 0.5, 0.9]
        .into_iter()
        .flat_map(|a| [0.1, 0.5, 0.9].map(|b| placed.derivatives(Point([ranges[0].at(a), ranges[1].at(b)]))));
    let (size, density) = probes.fold((1e-100_f64, 0.0), |(size, density), [position, by_u, by_v]| {
        (size.max((position - apex.to_vector()).length()), density + by_u.cross(by_v).length() / 9.0)
    });
    let share = density * ranges[0].length() * ranges[1].length()
        / (pieces.len() + knots[0].len() * knots[1].len()) as f64;
    let integrator = Integrator { placed, apex, size, accuracy, floor: 0.1 * accuracy * share };

    let mut sums =
        pieces.iter().map(|piece| integrator.piece(piece, knots[0][piece.column])).fold([0.0; 20], add);
    for (sides, crossings) in knots[0].windows(2).zip(&mut crossings) {
        crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut winding = 0;
        for pair in crossings.windows(2) {
            winding += pair[0].1;
            let heights = placed.surface().breaks(Parameter::V, Interval::new(pair[0].0, pair[1].0));
            for cell in heights.windows(2).filter(|cell| winding != 0 && cell[0] < cell[1]) {
                sums = add(
                    sums,
                    integrator
                        .rectangle([sides[0], sides[1]], [cell[0], cell[1]])
                        .map(|sum| sum * f64::from(winding)),
                );
            }
        }
    }
    let [area, flux] =
        [0, 10].map(|start| Moments::from_powers(apex, size, std::array::from_fn(|at| sums[start + at])));
    Ok([area, flux.into_cone().times(if placed.is_flipped() { -size } else { size })])
}
