//! Adding nodes to a curved face until its mesh is near enough to its surface.
//!
//! The triangles wait in a queue. A triangle whose sides are not all good enough gets a node in the middle of the
//! worst. Failing that, it gets one at a place inside where it is too far off. The triangles round a new node join the
//! queue, and those that the insertion destroyed are skipped when their turn comes.
//!
//! A side is also split if it is *doubled*: if another side may be the same line in space, so that four triangles would
//! meet at it. That happens where a node reaches a pole in two ways, and where a side joins two points that the face
//! across the edge has too.

use std::collections::VecDeque;

use gp::Point2;
use spade::Triangulation;
use spade::handles::FixedVertexHandle;

use super::deviation::{distant_point, excessive_turn, relative_sag};
use super::error::FaceError;
use super::node::Node;
use super::prepared::PreparedFace;
use super::triangulation::{FaceTriangulation, Side};
use crate::budget::Budget;
use crate::report::FailureKind;

/// A side is split if its *excess* is over 1. That of a side that sags is its sag as a multiple of what is allowed.
/// A doubled side gets this one, so that nearly any other fault comes first. `choose_split` also recognises a doubled
/// side by this exact value.
const DOUBLED_EXCESS: f64 = 1.01;

/// A side that turns too far gets this excess plus its turn, which puts it before one that sags moderately. Tuned.
const TURN_EXCESS: f64 = 2.0;

/// A turn within the *crease length* is a crease or a singular point, which no nodes smooth. That length is so many
/// deflections, but at most the face's size over the second number. Both are tuned.
const DEFLECTIONS_PER_CREASE: f64 = 2.0;
const CREASES_PER_SIZE: f64 = 60.0;

/// The least distance from a new node to those round it, as a share of the crease length. Beside a segment of the
/// outline that is itself too far off, no number of nodes will do, and this ends the attempt. Tuned.
const MIN_SPACING_SHARE: f64 = 5e-3;

/// The same for a doubled side, which is worth splitting even when it is tiny. Tuned.
const MIN_DOUBLED_SPACING_SHARE: f64 = 1e-5;

/// The face is given up on once it has so many times the nodes that it began with, and so many more. Both are tuned.
const MAX_GROWTH: usize = 30;
const SPARE_NODES: usize = 200_000;

/// A node to be added.
struct Split {
    uv: Point2,
    /// The indices of the triangles that it may fall in.
    triangles: [usize; 2],
}

pub(super) fn refine(
    triangulation: &mut FaceTriangulation,
    face: &PreparedFace,
    budget: &Budget,
) -> Result<(), FaceError> {
    let max_nodes = MAX_GROWTH * triangulation.nodes.len() + SPARE_NODES;
    let crease_length =
        (DEFLECTIONS_PER_CREASE * face.fineness.linear).min(face.grid.size() / CREASES_PER_SIZE);
    let mut queue: VecDeque<_> = triangulation.triangles().collect();
    while let Some(corners) = queue.pop_front() {
        budget.check_cancelled()?;
        let Some(split) = choose_split(triangulation, face, corners, crease_length) else { continue };
        let is_expected = |triangle| split.triangles.contains(&triangle);
        let Some(new) = triangulation.insert_inner_node(face, split.uv, corners[0], is_expected) else {
            continue;
        };
        for side in triangulation.delaunay.vertex(new).out_edges() {
            queue.push_back([new, side.to().fix(), side.next().to().fix()]);
        }
        budget.count_node()?;
        if triangulation.nodes.len() > max_nodes {
            return Err(FaceError::Failed(FailureKind::NoConvergence));
        }
    }
    Ok(())
}

/// `None` if the triangle with these corners is good enough, cannot be improved, or exists no longer.
fn choose_split(
    triangulation: &FaceTriangulation,
    face: &PreparedFace,
    corners: [FixedVertexHandle; 3],
    crease_length: f64,
) -> Option<Split> {
    let first = triangulation.delaunay.get_edge_from_neighbors(corners[0], corners[1])?;
    if first.next().to().fix() != corners[2] {
        return None;
    }
    let nodes = corners.map(|corner| triangulation.node(corner));
    // A side is judged from only one of its two triangles. One of the outline is never split.
    let worst = [first, first.next(), first.prev()]
        .into_iter()
        .filter(|side| side.from().fix() < side.to().fix() && !side.is_constraint_edge())
        .map(|side| (side, excess(triangulation, face, side, crease_length)))
        .max_by(|(_, a), (_, b)| a.total_cmp(b));
    // `other` is a side of the second triangle that the node may fall in, or else of this one.
    let (uv, other) = match worst {
        Some((side, excess)) if excess > 1.0 => {
            let [from, to] = end_nodes(triangulation, side);
            (from.uv + (to.uv - from.uv) / 2.0, side.rev())
        }
        _ => (distant_point(face, nodes)?, first),
    };

    let is_doubled = worst.is_some_and(|(_, excess)| excess == DOUBLED_EXCESS);
    let min_spacing = crease_length * if is_doubled { MIN_DOUBLED_SPACING_SHARE } else { MIN_SPACING_SHARE };
    let point = face.surface.point(uv);
    let opposite = triangulation.node(other.next().to().fix());
    if nodes.into_iter().chain([opposite]).any(|node| node.on_surface.distance(point) < min_spacing) {
        return None;
    }
    Some(Split { uv, triangles: [first.face().index(), other.face().index()] })
}

fn end_nodes<'a>(triangulation: &'a FaceTriangulation, side: Side) -> [&'a Node; 2] {
    side.vertices().map(|vertex| triangulation.node(vertex.fix()))
}

fn excess(triangulation: &FaceTriangulation, face: &PreparedFace, side: Side, crease_length: f64) -> f64 {
    if is_second_way_to_pole(triangulation, side) || is_second_way_to_pole(triangulation, side.rev()) {
        return DOUBLED_EXCESS;
    }
    let [from, to] = end_nodes(triangulation, side);
    if let Some(turn) = excessive_turn(face, from, to, crease_length) {
        return TURN_EXCESS + turn;
    }
    if from.point != to.point && from.has_neighbour_in_common(to) {
        return DOUBLED_EXCESS;
    }
    relative_sag(face, from, to)
}

/// Whether `side` leads to a pole that its start may reach in another way too.
fn is_second_way_to_pole(triangulation: &FaceTriangulation, side: Side) -> bool {
    let [from, to] = end_nodes(triangulation, side);
    if !to.is_pole || from.is_pole {
        return false;
    }
    let reaches_pole = |other: Side| triangulation.node(other.to().fix()).point == to.point;
    // Neighbouring sides to the pole have no area between them in space, so each such fan is one way.
    let fans =
        side.from().out_edges().filter(|&other| reaches_pole(other) && !reaches_pole(other.cw())).count();
    if fans > 1 {
        return true;
    }
    // The face across the edge may join the same two points, unless the outline does so itself.
    let outline_joins_them =
        side.from().out_edges().any(|other| other.is_constraint_edge() && reaches_pole(other));
    from.neighbours[0].is_some() && !outline_joins_them
}
