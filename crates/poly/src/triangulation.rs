use gp::{GeometryError, Point, Point2, Point3};

use crate::Triangles;
use crate::triangles::OwnedTriangles;

/// The triangles that approximate a face.
#[derive(Clone, Debug, PartialEq)]
#[doc(alias = "Poly_Triangulation")]
pub struct Triangulation {
    nodes: Box<[Point3]>,
    triangles: OwnedTriangles,
    uvs: Option<Box<[Point2]>>,
    normals: Option<Box<[[f32; 3]]>>,
    deflection: f64,
}

/// The arrays of a triangulation, borrowed from wherever they lie.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TriangulationView<'a> {
    /// The points.
    pub nodes: &'a [Point3],
    /// The triangles.
    pub triangles: Triangles<'a>,
    /// The surface parameters of each node.
    pub uvs: Option<&'a [Point2]>,
    /// The surface's normal at each node.
    pub normals: Option<&'a [[f32; 3]]>,
    /// The deflection.
    pub deflection: f64,
}

impl TriangulationView<'_> {
    /// Checks that the numbers are finite, that the arrays agree in length and that the indices are in range.
    pub fn check(&self) -> Result<(), GeometryError> {
        GeometryError::check_finite("a deflection", &[self.deflection])?;
        GeometryError::check_finite("a triangulation's node", Point::flatten(self.nodes))?;
        let nodes = self.nodes.len();
        if let Some(index) = self.triangles.highest_index().filter(|&i| i as usize >= nodes) {
            return Err(GeometryError::NodeIndex { index, nodes });
        }
        self.uvs.map_or(Ok(()), |uvs| check_uvs(uvs, nodes))?;
        self.normals.map_or(Ok(()), |normals| check_normals(normals, nodes))
    }
}

fn check_uvs(uvs: &[Point2], nodes: usize) -> Result<(), GeometryError> {
    GeometryError::check_count("UV pairs", uvs.len(), nodes)?;
    GeometryError::check_finite("a node's UV", Point::flatten(uvs))
}

fn check_normals(normals: &[[f32; 3]], nodes: usize) -> Result<(), GeometryError> {
    GeometryError::check_count("normals", normals.len(), nodes)?;
    let finite = normals.as_flattened().iter().fold(true, |all, value| all & value.is_finite());
    if finite { Ok(()) } else { Err(GeometryError::NotFinite("a node's normal")) }
}

impl Triangulation {
    /// A triangulation without UVs or normals.
    pub fn new(
        nodes: impl Into<Box<[Point3]>>,
        triangles: &[[u32; 3]],
        deflection: f64,
    ) -> Result<Self, GeometryError> {
        let triangles = OwnedTriangles::new(Triangles::Wide(triangles));
        let mesh = Self { nodes: nodes.into(), triangles, uvs: None, normals: None, deflection };
        mesh.view().check()?;
        Ok(mesh)
    }

    /// Sets or removes the surface parameters of the nodes.
    pub fn with_uvs(self, uvs: Option<Box<[Point2]>>) -> Result<Self, GeometryError> {
        uvs.as_deref().map_or(Ok(()), |uvs| check_uvs(uvs, self.nodes.len()))?;
        Ok(Self { uvs, ..self })
    }

    /// Sets or removes the normals of the nodes.
    pub fn with_normals(self, normals: Option<Box<[[f32; 3]]>>) -> Result<Self, GeometryError> {
        normals.as_deref().map_or(Ok(()), |normals| check_normals(normals, self.nodes.len()))?;
        Ok(Self { normals, ..self })
    }

    /// The arrays.
    pub fn view(&self) -> TriangulationView<'_> {
        let Self { nodes, triangles, uvs, normals, deflection } = self;
        TriangulationView {
            nodes,
            triangles: triangles.view(),
            uvs: uvs.as_deref(),
            normals: normals.as_deref(),
            deflection: *deflection,
        }
    }
}

impl TryFrom<TriangulationView<'_>> for Triangulation {
    type Error = GeometryError;

    fn try_from(view: TriangulationView<'_>) -> Result<Self, GeometryError> {
        view.check()?;
        Ok(Self {
            nodes: view.nodes.into(),
            triangles: OwnedTriangles::new(view.triangles),
            uvs: view.uvs.map(Box::from),
            normals: view.normals.map(Box::from),
            deflection: view.deflection,
        })
    }
}
