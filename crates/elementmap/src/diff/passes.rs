//! The order of the passes that match the elements of one kind. The module above lists them.

use std::collections::BTreeMap;

use super::both::{Both, Pair, Side};
use super::element_set::{ElementSet, MovedPart};
use super::matching::{Decisions, Matching};
use super::progress::Progress;
use super::unsettled::{self, Motion, Outcome};
use super::{Evidence, Revision, align, identical, lineage, similar};
use crate::{Geometry, Result};

pub(super) struct Matched {
    pub(super) decisions: Decisions,
    /// The pairs that are known to be the same points at the default tolerance, in order.
    pub(super) rewritten: Vec<Pair>,
}

pub(super) fn match_elements(
    sets: Both<&ElementSet>,
    revisions: Both<Revision>,
    progress: &Progress,
) -> Result<Matched> {
    let mut matching = Matching::new(sets);
    lineage::match_by_lineage(&mut matching, revisions, progress)?;

    // A program that scales unevenly, or that has no other surfaces, turns every face into a B-spline. The types then
    // tell nothing, and the other revision is described as it would be after that.
    let retyped;
    if matching.links().is_empty() && sets.old.is_free_form() != sets.new.is_free_form() {
        let side = if sets.old.is_free_form() { Side::New } else { Side::Old };
        retyped = sets[side].as_free_form(progress)?;
        matching.sets[side] = &retyped;
    }

    identical::match_identical(&mut matching, progress)?;
    let rewritten = identical::match_rewritten(&mut matching, progress)?;

    let has_lineage = matching.links().iter().any(|link| link.evidence != Evidence::Geometry);
    let decisions = if has_lineage || !matching.is_open_on_both_sides() {
        similar::match_similar(&mut matching, progress)?;
        matching.into_decisions()
    } else {
        match_after_aligning(matching, revisions, progress)?
    };
    Ok(Matched { decisions, rewritten })
}

fn match_after_aligning(
    matching: Matching,
    revisions: Both<Revision>,
    progress: &Progress,
) -> Result<Decisions> {
    let sets = matching.sets;
    let graphs = revisions.map(|revision| revision.graph);
    let (moved_once, moved_twice);
    let mut matching = matching;
    let mut moved = align::moved_with_the_model(&matching);
    if !moved.is_empty() {
        moved_once = sets.old.with_parts_moved(graphs.old, &moved, progress)?;
        matching = start_again(&moved_once, &matching, progress)?;
    }
    let moved_alone = align::moved_parts(&matching, progress)?;
    if !moved_alone.is_empty() {
        moved_twice = matching.sets.old.with_parts_moved(graphs.old, &moved_alone, progress)?;
        matching = start_again(&moved_twice, &matching, progress)?;
    }
    moved.extend(moved_alone);

    let outcome =
        unsettled::match_unsettled(&mut matching, sets, graphs, &motions(sets.old, &moved), progress)?;
    similar::match_similar(&mut matching, progress)?;
    match outcome {
        Outcome::InPlace => {}
        Outcome::Matched { doubtful } => {
            moved.retain(|part| part.is_firm);
            group_doubtful(&mut matching, &[&doubtful]);
        }
        Outcome::Adrift(parts) => unsettled::unlink_incoherent(&mut matching, &parts),
    }
    group_doubtful(&mut matching, &Vec::from_iter(moved.iter().map(|part| &part.doubtful)));
    Ok(matching.into_decisions())
}

/// A matching of `moved`, in place of the old elements of `earlier`, with what is now in the same place.
fn start_again<'a>(
    moved: &'a ElementSet,
    earlier: &Matching<'a>,
    progress: &Progress,
) -> Result<Matching<'a>> {
    let mut matching = Matching::new(Both { old: moved, new: earlier.sets.new });
    identical::match_identical(&mut matching, progress)?;
    identical::match_rewritten(&mut matching, progress)?;
    Ok(matching)
}

/// For each element of `set`, how its part was moved.
fn motions(set: &ElementSet, moved: &[MovedPart]) -> Vec<Motion> {
    let mut motions = vec![Motion::None; set.len()];
    for part in moved {
        for &index in &part.indices {
            if motions[index] != Motion::Firm {
                motions[index] = if part.is_firm { Motion::Firm } else { Motion::Weak };
            }
        }
    }
    motions
}

/// Turns the matches of doubtful elements into ambiguous groups: one for each list and type of geometry.
fn group_doubtful(matching: &mut Matching, lists: &[&Vec<usize>]) {
    let mut list_of = vec![None; matching.sets.old.len()];
    for (number, list) in lists.iter().enumerate() {
        for &old in *list {
            list_of[old] = Some(number);
        }
    }
    let mut groups = BTreeMap::<(Option<usize>, Geometry), Both<Vec<usize>>>::new();
    for pair in matching.unlink(|link| list_of[link.pair.old].is_some()) {
        let group =
            groups.entry((list_of[pair.old], matching.sets.old.descriptor(pair.old).geometry)).or_default();
        group.old.push(pair.old);
        group.new.push(pair.new);
    }
    for group in groups.into_values() {
        matching.add_group(group);
    }
}
