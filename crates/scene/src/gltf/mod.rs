//! Binary glTF 2.0.
//!
//! Each instance becomes a node. The arrays of each body go into the buffer once, as one primitive for each colour. A
//! glTF mesh also fixes its materials and its name, so a body gets one mesh for each inherited colour and name under
//! which it is used, and those meshes share the accessors.

mod buffer;
mod json;
mod material;
mod placement;

use std::collections::HashMap;
use std::io::Write;

use fileio::{Error, ErrorKind, Result};
use gp::{Point, Vector, Vector3};
use indexmap::IndexSet;
use serde_json::{Value, json};

use self::buffer::{ALIGNMENT, Buffer, Primitive};
use self::json::JsonArray;
use self::material::material;
use self::placement::{place, place_top};
use crate::paint::Paint;
use crate::scene::Scene;

const GLB_VERSION: u32 = 2;

/// The magic, the version and the length.
const FILE_HEADER_SIZE: usize = 12;

/// The length and the type.
const CHUNK_HEADER_SIZE: usize = 8;

/// What tells glTF's meshes apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct MeshKey<'a> {
    body: usize,
    /// For the primitives that have no colour of their own.
    inherited: Paint,
    name: Option<&'a str>,
}

#[derive(Default)]
struct File<'a> {
    buffer: Buffer,
    /// Those of each body.
    primitives: Vec<Vec<Primitive>>,
    materials: IndexSet<Paint>,
    meshes: JsonArray,
    mesh_indices: HashMap<MeshKey<'a>, usize>,
    nodes: JsonArray,
}

impl<'a> File<'a> {
    fn new(scene: &'a Scene, metres: f64) -> Self {
        let mut file = Self::default();
        for body in &scene.bodies {
            file.primitives.push(file.buffer.add_body(body));
        }
        let mut children = vec![Vec::new(); scene.instances.len()];
        for (index, instance) in scene.instances.iter().enumerate() {
            if let Some(parent) = instance.parent {
                children[parent].push(index);
            }
        }
        let origins = scene.node_origins();
        for (index, instance) in scene.instances.iter().enumerate() {
            let mut node = json!({});
            if let Some(name) = &instance.name {
                node["name"] = json!(name);
            }
            if let Some(part) = &instance.part_name {
                node["extras"] = json!({"part": part});
            }
            if let Some(body) = instance.body.filter(|&body| !file.primitives[body].is_empty()) {
                let name = instance.product_name.as_deref().or(instance.part_name.as_deref());
                node["mesh"] =
                    json!(file.mesh(MeshKey { body, inherited: Paint::new(instance.color), name }));
            }
            if !children[index].is_empty() {
                node["children"] = json!(children[index]);
            }
            match instance.parent {
                None => place_top(&mut node, metres, origins[index]),
                Some(parent) if instance.local.is_identity() && origins[index] == origins[parent] => {}
                Some(parent) => {
                    let placement = instance.local.transform();
                    let translation = placement.apply(Point(origins[index].0)) - origins[parent];
                    place(&mut node, &placement, translation);
                }
            }
            file.nodes.push(&node);
        }
        file
    }

    /// The index of a mesh, which is added if it is new.
    fn mesh(&mut self, key: MeshKey<'a>) -> usize {
        if let Some(&index) = self.mesh_indices.get(&key) {
            return index;
        }
        let mut primitives = Vec::new();
        for primitive in &self.primitives[key.body] {
            let (material, _) = self.materials.insert_full(primitive.paint.or(key.inherited));
            primitives.push(primitive.to_json(material));
        }
        let mut mesh = json!({"primitives": primitives});
        if let Some(name) = key.name {
            mesh["name"] = json!(name);
        }
        let index = self.meshes.push(&mesh);
        self.mesh_indices.insert(key, index);
        index
    }

    /// The JSON chunk, with its keys in alphabetical order. glTF allows no empty buffer and no empty array.
    fn text(&self) -> String {
        const ASSET: &str = r#""asset":{"generator":"ODE","version":"2.0"}"#;
        const SCENES: &str = r#""scene":0,"scenes":[{"nodes":[0]}]"#;
        let Self { buffer: Buffer { bytes, views, accessors }, meshes, nodes, .. } = self;
        if bytes.is_empty() {
            return format!(r#"{{{ASSET},"nodes":{nodes},{SCENES}}}"#);
        }
        let buffers = json!([{"byteLength": bytes.len()}]);
        let materials: Value = self.materials.iter().copied().map(material).collect();
        format!(
            "{{\"accessors\":{accessors},{ASSET},\"bufferViews\":{views},\"buffers\":{buffers},\
             \"materials\":{materials},\"meshes\":{meshes},\"nodes\":{nodes},{SCENES}}}"
        )
    }

    fn write(&self, out: &mut dyn Write) -> Result<()> {
        let mut text = self.text().into_bytes();
        text.resize(text.len().next_multiple_of(ALIGNMENT), b' ');
        let mut chunks = vec![(*b"JSON", &text)];
        if !self.buffer.bytes.is_empty() {
            chunks.push((*b"BIN\0", &self.buffer.bytes));
        }
        let size =
            FILE_HEADER_SIZE + chunks.iter().map(|(_, bytes)| CHUNK_HEADER_SIZE + bytes.len()).sum::<usize>();
        let size = u32::try_from(size)
            .map_err(|_| Error::new(ErrorKind::LimitExceeded, "a .glb file holds less than 4 GiB"))?;
        let mut write = |bytes: &[u8]| out.write_all(bytes).map_err(Error::writing);
        write([*b"glTF", GLB_VERSION.to_le_bytes(), size.to_le_bytes()].as_flattened())?;
        for (kind, bytes) in chunks {
            write([(bytes.len() as u32).to_le_bytes(), kind].as_flattened())?;
            write(bytes)?;
        }
        Ok(())
    }
}

impl Scene {
    /// For each instance, the point of its own coordinates that its node has as the origin.
    ///
    /// A node with a mesh has that of its body. Any other has its parent's, and the top has the model's site. So only
    /// the top node has a large translation, and viewers that keep translations in single precision lose nothing.
    fn node_origins(&self) -> Vec<Vector3> {
        let mut origins: Vec<Vector3> = Vec::with_capacity(self.instances.len());
        for instance in &self.instances {
            origins.push(match (instance.body, instance.parent) {
                (Some(body), _) => self.bodies[body].origin,
                (None, None) => self.site(),
                (None, Some(parent)) if origins[parent] == Vector::ZERO => Vector::ZERO,
                (None, Some(parent)) => {
                    instance.local.transform().inverse().apply(Point(origins[parent].0)).to_vector()
                }
            });
        }
        origins
    }

    /// Writes binary glTF with the tree of instances, their names and their colours.
    ///
    /// `metres` is the length of the model's unit. The top node scales by that, and turns Z up into glTF's Y up.
    /// A node has the name of its occurrence, and a mesh that of its part. A body that is far from the origin is
    /// stored about an origin of its own; see also [`glb_warning`](Self::glb_warning).
    #[doc(alias = "RWGltf_CafWriter")]
    pub fn write_glb(&self, metres: f64, out: &mut dyn Write) -> Result<()> {
        // This fails for coordinates that single precision cannot hold.
        drop(self.rounding()?);
        if !(metres.is_normal() && metres > 0.0) {
            return Err(Error::new(ErrorKind::WriteFailed, format_args!("a unit cannot be {metres} metres")));
        }
        self.refuse_shear("glTF")?;
        File::new(self, metres).write(out)
    }
}
