//! The parts of one revision, and the pieces that they consist of.
//!
//! A *piece* is a solid or a shell, or all the loose faces, edges and vertices of one compound. In an assembly, a *part*
//! is one placement of a product that has shapes of its own, or that holds nothing at all. In a bare shape, each piece
//! is a part.

use std::ops::Range;

use ahash::{AHashMap, AHashSet};
use brepgraph::{Kind, NodeId, PartTree};
use indexmap::IndexMap;
use rayon::prelude::*;
use toploc::Location;
use topods::{Orientation, PayloadId, Shape, ShapeKind};
use toptools::Element;

use super::fingerprint::{Fingerprinter, bits};
use crate::diff::compare::free_shapes;
use crate::diff::model::Model;

pub(super) struct Piece {
    pub(super) part: usize,
    /// The solid or the shell, or what holds the loose elements, where it stands in the model.
    pub(super) holder: Shape,
    /// Its shapes, in the coordinates of the holder.
    content: Vec<Shape>,
    /// Where the holder stands in the part.
    local: Location,
    /// That of its content.
    pub(super) fingerprint: u64,
    /// Its faces, and its edges and vertices that are on none, in the order of a walk. Any that an earlier piece has
    /// too are left out.
    pub(super) elements: Vec<Element>,
}

impl Piece {
    /// Its shapes, where they stand in the model.
    pub(super) fn shapes(&self) -> impl DoubleEndedIterator<Item = Shape> {
        self.content.iter().map(|shape| placed(shape, self.holder.location(), self.holder.orientation()))
    }
}

pub(super) struct Part<'a> {
    /// Its index in the tree, unless it is a piece of a bare shape.
    pub(super) place: Option<usize>,
    /// Where it stands in the model.
    pub(super) shape: Shape,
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
    pub(super) model: &'a Model<'a>,
    pub(super) tree: PartTree<'a>,
    pub(super) parts: Vec<Part<'a>>,
    pub(super) pieces: Vec<Piece>,
    /// The part of each element.
    pub(super) owners: AHashMap<Element, usize>,
}

fn placed(shape: &Shape, location: &Location, orientation: Orientation) -> Shape {
    shape.used_at(location * shape.location(), orientation.compose(shape.orientation()))
}

impl<'a> Inventory<'a> {
    pub(super) fn new(model: &'a Model<'a>, fingerprinter: &Fingerprinter) -> Self {
        let tree = PartTree::new(model.graph);
        let mut inventory =
            Self { model, tree, parts: Vec::new(), pieces: Vec::new(), owners: AHashMap::new() };
        inventory.add_products(fingerprinter);
        inventory.add_bare_roots();

        let pieces = &inventory.pieces;
        let (fingerprints, names) =
            rayon::join(|| fingerprints(pieces, fingerprinter), || names(pieces, model));
        for ((piece, fingerprint), mut elements) in inventory.pieces.iter_mut().zip(fingerprints).zip(names) {
            elements.retain(|&element| {
                let is_new = !inventory.owners.contains_key(&element);
                inventory.owners.entry(element).or_insert(piece.part);
                is_new
            });
            let part = &mut inventory.parts[piece.part];
            part.element_count += elements.len();
            part.fingerprint =
                fingerprinter.of_value((part.fingerprint, fingerprint, bits(&piece.local.transform())));
            (piece.fingerprint, piece.elements) = (fingerprint, elements);
        }
        inventory
    }

    pub(super) fn is_assembly(&self) -> bool {
        !self.tree.parts.is_empty()
    }

    fn add_products(&mut self, fingerprinter: &Fingerprinter) {
        let mut lineages: Vec<u64> = Vec::with_capacity(self.tree.parts.len());
        for place in 0..self.tree.parts.len() {
            let (step, is_assembly) = (self.tree.parts[place].step, self.tree.parts[place].is_assembly);
            let lineage = fingerprinter
                .of_value((self.tree.named_parent(place).map(|parent| lineages[parent]), step.name));
            lineages.push(lineage);
            let own_shapes = self.tree.own_shapes(place);
            if is_assembly && own_shapes.is_empty() {
                continue;
            }
            let (shape, first_piece) = (self.tree.shape(place), self.pieces.len());
            self.pieces.extend(pieces_of(&shape, own_shapes, self.parts.len()));
            self.parts.push(Part {
                place: Some(place),
                shape,
                name: step.name,
                product_name: step.product_name,
                lineage,
                fingerprint: 0,
                pieces: first_piece..self.pieces.len(),
                element_count: 0,
            });
        }
    }

