//! Points and derivatives.

use bspl::derivatives::binomial;
use gp::{Direction, Point, Vector};
use smallvec::{SmallVec, smallvec};

use crate::{Curve, OffsetCurve, Space};

impl<const D: usize, S: Space<D>> Curve<D, S> {
    /// The point at `parameter`.
    #[doc(alias = "Value", alias = "D0")]
    pub fn point(&self, parameter: f64) -> Point<D> {
        let [position] = self.derivatives(parameter);
        Point(position.0)
    }

    /// The position and the first `N - 1` derivatives at `parameter`.
    #[inline]
    #[doc(alias = "D1", alias = "D2", alias = "D3")]
    pub fn derivatives<const N: usize>(&self, parameter: f64) -> [Vector<D>; N] {
        let mut out = [Vector::ZERO; N];
        self.evaluate(parameter, &mut out);
        out
    }

    /// The direction of travel. Where the curve stands still, it is the way it sets off, or came in at its end.
    pub fn tangent(&self, parameter: f64) -> Option<Direction<D>> {
        let [_, first, second, third] = self.derivatives(parameter);
        let second = if parameter >= self.domain().last { -second } else { second };
        let largest = first.length().max(second.length()).max(third.length());
        [first, second, third]
            .into_iter()
            .find(|it| it.length() > 1e-12 * largest)
            .and_then(|it| Direction::new(it).ok())
    }

    /// The second derivative by arc length: it points to the centre of curvature.
    fn bend(&self, parameter: f64) -> Option<Vector<D>> {
        let [_, first, second] = self.derivatives(parameter);
        let speed = Some(first.length_squared()).filter(|speed| speed.is_normal())?;
        Some((second - first * (first.dot(second) / speed)) / speed)
    }

    /// 1 over the radius of curvature; `None` where the curve stands still.
    pub fn curvature(&self, parameter: f64) -> Option<f64> {
        self.bend(parameter).map(Vector::length)
    }

    /// The direction to the centre of curvature; `None` where the radius is over 10¹², or the curve stands still.
    pub fn normal(&self, parameter: f64) -> Option<Direction<D>> {
        Direction::new(self.bend(parameter).filter(|bend| bend.length() > 1e-12)?).ok()
    }

    /// Sets `out[k]` to the k-th derivative at `u`; `out[0]` is the position.
    #[doc(alias = "DN")]
    pub fn evaluate(&self, u: f64, out: &mut [Vector<D>]) {
        let ellipse = |a: f64, b: f64| {
            let (sin, cos) = u.sin_cos();
            move |k: usize| {
                [[a * cos, b * sin], [-a * sin, b * cos], [-a * cos, -b * sin], [a * sin, -b * cos]][k % 4]
            }
        };
        match self {
            Self::Line(line) => {
                let axes = [*line.direction(), Vector::ZERO];
                in_plane((line.origin(), axes), out, |k| [[u, 1.0, 0.0][k.min(2)], 0.0]);
            }
            Self::Circle(c) => in_plane(S::plane_of(c.frame()), out, ellipse(c.radius(), c.radius())),
            Self::Ellipse(c) => {
                in_plane(S::plane_of(c.frame()), out, ellipse(c.major_radius(), c.minor_radius()))
            }
            Self::Parabola(c) => in_plane(S::plane_of(c.frame()), out, |k| match 2.0 * c.focal_length() {
                0.0 => [[u, 1.0, 0.0][k.min(2)], 0.0],
                p => [[u * u / (2.0 * p), u], [u / p, 1.0], [1.0 / p, 0.0], [0.0; 2]][k.min(3)],
            }),
            Self::Hyperbola(c) => {
                let (a, b, cosh, sinh) = (c.major_radius(), c.minor_radius(), u.cosh(), u.sinh());
                in_plane(S::plane_of(c.frame()), out, |k| {
                    [[a * cosh, b * sinh], [a * sinh, b * cosh]][k % 2]
                });
            }
            Self::Bezier(spline) => spline.evaluate(u, out),
            Self::BSpline(spline) => spline.evaluate(u, out),
            Self::Trimmed(trimmed) => trimmed.basis().evaluate(u, out),
            Self::Offset(offset) => evaluate_offset(offset, u, out),
        }
    }
}

/// Fills `out` from the derivatives of a plane curve's two coordinates.
#[inline]
fn in_plane<const D: usize>(
    (origin, [x, y]): (Point<D>, [Vector<D>; 2]),
    out: &mut [Vector<D>],
    coordinates: impl Fn(usize) -> [f64; 2],
) {
    for (k, derivative) in out.iter_mut().enumerate() {
        let [a, b] = coordinates(k);
        *derivative = x * a + y * b;
    }
    if let Some(position) = out.first_mut() {
        *position += origin.to_vector();
    }
}

fn evaluate_offset<const D: usize, S: Space<D>>(offset: &OffsetCurve<D, S>, u: f64, out: &mut [Vector<D>]) {
    let mut basis: SmallVec<[Vector<D>; 6]> = smallvec![Vector::ZERO; out.len() + 2];
    offset.basis().evaluate(u, &mut basis);
    // Where the basis stands still, its second derivative gives the way it sets off, or came in at its end.
    let stalled = basis[1].length_squared() < f64::MIN_POSITIVE;
    let sign = if stalled && u >= offset.basis().domain().last { -1.0 } else { 1.0 };
    let side = |k: usize| match stalled {
        false => S::sideways(offset.axis(), basis[k + 1]),
        true => S::sideways(offset.axis(), basis[k + 2]) * (sign / (k + 1) as f64),
    };
    // With side = length · unit, the product rule gives each derivative of `length` and `unit` from the lower ones.
    let mut length: SmallVec<[f64; 4]> = smallvec![side(0).length(); out.len()];
    if length.first().is_none_or(|&length| length == 0.0) {
        return out.copy_from_slice(&basis[..out.len()]);
    }
    for k in 0..out.len() {
        if k > 0 {
            let square: f64 = (0..=k).map(|i| binomial(k, i) * side(i).dot(side(k - i))).sum();
            let known: f64 = (1..k).map(|i| binomial(k, i) * length[i] * length[k - i]).sum();
            length[k] = (square - known) / (2.0 * length[0]);
        }
        out[k] =
            (1..=k).fold(side(k), |rest, i| rest - out[k - i] * (binomial(k, i) * length[i])) / length[0];
    }
    for (unit, &base) in out.iter_mut().zip(&basis) {
        *unit = base + *unit * offset.distance();
    }
}
