//! What an element is in its primitive, such as "the plane that faces +z".
//!
//! A role is one number for the type of geometry, whether it is concave, and the axis of the step's frame that the
//! element points along. docs/format.md has the formula, which can never change. A *slanted* element points along no
//! axis. It does not take the nearest one, since a dimension could then tip it into the role of another.

use brepgraph::{Graph, Kind, NodeId};
use gp::{Direction3, Frame3};
use topods::{Orientation, Shape};

use crate::descriptor::LocalGeometry;
use crate::record::DIRECTION_CODES;

/// The code of a slanted element. The codes 1 to 6 are +x, -x, +y, -y, +z and -z.
const SLANTED: u16 = 0;

/// A direction is along an axis if their cosine is above this, which allows 1.4e-5 radians: enough for rounding errors,
/// and less than any draft angle. Ids depend on it.
const MIN_AXIS_COSINE: f64 = 1.0 - 1e-10;

pub(super) fn role(graph: &Graph, node: NodeId, frame: &Frame3) -> u16 {
    let Some(shape) = local_shape(graph, node) else { return 0 };
    let LocalGeometry { geometry, direction, curvature } = LocalGeometry::of(&shape);
    // The sign of the curvature tells the bore of a tube from its outside.
    let is_concave = geometry.has_axis() && curvature < 0.0;
    let direction_code = direction.map_or(SLANTED, |direction| direction_code(direction, frame));
    DIRECTION_CODES * (2 * geometry.number() + u16::from(is_concave)) + direction_code
}

pub(super) fn is_slanted(role: u16) -> bool {
    role % DIRECTION_CODES == SLANTED
}

fn direction_code(direction: Direction3, frame: &Frame3) -> u16 {
    for (positive_code, axis) in [1, 3, 5].into_iter().zip(frame.axes()) {
        let cosine = direction.dot(axis);
        if cosine > MIN_AXIS_COSINE {
            return positive_code;
        }
        if -cosine > MIN_AXIS_COSINE {
            return positive_code + 1;
        }
    }
    SLANTED
}

/// The element in the coordinates of its solid, or else of its root. Placing that solid or root does not change it.
pub(super) fn local_shape(graph: &Graph, node: NodeId) -> Option<Shape> {
    if node.kind() == Kind::Solid {
        return graph.shape(node).ok();
    }
    if let Some(usage) = graph.usages(node, Some(Kind::Solid)).ok()?.next() {
        return graph.placed(&usage).ok();
    }
    let usage = graph.usages(node, None).ok()?.next()?;
    let root = graph.reference(*usage.path.first()?).ok()?;
    let shape = graph.placed(&usage).ok()?.moved(&root.location.inverse());
    Some(if root.orientation == Orientation::Reversed { shape.reversed() } else { shape })
}
