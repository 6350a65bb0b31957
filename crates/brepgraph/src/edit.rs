//! Changing nodes and references.

use std::sync::OnceLock;

use toploc::Location;
use topods::{Flag, Orientation, Shape, ShapeData};

use crate::batch::Event;
use crate::graph::{Node, Ref, TOP};
use crate::table::{Links, NONE};
use crate::{Graph, GraphError, Kind, NodeId, RefId, Result, Use};

impl Graph {
    /// Appends `child` to the children of `parent`. If the child was a root, it no longer is.
    pub fn add_child(&mut self, parent: NodeId, child: impl Into<Use>) -> Result<RefId> {
        let Use { node, location, orientation } = child.into();
        let (parent, child) = (self.row(parent)?, self.row(node)?);
        self.check_link(parent, child)?;
        self.step("add", |graph| {
            graph.touch(parent);
            let row = graph.link(parent, child, location, orientation);
            Ok(graph.id_of_ref(row))
        })
    }

    /// Moves and turns one use of a node.
    pub fn set_placement(
        &mut self,
        reference: RefId,
        location: Location,
        orientation: Orientation,
    ) -> Result<()> {
        let row = self.ref_row(reference)?;
        self.step("place", |graph| {
            let held = graph.refs.edit(row);
            (held.location, held.orientation) = (location, orientation);
            graph.touch_use(row);
            Ok(())
        })
    }

    /// Gives `node` other geometry of the same kind. It keeps its UID and its children.
    ///
    /// If only meshes differ, the history and the layers do not count that as a modification.
    pub fn set_data(&mut self, node: NodeId, data: impl Into<ShapeData>) -> Result<()> {
        let (old, data) = (self.source(node)?, data.into());
        if data.kind() != old.kind() {
            return Err(GraphError::WrongKind { expected: node.kind(), found: data.kind().into() });
        }
        let is_mesh_only = data != *old.data() && data.without_mesh() == old.data().without_mesh();
        let source = Shape::from_parts(data, Box::default(), old.flags().with(Flag::Modified, true))?;
        self.step("modify", |graph| {
            graph.unregister_representations(node.row());
            graph.nodes.edit(node.row()).source = Some(source);
            graph.register_representations(node.row(), &mut Default::default());
            if is_mesh_only {
                graph.touch_subtree(node.row())
            } else {
                graph.touch(node.row())
            }
            Ok(())
        })
    }

    /// Removes `node` from all its parents, with everything below it that nothing else uses.
    ///
    /// Removing a coedge or an occurrence removes that one use.
    pub fn remove(&mut self, node: NodeId) -> Result<()> {
        let row = self.row(node)?;
        let uses = if self.nodes[row].twin == NONE {
            self.parent_refs(row).collect()
        } else {
            vec![self.nodes[row].twin]
        };
        self.remove_uses(uses)
    }

    /// Removes one use of a node. If it was the last, the node goes too.
    pub fn remove_use(&mut self, reference: RefId) -> Result<()> {
        self.remove_uses(vec![self.ref_row(reference)?])
    }

    fn remove_uses(&mut self, uses: Vec<u32>) -> Result<()> {
        self.step("remove", |graph| {
            graph.cut(uses);
            Ok(())
        })
    }

    /// Makes every use of `old` a use of `new`, which is of the same kind, and removes `old`.
    ///
    /// The references keep their UIDs. The history says that `old` became `new`, and its data in the layers follows.
    pub fn replace(&mut self, old: NodeId, new: NodeId) -> Result<()> {
        self.source(old)?;
        let (from, to) = (old.row(), self.row_of_kind(new, old.kind())?);
        if from == to {
            return Ok(());
        }
        self.parent_refs(from)
            .map(|row| self.refs[row].parent)
            .filter(|&parent| parent != TOP)
            .try_for_each(|parent| self.check_link(parent, to))?;
        self.step("replace", |graph| {
            graph.record_modified(old, &[new]).map(|()| graph.redirect(from, to, false))
        })
    }

    /// Moves the uses of `from` over to `to`, with their orientations reversed or not, and removes `from`.
    pub(crate) fn redirect(&mut self, from: u32, to: u32, reverse: bool) {
        let (uses, root) = (Vec::from_iter(self.parent_refs(from)), self.root_ref(from));
        self.adopt(to);
        for row in uses {
            self.nodes.edit(from).parents.remove(&mut self.refs, row, |it| &mut it.uses);
            self.nodes.edit(to).parents.append(&mut self.refs, row, |it| &mut it.uses);
            let held = self.refs.edit(row);
            (held.child, held.orientation) =
                (to, if reverse { held.orientation.reverse() } else { held.orientation });
            self.touch_use(row);
        }
        self.collect(from);
        // A root is a node with no other use.
        if let Some(root) = root.filter(|_| self.nodes[to].parents.len > 1) {
            self.unlink(root);
        }
    }

