//! Choosing among the candidates of a selection.
//!
//! A wrong element is worse than none, so where two kinds of evidence disagree, the answer is ambiguous. In order:
//!
//! 1. An element that had no rivals is what its ids lead to, if this build has all of them.
//! 2. Failing that, an element that had no rivals is the only candidate, if there is just one. If it was merged, it is
//!    what its originals lead to, provided that there are no other candidates.
//! 3. If it had neighbours that no rival had, it is the candidate that has more than half of those that remain.
//! 4. Otherwise only its place told it from its rivals, and its id counts if it has kept that place.
//!
//! If nothing is found and history knows of a deletion, that is the answer.

use brepgraph::{Graph, Kind, NodeId};
use gp::{Point, Vector};

use super::Selection;
use super::candidates::Build;
use crate::descriptor::DEFAULT_TOLERANCE;
use crate::{Descriptor, ElementMap, Resolution};

/// Candidates whose distances from the recorded place differ by less are equally near, as rings around one centre are.
/// It is in units of the group's radius, and only has to be above rounding errors.
const EQUALLY_NEAR: f64 = 1e-6;

impl ElementMap {
    pub(in crate::selection) fn find_as_first(&self, graph: &Graph, selection: &Selection) -> Resolution {
        let build = Build { map: self, graph };
        let ids = || [&selection.id].into_iter().chain(&selection.aliases);
        let by_id = build.resolve(ids());
        let has_all_ids = ids().all(|&id| self.index_of(id).is_some());
        if selection.rival_count == 0 && has_all_ids && !by_id.nodes().is_empty() {
            return by_id;
        }
        let by_originals = build.resolve(&selection.originals);
        match choose(&build, selection, &by_id, &by_originals) {
            Resolution::Unknown if matches!(by_id, Resolution::Deleted(_)) => by_id,
            Resolution::Unknown if matches!(by_originals, Resolution::Deleted(_)) => by_originals,
            found => found,
        }
    }
}

fn choose(build: &Build, selection: &Selection, by_id: &Resolution, by_originals: &Resolution) -> Resolution {
    let candidates = build.candidates(selection);
    if candidates.is_empty() {
        return Resolution::Unknown;
    }
    if selection.rival_count == 0 {
        if let [only] = candidates[..] {
            return Resolution::Found(only);
        }
        // It was merged from all that there was of its originals, and these are all that there is of them now.
        if selection.originals.len() > 1 && by_originals.nodes().len() == candidates.len() {
            return by_originals.clone();
        }
    }
    // A deletion is final, except for an edge or a vertex, which a later step can make again among the same faces.
    // `find` turns this `Unknown` into the deletion.
    let can_come_back = selection.id.kind() < Kind::Face && !selection.own_neighbours.is_empty();
    if matches!(by_id, Resolution::Deleted(_)) && !can_come_back {
        return Resolution::Unknown;
    }
    if selection.own_neighbours.is_empty() {
        return choose_by_place(build, selection, &candidates, by_id);
    }
    match (choose_by_neighbours(build, selection, &candidates), by_id) {
        (found, Resolution::Split(pieces)) if found.nodes().iter().all(|node| pieces.contains(node)) => {
            by_id.clone()
        }
        (Resolution::Found(node), &Resolution::Found(named)) if node != named => {
            Resolution::Ambiguous(vec![named, node])
        }
        (Resolution::Unknown, &Resolution::Found(named)) => Resolution::Ambiguous(vec![named]),
        (found, _) => found,
    }
}

/// How many of the faces around a candidate were around only the selected element, and around only its rivals.
struct Tally {
    node: NodeId,
    own: usize,
    rival: usize,
}

/// The one candidate that has more than half of the selection's own neighbours that are still in the model. Another
/// that has a few of them is passed over only if it also has a rival's.
fn choose_by_neighbours(build: &Build, selection: &Selection, candidates: &[NodeId]) -> Resolution {
    let surviving =
        selection.own_neighbours.iter().filter(|&face| !build.resolve([face]).nodes().is_empty()).count();
    let has_majority = |tally: &Tally| 2 * tally.own > surviving;

    let mut tallies = Vec::new();
    for &node in candidates {
        let around = build.faces_around(node);
        let own = around.intersection(&selection.own_neighbours).count();
        let rival = around.intersection(&selection.rival_neighbours).count();
        tallies.push(Tally { node, own, rival });
    }
    let mut contenders: Vec<&Tally> = tallies.iter().filter(|tally| tally.own > 0).collect();
    if contenders.len() > 1 {
        contenders.retain(|tally| tally.rival == 0 || has_majority(tally));
    }
    match contenders[..] {
        [only] if has_majority(only) => Resolution::Found(only.node),
        [] if tallies.iter().all(|tally| tally.rival > 0) => Resolution::Unknown,
        [] => Resolution::Ambiguous(candidates.into()),
        _ => Resolution::Ambiguous(contenders.iter().map(|tally| tally.node).collect()),
    }
}

/// An id counts if its element has kept its place among the candidates. With no id, only an element that has not
/// changed at all does.
fn choose_by_place(
    build: &Build,
    selection: &Selection,
    candidates: &[NodeId],
    by_id: &Resolution,
) -> Resolution {
    match *by_id {
        Resolution::Found(node) if has_kept_its_place(build, selection, candidates, node) => {
            return Resolution::Found(node);
        }
        Resolution::Split(_) => return by_id.clone(),
        Resolution::Unknown => {
            // This fills the graph's cache on all threads.
            let _ = Descriptor::of_all(build.graph, candidates);
            let unchanged: Vec<NodeId> =
                candidates.iter().copied().filter(|&node| is_unchanged(build, selection, node)).collect();
            if let [only] = unchanged[..] {
                return Resolution::Found(only);
            }
        }
        _ => {}
    }
    Resolution::Ambiguous(candidates.into())
}

/// Whether no candidate is nearer than `node` to where the selected element stood among its rivals.
fn has_kept_its_place(build: &Build, selection: &Selection, candidates: &[NodeId], node: NodeId) -> bool {
    let Some(own) = candidates.iter().position(|&candidate| candidate == node) else { return false };
    let recorded = Vector(selection.relative_position);
    let positions = build.relative_positions(candidates);
    let distances: Vec<f64> = positions.into_iter().map(|position| (position - recorded).length()).collect();
    let least = distances.iter().copied().fold(f64::INFINITY, f64::min);
    distances[own] <= least + EQUALLY_NEAR
}

fn is_unchanged(build: &Build, selection: &Selection, node: NodeId) -> bool {
    let Some(descriptor) = Descriptor::of_first_placement(build.graph, node) else { return false };
    descriptor.centre.distance(Point(selection.centre)) <= descriptor.tolerance()
        && (descriptor.measure - selection.measure).abs() <= DEFAULT_TOLERANCE * descriptor.measure
}
