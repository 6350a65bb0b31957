use geom::{Curve, Surface};
use gp::{Direction, Direction3, Interval, Point, Point3, Transform, Vector3};
use topods::{EdgeRepresentation, Orientation, Shape};

use super::face::place;

/// A line in the parameters can be a whole circle in space, and this many samples leave 11° of that between two.
const LEAST_SAMPLES_ON_SURFACE: usize = 32;

/// The curve of an edge, where the edge stands. An edge with no curve in space uses its first curve on a surface.
#[derive(Clone, Copy, Debug)]
#[doc(alias = "BRepAdaptor_Curve", alias = "BRep_Tool::Curve")]
pub struct EdgeCurve<'a> {
    path: Path<'a>,
    transform: Transform,
    range: Interval,
    reversed: bool,
}

#[derive(Clone, Copy, Debug)]
enum Path<'a> {
    InSpace(&'a Curve),
    OnSurface(&'a geom2d::Curve, &'a Surface),
}

impl<'a> EdgeCurve<'a> {
    /// `None` if `edge` is not an edge, or has no curve of either kind.
    pub fn new(edge: &'a Shape) -> Option<Self> {
        Self::in_space(edge).or_else(|| Self::all(edge).next())
    }

    /// `None` unless the edge has a curve in space.
    pub(crate) fn in_space(edge: &'a Shape) -> Option<Self> {
        Self::all(edge).find(|curve| curve.curve().is_some())
    }

    /// Each curve of the edge, in space or on a surface; a seam has two.
    fn all(edge: &'a Shape) -> impl Iterator<Item = Self> {
        let representations = edge.as_edge().into_iter().flat_map(|edge| &edge.representations);
        representations
            .flat_map(move |representation| {
                let (paths, location, range) = match representation {
                    EdgeRepresentation::Curve { curve, location, range } => {
                        ([Some(Path::InSpace(curve)), None], location, *range)
                    }
                    EdgeRepresentation::CurveOnSurface { curve, surface, location, range } => {
                        ([Some(Path::OnSurface(curve, surface)), None], location, *range)
                    }
                    EdgeRepresentation::Seam(seam) => (
                        seam.curves.each_ref().map(|curve| Some(Path::OnSurface(curve, &seam.surface))),
                        &seam.location,
                        seam.range,
                    ),
                    _ => return [None, None],
                };
                let (transform, reversed) =
                    ((edge.location() * location).transform(), edge.orientation() == Orientation::Reversed);
                paths.map(|path| path.map(|path| Self { path, transform, range, reversed }))
            })
            .flatten()
    }

    /// The curve in space as it is stored, if there is one. Its parameters are the edge's.
    pub fn curve(&self) -> Option<&'a Curve> {
        if let Path::InSpace(curve) = self.path { Some(curve) } else { None }
    }

    /// What puts the stored curve in its place.
    pub fn transform(&self) -> &Transform {
        &self.transform
    }

    /// The edge's parameters, from low to high whatever its orientation.
    #[doc(alias = "BRep_Tool::Range")]
    pub fn range(&self) -> Interval {
        self.range
    }

    /// Whether the edge is used from the end of its range to the start.
    pub fn is_reversed(&self) -> bool {
        self.reversed
    }

    /// The point at `parameter`.
    #[inline]
    pub fn point(&self, parameter: f64) -> Point3 {
        self.transform.apply(match self.path {
            Path::InSpace(curve) => curve.point(parameter),
            Path::OnSurface(curve, surface) => surface.point(curve.point(parameter)),
        })
    }

    /// The position and the first derivative at `parameter`.
    #[inline]
    pub fn velocity(&self, parameter: f64) -> [Vector3; 2] {
        let stored = match self.path {
            Path::InSpace(curve) => curve.derivatives(parameter),
            Path::OnSurface(curve, surface) => {
                let [uv, step] = curve.derivatives(parameter);
                let [position, by_u, by_v] = surface.derivatives(Point(uv.0));
                [position, by_u * step[0] + by_v * step[1]]
            }
        };
        place(&self.transform, stored)
    }

    /// The direction in which the edge is used.
    pub fn tangent(&self, parameter: f64) -> Option<Direction3> {
        let tangent = match self.path {
            Path::InSpace(curve) => self.transform.apply_to_vector(*curve.tangent(parameter)?),
            Path::OnSurface(..) => self.velocity(parameter)[1],
        };
        Direction::new(if self.reversed { -tangent } else { tangent }).ok()
    }

    /// The ends of the range and the knots between them.
    pub fn breaks(&self) -> Vec<f64> {
        match self.path {
            Path::InSpace(curve) => curve.breaks(self.range),
            Path::OnSurface(curve, _) => curve.breaks(self.range),
        }
    }

    /// Parameters across a bounded edge, close enough that it turns little between two of them.
    pub fn samples(&self) -> Vec<f64> {
        match self.path {
            Path::InSpace(curve) => curve.samples(self.range),
            Path::OnSurface(curve, _) => {
                let own = curve.samples(self.range);
                curves::subdivide(&own, LEAST_SAMPLES_ON_SURFACE.div_ceil(own.len()))
            }
        }
    }
}
