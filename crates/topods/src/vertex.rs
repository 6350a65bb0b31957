use geom::{Curve, Surface};
use gp::{GeometryError, Point2, Point3, precision};
use toploc::Location;

use crate::Handle;

/// The geometry of a vertex.
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "BRep_TVertex")]
pub struct Vertex {
    /// Where it is, before any location.
    pub point: Point3,
    /// The radius of the ball that it stands for.
    pub tolerance: f64,
    /// Its parameters on curves and surfaces. The ends of an edge need none: the edge's range gives them.
    pub representations: Box<[VertexRepresentation]>,
}

/// Where a vertex lies on a curve or a surface. `location` places that geometry relative to the vertex.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "the fields are described with their variants")]
#[doc(alias = "BRep_PointRepresentation")]
pub enum VertexRepresentation {
    /// At `parameter` of a curve in space.
    OnCurve { parameter: f64, curve: Handle<Curve>, location: Location },
    /// At `parameter` of a curve in the parameters of `surface`.
    OnCurveOnSurface {
        parameter: f64,
        curve: Handle<geom2d::Curve>,
        surface: Handle<Surface>,
        location: Location,
    },
    /// At the parameters `uv` of a surface.
    OnSurface { uv: Point2, surface: Handle<Surface>, location: Location },
}

impl Vertex {
    /// A vertex at `point` with the usual tolerance.
    pub fn new(point: Point3) -> Self {
        Self { point, tolerance: precision::LINEAR, representations: Box::default() }
    }

    pub(crate) fn check(&self) -> Result<(), GeometryError> {
        GeometryError::check_finite("a vertex's point", &self.point.0)?;
        self.representations.iter().try_for_each(|representation| {
            let parameters = match representation {
                VertexRepresentation::OnCurve { parameter, .. }
                | VertexRepresentation::OnCurveOnSurface { parameter, .. } => std::slice::from_ref(parameter),
                VertexRepresentation::OnSurface { uv, .. } => &uv.0,
            };
            GeometryError::check_finite("a vertex's parameter", parameters)
        })
    }
}
