//! The parts of one revision, and the pieces that they consist of.
//!
//! A *piece* is a solid or a shell, or a set of loose faces, edges and vertices. Those that are directly in a product or
//! a root are one set, and so are all those below one of its compounds. In an assembly, a *part* is one placement of a
//! product that has shapes of its own, or that holds nothing at all. In a bare shape, each piece is a part.

use std::ops::{Index, IndexMut, Range};

use brepgraph::{Graph, Kind, NodeId, Numbering, PartTree, Reference};
use indexmap::IndexMap;
use rayon::prelude::*;
use toploc::Location;
use topods::{Orientation, Shape, ShapeKind};
use toptools::Element;

use super::fingerprint::{Fingerprinter, bits};

/// A value for each face, edge and vertex of a revision.
pub(super) struct PerElement<T>([Vec<T>; ShapeKind::ALL.len()]);

impl<T: Clone> PerElement<T> {
    pub(super) fn new(numbering: &Numbering, value: T) -> Self {
        Self(ShapeKind::ALL.map(|kind| vec![value.clone(); numbering.count(kind)]))
    }
}

impl<T> Index<&Element> for PerElement<T> {
    type Output = T;

    fn index(&self, element: &Element) -> &T {
        &self.0[element.kind as usize][element.index]
    }
}

impl<T> IndexMut<&Element> for PerElement<T> {
    fn index_mut(&mut self, element: &Element) -> &mut T {
        &mut self.0[element.kind as usize][element.index]
    }
}

/// A node where it stands in something else.
#[derive(Clone)]
pub(super) struct Placed {
    pub(super) node: NodeId,
    pub(super) location: Location,
    pub(super) orientation: Orientation,
}

impl Placed {
    fn alone(node: NodeId) -> Self {
        Self { node, location: Location::IDENTITY, orientation: Orientation::Forward }
    }

    /// `inner`, which stands in this node, where it stands in what holds this one.
    fn then(&self, inner: &Self) -> Self {
        let orientation = self.orientation.compose(inner.orientation);
        Self { node: inner.node, location: &self.location * &inner.location, orientation }
    }

    pub(super) fn shape(&self, graph: &Graph) -> Option<Shape> {
        Some(graph.shape(self.node).ok()?.used_at(self.location.clone(), self.orientation))
    }

    /// What it holds apart from products, where that stands in what holds this one.
    fn children<'a>(&'a self, graph: &'a Graph) -> impl Iterator<Item = Self> + 'a {
        let own =
            graph.children(self.node).into_iter().flatten().filter(|used| used.child.kind() != Kind::Product);
        own.map(|used| self.then(&used.into()))
    }
}

impl From<Reference<'_>> for Placed {
    fn from(used: Reference) -> Self {
        Self { node: used.child, location: used.location.clone(), orientation: used.orientation }
    }
}

pub(super) struct Piece {
    pub(super) part: usize,
    /// The solid or the shell, or what holds the loose elements, where it stands in the model.
    pub(super) holder: Placed,
    /// Where the holder stands in the part.
    local: Location,
    /// Its shapes, in the coordinates of the holder.
    content: Vec<Placed>,
    /// That of its content.
    pub(super) fingerprint: u64,
    /// Its faces, and its edges and vertices that are on none, in the order of a walk. Any that an earlier piece has
    /// too are left out.
    pub(super) elements: Vec<Element>,
}

pub(super) struct Part<'a> {
    /// Its index in the tree, unless it is a piece of a bare shape.
    pub(super) place: Option<usize>,
    /// Where it stands in the model.
    pub(super) placed: Placed,
    pub(super) name: Option<&'a str>,
    pub(super) product_name: Option<&'a str>,
    /// The fingerprint of the names on the way to it.
    pub(super) lineage: u64,
    /// That of its shapes, in its own coordinates.
    pub(super) fingerprint: u64,
    pub(super) pieces: Range<usize>,
    pub(super) element_count: usize,
}

