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
        let rows = graph.import(&ShapeSet::new(Some(shape), Meshes::Keep), usize::MAX, |_| false);
        graph.link(TOP, rows[rows.len() - 1], shape.location().clone(), shape.orientation());
        graph
    }

    /// Adds `shape` as a root, and returns it as a use of a node.
    ///
    /// Sub-shapes that came from [`shape`](Self::shape), and whose nodes have not changed since, are those nodes.
    /// If the whole shape is one, nothing is added.
    pub fn add_shape(&mut self, shape: &Shape) -> Use {
        let row = self.row_with(shape).unwrap_or_else(|| {
            let added = self.batch(|graph| {
                let rows = graph.import(&ShapeSet::new(Some(shape), Meshes::Keep), usize::MAX, |_| false);
                graph.link(TOP, rows[rows.len() - 1], shape.location().clone(), shape.orientation());
                Ok::<_, std::convert::Infallible>(rows[rows.len() - 1])
            });
            let Ok(row) = added;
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
        if is_empty {
            let uses = |kind| {
                shapes
                    .iter()
                    .filter(|it| kind || it.kind() == topods::ShapeKind::Wire)
                    .map(|it| it.stored_children().len())
                    .sum::<usize>()
            };
            // The spare room keeps the first edits from moving the tables.
            self.nodes.reserve((shapes.len() + uses(false)) * 9 / 8 + 16);
            self.refs.reserve(uses(true) * 9 / 8 + 16);
            self.payloads.get_mut().reserve(shapes.len());
        }
        let (mut rows, mut known) = (Vec::<u32>::with_capacity(shapes.len()), Known::new(set, is_empty));
        for (index, &shape) in shapes.iter().enumerate() {
            if let Some(row) = (!is_empty).then(|| self.row_with(shape)).flatten() {
                rows.push(row);
                continue;
            }
            // Only a product can hold one.
            let holds_product =
                !is_empty && set.children(index).any(|at| self.nodes[rows[at]].kind == Kind::Product);
            let row = self.add_node(
                if is_product(index) || holds_product { Kind::Product } else { shape.kind().into() },
                Some(bare(shape)),
            );
            self.tie(row, Some((&mut known, set.references(index))));
            for (child, at) in shape.stored_children().iter().zip(set.children(index)) {
                self.link(row, rows[at], child.location().clone(), child.orientation());
            }
            rows.push(row);
        }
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
