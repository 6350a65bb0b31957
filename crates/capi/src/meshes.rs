//! Meshing, and views of meshes.

use std::ffi::c_void;
use std::ptr::null;

use brepgraph::{Graph, Representation};
use gp::Point;
use poly::{PolygonOnTriangulation, Polyline, Triangles, TriangulationView};

use crate::curve::mismatch;
use crate::failure::{found, invalid};
use crate::ffi::{MaybeOut, Options, Out, Value};
use crate::graph::{Read, Write};
use crate::ids::{OdeNodeId, OdeRepId};
use crate::progress::watched;
use crate::status::warn;
use crate::values::OdeBool;

structs! {
    /// The arrays of a face's mesh, in the face's coordinates.
    struct OdeTriangulation {
        node_count: usize,
        /// Three for each node.
        nodes: *const f64,
        /// Two for each node, or null.
        uvs: *const f64,
        /// Three for each node, or null.
        normals: *const f32,
        triangle_count: usize,
        /// Three nodes for each triangle, counted from 0, and anticlockwise when the face is used forward.
        triangles: *const c_void,
        /// 2 if those are uint16_t, and 4 if they are uint32_t.
        index_size: usize,
        deflection: f64,
    }
    /// The arrays of a polygon.
    struct OdePolygon {
        node_count: usize,
        /// The number of coordinates of a node: 3, 2, or 0 for a polygon on a triangulation.
        dimensions: usize,
        /// Null for a polygon on a triangulation.
        coordinates: *const f64,
        /// Nodes of the triangulation, counted from 0, or null. A file may hold ones that are out of range.
        indices: *const u32,
        /// The edge's parameter at each node, or null.
        parameters: *const f64,
        deflection: f64,
    }
}

options! {
    /// How fine a mesh is.
    struct OdeMeshOptions, ode_mesh_options_init {
        /// How far it may be from the exact shape, or 0 for a 2,000th of the model's size.
        deflection: f64,
        /// How far an edge may turn along one segment, in radians, or 0 for 10 degrees.
        angle: f64,
        /// Whether meshes that still fit are made anew as well.
        remesh: OdeBool,
    }
}

impl From<TriangulationView<'_>> for OdeTriangulation {
    fn from(view: TriangulationView) -> Self {
        let (triangles, index_size) = match view.triangles {
            Triangles::Narrow(all) => (all.as_ptr().cast(), 2),
            Triangles::Wide(all) => (all.as_ptr().cast(), 4),
        };
        Self {
            node_count: view.nodes.len(),
            nodes: Point::flatten(view.nodes).as_ptr(),
            uvs: view.uvs.map_or(null(), |uvs| Point::flatten(uvs).as_ptr()),
            normals: view.normals.map_or(null(), |normals| normals.as_flattened().as_ptr()),
            triangle_count: view.triangles.len(),
            triangles,
            index_size,
            deflection: view.deflection,
        }
    }
}

impl OdePolygon {
    fn without_nodes<N>(polygon: &Polyline<N>) -> Self {
        let (parameters, deflection) =
            (polygon.parameters().map_or(null(), <[f64]>::as_ptr), polygon.deflection());
        Self {
            node_count: polygon.nodes().len(),
            dimensions: 0,
            coordinates: null(),
            indices: null(),
            parameters,
            deflection,
        }
    }
}

impl<const D: usize> From<&Polyline<Point<D>>> for OdePolygon {
    fn from(polygon: &Polyline<Point<D>>) -> Self {
        Self {
            dimensions: D,
            coordinates: Point::flatten(polygon.nodes()).as_ptr(),
            ..Self::without_nodes(polygon)
        }
    }
}

impl From<&PolygonOnTriangulation> for OdePolygon {
    fn from(polygon: &PolygonOnTriangulation) -> Self {
        Self { indices: polygon.nodes().as_ptr(), ..Self::without_nodes(polygon) }
    }
}

functions! {
    /// Meshes the faces that need it, and tells how many could not be. ode_last_warnings names those.
    fn ode_mesh(graph: Write, options: Options<OdeMeshOptions>, failures: MaybeOut<usize>) {
        let mut own = de::MeshOptions::default();
        own.deflection = Some(options.deflection).filter(|&given| given != 0.0);
        own.angle = if options.angle == 0.0 { own.angle } else { options.angle };
        own.reuse = if options.remesh.to_rust()? { brepmesh::Reuse::Nothing } else { own.reuse };
        let graph: &mut Graph = &mut graph;
        let report = watched(|monitor| graph.mesh_monitored(&own, &monitor))?;
        warn(report.warnings());
        failures.set(report.failures.len())
    }
    /// The mesh of a face. Nothing is copied.
    ///
    /// Ownership: the view points into the graph, and is valid until that is changed or freed.
    fn ode_face_triangulation(graph: Read, face: OdeNodeId, view: Out<OdeTriangulation>) {
        view.set(found(graph.triangulation(face)?, "mesh")?)
    }
    /// The polygon of a coedge on the mesh of its face. Nothing is copied.
    ///
    /// Ownership: the view points into the graph, and is valid until that is changed or freed.
    fn ode_coedge_polygon(graph: Read, coedge: OdeNodeId, face: OdeNodeId, view: Out<OdePolygon>) {
        graph.curve_on_face(coedge, face)?;
        let wire = graph.reference_of(coedge)?.parent;
        let wire = graph.children(face)?.find(|used| Some(used.child) == wire).ok_or_else(|| invalid("the coedge is not of that face"))?;
        let edge = graph.shape_of(&brepgraph::Use { node: coedge, location: wire.location.clone(), orientation: wire.orientation })?;
        view.set(found(brepmesh::polygon_on_mesh(&edge, &graph.shape(face)?), "polygon")?)
    }
    /// The mesh that a representation is. Nothing is copied.
    ///
    /// Ownership: the view points into the graph, and is valid until that is changed or freed.
    fn ode_rep_triangulation(graph: Read, rep: OdeRepId, view: Out<OdeTriangulation>) {
        match graph.representation(rep)? {
            Representation::Triangulation(mesh) => view.set(mesh.view()),
            other => Err(mismatch(other.kind())),
        }
    }
    /// The polygon of any kind that a representation is. Nothing is copied.
    ///
    /// Ownership: the view points into the graph, and is valid until that is changed or freed.
    fn ode_rep_polygon(graph: Read, rep: OdeRepId, view: Out<OdePolygon>) {
        match graph.representation(rep)? {
            Representation::Polygon3(polygon) => view.set(polygon),
            Representation::Polygon2(polygon) => view.set(polygon),
            Representation::PolygonOnTriangulation(polygon) => view.set(polygon),
            other => Err(mismatch(other.kind())),
        }
    }
}
