//! The binary data of the bodies, and the accessors that describe it.

use gp::{BoundingBox, Point};
use indexmap::IndexMap;
use serde_json::{Value, json};

use super::json::JsonArray;
use crate::body::{Body, Patch};
use crate::paint::Paint;

// glTF takes these numbers from OpenGL.
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;
const UNSIGNED_SHORT: u32 = 5123;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const LINES: u32 = 1;
const TRIANGLES: u32 = 4;

/// Each chunk of the file, and each view of the buffer, starts at a multiple of so many bytes.
pub(super) const ALIGNMENT: usize = 4;

/// The faces, or the free edges, of one colour in one body, by the indices of their accessors.
pub(super) struct Primitive {
    pub(super) paint: Paint,
    positions: usize,
    /// Lines have none.
    normals: Option<usize>,
    indices: usize,
}

impl Primitive {
    pub(super) fn to_json(&self, material: usize) -> Value {
        let mut attributes = json!({"POSITION": self.positions});
        if let Some(normals) = self.normals {
            attributes["NORMAL"] = json!(normals);
        }
        let mode = if self.normals.is_some() { TRIANGLES } else { LINES };
        json!({"attributes": attributes, "indices": self.indices, "material": material, "mode": mode})
    }
}

#[derive(Default)]
pub(super) struct Buffer {
    pub(super) bytes: Vec<u8>,
    pub(super) views: JsonArray,
    pub(super) accessors: JsonArray,
}

impl Buffer {
    pub(super) fn add_body(&mut self, body: &Body) -> Vec<Primitive> {
        let mut groups = IndexMap::<_, Vec<&Patch>>::new();
        for patch in &body.patches {
            let is_edge = patch.shape.as_edge().is_some();
            if is_edge || !patch.triangles.is_empty() {
                groups.entry((Paint::new(patch.color), is_edge)).or_default().push(patch);
            }
        }
        groups.values().map(|patches| self.add_primitive(body, patches)).collect()
    }

    /// `patches` have one colour, and are all faces or all edges.
    fn add_primitive(&mut self, body: &Body, patches: &[&Patch]) -> Primitive {
        let is_lines = patches[0].triangles.is_empty();
        let mut points = Vec::<[f32; 3]>::new();
        let mut normals = Vec::<[f32; 3]>::new();
        let mut indices = Vec::<u32>::new();
        for patch in patches {
            let first = points.len() as u32;
            if is_lines {
                for end in first + 1..first + patch.points.len() as u32 {
                    indices.extend([end - 1, end]);
                }
            } else {
                let corners = body.triangles[patch.triangles.clone()].as_flattened();
                indices.extend(corners.iter().map(|corner| corner - patch.points.start as u32 + first));
            }
            for &point in &body.points[patch.points.clone()] {
                points.push((point - body.origin).0.map(|coordinate| coordinate as f32));
            }
            normals.extend(&body.normals[patch.points.clone()]);
        }
        Primitive {
            paint: Paint::new(patches[0].color),
            normals: if is_lines { None } else { Some(self.add_normals(&normals)) },
            positions: self.add_positions(&points),
            indices: self.add_indices(&indices, points.len()),
        }
    }

    fn add_normals(&mut self, normals: &[[f32; 3]]) -> usize {
        let accessor = json!({"componentType": FLOAT, "type": "VEC3", "count": normals.len()});
        self.add_accessor(bytemuck::cast_slice(normals), ARRAY_BUFFER, accessor)
    }

    fn add_positions(&mut self, points: &[[f32; 3]]) -> usize {
        let bounds = BoundingBox::from_iter(points.iter().map(|point| Point(point.map(f64::from))));
        let mut accessor = json!({"componentType": FLOAT, "type": "VEC3", "count": points.len()});
        accessor["min"] = json!(bounds.min.0);
        accessor["max"] = json!(bounds.max.0);
        self.add_accessor(bytemuck::cast_slice(points), ARRAY_BUFFER, accessor)
    }

    fn add_indices(&mut self, indices: &[u32], point_count: usize) -> usize {
        let accessor =
            |component: u32| json!({"componentType": component, "type": "SCALAR", "count": indices.len()});
        // glTF reserves the largest value of the type.
        if point_count < usize::from(u16::MAX) {
            let short: Vec<u16> = indices.iter().map(|&index| index as u16).collect();
            self.add_accessor(bytemuck::cast_slice(&short), ELEMENT_ARRAY_BUFFER, accessor(UNSIGNED_SHORT))
        } else {
            self.add_accessor(bytemuck::cast_slice(indices), ELEMENT_ARRAY_BUFFER, accessor(UNSIGNED_INT))
        }
    }

    /// Adds `bytes` with a view of their own, and returns the index of the accessor.
    fn add_accessor(&mut self, bytes: &[u8], target: u32, mut accessor: Value) -> usize {
        let view =
            json!({"buffer": 0, "byteOffset": self.bytes.len(), "byteLength": bytes.len(), "target": target});
        accessor["bufferView"] = json!(self.views.push(&view));
        self.bytes.extend(bytes);
        self.bytes.resize(self.bytes.len().next_multiple_of(ALIGNMENT), 0);
        self.accessors.push(&accessor)
    }
}
