//! Light, colours and lines.

use brepgraph::Color;
use gp::{Point, Vector};
use topods::Shape;

use super::Panel;
use super::camera::Camera;
use super::canvas::{Band, Canvas, Sample, Spot};
use crate::body::{Body, Patch};
use crate::scene::Instance;

const PLAIN: Color = Color([0.74, 0.78, 0.83, 1.0]);
const INK: [f32; 3] = [0.1, 0.11, 0.14];
/// How strongly a highlight shows where it is hidden.
const THROUGH: f32 = 0.35;

fn rgb(Color([r, g, b, _]): Color) -> [f32; 3] {
    [r, g, b].map(|part| part.clamp(0.0, 1.0) as f32)
}

/// Both sides of a surface are lit alike, from the upper left and less from the right.
fn lit(color: [f32; 3], normal: [f32; 3]) -> [f32; 3] {
    let dot = |[x, y, z]: [f32; 3]| x * normal[0] + y * normal[1] + z * normal[2];
    let towards = |direction| (dot(direction) / dot(normal).sqrt().max(1e-9).copysign(-normal[2])).max(0.0);
    let light = 0.42 + 0.6 * towards([-0.42, -0.5, -0.76]) + 0.2 * towards([0.5, 0.0, -0.87]);
    color.map(|part| (part * light + 0.14 * towards([-0.2, -0.35, -0.915]).powi(48)).min(1.0))
}

/// One instance, where the camera sees it.
struct Seen<'a> {
    panel: &'a Panel<'a>,
    camera: &'a Camera,
    instance: &'a Instance,
    body: &'a Body,
    spots: Vec<Spot>,
    /// Half the width of a line.
    pen: f32,
}

impl Seen<'_> {
    fn mark(&self, shape: &Shape) -> Option<(Color, bool)> {
        (!self.panel.marks.is_empty())
            .then(|| self.panel.marks.get(&shape.moved(&self.instance.world)).copied())?
    }

    fn color(&self, patch: &Patch) -> Option<Color> {
        let own = patch.color.or(self.instance.color).filter(|_| !self.panel.is_plain);
        self.mark(&patch.shape).map(|it| it.0).or(own)
    }

    fn fill(
        &self,
        band: &mut Band,
        patch: &Patch,
        mut visit: impl FnMut(&mut Sample, f32, &dyn Fn() -> [f32; 3]),
    ) {
        let (by, color) = (self.instance.world.transform(), rgb(self.color(patch).unwrap_or(PLAIN)));
        for corners in
            self.body.triangles[patch.triangles.clone()].iter().map(|it| it.map(|node| node as usize))
        {
            let normals = std::cell::LazyCell::new(|| {
                corners.map(|node| {
                    self.camera.turn(
                        by.apply_to_vector(Vector(self.body.normals[node].map(f64::from))) / by.stretch(),
                    )
                })
            });
            band.triangle(corners.map(|node| self.spots[node]), self.pen, |sample, depth, weights| {
                visit(sample, depth, &|| {
                    lit(color, [0, 1, 2].map(|axis| (0..3).map(|at| weights[at] * normals[at][axis]).sum()))
                });
            });
        }
    }

    fn opacity(&self, patch: &Patch) -> f32 {
        self.color(patch).map_or(1.0, |it| it.0[3].clamp(0.0, 1.0) as f32)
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
            let (opacity, mark) = (self.opacity(patch), self.mark(&patch.shape).filter(|it| it.1));
            if let Some((color, _)) = mark {
                self.fill(band, patch, |sample, depth, _| {
                    if depth > sample.depth + self.pen && !std::mem::replace(&mut sample.is_veiled, true) {
                        sample.blend(rgb(color), THROUGH);
                    }
                });
            } else if opacity < 1.0 {
                self.fill(band, patch, |sample, depth, color| {
                    if depth < sample.depth {
                        sample.blend(color(), opacity)
                    }
                });
            }
        }
    }

    fn draw_lines(&self, band: &mut Band) {
        for line in &self.body.lines {
            let mark = self.mark(&line.edge);
            let patch = || {
                &self.body.patches
                    [self.body.patches.partition_point(|it| it.points.end <= line.points[0] as usize)]
            };
            let color =
                mark.map(|it| it.0).or_else(|| line.is_free.then(|| self.color(patch()))?).map_or(INK, rgb);
            let radius = if mark.is_some() { 2.5 * self.pen } else { self.pen };
            for pair in line.points.windows(2).filter(|_| !line.is_seam || mark.is_some()) {
                band.segment(
                    [pair[0], pair[1]].map(|it| self.spots[it as usize]),
                    radius,
                    |sample, depth| {
                        if depth <= sample.depth + 2.0 * radius {
                            sample.blend(color, 1.0);
                        } else if mark.is_some_and(|it| it.1)
                            && !std::mem::replace(&mut sample.is_veiled, true)
                        {
                            sample.blend(color, THROUGH);
                        }
                    },
                );
            }
        }
    }
}

pub(super) fn panel(panel: &Panel, camera: &Camera) -> Canvas {
    let (mut canvas, pen) =
        (Canvas::new(camera.size), (camera.size[1].min(camera.size[0]) as f32 / 1600.0).max(1.1));
    let each = |band: &mut Band, draw: &dyn Fn(&Seen, &mut Band)| {
        for (instance, body) in panel.scene.placed() {
            let (by, own) = (instance.world.transform(), body.bounds);
            let corner = |at: usize| {
                Point([0, 1, 2].map(|axis| if at >> axis & 1 == 0 { own.min[axis] } else { own.max[axis] }))
            };
            let rows = || (0..8).map(|at| camera.project(by.apply(corner(at)))[1]);
            if rows().any(|row| row + 4.0 * pen > band.rows.start as f32)
                && rows().any(|row| row - 4.0 * pen < band.rows.end as f32)
            {
                let spots = body.points.iter().map(|&point| camera.project(by.apply(point))).collect();
                draw(&Seen { panel, camera, instance, body, spots, pen }, band);
            }
        }
    };
    canvas.in_bands(|band| each(band, &|seen, band| seen.draw_opaque(band)));
    canvas.outline((1.5 * pen).round() as usize, INK);
    canvas.in_bands(|band| {
        each(band, &|seen, band| seen.draw_translucent(band));
        each(band, &|seen, band| seen.draw_lines(band));
        for &(point, color) in &panel.points {
            band.segment([camera.project(point); 2], 8.0 * pen, |sample, _| sample.blend(rgb(color), 1.0));
        }
    });
    canvas
}
