//! Readers of the outputs, written from their specifications.

use std::collections::HashMap;

use gp::Vector;
use serde_json::{Value, json};

pub(crate) type Triangle = [[f64; 3]; 3];

pub(crate) fn floats(bytes: &[u8]) -> Vec<[f64; 3]> {
    let all = Vec::from_iter(bytes.as_chunks().0.iter().map(|&four| f64::from(f32::from_le_bytes(four))));
    all.as_chunks().0.into()
}

/// The volume, once it is known that each side has a partner.
pub(crate) fn enclosed(triangles: &[Triangle]) -> f64 {
    let mut sides = HashMap::new();
    for corners in triangles.iter().map(|corners| corners.map(|point| point.map(f64::to_bits))) {
        (0..3).for_each(|at| *sides.entry([corners[at], corners[(at + 1) % 3]]).or_insert(0) += 1);
    }
    assert!(sides.iter().all(|(&[a, b], &count)| count == 1 && sides.contains_key(&[b, a])));
    let arms = triangles.iter().map(|corners| corners.map(|point| Vector(point) - Vector(triangles[0][0])));
    arms.map(|[a, b, c]| a.dot(b.cross(c))).sum::<f64>() / 6.0
}

pub(crate) fn obj_triangles(obj: &str) -> Vec<Triangle> {
    fn first_three<T: Copy>(line: &str, parse: impl Fn(&str) -> T) -> [T; 3] {
        Vec::from_iter(line.split(' ').map(parse))[..3].try_into().unwrap()
    }
    let lines = |key| obj.lines().filter_map(move |line| line.strip_prefix(key));
    let points =
        Vec::from_iter(lines("v ").map(|line| first_three(line, |word| word.parse::<f64>().unwrap())));
    let corner = |word: &str| points[word.split('/').next().unwrap().parse::<usize>().unwrap() - 1];
    lines("f ").map(|line| first_three(line, corner)).collect()
}

pub(crate) struct Glb<'a> {
    pub(crate) root: Value,
    buffer: &'a [u8],
}

fn index(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

/// From the coordinates of `node` to those of its parent.
fn place(point: Vector<3>, node: &&Value) -> Vector<3> {
    let part = |key: &str, usual: Value| testkit::numbers(node.get(key).unwrap_or(&usual));
    let turn = part("rotation", json!([0, 0, 0, 1]));
    let shift = part("translation", json!([0, 0, 0]));
    let (scaled, axis) = (point * part("scale", json!([1, 1, 1]))[0], Vector([turn[0], turn[1], turn[2]]));
    scaled + axis.cross(axis.cross(scaled) + scaled * turn[3]) * 2.0 + Vector([shift[0], shift[1], shift[2]])
}

impl<'a> Glb<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
        Self { root: serde_json::from_slice(&bytes[20..20 + length]).unwrap(), buffer: &bytes[28 + length..] }
    }

    fn bytes(&self, accessor: &Value) -> &[u8] {
        let view = &self.root["bufferViews"][index(&self.root["accessors"][index(accessor)]["bufferView"])];
        &self.buffer[index(&view["byteOffset"])..][..index(&view["byteLength"])]
    }

    /// The triangles in the world, of a model small enough for 16-bit indices.
    pub(crate) fn triangles(&self) -> Vec<Triangle> {
        let mut triangles = Vec::new();
        let mut pending = vec![vec![&self.root["nodes"][0]]];
        while let Some(path) = pending.pop() {
            for child in path[0]["children"].as_array().into_iter().flatten() {
                pending.push([&[&self.root["nodes"][index(child)]], &path[..]].concat());
            }
            let Some(mesh) = path[0].get("mesh") else { continue };
            for primitive in self.root["meshes"][index(mesh)]["primitives"].as_array().unwrap() {
                let points = floats(self.bytes(&primitive["attributes"]["POSITION"]));
                let corner = |&pair: &[u8; 2]| {
                    path.iter().fold(Vector(points[usize::from(u16::from_le_bytes(pair))]), place).0
                };
                let corners =
                    Vec::from_iter(self.bytes(&primitive["indices"]).as_chunks().0.iter().map(corner));
                triangles.extend(corners.as_chunks::<3>().0);
            }
        }
        triangles
    }
}