    fn add_bare_roots(&mut self) {
        let graph = self.model.graph;
        for root in graph.roots().filter(|root| root.child.kind() != Kind::Product) {
            let Ok(shape) = graph.shape(root.child) else { continue };
            let holder = shape.used_at(root.location.clone(), root.orientation);
            let content = if shape.kind() == ShapeKind::Compound {
                shape.stored_children().to_vec()
            } else {
                vec![shape]
            };
            for mut piece in pieces_of(&holder, content, 0) {
                (piece.part, piece.local) = (self.parts.len(), Location::IDENTITY);
                self.parts.push(Part {
                    place: None,
                    shape: piece.holder.clone(),
                    name: None,
                    product_name: None,
                    lineage: 0,
                    fingerprint: 0,
                    pieces: self.pieces.len()..self.pieces.len() + 1,
                    element_count: 0,
                });
                self.pieces.push(piece);
            }
        }
    }

    pub(super) fn pieces_of(&self, part: usize) -> &[Piece] {
        &self.pieces[self.parts[part].pieces.clone()]
    }

    pub(super) fn elements_of(&self, part: usize) -> impl Iterator<Item = Element> {
        self.pieces_of(part).iter().flat_map(|piece| piece.elements.iter().copied())
    }

    pub(super) fn node_of(&self, part: usize) -> Option<NodeId> {
        match self.parts[part].place {
            Some(place) => Some(self.tree.parts[place].step.reference.child),
            None => self.model.graph.node_of(&self.parts[part].shape),
        }
    }

    pub(super) fn path_of(&self, part: usize) -> String {
        if let Some(place) = self.parts[part].place {
            return self.tree.path(place);
        }
        let number = self.model.elements.name(&self.parts[part].shape).map(|number| number.to_string());
        let uid = || Some(self.model.graph.uid(self.node_of(part)?).ok()?.to_string());
        number.or_else(uid).unwrap_or_default()
    }
}

/// The pieces of `content`, which is in the coordinates of `outermost`.
fn pieces_of(outermost: &Shape, content: Vec<Shape>, part: usize) -> Vec<Piece> {
    let new_piece =
        |holder, content, local| Piece { part, holder, content, local, fingerprint: 0, elements: Vec::new() };
    let mut pieces = Vec::new();
    let mut pending = vec![new_piece(outermost.clone(), content, Location::IDENTITY)];
    // A compound that is used twice in one place has the same elements both times.
    let mut seen = AHashSet::new();
    while let Some(mut outer) = pending.pop() {
        let mut compounds = Vec::new();
        for shape in outer.content.extract_if(.., |shape| shape.kind() <= ShapeKind::Shell) {
            let holder = placed(&shape, outer.holder.location(), outer.holder.orientation());
            let local = &outer.local * shape.location();
            if shape.kind() != ShapeKind::Compound {
                pieces.push(new_piece(
                    holder,
                    vec![shape.used_at(Location::IDENTITY, Orientation::Forward)],
                    local,
                ));
            } else if seen.insert((shape.payload_id(), local.clone())) {
                compounds.push(new_piece(holder, shape.stored_children().to_vec(), local));
            }
        }
        if !outer.content.is_empty() {
            pieces.push(outer);
        }
        pending.extend(compounds.into_iter().rev());
    }
    pieces
}

/// A piece that is placed many times is walked once.
fn fingerprints(pieces: &[Piece], fingerprinter: &Fingerprinter) -> Vec<u64> {
    let mut distinct: IndexMap<PayloadId, &Piece, ahash::RandomState> = IndexMap::default();
    let indices =
        Vec::from_iter(pieces.iter().map(|piece| distinct.insert_full(piece.holder.payload_id(), piece).0));
    let distinct = Vec::from_iter(distinct.into_values());
    let fingerprints: Vec<u64> =
        distinct.par_iter().map(|piece| fingerprinter.of_shapes(&piece.content)).collect();
    indices.into_iter().map(|index| fingerprints[index]).collect()
}

fn names(pieces: &[Piece], model: &Model) -> Vec<Vec<Element>> {
    let of_piece = |piece: &Piece| {
        free_shapes(piece.shapes()).iter().filter_map(|shape| model.elements.name(shape)).collect()
    };
    pieces.iter().map(of_piece).collect()
}
