//! Whether a candidate that has nobody's landmark is a piece of the selected element.
//!
//! Two new slots across a face leave a middle piece with none of its corners. But a pad that comes to overhang on a
//! second side also brings a new piece of its underside, and that is no part of the first overhang.
//!
//! What parts two pieces touches both. So the *cutters* of a candidate are the steps that made the faces around it,
//! apart from the faces that the element had around it already. A candidate is a middle piece if each of its cutters
//! also touches another piece, and a chain of shared cutters leads from it to a claimed one. That is trusted only if the
//! claimed pieces have all the element's landmarks, and each rival is accounted for.

use std::collections::BTreeSet;

use brepgraph::Kind;

use super::choose::{Choice, Verdict};
use crate::map::Name;
use crate::record::StepIndex;

type Cutters = BTreeSet<StepIndex>;

pub(super) fn cutters(choice: &Choice, index: usize) -> Cutters {
    let build = choice.build;
    let faces = build.faces_around(&choice.candidates[index].nodes);
    let originals =
        faces.into_iter().flat_map(|face| build.originals(face)).map(|entry| build.map.row(entry));
    let was_a_side = |name: &Name| choice.description.marks.sides.contains(name);
    originals.filter(|row| !row.names.iter().any(was_a_side)).map(|row| row.step).collect()
}

/// Those of `others` that a chain of shared cutters joins to one of `start`.
fn joined(all_cutters: &[Cutters], start: &[usize], others: &[usize]) -> Vec<usize> {
    let mut reached: Cutters = start.iter().flat_map(|&index| &all_cutters[index]).copied().collect();
    let mut waiting = others.to_vec();
    let mut found = Vec::new();
    while let Some(position) = waiting.iter().position(|&index| !all_cutters[index].is_disjoint(&reached)) {
        let index = waiting.swap_remove(position);
        reached.extend(&all_cutters[index]);
        found.push(index);
    }
    found
}

/// Whether each cutter of one of `pieces` also touches another of them.
fn is_enclosed(all_cutters: &[Cutters], pieces: &[usize], index: usize) -> bool {
    let is_shared = |step| pieces.iter().any(|&other| other != index && all_cutters[other].contains(step));
    all_cutters[index].iter().all(is_shared)
}

/// The `claimed` candidates with the pieces between them.
pub(super) fn with_middle_pieces(choice: &Choice, claimed: Vec<usize>) -> Verdict {
    let description = choice.description;
    let (rivals, mut open): (Vec<usize>, Vec<usize>) =
        choice.all().filter(|index| !claimed.contains(index)).partition(|&index| choice.is_a_rivals(index));
    let is_intact = match claimed[..] {
        [only] => description.marks.points().all(|mark| choice.candidates[only].marks.has_point(mark)),
        _ => false,
    };
    // An intact face can still have lost an island.
    if open.is_empty()
        || description.kind() == Kind::Vertex
        || (is_intact && description.kind() != Kind::Face)
    {
        return if description.kind() == Kind::Vertex && claimed.len() > 1 {
            choice.unchanged_among(claimed)
        } else {
            Verdict::Certain(claimed)
        };
    }
    let all_cutters: Vec<Cutters> = choice.all().map(|index| cutters(choice, index)).collect();
    let ours = joined(&all_cutters, &claimed, &open);
    let theirs = joined(&all_cutters, &rivals, &open);
    open.retain(|&index| {
        let is_elsewhere = is_intact || theirs.contains(&index);
        ours.contains(&index) || !is_elsewhere
    });
    let mut pieces = [&claimed[..], &open].concat();
    pieces.sort_unstable();
    let is_middle_piece = |&index: &usize| {
        ours.contains(&index)
            && !theirs.contains(&index)
            && is_enclosed(&all_cutters, &pieces, index)
            && choice.is_near(index)
    };
    let is_claimed_mark = |mark| claimed.iter().any(|&index| choice.candidates[index].marks.has_point(mark));
    let has_all_ends = description.marks.points().all(is_claimed_mark);
    let are_rivals_found = description.rivals.twins == 0 && rivals.len() >= description.rivals.count;
    if open.is_empty() || (has_all_ends && are_rivals_found && open.iter().all(is_middle_piece)) {
        Verdict::Certain(pieces)
    } else {
        choice.unchanged_among(pieces)
    }
}

/// Whether candidates of which none is claimed can all be pieces of one element, and no other can.
pub(super) fn are_of_one_element(choice: &Choice, pieces: &[usize]) -> bool {
    let [first, others @ ..] = pieces else { return false };
    if choice.description.kind() == Kind::Vertex {
        return others.is_empty();
    }
    let all_cutters: Vec<Cutters> = choice.all().map(|index| cutters(choice, index)).collect();
    all_cutters.iter().all(Cutters::is_empty) || joined(&all_cutters, &[*first], others).len() == others.len()
}
