//! The first nodes inside a curved face: those of its [grid](super::grid) that lie well inside the outline.
//!
//! One walk along the outline notes where it crosses each row of the grid, and which nodes it passes closely. A node is
//! inside if its row is crossed an odd number of times before it. A close one is left out, since it would make slivers.

use gp::{Point, Point2};
use spade::Triangulation;

use super::outline::Outline;
use super::prepared::PreparedFace;
use super::triangulation::FaceTriangulation;
use crate::bend::distance_to_segment;
use crate::budget::{Budget, Interruption};

/// How near to the outline a node of the grid may be, in cells. Tuned.
const CLEARANCE: f64 = 0.35;

/// Nodes are inserted from coarse to fine, so that each has few triangles to undo. The first are those on every 2⁶th
/// line. Tuned.
const COARSEST_LEVEL: u32 = 6;

/// Which nodes of a grid are to be used.
struct GridMask {
    /// The u of each column, and the v of each row.
    lines: [Vec<f64>; 2],
    /// For each node, row by row.
    is_near_outline: Vec<bool>,
    /// For each row, the values of u at which the outline crosses it.
    crossings: Vec<Vec<f64>>,
}

impl GridMask {
    fn new(lines: [Vec<f64>; 2], segments: impl Iterator<Item = [Point2; 2]>) -> Self {
        let [columns, rows] = lines.each_ref().map(Vec::len);
        let mut mask =
            Self { lines, is_near_outline: vec![false; columns * rows], crossings: vec![Vec::new(); rows] };
        for [start, end] in segments {
            mask.add_segment(start, end);
        }
        for row in &mut mask.crossings {
            row.sort_by(f64::total_cmp);
        }
        mask
    }

    /// The column and the row of `uv`, as real numbers.
    fn in_cells(&self, uv: Point2) -> Point2 {
        Point([0, 1].map(|axis| {
            let lines = &self.lines[axis];
            let cell = lines.partition_point(|&line| line <= uv[axis]).clamp(1, lines.len() - 1) - 1;
            cell as f64 + (uv[axis] - lines[cell]) / (lines[cell + 1] - lines[cell])
        }))
    }

    fn add_segment(&mut self, start: Point2, end: Point2) {
        let [a, b] = [start, end].map(|uv| self.in_cells(uv));
        let [near_columns, near_rows] = [0, 1].map(|axis| {
            let low = a[axis].min(b[axis]) - CLEARANCE;
            let high = a[axis].max(b[axis]) + CLEARANCE;
            low.ceil() as usize..(high as usize + 1).min(self.lines[axis].len())
        });
        let segment = [a, b].map(|point| Point([point[0], point[1], 0.0]));
        for row in near_rows {
            let v = self.lines[1][row];
            if (start[1] <= v) != (end[1] <= v) {
                self.crossings[row]
                    .push(start[0] + (end[0] - start[0]) * (v - start[1]) / (end[1] - start[1]));
            }
            for column in near_columns.clone() {
                if distance_to_segment(Point([column as f64, row as f64, 0.0]), segment) < CLEARANCE {
                    self.is_near_outline[row * self.lines[0].len() + column] = true;
                }
            }
        }
    }

    /// The parameters of a node, if it is to be used.
    fn usable_node(&self, column: usize, row: usize) -> Option<Point2> {
        let u = self.lines[0][column];
        let is_inside = self.crossings[row].partition_point(|&crossing| crossing < u) % 2 == 1;
        let is_clear = !self.is_near_outline[row * self.lines[0].len() + column];
        (is_inside && is_clear).then_some(Point([u, self.lines[1][row]]))
    }
}

pub(super) fn insert_grid_nodes(
    triangulation: &mut FaceTriangulation,
    face: &PreparedFace,
    outline: &Outline,
    budget: &Budget,
) -> Result<(), Interruption> {
    let Some(lines) = face.grid.lines() else { return Ok(()) };
    let [columns, rows] = lines.each_ref().map(Vec::len);
    if columns <= 2 || rows <= 2 {
        return Ok(());
    }
    let Some(mut last_vertex) = triangulation.delaunay.fixed_vertices().next_back() else { return Ok(()) };
    let segment_uvs =
        |corner| outline.segment_nodes(corner).map(|node| triangulation.nodes[node as usize].uv);
    let mask = GridMask::new(lines, outline.corner_ids().into_iter().map(segment_uvs));
    for level in (0..=COARSEST_LEVEL).rev() {
        let stride = 1 << level;
        // The first and the last line are the ends of the range, so they are not inside.
        for row in (stride..rows - 1).step_by(stride) {
            budget.check_cancelled()?;
            for column in (stride..columns - 1).step_by(stride) {
                let own_level = (column | row).trailing_zeros().min(COARSEST_LEVEL);
                if own_level == level
                    && let Some(uv) = mask.usable_node(column, row)
                    && let Some(vertex) = triangulation.insert_inner_node(face, uv, last_vertex, |_| true)
                {
                    last_vertex = vertex;
                }
            }
        }
    }
    Ok(())
}
