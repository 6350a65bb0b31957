//! The constrained Delaunay triangulation of an outline.

use std::collections::BTreeSet;

use ahash::AHashMap;
use gp::Point2;
use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Triangulation};

use super::outline::{Outline, Step};
use super::{Face, Fault, Node};
use crate::divide::distance_to_segment;

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    position: spade::Point2<f64>,
    pub(super) node: u32,
}

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> spade::Point2<f64> {
        self.position
    }
}

/// A loop, and a step in it.
type Place = (usize, usize);

#[derive(Default)]
pub(super) struct Sheet {
    pub(super) cdt: ConstrainedDelaunayTriangulation<Vertex>,
    pub(super) nodes: Vec<Node>,
    /// The segments of the loops, by their vertices in the direction of travel.
    segments: AHashMap<[FixedVertexHandle; 2], Place>,
    /// Triangles that join the edges to an outline that had to depart from them.
    patches: Vec<[u32; 3]>,
    /// Whether the whole outline runs the wrong way round, as that of a face thinner than its tolerance can.
    is_inverted: bool,
}

pub(super) fn position(face: &Face, uv: Point2) -> spade::Point2<f64> {
    spade::mitigate_underflow(face.grid.flatten(uv).0.into())
}

/// The numbers below `count`, coarse to fine. Inserting a curve's points in their order takes quadratic time.
fn coarse_to_fine(count: usize) -> impl Iterator<Item = usize> {
    let levels = (0..usize::BITS - count.leading_zeros()).rev();
    (0..count.min(1)).chain(levels.flat_map(move |level| (1 << level..count).step_by(2 << level)))
}

impl Sheet {
    /// Where the outline crosses itself, it asks for finer edges while there is `patience`. After that the curves
    /// themselves cross, within their tolerances, and corners are cut off the outline until it does not.
    pub(super) fn new(face: &Face, outline: &mut Outline, patience: u32) -> Result<Self, Fault> {
        let (mut patches, mut nodes) = (Vec::new(), std::mem::take(&mut outline.nodes));
        for _ in 0..200 {
            let mut sheet = Self { nodes, ..Self::default() };
            let crossings = sheet.trace(face, outline);
            if crossings.is_empty() {
                let (right, wrong) = sheet.sides();
                if let Some(fault) = (wrong > 0).then(|| outline.too_coarse(patience)).flatten() {
                    return Err(fault);
                }
                sheet.is_inverted = right == 0;
                sheet.patches.extend(patches);
                return Ok(sheet);
            }
            // Shorter segments would only merge again in single precision.
            let shortest = (2e-3 * face.fineness.linear).max(outline.tolerance);
            let halvable = |(walk, step): Place| {
                let steps = &outline.loops[walk];
                let [from, to] =
                    [step, (step + 1) % steps.len()].map(|it| sheet.nodes[steps[it].0 as usize].point);
                steps[step].1.filter(|_| from.distance(to) > shortest)
            };
            let segments = crossings.iter().map(|pair| pair.map(halvable));
            let halves = Vec::from_iter(segments.filter_map(|[a, b]| Some([a.or(b)?, b.or(a)?])));
            if patience > 0 && !halves.is_empty() && patches.is_empty() {
                return Err(Fault::Coarse(halves));
            }
            nodes = sheet.nodes;
            patches.extend(cut_corners(face, outline, &nodes, &crossings)?);
        }
        Err(Fault::Failed(CROSSES))
    }

    /// Adds a vertex for a node, unless there is one in that place. Then that one is returned.
    pub(super) fn insert(&mut self, face: &Face, node: u32) -> Option<FixedVertexHandle> {
        let position = position(face, self.nodes[node as usize].uv);
        match self.cdt.locate(position) {
            spade::PositionInTriangulation::OnVertex(known) => Some(known),
            _ => self.cdt.insert(Vertex { position, node }).ok(),
        }
    }

    /// Adds the outline, and returns the pairs of its segments that cross.
    fn trace(&mut self, face: &Face, outline: &Outline) -> Vec<[Place; 2]> {
        let (mut vertices, mut crossings) = (vec![None; self.nodes.len()], Vec::new());
        let mut places = vec![(0, 0); self.nodes.len()];
        let all = Vec::from_iter(
            outline
                .loops
                .iter()
                .enumerate()
                .flat_map(|(walk, steps)| (0..steps.len()).map(move |step| (walk, step))),
        );
        for place in coarse_to_fine(all.len()).map(|at| all[at]) {
            let node = outline.loops[place.0][place.1].0 as usize;
            (vertices[node], places[node]) = (self.insert(face, node as u32), place);
            let owner = vertices[node].map_or(node, |vertex| self.cdt.vertex(vertex).data().node as usize);
            crossings.extend(
                (self.nodes[owner].point != self.nodes[node].point).then_some([place, places[owner]]),
            );
        }
        for ends in &outline.inner {
            ends.iter().for_each(|&node| vertices[node as usize] = self.insert(face, node));
        }
        for place in all {
            let steps = &outline.loops[place.0];
            let ends = [place.1, (place.1 + 1) % steps.len()].map(|step| steps[step].0);
            let [Some(from), Some(to)] = ends.map(|node| vertices[node as usize]) else { continue };
            if from != to && !self.constrain([from, to], place) {
                let others = self.cdt.get_conflicting_edges_between_vertices(from, to).filter_map(|edge| {
                    let [a, b] = edge.vertices().map(|it| it.fix());
                    self.segments.get(&[a, b]).or(self.segments.get(&[b, a])).copied()
                });
                crossings.extend(others.chain([place]).take(1).map(|other| [place, other]));
            }
        }
        for ends in outline.inner.iter().filter(|_| crossings.is_empty()) {
            if let [Some(from), Some(to)] = ends.map(|node| vertices[node as usize])
                && from != to
            {
                self.cdt.try_add_constraint(from, to);
            }
        }
        crossings
    }

