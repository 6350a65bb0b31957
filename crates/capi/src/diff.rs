//! Comparing two revisions.

use brepgraph::Kind;
use elementmap::{Change, Diff, DiffOptions, PartChange, PartState, Revision, Status};
use toptools::Element;

use crate::failure::{Result, found};
use crate::ffi::{Buffer, Char, New, Options, Out, Owned, Ref, free};
use crate::graph::{Read, Reading};
use crate::ids::OdeKind;
use crate::progress::watched;
use crate::values::{OdeBool, OdeVec3};

pub(crate) struct OdeDiff {
    differences: Vec<OdeDifference>,
    parts: Vec<PartChange>,
}

handles!(OdeDiff freed by ode_diff_free);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fate {
    Unchanged,
    Modified,
    Removed,
    Added,
    Ambiguous,
}

choices! {
    /// What became of an element.
    OdeFate of Fate {
        ODE_FATE_UNCHANGED = 0 => Fate::Unchanged,
        ODE_FATE_MODIFIED = 1 => Fate::Modified,
        ODE_FATE_REMOVED = 2 => Fate::Removed,
        ODE_FATE_ADDED = 3 => Fate::Added,
        /// It resembles several too evenly to be paired.
        ODE_FATE_AMBIGUOUS = 4 => Fate::Ambiguous,
    }
}

structs! {
    /// What became of a face, of an edge that is on no face, or of a vertex that is on no edge.
    struct OdeDifference {
        fate: OdeFate,
        kind: OdeKind,
        /// Its number in the earlier revision, as 7 for Face7, or 0 if it has none there.
        before: usize,
        /// The same in the later revision.
        after: usize,
        /// Ambiguous elements that may be each other have the same group, from 1. For the rest it is 0.
        group: usize,
    }

    /// How one placement of a part differs. In a model that is no assembly, each solid is a part.
    struct OdePartChange {
        added: OdeBool,
        removed: OdeBool,
        /// Its shape differs.
        changed: OdeBool,
        moved: OdeBool,
        /// It has another name, or is in another assembly.
        renamed: OdeBool,
        recoloured: OdeBool,
        hidden: OdeBool,
        shown: OdeBool,
        /// Another value differs, such as its material or the name of a face.
        relabelled: OdeBool,
        /// Only a part that was added, removed or changed is measured. Otherwise it is 0.
        volume_before: f64,
        volume_after: f64,
        /// The way that it went, if it was moved.
        shift: OdeVec3,
        /// By how many radians it was turned.
        angle: f64,
    }
}

options! {
    /// How to compare.
    struct OdeDiffOptions, ode_diff_options_init {
        /// By what fraction of its size an element may differ and still be unchanged, or 0 for 1e-6.
        tolerance: f64,
    }
}

impl OdeDifference {
    fn earlier(fate: Fate, element: &Element) -> Self {
        let kind = Kind::from(element.kind).into();
        Self { fate: fate.into(), kind, before: element.index + 1, after: 0, group: 0 }
    }

    fn later(fate: Fate, element: &Element) -> Self {
        Self { before: 0, after: element.index + 1, ..Self::earlier(fate, element) }
    }
}

impl From<&PartChange> for OdePartChange {
    fn from(part: &PartChange) -> Self {
        let has = |change| part.changes.contains(&change).into();
        let volume = |state: &Option<PartState>| state.as_ref().and_then(|state| state.volume).unwrap_or(0.0);
        Self {
            added: has(Change::Added),
            removed: has(Change::Removed),
            changed: has(Change::Changed),
            moved: has(Change::Moved),
            renamed: has(Change::Renamed),
            recoloured: has(Change::Recoloured),
            hidden: has(Change::Hidden),
            shown: has(Change::Shown),
            relabelled: has(Change::Relabelled),
            volume_before: volume(&part.old),
            volume_after: volume(&part.new),
            shift: part.motion.map_or(gp::Vector::ZERO, |motion| motion.shift).into(),
            angle: part.motion.map_or(0.0, |motion| motion.angle),
        }
    }
}

impl From<Diff> for OdeDiff {
    fn from(diff: Diff) -> Self {
        let mut rows = Vec::new();
        for pair in &diff.matches {
            let fate = if pair.status == Status::Unchanged { Fate::Unchanged } else { Fate::Modified };
            rows.push(OdeDifference { after: pair.new.index + 1, ..OdeDifference::earlier(fate, &pair.old) });
        }
        rows.extend(diff.removed.iter().map(|element| OdeDifference::earlier(Fate::Removed, element)));
        rows.extend(diff.added.iter().map(|element| OdeDifference::later(Fate::Added, element)));
        for (group, ambiguity) in (1..).zip(&diff.ambiguous) {
            let earlier =
                ambiguity.old.iter().map(|element| OdeDifference::earlier(Fate::Ambiguous, element));
            let later = ambiguity.new.iter().map(|element| OdeDifference::later(Fate::Ambiguous, element));
            rows.extend(earlier.chain(later).map(|row| OdeDifference { group, ..row }));
        }
        Self { differences: rows, parts: diff.parts }
    }
}

fn revision<'a>(graph: &'a Reading) -> Result<Revision<'a>> {
    Ok(Revision::new(graph, graph.document()?.elements.as_ref()))
}

functions! {
    /// Compares two revisions of a model, as the command ode diff does.
    fn ode_diff(before: Read, after: Read, options: Options<OdeDiffOptions>, diff: New<OdeDiff>) {
        let mut own = DiffOptions::default();
        if options.tolerance != 0.0 {
            own.tolerance = options.tolerance;
        }
        let (old, new) = (revision(&before)?, revision(&after)?);
        let found = watched(|monitor| {
            own.monitor = monitor;
            elementmap::diff_with(old, new, &own)
        });
        diff.give(found?.into())
    }
    /// The matches, and then what was removed, what was added and what is ambiguous.
    fn ode_diff_differences(diff: Ref<OdeDiff>, differences[capacity]: Buffer<OdeDifference>, count: Out<usize>) {
        differences.fill(count, diff.differences.iter().copied())
    }
    /// The parts that differ.
    fn ode_diff_parts(diff: Ref<OdeDiff>, parts[capacity]: Buffer<OdePartChange>, count: Out<usize>) {
        parts.fill(count, diff.parts.iter().map(OdePartChange::from))
    }
    /// The path of one of those in the earlier revision, such as Gearbox/Bolt. One that was added has none.
    fn ode_diff_part_before(diff: Ref<OdeDiff>, index: usize, path[capacity]: Buffer<Char>, size: Out<usize>) {
        path.print(size, &found(diff.parts.get(index).and_then(|part| part.old.as_ref()), "such part")?.path)
    }
    /// The same in the later revision. One that was removed has none.
    fn ode_diff_part_after(diff: Ref<OdeDiff>, index: usize, path[capacity]: Buffer<Char>, size: Out<usize>) {
        path.print(size, &found(diff.parts.get(index).and_then(|part| part.new.as_ref()), "such part")?.path)
    }
    /// Frees the result of a comparison.
    fn ode_diff_free(diff: Owned<OdeDiff>) {
        free(diff)
    }
}
