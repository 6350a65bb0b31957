//! Comparing two revisions part by part.
//!
//! 1. `inventory` lists the parts of each revision, and their pieces. Pieces with the same `fingerprint` in the same
//!    place are equal, and their elements are matched without being measured. In a large assembly with a small change,
//!    that is nearly all of them.
//! 2. The rest is matched in place, to find the parts that are only written in another way.
//! 3. Parts whose elements have all been matched with each other are a pair. `pairing` pairs others by their names,
//!    their fingerprints and their places. The elements of each such pair are compared alone, in the part's coordinates.
//! 4. The elements of the parts that are still alone are compared all together, and parts that turn out to have much in
//!    common are a pair too.
//! 5. `report` says how each pair differs, with the help of `labels` and `motion`.
//!
//! Steps 2 and 3 need an assembly on both sides. A bare shape has no names, and its geometry decides in step 4.
//!
//! History and element ids speak of a model as a whole, so models that have them are first compared as wholes. For bare
//! shapes that is the result. For assemblies it only tells what each match rests on, because it cannot say which
//! placement of a part is which.

mod change;
mod fingerprint;
mod inventory;
mod labels;
mod motion;
mod pairing;
mod report;

use std::collections::VecDeque;

use ahash::{AHashMap, AHashSet};
use gp::Transform;
use toptools::Element;

pub use self::change::{Change, Motion, PartChange, PartState};
use self::fingerprint::{Fingerprinter, bits};
use self::inventory::{Inventory, PerElement};
use self::pairing::{Pairing, overlap, votes};
use super::both::{Both, Pair, Side};
use super::compare::{Comparer, Verdicts};
use super::{Diff, Evidence, Match, Status};
use crate::Result;

/// Parts that nothing else pairs are the same part if this share of the larger one's elements is matched with the other.
/// A block that gains as many faces as it had is still that block.
const MIN_COMMON_SHARE: f64 = 0.5;

/// What the comparison of a pair of parts has found.
struct Outcome {
    pair: Pair,
    /// How the part was moved, if it was.
    motion: Option<Transform>,
    /// What became of its elements, apart from that motion. They have their numbers in the models.
    elements: Diff,
}

struct Comparison<'a, 'b> {
    comparer: &'a Comparer<'b>,
    inventories: Both<&'a Inventory<'a>>,
    pairing: Pairing<'a>,
    /// What has become of the elements so far, as they stand in the models.
    diff: Diff,
    /// Whether `diff` has each element.
    settled: Both<PerElement<bool>>,
    /// For the old parts that were compared in their own coordinates, the motion and the result.
    in_own_frames: AHashMap<usize, (Transform, Diff)>,
}

pub(super) fn compare(comparer: &Comparer) -> Result<Diff> {
    let fingerprinter = Fingerprinter::default();
    let (old, new) = rayon::join(
        || Inventory::new(comparer.revisions.old.graph, comparer.numberings.old, &fingerprinter),
        || Inventory::new(comparer.revisions.new.graph, comparer.numberings.new, &fingerprinter),
    );
    let inventories = Both { old: &old, new: &new };
    comparer.progress.start(old.element_count() + new.element_count())?;
    let mut comparison = Comparison {
        comparer,
        inventories,
        pairing: Pairing::new(inventories),
        diff: Diff::default(),
        settled: inventories.map(|inventory| PerElement::new(inventory.numbering, false)),
        in_own_frames: AHashMap::new(),
    };
    let are_assemblies = old.is_assembly() && new.is_assembly();
    let by_lineage = if comparer.revisions.have_lineage() {
        let all = inventories.map(|inventory| {
            Vec::from_iter(inventory.pieces.iter().flat_map(|piece| piece.elements.iter().copied()))
        });
        Some(comparer.compare(all.as_ref().map(Vec::as_slice), None)?.in_model)
    } else {
        None
    };
    match &by_lineage {
        Some(found) if !are_assemblies => comparison.settle(found.clone()),
        _ => comparison.match_equal_pieces()?,
    }
    if old.parts.len() == 1 && new.parts.len() == 1 {
        comparison.pairing.join(Pair { old: 0, new: 0 });
    }
    comparison.pair_equal_parts();
    if are_assemblies {
        comparison.match_rewritten_parts()?;
        comparison.pairing.by_names();
    }
    comparison.compare_pairs()?;
    comparison.compare_the_rest()?;

    let outcomes = comparison.outcomes()?;
    let Comparison { mut diff, pairing, .. } = comparison;
    (diff.parts, diff.unchanged_parts) = report::changes(comparer, inventories, &pairing, outcomes)?;
    if let Some(found) = &by_lineage {
        credit_evidence(&mut diff, found);
    }
    diff.sort();
    Ok(diff)
}

