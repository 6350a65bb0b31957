//! The ids, and the ways from one kind to another.

use brepgraph::{Item, Kind, NodeId, RefId, RefUid, RepId, RepKind, Uid};
use elementmap::ElementId;

use crate::ffi::{Buffer, Bytes, Char, Out, Text, Value};
use crate::graph::Read;
use crate::status::{Result, found, invalid};

choices! {
    /// What a node is.
    OdeKind of Kind {
        ODE_KIND_VERTEX = 1 => Kind::Vertex,
        ODE_KIND_EDGE = 2 => Kind::Edge,
        /// One use of an edge in a wire.
        ODE_KIND_COEDGE = 3 => Kind::CoEdge,
        ODE_KIND_WIRE = 4 => Kind::Wire,
        ODE_KIND_FACE = 5 => Kind::Face,
        ODE_KIND_SHELL = 6 => Kind::Shell,
        ODE_KIND_SOLID = 7 => Kind::Solid,
        ODE_KIND_COMPSOLID = 8 => Kind::CompSolid,
        ODE_KIND_COMPOUND = 9 => Kind::Compound,
        /// A part or an assembly.
        ODE_KIND_PRODUCT = 10 => Kind::Product,
        /// One use of a product in another.
        ODE_KIND_OCCURRENCE = 11 => Kind::Occurrence,
    }
    /// What a representation is.
    OdeRepKind of RepKind {
        ODE_REP_SURFACE = 1 => RepKind::Surface,
        ODE_REP_CURVE = 2 => RepKind::Curve,
        ODE_REP_CURVE_2D = 3 => RepKind::Curve2d,
        ODE_REP_TRIANGULATION = 4 => RepKind::Triangulation,
        ODE_REP_POLYGON = 5 => RepKind::Polygon3,
        ODE_REP_POLYGON_2D = 6 => RepKind::Polygon2,
        ODE_REP_POLYGON_ON_TRIANGULATION = 7 => RepKind::PolygonOnTriangulation,
    }
}

structs! {
    /// A definition, such as a face. It is valid in its graph and later clones, until removal or compaction.
    struct OdeNodeId { bits: u64 }
    /// One use of a node by its parent. It is valid as a node id is.
    struct OdeRefId { bits: u64 }
    /// A distinct curve, surface or mesh. It is valid while a node uses it, until compaction.
    struct OdeRepId { bits: u64 }
    /// The lasting identity of a node. It survives compaction and archives.
    struct OdeUid { bits: u64 }
    /// The lasting identity of a reference.
    struct OdeRefUid { bits: u64 }
    /// What data is attached to. It has the bits of an OdeUid or of an OdeRefUid, which never coincide.
    struct OdeItem { bits: u64 }
    /// The name of a solid, face, edge or vertex in every rebuild of a model.
    struct OdeElementId { bits: u64 }
}

macro_rules! ids {
    ($($name:ident: $rust:ty),+) => {$(
        impl Value for $name {
            type Rust = $rust;

            fn to_rust(self) -> Result<$rust> {
                <$rust>::from_bits(self.bits).ok_or_else(|| invalid(format_args!("{:#x} is no {}", self.bits, stringify!($name))))
            }
        }

        impl From<$rust> for $name {
            fn from(id: $rust) -> Self {
                Some(id).into()
            }
        }

        impl From<Option<$rust>> for $name {
            fn from(id: Option<$rust>) -> Self {
                Self { bits: id.map_or(0, <$rust>::to_bits) }
            }
        }
    )+};
}

ids!(OdeNodeId: NodeId, OdeRefId: RefId, OdeRepId: RepId, OdeUid: Uid, OdeRefUid: RefUid, OdeItem: Item, OdeElementId: ElementId);

fn eight(bytes: &[u8]) -> Result<u64> {
    bytes.try_into().map(u64::from_be_bytes).map_err(|_| invalid("a UID has 8 bytes"))
}

functions! {
    /// The kind of a node.
    fn ode_node_kind(graph: Read, node: OdeNodeId, kind: Out<OdeKind>) {
        kind.set(graph.uid(node)?.kind())
    }
    /// The kind of a representation.
    fn ode_rep_kind(graph: Read, rep: OdeRepId, kind: Out<OdeRepKind>) {
        kind.set(graph.representation(rep)?.kind())
    }
    /// The UID of a node.
    fn ode_node_uid(graph: Read, node: OdeNodeId, uid: Out<OdeUid>) {
        uid.set(graph.uid(node)?)
    }
    /// The UID of a reference.
    fn ode_ref_uid(graph: Read, reference: OdeRefId, uid: Out<OdeRefUid>) {
        uid.set(graph.ref_uid(reference)?)
    }
    /// The node that has a UID.
    fn ode_uid_node(graph: Read, uid: OdeUid, node: Out<OdeNodeId>) {
        node.set(graph.node(uid)?)
    }
    /// The reference that has a UID.
    fn ode_ref_uid_ref(graph: Read, uid: OdeRefUid, reference: Out<OdeRefId>) {
        reference.set(graph.ref_id(uid)?)
    }
    /// Every node, and in the same order their UIDs.
    fn ode_uid_table(graph: Read, nodes[node_capacity]: Buffer<OdeNodeId>, uids[uid_capacity]: Buffer<OdeUid>, count: Out<usize>) {
        nodes.fill_both(uids, count, graph.uid_table())
    }
    /// Every reference, and in the same order their UIDs.
    fn ode_ref_uid_table(graph: Read, references[reference_capacity]: Buffer<OdeRefId>, uids[uid_capacity]: Buffer<OdeRefUid>, count: Out<usize>) {
        references.fill_both(uids, count, graph.ref_uid_table())
    }
    /// The 8 bytes of a UID of either kind, which are the same on every machine.
    fn ode_item_to_bytes(item: OdeItem, bytes[capacity]: Buffer<u8>, size: Out<usize>) {
        bytes.fill(size, item.to_bits().to_be_bytes())
    }
    /// The UID that has these bytes.
    fn ode_item_from_bytes(bytes[size]: Bytes, item: Out<OdeItem>) {
        item.set(OdeItem { bits: eight(bytes)? }.to_rust()?)
    }
    /// A UID of either kind as text, such as face:17.
    fn ode_item_to_text(item: OdeItem, text[capacity]: Buffer<Char>, size: Out<usize>) {
        text.print(size, item)
    }
    /// The UID that this text stands for.
    fn ode_item_from_text(text: Text, item: Out<OdeItem>) {
        item.set(text.parse::<Item>()?)
    }
    /// The node of an element such as Face7, as the ode command and FreeCAD number them.
    fn ode_element_node(graph: Read, element: Text, node: Out<OdeNodeId>) {
        let (wanted, root) = (element.parse().map_err(invalid)?, found(graph.to_shape(), element)?);
        node.set(found(toptools::Elements::new(&root).get(wanted).and_then(|shape| graph.node_of(shape)), element)?)
    }
}
