//! From the pairs of parts to the list of their changes.
//!
//! What happened to an assembly is said once, of the assembly: the parts that it carried along are not moved, and those
//! that stayed in it are not renamed. For that the assemblies are paired too, each with the one that most of its parts
//! are now in.

use std::collections::BTreeSet;

use ahash::{AHashMap, AHashSet};
use gp::{Point, Transform};
use indexmap::{IndexMap, IndexSet};
use topods::Shape;
use toptools::{Element, Elements};

use super::inventory::Inventory;
use super::labels::{Labelling, shade};
use super::pairing::{Pairing, middle};
use super::{Change, Outcome, PartChange, PartState, motion};
use crate::Result;
use crate::diff::both::{Both, Pair, Side};
use crate::diff::compare::Comparer;
use crate::diff::{Ambiguity, Diff};

/// The relative accuracy of a volume. A report has six digits.
const VOLUME_ACCURACY: f64 = 1e-7;

/// What `diff` says of each old part that has a partner. An element that went to another part is removed here.
pub(super) fn by_old_part(diff: &Diff, inventories: Both<&Inventory>, pairing: &Pairing) -> Vec<Diff> {
    let mut parts = vec![Diff::default(); inventories.old.parts.len()];
    let of_old = |element: &Element| inventories.old.owners[element];
    let of_new = |element: &Element| pairing.partner(Side::New, inventories.new.owners[element]);
    let (mut removed, mut added) = (diff.removed.clone(), diff.added.clone());
    for matched in &diff.matches {
        if of_new(&matched.new) == Some(of_old(&matched.old)) {
            parts[of_old(&matched.old)].matches.push(*matched);
        } else {
            removed.push(matched.old);
            added.push(matched.new);
        }
    }
    for group in &diff.ambiguous {
        let mut shares: IndexMap<usize, Ambiguity> = IndexMap::new();
        for old in &group.old {
            shares.entry(of_old(old)).or_default().old.push(*old);
        }
        for new in &group.new {
            if let Some(part) = of_new(new) {
                shares.entry(part).or_default().new.push(*new);
            }
        }
        for (part, share) in shares {
            parts[part].ambiguous.push(share);
        }
    }
    for element in removed {
        parts[of_old(&element)].removed.push(element);
    }
    for element in added {
        if let Some(part) = of_new(&element) {
            parts[part].added.push(element);
        }
    }
    parts
}

struct Reporter<'a> {
    inventories: Both<&'a Inventory<'a>>,
    /// A BRep file beside a STEP file has not lost its names and colours, so labels count only between equals.
    heeds_labels: bool,
    labellings: Both<Labelling<'a>>,
    /// The new assembly of each old one, by their places in the trees.
    assemblies: IndexMap<usize, usize>,
}

/// The changes, and the number of parts that have none.
pub(super) fn changes(
    comparer: &Comparer,
    inventories: Both<&Inventory>,
    pairing: &Pairing,
    outcomes: Vec<Outcome>,
) -> Result<(Vec<PartChange>, usize)> {
    let (old, new) = rayon::join(|| Labelling::new(inventories.old), || Labelling::new(inventories.new));
    let reporter = Reporter {
        inventories,
        heeds_labels: inventories.old.is_assembly() == inventories.new.is_assembly(),
        labellings: Both { old, new },
        assemblies: pair_assemblies(inventories, &pairing.pairs()),
    };

    let stayed = outcomes.iter().filter(|outcome| outcome.motion.is_none());
    let anchored = AHashSet::from_iter(stayed.flat_map(|outcome| reporter.old_assemblies_of(outcome)));
    let mut carriers = AHashSet::new();
    let mut entries: Vec<(Both<Option<usize>>, PartChange)> = Vec::new();
    let mut unchanged = 0;
    for mut outcome in outcomes {
        let carrier = reporter.carrier(&outcome, &anchored);
        if let Some(carrier) = carrier {
            carriers.insert(carrier);
            outcome.motion = None;
        }
        let parts = outcome.pair.map(Some);
        match reporter.of_pair(outcome) {
            Some(change) => entries.push((parts, change)),
            None => unchanged += usize::from(carrier.is_none()),
        }
    }
    for (side, change) in [(Side::Old, Change::Removed), (Side::New, Change::Added)] {
        for part in pairing.unpaired(side) {
            let states = Both::seen_from(side, Some(reporter.state(side, part)), None);
            entries.push((Both::seen_from(side, Some(part), None), entry(vec![change], states)));
        }
    }
    add_volumes(comparer, inventories, &mut entries)?;

    let mut all = reporter.of_assemblies(&carriers);
    all.extend(entries.into_iter().map(|(_, change)| change));
    Ok((all, unchanged))
}

