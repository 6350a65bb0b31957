//! The entries, and looking them up.

use std::collections::HashMap;
use std::fmt;

use ahash::{AHashMap, AHashSet};
use brepgraph::{Graph, Kind, NodeId, Uid};
use indexmap::IndexSet;

use crate::id::digest;
use crate::record::{Fate, Links, Record};
use crate::{Descriptor, ElementId, Origin};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Row {
    pub(crate) record: Record,
    pub(crate) step: u32,
    pub(crate) id: ElementId,
    /// What it shares with its siblings.
    pub(crate) family: u64,
    /// The entry that it is a piece of, through any number of splits, or else itself.
    pub(crate) stem: u32,
    /// What it adds to the ids of the elements that come from it. Splitting does not change that, and for an edge or a
    /// vertex, neither does the step that made it. So those ids outlast a feature that is inserted or moved.
    signature: u64,
    pieces: Links,
}

/// Whether a step can have `id`. Each of its entries hashes it, so it must be short.
pub(crate) fn is_step_id(id: &str) -> bool {
    (1..=1024).contains(&id.len())
}

/// The ids of the elements of one graph, and where each came from.
///
/// An id names a node, which is a definition. A face that is placed several times has the same ids in each place.
#[derive(Clone, Default, PartialEq, Eq)]
#[doc(alias = "TNaming")]
pub struct ElementMap {
    pub(crate) steps: IndexSet<String>,
    pub(crate) rows: Vec<Row>,
    by_id: AHashMap<ElementId, u32>,
    pub(crate) by_family: AHashMap<u64, Links>,
    /// The entries of each node, in the order of their stems.
    pub(crate) by_node: AHashMap<Uid, Links>,
    /// How many operations of the history have been followed, and a digest of the last.
    pub(crate) followed: (u64, u64),
}

/// What a reference leads to now.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Resolution {
    /// This element.
    Found(NodeId),
    /// These together.
    Split(Vec<NodeId>),
    /// Perhaps one or more of these. There can be just one, if it cannot be confirmed.
    Ambiguous(Vec<NodeId>),
    /// Nothing, because the operation with this id deleted it.
    Deleted(String),
    /// Nothing that the map knows of. The step that made it may be gone.
    Unknown,
}

impl Resolution {
    /// The nodes, whether they are certain or not.
    pub fn nodes(&self) -> &[NodeId] {
        match self {
            Self::Found(node) => std::slice::from_ref(node),
            Self::Split(nodes) | Self::Ambiguous(nodes) => nodes,
            Self::Deleted(_) | Self::Unknown => &[],
        }
    }
}

/// One id, and how it came to be.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    map: &'a ElementMap,
    row: &'a Row,
}

impl<'a> Entry<'a> {
    /// The id.
    pub fn id(&self) -> ElementId {
        self.row.id
    }

    /// Solid, face, edge or vertex.
    pub fn kind(&self) -> Kind {
        self.row.record.kind
    }

    /// The id of the step that made it.
    pub fn operation(&self) -> &'a str {
        &self.map.steps[self.row.step as usize]
    }

    /// How it was named.
    pub fn origin(&self) -> Origin {
        self.row.record.origin
    }

    /// Its label, if it was named by one.
    pub fn label(&self) -> Option<&'a str> {
        (self.origin() == Origin::Label).then_some(&self.row.record.label)
    }

    /// The entries that it was named from.
    pub fn sources(&self) -> impl ExactSizeIterator<Item = Self> + use<'a> {
        let map = self.map;
        self.row.record.sources.iter().map(move |&at| map.at(at))
    }

    /// Its sources, their sources and so on, the nearest first and each once.
    pub fn lineage(&self) -> Vec<Self> {
        self.map
            .reach(&self.row.record.sources, |row| &row.record.sources)
            .into_iter()
            .map(|at| self.map.at(at))
            .collect()
    }

    /// The geometry of the one element that it leads to in `graph`.
    pub fn descriptor(&self, graph: &Graph) -> Option<Descriptor> {
        let Resolution::Found(node) = self.map.resolve(graph, self.id()) else { return None };
        Descriptor::of(graph, node).ok()
    }
}

impl fmt::Debug for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({:?} in {:?})", self.id(), self.origin(), self.operation())
    }
}

impl fmt::Debug for ElementMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ElementMap").field("steps", &self.steps).finish_non_exhaustive()
    }
}

impl ElementMap {
    /// A map with nothing in it. Each rebuild starts with one.
    pub fn new() -> Self {
        Self::default()
    }

    pub(crate) fn row(&self, at: u32) -> &Row {
        &self.rows[at as usize]
    }

