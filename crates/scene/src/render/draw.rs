//! Drawing one panel.
//!
//! Opaque faces come first, and only they write depths. The silhouettes are then found from those depths. Translucent
//! faces and hidden highlights are blended over that, and the edges and the marked vertices come last.

use std::cell::LazyCell;

use brepgraph::Color;
use gp::{Point, Vector};
use topods::Shape;

use super::camera::Camera;
use super::canvas::{Band, Canvas, Sample, ScreenPoint};
use super::light::lit;
use super::panel::{Mark, Panel};
use crate::body::{Body, Line, Patch};
use crate::tree::Instance;

// The colours and the widths are a matter of taste.

/// The colour of edges and silhouettes.
pub(super) const INK: [f32; 3] = [0.1, 0.11, 0.14];

/// How strongly a highlight shows where it is hidden.
const HIDDEN_OPACITY: f32 = 0.35;

/// The *pen* is half the width of an edge, in samples: the canvas's shorter side over this, and at least `MIN_PEN`.
const PENS_PER_SIDE: f32 = 1600.0;
const MIN_PEN: f32 = 1.1;

// In pens.
const MARKED_EDGE_RADIUS: f32 = 2.5;
const VERTEX_RADIUS: f32 = 8.0;
const SILHOUETTE_WIDTH: f32 = 1.5;

/// A body is drawn in each band that its box comes within this many pens of. That covers its widest edge.
const BAND_MARGIN: f32 = 4.0;

pub(super) fn rgb(Color([r, g, b, _]): Color) -> [f32; 3] {
    [r, g, b].map(|channel| channel.clamp(0.0, 1.0) as f32)
}

/// Lets a hidden highlight show at `sample`. It does so once, however many of its layers lie there.
fn show_through(sample: &mut Sample, color: [f32; 3]) {
    if !sample.shows_hidden_mark {
        sample.shows_hidden_mark = true;
        sample.blend(color, HIDDEN_OPACITY);
    }
}

pub(super) fn draw_panel(panel: &Panel, camera: &Camera) -> Canvas {
    let pen = (camera.size[1].min(camera.size[0]) as f32 / PENS_PER_SIDE).max(MIN_PEN);
    let view = View { panel, camera, pen };
    let mut canvas = Canvas::new(camera.size);
    canvas.in_bands(|band| view.for_each_body(band, ProjectedBody::draw_opaque));
    canvas.draw_silhouettes((SILHOUETTE_WIDTH * pen).round() as usize, INK);
    canvas.in_bands(|band| {
        view.for_each_body(band, ProjectedBody::draw_translucent);
        view.for_each_body(band, ProjectedBody::draw_lines);
        for &(point, color) in &panel.points {
            band.segment([camera.project(point); 2], VERTEX_RADIUS * pen, |sample, _| {
                sample.blend(rgb(color), 1.0)
            });
        }
    });
    canvas
}

#[derive(Clone, Copy)]
struct View<'a> {
    panel: &'a Panel<'a>,
    camera: &'a Camera,
    pen: f32,
}

impl<'a> View<'a> {
    /// Calls `draw` for each placed body that reaches `band`.
    fn for_each_body(self, band: &mut Band, draw: impl Fn(&ProjectedBody<'a>, &mut Band)) {
        let margin = BAND_MARGIN * self.pen;
        for (instance, body) in self.panel.scene.placed() {
            let placement = instance.world.transform();
            let project = |point| self.camera.project(placement.apply(point));
            let corner_rows: [f32; 8] = std::array::from_fn(|corner| {
                let side =
                    |axis: usize| if corner >> axis & 1 == 0 { body.bounds.min } else { body.bounds.max };
                project(Point([0, 1, 2].map(|axis| side(axis)[axis])))[1]
            });
            if corner_rows.iter().any(|row| row + margin > band.rows.start as f32)
                && corner_rows.iter().any(|row| row - margin < band.rows.end as f32)
            {
                let points = body.points.iter().map(|&point| project(point)).collect();
                draw(&ProjectedBody { view: self, instance, body, points }, band);
            }
        }
    }
}

/// One instance, where the camera sees it.
struct ProjectedBody<'a> {
    view: View<'a>,
    instance: &'a Instance,
    body: &'a Body,
    points: Vec<ScreenPoint>,
}