fn entry(changes: Vec<Change>, states: Both<Option<PartState>>) -> PartChange {
    PartChange {
        changes,
        old: states.old,
        new: states.new,
        motion: None,
        recoloured: 0,
        layers: Vec::new(),
        elements: Diff::default(),
    }
}

/// The assemblies that hold `place`, from the inside out, without the top.
fn assemblies_above(inventory: &Inventory, place: Option<usize>) -> Vec<usize> {
    let parent = |&place: &usize| inventory.tree.named_parent(place);
    std::iter::successors(place.as_ref().and_then(parent), parent).collect()
}

fn pair_assemblies(inventories: Both<&Inventory>, pairs: &[Pair]) -> IndexMap<usize, usize> {
    let mut votes: IndexMap<Pair, usize> = IndexMap::new();
    for pair in pairs {
        let above = Both::from_fn(|side| {
            assemblies_above(inventories[side], inventories[side].parts[pair[side]].place)
        });
        for (old, new) in above.old.into_iter().zip(above.new) {
            *votes.entry(Pair { old, new }).or_default() += 1;
        }
    }
    let name = |side: Side, pair: &Pair| inventories[side].tree.parts[pair[side]].step.name;
    votes.sort_by_cached_key(|pair, &count| {
        (name(Side::Old, pair) != name(Side::New, pair), std::cmp::Reverse(count))
    });
    let (mut assemblies, mut taken) = (IndexMap::new(), AHashSet::new());
    for pair in votes.into_keys() {
        if !assemblies.contains_key(&pair.old) && taken.insert(pair.new) {
            assemblies.insert(pair.old, pair.new);
        }
    }
    assemblies.sort_keys();
    assemblies
}

impl Reporter<'_> {
    fn assembly_motion(&self, old: usize) -> Option<Transform> {
        let new = *self.assemblies.get(&old)?;
        motion::between(
            &self.inventories.old.tree.parts[old].location,
            &self.inventories.new.tree.parts[new].location,
        )
    }

    fn old_assemblies_of(&self, outcome: &Outcome) -> Vec<usize> {
        assemblies_above(self.inventories.old, self.inventories.old.parts[outcome.pair.old].place)
    }

    /// The outermost old assembly that has moved just as the part has. One that is `anchored` has a part that stayed.
    fn carrier(&self, outcome: &Outcome, anchored: &AHashSet<usize>) -> Option<usize> {
        let own = outcome.motion?;
        let has_moved_so =
            |old| self.assembly_motion(old).is_some_and(|motion| motion::is_same(&motion, &own));
        self.old_assemblies_of(outcome).into_iter().rfind(|old| !anchored.contains(old) && has_moved_so(*old))
    }

    /// Whether the product at `places` has another name, or is in another assembly.
    fn is_renamed(&self, places: Pair) -> bool {
        let trees = self.inventories.map(|inventory| &inventory.tree);
        let steps = Both::from_fn(|side| trees[side].parts[places[side]].step);
        let expected_parent =
            trees.old.named_parent(places.old).map(|parent| self.assemblies.get(&parent).copied());
        let is_top = trees.old.is_top(places.old) || trees.new.is_top(places.new);
        !is_top
            && (steps.old.name != steps.new.name
                || steps.old.product_name != steps.new.product_name
                || expected_parent != trees.new.named_parent(places.new).map(Some))
    }

    fn of_assemblies(&self, carriers: &AHashSet<usize>) -> Vec<PartChange> {
        let mut entries = Vec::new();
        for (&old, &new) in &self.assemblies {
            let places = Pair { old, new };
            let motion = self.assembly_motion(old).filter(|_| carriers.contains(&old));
            let mut changes = Vec::from_iter(motion.map(|_| Change::Moved));
            if self.is_renamed(places) {
                changes.push(Change::Renamed);
            }
            if changes.is_empty() {
                continue;
            }
            let state = |side: Side| {
                let tree = &self.inventories[side].tree;
                let name = tree.parts[places[side]].step.product_name.map(String::from);
                Some(PartState { path: tree.path(places[side]), name, color: None, volume: None })
            };
            let origin = self.inventories.old.tree.parts[old].location.transform().apply(Point::ORIGIN);
            let motion = motion.map(|motion| motion::seen_from(origin, &motion));
            entries.push(PartChange { motion, ..entry(changes, Both::from_fn(state)) });
        }
        entries
    }

    fn state(&self, side: Side, part: usize) -> PartState {
        let inventory = self.inventories[side];
        PartState {
            path: inventory.path_of(part),
            name: inventory.parts[part].product_name.map(String::from),
            color: self.labellings[side].main_color(inventory.elements_of(part)),
            volume: None,
        }
    }

    fn of_pair(&self, outcome: Outcome) -> Option<PartChange> {
        let Outcome { pair, motion, elements } = outcome;
        let parts = Both::from_fn(|side| &self.inventories[side].parts[pair[side]]);
        let mut changes = IndexSet::new();
        if !elements.is_same() {
            changes.insert(Change::Changed);
        }
        if motion.is_some() {
            changes.insert(Change::Moved);
        }
        if parts.old.place.zip(parts.new.place).is_some_and(|(old, new)| self.is_renamed(Pair { old, new })) {
            changes.insert(Change::Renamed);
        }
        let mut layers = BTreeSet::new();
        let recoloured = self.compare_labels(&elements, &mut changes, &mut layers);
        if changes.is_empty() {
            return None;
        }
        changes.sort();

        let is_changed = changes.contains(&Change::Changed);
        let mut change =
            entry(changes.into_iter().collect(), Both::from_fn(|side| Some(self.state(side, pair[side]))));
        change.recoloured = recoloured;
        change.layers = layers.into_iter().collect();
        change.motion = motion.map(|motion| {
            let by_placement = motion::between(&parts.old.placed.location, &parts.new.placed.location);
            let anchor = if by_placement.is_some_and(|other| motion::is_same(&other, &motion)) {
                parts.old.placed.location.transform().apply(Point::ORIGIN)
            } else {
                middle(self.inventories.old, pair.old)
            };
            motion::seen_from(anchor, &motion)
        });
        if is_changed {
            let within = Both::from_fn(|side| parts[side].placed.shape(self.inventories[side].graph));
            let within = within.map(|shape| shape.as_ref().map(Elements::new));
            change.elements = elements.renumbered(|side, element| {
                let number =
                    || within[side].as_ref()?.name(&self.inventories[side].numbering.get(element)?.1);
                number().unwrap_or(element)
            });
        }
        Some(change)
    }

    /// Adds to `changes` how the labels of the matched elements differ, and to `layers` in which others than colour
    /// and visibility. It counts the elements that have another colour.
    fn compare_labels(
        &self,
        elements: &Diff,
        changes: &mut IndexSet<Change>,
        layers: &mut BTreeSet<String>,
    ) -> usize {
        if !self.heeds_labels || self.labellings.old.is_empty() && self.labellings.new.is_empty() {
            return 0;
        }
        let mut recoloured = 0;
        for matched in &elements.matches {
            let (old, new) = (self.labellings.old.of(matched.old), self.labellings.new.of(matched.new));
            if old.color.map(shade) != new.color.map(shade) {
                recoloured += 1;
                changes.insert(Change::Recoloured);
            }
            if old.is_hidden != new.is_hidden {
                changes.insert(if new.is_hidden { Change::Hidden } else { Change::Shown });
            }
            for (own, other) in [(old, new), (new, old)] {
                for (layer, _) in own.others.iter().filter(|label| !other.others.contains(label)) {
                    changes.insert(Change::Relabelled);
                    layers.insert((*layer).to_owned());
                }
            }
        }
        recoloured
    }
}