pub(super) struct Inventory<'a> {
    pub(super) graph: &'a Graph,
    pub(super) numbering: &'a Numbering<'a>,
    pub(super) tree: PartTree<'a>,
    pub(super) parts: Vec<Part<'a>>,
    pub(super) pieces: Vec<Piece>,
    /// The part of each element that a piece has.
    pub(super) owners: PerElement<usize>,
}

const NO_OWNER: usize = usize::MAX;

impl<'a> Inventory<'a> {
    pub(super) fn new(graph: &'a Graph, numbering: &'a Numbering<'a>, fingerprinter: &Fingerprinter) -> Self {
        let (tree, owners) = (PartTree::new(graph), PerElement::new(numbering, NO_OWNER));
        let mut inventory = Self { graph, numbering, tree, parts: Vec::new(), pieces: Vec::new(), owners };
        inventory.add_products(fingerprinter);
        inventory.add_bare_roots();

        let fingerprints = fingerprints(graph, &inventory.pieces, fingerprinter);
        for (piece, fingerprint) in inventory.pieces.iter_mut().zip(fingerprints) {
            piece.fingerprint = fingerprint;
            for element in free_elements(graph, numbering, piece) {
                if inventory.owners[&element] == NO_OWNER {
                    inventory.owners[&element] = piece.part;
                    piece.elements.push(element);
                }
            }
            let part = &mut inventory.parts[piece.part];
            part.element_count += piece.elements.len();
            part.fingerprint =
                fingerprinter.of_value((part.fingerprint, fingerprint, bits(&piece.local.transform())));
        }
        inventory
    }

    pub(super) fn is_assembly(&self) -> bool {
        !self.tree.parts.is_empty()
    }

    fn add_products(&mut self, fingerprinter: &Fingerprinter) {
        let mut lineages: Vec<u64> = Vec::with_capacity(self.tree.parts.len());
        for (place, product) in self.tree.parts.iter().enumerate() {
            let step = product.step;
            let lineage = fingerprinter
                .of_value((self.tree.named_parent(place).map(|parent| lineages[parent]), step.name));
            lineages.push(lineage);
            let placed = Placed {
                node: step.reference.child,
                location: product.location.clone(),
                orientation: product.orientation,
            };
            let first_piece = self.pieces.len();
            self.pieces.extend(pieces_of(self.graph, &placed, self.parts.len()));
            if !product.is_assembly || self.pieces.len() > first_piece {
                self.parts.push(Part {
                    place: Some(place),
                    placed,
                    name: step.name,
                    product_name: step.product_name,
                    lineage,
                    fingerprint: 0,
                    pieces: first_piece..self.pieces.len(),
                    element_count: 0,
                });
            }
        }
    }

    fn add_bare_roots(&mut self) {
        let roots = self.graph.roots().filter(|root| root.child.kind() != Kind::Product);
        for piece in roots.flat_map(|root| pieces_of(self.graph, &root.into(), 0)) {
            self.parts.push(Part {
                place: None,
                placed: piece.holder.clone(),
                name: None,
                product_name: None,
                lineage: 0,
                fingerprint: 0,
                pieces: self.pieces.len()..self.pieces.len() + 1,
                element_count: 0,
            });
            self.pieces.push(Piece { part: self.parts.len() - 1, local: Location::IDENTITY, ..piece });
        }
    }

    pub(super) fn element_count(&self) -> usize {
        self.parts.iter().map(|part| part.element_count).sum()
    }

    pub(super) fn elements_of(&self, part: usize) -> impl Iterator<Item = Element> {
        self.pieces[self.parts[part].pieces.clone()].iter().flat_map(|piece| piece.elements.iter().copied())
    }

    /// The shapes of a part, where they stand in the model.
    pub(super) fn shapes_of(&self, part: usize) -> impl Iterator<Item = Shape> {
        self.pieces[self.parts[part].pieces.clone()].iter().flat_map(|piece| {
            piece.content.iter().filter_map(|inner| piece.holder.then(inner).shape(self.graph))
        })
    }

