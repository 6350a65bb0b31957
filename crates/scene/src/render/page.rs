//! The pixels of a finished picture, and putting panels and text on them.

use brepgraph::Color;
use fileio::{Error, ErrorKind, Result};

use super::camera::Camera;
use super::draw::{INK, draw_panel, rgb};
use super::font::{BASELINE, CAPITAL_HEIGHT, Lettering};
use super::panel::Panel;

/// A pixel has up to this many samples along each side.
const MAX_SUPERSAMPLING: usize = 3;

/// A large picture gets fewer samples for each pixel, to stay within this many. They take 200 MB.
const MAX_SAMPLES: usize = 24 << 20;

/// Half the width of a letter's strokes, and the radius of a dot, in units of the font's grid. A matter of taste.
const STROKE_RADIUS: f32 = 0.42;
const DOT_RADIUS: f32 = 0.62;

pub(super) struct Page {
    /// By rows, from the top.
    pixels: Vec<[u8; 3]>,
    size: [usize; 2],
}

impl Page {
    pub(super) fn white(size: [usize; 2]) -> Self {
        Self { pixels: vec![[u8::MAX; 3]; size[0] * size[1]], size }
    }

    /// How many samples a pixel gets along each side.
    pub(super) fn supersampling(&self) -> usize {
        let is_affordable = |factor: &usize| self.pixels.len() * factor * factor <= MAX_SAMPLES;
        (1..=MAX_SUPERSAMPLING).rfind(is_affordable).unwrap_or(1)
    }

    /// Draws `panel` with its upper left corner at the given pixel. It must fit the page.
    pub(super) fn draw(&mut self, panel: &Panel, camera: &Camera, [left, top]: [usize; 2]) {
        let supersampling = self.supersampling();
        let width = camera.size[0] / supersampling;
        let drawn = draw_panel(panel, camera).averaged(supersampling);
        for (row, drawn_row) in self.pixels.chunks_mut(self.size[0]).skip(top).zip(drawn.chunks(width)) {
            row[left..][..width].copy_from_slice(drawn_row);
        }
    }

    /// Fills a square whose lower left corner is at the given place.
    pub(super) fn swatch(&mut self, color: Color, [left, bottom]: [f32; 2], side: f32) {
        let [left, bottom, side] = [left, bottom, side].map(|length| length.round() as usize);
        let color = rgb(color).map(|channel| (255.0 * channel).round() as u8);
        for row in self.pixels.chunks_mut(self.size[0]).take(bottom).skip(bottom.saturating_sub(side)) {
            for pixel in row.iter_mut().skip(left).take(side) {
                *pixel = color;
            }
        }
    }

    /// Writes on white from the left end of a baseline, with capitals of `height` pixels.
    pub(super) fn write(&mut self, text: &Lettering, [left, baseline]: [f32; 2], height: f32) {
        let unit = height / CAPITAL_HEIGHT;
        for segment in &text.segments {
            let ends =
                segment.map(|[column, row]| [left + column * unit, baseline - (row - BASELINE) * unit]);
            self.stroke(ends, unit * if ends[0] == ends[1] { DOT_RADIUS } else { STROKE_RADIUS });
        }
    }

    /// A pixel keeps the darkest ink that it gets, so that the joints of segments do not show.
    fn stroke(&mut self, [from, to]: [[f32; 2]; 2], radius: f32) {
        let [columns, rows] = [0, 1].map(|axis| {
            let (low, high) = (from[axis].min(to[axis]) - radius, from[axis].max(to[axis]) + radius);
            low as usize..(high as usize + 1).min(self.size[axis])
        });
        let step = [to[0] - from[0], to[1] - from[1]];
        let squared_length = (step[0] * step[0] + step[1] * step[1]).max(f32::MIN_POSITIVE);
        for row in rows {
            for column in columns.clone() {
                let (x, y) = (column as f32 + 0.5 - from[0], row as f32 + 0.5 - from[1]);
                let along = ((x * step[0] + y * step[1]) / squared_length).clamp(0.0, 1.0);
                let distance = (x - along * step[0]).hypot(y - along * step[1]);
                let coverage = (radius + 0.5 - distance).clamp(0.0, 1.0);
                for (channel, ink) in self.pixels[row * self.size[0] + column].iter_mut().zip(INK) {
                    *channel = (*channel).min((255.0 * (1.0 - coverage * (1.0 - ink))).round() as u8);
                }
            }
        }
    }

    pub(super) fn into_bytes(self) -> Vec<u8> {
        self.pixels.into_flattened()
    }

    pub(super) fn png(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size[0] as u32, self.size[1] as u32);
        encoder.set_color(png::ColorType::Rgb);
        let written = encoder.write_header().and_then(|mut writer| {
            writer.write_image_data(self.pixels.as_flattened()).and_then(|()| writer.finish())
        });
        written.map(|()| bytes).map_err(|error| Error::new(ErrorKind::Internal, error))
    }
}
