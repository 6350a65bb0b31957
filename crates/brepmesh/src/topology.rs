//! The solids, faces and edges of a shape, numbered, with the faces of each edge.
//!
//! A payload that is placed many times is meshed once, in its own coordinates. Throughout this crate, a `usize` that
//! is called a face, an edge or a solid is the index of a payload here.

use ahash::AHashMap;
use smallvec::SmallVec;
use toploc::Location;
use topods::{Orientation, PayloadId, Shape, ShapeKind};
use toptools::{Element, Meshes, ShapeSet};

/// A rigid placement scales by 1 only up to rounding. A factor this near to 1 is taken for 1.
const RIGID_SCALE_TOLERANCE: f64 = 1e-9;

/// One use of an edge by a face. A seam is used twice by the same face.
#[derive(Clone)]
pub(crate) struct EdgeUse {
    pub(crate) face: usize,
    /// The edge with the location and orientation that it has in that face.
    pub(crate) edge: Shape,
}

pub(crate) struct Topology<'a> {
    root: &'a Shape,
    /// Faces and edges are forward and have no location. A solid is as it is first used.
    shapes: Vec<Shape>,
    /// Of faces and edges only.
    indices: AHashMap<PayloadId, usize>,
    edge_uses: Vec<SmallVec<[EdgeUse; 2]>>,
    /// The largest factor by which each payload is scaled anywhere in the root.
    scales: Vec<f64>,
}

impl<'a> Topology<'a> {
    pub(crate) fn new(root: &'a Shape) -> Self {
        let set = ShapeSet::new(Some(root), Meshes::Skip);
        let mut shapes = Vec::new();
        let mut scales = Vec::new();
        let mut indices = AHashMap::new();
        for (&shape, scale) in set.shapes().iter().zip(largest_scales(&set, root)) {
            match shape.kind() {
                ShapeKind::Face | ShapeKind::Edge => {
                    indices.insert(shape.payload_id(), shapes.len());
                    shapes.push(shape.used_at(Location::IDENTITY, Orientation::Forward));
                }
                ShapeKind::Solid => shapes.push(shape.clone()),
                _ => continue,
            }
            scales.push(scale);
        }
        drop(set);
        let mut edge_uses = vec![SmallVec::new(); shapes.len()];
        for (face, shape) in shapes.iter().enumerate().filter(|(_, shape)| shape.kind() == ShapeKind::Face) {
            for edge in shape.explore(ShapeKind::Edge) {
                edge_uses[indices[&edge.payload_id()]].push(EdgeUse { face, edge });
            }
        }
        Self { root, shapes, indices, edge_uses, scales }
    }

    pub(crate) fn payload_count(&self) -> usize {
        self.shapes.len()
    }

    pub(crate) fn shape(&self, index: usize) -> &Shape {
        &self.shapes[index]
    }

    /// The index of a face or an edge.
    pub(crate) fn index_of(&self, shape: &Shape) -> usize {
        self.indices[&shape.payload_id()]
    }

    pub(crate) fn of_kind(&self, kind: ShapeKind) -> Vec<usize> {
        (0..self.shapes.len()).filter(|&index| self.shapes[index].kind() == kind).collect()
    }

    pub(crate) fn uses_of(&self, edge: usize) -> &[EdgeUse] {
        &self.edge_uses[edge]
    }

    /// Whether `edge` is on no face.
    pub(crate) fn is_free(&self, edge: usize) -> bool {
        self.edge_uses[edge].is_empty()
    }

    /// The face on the other side of `edge` from `face`. Across a seam that is `face` itself.
    pub(crate) fn face_across(&self, edge: usize, face: usize) -> Option<usize> {
        let uses = self.uses_of(edge);
        if uses.len() < 2 {
            return None;
        }
        let other = uses.iter().rfind(|used| used.face != face);
        Some(other.map_or(face, |used| used.face))
    }

    /// The largest factor by which a payload is scaled anywhere in the root.
    pub(crate) fn scale(&self, index: usize) -> f64 {
        let scale = self.scales[index];
        if (scale - 1.0).abs() < RIGID_SCALE_TOLERANCE { 1.0 } else { scale }
    }

    /// The name of the first placement of each face, or of each edge.
    pub(crate) fn names(&self, kind: ShapeKind) -> AHashMap<usize, Element> {
        let mut names = AHashMap::new();
        for (index, shape) in toptools::sub_shapes(self.root, kind).iter().enumerate() {
            names.entry(self.index_of(shape)).or_insert(Element { kind, index });
        }
        names
    }
}

fn largest_scales(set: &ShapeSet, root: &Shape) -> Vec<f64> {
    let own_scale = |shape: &Shape| {
        if shape.location().is_identity() { 1.0 } else { shape.location().transform().stretch() }
    };
    let shapes = set.shapes();
    let mut scales = vec![0.0; shapes.len()];
    // The root is last, and each parent comes after its children.
    scales[shapes.len() - 1] = own_scale(root);
    for parent in (0..shapes.len()).rev() {
        if matches!(shapes[parent].kind(), ShapeKind::Edge | ShapeKind::Vertex) {
            continue;
        }
        for (child, used) in set.children(parent).zip(shapes[parent].stored_children()) {
            scales[child] = f64::max(scales[child], scales[parent] * own_scale(used));
        }
    }
    scales
}
