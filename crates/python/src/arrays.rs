//! Meshes and features as NumPy arrays. Each array takes over the memory of its list, and is flat; Python shapes it.
//! The caller must have imported NumPy.

use numpy::{IntoPyArray, PyArray1};
use odecad::brepmesh::Reuse;
use odecad::{Convexity, CurveType, FeatureOptions, MeshOptions, SurfaceType};
use pyo3::prelude::*;

use crate::call::Callback;
use crate::failure::Result;
use crate::model::Model;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// What the caller said about the fineness of a mesh.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Meshing {
    deflection: Option<f64>,
    angle: Option<f64>,
    max_triangles: Option<u64>,
}

impl Meshing {
    pub(crate) fn is_given(&self) -> bool {
        self.deflection.is_some() || self.angle.is_some() || self.max_triangles.is_some()
    }

    /// As in the command, a fineness that is asked for is not met by stored meshes.
    pub(crate) fn options(&self) -> MeshOptions {
        let mut options = MeshOptions::default();
        options.deflection = self.deflection;
        options.angle = self.angle.unwrap_or(options.angle);
        options.max_triangles = self.max_triangles.unwrap_or(options.max_triangles);
        if self.deflection.is_some() || self.angle.is_some() {
            options.reuse = Reuse::Nothing;
        }
        options
    }
}

#[derive(IntoPyObject)]
pub(crate) struct Mesh<'py> {
    positions: Array<'py, f64>,
    normals: Array<'py, f32>,
    triangles: Array<'py, u32>,
    faces: Array<'py, u32>,
    deflection: f64,
    warnings: Vec<String>,
}

#[pyfunction]
pub(crate) fn mesh<'py>(
    py: Python<'py>,
    model: &Model,
    meshing: Meshing,
    progress: Callback<'py>,
) -> Result<Mesh<'py>> {
    let mesh =
        model.study(py, progress, move |model, monitor| model.mesh_with(&meshing.options(), &monitor))?;
    Ok(Mesh {
        positions: mesh.positions.into_flattened().into_pyarray(py),
        normals: mesh.normals.into_flattened().into_pyarray(py),
        triangles: mesh.triangles.into_flattened().into_pyarray(py),
        faces: mesh.faces.into_pyarray(py),
        deflection: mesh.report.deflection,
        warnings: mesh.report.warnings(),
    })
}

/// Returns the warnings.
#[pyfunction]
pub(crate) fn store_meshes(
    py: Python<'_>,
    model: &Model,
    meshing: Meshing,
    progress: Callback<'_>,
) -> Result<Vec<String>> {
    model.rebuild(py, progress, move |model, monitor| model.store_meshes(&meshing.options(), &monitor))
}

#[derive(IntoPyObject)]
pub(crate) struct Features<'py> {
    surface_types: Array<'py, i64>,
    areas: Array<'py, f64>,
    face_ranges: Array<'py, f64>,
    face_grids: Array<'py, f32>,
    curve_types: Array<'py, i64>,
    lengths: Array<'py, f64>,
    edge_faces: Array<'py, i64>,
    convexities: Array<'py, i64>,
    angles: Array<'py, f64>,
    edge_grids: Array<'py, f32>,
    adjacency: Array<'py, i64>,
    link_edges: Array<'py, i64>,
    link_grids: Array<'py, f32>,
    warnings: Vec<String>,
}

/// In `edge_faces`, for a side that has no face.
const NO_FACE: i64 = -1;

#[pyfunction]
pub(crate) fn features<'py>(
    py: Python<'py>,
    model: &Model,
    face_samples: [usize; 2],
    edge_samples: usize,
    smooth_angle: Option<f64>,
    progress: Callback<'py>,
) -> Result<Features<'py>> {
    let found = model.study(py, progress, move |model, monitor| {
        let mut options = FeatureOptions::default();
        options.face_samples = face_samples;
        options.edge_samples = edge_samples;
        options.smooth_angle = smooth_angle.unwrap_or(options.smooth_angle);
        options.monitor = monitor;
        model.features_with(&options)
    })?;
    let (faces, edges, links) = (|| found.faces.iter(), || found.edges.iter(), || found.links.iter());
    let sides = edges().flat_map(|edge| edge.faces);
    let ends = links().map(|link| link.source).chain(links().map(|link| link.target));
    Ok(Features {
        surface_types: PyArray1::from_iter(py, faces().map(|face| face.surface_type as i64)),
        areas: PyArray1::from_iter(py, faces().map(|face| face.area)),
        face_ranges: PyArray1::from_iter(py, faces().flat_map(|face| face.ranges).flatten()),
        curve_types: PyArray1::from_iter(py, edges().map(|edge| edge.curve_type as i64)),
        lengths: PyArray1::from_iter(py, edges().map(|edge| edge.length)),
        edge_faces: PyArray1::from_iter(py, sides.map(|face| face.map_or(NO_FACE, |index| index as i64))),
        convexities: PyArray1::from_iter(py, edges().map(|edge| edge.convexity as i64)),
        angles: PyArray1::from_iter(py, edges().map(|edge| edge.angle)),
        adjacency: PyArray1::from_iter(py, ends.map(|index| index as i64)),
        link_edges: PyArray1::from_iter(py, links().map(|link| link.edge as i64)),
        face_grids: found.face_grids.into_flattened().into_pyarray(py),
        edge_grids: found.edge_grids.into_flattened().into_pyarray(py),
        link_grids: found.link_grids.into_flattened().into_pyarray(py),
        warnings: found.warnings,
    })
}

/// The names of the types of surface, those of curve, and the convexities, in the order of their numbers.
#[pyfunction]
pub(crate) fn type_names() -> [Vec<&'static str>; 3] {
    [
        SurfaceType::ALL.iter().map(|kind| kind.name()).collect(),
        CurveType::ALL.iter().map(|kind| kind.name()).collect(),
        Convexity::ALL.iter().map(|kind| kind.name()).collect(),
    ]
}
