//! The mesh of one face, in its own coordinates.
//!
//! 1. [`prepared`]: the face's surface and boundary are looked up, and its [`grid`] tells how densely it needs nodes.
//! 2. [`outline`]: the points of its edges become closed polygons in the surface's parameters.
//! 3. [`triangulation`]: those get a constrained Delaunay triangulation. Where they cross, [`untangle`] mends them.
//! 4. [`grid_nodes`]: a curved face gets the nodes of its grid that lie well inside the outline.
//! 5. [`refine`]: a node is added wherever the [`deviation`] of a triangle from the surface is still too large.
//!
//! No step adds a node on the outline, since the face across the edge would not have it.

mod chain;
mod deviation;
mod error;
mod grid;
mod grid_nodes;
mod node;
mod outline;
mod prepared;
mod refine;
mod triangulation;
mod untangle;

use gp::Point3;
use poly::Triangulation;
use topods::Shape;

pub(crate) use self::chain::SharedEdge;
pub(crate) use self::error::{FaceError, LAST_ROUND, Segment};
use self::node::Node;
pub(crate) use self::outline::EdgeNodes;
use self::outline::Outline;
pub(crate) use self::prepared::PreparedFace;
use crate::budget::Budget;
use crate::report::FailureKind;

pub(crate) struct FaceMesh {
    pub(crate) triangulation: Triangulation,
    pub(crate) edges: Vec<EdgeNodes>,
}

/// Meshes `face` within the points that `shared_edge` gives for each of its edges.
///
/// `round` counts how often edges have been made finer so far. In the [`LAST_ROUND`], no face asks for more.
pub(crate) fn mesh_face<'a>(
    face: &PreparedFace,
    shared_edge: impl Fn(&Shape) -> SharedEdge<'a>,
    round: u32,
    budget: &Budget,
) -> Result<FaceMesh, FaceError> {
    budget.check_cancelled()?;
    let mut outline = Outline::new(face, shared_edge, budget)?;
    let mut triangulation = untangle::triangulate_outline(face, &mut outline, round, budget)?;
    if !face.grid.is_flat() {
        grid_nodes::insert_grid_nodes(&mut triangulation, face, &outline, budget)?;
        refine::refine(&mut triangulation, face, budget)?;
    }
    let (nodes, mut triangles) = triangulation.into_nodes_and_triangles();
    // At a pole, a triangle that has area in the parameters can have two corners at one point in space.
    triangles.retain(|corners| {
        let [a, b, c] = corners.map(|node| nodes[node as usize].point);
        a != b && b != c && c != a
    });
    if triangles.is_empty() {
        return Err(outline
            .ask_to_halve_all(round)
            .unwrap_or(FaceError::Failed(FailureKind::BoundaryEnclosesNothing)));
    }
    let deflection = if face.is_polygon() { 0.0 } else { face.fineness.linear };
    let triangulation =
        pack(&nodes, &triangles, deflection).map_err(|_| FaceError::Failed(FailureKind::NotFinite))?;
    Ok(FaceMesh { triangulation, edges: outline.edges })
}

fn pack(nodes: &[Node], triangles: &[[u32; 3]], deflection: f64) -> Result<Triangulation, gp::GeometryError> {
    let points: Vec<Point3> = nodes.iter().map(|node| node.point).collect();
    let uvs = nodes.iter().map(|node| node.uv).collect();
    let normals = nodes.iter().map(|node| node.normal.0.map(|part| part as f32)).collect();
    Triangulation::new(points, triangles, deflection)?.with_uvs(Some(uvs))?.with_normals(Some(normals))
}
