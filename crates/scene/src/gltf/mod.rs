//! Binary glTF 2.0.

use std::collections::HashMap;
use std::io::Write;

use brepgraph::Color;
use fileio::{Error, ErrorKind, Result};
use gp::{BoundingBox, Point, Transform, Vector, Vector3};
use indexmap::{IndexMap, IndexSet};
use serde_json::{Map, Value, json};

use crate::Scene;
use crate::body::{Body, Patch};

/// The bits of a colour, which can be a key.
type Paint = Option<[u64; 4]>;

fn paint(color: Option<Color>) -> Paint {
    color.map(|it| it.0.map(f64::to_bits))
}

#[derive(Default)]
struct File {
    buffer: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
    materials: IndexSet<Paint>,
    meshes: Vec<Value>,
}

impl File {
    fn accessor(&mut self, bytes: &[u8], is_index: bool, mut accessor: Value) -> usize {
        let target = if is_index { 34963 } else { 34962 };
        self.views.push(json!({"buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len(), "target": target}));
        self.buffer.extend(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        accessor["bufferView"] = json!(self.views.len() - 1);
        self.accessors.push(accessor);
        self.accessors.len() - 1
    }

    /// One primitive for `patches`, which are all faces or all edges, with no material yet.
    fn primitive(&mut self, body: &Body, patches: &[&Patch]) -> Value {
        let (mut points, mut normals, mut indices) =
            (Vec::<[f32; 3]>::new(), Vec::<[f32; 3]>::new(), Vec::<u32>::new());
        for patch in patches {
            let (from, to) = (patch.points.start as u32, points.len() as u32);
            indices.extend(
                body.triangles[patch.triangles.clone()].as_flattened().iter().map(|it| it - from + to),
            );
            if patch.triangles.is_empty() {
                indices.extend((to + 1..to + patch.points.len() as u32).flat_map(|end| [end - 1, end]));
            }
            let stored = body.points[patch.points.clone()].iter().map(|&point| point - body.origin);
            points.extend(stored.map(|point| point.0.map(|coordinate| coordinate as f32)));
            normals.extend(&body.normals[patch.points.clone()]);
        }
        let bounds = BoundingBox::from_iter(points.iter().map(|it| Point(it.map(f64::from))));
        let mut vectors = json!({"componentType": 5126, "type": "VEC3", "count": points.len()});
        let mut attributes = json!({});
        if !patches[0].triangles.is_empty() {
            attributes["NORMAL"] =
                json!(self.accessor(bytemuck::cast_slice(&normals), false, vectors.clone()));
        }
        (vectors["min"], vectors["max"]) = (json!(bounds.min.0), json!(bounds.max.0));
        attributes["POSITION"] = json!(self.accessor(bytemuck::cast_slice(&points), false, vectors));
        let scalars =
            |component: u32| json!({"componentType": component, "type": "SCALAR", "count": indices.len()});
        let indices = match points.len() < usize::from(u16::MAX) {
            true => self.accessor(
                bytemuck::cast_slice(&Vec::from_iter(indices.iter().map(|&it| it as u16))),
                true,
                scalars(5123),
            ),
            false => self.accessor(bytemuck::cast_slice(&indices), true, scalars(5125)),
        };
        json!({"attributes": attributes, "indices": indices, "mode": if patches[0].triangles.is_empty() { 1 } else { 4 }})
    }

    fn primitives(&mut self, body: &Body) -> Vec<(Paint, Value)> {
        let mut groups = IndexMap::<_, Vec<&Patch>>::new();
        for patch in body.patches.iter().filter(|it| !it.triangles.is_empty() || it.shape.as_edge().is_some())
        {
            groups.entry((paint(patch.color), patch.triangles.is_empty())).or_default().push(patch);
        }
        groups.into_iter().map(|((paint, _), patches)| (paint, self.primitive(body, &patches))).collect()
    }

    fn mesh(&mut self, primitives: &[(Paint, Value)], inherited: Paint, name: Option<&str>) -> usize {
        let painted = primitives.iter().cloned().map(|(own, mut primitive)| {
            primitive["material"] = json!(self.materials.insert_full(own.or(inherited)).0);
            primitive
        });
        let mut mesh = json!({"primitives": Vec::from_iter(painted)});
        if let Some(name) = name {
            mesh["name"] = json!(name);
        }
        self.meshes.push(mesh);
        self.meshes.len() - 1
    }
}

fn material(paint: &Paint) -> Value {
    let [r, g, b, opacity] =
        paint.map_or([0.8, 0.8, 0.8, 1.0], |bits| bits.map(|it| f64::from_bits(it).clamp(0.0, 1.0)));
    let linear = |it: f64| if it <= 0.04045 { it / 12.92 } else { ((it + 0.055) / 1.055).powf(2.4).min(1.0) };
    let factors = json!({"baseColorFactor": [linear(r), linear(g), linear(b), opacity], "metallicFactor": 0.0, "roughnessFactor": 0.6});
    json!({"pbrMetallicRoughness": factors, "doubleSided": true, "alphaMode": if opacity < 1.0 { "BLEND" } else { "OPAQUE" }})
}

/// The quaternion of a rotation matrix, as x, y, z and w.
fn quaternion(m: [[f64; 3]; 3]) -> [f64; 4] {
    let (trace, sum, difference) = (
        m[0][0] + m[1][1] + m[2][2],
        |i: usize, j: usize| m[i][j] + m[j][i],
        |i: usize, j: usize| m[i][j] - m[j][i],
    );
    // Each row is the quaternion times four times one of its parts. The longest loses the fewest digits.
    let rows = [
        [1.0 + 2.0 * m[0][0] - trace, sum(0, 1), sum(0, 2), difference(2, 1)],
        [sum(0, 1), 1.0 + 2.0 * m[1][1] - trace, sum(1, 2), difference(0, 2)],
        [sum(0, 2), sum(1, 2), 1.0 + 2.0 * m[2][2] - trace, difference(1, 0)],
        [difference(2, 1), difference(0, 2), difference(1, 0), 1.0 + trace],
    ];
    let best = rows[(0..4).max_by(|&a, &b| rows[a][a].total_cmp(&rows[b][b])).unwrap_or(3)];
    best.map(|part| part / Vector(best).length())
}

/// How distorted a placement may be, and still be taken for a rotation. Some matrices were printed with two digits.
const DISTORTION: f64 = 1e-2;

/// A mirror becomes a negative scale, under which viewers turn the triangles round themselves.
fn place(node: &mut Map<String, Value>, by: &Transform, translation: Point<3>) {
    let scale = if by.is_mirror() { -by.stretch() } else { by.stretch() };
    let rotation = quaternion(by.rows().map(|row| [0, 1, 2].map(|column| row[column] / scale)));
    node.insert("translation".into(), json!(translation.0));
    node.extend((rotation != [0.0, 0.0, 0.0, 1.0]).then(|| ("rotation".into(), json!(rotation))));
    node.extend(((scale - 1.0).abs() > 1e-12).then(|| ("scale".into(), json!([scale, scale, scale]))));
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
        drop(self.rounding()?);
        if !(metres.is_normal() && metres > 0.0) {
            return Err(Error::new(ErrorKind::WriteFailed, format_args!("a unit cannot be {metres} metres")));
        }
        if self.instances.iter().any(|instance| instance.local.transform().distortion() >= DISTORTION) {
            let cause = "a location shears or scales unevenly, which ODE cannot write as glTF; STL and OBJ can hold it";
            return Err(Error::new(ErrorKind::Unsupported, cause));
        }
        let (mut file, mut meshes) = (File::default(), HashMap::new());
        let primitives = Vec::from_iter(self.bodies.iter().map(|body| file.primitives(body)));
        let mut nodes = vec![Map::new(); self.instances.len()];
        let origins = self.node_origins();
        for (number, instance) in self.instances.iter().enumerate() {
            if let Some(part) = &instance.part_name {
                nodes[number].insert("extras".into(), json!({"part": part}));
            }
            nodes[number].extend(instance.name.as_ref().map(|name| ("name".into(), json!(name))));
            if let Some(body) = instance.body.filter(|&body| !primitives[body].is_empty()) {
                let inherited = paint(instance.color);
                let name = instance.product_name.as_deref().or(instance.part_name.as_deref());
                let mesh = *meshes
                    .entry((body, inherited, name))
                    .or_insert_with(|| file.mesh(&primitives[body], inherited, name));
                nodes[number].insert("mesh".into(), json!(mesh));
            }
            if let Some(parent) = instance.parent
                && (!instance.local.is_identity() || origins[number] != origins[parent])
            {
                let placement = instance.local.transform();
                let translation = placement.apply(Point(origins[number].0)) - origins[parent];
                place(&mut nodes[number], &placement, translation);
            }
            if let Some(Value::Array(children)) =
                instance.parent.map(|at| nodes[at].entry("children").or_insert(json!([])))
            {
                children.push(json!(number));
            }
        }
        let half = std::f64::consts::FRAC_1_SQRT_2;
        nodes[0].extend([
            ("rotation".into(), json!([-half, 0.0, 0.0, half])),
            ("scale".into(), json!([metres, metres, metres])),
        ]);
        if origins[0] != Vector::ZERO {
            let [x, y, z] = (origins[0] * metres).0;
            nodes[0].insert("translation".into(), json!([x, z, -y]));
        }

        let mut root = json!({"asset": {"version": "2.0", "generator": "ODE"}, "scene": 0, "scenes": [{"nodes": [0]}], "nodes": nodes});
        let File { buffer, views, accessors, materials, meshes } = file;
        if !buffer.is_empty() {
            (root["buffers"], root["bufferViews"]) = (json!([{"byteLength": buffer.len()}]), views.into());
            (root["accessors"], root["meshes"]) = (accessors.into(), meshes.into());
            root["materials"] = materials.iter().map(material).collect();
        }
        let mut text = root.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let chunks = Vec::from_iter(
            [(b"JSON", text), (b"BIN\0", buffer)].into_iter().filter(|chunk| !chunk.1.is_empty()),
        );
        let total = u32::try_from(12 + chunks.iter().map(|chunk| 8 + chunk.1.len()).sum::<usize>());
        let total =
            total.map_err(|_| Error::new(ErrorKind::LimitExceeded, "a .glb file holds less than 4 GiB"))?;
        let mut write = || {
            out.write_all([*b"glTF", 2_u32.to_le_bytes(), total.to_le_bytes()].as_flattened())?;
            chunks.iter().try_for_each(|(kind, bytes)| {
                out.write_all([(bytes.len() as u32).to_le_bytes(), **kind].as_flattened())
                    .and_then(|()| out.write_all(bytes))
            })
        };
        write().map_err(Error::writing)
    }
}
