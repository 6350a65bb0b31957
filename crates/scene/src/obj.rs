//! Wavefront OBJ.

use std::io::{self, BufWriter, Write};

use fileio::{Error, Result};
use gp::{Point3, Vector};

use crate::body::{Body, DEFAULT_COLOR, unit};
use crate::precision::to_decimals;
use crate::scene::Scene;
use crate::tree::Instance;

const BUFFER_SIZE: usize = 1 << 16;

/// A name as the rest of one line. OBJ has no escapes, and a backslash at the end would join the next line to it.
fn on_one_line(name: &str) -> String {
    let is_break = |character: char| character.is_control() || matches!(character, '\u{2028}' | '\u{2029}');
    let words = Vec::from_iter(name.split(is_break).map(str::trim).filter(|line| !line.is_empty())).join(" ");
    if words.ends_with('\\') { words + "_" } else { words }
}

struct ObjWriter<'a, Round> {
    out: BufWriter<&'a mut dyn Write>,
    /// How many decimals a coordinate gets. With `None`, it is rounded by `round`.
    decimals: Option<usize>,
    round: Round,
    /// Either every vertex has a colour, or none has.
    has_colors: bool,
    /// Vertices are numbered from 1, through the whole file.
    next_vertex: u64,
}

impl<Round: Fn(Point3) -> [f32; 3]> ObjWriter<'_, Round> {
    fn write_scene(&mut self, scene: &Scene) -> io::Result<()> {
        writeln!(self.out, "# ODE")?;
        // For each instance, its own name or else that of the nearest one above it.
        let mut names = Vec::<Option<&str>>::new();
        for (index, instance) in scene.instances.iter().enumerate() {
            names.push(instance.name.as_deref().or_else(|| names[instance.parent?]));
            let Some(body) = instance.body.map(|body| &scene.bodies[body]) else { continue };
            if body.points.is_empty() {
                continue;
            }
            match names[index].map(on_one_line) {
                Some(name) if !name.is_empty() => writeln!(self.out, "o {name}")?,
                _ => writeln!(self.out, "o body{index}")?,
            }
            self.write_vertices(instance, body)?;
            self.write_elements(instance, body)?;
            self.next_vertex += body.points.len() as u64;
        }
        self.out.flush()
    }

    fn write_vertices(&mut self, instance: &Instance, body: &Body) -> io::Result<()> {
        let placement = instance.world.transform();
        for patch in &body.patches {
            let [r, g, b, _] = patch.color.or(instance.color).map_or(DEFAULT_COLOR, |color| color.0);
            let color = if self.has_colors { format!(" {r:.4} {g:.4} {b:.4}") } else { String::new() };
            for point in body.points[patch.points.clone()].iter().map(|&point| placement.apply(point)) {
                if let Some(decimals) = self.decimals {
                    let [x, y, z] = point.0.map(|coordinate| to_decimals(coordinate, decimals));
                    writeln!(self.out, "v {x} {y} {z}{color}")?;
                } else {
                    let [x, y, z] = (self.round)(point);
                    writeln!(self.out, "v {x} {y} {z}{color}")?;
                }
            }
        }
        for &normal in &body.normals {
            let [x, y, z] = unit(placement.apply_to_vector(Vector(normal.map(f64::from)))).unwrap_or(normal);
            writeln!(self.out, "vn {x:.5} {y:.5} {z:.5}")?;
        }
        Ok(())
    }

    /// The triangles, and the edges that are on no face.
    fn write_elements(&mut self, instance: &Instance, body: &Body) -> io::Result<()> {
        let is_mirrored = instance.world.transform().is_mirror();
        for corners in &body.triangles {
            let [a, b, c] = corners.map(|point| self.next_vertex + u64::from(point));
            let [b, c] = if is_mirrored { [c, b] } else { [b, c] };
            writeln!(self.out, "f {a}//{a} {b}//{b} {c}//{c}")?;
        }
        for line in body.free_lines() {
            write!(self.out, "l")?;
            for &point in &line.points {
                write!(self.out, " {}", self.next_vertex + u64::from(point))?;
            }
            writeln!(self.out)?;
        }
        Ok(())
    }
}

impl Scene {
    /// Writes every placement as an object of an OBJ file, in the model's units. Colours go on the vertices.
    ///
    /// Coordinates have single precision, or more digits if the model is far from the origin.
    #[doc(alias = "RWObj_CafWriter")]
    pub fn write_obj(&self, out: &mut dyn Write) -> Result<()> {
        let round = self.rounding()?;
        let has_colors = self.placed().any(|(instance, body)| {
            instance.color.is_some() || body.patches.iter().any(|patch| patch.color.is_some())
        });
        let out = BufWriter::with_capacity(BUFFER_SIZE, out);
        let mut writer = ObjWriter { out, decimals: self.decimals(), round, has_colors, next_vertex: 1 };
        writer.write_scene(self).map_err(Error::writing)
    }
}