impl ProjectedBody<'_> {
    fn mark(&self, shape: &Shape) -> Option<Mark> {
        let marks = &self.view.panel.marks;
        // Placing the shape costs more than this test.
        if marks.is_empty() { None } else { marks.get(&shape.moved(&self.instance.world)).copied() }
    }

    fn color(&self, patch: &Patch) -> Option<Color> {
        match self.mark(&patch.shape) {
            Some(mark) => Some(mark.color),
            None if self.view.panel.is_plain => None,
            None => patch.color.or(self.instance.color),
        }
    }

    fn opacity(&self, patch: &Patch) -> f32 {
        self.color(patch).map_or(1.0, |Color([.., opacity])| opacity.clamp(0.0, 1.0) as f32)
    }

    /// Gives `visit` each sample that `patch` covers, with the depth there and a way to get the lit colour.
    /// Most samples are hidden, so the colour is worked out only on demand.
    fn fill(
        &self,
        band: &mut Band,
        patch: &Patch,
        mut visit: impl FnMut(&mut Sample, f32, &dyn Fn() -> [f32; 3]),
    ) {
        let placement = self.instance.world.transform();
        let color = rgb(self.color(patch).unwrap_or(Panel::PLAIN_COLOR));
        let normal_at = |point: u32| {
            let normal = Vector(self.body.normals[point as usize].map(f64::from));
            self.view.camera.turn(placement.apply_to_vector(normal) / placement.stretch())
        };
        for corners in &self.body.triangles[patch.triangles.clone()] {
            let normals = LazyCell::new(|| corners.map(normal_at));
            let shade = |weights: [f32; 3]| {
                let normal =
                    [0, 1, 2].map(|axis| (0..3).map(|corner| weights[corner] * normals[corner][axis]).sum());
                lit(color, normal)
            };
            let on_screen = corners.map(|point| self.points[point as usize]);
            band.triangle(on_screen, self.view.pen, |sample, depth, weights| {
                visit(sample, depth, &|| shade(weights))
            });
        }
    }

    fn draw_opaque(&self, band: &mut Band) {
        for patch in self.body.patches.iter().filter(|patch| self.opacity(patch) == 1.0) {
            self.fill(band, patch, |sample, depth, color| {
                if depth < sample.depth {
                    sample.depth = depth;
                    sample.blend(color(), 1.0);
                }
            });
        }
    }

    fn draw_translucent(&self, band: &mut Band) {
        for patch in &self.body.patches {
            let opacity = self.opacity(patch);
            if let Some(Mark { color, shows_through: true }) = self.mark(&patch.shape) {
                self.fill(band, patch, |sample, depth, _| {
                    if depth > sample.depth + self.view.pen {
                        show_through(sample, rgb(color));
                    }
                });
            } else if opacity < 1.0 {
                self.fill(band, patch, |sample, depth, color| {
                    if depth < sample.depth {
                        sample.blend(color(), opacity);
                    }
                });
            }
        }
    }

    /// The patch that holds the points of `line`.
    fn patch_of(&self, line: &Line) -> &Patch {
        let patches = &self.body.patches;
        &patches[patches.partition_point(|patch| patch.points.end <= line.points[0] as usize)]
    }

    fn draw_lines(&self, band: &mut Band) {
        for line in &self.body.lines {
            let mark = self.mark(&line.edge);
            let color = match mark {
                Some(mark) => rgb(mark.color),
                None if line.is_seam => continue,
                None if line.is_free => self.color(self.patch_of(line)).map_or(INK, rgb),
                None => INK,
            };
            let radius = if mark.is_some() { MARKED_EDGE_RADIUS * self.view.pen } else { self.view.pen };
            let shows_through = mark.is_some_and(|mark| mark.shows_through);
            for pair in line.points.windows(2) {
                let ends = [pair[0], pair[1]].map(|point| self.points[point as usize]);
                band.segment(ends, radius, |sample, depth| {
                    // A line may lie behind a surface by its own width, and still be seen.
                    if depth <= sample.depth + 2.0 * radius {
                        sample.blend(color, 1.0);
                    } else if shows_through {
                        show_through(sample, color);
                    }
                });
            }
        }
    }
}
