//! Binary STL.

use std::io::Write;

use fileio::{Error, ErrorKind, Result};
use gp::Vector;

use crate::Scene;
use crate::body::unit;

impl Scene {
    /// Writes the triangles of every placement as binary STL, in the model's units.
    ///
    /// It has single precision; [`stl_warning`](Self::stl_warning) tells whether that is enough.
    #[doc(alias = "StlAPI_Writer")]
    pub fn write_stl(&self, out: &mut dyn Write) -> Result<()> {
        let round = self.rounding()?;
        let triangles = || {
            self.placed().flat_map(|(instance, body)| {
                let by = instance.world.transform();
                let points = Vec::from_iter(body.points.iter().map(|&point| round(by.apply(point))));
                let turned = move |&[a, b, c]: &[u32; 3]| if by.is_mirror() { [a, c, b] } else { [a, b, c] };
                let all =
                    body.triangles.iter().map(move |corners| turned(corners).map(|it| points[it as usize]));
                // Rounding can merge two corners, and then the neighbours meet each other.
                all.filter(|[a, b, c]| a != b && b != c && c != a)
            })
        };
        u32::try_from(self.triangle_count())
            .map_err(|_| Error::new(ErrorKind::LimitExceeded, "STL holds fewer than 2³² triangles"))?;
        let mut out = std::io::BufWriter::with_capacity(1 << 16, out);
        let mut write = || {
            write!(out, "{:80}", "Binary STL from ODE")?;
            out.write_all(&(triangles().count() as u32).to_le_bytes())?;
            for corners in triangles() {
                let [a, b, c] = corners.map(|it| Vector(it.map(f64::from)));
                let normal = unit((b - a).cross(c - a)).unwrap_or_default();
                out.write_all(bytemuck::cast_slice(&[normal, corners[0], corners[1], corners[2]]))?;
                out.write_all(&[0; 2])?;
            }
            out.flush()
        };
        write().map_err(Error::writing)
    }
}