/// Gives each match of `diff` that `found` has too the evidence that it has there.
fn credit_evidence(diff: &mut Diff, found: &Diff) {
    let evidence = AHashMap::from_iter(found.matches.iter().map(|own| ((own.old, own.new), own.evidence)));
    for matched in &mut diff.matches {
        matched.evidence = evidence.get(&(matched.old, matched.new)).copied().unwrap_or(matched.evidence);
    }
}

impl Comparison<'_, '_> {
    fn settle(&mut self, found: Diff) {
        for side in Side::BOTH {
            for element in found.elements_of(side) {
                self.settled[side][&element] = true;
            }
        }
        self.diff.append(found);
    }

    fn open_elements(&self, side: Side, parts: &[usize]) -> Vec<Element> {
        let elements = parts.iter().flat_map(|&part| self.inventories[side].elements_of(part));
        elements.filter(|element| !self.settled[side][element]).collect()
    }

    fn open_elements_of_unpaired(&self) -> Both<Vec<Element>> {
        Both::from_fn(|side| self.open_elements(side, &self.pairing.unpaired(side)))
    }

    /// Where equal pieces lie on each other, those with the same names on the way to them go together.
    fn match_equal_pieces(&mut self) -> Result<()> {
        let inventories = self.inventories;
        let mut open = inventories.map(|inventory| Vec::from_iter(0..inventory.pieces.len()));
        let mut matches = Vec::new();
        for heeds_names in [true, false] {
            let key = |side: Side, index: usize| {
                let piece = &inventories[side].pieces[index];
                let place = (bits(&piece.holder.location.transform()), piece.holder.orientation);
                let lineage = heeds_names.then(|| inventories[side].parts[piece.part].lineage);
                (piece.fingerprint, piece.elements.len(), place, lineage)
            };
            let mut waiting: AHashMap<_, VecDeque<usize>> = AHashMap::new();
            for &new in &open.new {
                waiting.entry(key(Side::New, new)).or_default().push_back(new);
            }
            open.old.retain(|&old| {
                let Some(new) = waiting.get_mut(&key(Side::Old, old)).and_then(VecDeque::pop_front) else {
                    return true;
                };
                let elements =
                    inventories.old.pieces[old].elements.iter().zip(&inventories.new.pieces[new].elements);
                let (status, evidence) = (Status::Unchanged, Evidence::Geometry);
                matches.extend(elements.map(|(&old, &new)| Match { old, new, status, evidence }));
                false
            });
            open.new = waiting.into_values().flatten().collect();
            open.new.sort_unstable();
        }
        self.comparer.progress.advance(4 * matches.len())?;
        self.settle(Diff { matches, ..Diff::default() });
        Ok(())
    }

    fn pair_equal_parts(&mut self) {
        self.pairing.by_votes(&votes(self.inventories, &[&self.diff]), |_, share| share >= 1.0);
    }

    /// A match in place is kept only if it leaves one of its two parts with no element unmatched. The others are made
    /// again with the rest of their parts, which need them as landmarks.
    fn match_rewritten_parts(&mut self) -> Result<()> {
        let open = self.open_elements_of_unpaired();
        if open.old.is_empty() || open.new.is_empty() {
            return Ok(());
        }
        let found = self.comparer.compare_in_place(open.as_ref().map(Vec::as_slice), None)?;
        let owners = self.inventories.map(|inventory| &inventory.owners);
        let incomplete = Both {
            old: AHashSet::from_iter(found.removed.iter().map(|element| owners.old[element])),
            new: AHashSet::from_iter(found.added.iter().map(|element| owners.new[element])),
        };
        let mut matches = found.matches;
        matches.retain(|matched| {
            !incomplete.old.contains(&owners.old[&matched.old])
                || !incomplete.new.contains(&owners.new[&matched.new])
        });
        self.settle(Diff { matches, ..Diff::default() });
        self.pair_equal_parts();
        Ok(())
    }

    fn compare_pairs(&mut self) -> Result<()> {
        let compare_pair = |&pair: &Pair| -> Result<(Option<Transform>, Verdicts)> {
            let open = Both::from_fn(|side| self.open_elements(side, &[pair[side]]));
            let names = open.as_ref().map(Vec::as_slice);
            let Some(motion) = self.placement_motion(pair).filter(|_| !open.old.is_empty()) else {
                return Ok((None, self.comparer.compare(names, None)?));
            };
            // A part can get another origin, and stay where it is. Then its placements mislead.
            let moved = self.comparer.compare(names, Some(motion))?;
            let kept = moved.after_motion.unchanged_count();
            if !moved.after_motion.is_same()
                && self.comparer.compare_in_place(names, None)?.unchanged_count() > kept
            {
                return Ok((None, self.comparer.compare(names, None)?));
            }
            Ok((Some(motion), moved))
        };
        let pairs = self.pairing.pairs();
        let results = self.comparer.progress.map_in_parallel(&pairs, compare_pair)?;
        for (pair, result) in pairs.into_iter().zip(results) {
            let (motion, verdicts) = result?;
            if let Some(motion) = motion.filter(|_| !verdicts.in_model.is_same()) {
                self.in_own_frames.insert(pair.old, (motion, verdicts.after_motion));
            }
            self.settle(verdicts.in_model);
        }
        Ok(())
    }