    pub(crate) fn check_link(&self, parent: u32, child: u32) -> Result<()> {
        let (outer, inner) = (self.nodes[parent].kind, self.nodes[child].kind);
        if !outer.can_hold(inner) {
            return Err(GraphError::WrongChild { parent: outer, child: inner });
        }
        let closes = outer == inner && (parent == child || self.above(parent, inner).contains(&child));
        if closes { Err(GraphError::Cycle) } else { Ok(()) }
    }

    #[inline]
    pub(crate) fn add_node(&mut self, kind: Kind, source: Option<Shape>) -> u32 {
        let row = self.nodes.len();
        self.nodes.push(Node::new(
            kind,
            self.epoch,
            self.node_serials.assign(row),
            source,
            self.batches.stamp,
        ))
    }

    #[inline]
    fn root_ref(&self, row: u32) -> Option<u32> {
        let first = self.nodes[row].parents.first;
        self.refs.get(first).filter(|it| it.parent == TOP).map(|_| first)
    }

    /// Takes the node at `row` from among the roots, since it is about to have a use.
    #[inline]
    fn adopt(&mut self, row: u32) {
        if let Some(root) = self.root_ref(row) {
            self.unlink(root);
        }
    }

    #[inline]
    pub(crate) fn link(
        &mut self,
        parent: u32,
        child: u32,
        location: Location,
        orientation: Orientation,
    ) -> u32 {
        self.adopt(child);
        let (row, kind) = (self.refs.len(), self.nodes[child].kind);
        let twin = self.nodes[parent]
            .kind
            .twin(kind)
            .filter(|_| parent != TOP)
            .map_or(NONE, |kind| self.add_node(kind, None));
        if twin != NONE {
            self.nodes.edit(twin).twin = row;
        }
        let (serial, epoch) = (self.ref_serials.assign(row), self.epoch);
        self.insert_ref(Ref {
            alive: true,
            kind,
            epoch,
            serial,
            parent,
            child,
            location,
            orientation,
            siblings: Links::LOOSE,
            uses: Links::LOOSE,
            twin,
        })
    }

    #[inline]
    pub(crate) fn insert_ref(&mut self, reference: Ref) -> u32 {
        let (parent, child, row) = (reference.parent, reference.child, self.refs.push(reference));
        self.nodes.edit(parent).children.append(&mut self.refs, row, |it| &mut it.siblings);
        self.nodes.edit(child).parents.append(&mut self.refs, row, |it| &mut it.uses);
        row
    }

    fn unlink(&mut self, row: u32) {
        let Ref { parent, child, twin, .. } = self.refs[row];
        self.nodes.edit(parent).children.remove(&mut self.refs, row, |it| &mut it.siblings);
        self.nodes.edit(child).parents.remove(&mut self.refs, row, |it| &mut it.uses);
        self.refs.edit(row).alive = false;
        self.batches.events.push(Event::Removed(self.refs[row].uid().into()));
        if twin != NONE {
            self.kill(twin);
        }
    }

    fn kill(&mut self, row: u32) {
        self.unregister_representations(row);
        self.nodes.edit(row).kill();
        self.batches.events.push(Event::Removed(self.nodes[row].uid().into()));
    }

    fn cut(&mut self, uses: Vec<u32>) {
        for row in uses {
            self.touch(self.refs[row].parent);
            self.unlink(row);
            self.collect(self.refs[row].child);
        }
    }

    /// Removes the node at `row` if nothing uses it, and then likewise its children.
    fn collect(&mut self, row: u32) {
        let mut pending = vec![row];
        while let Some(row) = pending.pop() {
            if self.nodes[row].alive && self.nodes[row].parents.len == 0 {
                for child in Vec::from_iter(self.child_refs(row)) {
                    self.unlink(child);
                    pending.push(self.refs[child].child);
                }
                self.kill(row);
            }
        }
    }

    fn touch_use(&mut self, row: u32) {
        let Ref { parent, twin, .. } = self.refs[row];
        [parent, twin].into_iter().filter(|&row| row != NONE).for_each(|row| self.touch(row));
    }

    /// Notes that the node at `row` changed, and that everything above it did through that.
    pub(crate) fn touch(&mut self, row: u32) {
        let stamp = self.batches.stamp;
        if row != TOP && std::mem::replace(&mut self.nodes.edit(row).own_stamp, stamp) != stamp {
            self.batches.events.push(Event::Changed(self.nodes[row].uid()));
            self.has_edited_faces |= self.nodes[row].kind <= Kind::Face;
        }
        self.touch_subtree(row);
    }

    fn touch_subtree(&mut self, row: u32) {
        let (stamp, mut pending) = (self.batches.stamp, vec![row]);
        while let Some(row) = pending.pop() {
            // Building a shape builds those below it, so nothing above a node that has none has one.
            let node = &self.nodes[row];
            if row == TOP || node.subtree_stamp == stamp && !node.intact && node.rebuilt.get().is_none() {
                continue;
            }
            let node = self.nodes.edit(row);
            (node.subtree_stamp, node.intact, node.rebuilt) = (stamp, false, OnceLock::new());
            pending.extend(self.parent_refs(row).map(|it| self.refs[it].parent));
        }
    }
}
