//! Faces that are only meshes, as the tessellation of AP242.

use fileio::Result;
use gp::Vector;
use part21::write::{Id, List, Unset};
use poly::Triangulation;
use topods::{Orientation, Shape};

use super::Exporter;
use super::placed::Placed;
use super::style::Look;

/// The mesh of a face that has triangles and no surface.
pub(super) fn mesh_of(face: &Shape) -> Option<&Triangulation> {
    let data = face.as_face().filter(|data| data.surface.is_none())?;
    data.triangulation.as_deref().filter(|mesh| !mesh.view().triangles.is_empty())
}

impl Exporter<'_> {
    /// Writes those of `faces` that are only meshes.
    pub(super) fn meshes(&mut self, faces: &[Placed]) -> Result<Vec<Id>> {
        let mut entities = Vec::new();
        for face in faces {
            if let Some(mesh) = mesh_of(&face.shape) {
                entities.push(self.mesh(face, mesh));
                self.stage.advance(1)?;
                self.out.check()?;
            }
        }
        Ok(entities)
    }

    fn mesh(&mut self, face: &Placed, mesh: &Triangulation) -> Id {
        let (mesh, transform) = (mesh.view(), face.shape.location().transform());
        let is_moved = !face.shape.location().is_identity();
        let is_reversed = face.shape.orientation() == Orientation::Reversed;
        let geometry = self.geometry();
        let placed = mesh.nodes.iter().map(|&node| if is_moved { transform.apply(node) } else { node });
        let nodes = Vec::from_iter(placed.map(|node| geometry.coordinates(node)));
        let coordinates = self.out.add("COORDINATES_LIST", ("", nodes.len(), &nodes));

        let outward = |normal: &[f32; 3]| {
            let turned = transform.apply_to_vector(Vector(normal.map(f64::from))) / transform.stretch();
            if is_reversed { -turned } else { turned }.0.map(|part| part as f32)
        };
        let normals = List(mesh.normals.unwrap_or_default().iter().map(outward));
        let is_flipped = is_reversed != transform.is_mirror();
        // The file counts from 1.
        let corners =
            |[a, b, c]: [u32; 3]| if is_flipped { [a, c, b] } else { [a, b, c] }.map(|node| node + 1);
        let triangles = List(mesh.triangles.iter().map(corners));
        let name = self.name_of(&face.label, &face.shape);
        let entity = self
            .out
            .add("TRIANGULATED_FACE", (name, coordinates, nodes.len(), normals, Unset, (), triangles));
        self.tag(&face.shape, entity);
        self.style_detail(entity, &face.label, Look::Surface, &face.shape);
        entity
    }
}
