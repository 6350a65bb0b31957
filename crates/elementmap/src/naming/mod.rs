//! Giving ids to what a step made.

mod flows;
mod place;
mod siblings;

use std::collections::BTreeMap;

use ahash::{AHashMap, AHashSet};
use brepgraph::{Graph, GraphError, Kind, NodeId, Uid};
use gp::Frame3;

use self::flows::Flows;
pub(crate) use self::flows::position;
use crate::id::KINDS;
use crate::record::{Fate, Links, Record};
use crate::{ElementMap, NamingError, Origin, Result};

/// One step of a build, such as a feature. A `&str` converts into the step with that id.
#[derive(Clone, Debug)]
pub struct Step<'a> {
    id: &'a str,
    frame: Frame3,
    labels: Vec<(NodeId, &'a str)>,
}

impl<'a> Step<'a> {
    /// `id` must be the same in every rebuild, and must not be a position in a list of steps that can change.
    pub fn new(id: &'a str) -> Self {
        Self { id, frame: Frame3::WORLD, labels: Vec::new() }
    }

    /// The frame that a primitive or a sketch was built in. Its faces keep their roles when that frame turns.
    /// A shape that is placed by a location needs none.
    pub fn in_frame(self, frame: Frame3) -> Self {
        Self { frame, ..self }
    }

    /// Names an element by a key of the caller's, such as the id that a line has in a sketch.
    pub fn label(mut self, node: NodeId, label: &'a str) -> Self {
        self.labels.push((node, label));
        self
    }
}

impl<'a> From<&'a str> for Step<'a> {
    fn from(id: &'a str) -> Self {
        Self::new(id)
    }
}

/// A node that is about to get an entry.
struct Draft {
    node: NodeId,
    record: Record,
}

struct Naming<'a> {
    map: &'a mut ElementMap,
    graph: &'a Graph,
    step: u32,
    frame: Frame3,
    flows: Flows,
    /// The pieces of what was split, each with the entries of each of its sources.
    pieces: BTreeMap<Uid, Vec<Links>>,
    /// The result's nodes that had no id.
    fresh: Vec<(NodeId, Uid)>,
}

impl ElementMap {
    /// Follows what the history of `graph` has recorded since the last update, and names what is new in `result`.
    ///
    /// Call it after each step, with the node that the step returned; the tool of a Boolean is a step of its own.
    /// What is unchanged or modified keeps its ids. Pieces and new elements get ids from `step`.
    pub fn update<'a>(&mut self, graph: &Graph, step: impl Into<Step<'a>>, result: NodeId) -> Result<()> {
        let Step { id, frame, labels } = step.into();
        graph.uid(result)?;
        if graph.in_batch() {
            return Err(GraphError::Impossible("elements cannot be named while a batch is open").into());
        }
        if !crate::map::is_step_id(id) || self.steps.contains(id) {
            return Err(NamingError::StepId(id.into()));
        }
        let labelled = labelled(graph, &labels)?;
        let fresh = self.unnamed(graph, result);
        let (flows, step) = (Flows::since_update(self, graph), self.steps.insert_full(id.into()).0 as u32);
        self.followed = position(graph.history().operations());

        let mut naming = Naming { map: self, graph, step, frame, flows, pieces: BTreeMap::new(), fresh };
        let derived = naming.follow();
        naming.add(labelled);
        for kind in KINDS {
            naming.add_derived(kind, &derived);
        }
        naming.add_rest(Kind::Face);
        naming.add_pieces();
        KINDS[1..].iter().for_each(|&kind| naming.add_rest(kind));
        Ok(())
    }

    /// The elements at or below `top` that have no id.
    fn unnamed(&self, graph: &Graph, top: NodeId) -> Vec<(NodeId, Uid)> {
        let start = graph.reference_of(top).map_or(top, |used| used.child);
        let (mut found, mut seen, mut pending) = (Vec::new(), AHashSet::new(), vec![start]);
        while let Some(node) = pending.pop() {
            let uid = graph
                .uid(node)
                .ok()
                .filter(|uid| KINDS.contains(&uid.kind()) && !self.by_node.contains_key(uid));
            found.extend(uid.map(|uid| (node, uid)));
            pending.extend(
                graph.children(node).into_iter().flatten().map(|it| it.child).filter(|&it| seen.insert(it)),
            );
        }
        found.sort_by_key(|it| it.1);
        found
    }
}

