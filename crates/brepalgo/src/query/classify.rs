//! Whether a point lies in a face.

use curves::solve::{sign_change, sign_changes};
use gp::{Point, Point2};

use super::boundary::turning_points;
use super::{Boundary, BoundaryLoop, CurveOnFace};

/// Where a point lies with respect to a face.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(alias = "TopAbs_State")]
pub enum Containment {
    /// In the face.
    Inside,
    /// On its border, within the tolerance.
    OnBorder,
    /// Not in the face.
    Outside,
}

impl CurveOnFace<'_> {
    /// Whether the curve passes within `tolerance` of `uv`.
    pub(crate) fn is_near(&self, uv: Point2, tolerance: f64) -> bool {
        let approach = |at| {
            let [position, tangent] = self.derivatives(at);
            tangent.dot(position - uv.to_vector())
        };
        let mut candidates = sign_changes(&self.samples(), approach).into_iter().chain(self.range().ends());
        candidates.any(|at| self.point(at).distance(uv) <= tolerance)
    }
}

impl Boundary<'_> {
    /// Where the point of the surface at `uv` lies. `tolerance` is a distance in the surface's parameters.
    ///
    /// On a periodic surface, `uv` may be any number of periods away from the face.
    #[doc(alias = "BRepClass_FaceClassifier", alias = "BRepTopAdaptor_FClass2d")]
    pub fn classify(&self, uv: Point2, tolerance: f64) -> Containment {
        let ranges = self.periods.iter().any(Option::is_some).then(|| self.ranges());
        let uv = Point([0, 1].map(|axis| match ranges.zip(self.periods[axis]) {
            Some((ranges, period)) => {
                uv[axis] - ((uv[axis] - ranges[axis].first + tolerance) / period).floor() * period
            }
            None => uv[axis],
        }));
        if self.loops().iter().flat_map(|walk| &walk.curves).any(|(curve, _)| curve.is_near(uv, tolerance)) {
            return Containment::OnBorder;
        }
        if self.encloses(uv) { Containment::Inside } else { Containment::Outside }
    }

    pub(crate) fn encloses(&self, uv: Point2) -> bool {
        encloses(self.loops(), uv)
    }
}

/// Whether a ray from `uv` towards greater u crosses `loops` an odd number of times.
pub(super) fn encloses(loops: &[BoundaryLoop], uv: Point2) -> bool {
    let mut inside = false;
    for walk in loops {
        // Each point is judged once, so a ray through the end of a curve counts for one side only.
        let mut last_above = None;
        for curve in walk.closed().chain(walk.closed().take(1).map(|first| {
            let start = first.point(first.travel()[0]);
            CurveOnFace::straight(start, start)
        })) {
            let mut stops = turning_points(&curve);
            if curve.is_reversed() {
                stops.reverse();
            }
            let (height, mut previous) = (|at: f64| curve.point(at)[1] - uv[1], None);
            for stop in stops.into_iter().map(|at| (at, height(at))) {
                if last_above.replace(stop.1 >= 0.0).is_some_and(|was| was != (stop.1 >= 0.0)) {
                    let crossing = previous.map_or(stop.0, |previous| sign_change(previous, stop, height));
                    inside ^= curve.point(crossing)[0] > uv[0];
                }
                previous = Some(stop);
            }
        }
    }
    inside
}
