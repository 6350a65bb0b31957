//! USD, as text (.usda) or as a package that holds that text (.usdz).
//!
//! ```text
//! /Model                    the default prim
//!   /Gearbox/Shaft/Mesh     an Xform for each instance, and a mesh below one whose part is used once
//!   /Gearbox/Bolt           an instance of a prototype, if its part is used several times
//!   /Prototypes/Bolt/Mesh   abstract, so that it shows only where it is used
//!   /Materials/Color_ff0000
//! ```
//!
//! The colour of an instance is bound to its prim, and what is below inherits it. So instances of different colours
//! still share their prototype. The colours and names of faces are subsets of the mesh.

mod geometry;
mod text;

use std::collections::HashMap;
use std::io::{self, BufWriter, Cursor, Write};
use std::ops::Range;

use brepgraph::Kind;
use fileio::{Error, ErrorKind, Result};
use gp::{Transform, Unit};
use indexmap::IndexMap;
use zip::write::SimpleFileOptions;

use self::text::{Layer, Names, Quoted, Tuple};
use crate::paint::{Paint, ROUGHNESS};
use crate::scene::Scene;
use crate::tree::Instance;

const TOP: &str = "Model";
const PROTOTYPES: &str = "Prototypes";
const MATERIALS: &str = "Materials";

/// The prim below an instance that holds its own faces and edges, if it has other instances below it too.
const OWN_GEOMETRY: &str = "Geometry";

const BUFFER_SIZE: usize = 1 << 16;

/// The files in a package must start at multiples of this, and must not be compressed.
const PACKAGE_ALIGNMENT: u16 = 64;

struct Stage<'a> {
    layer: Layer<BufWriter<&'a mut dyn Write>>,
    scene: &'a Scene,
    /// The name of the prototype of each part that is used several times.
    prototypes: IndexMap<Range<usize>, String>,
    /// The name of each material.
    materials: IndexMap<Paint, String>,
    material_names: Names,
}

impl Scene {
    /// Writes a USD layer as text, with the tree of instances, their names and their colours. Z is up, and `unit` is
    /// that of the model's coordinates.
    ///
    /// # Errors
    /// `out` refuses a write, or the coordinates are too large for single precision.
    #[doc(hidden)]
    pub fn write_usda(&self, unit: Unit, out: &mut dyn Write) -> Result<()> {
        // This fails for coordinates that single precision cannot hold.
        drop(self.rounding()?);
        let layer = Layer::new(BufWriter::with_capacity(BUFFER_SIZE, &mut *out as &mut dyn Write));
        let (materials, material_names) = Default::default();
        let stage = Stage { layer, scene: self, prototypes: prototypes(self), materials, material_names };
        stage.write(unit).map_err(Error::writing)
    }

    /// Writes the same as a USDZ package.
    ///
    /// # Errors
    /// As for [`write_usda`](Self::write_usda), or the text has 4 GiB or more.
    #[doc(hidden)]
    pub fn write_usdz(&self, unit: Unit, out: &mut dyn Write) -> Result<()> {
        let failed = |error: zip::result::ZipError| Error::new(ErrorKind::WriteFailed, error);
        // USD's reader wants each size before the data, so the package is made where the writer can go back.
        let mut package = zip::ZipWriter::new(Cursor::new(Vec::new()));
        let options = SimpleFileOptions::DEFAULT.compression_method(zip::CompressionMethod::Stored);
        package.start_file("model.usda", options.with_alignment(PACKAGE_ALIGNMENT)).map_err(failed)?;
        self.write_usda(unit, &mut package)?;
        out.write_all(package.finish().map_err(failed)?.get_ref()).map_err(Error::writing)
    }
}

fn has_geometry(scene: &Scene, instance: &Instance) -> bool {
    scene.bodies_of(instance).iter().any(|body| !body.points.is_empty())
}

fn prototypes(scene: &Scene) -> IndexMap<Range<usize>, String> {
    let mut use_counts: HashMap<&Range<usize>, usize> = HashMap::new();
    let (mut prototypes, mut names) = (IndexMap::new(), Names::default());
    for instance in scene.instances.iter().filter(|instance| has_geometry(scene, instance)) {
        let count = use_counts.entry(&instance.part).or_default();
        *count += 1;
        if *count == 2 {
            let name =
                [&instance.product_name, &instance.part_name, &instance.name].into_iter().flatten().next();
            prototypes.insert(instance.part.clone(), names.unique(name.map_or("", String::as_str), "Part"));
        }
    }
    prototypes
}

