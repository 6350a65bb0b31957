use geom::Surface;
use gp::{GeometryError, precision};
use poly::Triangulation;
use toploc::Location;

use crate::{Edge, Handle, ShapeKind, Vertex};

/// What a payload holds besides its children: its kind, and the geometry of a face, an edge or a vertex.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "they mirror the variants of `ShapeKind`")]
pub enum ShapeData {
    Compound,
    CompSolid,
    Solid,
    Shell,
    Face(Face),
    Wire,
    Edge(Edge),
    Vertex(Vertex),
}

/// The geometry of a face.
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "BRep_TFace")]
pub struct Face {
    /// The surface; a face that is only a mesh has none.
    pub surface: Option<Handle<Surface>>,
    /// Where the surface stands relative to the face. It does not act on the triangulation.
    pub location: Location,
    /// Half the thickness of the sheet that it stands for.
    pub tolerance: f64,
    /// Whether the face is its whole surface.
    pub natural_restriction: bool,
    /// The mesh.
    pub triangulation: Option<Handle<Triangulation>>,
}

impl Face {
    /// A face on `surface` with the usual tolerance and no mesh.
    pub fn new(surface: Handle<Surface>) -> Self {
        Self { surface: Some(surface), tolerance: precision::LINEAR, ..Self::default() }
    }
}

/// A face with no surface and no mesh, and the tolerance that OCCT gives such a face.
impl Default for Face {
    fn default() -> Self {
        Self {
            surface: None,
            location: Location::IDENTITY,
            tolerance: f64::EPSILON,
            natural_restriction: false,
            triangulation: None,
        }
    }
}

impl ShapeData {
    /// The kind of shape.
    #[inline]
    pub fn kind(&self) -> ShapeKind {
        match self {
            Self::Compound => ShapeKind::Compound,
            Self::CompSolid => ShapeKind::CompSolid,
            Self::Solid => ShapeKind::Solid,
            Self::Shell => ShapeKind::Shell,
            Self::Face(_) => ShapeKind::Face,
            Self::Wire => ShapeKind::Wire,
            Self::Edge(_) => ShapeKind::Edge,
            Self::Vertex(_) => ShapeKind::Vertex,
        }
    }

    /// The tolerance of a face, an edge or a vertex.
    #[inline]
    pub fn tolerance(&self) -> Option<f64> {
        match self {
            Self::Face(Face { tolerance, .. }) | Self::Edge(Edge { tolerance, .. }) => Some(*tolerance),
            Self::Vertex(vertex) => Some(vertex.tolerance),
            _ => None,
        }
    }

    /// The same data without triangulations and polygons. A face that has no surface keeps its triangulation.
    pub fn without_mesh(&self) -> Self {
        match self {
            Self::Face(face) if face.surface.is_some() => Face { triangulation: None, ..face.clone() }.into(),
            Self::Edge(edge) => {
                let exact = edge.representations.iter().filter(|representation| !representation.is_mesh());
                Edge { representations: exact.cloned().collect(), ..*edge }.into()
            }
            other => other.clone(),
        }
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), GeometryError> {
        GeometryError::check_finite("a tolerance", self.tolerance().as_slice())?;
        match self {
            Self::Edge(edge) => edge.check(),
            Self::Vertex(vertex) => vertex.check(),
            _ => Ok(()),
        }
    }
}

impl From<Face> for ShapeData {
    fn from(face: Face) -> Self {
        Self::Face(face)
    }
}

impl From<Edge> for ShapeData {
    fn from(edge: Edge) -> Self {
        Self::Edge(edge)
    }
}

impl From<Vertex> for ShapeData {
    fn from(vertex: Vertex) -> Self {
        Self::Vertex(vertex)
    }
}
