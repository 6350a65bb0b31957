//! Samples with colour and depth, and the rasterising of triangles and lines into them.
//!
//! The canvas is cut into bands of rows, and each thread draws everything that reaches its band. No sample is shared,
//! so the picture does not depend on the number of threads. Depths are in samples, like columns and rows.

use std::ops::Range;

use rayon::prelude::*;

/// A column, a row and a depth.
pub(super) type ScreenPoint = [f32; 3];

#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub(super) depth: f32,
    pub(super) color: [u8; 3],
    /// Whether something that shows through has been blended in.
    pub(super) shows_hidden_mark: bool,
}

impl Sample {
    pub(super) fn blend(&mut self, color: [f32; 3], share: f32) {
        self.color = [0, 1, 2].map(|channel| {
            (f32::from(self.color[channel]) * (1.0 - share) + 255.0 * color[channel] * share + 0.5) as u8
        });
    }
}

pub(super) struct Canvas {
    samples: Vec<Sample>,
    width: usize,
}

/// Some rows of a canvas, for one thread.
pub(super) struct Band<'a> {
    samples: &'a mut [Sample],
    width: usize,
    pub(super) rows: Range<usize>,
}

/// Deeper than any model, and still small enough to be added up.
const FAR: f32 = 1e30;

/// More bands than threads even out the work, but each band walks the whole scene. Tuned.
const BANDS_PER_THREAD: usize = 2;

/// A surface ends where the slope of the depth changes by more than this. Tuned.
const SILHOUETTE_SLOPE: f32 = 12.0;

/// How much of a silhouette's colour is ink. It is a matter of taste.
const SILHOUETTE_OPACITY: f32 = 0.85;

/// A triangle that is seen nearly edge on is set back as if it had this slope, lest what is behind it show. Tuned.
const MAX_SETBACK_SLOPE: f32 = 6.0;

/// Keeps the division by the squared length of a segment that is one point finite.
const MIN_SQUARED_LENGTH: f32 = 1e-12;

/// A segment that rises by less than this many rows is taken to be level.
const MIN_RISE: f32 = 1e-3;

impl Canvas {
    pub(super) fn new([width, height]: [usize; 2]) -> Self {
        Self {
            samples: vec![
                Sample { depth: FAR, color: [u8::MAX; 3], shows_hidden_mark: false };
                width * height
            ],
            width,
        }
    }

    pub(super) fn in_bands(&mut self, work: impl Fn(&mut Band) + Sync) {
        let width = self.width;
        let band_height =
            (self.samples.len() / width).div_ceil(BANDS_PER_THREAD * rayon::current_num_threads());
        self.samples.par_chunks_mut(band_height * width).enumerate().for_each(|(index, samples)| {
            let first_row = index * band_height;
            work(&mut Band { rows: first_row..first_row + samples.len() / width, samples, width });
        });
    }

    /// Draws a line of `reach` samples where a surface ends in front of another, or of nothing.
    pub(super) fn draw_silhouettes(&mut self, reach: usize, color: [f32; 3]) {
        let depths: Vec<f32> = self.samples.iter().map(|sample| sample.depth).collect();
        let strides = [reach, reach * self.width];
        let covered_samples =
            self.samples.par_iter_mut().enumerate().filter(|(_, sample)| sample.depth < FAR);
        covered_samples.for_each(|(index, sample)| {
            // On a mere slope, the depths on both sides make up for each other.
            let second_difference = |stride: usize| {
                Some(
                    depths.get(index.checked_sub(stride)?)? + depths.get(index + stride)?
                        - 2.0 * sample.depth,
                )
            };
            if strides
                .into_iter()
                .filter_map(second_difference)
                .any(|jump| jump > SILHOUETTE_SLOPE * reach as f32)
            {
                sample.blend(color, SILHOUETTE_OPACITY);
            }
        });
    }

    /// The pixels: the means of squares of `side` by `side` samples.
    pub(super) fn averaged(&self, side: usize) -> Vec<[u8; 3]> {
        let pixel = |rows: &[Sample], column: usize| {
            let square = || rows.chunks(self.width).flat_map(|row| &row[column * side..][..side]);
            [0, 1, 2].map(|channel| {
                let sum: usize = square().map(|sample| usize::from(sample.color[channel])).sum();
                (sum / (side * side)) as u8
            })
        };
        self.samples
            .par_chunks(side * self.width)
            .flat_map_iter(|rows| (0..self.width / side).map(move |column| pixel(rows, column)))
            .collect()
    }
}

