//! Laying out panels with captions and a legend.
//!
//! All panels have one scale. They also look at one point, so that what has stayed is at the same place in each, unless
//! the models are so far apart that this would make them much smaller. They stand in a row or in a column, whichever
//! gives the larger scale. Each is then cut down to its model, and has its caption above it. The legend is below them
//! all, in as many lines as it needs.

use brepgraph::Color;
use gp::BoundingBox;

use super::camera::{Axes, Camera, FILL, extent, fitting_scale};
use super::font::{CAPITAL_HEIGHT, Lettering};
use super::page::Page;
use super::panel::Panel;
use super::{MIN_PANEL_SIDE, SIDE_LENGTHS};

/// Each panel looks at its own model if one point for all would leave less than this share of the scale.
const MIN_SHARED_SCALE: f64 = 0.85;

// The sizes of the text are a matter of taste.
/// The height of a capital is the picture's shorter side over this, and at least `MIN_TEXT_HEIGHT` pixels.
const TEXT_HEIGHTS_PER_SIDE: f32 = 60.0;
const MIN_TEXT_HEIGHT: f32 = 7.0;
// In heights of a capital.
const LINE_HEIGHT: f32 = 2.4;
const BASELINE_DEPTH: f32 = 1.7;
/// From the start of a legend's swatch to its text.
const SWATCH_ADVANCE: f32 = 1.5;
/// Between two entries of the legend, and between two captions.
const TEXT_GAP: f32 = 1.6;

/// A picture has no text if that would take more than this share of its height.
const MAX_TEXT_SHARE: f32 = 0.4;
/// No more of a caption is looked at. It is more than the widest picture has room for.
const MAX_CAPTION_CHARACTERS: usize = 256;

/// Panels with captions, and a legend. [`Picture::figure_png`](super::Picture::figure_png) draws it.
///
/// The text has glyphs for ASCII, and shows any other character as a box. A picture that is too small has no text.
#[derive(Debug, Default)]
pub struct Figure<'a> {
    panels: Vec<CaptionedPanel<'a>>,
    legend: Vec<LegendEntry>,
    is_trimmed: bool,
}

#[derive(Debug)]
struct CaptionedPanel<'a> {
    panel: Panel<'a>,
    caption: String,
}

#[derive(Debug)]
struct LegendEntry {
    color: Color,
    meaning: String,
}

impl LegendEntry {
    /// In heights of a capital, with the gap after it.
    fn width(&self) -> f32 {
        SWATCH_ADVANCE + text_width(&self.meaning) + TEXT_GAP
    }
}

/// The lines of a legend and the captions, with their sizes in pixels.
struct Text<'f> {
    height: f32,
    line_height: usize,
    legend_lines: Vec<&'f [LegendEntry]>,
}

/// Where the panels stand.
#[derive(Clone, Copy)]
struct Grid {
    columns: usize,
    rows: usize,
    /// In pixels, without the caption.
    panel_size: [usize; 2],
}

impl<'a> Figure<'a> {
    /// Adds a panel after the others. A caption that is too long loses its middle.
    pub fn add_panel(&mut self, panel: Panel<'a>, caption: impl Into<String>) {
        self.panels.push(CaptionedPanel { panel, caption: caption.into() });
    }

    /// Adds an entry to the legend.
    pub fn explain(&mut self, color: Color, meaning: impl Into<String>) {
        self.legend.push(LegendEntry { color, meaning: meaning.into() });
    }

    /// Whether the picture is cut down to what it shows, so that its size is only a limit. By default it is not.
    pub fn set_trimmed(&mut self, is_trimmed: bool) {
        self.is_trimmed = is_trimmed;
    }

    pub(super) fn panel_count(&self) -> usize {
        self.panels.len()
    }

    /// The panels must fit a row of `size`.
    pub(super) fn draw(&self, axes: Axes, size: [usize; 2]) -> Page {
        let text = self.text(size);
        let (caption_height, legend_height) = text
            .as_ref()
            .map_or((0, 0), |text| (text.line_height, text.line_height * text.legend_lines.len()));
        let room = [size[0], size[1] - legend_height];

        let mut bounds = Vec::from_iter(self.panels.iter().map(|captioned| axes.bounds(&captioned.panel)));
        let all = bounds.iter().fold(BoundingBox::EMPTY, |all, next| all.union(next));
        let largest = bounds.iter().filter(|bounds| !bounds.is_empty()).map(extent);
        let mut shown = largest.reduce(|a, b| [a[0].max(b[0]), a[1].max(b[1])]).unwrap_or(extent(&all));
        let mut grid = best_grid(self.panels.len(), shown, room, caption_height);
        if fitting_scale(extent(&all), grid.panel_size)
            >= MIN_SHARED_SCALE * fitting_scale(shown, grid.panel_size)
        {
            shown = extent(&all);
            bounds.fill(all);
        }

        let scale = fitting_scale(shown, grid.panel_size);
        let needed = [self.width_of_text(text.as_ref(), grid.columns), MIN_PANEL_SIDE];
        for axis in 0..2 {
            let tight = ((shown[axis] * scale / FILL).ceil() as usize).max(needed[axis]);
            grid.panel_size[axis] = grid.panel_size[axis].min(tight);
        }
        let cell = [grid.panel_size[0], grid.panel_size[1] + caption_height];
        let used = [grid.columns * cell[0], grid.rows * cell[1] + legend_height];
        let page_size =
            if self.is_trimmed { used.map(|side| side.max(*SIDE_LENGTHS.start() as usize)) } else { size };
        let margin = [0, 1].map(|axis| (page_size[axis] - used[axis]) / 2);

        let mut page = Page::white(page_size);
        let samples = grid.panel_size.map(|side| side * page.supersampling());
        for (index, (captioned, bounds)) in self.panels.iter().zip(&bounds).enumerate() {
            let left = margin[0] + index % grid.columns * cell[0];
            let top = margin[1] + index / grid.columns * cell[1];
            page.draw(
                &captioned.panel,
                &Camera::new(axes, bounds, shown, samples),
                [left, top + caption_height],
            );
            if let Some(text) = &text {
                text.write_caption(&mut page, &captioned.caption, [left, top], cell[0]);
            }
        }
        if let Some(text) = &text {
            text.write_legend(&mut page, margin[1] + grid.rows * cell[1], page_size[0]);
        }
        page
    }

