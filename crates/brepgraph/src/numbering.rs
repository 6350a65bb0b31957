//! Numbers such as `Face7`, from the graph's rows.
//!
//! They are those of `toptools::Elements`: the order in which a depth-first walk first meets each node at each location.
//! That hashes every shape once for each kind. Here one walk numbers all kinds, and a node's first place is found by its
//! row, so only the further placements of a shared node are hashed.

use ahash::AHashMap;
use toploc::Location;
use topods::{Orientation, Shape, ShapeKind};
use toptools::Element;

use crate::graph::TOP;
use crate::{Graph, NodeId};

const UNSEEN: u32 = u32::MAX;

#[derive(Debug)]
struct Placement {
    row: u32,
    orientation: Orientation,
    location: Location,
}

/// The numbers of all the sub-shapes of a graph, apart from its compounds.
#[derive(Debug)]
pub struct Numbering<'a> {
    graph: &'a Graph,
    /// By kind, in the order of their numbers.
    placements: [Vec<Placement>; ShapeKind::ALL.len()],
    /// For each row, the index of its first placement.
    first: Vec<u32>,
    further: AHashMap<(u32, Location), u32>,
}

impl<'a> Numbering<'a> {
    /// Numbers `graph`.
    pub fn new(graph: &'a Graph) -> Self {
        let first = vec![UNSEEN; graph.nodes.len() as usize];
        let mut numbering = Self { graph, placements: Default::default(), first, further: AHashMap::new() };
        let mut path = vec![(graph.child_refs(TOP), Location::IDENTITY, Orientation::Forward)];
        while let Some((references, outer_location, outer_orientation)) = path.last_mut() {
            let Some(reference) = references.next() else {
                path.pop();
                continue;
            };
            let reference = &graph.refs[reference];
            let (row, location) = (reference.child, &*outer_location * &reference.location);
            let orientation = outer_orientation.compose(reference.orientation);
            let kind = reference.kind.shape_kind().unwrap_or(ShapeKind::Compound);
            if numbering.index_of(row, kind, &location).is_some() {
                continue;
            }
            let placements = &mut numbering.placements[kind as usize];
            match &mut numbering.first[row as usize] {
                first @ &mut UNSEEN => *first = placements.len() as u32,
                _ => drop(numbering.further.insert((row, location.clone()), placements.len() as u32)),
            }
            if kind != ShapeKind::Vertex {
                path.push((graph.child_refs(row), location.clone(), orientation));
            }
            placements.push(Placement { row, orientation, location });
        }
        numbering
    }

    fn index_of(&self, row: u32, kind: ShapeKind, location: &Location) -> Option<u32> {
        let first = *self.first.get(row as usize).filter(|&&first| first != UNSEEN)?;
        if self.placements[kind as usize][first as usize].location == *location {
            return Some(first);
        }
        self.further.get(&(row, location.clone())).copied()
    }

    /// How many there are of `kind`.
    pub fn count(&self, kind: ShapeKind) -> usize {
        self.placements[kind as usize].len()
    }

    /// The number of `node` where it stands at `location`.
    pub fn name(&self, node: NodeId, location: &Location) -> Option<Element> {
        let kind = node.kind().shape_kind().filter(|&kind| kind != ShapeKind::Compound)?;
        Some(Element { kind, index: self.index_of(node.row(), kind, location)? as usize })
    }

    /// The node of `element`, and its shape where it stands.
    pub fn get(&self, element: Element) -> Option<(NodeId, Shape)> {
        let Placement { row, orientation, location } =
            self.placements[element.kind as usize].get(element.index)?;
        Some((self.graph.id(*row), self.graph.built(*row).used_at(location.clone(), *orientation)))
    }
}
