//! What is in a graph, and what is next to what.

use brepgraph::{Kind, NodeId, Reference, Usage};
use topods::ShapeData;

use crate::failure::{Code, Failure, Result, found};
use crate::ffi::{Buffer, Maybe, Out};
use crate::graph::Read;
use crate::ids::{OdeKind, OdeNodeId, OdeRefId, OdeRepId};
use crate::values::{OdeBool, OdeOrientation, OdeTransform};

structs! {
    /// One use of a node.
    struct OdeReference {
        id: OdeRefId,
        /// All zero for a root.
        parent: OdeNodeId,
        child: OdeNodeId,
        /// The coedge or occurrence that this use is, or all zero.
        node: OdeNodeId,
        transform: OdeTransform,
        orientation: OdeOrientation,
    }
    /// One place at which a node stands, with the transforms and orientations along the way composed.
    struct OdeUsage {
        node: OdeNodeId,
        /// The last step of the way.
        reference: OdeRefId,
        transform: OdeTransform,
        orientation: OdeOrientation,
    }
}

impl From<Reference<'_>> for OdeReference {
    fn from(used: Reference) -> Self {
        let (transform, orientation) = (used.location.transform().into(), used.orientation.into());
        Self {
            id: used.id.into(),
            parent: used.parent.into(),
            child: used.child.into(),
            node: used.node.into(),
            transform,
            orientation,
        }
    }
}

impl From<Usage> for OdeUsage {
    fn from(used: Usage) -> Self {
        let (transform, orientation) = (used.location.transform().into(), used.orientation.into());
        Self { node: used.node.into(), reference: used.path.last().copied().into(), transform, orientation }
    }
}

pub(crate) fn of_kind(node: NodeId, expected: Kind) -> Result<NodeId> {
    if node.kind() == expected {
        Ok(node)
    } else {
        Err(brepgraph::GraphError::WrongKind { expected, found: node.kind() }.into())
    }
}

