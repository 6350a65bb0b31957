//! Normals and curvature.

use gp::{Direction, Direction3, Point2, Vector, Vector2};

use crate::Surface;
use crate::evaluate::is_singular;

/// How a surface bends at a point. A curvature is positive where the surface bends towards its normal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias = "GeomLProp_SLProps")]
pub struct Curvature {
    /// The smaller principal curvature.
    pub min: f64,
    /// The larger principal curvature.
    pub max: f64,
}

impl Curvature {
    /// The mean of the principal curvatures.
    pub fn mean(&self) -> f64 {
        (self.min + self.max) / 2.0
    }

    /// The product of the principal curvatures.
    pub fn gaussian(&self) -> f64 {
        self.min * self.max
    }
}

impl Surface {
    /// The direction of the derivative by u crossed with that by v.
    ///
    /// At a pole it is the limit from inside the domain, along the line of parameters that `uv` lies on; at a
    /// cone's apex, from the side of v = 0. It is `None` only where the surface has no area at all.
    pub fn normal(&self, uv: Point2) -> Option<Direction3> {
        let [_, u, v] = self.derivatives(uv);
        if !is_singular(u, v) {
            return Direction::new(u.cross(v)).ok();
        }
        let ([_, _, _, uu, uv_, vv], inwards) = (self.derivatives(uv), self.inwards(uv));
        let change = (uu.cross(v) + u.cross(uv_)) * inwards[0] + (uv_.cross(v) + u.cross(vv)) * inwards[1];
        if change.length() > 1e-9 * u.length_squared().max(v.length_squared()) * inwards.length() {
            return Direction::new(change).ok();
        }
        let beside = [1e-6, 1e-4, 1e-2].into_iter().map(|step| self.derivatives::<3>(uv + inwards * step));
        beside.filter(|&[_, u, v]| !is_singular(u, v)).find_map(|[_, u, v]| Direction::new(u.cross(v)).ok())
    }

    /// A step from `uv` into the domain, on the scale of the domain.
    pub(crate) fn inwards(&self, uv: Point2) -> Vector2 {
        let domain = self.domain();
        Vector([0, 1].map(|axis| {
            let (range, at) = (domain[axis], uv[axis]);
            let (middle, size) =
                if range.is_bounded() { (range.at(0.5), range.length()) } else { (range.clamp(0.0), 1.0) };
            let apex_at_zero =
                matches!(self.innermost(), Self::Cone(cone) if at == middle && cone.half_angle() < 0.0);
            if at > middle || apex_at_zero { -size } else { size }
        }))
    }

    /// The principal curvatures. At a pole they are those right beside it.
    pub fn curvature(&self, uv: Point2) -> Option<Curvature> {
        let mut candidates =
            [0.0, 1e-5].into_iter().map(|step| self.derivatives::<6>(uv + self.inwards(uv) * step));
        let [_, u, v, uu, uv, vv] = candidates.find(|&[_, u, v, ..]| !is_singular(u, v))?;
        // In an orthonormal basis of the tangent plane, the second fundamental form is a symmetric matrix.
        let (normal, slant) = (*Direction::new(u.cross(v)).ok()?, u.dot(v) / u.length_squared());
        let (along, across) = (u.length(), (v - u * slant).length());
        let [l, m, n] = [uu, uv, vv].map(|second| second.dot(normal));
        let (a, b, c) = (
            l / (along * along),
            (m - slant * l) / (along * across),
            (n - 2.0 * slant * m + slant * slant * l) / (across * across),
        );
        let (mean, spread) = ((a + c) / 2.0, ((a - c) / 2.0).hypot(b));
        Some(Curvature { min: mean - spread, max: mean + spread })
    }
}