    /// `None` if a picture of `size` has no room for it.
    fn text(&self, size: [usize; 2]) -> Option<Text<'_>> {
        let height = (size[0].min(size[1]) as f32 / TEXT_HEIGHTS_PER_SIDE).max(MIN_TEXT_HEIGHT).round();
        let mut legend_lines = Vec::new();
        let mut rest = &self.legend[..];
        while !rest.is_empty() {
            let count =
                (1..=rest.len()).rfind(|&count| height * line_width(&rest[..count]) <= size[0] as f32)?;
            legend_lines.push(&rest[..count]);
            rest = &rest[count..];
        }
        let line_height = (LINE_HEIGHT * height) as usize;
        let taken = line_height * (legend_lines.len() + 1);
        (taken as f32 <= MAX_TEXT_SHARE * size[1] as f32).then_some(Text {
            height,
            line_height,
            legend_lines,
        })
    }

    /// How wide each of `columns` panels must be for its caption and its share of the legend.
    fn width_of_text(&self, text: Option<&Text>, columns: usize) -> usize {
        let Some(text) = text else { return MIN_PANEL_SIDE };
        let captions = self.panels.iter().map(|captioned| text_width(&captioned.caption) + TEXT_GAP);
        let legend = text.legend_lines.iter().map(|line| line_width(line) / columns as f32);
        // The extra pixel keeps a rounding error from shortening a caption.
        (text.height * captions.chain(legend).fold(0.0, f32::max)).ceil() as usize + 1
    }
}

fn best_grid(count: usize, extent: [f64; 2], room: [usize; 2], caption_height: usize) -> Grid {
    let grid = |columns: usize, rows: usize| Grid {
        columns,
        rows,
        panel_size: [room[0] / columns, (room[1] / rows).saturating_sub(caption_height)],
    };
    let (row, column) = (grid(count, 1), grid(1, count));
    if fitting_scale(extent, column.panel_size) > fitting_scale(extent, row.panel_size) {
        column
    } else {
        row
    }
}

/// In heights of a capital.
fn text_width(text: &str) -> f32 {
    Lettering::new(text).width / CAPITAL_HEIGHT
}

fn line_width(entries: &[LegendEntry]) -> f32 {
    entries.iter().map(LegendEntry::width).sum()
}

/// `text`, with as much of its middle left out as it takes to fit `width` heights of a capital.
fn shortened(text: &str, width: f32) -> String {
    if text_width(text) <= width {
        return text.into();
    }
    let characters = Vec::from_iter(text.chars());
    for kept in (1..=characters.len().min(MAX_CAPTION_CHARACTERS) / 2).rev() {
        let (start, end) = (&characters[..kept], &characters[characters.len() - kept..]);
        let short = String::from_iter(start.iter().chain(&['…']).chain(end));
        if text_width(&short) <= width {
            return short;
        }
    }
    String::new()
}

impl Text<'_> {
    fn write_caption(&self, page: &mut Page, caption: &str, [left, top]: [usize; 2], width: usize) {
        let caption = shortened(caption, width as f32 / self.height - TEXT_GAP);
        let start = left as f32 + (width as f32 - self.height * text_width(&caption)) / 2.0;
        page.write(&Lettering::new(&caption), [start, self.baseline(top)], self.height);
    }

    fn write_legend(&self, page: &mut Page, top: usize, width: usize) {
        for (index, line) in self.legend_lines.iter().enumerate() {
            let baseline = self.baseline(top + index * self.line_height);
            let mut left = (width as f32 - self.height * (line_width(line) - TEXT_GAP)) / 2.0;
            for entry in *line {
                page.swatch(entry.color, [left, baseline], self.height);
                let start = left + SWATCH_ADVANCE * self.height;
                page.write(&Lettering::new(&entry.meaning), [start, baseline], self.height);
                left += self.height * entry.width();
            }
        }
    }

    /// That of the line which starts at the row `top`.
    fn baseline(&self, top: usize) -> f32 {
        (top as f32 + BASELINE_DEPTH * self.height).round()
    }
}
