//! Points and partial derivatives of surfaces.

use bspl::derivatives::{partial, partials, product_terms};
use gp::{Frame3, Point, Point2, Point3, Vector, Vector3};
use smallvec::{SmallVec, smallvec};

use crate::{Curve, OffsetSurface, Surface};

type Vectors = SmallVec<[Vector3; 10]>;

/// The k-th derivatives of the cosine and the sine.
#[inline]
fn turned((sin, cos): (f64, f64), k: usize) -> [f64; 2] {
    [[cos, sin], [-sin, cos], [-cos, -sin], [sin, -cos]][k % 4]
}

/// The k-th derivative of `start + slope · v`.
#[inline]
fn linear(start: f64, slope: f64, v: f64, k: usize) -> f64 {
    [start + slope * v, slope, 0.0][k.min(2)]
}

/// A surface of revolution around the frame's axis, given the derivatives of its radius and height by v.
#[inline]
fn revolve(frame: &Frame3, u: f64, out: &mut [Vector3], profile: impl Fn(usize) -> [f64; 2]) {
    let ([x, y, z], angle) = (frame.axes(), u.sin_cos());
    for ((i, j), derivative) in partials(out.len()).zip(out.iter_mut()) {
        let ([cos, sin], [radius, height]) = (turned(angle, i), profile(j));
        *derivative = (x * cos + y * sin) * radius + z * if i == 0 { height } else { 0.0 };
    }
    out[0] += frame.origin().to_vector();
}

/// The derivatives of `curve`, as many as `count` partials can need.
fn profile(curve: &Curve, parameter: f64, count: usize) -> Vectors {
    let mut derivatives = smallvec![Vector::ZERO; partials(count).last().map_or(0, |(i, j)| i + j + 1)];
    curve.evaluate(parameter, &mut derivatives);
    derivatives
}

impl Surface {
    /// The point at the parameters `uv`.
    #[doc(alias = "Value", alias = "D0")]
    pub fn point(&self, uv: Point2) -> Point3 {
        let [position] = self.derivatives(uv);
        Point(position.0)
    }

    /// The first `N` of: the position; the derivatives by u and by v; by uu, uv and vv; by uuu and so on.
    #[inline]
    #[doc(alias = "D1", alias = "D2", alias = "D3")]
    pub fn derivatives<const N: usize>(&self, uv: Point2) -> [Vector3; N] {
        let mut out = [Vector::ZERO; N];
        self.evaluate(uv, &mut out);
        out
    }

    /// Like [`derivatives`](Self::derivatives), for as many as `out` has room for.
    #[doc(alias = "DN")]
    pub fn evaluate(&self, uv: Point2, out: &mut [Vector3]) {
        let ([u, v], count @ 1..) = (uv.0, out.len()) else { return };
        match self {
            Self::Plane(plane) => {
                let [x, y, _] = plane.frame().axes();
                let known = [plane.frame().origin().to_vector() + x * u + y * v, x, y];
                out.iter_mut()
                    .enumerate()
                    .for_each(|(at, derivative)| *derivative = known.get(at).copied().unwrap_or_default());
            }
            Self::Cylinder(s) => {
                revolve(s.frame(), u, out, |k| [linear(s.radius(), 0.0, v, k), linear(0.0, 1.0, v, k)])
            }
            Self::Cone(s) => {
                let (sin, cos) = s.half_angle().sin_cos();
                revolve(s.frame(), u, out, |k| [linear(s.radius(), sin, v, k), linear(0.0, cos, v, k)]);
            }
            Self::Sphere(s) => {
                let angle = v.sin_cos();
                revolve(s.frame(), u, out, |k| turned(angle, k).map(|part| part * s.radius()));
            }
            Self::Torus(s) => {
                let angle = v.sin_cos();
                revolve(s.frame(), u, out, |k| {
                    let [outwards, upwards] = turned(angle, k).map(|part| part * s.minor_radius());
                    [outwards + linear(s.major_radius(), 0.0, v, k), upwards]
                });
            }
            Self::Extrusion(s) => {
                let curve = profile(s.curve(), u, count);
                for ((i, j), derivative) in partials(count).zip(out) {
                    let sweep = *s.direction() * if i == 0 { linear(0.0, 1.0, v, j) } else { 0.0 };
                    *derivative = if j == 0 { curve[i] + sweep } else { sweep };
                }
            }
            Self::Revolution(s) => {
                let (mut curve, angle) = (profile(s.curve(), v, count), u.sin_cos());
                let (origin, axis) = (s.axis().origin.to_vector(), *s.axis().direction);
                curve[0] -= origin;
                for ((i, j), derivative) in partials(count).zip(out.iter_mut()) {
                    let (along, [cos, sin]) = (axis * axis.dot(curve[j]), turned(angle, i));
                    *derivative = (curve[j] - along) * cos
                        + axis.cross(curve[j]) * sin
                        + if i == 0 { along } else { Vector::ZERO };
                }
                out[0] += origin;
            }
            Self::Bezier(patch) => patch.evaluate(u, v, out),
            Self::BSpline(patch) => patch.evaluate(u, v, out),
            Self::Trimmed(trimmed) => trimmed.basis().evaluate(uv, out),
            Self::Offset(offset) => evaluate_offset(offset, uv, out),
        }
    }
}

