//! Wavefront OBJ.

use std::io::Write;

use fileio::{Error, Result};
use gp::Vector;

use crate::Scene;
use crate::body::unit;

/// A name as the rest of one line. OBJ has no escapes, and a backslash at the end would join the next line to it.
fn on_one_line(name: &str) -> String {
    let is_break = |it: char| it.is_control() || matches!(it, '\u{2028}' | '\u{2029}');
    let words = Vec::from_iter(name.split(is_break).map(str::trim).filter(|it| !it.is_empty())).join(" ");
    if words.ends_with('\\') { words + "_" } else { words }
}

/// The nearest number with so many decimals, and never -0.
fn to_decimals(value: f64, decimals: usize) -> f64 {
    let scale = 10_f64.powi(decimals as i32);
    (value * scale).round() / scale + 0.0
}

impl Scene {
    /// Writes every placement as an object of an OBJ file, in the model's units. Colours go on the vertices.
    ///
    /// Coordinates have single precision, or more digits if the model is far from the origin.
    #[doc(alias = "RWObj_CafWriter")]
    pub fn write_obj(&self, out: &mut dyn Write) -> Result<()> {
        let (round, mut out) = (self.rounding()?, std::io::BufWriter::with_capacity(1 << 16, out));
        let decimals = self.decimals();
        let has_colors = self.placed().any(|(instance, body)| {
            instance.color.is_some() || body.patches.iter().any(|it| it.color.is_some())
        });
        let mut write = || {
            writeln!(out, "# ODE")?;
            let (mut names, mut first) = (Vec::<Option<&str>>::new(), 1);
            for (number, instance) in self.instances.iter().enumerate() {
                names.push(instance.name.as_deref().or_else(|| names[instance.parent?]));
                let Some(body) =
                    instance.body.map(|at| &self.bodies[at]).filter(|body| !body.points.is_empty())
                else {
                    continue;
                };
                let name = names[number].map(on_one_line).filter(|name| !name.is_empty());
                writeln!(out, "o {}", name.unwrap_or_else(|| format!("body{number}")))?;
                let by = instance.world.transform();
                for patch in &body.patches {
                    let [r, g, b, _] = patch.color.or(instance.color).map_or([0.8; 4], |it| it.0);
                    let color = if has_colors { format!(" {r:.4} {g:.4} {b:.4}") } else { String::new() };
                    for point in body.points[patch.points.clone()].iter().map(|&point| by.apply(point)) {
                        if let Some(decimals) = decimals {
                            let [x, y, z] = point.0.map(|coordinate| to_decimals(coordinate, decimals));
                            writeln!(out, "v {x} {y} {z}{color}")?;
                        } else {
                            let [x, y, z] = round(point);
                            writeln!(out, "v {x} {y} {z}{color}")?;
                        }
                    }
                }
                for [x, y, z] in body
                    .normals
                    .iter()
                    .map(|it| unit(by.apply_to_vector(Vector(it.map(f64::from)))).unwrap_or(*it))
                {
                    writeln!(out, "vn {x:.5} {y:.5} {z:.5}")?;
                }
                for [a, b, c] in body.triangles.iter().map(|corners| corners.map(|it| first + u64::from(it)))
                {
                    let (b, c) = if by.is_mirror() { (c, b) } else { (b, c) };
                    writeln!(out, "f {a}//{a} {b}//{b} {c}//{c}")?;
                }
                for line in body.free_lines() {
                    writeln!(
                        out,
                        "l{}",
                        String::from_iter(
                            line.points.iter().map(|&it| format!(" {}", first + u64::from(it)))
                        )
                    )?;
                }
                first += body.points.len() as u64;
            }
            out.flush()
        };
        write().map_err(Error::writing)
    }
}