/// The numbers of the samples whose middles lie from `low` to `high`.
fn covered(low: f32, high: f32, within: &Range<usize>) -> Range<usize> {
    ((low - 0.5).ceil() as usize).max(within.start)..((high + 0.5).floor() as usize).min(within.end)
}

impl Band<'_> {
    /// Gives `visit` each sample in the triangle, with its depth there and the weights of the corners.
    /// The depth is set back by `margin` times the slope, so that lines on the triangle stay in front of it.
    pub(super) fn triangle(
        &mut self,
        corners @ [a, b, c]: [ScreenPoint; 3],
        margin: f32,
        mut visit: impl FnMut(&mut Sample, f32, [f32; 3]),
    ) {
        let rows = covered(a[1].min(b[1]).min(c[1]), a[1].max(b[1]).max(c[1]), &self.rows);
        let area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
        if rows.is_empty() || area == 0.0 {
            return;
        }
        // How the weight of each corner changes along a row, and down a column.
        let gradients =
            [(b, c), (c, a), (a, b)].map(|(from, to)| [(from[1] - to[1]) / area, (to[0] - from[0]) / area]);
        let slope = [0, 1].map(|axis| {
            (1..3).map(|corner| gradients[corner][axis] * (corners[corner][2] - a[2])).sum::<f32>()
        });
        let setback = margin * slope[0].hypot(slope[1]).min(MAX_SETBACK_SLOPE);
        for row in rows {
            let y = row as f32 + 0.5;
            // Both triangles at a side work out the same crossing, so no sample falls between them.
            let sides = [(a, b), (b, c), (c, a)].map(|(p, q)| if p[1] < q[1] { (p, q) } else { (q, p) });
            let crossings = sides.into_iter().filter(|(p, q)| p[1] <= y && y <= q[1] && p[1] < q[1]);
            let crossings = crossings.map(|(p, q)| p[0] + (q[0] - p[0]) * (y - p[1]) / (q[1] - p[1]));
            let (left, right) =
                crossings.fold((f32::MAX, f32::MIN), |(left, right), x| (left.min(x), right.max(x)));
            for column in covered(left, right, &(0..self.width)) {
                let offset = [column as f32 + 0.5 - a[0], y - a[1]];
                let [s, t] = [1, 2].map(|corner| {
                    (gradients[corner][0] * offset[0] + gradients[corner][1] * offset[1]).clamp(0.0, 1.0)
                });
                let depth = a[2] + s * (b[2] - a[2]) + t * (c[2] - a[2]) + setback;
                visit(
                    &mut self.samples[(row - self.rows.start) * self.width + column],
                    depth,
                    [1.0 - s - t, s, t],
                );
            }
        }
    }

    /// Gives `visit` each sample within `radius` of the segment, with the segment's depth there.
    pub(super) fn segment(
        &mut self,
        [a, b]: [ScreenPoint; 2],
        radius: f32,
        mut visit: impl FnMut(&mut Sample, f32),
    ) {
        let step = [0, 1, 2].map(|axis| b[axis] - a[axis]);
        let squared = (step[0] * step[0] + step[1] * step[1]).max(MIN_SQUARED_LENGTH);
        for row in covered(a[1].min(b[1]) - radius, a[1].max(b[1]) + radius, &self.rows) {
            let y = row as f32 + 0.5 - a[1];
            // The part of the segment that comes within `radius` of this row, as columns from its start.
            let [from, to] = if step[1].abs() < MIN_RISE {
                [0.0, step[0]]
            } else {
                [y - radius, y + radius].map(|rise| step[0] * (rise / step[1]).clamp(0.0, 1.0))
            };
            for column in
                covered(a[0] + from.min(to) - radius, a[0] + from.max(to) + radius, &(0..self.width))
            {
                let x = column as f32 + 0.5 - a[0];
                let along = ((x * step[0] + y * step[1]) / squared).clamp(0.0, 1.0);
                if (x - along * step[0]).hypot(y - along * step[1]) <= radius {
                    visit(
                        &mut self.samples[(row - self.rows.start) * self.width + column],
                        a[2] + along * step[2],
                    );
                }
            }
        }
    }
}
