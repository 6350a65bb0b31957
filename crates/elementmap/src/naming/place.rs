//! Where an element stands in the shape that it belongs to.

use brepgraph::{Graph, Kind, NodeId};
use gp::Frame3;
use topods::{Orientation, Shape};

use crate::Descriptor;
use crate::descriptor::facing;

/// The element in the coordinates of its solid, or else of its root, so that placing that changes nothing.
pub(super) fn local(graph: &Graph, node: NodeId) -> Option<Shape> {
    if node.kind() == Kind::Solid {
        return graph.shape(node).ok();
    }
    if let Some(usage) = graph.usages(node, Some(Kind::Solid)).ok()?.next() {
        return graph.placed(&usage).ok();
    }
    let usage = graph.usages(node, None).ok()?.next()?;
    let (root, shape) = (graph.reference(*usage.path.first()?).ok()?, graph.placed(&usage).ok()?);
    let shape = shape.moved(&root.location.inverse());
    Some(if root.orientation == Orientation::Reversed { shape.reversed() } else { shape })
}

pub(super) fn local_descriptor(graph: &Graph, node: NodeId) -> Option<Descriptor> {
    // Solids that are siblings differ only in how they are placed.
    let placed = || graph.placed(&graph.usages(node, None).ok()?.next()?).ok();
    let shape = if node.kind() == Kind::Solid { placed() } else { local(graph, node) }?;
    Some(Descriptor::of(graph, node).ok()?.used_as(&shape))
}

/// Whether an edge lies between two faces, or between a face and itself.
pub(super) fn joins_faces(graph: &Graph, edge: NodeId) -> bool {
    graph.coedges(edge).is_ok_and(|uses| uses.count() > 1)
        || graph.shape(edge).is_ok_and(|shape| brepalgo::is_degenerate(&shape))
}

/// The type of an element's geometry, and along which axis of `frame` it points, if it does along one.
///
/// A slanted element has no direction in its role, since a dimension can tip it into that of another.
pub(super) fn role(graph: &Graph, node: NodeId, frame: &Frame3) -> u16 {
    let Some(shape) = local(graph, node) else { return 0 };
    let (geometry, direction, curvature) = facing(&shape);
    let along = frame.axes().map(|axis| direction.map_or(0.0, |it| it.dot(axis)));
    let way = (1..=6)
        .find(|&way| along[usize::from(way - 1) / 2] * if way % 2 == 1 { 1.0 } else { -1.0 } > 1.0 - 1e-10);
    // The sign of the curvature tells the bore of a tube from its outside.
    let hollow = u16::from(geometry.has_axis() && curvature < 0.0);
    WAYS * (2 * geometry.number() + hollow) + way.unwrap_or(0)
}

const WAYS: u16 = 7;

pub(super) fn is_slanted(role: u16) -> bool {
    role.is_multiple_of(WAYS)
}
