//! Running an algorithm on nodes of a graph, and putting its result and its history into that graph.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::time::Duration;

use brepgraph::{Graph, GraphError, Kind, NodeId, Use};
use breptools::tables::Objects;
use toploc::Location;
use topods::{EdgeRepresentation, HandleId, Orientation, Shape, ShapeData};
use toptools::{Meshes, ShapeSet};

use crate::error::tidy;
use crate::passage::{add_blocks, to_blocks};
use crate::{ModellingError, Result, ffi};

thread_local!(static SPENT: Cell<Duration> = const { Cell::new(Duration::ZERO) });

/// How long this thread has spent in OCCT's algorithms. It serves the benchmark, and is no part of the promised API.
pub fn time_in_algorithms() -> Duration {
    SPENT.get()
}

/// What becomes of the operands.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effect {
    /// The result takes the place of the first, and the others go if they are roots.
    Replaces,
    /// The result is a new root, and the operands go if they are roots.
    Consumes,
    /// The result is a new root.
    Adds,
}

pub(crate) struct Operation<'a> {
    pub(crate) name: &'static str,
    pub(crate) algorithm: ffi::Algorithm,
    pub(crate) effect: Effect,
    pub(crate) objects: &'a [NodeId],
    pub(crate) tools: &'a [NodeId],
    pub(crate) picked: &'a [NodeId],
    pub(crate) values: &'a [f64],
}

impl Operation<'_> {
    pub(crate) fn refuse(&self, cause: impl ToString) -> ModellingError {
        ModellingError::Input { operation: self.name, cause: cause.to_string() }
    }

    fn failed(&self, cause: impl ToString) -> ModellingError {
        ModellingError::Failed { operation: self.name, cause: tidy(&cause.to_string()) }
    }

    /// Where `node` stands in its part, or in the world if it is in none.
    fn operand(&self, graph: &Graph, node: NodeId) -> Result<Use> {
        let uid = graph.uid(node)?;
        if matches!(node.kind(), Kind::Product | Kind::Occurrence | Kind::CoEdge) {
            return Err(self.refuse(format_args!("{uid} is no shape; give the shape in it")));
        }
        let shape = graph.shape(node)?;
        if !matches!(node.kind(), Kind::Vertex | Kind::Edge | Kind::Face)
            && shape.stored_children().is_empty()
        {
            return Err(self.refuse(format_args!("{uid} is empty")));
        }
        let up_to = graph.usages(node, Some(Kind::Product))?.next().map(|_| Kind::Product);
        let mut usages = graph.usages(node, up_to)?;
        let first = usages.next().ok_or(GraphError::StaleId)?;
        if usages.any(|other| other.location != first.location) {
            return Err(self.refuse(format_args!("{uid} stands in several places")));
        }
        let orientation =
            if first.orientation == Orientation::Reversed { first.orientation } else { Orientation::Forward };
        Ok(Use { node, location: first.location, orientation })
    }

    pub(crate) fn run(&self, graph: &mut Graph) -> Result<NodeId> {
        if self.objects.is_empty() {
            return Err(self.refuse("there is no object"));
        }
        if !self.values.iter().all(|value| value.is_finite()) {
            return Err(self.refuse("a number is not finite"));
        }
        let operands = self
            .objects
            .iter()
            .chain(self.tools)
            .map(|&node| self.operand(graph, node))
            .collect::<Result<Vec<_>>>()?;
        // A result that takes the first operand's place is made in that operand's coordinates.
        let frame =
            if self.effect == Effect::Replaces { operands[0].location.inverse() } else { Location::IDENTITY };
        let placed =
            operands.iter().map(|it| graph.shape_of(&Use { location: &frame * &it.location, ..it.clone() }));
        let input = Shape::compound(placed.collect::<Result<Vec<_>, _>>()?);
        let set = ShapeSet::new(Some(&input), Meshes::Skip);
        if set.shapes().iter().any(|shape| shape.as_face().is_some_and(|face| face.surface.is_none())) {
            return Err(self.refuse("a face is only a mesh"));
        }
        let request = ffi::Request {
            algorithm: self.algorithm,
            shapes: to_blocks(&input, &set).map_err(|error| self.refuse(error))?,
            objects: self.objects.len(),
            picked: self.picked.iter().map(|&node| self.index(graph, &set, node)).collect::<Result<_>>()?,
            values: self.values.into(),
        };
        let reply = ffi::run(&request).map_err(|error| self.failed(error))?;
        SPENT.set(SPENT.get() + Duration::from_secs_f64(reply.seconds));
        let sent = set.shapes().iter().map(|shape| graph.node_of(shape)).collect();
        let merge = Merge { reply: &reply, set: &set, sent };
        graph.operation(self.name, |graph| {
            let broken = |error| self.failed(format_args!("OCCT's result is broken: {error}"));
            let mut objects = Objects::of(&set);
            add_blocks(&mut objects, &reply.changes).map_err(broken)?;
            merge.change_in_place(graph, &mut objects.shapes)?;
            add_blocks(&mut objects, &reply.result).map_err(broken)?;
            let result = objects.roots.pop().ok_or_else(|| self.failed("OCCT has no result"))?;
            Ok(merge.apply(graph, &result, &objects.shapes, &operands, self.effect)?)
        })
    }

    fn index(&self, graph: &Graph, set: &ShapeSet, node: NodeId) -> Result<usize> {
        let (uid, shape) = (graph.uid(node)?, graph.shape(node)?);
        set.shapes()
            .iter()
            .position(|held| held.is_partner(&shape))
            .ok_or_else(|| self.refuse(format_args!("{uid} is not in the shape")))
    }
}

