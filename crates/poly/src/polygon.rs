use gp::{GeometryError, Point};

/// A chain of nodes that follows an edge, with the curve's parameter at each node if known.
#[derive(Clone, Debug, PartialEq)]
pub struct Polyline<N> {
    nodes: Box<[N]>,
    parameters: Option<Box<[f64]>>,
    deflection: f64,
}

/// A polyline through points in `D` dimensions.
pub type Polygon<const D: usize> = Polyline<Point<D>>;

/// A polyline in space.
#[doc(alias = "Poly_Polygon3D")]
pub type Polygon3 = Polygon<3>;

/// A polyline in a surface's parameters.
#[doc(alias = "Poly_Polygon2D")]
pub type Polygon2 = Polygon<2>;

/// A polyline through nodes of a triangulation.
///
/// It does not know its triangulation, and files hold polygons that outlived theirs, so look nodes up with `get`.
#[doc(alias = "Poly_PolygonOnTriangulation")]
pub type PolygonOnTriangulation = Polyline<u32>;

impl<const D: usize> Polygon<D> {
    /// A polyline through `nodes`, with one parameter for each or none.
    pub fn new(
        nodes: impl Into<Box<[Point<D>]>>,
        parameters: Option<Box<[f64]>>,
        deflection: f64,
    ) -> Result<Self, GeometryError> {
        let nodes = nodes.into();
        GeometryError::check_finite("a polygon's node", Point::flatten(&nodes))?;
        Self::checked(nodes, parameters, deflection)
    }
}

impl PolygonOnTriangulation {
    /// A polyline through the nodes with these indices, with one parameter for each or none.
    pub fn new(
        nodes: impl Into<Box<[u32]>>,
        parameters: Option<Box<[f64]>>,
        deflection: f64,
    ) -> Result<Self, GeometryError> {
        let nodes = nodes.into();
        let highest = nodes.iter().copied().max().unwrap_or(0);
        GeometryError::check_range(
            "a polygon's node",
            highest.into(),
            highest < i32::MAX as u32,
            "below 2³¹ - 1",
        )?;
        Self::checked(nodes, parameters, deflection)
    }
}

impl<N> Polyline<N> {
    fn checked(
        nodes: Box<[N]>,
        parameters: Option<Box<[f64]>>,
        deflection: f64,
    ) -> Result<Self, GeometryError> {
        GeometryError::check_finite("a deflection", &[deflection])?;
        if let Some(parameters) = &parameters {
            GeometryError::check_count("parameters", parameters.len(), nodes.len())?;
            GeometryError::check_finite("a polygon's parameter", parameters)?;
        }
        Ok(Self { nodes, parameters, deflection })
    }

    /// The nodes.
    pub fn nodes(&self) -> &[N] {
        &self.nodes
    }

    /// The curve's parameter at each node.
    pub fn parameters(&self) -> Option<&[f64]> {
        self.parameters.as_deref()
    }

    /// The deflection.
    pub fn deflection(&self) -> f64 {
        self.deflection
    }
}
