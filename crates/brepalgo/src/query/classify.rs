//! Whether a point lies in a face.

use curves::solve::{sign_change, sign_changes};
use gp::{BoundingBox, Point, Point2};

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
        if Interior::new(self.loops()).contains(uv) { Containment::Inside } else { Containment::Outside }
    }

    /// The face, made ready for many points within its [`ranges`](Self::ranges).
    #[doc(hidden)]
    pub fn region(&self) -> Region<'_> {
        let curves = self.loops().iter().flat_map(|walk| &walk.curves);
        let box_around = |curve: &CurveOnFace| -> BoundingBox<2> {
            turning_points(curve).into_iter().map(|parameter| curve.point(parameter)).collect()
        };
        let borders = curves.map(|(curve, _)| (*curve, box_around(curve))).collect();
        Region { interior: Interior::new(self.loops()), borders }
    }
}

/// What [`Boundary::classify`] works out for each point, worked out once.
#[derive(Debug)]
pub struct Region<'a> {
    interior: Interior<'a>,
    borders: Vec<(CurveOnFace<'a>, BoundingBox<2>)>,
}

impl Region<'_> {
    /// Whether `uv` is inside the face, or within `tolerance` of its border.
    pub fn covers(&self, uv: Point2, tolerance: f64) -> bool {
        let mut nearby = self.borders.iter().filter(|(_, bounds)| bounds.enlarged(tolerance).contains(uv));
        self.interior.contains(uv) || nearby.any(|(curve, _)| curve.is_near(uv, tolerance))
    }
}

/// Closed loops, cut into pieces along which v only rises or only falls. A ray along u crosses such a piece at most
/// once, and the ends of the piece tell whether it can.
#[derive(Debug)]
pub(crate) struct Interior<'a> {
    curves: Vec<CurveOnFace<'a>>,
    pieces: Vec<Piece>,
}

#[derive(Debug)]
struct Piece {
    curve_index: usize,
    parameters: [f64; 2],
    /// The v of each end. Neighbours have the same number there, so a ray through a joint counts for one of them only.
    heights: [f64; 2],
}

impl<'a> Interior<'a> {
    pub(crate) fn new(loops: &[BoundaryLoop<'a>]) -> Self {
        let mut curves = Vec::new();
        let mut pieces: Vec<Piece> = Vec::new();
        for walk in loops {
            let first_piece = pieces.len();
            let mut last_height = None;
            for curve in walk.closed() {
                let mut stops = turning_points(&curve);
                if curve.is_reversed() {
                    stops.reverse();
                }
                for pair in stops.windows(2) {
                    let start = last_height.unwrap_or_else(|| curve.point(pair[0])[1]);
                    let end = *last_height.insert(curve.point(pair[1])[1]);
                    let parameters = [pair[0], pair[1]];
                    pieces.push(Piece { curve_index: curves.len(), parameters, heights: [start, end] });
                }
                curves.push(curve);
            }
            if let Some(height) = last_height {
                pieces[first_piece].heights[0] = height;
            }
        }
        Self { curves, pieces }
    }

    /// Whether a ray from `uv` towards greater u crosses the loops an odd number of times.
    pub(crate) fn contains(&self, uv: Point2) -> bool {
        let mut is_inside = false;
        for Piece { curve_index, parameters, heights } in &self.pieces {
            if (heights[0] >= uv[1]) != (heights[1] >= uv[1]) {
                let curve = &self.curves[*curve_index];
                let [start, end] = [0, 1].map(|side| (parameters[side], heights[side] - uv[1]));
                let crossing = sign_change(start, end, |parameter| curve.point(parameter)[1] - uv[1]);
                is_inside ^= curve.point(crossing)[0] > uv[0];
            }
        }
        is_inside
    }
}
