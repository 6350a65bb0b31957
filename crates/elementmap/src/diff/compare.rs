//! Comparing some elements of one revision with some of the other: all of them, or those of a part.

use brepgraph::Numbering;
use gp::Transform;
use topods::ShapeKind;
use toptools::Element;

use super::both::{Both, Pair};
use super::element::PlacedElement;
use super::element_set::ElementSet;
use super::matching::Matching;
use super::passes::{self, Matched};
use super::progress::Progress;
use super::{Ambiguity, Diff, Match, Revision, Status, align, identical, same_shape};
use crate::descriptor::DEFAULT_TOLERANCE;
use crate::{Descriptor, Result};

/// The kinds that are compared, in order.
const KINDS: [ShapeKind; 3] = [ShapeKind::Face, ShapeKind::Edge, ShapeKind::Vertex];

/// A copy may be written less exactly than its original, but its area differs by less than this share.
const SAME_AREA: f64 = 1e-3;

pub(super) type Names<'a> = Both<&'a [Element]>;

pub(super) struct Comparer<'a> {
    pub(super) revisions: Both<Revision<'a>>,
    pub(super) numberings: Both<&'a Numbering<'a>>,
    pub(super) tolerance: f64,
    pub(super) progress: &'a Progress<'a>,
}

/// One matching, with two verdicts on each pair.
#[derive(Default)]
pub(super) struct Verdicts {
    /// As the elements stand in the models.
    pub(super) in_model: Diff,
    /// After the old ones have been moved.
    pub(super) after_motion: Diff,
}

impl Comparer<'_> {
    /// The sets of each kind that `names` has.
    fn measure(&self, names: Names) -> Result<Vec<Both<ElementSet>>> {
        let mut all = Vec::new();
        for kind in KINDS {
            let names =
                names.map(|names| Vec::from_iter(names.iter().copied().filter(|name| name.kind == kind)));
            if names.old.is_empty() && names.new.is_empty() {
                continue;
            }
            let (old, new) = rayon::join(
                || {
                    ElementSet::measure(
                        self.revisions.old.graph,
                        self.numberings.old,
                        &names.old,
                        self.progress,
                    )
                },
                || {
                    ElementSet::measure(
                        self.revisions.new.graph,
                        self.numberings.new,
                        &names.new,
                        self.progress,
                    )
                },
            );
            all.push(Both { old: old?, new: new? });
        }
        Ok(all)
    }

    fn moved(&self, old: &ElementSet, motion: Transform) -> Result<ElementSet> {
        old.subset(self.revisions.old.graph, &Vec::from_iter(0..old.len()), motion, self.progress)
    }

    /// Runs all the passes, with the old elements moved by `motion` if there is one.
    pub(super) fn compare(&self, names: Names, motion: Option<Transform>) -> Result<Verdicts> {
        let mut verdicts = Verdicts::default();
        for sets in self.measure(names)? {
            let moved = motion.map(|motion| self.moved(&sets.old, motion)).transpose()?;
            let compared = Both { old: moved.as_ref().unwrap_or(&sets.old), new: &sets.new };
            let mut matched = passes::match_elements(compared, self.revisions, self.progress)?;
            let after_motion = self.judge(compared, &matched)?;
            if moved.is_some() {
                matched.rewritten.clear();
                verdicts.in_model.append(self.judge(sets.as_ref(), &matched)?);
            } else {
                verdicts.in_model.append(after_motion.clone());
            }
            verdicts.after_motion.append(after_motion);
            self.progress.advance(sets.old.len() + sets.new.len())?;
        }
        Ok(verdicts)
    }

    /// Only matches what has the same shape in the same place, after the old elements are moved by `motion`.
    pub(super) fn compare_in_place(&self, names: Names, motion: Option<Transform>) -> Result<Diff> {
        let mut diff = Diff::default();
        for sets in self.measure(names)? {
            let moved = motion.map(|motion| self.moved(&sets.old, motion)).transpose()?;
            let compared = Both { old: moved.as_ref().unwrap_or(&sets.old), new: &sets.new };
            let mut matching = Matching::new(compared);
            identical::match_identical(&mut matching, self.progress)?;
            let rewritten = identical::match_rewritten(&mut matching, self.progress)?;
            diff.append(self.judge(compared, &Matched { decisions: matching.into_decisions(), rewritten })?);
        }
        Ok(diff)
    }

    /// A rigid motion that lays all the old elements on the new ones, found from their geometry alone.
    pub(super) fn find_motion(&self, names: Names) -> Result<Option<Transform>> {
        // Most parts that were changed have another area, and the descriptors are cached.
        let extent = Both::from_fn(|side| -> f64 {
            let placed = names[side].iter().filter_map(|&name| self.numberings[side].get(name));
            let measure = |(node, shape): (_, _)| {
                Some(Descriptor::of(self.revisions[side].graph, node).ok()?.used_as(&shape).measure)
            };
            placed.filter_map(measure).sum()
        });
        if (extent.old - extent.new).abs() > SAME_AREA * extent.old {
            return Ok(None);
        }
        let sets = self.measure(names)?;
        let Some(sets) = sets.first() else { return Ok(None) };
        let moved = align::moved_parts(&Matching::new(sets.as_ref()), self.progress)?;
        let Some(motion) = moved.iter().max_by_key(|part| part.indices.len()).map(|part| part.motion) else {
            return Ok(None);
        };
        let is_rigid = (motion.scale() - 1.0).abs() <= DEFAULT_TOLERANCE;
        Ok((is_rigid && self.compare_in_place(names, Some(motion))?.is_same()).then_some(motion))
    }

    fn judge(&self, sets: Both<&ElementSet>, matched: &Matched) -> Result<Diff> {
        let Matched { decisions, rewritten } = matched;
        let is_rewritten =
            |pair: &Pair| self.tolerance >= DEFAULT_TOLERANCE && rewritten.binary_search(pair).is_ok();
        let matches = self.progress.map_in_parallel(&decisions.links, |link| {
            let old: &PlacedElement = &sets.old.elements[link.pair.old];
            let new = &sets.new.elements[link.pair.new];
            let is_unchanged = old.coincides_within(new, self.tolerance)
                || is_rewritten(&link.pair)
                || same_shape::is_same_shape(old, new, self.tolerance);
            let status = if is_unchanged { Status::Unchanged } else { Status::Modified };
            Match { old: old.name, new: new.name, status, evidence: link.evidence }
        })?;
        let ambiguity = |group: &Both<Vec<usize>>| Ambiguity {
            old: sets.old.names(&group.old),
            new: sets.new.names(&group.new),
        };
        Ok(Diff {
            matches,
            removed: sets.old.names(&decisions.unmatched.old),
            added: sets.new.names(&decisions.unmatched.new),
            ambiguous: decisions.groups.iter().map(ambiguity).collect(),
            ..Diff::default()
        })
    }
}