fn labelled(graph: &Graph, labels: &[(NodeId, &str)]) -> Result<Vec<Draft>> {
    let mut seen = AHashSet::new();
    let draft = |&(node, label): &(NodeId, &str)| match graph.uid(node)? {
        uid if !KINDS.contains(&node.kind()) => Err(NamingError::Unnamed(uid)),
        _ if !seen.insert((node.kind(), label.to_owned())) => Err(NamingError::RepeatedLabel(label.into())),
        uid => Ok(Draft {
            node,
            record: Record { label: label.into(), ..Record::new(uid, Origin::Label, Links::new()) },
        }),
    };
    labels.iter().map(draft).collect()
}

fn sorted(entries: impl IntoIterator<Item = u32>) -> Links {
    let mut links = Links::from_iter(entries);
    links.sort_unstable();
    links.dedup();
    links
}

impl Naming<'_> {
    /// The entry that stands for a node when others are named from it.
    fn lead(&self, uid: Uid) -> Option<u32> {
        let sources = self.pieces.get(&uid).into_iter().flatten();
        self.map
            .by_node
            .get(&uid)
            .into_iter()
            .chain(sources)
            .map(|it| it[0])
            .min_by_key(|&it| self.map.row(it).stem)
    }

    fn leads(&self, nodes: brepgraph::Result<Vec<NodeId>>) -> impl Iterator<Item = u32> {
        nodes.into_iter().flatten().filter_map(|node| self.lead(self.graph.uid(node).ok()?))
    }

    /// Moves the ids of what is gone to what it became, and returns how each other result came to be.
    fn follow(&mut self) -> BTreeMap<Uid, (Origin, Links)> {
        let (mut successors, mut derived) = (AHashMap::<Uid, Vec<Uid>>::new(), BTreeMap::new());
        for (&result, flow) in &self.flows.results {
            flow.continued.iter().for_each(|&source| successors.entry(source).or_default().push(result));
            let (origin, sources) = match flow.continued.is_empty() {
                true => (Origin::Generated, &flow.generated),
                false => (Origin::Copy, &flow.continued),
            };
            derived.insert(result, (origin, sorted(sources.iter().filter_map(|&source| self.lead(source)))));
        }
        for &source in &self.flows.gone {
            let entries = self.map.by_node.remove(&source).unwrap_or_default();
            let fate = match successors.get(&source).map_or(&[][..], |it| it) {
                [] => Fate::Deleted(self.step),
                [only] => Fate::Node(*only),
                several => {
                    several
                        .iter()
                        .for_each(|&piece| self.pieces.entry(piece).or_default().push(entries.clone()));
                    Fate::Split(self.step)
                }
            };
            entries.into_iter().for_each(|at| self.map.settle(at, fate));
        }
        derived
    }

    fn add_derived(&mut self, kind: Kind, derived: &BTreeMap<Uid, (Origin, Links)>) {
        let open = derived.iter().filter(|&(&uid, _)| uid.kind() == kind && self.lead(uid).is_none());
        let drafts = open.filter_map(|(&uid, (origin, sources))| {
            Some(Draft {
                node: self.graph.node(uid).ok()?,
                record: Record::new(uid, *origin, sources.clone()),
            })
        });
        self.add(drafts.collect());
    }

    /// A piece is told from the others by the faces along the new border, and by what else it is a piece of.
    fn add_pieces(&mut self) {
        let (graph, mut drafts) = (self.graph, Vec::new());
        let is_born = |uid| self.flows.results.get(&uid).is_none_or(|flow| flow.continued.is_empty());
        let born = AHashSet::from_iter(self.fresh.iter().filter(|it| is_born(it.1)).map(|it| it.0));
        for (&uid, sources) in &self.pieces {
            let Ok(node) = graph.node(uid) else { continue };
            let borders = match node.kind() {
                Kind::Face => graph.descendants(node, Kind::Edge),
                Kind::Edge => graph.descendants(node, Kind::Vertex),
                _ => Ok(Vec::new()),
            };
            let new_borders = borders.into_iter().flatten().filter(|border| born.contains(border));
            let beside = new_borders.flat_map(|border| self.leads(graph.ancestors(border, Kind::Face)));
            let own = sources.iter().chain(self.map.by_node.get(&uid)).map(|it| it[0]);
            let context = sorted(beside.chain(own).map(|at| self.map.row(at).stem));
            drafts.extend(sources.iter().map(|entries| {
                let own = self.map.row(entries[0]).stem;
                let context = context.iter().copied().filter(|&stem| stem != own).collect();
                Draft { node, record: Record { context, ..Record::new(uid, Origin::Piece, entries.clone()) } }
            }));
        }
        self.add(drafts);
    }

    /// Names what history says nothing of.
    fn add_rest(&mut self, kind: Kind) {
        let graph = self.graph;
        let open = self.fresh.iter().filter(|&&(node, uid)| node.kind() == kind && self.lead(uid).is_none());
        let drafts = open.map(|&(node, uid)| {
            let (origin, related) = match kind {
                Kind::Face if !self.flows.results.is_empty() => {
                    (Origin::Boundary, graph.descendants(node, Kind::Edge))
                }
                Kind::Edge if place::joins_faces(graph, node) => {
                    (Origin::Parents, graph.ancestors(node, Kind::Face))
                }
                Kind::Vertex => (Origin::Parents, graph.ancestors(node, Kind::Edge)),
                _ => (Origin::Role, Ok(Vec::new())),
            };
            let record = match sorted(self.leads(related)) {
                none if none.is_empty() => Record {
                    role: place::role(graph, node, &self.frame),
                    ..Record::new(uid, Origin::Role, none)
                },
                sources => Record::new(uid, origin, sources),
            };
            Draft { node, record }
        });
        let is_slanted = |it: &Draft| it.record.origin == Origin::Role && place::is_slanted(it.record.role);
        let (mut slanted, others): (Vec<_>, Vec<_>) = drafts.partition(is_slanted);
        self.add(others);
        for Draft { node, record } in slanted.iter_mut().filter(|_| kind != Kind::Solid) {
            record.context = sorted(self.leads(graph.neighbours(*node)).map(|at| self.map.row(at).stem));
        }
        self.add(slanted);
    }

    /// Makes the entries, in the order of their ids, so that no order of traversal has a part in them.
    fn add(&mut self, drafts: Vec<Draft>) {
        let mut groups = BTreeMap::<_, Vec<Draft>>::new();
        for draft in drafts {
            let family = self.map.family(self.step, &draft.record);
            let Record { kind, origin, role, .. } = draft.record;
            let order = (
                kind,
                origin as u8,
                role,
                self.stems_of(&draft.record),
                self.map.id_of(family, &draft.record),
            );
            groups.entry((order, family)).or_default().push(draft);
        }
        // Siblings can have sources of different stems, if those have the same signature.
        let mut by_id = indexmap::IndexMap::<_, Vec<Draft>>::new();
        groups
            .into_iter()
            .for_each(|((order, family), group)| by_id.entry((order.4, family)).or_default().extend(group));
        for ((_, family), mut group) in by_id {
            if group.len() > 1 {
                self.put_in_order(&mut group);
            }
            for Draft { record, .. } in group {
                let is_new = self.map.push(self.step, family, record);
                debug_assert!(is_new, "siblings differ in rank, and other entries in family or context");
            }
        }
    }

    fn stems_of(&self, record: &Record) -> Links {
        sorted(record.sources.iter().map(|&at| self.map.row(at).stem))
    }
}
