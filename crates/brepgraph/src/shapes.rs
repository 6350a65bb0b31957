//! From shapes to nodes and back.

use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use ahash::AHashMap;
use toploc::Location;
use topods::{Orientation, PayloadId, Shape, ShapeData};
use toptools::{Meshes, ShapeSet};

use crate::graph::TOP;
use crate::store::Known;
use crate::{Graph, GraphError, Kind, NodeId, Result, Use};

/// The node that each payload was last seen at. An entry counts only if that node still has the payload.
#[derive(Debug, Default)]
pub(crate) struct Payloads(Mutex<AHashMap<PayloadId, u32>>);

impl Payloads {
    pub(crate) fn lock(&self) -> MutexGuard<'_, AHashMap<PayloadId, u32>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn get_mut(&mut self) -> &mut AHashMap<PayloadId, u32> {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Clone for Payloads {
    fn clone(&self) -> Self {
        Self(Mutex::new(self.lock().clone()))
    }
}

pub(crate) fn bare(shape: &Shape) -> Shape {
    shape.used_at(Location::IDENTITY, Orientation::Forward)
}

impl Graph {
    /// The graph of `shape`, with that as its root. The same shape always gets the same UIDs.
    pub fn from_shape(shape: &Shape) -> Self {
        let mut graph = Self::new();
        graph.add_root(shape);
        graph
    }

    fn add_root(&mut self, shape: &Shape) -> u32 {
        let rows = self.import(&ShapeSet::new(Some(shape), Meshes::Keep), usize::MAX, |_| false);
        let root = rows[rows.len() - 1];
        self.link(TOP, root, shape.location().clone(), shape.orientation());
        root
    }

    /// Adds `shape` as a root, and returns it as a use of a node.
    ///
    /// Sub-shapes that came from [`shape`](Self::shape), and whose nodes have not changed since, are those nodes.
    /// If the whole shape is one, nothing is added.
    pub fn add_shape(&mut self, shape: &Shape) -> Use {
        let row = self.row_with(shape).unwrap_or_else(|| {
            let Ok(row) = self.batch(|graph| Ok::<_, std::convert::Infallible>(graph.add_root(shape)));
            row
        });
        Use { node: self.id(row), location: shape.location().clone(), orientation: shape.orientation() }
    }

    /// Makes nodes for the first `count` shapes of `set` that are not in the graph yet, and returns the rows of all.
    pub(crate) fn import(
        &mut self,
        set: &ShapeSet,
        count: usize,
        is_product: impl Fn(usize) -> bool,
    ) -> Vec<u32> {
        let (shapes, is_empty) = (&set.shapes()[..count.min(set.shapes().len())], self.nodes.len() == 1);
        // The rows are worked out first, so that the nodes and the indices over them can be made side by side.
        let (mut rows, mut kinds) =
            (Vec::with_capacity(shapes.len()), Vec::<Kind>::with_capacity(shapes.len()));
        let (first, mut next, mut uses) = (self.nodes.len(), self.nodes.len(), 0);
        for (index, &shape) in shapes.iter().enumerate() {
            if let Some(row) = (!is_empty).then(|| self.row_with(shape)).flatten() {
                rows.push(row);
                kinds.push(self.nodes[row].kind);
                continue;
            }
            let (own, children) = (Kind::from(shape.kind()), set.children(index));
            // Only a product can hold one.
            let is_product = own == Kind::Compound
                && (is_product(index) || children.clone().any(|at| kinds[at] == Kind::Product));
            let kind = if is_product { Kind::Product } else { own };
            rows.push(next);
            uses += children.len();
            next += 1 + children.filter(|&at| kind.twin(kinds[at]).is_some()).count() as u32;
            kinds.push(kind);
        }
        let new = || rows.iter().copied().enumerate().filter(|&(_, row)| row >= first);
        let (mut store, mut payloads, epoch) =
            (std::mem::take(&mut self.store), std::mem::take(&mut self.payloads), self.epoch);
        let mut index_all = || {
            let mut known = Known::new(set, is_empty);
            payloads
                .get_mut()
                .extend(Vec::from_iter(new().map(|(index, row)| (shapes[index].payload_id(), row))));
            Vec::from_iter(new().map(|(index, row)| {
                store.tie(row, shapes[index].data(), epoch, Some((&mut known, set.references(index))))
            }))
        };
        let mut link_all = || {
            // The spare room keeps the first edits from moving the tables.
            self.nodes.reserve((next - first) as usize * 9 / 8 + 16);
            self.refs.reserve(uses * 9 / 8 + 16);
            for (index, row) in new() {
                self.add_node(kinds[index], Some(bare(shapes[index])));
                for (child, at) in shapes[index].stored_children().iter().zip(set.children(index)) {
                    self.link(row, rows[at], child.location().clone(), child.orientation());
                }
            }
        };
        let ((), ties) =
            if next - first > 10_000 { rayon::join(link_all, index_all) } else { (link_all(), index_all()) };
        (self.store, self.payloads) = (store, payloads);
        new().zip(ties).for_each(|((_, row), ties)| self.nodes.edit(row).ties = ties);
        rows
    }

