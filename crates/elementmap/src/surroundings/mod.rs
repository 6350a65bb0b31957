//! What tells an element from its likes, without the world's axes.
//!
//! A face has the names of its entries (`map::names`), and an edge or a vertex lies between faces. That leaves the
//! pieces of one face alike, and the two rims of a cross hole. Two things tell those apart, and both turn with a
//! feature:
//!
//! - `marks` say which faces an element ends at, and which way round it runs.
//! - `rulers` say where it stands in the coordinates of a curved face that it touches.
//!
//! Both are taken of a *whole*: an element together with those that only a seam parts it from (`wholes`). `probe` finds
//! points on a whole, and measures distances from one.

mod marks;
mod probe;
mod rulers;
mod wholes;

use std::collections::BTreeSet;

use brepgraph::{Graph, Kind, NodeId};
use geom::Surface;
use smallvec::SmallVec;
use topods::{Orientation, Shape};

pub(crate) use self::marks::{MarkSet, Marks, Seams};
pub(crate) use self::probe::{END_INSET, Probe, edge_distance};
pub(crate) use self::rulers::{Extent, elementary_frame};
use crate::map::{Name, Names};
use crate::record::{EntryIndex, StepIndex, TAG_SHIFT};
use crate::{ElementMap, Origin};

/// A vertex on fewer faces is only a point where an edge happens to be split.
const FACES_AT_A_CORNER: usize = 3;

/// One build of a model: a graph with its map.
#[derive(Clone, Copy)]
pub(crate) struct Build<'a> {
    pub(crate) map: &'a ElementMap,
    pub(crate) graph: &'a Graph,
}

/// An edge in the boundary of a face.
#[derive(Clone, Copy)]
pub(crate) struct EdgeUse {
    pub(crate) face: NodeId,
    coedge: NodeId,
    /// Whether it runs against the edge, when the face is seen from outside its material.
    is_reversed: bool,
}