    fn at(&self, at: u32) -> Entry<'_> {
        Entry { map: self, row: self.row(at) }
    }

    /// Every entry, the oldest first. Those of elements that were split or deleted stay.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = Entry<'_>> {
        self.rows.iter().map(|row| Entry { map: self, row })
    }

    /// The entry of `id`.
    pub fn entry(&self, id: ElementId) -> Option<Entry<'_>> {
        self.number(id).map(|at| self.at(at))
    }

    pub(crate) fn number(&self, id: ElementId) -> Option<u32> {
        self.by_id.get(&id).copied()
    }

    /// The ids of the node that has `uid`, the oldest first. After a merge it has several.
    pub fn ids(&self, uid: Uid) -> impl Iterator<Item = ElementId> {
        self.by_node.get(&uid).into_iter().flatten().map(|&at| self.row(at).id)
    }

    /// What `id` leads to in `graph`, by history alone.
    ///
    /// The id of a piece is unknown in a rebuild that splits in another way. [`find`](Self::find) copes with that.
    pub fn resolve(&self, graph: &Graph, id: ElementId) -> Resolution {
        self.follow(graph, self.number(id).as_slice())
    }

    /// What these entries lead to together.
    pub(crate) fn follow(&self, graph: &Graph, entries: &[u32]) -> Resolution {
        let (mut nodes, mut deleted) = (IndexSet::<NodeId>::new(), None);
        for at in self.reach(entries, |row| &row.pieces) {
            match self.row(at).record.fate {
                Fate::Split(_) => {}
                Fate::Deleted(step) => deleted = Some(&self.steps[step as usize]),
                Fate::Node(uid) => match graph.node(uid) {
                    Ok(node) => nodes.extend([node]),
                    // The graph was edited after the last update.
                    Err(_) => {
                        let images =
                            graph.history().images(uid).into_iter().filter(|it| it.kind() == uid.kind());
                        nodes.extend(images.filter_map(|image| graph.node(image).ok()));
                        deleted = graph.history().deleted_by(uid).map(|it| &it.name).or(deleted);
                    }
                },
            }
        }
        match nodes.len() {
            0 => deleted.map_or(Resolution::Unknown, |step| Resolution::Deleted(step.clone())),
            1 => Resolution::Found(nodes[0]),
            _ => Resolution::Split(nodes.into_iter().collect()),
        }
    }

    /// Follows a graph whose UIDs were changed by [`Graph::revise`].
    pub fn renumber(&mut self, graph: &Graph, renamed: &HashMap<Uid, Uid>) {
        let last_step = self.steps.len().saturating_sub(1) as u32;
        for (uid, entries) in std::mem::take(&mut self.by_node) {
            let fate = renamed.get(&uid).map_or(Fate::Deleted(last_step), |&new| Fate::Node(new));
            entries.into_iter().for_each(|at| self.settle(at, fate));
        }
        self.followed = crate::naming::position(graph.history().operations());
    }

    /// `start`, and all that `links` leads to from there.
    fn reach<'a>(&'a self, start: &[u32], links: impl Fn(&'a Row) -> &'a [u32]) -> Vec<u32> {
        if let [only] = start
            && links(self.row(*only)).is_empty()
        {
            return vec![*only];
        }
        let (mut seen, mut at) = (AHashSet::new(), 0);
        let mut found = Vec::from_iter(start.iter().copied().filter(|&it| seen.insert(it)));
        while let Some(&next) = found.get(at) {
            found.extend(links(self.row(next)).iter().copied().filter(|&it| seen.insert(it)));
            at += 1;
        }
        found
    }

    /// The entries that a node is, or is a piece of, and that are no pieces themselves.
    pub(crate) fn stems(&self, uid: Uid) -> Vec<u32> {
        let is_piece = |row: &Row| row.record.origin == Origin::Piece;
        let own = self.by_node.get(&uid).map_or(&[][..], |it| it);
        let mut all = self.reach(own, |row| if is_piece(row) { &row.record.sources } else { &[] });
        all.retain(|&at| !is_piece(self.row(at)));
        all
    }

    fn signatures(&self, entries: &[u32]) -> Vec<u64> {
        let mut all = Vec::from_iter(entries.iter().map(|&at| self.row(at).signature));
        all.sort_unstable();
        all.dedup();
        all
    }

    pub(crate) fn family(&self, step: u32, record: &Record) -> u64 {
        let sources = match record.origin {
            Origin::Piece => vec![self.row(self.row(record.sources[0]).stem).id.to_bits()],
            _ => self.signatures(&record.sources),
        };
        let head = [record.kind as u64, record.origin as u64, record.role.into()];
        digest(head.into_iter().chain(sources), &[&self.steps[step as usize], &record.label])
    }

    /// The id of a record of this `family`.
    pub(crate) fn id_of(&self, family: u64, record: &Record) -> ElementId {
        let Record { order, context, ruler, .. } = record;
        let ruler = ruler.map_or(0, |at| self.row(at).signature);
        let head = [family, order.axis.into(), order.rank.into(), order.siblings.into(), ruler];
        let is_alone = context.is_empty() && *order == Default::default();
        let word =
            if is_alone { family } else { digest(head.into_iter().chain(self.signatures(context)), &[]) };
        ElementId::new(record.kind, word)
    }

    /// Adds an entry, whose links lead to earlier ones. It says whether its id was free.
    pub(crate) fn push(&mut self, step: u32, family: u64, record: Record) -> bool {
        let (at, id, fate) = (self.rows.len() as u32, self.id_of(family, &record), record.fate);
        let (stem, signature) = match (record.origin, record.kind) {
            (Origin::Piece, _) => (self.row(record.sources[0]).stem, self.row(record.sources[0]).signature),
            (Origin::Generated | Origin::Parents, Kind::Edge | Kind::Vertex) if record.sources.len() > 1 => {
                (at, digest([record.kind as u64].into_iter().chain(self.signatures(&record.sources)), &[]))
            }
            _ => (at, id.to_bits()),
        };
        match record.origin {
            Origin::Piece => {
                record.sources.iter().for_each(|&source| self.rows[source as usize].pieces.push(at))
            }
            _ => self.by_family.entry(family).or_default().push(at),
        }
        self.rows.push(Row { record, step, id, family, stem, signature, pieces: Links::new() });
        self.settle(at, fate);
        *self.by_id.entry(id).or_insert(at) == at
    }

    pub(crate) fn settle(&mut self, at: u32, fate: Fate) {
        self.rows[at as usize].record.fate = fate;
        if let Fate::Node(uid) = fate {
            let (rows, entries) = (&self.rows, self.by_node.entry(uid).or_default());
            let key = |entry: u32| (rows[entry as usize].stem, entry);
            entries.insert(entries.partition_point(|&other| key(other) < key(at)), at);
        }
    }
}
