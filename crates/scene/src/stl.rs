//! Binary STL.

use std::io::Write;

use fileio::{Error, ErrorKind, Result};
use gp::{Point3, Vector};

use crate::body::unit;
use crate::scene::Scene;

/// The free text at the start of the file is padded to this many bytes.
const HEADER_SIZE: usize = 80;

/// The two bytes after each triangle, which the format leaves unused.
const NO_ATTRIBUTES: [u8; 2] = [0; 2];

const BUFFER_SIZE: usize = 1 << 16;

impl Scene {
    /// Writes the triangles of every placement as binary STL, in the model's units.
    ///
    /// It has single precision; [`stl_warning`](Self::stl_warning) tells whether that is enough.
    #[doc(alias = "StlAPI_Writer")]
    pub fn write_stl(&self, out: &mut dyn Write) -> Result<()> {
        let round = self.rounding()?;
        u32::try_from(self.triangle_count())
            .map_err(|_| Error::new(ErrorKind::LimitExceeded, "STL holds fewer than 2³² triangles"))?;
        let mut out = std::io::BufWriter::with_capacity(BUFFER_SIZE, out);
        let mut write = || {
            write!(out, "{:HEADER_SIZE$}", "Binary STL from ODE")?;
            out.write_all(&(self.rounded_triangles(&round).count() as u32).to_le_bytes())?;
            for corners in self.rounded_triangles(&round) {
                let [a, b, c] = corners.map(|corner| Vector(corner.map(f64::from)));
                let normal = unit((b - a).cross(c - a)).unwrap_or_default();
                out.write_all(bytemuck::cast_slice(&[normal, corners[0], corners[1], corners[2]]))?;
                out.write_all(&NO_ATTRIBUTES)?;
            }
            out.flush()
        };
        write().map_err(Error::writing)
    }

    /// The triangles of every placement, in the world and anticlockwise from outside.
    fn rounded_triangles(&self, round: &impl Fn(Point3) -> [f32; 3]) -> impl Iterator<Item = [[f32; 3]; 3]> {
        let all = self.placed().flat_map(move |(instance, body)| {
            let placement = instance.world.transform();
            let points: Vec<_> = body.points.iter().map(|&point| round(placement.apply(point))).collect();
            body.triangles.iter().map(move |corners| {
                let [a, b, c] = corners.map(|corner| points[corner as usize]);
                if placement.is_mirror() { [a, c, b] } else { [a, b, c] }
            })
        });
        // Rounding can merge two corners, and then the neighbours meet each other.
        all.filter(|[a, b, c]| a != b && b != c && c != a)
    }
}