/// Measures the parts that were added, removed or changed. Placements of one product at one scale are measured once.
fn add_volumes(
    comparer: &Comparer,
    inventories: Both<&Inventory>,
    entries: &mut [(Both<Option<usize>>, PartChange)],
) -> Result<()> {
    let key = |side: Side, part: usize| {
        let placed = &inventories[side].parts[part].placed;
        (side == Side::New, placed.node, (placed.location.transform().determinant() as f32).to_bits())
    };
    let is_measured = |change: &PartChange| change.changes[0] <= Change::Changed;
    let mut wanted = IndexMap::new();
    for (parts, _) in entries.iter().filter(|(_, change)| is_measured(change)) {
        for side in Side::BOTH {
            if let Some(part) = parts[side].filter(|&part| inventories[side].parts[part].element_count > 0) {
                wanted.entry(key(side, part)).or_insert((side, part));
            }
        }
    }
    let wanted = Vec::from_iter(wanted);
    let volumes = comparer.progress.map_in_parallel(&wanted, |&(key, (side, part))| {
        let shape = Shape::compound(inventories[side].shapes_of(part));
        let volume = brepalgo::measure(&shape, VOLUME_ACCURACY).ok().map(|measures| measures.volume.mass);
        (key, volume.filter(|volume| volume.is_finite()))
    })?;
    let volumes = AHashMap::from_iter(volumes);
    for (parts, change) in entries.iter_mut().filter(|(_, change)| is_measured(change)) {
        for (side, state) in [(Side::Old, &mut change.old), (Side::New, &mut change.new)] {
            if let Some((part, state)) = parts[side].zip(state.as_mut()) {
                state.volume = volumes.get(&key(side, part)).copied().flatten();
            }
        }
    }
    Ok(())
}
