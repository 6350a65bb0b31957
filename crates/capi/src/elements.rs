//! Element ids. Each graph handle has its map.

use elementmap::{ElementId, ElementMap, Resolution, Step};

use crate::failure::{Result, found, invalid};
use crate::ffi::{Array, Buffer, Char, Maybe, Out, Room, Slot, Text, Texts};
use crate::graph::{Read, Reading, Write};
use crate::ids::{OdeElementId, OdeNodeId};
use crate::status::warn;
use crate::values::OdeFrame;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Verdict {
    Unknown,
    Found,
    Split,
    Ambiguous,
    Deleted,
}

choices! {
    /// What a reference leads to.
    OdeResolution of Verdict {
        ODE_RESOLVED_UNKNOWN = 0 => Verdict::Unknown,
        /// One node.
        ODE_RESOLVED_FOUND = 1 => Verdict::Found,
        /// Several together.
        ODE_RESOLVED_SPLIT = 2 => Verdict::Split,
        /// Perhaps one or more of the nodes.
        ODE_RESOLVED_AMBIGUOUS = 3 => Verdict::Ambiguous,
        /// None. ode_element_deleted_by and ode_selection_deleted_by say which step deleted it.
        ODE_RESOLVED_DELETED = 4 => Verdict::Deleted,
    }
}

fn map<'a>(graph: &'a Reading) -> Result<&'a ElementMap> {
    found(graph.document()?.elements.as_ref(), "element map; ode_elements_update starts one")
}

fn report(
    outcome: Resolution,
    resolution: Slot<OdeResolution>,
    nodes: Room<OdeNodeId>,
    count: Slot<usize>,
) -> Result<()> {
    resolution.set(match &outcome {
        Resolution::Found(_) => Verdict::Found,
        Resolution::Split(_) => Verdict::Split,
        Resolution::Ambiguous(_) => Verdict::Ambiguous,
        Resolution::Unknown => Verdict::Unknown,
        Resolution::Deleted(step) => {
            // Programs that were written against the first release take the step from the warnings.
            warn([step]);
            Verdict::Deleted
        }
    })?;
    nodes.fill(count, outcome.nodes().iter().copied())
}

fn deleting_step(outcome: Resolution) -> Result<String> {
    let step = if let Resolution::Deleted(step) = outcome { Some(step) } else { None };
    found(step, "step that deleted the element")
}

functions! {
    /// Names what a step of a build made. The step's id must be the same in every rebuild. The frame is the one that a
    /// primitive was built in. Some nodes may be named by labels of the caller's, one for each.
    fn ode_elements_update(graph: Write, step: Text, result: OdeNodeId, frame: Maybe<OdeFrame>, nodes[node_count]: Array<OdeNodeId>, labels[label_count]: Texts) {
        if nodes.len() != labels.len() {
            return Err(invalid("there must be a label for each node"));
        }
        let step = Step::new(step).in_frame(frame.unwrap_or(gp::Frame3::WORLD));
        let step = nodes.into_iter().zip(labels).fold(step, |step, (node, label)| step.label(node, label));
        let mut map = graph.0.elements.take().unwrap_or_default();
        let outcome = map.update(&graph, step, result);
        graph.0.elements = Some(map).filter(|map| *map != ElementMap::new());
        Ok(outcome?)
    }
    /// The element ids of a node, the oldest first.
    fn ode_element_ids(graph: Read, node: OdeNodeId, ids[capacity]: Buffer<OdeElementId>, count: Out<usize>) {
        ids.fill(count, map(&graph)?.ids(graph.uid(node)?))
    }
    /// What an element id leads to, by history alone.
    fn ode_element_resolve(graph: Read, id: OdeElementId, resolution: Out<OdeResolution>, nodes[capacity]: Buffer<OdeNodeId>, count: Out<usize>) {
        report(map(&graph)?.resolve(&graph, id), resolution, nodes, count)
    }
    /// A reference to a node as text, for a feature to keep. It outlasts more changes than an id does.
    fn ode_element_select(graph: Read, node: OdeNodeId, text[capacity]: Buffer<Char>, size: Out<usize>) {
        text.print(size, map(&graph)?.select(&graph, node)?)
    }
    /// One reference to several nodes, such as the halves of a rim that a seam splits. It is found only if all are.
    fn ode_element_select_all(graph: Read, nodes[node_count]: Array<OdeNodeId>, text[capacity]: Buffer<Char>, size: Out<usize>) {
        text.print(size, map(&graph)?.select_all(&graph, &nodes)?)
    }
    /// What such a reference leads to, in this build or another.
    fn ode_element_find(graph: Read, selection: Text, resolution: Out<OdeResolution>, nodes[capacity]: Buffer<OdeNodeId>, count: Out<usize>) {
        report(map(&graph)?.find(&graph, &selection.parse()?), resolution, nodes, count)
    }
    /// The id of the step that deleted an element. The status is ODE_NOT_FOUND unless it resolves as deleted.
    fn ode_element_deleted_by(graph: Read, id: OdeElementId, text[capacity]: Buffer<Char>, size: Out<usize>) {
        text.print(size, deleting_step(map(&graph)?.resolve(&graph, id))?)
    }
    /// The same for a reference from ode_element_select, or for any element of one from ode_element_select_all.
    fn ode_selection_deleted_by(graph: Read, selection: Text, text[capacity]: Buffer<Char>, size: Out<usize>) {
        text.print(size, found(map(&graph)?.deleted_by(&graph, &selection.parse()?), "step that deleted the element")?)
    }
    /// The id of the step that made an element id.
    fn ode_element_operation(graph: Read, id: OdeElementId, text[capacity]: Buffer<Char>, size: Out<usize>) {
        text.print(size, found(map(&graph)?.entry(id), "such element id")?.operation())
    }
    /// The ids that an element id was named from, directly or not, the nearest first.
    fn ode_element_lineage(graph: Read, id: OdeElementId, ids[capacity]: Buffer<OdeElementId>, count: Out<usize>) {
        ids.fill(count, found(map(&graph)?.entry(id), "such element id")?.lineage().iter().map(|ancestor| ancestor.id()))
    }
    /// An element id as text.
    fn ode_element_id_to_text(id: OdeElementId, text[capacity]: Buffer<Char>, size: Out<usize>) {
        text.print(size, id)
    }
    /// The element id that this text stands for.
    fn ode_element_id_from_text(text: Text, id: Out<OdeElementId>) {
        id.set(text.parse::<ElementId>()?)
    }
}
