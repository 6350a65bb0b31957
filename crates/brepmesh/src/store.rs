//! Putting meshes into a copy of a shape.

use topods::{Edge, Face, Shape, ShapeData};
use toptools::{Meshes, ShapeSet};

use crate::meshes::ShapeMeshes;

/// `root` with `meshes` stored in it. What gets nothing new, and holds nothing that does, is shared with `root`.
pub(crate) fn store(root: &Shape, meshes: &ShapeMeshes) -> Shape {
    let set = ShapeSet::new(Some(root), Meshes::Skip);
    // Children come before their parents, so their copies are there when a parent needs them.
    let mut copies: Vec<Option<Shape>> = Vec::with_capacity(set.shapes().len());
    for (index, shape) in set.shapes().iter().enumerate() {
        let new_data = meshed_data(shape, meshes);
        if new_data.is_none() && set.children(index).all(|child| copies[child].is_none()) {
            copies.push(None);
            continue;
        }
        let data = new_data.unwrap_or_else(|| shape.data().clone());
        let children = set.children(index).zip(shape.stored_children());
        let children = children.map(|(child, used)| placed_like(copies[child].as_ref(), used)).collect();
        let copy = Shape::from_parts(data, children, shape.flags());
        copies.push(Some(copy.expect("only meshes differ from a sound shape")));
    }
    placed_like(copies[copies.len() - 1].as_ref(), root)
}

/// The data of a face or an edge with its new mesh, if it has one.
fn meshed_data(shape: &Shape, meshes: &ShapeMeshes) -> Option<ShapeData> {
    match shape.data() {
        ShapeData::Face(face) if meshes.changes(shape) => {
            Some(Face { triangulation: meshes.face_handle(shape).cloned(), ..face.clone() }.into())
        }
        ShapeData::Edge(edge) if meshes.changes(shape) => {
            Some(Edge { representations: meshes.representations(shape).cloned().collect(), ..*edge }.into())
        }
        _ => None,
    }
}

/// The copy, or the original if there is none, with the location and orientation of the original.
fn placed_like(copy: Option<&Shape>, original: &Shape) -> Shape {
    copy.unwrap_or(original).used_at(original.location().clone(), original.orientation())
}
