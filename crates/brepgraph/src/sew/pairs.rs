//! Finding the free edges that coincide.
//!
//! If the ends of two edges are within the tolerance, so are the midpoints of their chords, whichever way they run. So
//! each edge goes into a grid by that midpoint, with cells as wide as the tolerance, and is compared only with the
//! edges in the 27 cells around it. Where an edge has several partners, the closest pairs are taken first.

use ahash::{AHashMap, AHashSet};
use brepalgo::EdgeCurve;
use gp::Point3;

use super::{COARSE_INTERVALS, FreeEdge};
use crate::Graph;

/// Two edges that coincide, by their rows.
#[derive(Clone, Copy)]
pub(super) struct EdgePair {
    pub(super) kept: u32,
    pub(super) merged: u32,
    /// Whether they run opposite ways.
    pub(super) opposed: bool,
    /// How far they are apart at most.
    gap: f64,
}

type Cell = [i64; 3];

impl Graph {
    /// The edges that coincide, the closest first. Each is in one pair at most.
    pub(super) fn coincident_pairs(&self, free: &[FreeEdge], tolerance: f64) -> Vec<EdgePair> {
        let mut grid = AHashMap::<Cell, Vec<&FreeEdge>>::new();
        let mut candidates = Vec::new();
        for edge in free {
            let [start, end] = edge.ends.map(|point| point.to_vector());
            let cell = ((start + end) / (2.0 * tolerance)).0.map(|coordinate| coordinate.floor() as i64);
            for earlier in cells_around(cell).filter_map(|near| grid.get(&near)).flatten() {
                if earlier.face != edge.face
                    && let Some(pair) = self.pair_if_coincident(earlier, edge, tolerance)
                {
                    candidates.push(pair);
                }
            }
            grid.entry(cell).or_default().push(edge);
        }
        candidates.sort_by(|a, b| a.gap.total_cmp(&b.gap));

        let mut paired = AHashSet::new();
        let mut pairs = Vec::new();
        for pair in candidates {
            if !paired.contains(&pair.kept) && !paired.contains(&pair.merged) {
                paired.extend([pair.kept, pair.merged]);
                pairs.push(pair);
            }
        }
        pairs
    }

    fn pair_if_coincident(&self, kept: &FreeEdge, merged: &FreeEdge, tolerance: f64) -> Option<EdgePair> {
        let meet = |kept_end: usize, merged_end: usize| {
            kept.ends[kept_end].distance(merged.ends[merged_end]) <= tolerance
        };
        let ends_meet_forwards = meet(0, 0) && meet(1, 1);
        let ends_meet_backwards = meet(0, 1) && meet(1, 0);
        if !ends_meet_forwards && !ends_meet_backwards {
            return None;
        }
        let (a, b) = (self.edge_curve(kept.edge)?, self.edge_curve(merged.edge)?);
        // The ends of closed edges meet both ways, so the tangents say which way they run.
        let middle = a.range().at(0.5);
        let opposed = a.velocity(middle)[1].dot(b.velocity(nearest_parameter(&b, a.point(middle))?)[1]) < 0.0;
        let ends_meet = if opposed { ends_meet_backwards } else { ends_meet_forwards };
        let gap = greatest_distance(&a, &b)?.max(greatest_distance(&b, &a)?);
        if ends_meet && gap <= tolerance {
            Some(EdgePair { kept: kept.edge, merged: merged.edge, opposed, gap })
        } else {
            None
        }
    }
}

/// The block of 3 × 3 × 3 cells that has `cell` in its middle.
fn cells_around(cell: Cell) -> impl Iterator<Item = Cell> {
    (0..27).map(move |number| {
        let offset = [number % 3 - 1, number / 3 % 3 - 1, number / 9 - 1];
        [0, 1, 2].map(|axis| cell[axis].saturating_add(offset[axis]))
    })
}

fn nearest_parameter(curve: &EdgeCurve, point: Point3) -> Option<f64> {
    Some(curve.curve()?.project_within(curve.transform().inverse().apply(point), curve.range()).parameter)
}

/// How far the samples of `from` are from `to` at most.
fn greatest_distance(from: &EdgeCurve, to: &EdgeCurve) -> Option<f64> {
    let mut greatest: f64 = 0.0;
    for parameter in from.range().divide(COARSE_INTERVALS) {
        let point = from.point(parameter);
        greatest = greatest.max(to.point(nearest_parameter(to, point)?).distance(point));
    }
    Some(greatest)
}
