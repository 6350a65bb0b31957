//! Triangulating an outline that may cross itself.
//!
//! There are two causes, and a remedy for each.
//!
//! - The chords cross although the curves do not, as between two circles that nearly touch. The face then asks for
//!   those segments to be halved, and is meshed again in the next round.
//! - The curves themselves cross, within their tolerances. Once halving is no longer possible, a nearly flat corner at
//!   each crossing is cut off the outline, until none is left. Each corner that is cut off stays in the mesh as a sliver,
//!   so the face still meets its neighbours at every point of its edges.

use std::collections::BTreeSet;

use super::error::{FaceError, LAST_ROUND, Segment};
use super::node::Node;
use super::outline::{CornerId, Outline};
use super::prepared::PreparedFace;
use super::triangulation::{Crossing, FaceTriangulation};
use crate::bend::distance_to_segment;
use crate::budget::Budget;
use crate::report::FailureKind;

/// How often corners are cut off and the outline is tried again. Tuned.
const MAX_ATTEMPTS: usize = 200;

/// A segment under this share of the deflection is not halved: its points would only merge again in single precision.
/// Under the default deflection, it is a millionth of the model's size.
const SHORTEST_SEGMENT_SHARE: f64 = 2e-3;

/// A corner may be cut off if its height is at most this many times the sum of deflection and tolerance. Tuned.
const MAX_CUT_HEIGHT: f64 = 3.0;

/// The triangulation of `outline`, which gives up its nodes to it and may lose corners.
pub(super) fn triangulate_outline(
    face: &PreparedFace,
    outline: &mut Outline,
    round: u32,
    budget: &Budget,
) -> Result<FaceTriangulation, FaceError> {
    let mut nodes = std::mem::take(&mut outline.nodes);
    let mut slivers = Vec::new();
    for _ in 0..MAX_ATTEMPTS {
        let mut triangulation = FaceTriangulation::new(nodes);
        let crossings = triangulation.insert_outline(face, outline, budget)?;
        if crossings.is_empty() {
            // A hole can lie wholly outside a coarse outer loop, and cross nothing.
            let winding = triangulation.winding();
            if winding.wrong > 0
                && let Some(request) = outline.ask_to_halve_all(round)
            {
                return Err(request);
            }
            triangulation.is_inverted = winding.correct == 0;
            triangulation.slivers.extend(slivers);
            return Ok(triangulation);
        }
        nodes = triangulation.nodes;
        if round < LAST_ROUND && slivers.is_empty() {
            let pairs = segments_to_halve(face, outline, &nodes, &crossings);
            if !pairs.is_empty() {
                return Err(FaceError::NeedsFinerEdges(pairs));
            }
        }
        slivers.extend(cut_corners(face, outline, &nodes, &crossings)?);
    }
    Err(FaceError::Failed(FailureKind::BoundaryCrossesItself))
}

/// For each crossing, those of its segments that can be halved.
fn segments_to_halve(
    face: &PreparedFace,
    outline: &Outline,
    nodes: &[Node],
    crossings: &[Crossing],
) -> Vec<[Segment; 2]> {
    let shortest = (SHORTEST_SEGMENT_SHARE * face.fineness.linear).max(outline.tolerance);
    let if_halvable = |corner: CornerId| {
        let [from, to] = outline.segment_nodes(corner).map(|node| nodes[node as usize].point);
        if from.distance(to) > shortest { outline.corner(corner).segment } else { None }
    };
    let mut pairs = Vec::new();
    for crossing in crossings {
        match crossing.map(if_halvable) {
            [Some(a), Some(b)] => pairs.push([a, b]),
            [Some(only), None] | [None, Some(only)] => pairs.push([only, only]),
            [None, None] => {}
        }
    }
    pairs
}

/// The triangle that a corner makes with the one before it and the one after it.
#[derive(Clone, Copy)]
struct Ear {
    corner: CornerId,
    nodes: [u32; 3],
    /// The least distance in space from one of its nodes to the opposite side.
    height: f64,
    points_into_face: bool,
}

impl Ear {
    fn new(outline: &Outline, all_nodes: &[Node], corner: CornerId) -> Self {
        let nodes =
            [outline.previous(corner), corner, outline.next(corner)].map(|id| outline.corner(id).node);
        let [a, b, c] = nodes.map(|node| all_nodes[node as usize].on_surface);
        let height = distance_to_segment(b, [a, c])
            .min(distance_to_segment(a, [b, c]))
            .min(distance_to_segment(c, [a, b]));
        let [a, b, c] = nodes.map(|node| all_nodes[node as usize].uv);
        Self { corner, nodes, height, points_into_face: (b - a).cross(c - b) < 0.0 }
    }
}

/// Takes a flat corner at each crossing out of its loop, and returns the triangles that were cut off.
fn cut_corners(
    face: &PreparedFace,
    outline: &mut Outline,
    nodes: &[Node],
    crossings: &[Crossing],
) -> Result<Vec<[u32; 3]>, FaceError> {
    let max_height = MAX_CUT_HEIGHT * (face.fineness.linear + outline.tolerance);
    let mut cut = BTreeSet::new();
    let mut slivers = Vec::new();
    for &[a, b] in crossings {
        let candidates = [a, outline.next(a), b, outline.next(b)];
        let ears = candidates.map(|corner| Ear::new(outline, nodes, corner));
        // Cutting off a corner that points into the face widens the face, which takes the two sides apart. So such a
        // corner comes first, and then the flattest. The bits of a height are ordered as the height is.
        let rank = |ear: &Ear| (ear.height > max_height || !ear.points_into_face, ear.height.to_bits());
        let best = ears.into_iter().min_by_key(rank).expect("there are four ears");
        // A cut nearby may have mended this crossing already. If not, the next attempt finds it again.
        let beside_best = [outline.previous(best.corner), outline.next(best.corner)];
        if candidates.iter().chain(&beside_best).any(|corner| cut.contains(corner)) {
            continue;
        }
        if best.height > max_height {
            return Err(FaceError::Failed(FailureKind::BoundaryCrossesItself));
        }
        cut.insert(best.corner);
        slivers.push(best.nodes);
    }
    for corner in cut.into_iter().rev() {
        outline.loops[corner.loop_index].remove(corner.position);
    }
    outline.loops.retain(|corners| corners.len() >= 3);
    Ok(slivers)
}