impl Build<'_> {
    /// The entries that a node is, or is a piece of.
    pub(crate) fn originals(self, node: NodeId) -> Vec<EntryIndex> {
        self.graph.uid(node).map(|uid| self.map.originals(uid)).unwrap_or_default()
    }

    pub(crate) fn names(self, node: NodeId) -> Names {
        let of_originals = self.originals(node).into_iter().flat_map(|entry| &self.map.row(entry).names);
        let mut names: Names = of_originals.copied().collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// If a face was made from one of several twin edges, a name for that face which its twins do not have.
    fn twin_name(self, face: NodeId) -> Option<Name> {
        let mut row = self.map.row(*self.originals(face).first()?);
        let own = *row.names.first()?;
        while let (Origin::Generated | Origin::Copy, &[source]) = (row.record.origin, &row.record.sources[..])
        {
            row = self.map.row(self.map.row(source).original);
            let tag = row.record.key >> TAG_SHIFT;
            if tag != 0 && row.record.kind == Kind::Edge && row.record.origin != Origin::Role {
                return Some(Name::of(&["twin"], [own.word(), tag.into()]));
            }
        }
        None
    }

    /// The steps that made a node, or what it is a piece of.
    pub(crate) fn steps(self, node: NodeId) -> impl Iterator<Item = StepIndex> {
        self.originals(node).into_iter().map(|entry| self.map.row(entry).step)
    }

    /// The entries that have one of `names`, in rising order.
    pub(crate) fn entries_named(self, names: &[Name]) -> Vec<EntryIndex> {
        let mut entries: Vec<EntryIndex> =
            names.iter().flat_map(|&name| self.map.entries_named(name)).copied().collect();
        entries.sort_unstable();
        entries.dedup();
        entries
    }

    /// The shape of a node, where the model first places it.
    fn first_placement(self, node: NodeId) -> Option<Shape> {
        self.graph.placed(&self.graph.usages(node, None).ok()?.next()?).ok()
    }

    pub(crate) fn above(self, node: NodeId, kind: Kind) -> Vec<NodeId> {
        self.graph.ancestors(node, kind).unwrap_or_default()
    }

    pub(crate) fn below(self, node: NodeId, kind: Kind) -> Vec<NodeId> {
        self.graph.descendants(node, kind).unwrap_or_default()
    }

    /// The faces that an element is or lies on. A seam lies on its face twice, and a solid on none.
    pub(crate) fn own_faces(self, node: NodeId) -> Vec<NodeId> {
        match node.kind() {
            Kind::Face => vec![node],
            Kind::Edge => self.uses(node).iter().map(|used| used.face).collect(),
            _ => self.above(node, Kind::Face),
        }
    }

    /// The other faces that touch a whole: at any edge of a face, at the ends of an edge, and at the far ends of the
    /// edges of a vertex. For a solid they are its faces.
    pub(crate) fn faces_around(self, whole: &[NodeId]) -> Vec<NodeId> {
        let own: Vec<NodeId> = whole.iter().flat_map(|&node| self.own_faces(node)).collect();
        let mut faces = Vec::new();
        for &node in whole {
            let borders = match node.kind() {
                Kind::Vertex => self.graph.neighbours(node).unwrap_or_default(),
                Kind::Edge => self.below(node, Kind::Vertex),
                _ => self.below(node, Kind::Edge),
            };
            faces.extend(borders.into_iter().flat_map(|border| self.above(border, Kind::Face)));
        }
        faces.sort_unstable();
        faces.dedup();
        faces.retain(|face| !own.contains(face));
        faces
    }

    pub(crate) fn uses(self, edge: NodeId) -> SmallVec<[EdgeUse; 2]> {
        let mut uses = SmallVec::new();
        for in_wire in self.graph.parents(edge).into_iter().flatten() {
            let (Some(wire), Some(coedge)) = (in_wire.parent, in_wire.node) else { continue };
            for in_face in self.graph.parents(wire).into_iter().flatten() {
                if let Some(face) = in_face.parent.filter(|parent| parent.kind() == Kind::Face) {
                    let orientation = in_face.orientation.compose(in_wire.orientation);
                    let is_reversed = (orientation == Orientation::Reversed) != self.is_turned_over(face);
                    uses.push(EdgeUse { face, coedge, is_reversed });
                }
            }
        }
        uses
    }

    /// Whether the outside of a face is the back of its surface. A face between two solids has no outside.
    fn is_turned_over(self, face: NodeId) -> bool {
        let mut is_turned = false;
        let mut node = face;
        for holder in [Kind::Shell, Kind::Solid] {
            let parents = self.graph.parents(node).into_iter().flatten();
            let mut uses = parents.filter(|used| used.parent.is_some_and(|parent| parent.kind() == holder));
            let (Some(only), None) = (uses.next(), uses.next()) else { break };
            is_turned ^= only.orientation == Orientation::Reversed;
            node = only.parent.unwrap_or(node);
        }
        is_turned
    }

    fn outer_edges(self, face: NodeId) -> Vec<NodeId> {
        let shape = self.graph.shape(face).ok();
        let wire = shape.and_then(|shape| self.graph.node_of(&brepalgo::outer_wire(&shape)?));
        self.below(wire.unwrap_or(face), Kind::Edge)
    }

    pub(crate) fn is_corner(self, vertex: NodeId) -> bool {
        let names: BTreeSet<Names> =
            self.own_faces(vertex).into_iter().map(|face| self.names(face)).collect();
        names.len() >= FACES_AT_A_CORNER
    }

    /// The vertices that an edge starts and ends at.
    fn ends(self, edge: NodeId) -> [Option<NodeId>; 2] {
        [Orientation::Forward, Orientation::Reversed].map(|orientation| {
            let mut vertices = self.graph.children(edge).ok()?;
            vertices.find(|vertex| vertex.orientation == orientation).map(|vertex| vertex.child)
        })
    }

    pub(crate) fn is_curved(self, face: NodeId) -> bool {
        let surface = self.graph.surface(face).ok().flatten();
        surface.is_some_and(|placed| !matches!(placed.surface().innermost(), Surface::Plane(_)))
    }
}