functions! {
    /// The edges of a wire, in the order in which it uses them. A seam comes twice.
    fn ode_wire_edges(graph: Read, wire: OdeNodeId, edges[capacity]: Buffer<OdeNodeId>, count: Out<usize>) {
        edges.fill(count, graph.children(of_kind(wire, Kind::Wire)?)?.map(|used| used.child))
    }
    /// The nodes of one kind.
    fn ode_nodes(graph: Read, kind: OdeKind, nodes[capacity]: Buffer<OdeNodeId>, count: Out<usize>) {
        nodes.fill(count, graph.nodes(kind))
    }
    /// The uses of the nodes that no other node uses.
    fn ode_roots(graph: Read, uses[capacity]: Buffer<OdeReference>, count: Out<usize>) {
        uses.fill(count, graph.roots())
    }
    /// The uses that a node makes of its children, in order.
    fn ode_children(graph: Read, node: OdeNodeId, uses[capacity]: Buffer<OdeReference>, count: Out<usize>) {
        uses.fill(count, graph.children(node)?)
    }
    /// Each use of a node: by a parent, or as a root.
    fn ode_parents(graph: Read, node: OdeNodeId, uses[capacity]: Buffer<OdeReference>, count: Out<usize>) {
        uses.fill(count, graph.parents(node)?)
    }
    /// The distinct nodes of one kind below a node.
    fn ode_descendants(graph: Read, node: OdeNodeId, kind: OdeKind, nodes[capacity]: Buffer<OdeNodeId>, count: Out<usize>) {
        nodes.fill(count, graph.descendants(node, kind)?)
    }
    /// The distinct nodes of one kind above a node: the faces of an edge, say.
    fn ode_ancestors(graph: Read, node: OdeNodeId, kind: OdeKind, nodes[capacity]: Buffer<OdeNodeId>, count: Out<usize>) {
        nodes.fill(count, graph.ancestors(node, kind)?)
    }
    /// The other nodes of its kind that share a border with a node.
    fn ode_neighbours(graph: Read, node: OdeNodeId, nodes[capacity]: Buffer<OdeNodeId>, count: Out<usize>) {
        nodes.fill(count, graph.neighbours(node)?)
    }
    /// Every place of every node of one kind below a node, or with none in the whole graph.
    fn ode_explore(graph: Read, from: Maybe<OdeNodeId>, kind: OdeKind, usages[capacity]: Buffer<OdeUsage>, count: Out<usize>) {
        usages.fill(count, graph.explore(from, kind)?)
    }
    /// Every place at which a node stands in the world.
    fn ode_usages(graph: Read, node: OdeNodeId, usages[capacity]: Buffer<OdeUsage>, count: Out<usize>) {
        usages.fill(count, graph.usages(node, None)?)
    }
    /// A reference by its id.
    fn ode_reference(graph: Read, id: OdeRefId, reference: Out<OdeReference>) {
        reference.set(graph.reference(id)?)
    }
    /// The reference that a coedge or an occurrence is. Its child is the edge or the product.
    fn ode_reference_of(graph: Read, node: OdeNodeId, reference: Out<OdeReference>) {
        reference.set(graph.reference_of(node)?)
    }
    /// The uses of an edge in wires.
    fn ode_edge_coedges(graph: Read, edge: OdeNodeId, coedges[capacity]: Buffer<OdeNodeId>, count: Out<usize>) {
        coedges.fill(count, graph.coedges(edge)?)
    }
    /// The other side of a seam, or all zero if the coedge is on none.
    fn ode_coedge_seam_pair(graph: Read, coedge: OdeNodeId, other: Out<OdeNodeId>) {
        other.set(graph.seam_pair(coedge)?)
    }
    /// The vertices at the start and the end of an edge's range. One that it lacks is all zero.
    fn ode_edge_vertices(graph: Read, edge: OdeNodeId, start: Out<OdeNodeId>, end: Out<OdeNodeId>) {
        let [first, last] = brepalgo::edge_vertices(&graph.shape(of_kind(edge, Kind::Edge)?)?).map(|vertex| graph.node_of(&vertex?));
        start.set(first).and(end.set(last))
    }
    /// Whether an edge is a single point in space, like the one at a sphere's pole.
    fn ode_edge_is_degenerate(graph: Read, edge: OdeNodeId, answer: Out<OdeBool>) {
        answer.set(matches!(graph.data(of_kind(edge, Kind::Edge)?)?, ShapeData::Edge(data) if data.degenerate))
    }
    /// The wire that goes around a face.
    fn ode_face_outer_wire(graph: Read, face: OdeNodeId, wire: Out<OdeNodeId>) {
        wire.set(found(brepalgo::outer_wire(&graph.shape(of_kind(face, Kind::Face)?)?).and_then(|outer| graph.node_of(&outer)), "wire")?)
    }
    /// Whether a shell, a wire or an edge closes up. For other kinds it is false.
    fn ode_is_closed(graph: Read, node: OdeNodeId, answer: Out<OdeBool>) {
        answer.set(brepalgo::is_closed(&graph.shape(node)?))
    }
    /// The tolerance of a face, an edge or a vertex.
    fn ode_tolerance(graph: Read, node: OdeNodeId, tolerance: Out<f64>) {
        tolerance.set(graph.data(node)?.tolerance().ok_or_else(|| Failure::new(Code::WrongKind, "only faces, edges and vertices have a tolerance"))?)
    }
    /// The distinct curves, surfaces and meshes of a node. A face's surface comes first.
    fn ode_representations(graph: Read, node: OdeNodeId, reps[capacity]: Buffer<OdeRepId>, count: Out<usize>) {
        reps.fill(count, graph.representations(node)?)
    }
    /// The nodes that use a representation.
    fn ode_rep_users(graph: Read, rep: OdeRepId, nodes[capacity]: Buffer<OdeNodeId>, count: Out<usize>) {
        nodes.fill(count, graph.users(rep)?)
    }
    /// The 32 bytes of a digest of the exact geometry and topology of a node.
    fn ode_fingerprint(graph: Read, node: OdeNodeId, bytes[capacity]: Buffer<u8>, size: Out<usize>) {
        bytes.fill(size, graph.fingerprint(node)?)
    }
}
