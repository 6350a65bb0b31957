//! From shapes to nodes and back.
//!
//! A node keeps the shape that it came from, and hands that out for as long as nothing below it has changed. After an
//! edit, the shapes above it are built again when they are first asked for, and share all that stayed the same. In the
//! other direction, an index from payloads to nodes recognises such a shape when it comes back.

use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use ahash::AHashMap;
use toploc::Location;
use topods::{Orientation, PayloadId, Shape, ShapeData};

use crate::graph::TOP;
use crate::{Graph, GraphError, NodeId, Result, Use};

/// The node that each payload was last seen at. An entry counts only if that node still has the payload.
#[derive(Debug, Default)]
pub(crate) struct Payloads(Mutex<PayloadIndex>);

#[derive(Clone, Debug, Default)]
struct PayloadIndex {
    rows: AHashMap<PayloadId, u32>,
    /// How many of the rows that the graph started with have been entered. That waits until the index is first needed.
    first_rows: u32,
}

impl Payloads {
    fn lock(&self) -> MutexGuard<'_, PayloadIndex> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn get_mut(&mut self) -> &mut AHashMap<PayloadId, u32> {
        &mut self.0.get_mut().unwrap_or_else(PoisonError::into_inner).rows
    }
}

impl Clone for Payloads {
    fn clone(&self) -> Self {
        Self(Mutex::new(self.lock().clone()))
    }
}

/// `shape` forward and with no location, as a node keeps it.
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

    /// The graph with these roots, of which none holds another. The compounds that `is_product` picks become products.
    #[doc(hidden)]
    pub fn from_products(roots: &[Shape], is_product: impl Fn(&Shape) -> bool) -> Self {
        let mut graph = Self::new();
        for (made, root) in graph.import(roots, |shape, _| is_product(shape)).into_iter().zip(roots) {
            graph.link(TOP, made.row, root.location().clone(), root.orientation());
        }
        graph
    }

    fn add_root(&mut self, shape: &Shape) -> u32 {
        let root = self.import(std::slice::from_ref(shape), |_, _| false)[0].row;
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

    /// The shape of the node at `row`, unless it has yet to be built again.
    #[inline]
    fn current(&self, row: u32) -> Option<&Shape> {
        let node = &self.nodes[row];
        if node.intact { node.source.as_ref() } else { node.rebuilt.get().map(Box::as_ref) }
    }

    fn whole_payload_index(&self) -> MutexGuard<'_, PayloadIndex> {
        let mut index = self.payloads.lock();
        if index.first_rows < self.first_rows {
            index.first_rows = self.first_rows;
            index.rows.reserve(self.first_sources().count());
            index.rows.extend(self.first_sources().map(|(row, source)| (source.payload_id(), row)));
        }
        index
    }

    /// It must come before a node loses its source, which an abort may bring back.
    pub(crate) fn index_first_payloads(&self) {
        drop(self.whole_payload_index());
    }

    pub(crate) fn row_with(&self, shape: &Shape) -> Option<u32> {
        let row = self.whole_payload_index().rows.get(&shape.payload_id()).copied();
        row.filter(|&row| self.current(row).is_some_and(|held| held.is_partner(shape)))
    }

    /// The node whose current [`shape`](Self::shape) has the payload of `shape`.
    pub fn node_of(&self, shape: &Shape) -> Option<NodeId> {
        self.row_with(shape).map(|row| self.id(row))
    }

    /// The shape of the node at `row`, which is no coedge or occurrence. Only what has changed is made anew.
    pub(crate) fn built(&self, row: u32) -> &Shape {
        if let Some(shape) = self.current(row) {
            return shape;
        }
        // Children come before their parents, with no recursion, since compounds can nest deeply.
        let mut pending = vec![row];
        while let Some(&top) = pending.last() {
            let waiting = pending.len();
            let children = self.child_refs(top).map(|reference| self.refs[reference].child);
            pending.extend(children.filter(|&child| self.current(child).is_none()));
            if pending.len() == waiting {
                pending.pop();
                if self.current(top).is_none() {
                    self.rebuild(top);
                }
            }
        }
        self.current(row).expect("it was just built")
    }

    /// Makes the shape of the node at `row` from those of its children.
    fn rebuild(&self, row: u32) {
        let node = &self.nodes[row];
        let shape = node.rebuilt.get_or_init(|| {
            let source = node.source.as_ref().expect("the node stands for a shape");
            let children = self.child_refs(row).map(|reference| self.used(reference)).collect();
            let shape = Shape::from_parts(source.data().clone(), children, source.flags());
            Box::new(shape.expect("the data and the kinds of the children were checked"))
        });
        self.payloads.lock().rows.insert(shape.payload_id(), row);
    }

    /// Shapes are built on demand and without a note in the journal, so after an abort, one at or above a `restored`
    /// node may still show what was undone.
    pub(crate) fn drop_stale_shapes(&mut self, restored: BTreeSet<u32>) {
        let mut pending = restored.clone();
        for row in restored {
            pending.extend(self.parent_refs(row).map(|reference| self.refs[reference].parent));
        }
        while let Some(row) = pending.pop_first() {
            let Some(shape) = self.nodes[row].rebuilt.get() else { continue };
            let children = self.child_refs(row).map(|reference| {
                let reference = &self.refs[reference];
                Some(
                    self.current(reference.child)?.used_at(reference.location.clone(), reference.orientation),
                )
            });
            if !children.eq(shape.stored_children().iter().cloned().map(Some)) {
                self.nodes.edit(row).rebuilt.take();
                pending.extend(self.parent_refs(row).map(|reference| self.refs[reference].parent));
            }
        }
    }

    /// The child of the reference at this row, with the reference's location and orientation.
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