    #[inline]
    fn current(&self, row: u32) -> Option<&Shape> {
        let node = &self.nodes[row];
        if node.intact { node.source.as_ref() } else { node.rebuilt.get().map(Box::as_ref) }
    }

    pub(crate) fn row_with(&self, shape: &Shape) -> Option<u32> {
        let row = self.payloads.lock().get(&shape.payload_id()).copied();
        row.filter(|&row| self.current(row).is_some_and(|held| held.is_partner(shape)))
    }

    /// The node whose current [`shape`](Self::shape) has the payload of `shape`.
    pub fn node_of(&self, shape: &Shape) -> Option<NodeId> {
        self.row_with(shape).map(|row| self.id(row))
    }

    /// The shape of the node at `row`, which is no coedge or occurrence. Only what has changed is made anew.
    pub(crate) fn built(&self, row: u32) -> &Shape {
        let mut pending = Vec::from_iter(self.current(row).is_none().then_some(row));
        while let Some(&top) = pending.last() {
            let waiting = pending.len();
            pending.extend(
                self.child_refs(top)
                    .map(|it| self.refs[it].child)
                    .filter(|&child| self.current(child).is_none()),
            );
            if pending.len() == waiting && pending.pop().is_some_and(|top| self.current(top).is_none()) {
                let shape = self.nodes[top].rebuilt.get_or_init(|| {
                    let source = self.nodes[top].source.as_ref().expect("the node stands for a shape");
                    let shape = Shape::from_parts(
                        source.data().clone(),
                        self.child_refs(top).map(|it| self.used(it)).collect(),
                        source.flags(),
                    );
                    Box::new(shape.expect("the data and the kinds of the children were checked"))
                });
                self.payloads.lock().insert(shape.payload_id(), top);
            }
        }
        self.current(row).expect("it was just built")
    }

    /// Shapes are built on demand and without a note in the journal, so after an abort, one at or above a `restored`
    /// node may still show what was undone.
    pub(crate) fn drop_stale_shapes(&mut self, restored: BTreeSet<u32>) {
        let above =
            |graph: &Self, row| Vec::from_iter(graph.parent_refs(row).map(|at| graph.refs[at].parent));
        let mut pending: BTreeSet<u32> =
            restored.iter().flat_map(|&row| above(self, row)).chain(restored.iter().copied()).collect();
        while let Some(row) = pending.pop_first() {
            let Some(shape) = self.nodes[row].rebuilt.get() else { continue };
            let children = self
                .child_refs(row)
                .map(|at| &self.refs[at])
                .map(|it| Some(self.current(it.child)?.used_at(it.location.clone(), it.orientation)));
            if !children.eq(shape.stored_children().iter().cloned().map(Some)) {
                self.nodes.edit(row).rebuilt.take();
                pending.extend(above(self, row));
            }
        }
    }

    pub(crate) fn used(&self, reference: u32) -> Shape {
        let reference = &self.refs[reference];
        self.built(reference.child).used_at(reference.location.clone(), reference.orientation)
    }

    /// The shape of `node`, forward and in its own coordinates. A product is a compound. A coedge or an occurrence
    /// is its edge or product as it is used there.
    pub fn shape(&self, node: NodeId) -> Result<Shape> {
        let row = self.row(node)?;
        Ok(if self.nodes[row].source.is_some() {
            self.built(row).clone()
        } else {
            self.used(self.nodes[row].twin)
        })
    }

    /// The shape of `used.node` with the location and orientation of `used`.
    pub fn shape_of(&self, used: &Use) -> Result<Shape> {
        let shape = self.shape(used.node)?;
        Ok(shape.used_at(&used.location * shape.location(), used.orientation.compose(shape.orientation())))
    }

    /// The whole graph: its root, a compound of its roots, or `None` if it is empty.
    pub fn to_shape(&self) -> Option<Shape> {
        let mut roots: Vec<Shape> = self.child_refs(TOP).map(|row| self.used(row)).collect();
        if roots.len() > 1 { Some(Shape::compound(roots)) } else { roots.pop() }
    }

    pub(crate) fn source(&self, node: NodeId) -> Result<&Shape> {
        self.nodes[self.row(node)?]
            .source
            .as_ref()
            .ok_or(GraphError::Impossible("a coedge or an occurrence is a use, and has no data of its own"))
    }

    /// The geometry of `node` itself, without its children.
    pub fn data(&self, node: NodeId) -> Result<&ShapeData> {
        self.source(node).map(Shape::data)
    }
}
