//! Every way to a node, with where that puts it.
//!
//! A node that is used several times stands in several places, and each is a path of references. Both directions are
//! one lazy depth-first walk over such paths. It keeps no set of what it has seen, because it must come to a shared
//! node once for each way there.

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

/// What a walk does at the end of a path.
struct Visit {
    /// Whether to follow the references that lead on from there.
    go_on: bool,
    found: Option<Usage>,
}

/// Follows the references `first`, and from each reference those that `next` gives, depth first. `visit` sees the path
/// after each step.
fn walk<I: Iterator<Item = u32>>(
    first: I,
    next: impl Fn(u32) -> I,
    visit: impl Fn(&[u32]) -> Visit,
) -> impl Iterator<Item = Usage> {
    // For each step of the path, the references that have not been tried in its place.
    let mut untried = vec![first];
    let mut path = Vec::new();
    std::iter::from_fn(move || {
        while let Some(references) = untried.last_mut() {
            let Some(reference) = references.next() else {
                untried.pop();
                continue;
            };
            path.truncate(untried.len() - 1);
            path.push(reference);
            let Visit { go_on, found } = visit(&path);
            if go_on {
                untried.push(next(reference));
            }
            if found.is_some() {
                return found;
            }
        }
        None
    })
}

impl Graph {
    /// `path` has the rows of references, from the top down.
    fn usage(&self, node: u32, path: impl Iterator<Item = u32>) -> Usage {
        let mut usage = Usage {
            node: self.id(node),
            path: Vec::new(),
            location: Location::IDENTITY,
            orientation: Orientation::Forward,
        };
        for row in path {
            usage.path.push(self.id_of_ref(row));
            usage.location = &usage.location * &self.refs[row].location;
            usage.orientation = usage.orientation.compose(self.refs[row].orientation);
        }
        usage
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
            Visit {
                // Kinds are in the order of what can hold what, except that an occurrence is held by a product.
                go_on: last.kind >= kind.min(Kind::Product),
                found: found.map(|row| self.usage(row, path.iter().copied())),
            }
        };
        Ok(walk(self.child_refs(start), |reference| self.child_refs(self.refs[reference].child), visit))
    }

    /// Every way up from `node` to an ancestor of kind `up_to`, or for `None` to a root. The location and the
    /// orientation are the node's in that ancestor, or in the world.
    #[doc(alias = "BRepGraph_ParentExplorer")]
    pub fn usages(&self, node: NodeId, up_to: Option<Kind>) -> Result<impl Iterator<Item = Usage>> {
        let row = self.row(node)?;
        // A coedge or an occurrence is one particular use of its child, so its ways up all start with that reference.
        let twin = self.nodes[row].twin;
        let (start, required_first) = match self.refs.get(twin) {
            Some(reference) => (reference.child, Some(twin)),
            None => (row, None),
        };
        let visit = move |path: &[u32]| {
            if required_first.is_some_and(|first| path[0] != first) {
                return Visit { go_on: false, found: None };
            }
            let parent = self.refs[path[path.len() - 1]].parent;
            let has_arrived =
                if parent == TOP { up_to.is_none() } else { Some(self.nodes[parent].kind) == up_to };
            if has_arrived {
                Visit { go_on: false, found: Some(self.usage(row, path.iter().rev().copied())) }
            } else {
                Visit { go_on: true, found: None }
            }
        };
        Ok(walk(self.parent_refs(start), |reference| self.parent_refs(self.refs[reference].parent), visit))
    }

    /// The first of the [`usages`](Self::usages) of `node` in the world that has `location`.
    #[doc(hidden)]
    pub fn usage_at(&self, node: NodeId, location: &Location) -> Option<Usage> {
        let row = self.row(node).ok()?;
        // A location is a chain, and each step up adds to its start. So a way whose chain is not the end of the wanted
        // one can be given up, which spares a look at each of thousands of placements.
        let visit = |path: &[u32]| {
            let chain =
                path.iter().fold(Location::IDENTITY, |inner, &step| &self.refs[step].location * &inner);
            let is_at_top = self.refs[path[path.len() - 1]].parent == TOP;
            Visit {
                go_on: !is_at_top && location.factors().ends_with(chain.factors()),
                found: (is_at_top && chain == *location).then(|| self.usage(row, path.iter().rev().copied())),
            }
        };
        let found =
            walk(self.parent_refs(row), |step| self.parent_refs(self.refs[step].parent), visit).next();
        // Factors can also cancel or merge.
        found.or_else(|| self.usages(node, None).ok()?.find(|usage| usage.location == *location))
    }

    /// The shape of a usage, where it stands. For a coedge it is the edge, and for an occurrence the product.
    pub fn placed(&self, usage: &Usage) -> Result<Shape> {
        Ok(self.shape(usage.node)?.used_at(usage.location.clone(), usage.orientation))
    }
}