/// Whether the first derivatives leave the normal undefined, as at a pole.
#[inline]
pub(crate) fn is_singular(by_u: Vector3, by_v: Vector3) -> bool {
    by_u.cross(by_v).length() <= 1e-11 * by_u.length_squared().max(by_v.length_squared())
}

fn evaluate_offset(offset: &OffsetSurface, uv: Point2, out: &mut [Vector3]) {
    let (surface, order) = (offset.basis(), partials(out.len()).last().map_or(0, |(i, j)| i + j));
    let mut basis: Vectors = smallvec![Vector::ZERO; partial(order + 2, 0)];
    surface.evaluate(uv, &mut basis);
    let (position, singular) = (basis[0], is_singular(basis[1], basis[2]));
    if singular {
        // The normal has a limit at a pole, and its derivatives are taken from right beside it.
        surface.evaluate(uv + surface.inwards(uv) * 1e-6, &mut basis);
    }
    let orders: SmallVec<[(usize, usize); 10]> = partials(out.len()).collect();
    let first = |at: usize, (by_u, by_v)| basis[partial(orders[at].0 + by_u, orders[at].1 + by_v)];
    let crossed = |&(i, j): &(usize, usize)| {
        product_terms(i, j)
            .fold(Vector::ZERO, |sum, (factor, a, b)| sum + first(a, (1, 0)).cross(first(b, (0, 1))) * factor)
    };
    // With normal = length · unit, the product rule gives each derivative of `length` and `unit` from the lower ones.
    let normal: Vectors = orders.iter().map(crossed).collect();
    let mut length: SmallVec<[f64; 10]> = smallvec![normal[0].length().max(f64::MIN_POSITIVE); out.len()];
    for (at, &(i, j)) in orders.iter().enumerate() {
        if at > 0 {
            let square: f64 =
                product_terms(i, j).map(|(factor, a, b)| factor * normal[a].dot(normal[b])).sum();
            let inner = product_terms(i, j).filter(|&(_, a, b)| a != 0 && b != 0);
            length[at] = (square - inner.map(|(factor, a, b)| factor * length[a] * length[b]).sum::<f64>())
                / (2.0 * length[0]);
        }
        let lower = product_terms(i, j).skip(1).map(|(factor, a, b)| out[b] * (factor * length[a]));
        out[at] = lower.fold(normal[at], |rest, term| rest - term) / length[0];
    }
    if singular {
        (basis[0], out[0]) = (position, surface.normal(uv).map_or(out[0], |normal| *normal));
    }
    for (unit, &base) in out.iter_mut().zip(&basis) {
        *unit = base + *unit * offset.distance();
    }
}
