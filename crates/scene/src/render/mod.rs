//! Pictures, drawn in software.
//!
//! A [`camera`] fits all the panels to one frame. Each panel is [drawn](draw) on a [`canvas`] that has several samples
//! for each pixel, and those are averaged, which smooths the lines.

mod camera;
mod canvas;
mod draw;
mod light;
mod panel;

use std::ops::RangeInclusive;

use fileio::{Error, ErrorKind, Result};
use gp::{Vector, Vector3};

use self::camera::Camera;
pub use self::panel::Panel;

/// In pixels.
const SIDE_LENGTHS: RangeInclusive<u32> = 16..=8192;
const MIN_PANEL_WIDTH: usize = 8;

/// A pixel has up to this many samples along each side.
const MAX_SUPERSAMPLING: usize = 3;

/// A large picture gets fewer samples for each pixel, to stay within this many. They take 200 MB.
const MAX_SAMPLES: usize = 24 << 20;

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
    /// The [`view`](Self::view) that is called `iso`, `front`, `back`, `left`, `right`, `top` or `bottom`, in any case.
    #[doc(hidden)]
    pub fn named_view(name: &str) -> Option<Vector3> {
        Some(Vector(match &*name.to_lowercase() {
            "iso" | "isometric" => [1.0, -1.0, 1.0],
            "front" => [0.0, -1.0, 0.0],
            "back" | "rear" => [0.0, 1.0, 0.0],
            "left" => [-1.0, 0.0, 0.0],
            "right" => [1.0, 0.0, 0.0],
            "top" => [0.0, 0.0, 1.0],
            "bottom" => [0.0, 0.0, -1.0],
            _ => return None,
        }))
    }

    /// Draws `panels` side by side and at one scale, on white, and returns rows of red, green and blue from the top.
    pub fn pixels(&self, panels: &[Panel]) -> Result<Vec<u8>> {
        let refuse = |cause| Error::new(ErrorKind::WriteFailed, cause);
        let [width, height] = self.size.map(|side| side as usize);
        if !self.size.iter().all(|side| SIDE_LENGTHS.contains(side))
            || !(1..=width / MIN_PANEL_WIDTH).contains(&panels.len())
        {
            return Err(refuse(
                "a picture's sides must be from 16 to 8192 pixels, and it needs a panel that fits",
            ));
        }
        let view = gp::Direction::new(self.view)
            .map_err(|_| refuse("the direction of view must be finite and not zero"))?;
        let panel_width = width / panels.len();
        let is_affordable = |factor: &usize| width * height * factor * factor <= MAX_SAMPLES;
        let supersampling = (1..=MAX_SUPERSAMPLING).rfind(is_affordable).unwrap_or(1);
        let camera = Camera::fitted(view, panels, [panel_width * supersampling, height * supersampling]);
        let mut pixels = vec![u8::MAX; 3 * width * height];
        for (index, panel) in panels.iter().enumerate() {
            let panel_pixels = draw::draw_panel(panel, &camera).averaged(supersampling);
            for (row, panel_row) in pixels.chunks_mut(3 * width).zip(panel_pixels.chunks(panel_width)) {
                row[3 * index * panel_width..][..3 * panel_width].copy_from_slice(panel_row.as_flattened());
            }
        }
        Ok(pixels)
    }

    /// The same as a PNG file.
    pub fn png(&self, panels: &[Panel]) -> Result<Vec<u8>> {
        let pixels = self.pixels(panels)?;
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size[0], self.size[1]);
        encoder.set_color(png::ColorType::Rgb);
        let written = encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&pixels).and_then(|()| writer.finish()));
        written.map(|()| bytes).map_err(|error| Error::new(ErrorKind::Internal, error))
    }
}
