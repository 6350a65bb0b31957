//! The ways from one kind of id to another.

use brepgraph::{AtPath, Graph, Item, NodeId};

use crate::failure::{Result, found, invalid};
use crate::ffi::{Array, Buffer, Bytes, Char, Out, Text, Value};
use crate::graph::{Read, Write};
use crate::ids::{OdeItem, OdeKind, OdeNodeId, OdeRefId, OdeRefUid, OdeRepId, OdeRepKind, OdeUid};

fn bits_of(bytes: &[u8]) -> Result<u64> {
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
    /// The number from which the graph's next UIDs count. None that it ever gave out is as high.
    fn ode_graph_next_serial(graph: Read, serial: Out<u64>) {
        serial.set(graph.next_serial())
    }
    /// Gives nodes of a new graph, which has no layers and no history yet, the UIDs that they had in an earlier one.
    /// The other nodes get new UIDs, from `next_serial` on. A UID of another kind, or one that is taken, is passed
    /// over.
    fn ode_graph_adopt_uids(graph: Write, nodes[node_count]: Array<OdeNodeId>, uids[uid_count]: Array<OdeUid>, next_serial: u64) {
        if nodes.len() != uids.len() {
            return Err(invalid("there must be one UID for each node"));
        }
        if !graph.history().operations().is_empty() || graph.0.elements.is_some() {
            return Err(invalid("only a new graph can adopt UIDs"));
        }
        graph.adopt_uids(&Vec::from_iter(nodes.into_iter().zip(uids)), next_serial)?;
        Ok(())
    }
    /// The 8 bytes of a UID of either kind, which are the same on every machine.
    fn ode_item_to_bytes(item: OdeItem, bytes[capacity]: Buffer<u8>, size: Out<usize>) {
        bytes.fill(size, item.to_bits().to_be_bytes())
    }
    /// The UID that has these bytes.
    fn ode_item_from_bytes(bytes[size]: Bytes, item: Out<OdeItem>) {
        item.set(OdeItem { bits: bits_of(bytes)? }.to_rust()?)
    }
    /// A UID of either kind as text, such as face:17.
    fn ode_item_to_text(item: OdeItem, text[capacity]: Buffer<Char>, size: Out<usize>) {
        text.print(size, item)
    }
    /// The UID that this text stands for.
    fn ode_item_from_text(text: Text, item: Out<OdeItem>) {
        item.set(text.parse::<Item>()?)
    }
    /// The node of an element such as Face7, as the ode command and FreeCAD number them. In an assembly it can also be
    /// a path: Bracket/Face7 is the seventh face of the part Bracket, and Bracket is the first occurrence of that.
    fn ode_element_node(graph: Read, element: Text, node: Out<OdeNodeId>) {
        node.set(found(node_called(&graph, element)?, element)?)
    }
}

fn node_called(graph: &Graph, text: &str) -> Result<Option<NodeId>> {
    let error = match text.parse() {
        Ok(number) => {
            let shape = graph.to_shape().and_then(|root| toptools::Elements::new(&root).get(number).cloned());
            return Ok(shape.and_then(|shape| graph.node_of(&shape)));
        }
        Err(error) => error,
    };
    match graph.at_path(text)? {
        Some(AtPath::Parts(ways)) => Ok(ways.first().map(|way| way.node)),
        Some(AtPath::Shapes(shapes)) => Ok(shapes.first().and_then(|shape| graph.node_of(shape))),
        None if text.contains('/') => Ok(None),
        None => Err(invalid(error)),
    }
}
