//! Parents, children and neighbours. These take time in proportion to what they return.
//!
//! They speak of definitions. Two faces that share the definition of an edge are neighbours, even if locations put
//! their two uses of it apart.

use indexmap::IndexSet;

use crate::graph::{Ref, TOP};
use crate::{Graph, Kind, NodeId, Reference, Result};

/// Distinct rows of nodes, in the order in which they were found.
type Rows = IndexSet<u32, ahash::RandomState>;

impl Graph {
    /// The uses that `node` makes of its children, in order.
    pub fn children(&self, node: NodeId) -> Result<impl ExactSizeIterator<Item = Reference<'_>>> {
        Ok(self.child_refs(self.row(node)?).map(|row| self.view(row)))
    }

    /// Each use of `node`: by a parent, or as a root.
    pub fn parents(&self, node: NodeId) -> Result<impl ExactSizeIterator<Item = Reference<'_>>> {
        Ok(self.parent_refs(self.row(node)?).map(|row| self.view(row)))
    }

    /// The distinct nodes of `kind` below `node`, in the order of a depth-first search.
    pub fn descendants(&self, node: NodeId, kind: Kind) -> Result<Vec<NodeId>> {
        Ok(self.ids(self.below(self.row(node)?, kind)))
    }

    /// The distinct nodes of `kind` above `node`: the faces of an edge, say.
    pub fn ancestors(&self, node: NodeId, kind: Kind) -> Result<Vec<NodeId>> {
        Ok(self.ids(self.above(self.row(node)?, kind)))
    }

    /// The other nodes of the same kind that share a border with `node`.
    ///
    /// Solids share a face; shells, faces and wires an edge; edges a vertex. Vertices are joined by an edge. The
    /// neighbours of a coedge are the other uses of its edge.
    pub fn neighbours(&self, node: NodeId) -> Result<Vec<NodeId>> {
        let (row, kind) = (self.row(node)?, node.kind());
        let sharing = |border| {
            self.below(row, border).into_iter().flat_map(|shared| self.above(shared, kind)).collect()
        };
        let mut found: Rows = match kind {
            Kind::Vertex => {
                self.above(row, Kind::Edge).into_iter().flat_map(|edge| self.below(edge, kind)).collect()
            }
            Kind::Edge => sharing(Kind::Vertex),
            Kind::CoEdge => self.coedges(self.reference_of(node)?.child)?.map(NodeId::row).collect(),
            Kind::Wire | Kind::Face | Kind::Shell => sharing(Kind::Edge),
            Kind::Solid | Kind::CompSolid => sharing(Kind::Face),
            Kind::Compound | Kind::Product | Kind::Occurrence => Rows::default(),
        };
        found.shift_remove(&row);
        Ok(self.ids(found))
    }

    /// The uses of `edge` in wires.
    pub fn coedges(&self, edge: NodeId) -> Result<impl Iterator<Item = NodeId>> {
        Ok(self.parent_refs(self.row_of_kind(edge, Kind::Edge)?).filter_map(|row| self.view(row).node))
    }

    /// The opposite use of the same edge in the same wire, if `coedge` is one side of a seam.
    pub fn seam_pair(&self, coedge: NodeId) -> Result<Option<NodeId>> {
        let own = self.view(self.nodes[self.row_of_kind(coedge, Kind::CoEdge)?].twin);
        let is_pair = |other: &Reference| {
            let opposed =
                other.orientation != own.orientation && other.orientation == own.orientation.reverse();
            opposed && other.parent == own.parent && other.location == own.location
        };
        Ok(self.parents(own.child)?.find(is_pair).and_then(|other| other.node))
    }

    fn ids(&self, rows: Rows) -> Vec<NodeId> {
        rows.into_iter().map(|row| self.id(row)).collect()
    }

    pub(crate) fn below(&self, start: u32, kind: Kind) -> Rows {
        self.search(start, kind, |met| met >= kind, |row| self.child_refs(row), |reference| reference.child)
    }

    pub(crate) fn above(&self, start: u32, kind: Kind) -> Rows {
        self.search(start, kind, |met| met <= kind, |row| self.parent_refs(row), |reference| reference.parent)
    }

    /// The nodes of `kind` in one direction from `start`, depth first.
    ///
    /// The direction is given by the `references` of a node and the `far_end` of a reference. `may_lead_on` says
    /// whether anything of `kind` can lie beyond a node of some kind. A coedge or an occurrence is at neither end of a
    /// reference, but is its twin, and counts as standing between the two.
    fn search<I: Iterator<Item = u32>>(
        &self,
        start: u32,
        kind: Kind,
        may_lead_on: impl Fn(Kind) -> bool,
        references: impl Fn(u32) -> I,
        far_end: impl Fn(&Ref) -> u32,
    ) -> Rows {
        let mut found = Rows::default();
        let mut seen = ahash::AHashSet::new();
        let mut pending = vec![self.refs.get(self.nodes[start].twin).map_or(start, &far_end)];
        while let Some(row) = pending.pop() {
            if row == TOP || !seen.insert(row) {
                continue;
            }
            let met = self.nodes[row].kind;
            if met == kind && row != start {
                found.insert(row);
            }
            if may_lead_on(met) || (kind == Kind::Occurrence && met == Kind::Product) {
                let waiting = pending.len();
                for reference in references(row) {
                    let reference = &self.refs[reference];
                    if self.nodes.get(reference.twin).is_some_and(|twin| twin.kind == kind) {
                        found.insert(reference.twin);
                    }
                    pending.push(far_end(reference));
                }
                // The first reference is to be followed first.
                pending[waiting..].reverse();
            }
        }
        found
    }
}