    /// The motion that the placements of two parts tell of. In a bare shape, a location is no placement that a user set.
    fn placement_motion(&self, pair: Pair) -> Option<Transform> {
        let parts = Both::from_fn(|side| &self.inventories[side].parts[pair[side]]);
        parts.old.place.and(parts.new.place)?;
        motion::between(&parts.old.placed.location, &parts.new.placed.location)
    }

    fn compare_the_rest(&mut self) -> Result<()> {
        let open = self.open_elements_of_unpaired();
        let mut found = if open.old.is_empty() || open.new.is_empty() {
            Diff { removed: open.old, added: open.new, ..Diff::default() }
        } else {
            self.comparer.compare(open.as_ref().map(Vec::as_slice), None)?.in_model
        };

        // Any two blocks are alike, so parts with different names must also stand in about the same place.
        let inventories = self.inventories;
        let is_named = |side: Side, part: usize| inventories[side].parts[part].name.is_some();
        let are_named = |pair: Pair| is_named(Side::Old, pair.old) && is_named(Side::New, pair.new);
        let mut shared = votes(inventories, &[&self.diff, &found]);
        shared.retain(|pair, _| {
            Side::BOTH.iter().all(|&side| self.pairing.partner(side, pair[side]).is_none())
        });
        self.pairing.by_votes(&shared, |pair, share| {
            share >= MIN_COMMON_SHARE && (!are_named(pair) || overlap(inventories, pair))
        });

        // A face of a part that was removed has not become a face of one that was added.
        let are_strangers = |old: &Element, new: &Element| {
            let pair = Pair { old: inventories.old.owners[old], new: inventories.new.owners[new] };
            are_named(pair) && self.pairing.partner(Side::Old, pair.old) != Some(pair.new)
        };
        let is_false = |matched: &mut Match| {
            matched.status == Status::Modified
                && matched.evidence == Evidence::Geometry
                && are_strangers(&matched.old, &matched.new)
        };
        for matched in found.matches.extract_if(.., is_false) {
            found.removed.push(matched.old);
            found.added.push(matched.new);
        }
        let is_false = |group: &mut super::Ambiguity| {
            group.old.iter().zip(&group.new).all(|(old, new)| are_strangers(old, new))
        };
        for group in found.ambiguous.extract_if(.., is_false) {
            found.removed.extend(group.old);
            found.added.extend(group.new);
        }
        self.settle(found);
        Ok(())
    }

    /// For each pair, what became of its elements.
    fn outcomes(&mut self) -> Result<Vec<Outcome>> {
        let mut by_part = report::by_old_part(&self.diff, self.inventories, &self.pairing);
        let mut outcomes = Vec::new();
        for pair in self.pairing.pairs() {
            let (motion, elements) = match self.in_own_frames.remove(&pair.old) {
                Some((motion, elements)) => (Some(motion), elements),
                None => (None, std::mem::take(&mut by_part[pair.old])),
            };
            // A part with no shapes has only its placement.
            let is_empty = self.inventories.old.parts[pair.old].element_count == 0;
            let motion = if is_empty { self.placement_motion(pair) } else { motion };
            outcomes.push(Outcome { pair, motion, elements });
        }

        // A motion may also be in the geometry, or may have been missed because history has matched the elements.
        let other_motion = |outcome: &Outcome| -> Result<Option<Transform>> {
            let Diff { removed, added, .. } = &outcome.elements;
            if outcome.elements.is_same() || !removed.is_empty() || !added.is_empty() {
                return Ok(None);
            }
            let all =
                Both::from_fn(|side| Vec::from_iter(self.inventories[side].elements_of(outcome.pair[side])));
            let names = all.as_ref().map(Vec::as_slice);
            if let Some(motion) = self.placement_motion(outcome.pair).filter(|_| outcome.motion.is_none())
                && self.comparer.compare_in_place(names, Some(motion))?.is_same()
            {
                return Ok(Some(motion));
            }
            self.comparer.find_motion(names)
        };
        let motions = self.comparer.progress.map_in_parallel(&outcomes, other_motion)?;
        for (outcome, motion) in outcomes.iter_mut().zip(motions) {
            if let Some(motion) = motion? {
                outcome.motion = Some(motion);
                outcome.elements.matches.iter_mut().for_each(|matched| matched.status = Status::Unchanged);
                outcome.elements.ambiguous.clear();
            }
        }
        Ok(outcomes)
    }
}
