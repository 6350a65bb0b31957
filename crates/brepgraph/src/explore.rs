//! Every way to a node, with where that puts it.

use toploc::Location;
use topods::{Orientation, Shape};

use crate::graph::TOP;
use crate::{Graph, Kind, NodeId, RefId, Result};

/// One place at which a node stands, by the references that lead there.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// The node.
    pub node: NodeId,
    /// The references from the top down.
    pub path: Vec<RefId>,
    /// Their locations, composed.
    pub location: Location,
    /// Their orientations, composed.
    pub orientation: Orientation,
}

impl Graph {
    fn usage(&self, node: u32, path: impl Iterator<Item = u32>) -> Usage {
        let start = Usage {
            node: self.id(node),
            path: Vec::new(),
            location: Location::IDENTITY,
            orientation: Orientation::Forward,
        };
        path.fold(start, |mut usage, row| {
            usage.path.push(self.id_of_ref(row));
            Usage {
                location: &usage.location * &self.refs[row].location,
                orientation: usage.orientation.compose(self.refs[row].orientation),
                ..usage
            }
        })
    }

    /// Follows references from `start`, depth first. `visit` sees the path after each step, and says whether to go
    /// further and what to yield.
    fn walk<I: Iterator<Item = u32>>(
        first: I,
        next: impl Fn(u32) -> I,
        visit: impl Fn(&[u32]) -> (bool, Option<Usage>),
    ) -> impl Iterator<Item = Usage> {
        let (mut choices, mut path) = (vec![first], Vec::new());
        std::iter::from_fn(move || {
            loop {
                path.truncate(choices.len().checked_sub(1)?);
                let Some(step) = choices.last_mut()?.next() else {
                    choices.pop();
                    continue;
                };
                path.push(step);
                let (further, found) = visit(&path);
                choices.extend(further.then(|| next(step)));
                if found.is_some() {
                    return found;
                }
            }
        })
    }

    /// Every use of a node of `kind` below `from`, or for `None` in the whole graph, depth first.
    ///
    /// Unlike [`Shape::explore`], it also goes inside a match, so it finds compounds in compounds.
    #[doc(alias = "BRepGraph_ChildExplorer")]
    pub fn explore(&self, from: Option<NodeId>, kind: Kind) -> Result<impl Iterator<Item = Usage>> {
        let start = from.map_or(Ok(TOP), |node| self.row(node))?;
        let visit = move |path: &[u32]| {
            let last = &self.refs[path[path.len() - 1]];
            let found = [last.child, last.twin]
                .into_iter()
                .find(|&row| self.nodes.get(row).is_some_and(|node| node.kind == kind));
            (last.kind >= kind.min(Kind::Product), found.map(|row| self.usage(row, path.iter().copied())))
        };
        Ok(Self::walk(self.child_refs(start), |step| self.child_refs(self.refs[step].child), visit))
    }

    /// Every way up from `node` to an ancestor of kind `up_to`, or for `None` to a root. The location and the
    /// orientation are the node's in that ancestor, or in the world.
    #[doc(alias = "BRepGraph_ParentExplorer")]
    pub fn usages(&self, node: NodeId, up_to: Option<Kind>) -> Result<impl Iterator<Item = Usage>> {
        let row = self.row(node)?;
        // A coedge or an occurrence is one particular use of its child.
        let twin = self.refs.get(self.nodes[row].twin).map(|own| (self.nodes[row].twin, own.child));
        let visit = move |path: &[u32]| {
            let parent = self.refs[path[path.len() - 1]].parent;
            let is_own = twin.is_none_or(|(own, _)| path[0] == own);
            let arrived =
                if parent == TOP { up_to.is_none() } else { Some(self.nodes[parent].kind) == up_to };
            (is_own && !arrived, (is_own && arrived).then(|| self.usage(row, path.iter().rev().copied())))
        };
        Ok(Self::walk(
            self.parent_refs(twin.map_or(row, |(_, child)| child)),
            |step| self.parent_refs(self.refs[step].parent),
            visit,
        ))
    }

    /// The shape of a usage, where it stands. For a coedge it is the edge, and for an occurrence the product.
    pub fn placed(&self, usage: &Usage) -> Result<Shape> {
        Ok(self.shape(usage.node)?.used_at(usage.location.clone(), usage.orientation))
    }
}