struct Merge<'a> {
    reply: &'a ffi::Reply,
    set: &'a ShapeSet<'a>,
    /// The node of each payload that was sent. The compound around the operands has none.
    sent: Vec<Option<NodeId>>,
}

fn curve_of(shape: &Shape) -> Option<HandleId> {
    shape
        .as_edge()?
        .representations
        .iter()
        .find_map(|it| if let EdgeRepresentation::Curve { curve, .. } = it { Some(curve.id()) } else { None })
}

impl Merge<'_> {
    fn node(&self, index: usize) -> Result<NodeId, GraphError> {
        self.sent[index].ok_or(GraphError::StaleId)
    }

    /// Gives nodes the data that OCCT has changed, and puts the shapes that they then have into `payloads`.
    fn change_in_place(&self, graph: &mut Graph, payloads: &mut [Shape]) -> Result<(), GraphError> {
        if self.reply.changed.is_empty() {
            return Ok(());
        }
        let (sent, changes) = payloads.split_at_mut(self.sent.len());
        for (&index, change) in self.reply.changed.iter().zip(changes) {
            graph.set_data(self.node(index)?, with_mesh(change.data().clone(), &sent[index]))?;
        }
        for (index, payload) in sent.iter_mut().enumerate().filter(|(index, _)| self.reply.survives[*index]) {
            *payload = graph.shape(self.node(index)?)?;
        }
        Ok(())
    }

    /// `payloads` has those that were sent, and then those of the reply.
    fn apply(
        &self,
        graph: &mut Graph,
        result: &Shape,
        payloads: &[Shape],
        operands: &[Use],
        effect: Effect,
    ) -> Result<NodeId, GraphError> {
        let first = &operands[0];
        let places = Vec::from_iter(
            graph.parents(first.node)?.map(|it| (it.id, it.parent, it.location.clone(), it.orientation)),
        );
        let new = graph.add_shape(result);
        let new_nodes = payloads[self.sent.len()..].iter().map(|payload| graph.node_of(payload));
        let nodes = Vec::from_iter(self.sent.iter().copied().chain(new_nodes));
        self.record(graph, &nodes, payloads, effect)?;

        let survives = self
            .sent
            .iter()
            .zip(&self.reply.survives)
            .any(|(&node, &survives)| survives && node == Some(first.node));
        if effect == Effect::Replaces {
            let swapped = new.node == first.node || new.node.kind() == first.node.kind() && !survives;
            if swapped {
                graph.replace(first.node, new.node)?;
            } else if !survives {
                graph.record_modified(first.node, &[new.node])?;
            }
            for (id, parent, location, orientation) in places {
                let (location, orientation) = (
                    &location * &new.location,
                    orientation.compose(first.orientation).compose(new.orientation),
                );
                let root = graph.parents(new.node)?.find(|it| it.parent.is_none()).map(|it| it.id);
                match (parent, root) {
                    (Some(_), _) if swapped => graph.set_placement(id, location, orientation)?,
                    (Some(parent), _) => graph
                        .add_child(parent, Use { node: new.node, location, orientation })
                        .and_then(|_| graph.remove_use(id))?,
                    (None, Some(root)) => graph.set_placement(root, location, orientation)?,
                    (None, None) => {}
                }
            }
        }
        for Use { node, .. } in operands.iter().filter(|it| effect != Effect::Adds && it.node != new.node) {
            if graph.parents(*node).is_ok_and(|mut uses| uses.any(|it| it.parent.is_none())) {
                graph.remove(*node)?;
            }
        }
        Ok(new.node)
    }

    /// `nodes` has the node of each of `shapes` that is in the graph.
    fn record(
        &self,
        graph: &mut Graph,
        nodes: &[Option<NodeId>],
        shapes: &[Shape],
        effect: Effect,
    ) -> Result<(), GraphError> {
        let mut relations = BTreeMap::<(usize, bool), Vec<NodeId>>::new();
        for image in &self.reply.images {
            let result = nodes[image.result];
            let results =
                relations.entry((image.source, image.generated || effect == Effect::Adds)).or_default();
            results.extend(result.filter(|&node| Some(node) != self.sent[image.source]));
        }
        // Blends give no history for the edges that they shorten, but those stay on their curves.
        let explained = BTreeSet::from_iter(self.reply.images.iter().map(|image| image.result));
        let mut lost = HashMap::<HandleId, Option<usize>>::new();
        for (index, shape) in
            self.set.shapes().iter().enumerate().filter(|&(index, _)| !self.reply.survives[index])
        {
            if let Some(curve) = curve_of(shape).filter(|_| effect == Effect::Replaces) {
                lost.entry(curve).and_modify(|only| *only = None).or_insert(Some(index));
            }
        }
        for (index, node) in
            nodes.iter().enumerate().skip(self.sent.len()).filter(|(index, _)| !explained.contains(index))
        {
            if let Some((&source, node)) =
                curve_of(&shapes[index]).and_then(|curve| lost.get(&curve)?.as_ref()).zip(*node)
            {
                relations.entry((source, false)).or_default().push(node);
            }
        }
        for ((source, generated), mut results) in
            relations.into_iter().filter(|(_, results)| !results.is_empty())
        {
            let node = self.node(source)?;
            results.extend((!generated && self.reply.survives[source]).then_some(node));
            if generated {
                graph.record_generated(node, &results)
            } else {
                graph.record_modified(node, &results)
            }?;
        }
        Ok(())
    }
}

/// Meshes are not sent, so a payload that was changed in place gets its own back.
fn with_mesh(mut data: ShapeData, original: &Shape) -> ShapeData {
    match (&mut data, original.data()) {
        (ShapeData::Edge(new), ShapeData::Edge(old)) => {
            new.representations = new
                .representations
                .iter()
                .chain(old.representations.iter().filter(|it| it.is_mesh()))
                .cloned()
                .collect();
        }
        (ShapeData::Face(new), ShapeData::Face(old)) if new.surface == old.surface => {
            new.triangulation.clone_from(&old.triangulation)
        }
        _ => {}
    }
    data
}
