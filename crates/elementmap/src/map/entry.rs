//! The public view of one entry.

use std::fmt;

use brepgraph::{Graph, Kind};

use super::Row;
use crate::{Descriptor, ElementId, ElementMap, Origin, Resolution};

/// One id, and how it came to be.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub(super) map: &'a ElementMap,
    pub(super) row: &'a Row,
}

impl<'a> Entry<'a> {
    /// The id.
    pub fn id(&self) -> ElementId {
        self.row.current.id
    }

    /// Solid, face, edge or vertex.
    pub fn kind(&self) -> Kind {
        self.row.record.kind
    }

    /// The id of the step that made it, as given to `update`. It is not the name of an operation in the history.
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
        self.row.record.sources.iter().map(move |&source| map.entry_at(source))
    }

    /// Its sources, their sources and so on, the nearest first and each once.
    pub fn lineage(&self) -> Vec<Self> {
        let ancestors = self.map.reachable(&self.row.record.sources, |row| &row.record.sources);
        ancestors.into_iter().map(|index| self.map.entry_at(index)).collect()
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
