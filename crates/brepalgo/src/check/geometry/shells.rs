//! The shells of a solid, and how the faces of a shell share their edges.

use smallvec::SmallVec;
use topods::{Orientation, Shape, ShapeKind};
use toptools::{ShapeDataMap, ShapeMap};

use super::piece_count;
use crate::query::{is_boundary, is_degenerate};

/// The relative accuracy of a volume of which only the sign matters, and a figure for the message.
const ROUGH_ACCURACY: f64 = 1e-4;

/// The volume of a solid or a shell, if it has one.
pub(crate) fn rough_volume(shape: &Shape) -> Option<f64> {
    Some(crate::measure(shape, ROUGH_ACCURACY).ok()?.volume.mass)
}

/// The shells of `solid` that have material on one side only.
pub(crate) fn bounding_shells(solid: &Shape) -> impl Iterator<Item = Shape> {
    solid.children().filter(|child| child.kind() == ShapeKind::Shell && is_boundary(child))
}

/// The closed shells of a solid that has several, by the way that they face.
#[derive(Default)]
pub(crate) struct Shells {
    pub(crate) outer: Vec<Shape>,
    pub(crate) voids: Vec<Shape>,
}

impl Shells {
    pub(crate) fn of(solid: &Shape) -> Self {
        let mut shells = Self::default();
        if bounding_shells(solid).count() < 2 {
            return shells;
        }
        for shell in bounding_shells(solid).filter(|shell| shell.children().all(|face| is_boundary(&face))) {
            match rough_volume(&shell) {
                Some(volume) if volume > 0.0 => shells.outer.push(shell),
                Some(volume) if volume < 0.0 => shells.voids.push(shell),
                _ => {}
            }
        }
        shells
    }
}

/// How the faces of a shell use one edge.
#[derive(Default)]
pub(crate) struct EdgeUses {
    /// The index of the face of each use.
    pub(crate) faces: SmallVec<[usize; 2]>,
    pub(crate) forward: usize,
    pub(crate) reversed: usize,
    /// Whether it lies inside a face of the boundary, which then is on both its sides.
    pub(crate) is_embedded: bool,
}

/// The edges of a shell.
pub(crate) struct ShellEdges {
    face_count: usize,
    edges: ShapeDataMap<EdgeUses>,
}

impl ShellEdges {
    pub(crate) fn of(shell_faces: impl Iterator<Item = Shape>) -> Self {
        let mut faces = ShapeMap::new();
        let mut edges: ShapeDataMap<EdgeUses> = ShapeDataMap::new();
        for face in shell_faces {
            let (index, _) = faces.insert(face.clone());
            for edge in face.explore(ShapeKind::Edge) {
                let orientation = edge.orientation();
                let uses = edges.or_default(edge);
                uses.faces.push(index);
                match orientation {
                    Orientation::Forward => uses.forward += 1,
                    Orientation::Reversed => uses.reversed += 1,
                    Orientation::Internal | Orientation::External => uses.is_embedded |= is_boundary(&face),
                }
            }
        }
        Self { face_count: faces.len(), edges }
    }

    /// The edges that have a length and lie inside no face.
    pub(crate) fn borders(&self) -> impl Iterator<Item = (&Shape, &EdgeUses)> {
        self.edges.iter().filter(|(edge, uses)| !uses.is_embedded && !is_degenerate(edge))
    }

    /// Into how many pieces the faces fall, if only the edges that `joins` accepts hold them together.
    pub(crate) fn piece_count(&self, joins: impl Fn(&EdgeUses) -> bool) -> usize {
        let joints = self.edges.iter().map(|(_, uses)| uses).filter(|uses| joins(uses));
        piece_count(self.face_count, joints.map(|uses| uses.faces.as_slice()))
    }
}