    /// Says whether the segment could be added.
    fn constrain(&mut self, [from, to]: [FixedVertexHandle; 2], place: Place) -> bool {
        let parts = self.cdt.try_add_constraint(from, to);
        for part in &parts {
            let ends = self.cdt.directed_edge(*part).vertices().map(|it| it.fix());
            self.segments.insert(ends, place);
            // The segment runs through another vertex, which the face beyond it does not have.
            if ends[0] != from {
                self.patches.push([from, ends[1], ends[0]].map(|it| self.cdt.vertex(it).data().node));
            }
        }
        !parts.is_empty()
    }

    /// For each triangle, whether it lies across an odd number of segments from the outside.
    pub(super) fn inside(&self) -> Vec<bool> {
        let mut states = vec![None; self.cdt.num_all_faces()];
        states[self.cdt.outer_face().index()] = Some(false);
        let mut pending = Vec::from_iter(self.cdt.convex_hull().map(|edge| (edge, false)));
        while let Some((edge, is_inside)) = pending.pop() {
            let (across, [a, b]) = (edge.rev(), edge.vertices().map(|it| it.fix()));
            if states[across.face().index()].is_none() {
                let flips = edge.is_constraint_edge()
                    && self.segments.contains_key(&[a, b]) != self.segments.contains_key(&[b, a]);
                states[across.face().index()] = Some(is_inside != flips);
                pending.extend([across.next(), across.prev()].map(|next| (next, is_inside != flips)));
            }
        }
        states.into_iter().map(|state| state == Some(true)).collect()
    }

    /// How many segments have the inside on their left, and how many do not.
    fn sides(&self) -> (usize, usize) {
        let inside = self.inside();
        let is_right = |&&[a, b]: &&[FixedVertexHandle; 2]| {
            self.cdt.get_edge_from_neighbors(a, b).is_some_and(|it| inside[it.face().index()])
        };
        let right = self.segments.keys().filter(is_right).count();
        (right, self.segments.len() - right)
    }

    pub(super) fn triangles(&self) -> Vec<FixedFaceHandle<InnerTag>> {
        let inside = self.inside();
        self.cdt.fixed_inner_faces().filter(|triangle| inside[triangle.index()]).collect()
    }

    pub(super) fn finish(self) -> (Vec<Node>, Vec<[u32; 3]>) {
        let corners = |triangle| {
            let [a, b, c] = self.cdt.face(triangle).vertices().map(|it| it.data().node);
            if self.is_inverted { [a, c, b] } else { [a, b, c] }
        };
        let triangles =
            self.triangles().into_iter().map(corners).chain(self.patches.iter().copied()).collect();
        (self.nodes, triangles)
    }
}

const CROSSES: &str = "its boundary crosses itself";

/// Takes a flat corner at each crossing out of its loop, and returns the triangles that were cut off.
fn cut_corners(
    face: &Face,
    outline: &mut Outline,
    nodes: &[Node],
    crossings: &[[Place; 2]],
) -> Result<Vec<[u32; 3]>, Fault> {
    let loops = &outline.loops;
    let around =
        |(walk, step): Place| [loops[walk].len() - 1, 0, 1].map(|by| (walk, (step + by) % loops[walk].len()));
    let corner = |place: Place| around(place).map(|(walk, step)| loops[walk][step].0);
    let height = |place: Place| {
        let [a, b, c] = corner(place).map(|node| nodes[node as usize].on_surface);
        distance_to_segment(b, [a, c]).min(distance_to_segment(a, [b, c])).min(distance_to_segment(c, [a, b]))
    };
    let points_inwards = |place: Place| {
        let [a, b, c] = corner(place).map(|node| nodes[node as usize].uv);
        (b - a).cross(c - b) < 0.0
    };
    let (limit, mut cut, mut patches) =
        (3.0 * (face.fineness.linear + outline.tolerance), BTreeSet::new(), Vec::new());
    for pair in crossings {
        let ends = pair.iter().flat_map(|&place| [place, around(place)[2]]);
        // Without a corner that points into it, the face gets wider, which takes the two sides apart.
        let rank =
            |&place: &Place| (height(place) > limit || !points_inwards(place), height(place).to_bits());
        let Some(flattest) = ends.clone().min_by_key(rank) else { continue };
        if ends.chain(around(flattest)).any(|place| cut.contains(&place)) {
            continue;
        }
        if height(flattest) > limit {
            return Err(Fault::Failed(CROSSES));
        }
        cut.insert(flattest);
        patches.push(corner(flattest));
    }
    for (walk, step) in cut.into_iter().rev() {
        outline.loops[walk].remove(step);
    }
    outline.loops.retain(|steps: &Vec<Step>| steps.len() > 2);
    Ok(patches)
}
