//! Triangulations and polygons as JSON.

use gp::GeometryError;
use poly::{Polygon2, Polygon3, PolygonOnTriangulation, Polyline, Triangulation};
use serde::{Deserialize, Serialize};

use super::geometry::{coordinates, points};
use super::{Document, IntoObject, Polygons, ToJson, Triangulations};
use crate::Object;
use crate::records::AnyPolygon;
use crate::reference::Stored;

#[derive(Serialize, Deserialize)]
pub(crate) struct TriangulationJson {
    deflection: f64,
    nodes: Vec<[f64; 3]>,
    triangles: Box<[[u32; 3]]>,
    uvs: Option<Vec<[f64; 2]>>,
    normals: Option<Box<[[f32; 3]]>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum PolygonJson {
    InSpace(PolylineJson<[f64; 3]>),
    OnSurface(PolylineJson<[f64; 2]>),
    OnTriangulation(PolylineJson<u32>),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct PolylineJson<N> {
    deflection: f64,
    nodes: Vec<N>,
    parameters: Option<Box<[f64]>>,
}

impl<N> PolylineJson<N> {
    fn new<M>(polyline: &Polyline<M>, nodes: impl FnOnce(&[M]) -> Vec<N>) -> Self {
        Self {
            deflection: polyline.deflection(),
            nodes: nodes(polyline.nodes()),
            parameters: polyline.parameters().map(Box::from),
        }
    }
}

impl IntoObject for TriangulationJson {
    fn into_object(self) -> Result<Object, GeometryError> {
        let mesh = Triangulation::new(points(self.nodes), &self.triangles, self.deflection)?;
        Ok(mesh.with_uvs(self.uvs.map(points))?.with_normals(self.normals)?.into_object())
    }
}

impl IntoObject for PolygonJson {
    fn into_object(self) -> Result<Object, GeometryError> {
        Ok(match self {
            Self::InSpace(p) => Polygon3::new(points(p.nodes), p.parameters, p.deflection)?.into_object(),
            Self::OnSurface(p) => Polygon2::new(points(p.nodes), p.parameters, p.deflection)?.into_object(),
            Self::OnTriangulation(p) => {
                PolygonOnTriangulation::new(p.nodes, p.parameters, p.deflection)?.into_object()
            }
        })
    }
}

impl ToJson for &Triangulation {
    fn document(meshes: &[Self]) -> Document {
        let json = meshes.iter().map(|mesh| mesh.view()).map(|mesh| TriangulationJson {
            deflection: mesh.deflection,
            nodes: coordinates(mesh.nodes),
            triangles: mesh.triangles.iter().collect(),
            uvs: mesh.uvs.map(coordinates),
            normals: mesh.normals.map(Box::from),
        });
        Document::Triangulations(Triangulations { triangulations: json.collect() })
    }
}

impl ToJson for AnyPolygon<'_> {
    fn document(polygons: &[Self]) -> Document {
        let json = polygons.iter().map(|polygon| match polygon {
            Self::InSpace(p) => PolygonJson::InSpace(PolylineJson::new(p, coordinates)),
            Self::OnSurface(p) => PolygonJson::OnSurface(PolylineJson::new(p, coordinates)),
            Self::OnTriangulation(p) => PolygonJson::OnTriangulation(PolylineJson::new(p, <[u32]>::to_vec)),
        });
        Document::Polygons(Polygons { polygons: json.collect() })
    }
}
