//! Checking the graph's own tables.

use odehash::Comparison;

use crate::graph::TOP;
use crate::table::NONE;
use crate::{Graph, GraphError, Representation, Result};

fn ensure(holds: bool, what: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(GraphError::Inconsistent(what())) }
}

impl Graph {
    /// Checks that every index agrees with the tables: parents with children, UIDs with nodes, the store with the
    /// geometry, layers with what exists, and shapes with nodes. No sequence of calls should make it fail.
    ///
    /// Whether the geometry makes a sound solid is another question, which `brepalgo::check` answers.
    pub fn validate(&self) -> Result<()> {
        let live = self.refs.iter().filter(|(_, it)| it.alive).count();
        let nodes = || self.nodes.iter().filter(|(row, node)| node.alive || *row == TOP);
        let listed = nodes().fold([0; 2], |[a, b], (_, node)| {
            [a + node.children.len as usize, b + node.parents.len as usize]
        });
        ensure(listed == [live; 2], || {
            format!("there are {live} references, and the nodes list {listed:?}")
        })?;
        nodes().try_for_each(|(row, _)| self.validate_references(row))?;
        nodes().skip(1).try_for_each(|(row, _)| self.validate_node(row))?;

        let store = self.store();
        let rep_use_count: usize = nodes().map(|(row, _)| store.reps_of(row).len()).sum();
        let users = store.reps.iter().flat_map(|(rep, _)| store.users(rep).map(move |node| (rep, node)));
        let mut found =
            users.map(|(rep, node)| self.nodes[node].alive && store.reps_of(node).any(|own| own == rep));
        ensure(found.try_fold(0, |count, sound| sound.then_some(count + 1)) == Some(rep_use_count), || {
            "the users of the representations differ from the nodes' own lists".into()
        })?;
        if self.in_batch() {
            return Ok(());
        }
        self.layer_names().flat_map(|layer| self.values(layer)).try_for_each(|(item, _)| {
            ensure(self.check_item(item).is_ok(), || format!("a layer has data on {item}"))
        })
    }

    fn validate_references(&self, row: u32) -> Result<()> {
        for at in self.child_refs(row) {
            let (reference, child) = (&self.refs[at], &self.nodes[self.refs[at].child]);
            let twin = self
                .nodes
                .get(reference.twin)
                .filter(|twin| twin.alive && twin.twin == at)
                .map(|twin| twin.kind);
            let sound =
                reference.alive && reference.parent == row && child.alive && child.kind == reference.kind;
            let fits = match row {
                TOP => child.parents.len == 1 && reference.twin == NONE,
                _ => {
                    self.nodes[row].kind.can_hold(child.kind) && twin == self.nodes[row].kind.twin(child.kind)
                }
            };
            ensure(sound && fits && self.ref_id(reference.uid()) == Ok(self.id_of_ref(at)), || {
                format!("{} is wrongly linked", reference.uid())
            })?;
        }
        Ok(())
    }

    fn validate_node(&self, row: u32) -> Result<()> {
        let (node, uid) = (&self.nodes[row], self.nodes[row].uid());
        ensure(self.node(uid) == Ok(self.id(row)) && uid.serial() < self.node_serials.next, || {
            format!("{uid} is not found by its UID")
        })?;
        let Some(source) = &node.source else {
            return ensure(self.refs.get(node.twin).is_some_and(|it| it.alive && it.twin == row), || {
                format!("{uid} has lost its reference")
            });
        };
        let above = |at: u32| self.refs[at].alive && self.refs[at].child == row;
        ensure(node.parents.len > 0 && self.parent_refs(row).all(above), || {
            format!("the parents of {uid} are wrong")
        })?;
        let is_older = |at: u32| self.nodes[self.refs[at].child].subtree_stamp <= node.subtree_stamp;
        ensure(self.child_refs(row).all(is_older), || format!("the stamp of {uid} is older than a child's"))?;
        let shape = self.built(row);
        let is_current = shape.data() == source.data()
            && shape.stored_children().iter().cloned().eq(self.child_refs(row).map(|at| self.used(at)));
        ensure(is_current && self.row_with(shape) == Some(row), || {
            format!("the shape of {uid} is out of date")
        })?;
        let mut stored = true;
        source.data().for_each_reference(|reference| {
            let is_tied = |own: Representation| {
                self.store().reps_of(row).any(|rep| Comparison::Exact.equal(&self.store().view(rep), &own))
            };
            stored &= Representation::of(reference).is_none_or(is_tied);
        });
        ensure(stored, || format!("some geometry of {uid} is not in the store"))
    }
}