impl Stage<'_> {
    fn write(mut self, unit: Unit) -> io::Result<()> {
        let metres = unit.metres();
        self.layer.line(format_args!(
            "#usda 1.0\n(\n    defaultPrim = \"{TOP}\"\n    metersPerUnit = {metres}\n    upAxis = \"Z\"\n)\n"
        ))?;
        self.instances()?;
        if !self.prototypes.is_empty() {
            self.layer.open("class Scope", PROTOTYPES, &[])?;
            for (part, name) in std::mem::take(&mut self.prototypes) {
                self.layer.open("def Xform", &name, &[])?;
                self.geometry(&self.scene.bodies[part])?;
                self.layer.close()?;
            }
            self.layer.close()?;
        }
        if !self.materials.is_empty() {
            self.layer.open("def Scope", MATERIALS, &[])?;
            for (paint, name) in std::mem::take(&mut self.materials) {
                self.material(paint, &name)?;
            }
            self.layer.close()?;
        }
        self.layer.close()?;
        self.layer.flush()
    }

    /// Writes the tree, and leaves its top prim open.
    fn instances(&mut self) -> io::Result<()> {
        let instances = &self.scene.instances;
        let shown = || instances.iter().enumerate().filter(|(_, instance)| instance.kind != Some(Kind::Face));
        let mut has_children = vec![false; instances.len()];
        has_children[0] = true;
        let mut has_products = vec![false; instances.len()];
        for (_, instance) in shown() {
            if let Some(parent) = instance.parent {
                has_children[parent] = true;
                has_products[parent] |= instance.kind == Some(Kind::Product);
            }
        }
        // The instances whose prims are open, each with the names of its children so far.
        let mut open: Vec<(usize, Names)> = Vec::new();
        for (index, instance) in shown() {
            while open.last().is_some_and(|(last, _)| Some(*last) != instance.parent) {
                open.pop();
                self.layer.close()?;
            }
            let mut names = Names::default();
            let name = if let Some((_, siblings)) = open.last_mut() {
                let mut kind = instance.kind.map_or("", Kind::name).to_owned();
                kind[..1].make_ascii_uppercase();
                siblings.unique(instance.name.as_deref().unwrap_or_default(), &kind)
            } else {
                names.reserve([PROTOTYPES, MATERIALS]);
                TOP.to_owned()
            };
            if has_geometry(self.scene, instance) {
                names.reserve([OWN_GEOMETRY, geometry::MESH, geometry::CURVES]);
            }
            // Programs select a component as a whole.
            let is_model = index == 0 || instance.kind == Some(Kind::Product);
            let kind = is_model.then_some(if has_products[index] { "assembly" } else { "component" });
            self.instance(instance, &name, kind, has_children[index])?;
            open.push((index, names));
        }
        (1..open.len()).try_for_each(|_| self.layer.close())
    }

    /// Opens the prim of `instance`, and writes all of it but the instances below it.
    fn instance(
        &mut self,
        instance: &Instance,
        name: &str,
        kind: Option<&str>,
        has_children: bool,
    ) -> io::Result<()> {
        let reference = self.prototypes.get(&instance.part).filter(|_| has_geometry(self.scene, instance));
        let reference = reference.map(|prototype| {
            [
                "instanceable = true".to_owned(),
                format!("prepend references = </{TOP}/{PROTOTYPES}/{prototype}>"),
            ]
        });
        let inherited = instance.parent.and_then(|parent| self.scene.instances[parent].color);
        let paint = Some(Paint::new(instance.color)).filter(|_| instance.color != inherited);

        let mut metadata = Vec::from_iter(kind.map(|kind| format!("kind = \"{kind}\"")));
        if paint.is_some() {
            metadata.push(BINDING_SCHEMA.to_owned());
        }
        if let Some(part) = &instance.part_name {
            metadata.push(format!("customData = {{ string part = {} }}", Quoted(part)));
        }
        if let Some(original) = &instance.name {
            metadata.push(format!("displayName = {}", Quoted(original)));
        }
        if let Some(reference) = reference.clone().filter(|_| !has_children) {
            metadata.extend(reference);
        }
        self.layer.open("def Xform", name, &metadata)?;
        if let Some(paint) = paint {
            self.bind(paint)?;
            // For programs that show no materials.
            let [red, green, blue, opacity] = paint.linear().map(|channel| channel as f32);
            self.layer
                .line(format_args!("color3f[] primvars:displayColor = [{}]", Tuple([red, green, blue])))?;
            self.layer.line(format_args!("float[] primvars:displayOpacity = [{opacity}]"))?;
        }
        self.place(&instance.local.transform())?;
        match reference {
            None => self.geometry(self.scene.bodies_of(instance)),
            Some(reference) if has_children => {
                self.layer.open("def Xform", OWN_GEOMETRY, &reference)?;
                self.layer.close()
            }
            Some(_) => Ok(()),
        }
    }

    fn place(&mut self, transform: &Transform) -> io::Result<()> {
        if *transform == Transform::IDENTITY {
            return Ok(());
        }
        // USD multiplies a row vector by the matrix.
        let [x, y, z] = transform.rows();
        let rows =
            [0, 1, 2, 3].map(|column| Tuple([x[column], y[column], z[column], f64::from(column == 3)]));
        self.layer.line(format_args!("matrix4d xformOp:transform = {}", Tuple(rows)))?;
        self.layer.line(format_args!("uniform token[] xformOpOrder = [\"xformOp:transform\"]"))
    }

    /// Binds the material of `paint` to the open prim, which must have the [`BINDING_SCHEMA`].
    fn bind(&mut self, paint: Paint) -> io::Result<()> {
        let name = self.materials.entry(paint).or_insert_with(|| {
            let code = paint.color().map(|color| color.to_string()).unwrap_or_default();
            self.material_names.unique(&format!("Color{code}"), "")
        });
        self.layer.line(format_args!("rel material:binding = </{TOP}/{MATERIALS}/{name}>"))
    }

    fn material(&mut self, paint: Paint, name: &str) -> io::Result<()> {
        let [red, green, blue, opacity] = paint.linear().map(|channel| channel as f32);
        let layer = &mut self.layer;
        layer.open("def Material", name, &[])?;
        layer.line(format_args!(
            "token outputs:surface.connect = </{TOP}/{MATERIALS}/{name}/Surface.outputs:surface>"
        ))?;
        layer.open("def Shader", "Surface", &[])?;
        layer.line(format_args!("uniform token info:id = \"UsdPreviewSurface\""))?;
        layer.line(format_args!("color3f inputs:diffuseColor = {}", Tuple([red, green, blue])))?;
        layer.line(format_args!("float inputs:opacity = {opacity}"))?;
        layer.line(format_args!("float inputs:roughness = {ROUGHNESS}"))?;
        layer.line(format_args!("token outputs:surface"))?;
        layer.close()?;
        layer.close()
    }
}

const BINDING_SCHEMA: &str = "prepend apiSchemas = [\"MaterialBindingAPI\"]";
