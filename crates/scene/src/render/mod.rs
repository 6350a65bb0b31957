//! Pictures, drawn in software.

mod camera;
mod canvas;
mod draw;

use brepgraph::Color;
use fileio::{Error, ErrorKind, Result};
use gp::{Vector, Vector3};
use topods::{Shape, ShapeKind};
use toptools::{ShapeDataMap, sub_shapes};

use self::camera::Camera;
use crate::Scene;

/// A scene, and what is to stand out in it.
#[derive(Debug)]
pub struct Panel<'a> {
    scene: &'a Scene,
    /// A colour, and whether it shows through what is in front.
    marks: ShapeDataMap<(Color, bool)>,
    points: Vec<(gp::Point3, Color)>,
    is_plain: bool,
}

impl<'a> Panel<'a> {
    /// The scene as it is.
    pub fn new(scene: &'a Scene) -> Self {
        Self { scene, marks: ShapeDataMap::new(), points: Vec::new(), is_plain: false }
    }

    /// The scene without its own colours.
    pub fn plain(scene: &'a Scene) -> Self {
        Self { is_plain: true, ..Self::new(scene) }
    }

    /// Colours `element`, which is placed as in the shape of the scene's graph.
    pub fn tint(&mut self, element: &Shape, color: Color) {
        self.mark(element, color, false);
    }

    /// Colours `element`, and lets it show faintly where it is hidden.
    pub fn highlight(&mut self, element: &Shape, color: Color) {
        self.mark(element, color, true);
    }

    fn mark(&mut self, element: &Shape, color: Color, shows_through: bool) {
        let largest = [ShapeKind::Face, ShapeKind::Edge]
            .into_iter()
            .map(|kind| sub_shapes(element, kind))
            .find(|all| !all.is_empty());
        for part in largest.iter().flat_map(|all| all.iter()) {
            self.marks.insert(part.clone(), (color, shows_through));
        }
        self.points.extend(brepalgo::vertex_point(element).map(|point| (point, color)));
    }
}

/// How to draw.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Picture {
    /// The width and the height in pixels, each from 16 to 8,192. Default: 1,200 by 900.
    pub size: [u32; 2],
    /// From the model to the viewer. Z is up, or Y in a view along Z. Default: from the front, the right and above.
    pub view: Vector3,
}

impl Default for Picture {
    fn default() -> Self {
        Self { size: [1200, 900], view: Vector([1.0, -1.0, 1.0]) }
    }
}

impl Picture {
    /// Draws `panels` side by side and at one scale, on white, and returns rows of red, green and blue from the top.
    pub fn pixels(&self, panels: &[Panel]) -> Result<Vec<u8>> {
        let refuse = |cause| Error::new(ErrorKind::WriteFailed, cause);
        let [width, height] = self.size.map(|it| it as usize);
        if !self.size.iter().all(|side| (16..=8192).contains(side))
            || !(1..=width / 8).contains(&panels.len())
        {
            return Err(refuse(
                "a picture's sides must be from 16 to 8192 pixels, and it needs a panel that fits",
            ));
        }
        let view = gp::Direction::new(self.view)
            .map_err(|_| refuse("the direction of view must be finite and not zero"))?;
        let (each, samples) =
            (width / panels.len(), (1..=3).rfind(|it| width * height * it * it <= 24 << 20).unwrap_or(1));
        let camera = Camera::fitted(view, panels, [each * samples, height * samples]);
        let mut pixels = vec![u8::MAX; 3 * width * height];
        for (at, panel) in panels.iter().enumerate() {
            let own = draw::panel(panel, &camera).reduced(samples);
            for (row, part) in pixels.chunks_mut(3 * width).zip(own.chunks(each)) {
                row[3 * at * each..][..3 * each].copy_from_slice(part.as_flattened());
            }
        }
        Ok(pixels)
    }

    /// The same as a PNG file.
    pub fn png(&self, panels: &[Panel]) -> Result<Vec<u8>> {
        let (pixels, mut bytes) = (self.pixels(panels)?, Vec::new());
        let mut encoder = png::Encoder::new(&mut bytes, self.size[0], self.size[1]);
        encoder.set_color(png::ColorType::Rgb);
        let written = encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&pixels).and_then(|()| writer.finish()));
        written.map(|()| bytes).map_err(|error| Error::new(ErrorKind::Internal, error))
    }
}
