//! Pictures, drawn in software.
//!
//! A [`camera`] fits all the panels to one frame. Each panel is [drawn](draw) on a [`canvas`] that has several samples
//! for each pixel, and those are averaged onto a [`page`], which smooths the lines. A [`figure`] lays panels out with
//! captions and a legend, in the letters of [`font`].

mod camera;
mod canvas;
mod draw;
mod figure;
mod font;
mod light;
mod page;
mod panel;

use std::ops::RangeInclusive;

use fileio::{Error, ErrorKind, Result};
use gp::{BoundingBox, Vector, Vector3};

use self::camera::{Axes, Camera, extent};
pub use self::figure::Figure;
use self::page::Page;
pub use self::panel::Panel;

/// In pixels.
const SIDE_LENGTHS: RangeInclusive<u32> = 16..=8192;
const MIN_PANEL_SIDE: usize = 8;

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
        Ok(self.page(panels)?.into_bytes())
    }

    /// The same as a PNG file.
    pub fn png(&self, panels: &[Panel]) -> Result<Vec<u8>> {
        self.page(panels)?.png()
    }

    /// Draws the panels of `figure` at one scale, with their captions and its legend, as a PNG file. They stand side by
    /// side, or one above the other if that shows them larger.
    pub fn figure_png(&self, figure: &Figure) -> Result<Vec<u8>> {
        figure.draw(self.axes()?, self.size_for(figure.panel_count())?).png()
    }

    fn page(&self, panels: &[Panel]) -> Result<Page> {
        let [width, height] = self.size_for(panels.len())?;
        let axes = self.axes()?;
        let panel_width = width / panels.len();
        let mut page = Page::white([width, height]);
        let bounds = panels.iter().fold(BoundingBox::EMPTY, |all, panel| all.union(&axes.bounds(panel)));
        let samples = [panel_width, height].map(|side| side * page.supersampling());
        let camera = Camera::new(axes, &bounds, extent(&bounds), samples);
        for (index, panel) in panels.iter().enumerate() {
            page.draw(panel, &camera, [index * panel_width, 0]);
        }
        Ok(page)
    }

    /// The size, if it is valid and has room for a row of `panel_count` panels.
    fn size_for(&self, panel_count: usize) -> Result<[usize; 2]> {
        let size = self.size.map(|side| side as usize);
        if self.size.iter().all(|side| SIDE_LENGTHS.contains(side))
            && (1..=size[0] / MIN_PANEL_SIDE).contains(&panel_count)
        {
            return Ok(size);
        }
        let cause = "a picture's sides must be from 16 to 8192 pixels, and it needs a panel that fits";
        Err(Error::new(ErrorKind::WriteFailed, cause))
    }

    fn axes(&self) -> Result<Axes> {
        let cause = "the direction of view must be finite and not zero";
        gp::Direction::new(self.view).map(Axes::new).map_err(|_| Error::new(ErrorKind::WriteFailed, cause))
    }
}