    pub(super) fn path_of(&self, part: usize) -> String {
        let Part { place, placed, .. } = &self.parts[part];
        if let Some(place) = *place {
            return self.tree.path(place);
        }
        let number = self.numbering.name(placed.node, &placed.location).map(|number| number.to_string());
        number.or_else(|| Some(self.graph.uid(placed.node).ok()?.to_string())).unwrap_or_default()
    }
}

/// The pieces of a product or a root.
fn pieces_of(graph: &Graph, outermost: &Placed, part: usize) -> Vec<Piece> {
    // `holder` stands in the outermost node.
    let new_piece = |holder: &Placed, content| Piece {
        part,
        holder: outermost.then(holder),
        local: holder.location.clone(),
        content,
        fingerprint: 0,
        elements: Vec::new(),
    };
    let whole_piece = |holder: &Placed| new_piece(holder, vec![Placed::alone(holder.node)]);
    let is_solid =
        |placed: &Placed| matches!(placed.node.kind(), Kind::CompSolid | Kind::Solid | Kind::Shell);

    let itself = Placed::alone(outermost.node);
    if !matches!(itself.node.kind(), Kind::Product | Kind::Compound) {
        return vec![whole_piece(&itself)];
    }
    let (mut pieces, mut own_loose) = (Vec::new(), Vec::new());
    for child in itself.children(graph) {
        if is_solid(&child) {
            pieces.push(whole_piece(&child));
        } else if child.node.kind() != Kind::Compound {
            own_loose.push(child);
        } else {
            let (solids, loose): (Vec<Placed>, Vec<Placed>) =
                below(graph, Placed::alone(child.node), |kind| kind == Kind::Compound)
                    .into_iter()
                    .partition(is_solid);
            pieces.extend(solids.iter().map(|solid| whole_piece(&child.then(solid))));
            if !loose.is_empty() {
                pieces.push(new_piece(&child, loose));
            }
        }
    }
    if !own_loose.is_empty() {
        pieces.push(new_piece(&itself, own_loose));
    }
    pieces
}

/// What is at or below `top`, depth first, where each node of a kind that `is_opened` stands for its children.
fn below(graph: &Graph, top: Placed, is_opened: impl Fn(Kind) -> bool) -> Vec<Placed> {
    let (mut found, mut pending) = (Vec::new(), vec![top]);
    while let Some(placed) = pending.pop() {
        if is_opened(placed.node.kind()) {
            let start = pending.len();
            pending.extend(placed.children(graph));
            pending[start..].reverse();
        } else {
            found.push(placed);
        }
    }
    found
}

/// The faces of a piece, and its edges and vertices that are on none. One that is used twice comes twice.
fn free_elements(graph: &Graph, numbering: &Numbering, piece: &Piece) -> Vec<Element> {
    let is_opened = |kind| !matches!(kind, Kind::Face | Kind::Edge | Kind::Vertex);
    let name = |placed: &Placed| numbering.name(placed.node, &placed.location);
    let mut elements = Vec::new();
    for placed in piece.content.iter().map(|inner| piece.holder.then(inner)) {
        if is_opened(placed.node.kind()) {
            elements.extend(below(graph, placed, is_opened).iter().filter_map(name));
        } else {
            elements.extend(name(&placed));
        }
    }
    elements
}

/// A piece that is placed many times is walked once.
fn fingerprints(graph: &Graph, pieces: &[Piece], fingerprinter: &Fingerprinter) -> Vec<u64> {
    let mut distinct: IndexMap<_, &Piece, ahash::RandomState> = IndexMap::default();
    let indices = Vec::from_iter(pieces.iter().map(|piece| distinct.insert_full(piece.holder.node, piece).0));
    let of_piece = |piece: &&Piece| {
        fingerprinter
            .of_shapes(&Vec::from_iter(piece.content.iter().filter_map(|placed| placed.shape(graph))))
    };
    let fingerprints: Vec<u64> = Vec::from_iter(distinct.into_values()).par_iter().map(of_piece).collect();
    indices.into_iter().map(|index| fingerprints[index]).collect()
}
