//! What a STEP file cannot hold, in words.

use fileio::some_of;
use std::collections::BTreeMap;

use brepgraph::{Graph, Item, Kind, Uid};
use gp::Transform;
use indexmap::IndexSet;

use crate::labels::LAYERS;

/// What can happen to an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Loss {
    NoGeometry,
    Unbounded,
    Overflow,
    Empty,
    NeedsAp242,
    OpenSolid,
    MixedSolid,
    MixedWire,
    Aside,
    FittedCurve,
    Sheared,
    Material,
    BlankName,
}

impl Loss {
    fn is_omission(self) -> bool {
        matches!(self, Self::NoGeometry | Self::Unbounded | Self::Overflow)
    }

    fn sentence(self) -> &'static str {
        match self {
            Self::NoGeometry => {
                "STEP cannot hold faces and edges that have no geometry, so these are left out"
            }
            Self::Unbounded => "STEP cannot hold unbounded faces and edges, so these are left out",
            Self::Overflow => {
                "faces and edges whose geometry cannot be converted to a form of STEP are left out"
            }
            Self::Empty => "STEP has no solids or shells without faces, so other programs do not see these",
            Self::NeedsAp242 => "the file is AP242, because AP214 cannot hold faces that are only meshes",
            Self::OpenSolid => "STEP has no solids that are not closed, so these are written as shells",
            Self::MixedSolid => {
                "STEP has no solids or shells with both exact faces and meshes, so these are written as two shells"
            }
            Self::MixedWire => {
                "other programs may show one colour for each of these wires, whose edges have several"
            }
            Self::Aside => {
                "STEP has no internal or external parts of a shape, so other programs see these beside their owners"
            }
            Self::FittedCurve => "offset curves are written as B-splines, within 1e-7",
            Self::Sheared => {
                "STEP cannot shear, so other programs see these placed as if their locations did not"
            }
            Self::Material => "STEP has materials only for whole parts, so other programs see none for these",
            Self::BlankName => "other programs take a name that is blank or NONE for no name",
        }
    }
}

#[derive(Default)]
pub(super) struct Losses {
    elements: BTreeMap<Loss, IndexSet<Uid>>,
    remarks: Vec<String>,
}

impl Losses {
    /// What is lost of the data beside the shapes.
    pub(super) fn of_graph(graph: &Graph) -> Self {
        let mut losses = Self::default();
        for layer in graph.layer_names().filter(|layer| !LAYERS.contains(layer)) {
            losses.remark(format!("the layer {} is not written", fileio::quote(layer)));
        }
        let is_inside_face = |item: Item| match item {
            Item::Node(uid) if uid.kind() == Kind::Wire => {
                let mut uses = graph.node(uid).and_then(|wire| graph.parents(wire)).into_iter().flatten();
                uses.any(|used| used.parent.is_some_and(|parent| parent.kind() == Kind::Face))
            }
            Item::Node(uid) => uid.kind() == Kind::CoEdge,
            Item::Use(uid) => {
                let used = graph.ref_id(uid).and_then(|reference| graph.reference(reference));
                used.is_ok_and(|used| used.parent.is_some_and(|parent| parent.kind() <= Kind::Face))
            }
        };
        let labelled = LAYERS.iter().flat_map(|layer| graph.values(layer)).map(|(item, _)| item);
        let uses: IndexSet<Item> = labelled.filter(|&item| is_inside_face(item)).collect();
        if !uses.is_empty() {
            losses.remark(format!(
                "STEP has no labels for wires of faces or uses of edges, so other programs see none for these: {}",
                some_of(&Vec::from_iter(uses))
            ));
        }
        if !graph.history().operations().is_empty() {
            losses.remark("the history is not written".into());
        }
        losses
    }

    /// What the writer made itself has no UID, and is no loss.
    pub(super) fn note(&mut self, loss: Loss, element: Option<Uid>) {
        if let Some(element) = element {
            self.elements.entry(loss).or_default().insert(element);
        }
    }

    /// Notes an `element` whose location is further from a turn, a mirror or an even scale than rounding explains.
    pub(super) fn note_shear(&mut self, transform: &Transform, element: impl FnOnce() -> Option<Uid>) {
        /// This moves the points of a 100 mm part by 1e-4 mm.
        const NOTICEABLE: f64 = 1e-6;
        if *transform != Transform::IDENTITY && transform.distortion() > NOTICEABLE {
            self.note(Loss::Sheared, element());
        }
    }

    pub(super) fn remark(&mut self, sentence: String) {
        self.remarks.push(sentence);
    }

    /// The warning of the first elements that were left out.
    pub(super) fn first_omission(&self) -> Option<String> {
        self.elements.iter().find(|(loss, _)| loss.is_omission()).map(Self::describe)
    }

    fn describe((loss, elements): (&Loss, &IndexSet<Uid>)) -> String {
        format!("{}: {}", loss.sentence(), some_of(&Vec::from_iter(elements)))
    }

    pub(super) fn into_sentences(self) -> Vec<String> {
        self.elements.iter().map(Self::describe).chain(self.remarks).collect()
    }
}
