//! The keys that tell siblings apart in the second version of the naming.
//!
//! A key is a digest of the number of siblings and of the first evidence that singles one of them out:
//!
//! 1. the marks of the whole that it belongs to (see `surroundings`);
//! 2. its own marks, with seams counted;
//! 3. its rank in the frame of a ruler.
//!
//! All of that turns with the feature. When any of it changes, the id becomes unknown and does not pass to a sibling.
//!
//! If the siblings belong to several wholes, the upper half of a key is the *tag* of its whole, and depends on the first
//! evidence alone. A fillet on one of two twin rims is told from the other fillet by the tag of its rim.
//!
//! Siblings that are named by their roles are parts of a primitive or a sketch, and the marks of everything else rest
//! on their names. They are ranked in the frame of the step.

use std::collections::BTreeMap;

use brepgraph::NodeId;
use indexmap::IndexSet;

use super::Update;
use super::siblings::{Placed, sort_by_position};
use crate::Origin;
use crate::id::digest;
use crate::record::{EntryIndex, TAG_SHIFT, Version};
use crate::surroundings::{Build, Extent, Seams};

/// Where the marks of the whole are in a sibling's evidence. They come after the number of siblings.
const WHOLE: usize = 1;

#[derive(Clone, Copy)]
pub(super) struct Sibling {
    pub(super) entry: EntryIndex,
    pub(super) node: NodeId,
}

/// Siblings that are still alike, and the evidence that they share.
struct Tie {
    members: Vec<Sibling>,
    evidence: Vec<u64>,
}

impl Tie {
    /// Parts the members by one more piece of evidence, unless there is only one.
    fn parted_by(self, evidence_of: impl Fn(Sibling) -> u64) -> Vec<Self> {
        if self.members.len() == 1 {
            return vec![self];
        }
        let mut parts = BTreeMap::<u64, Vec<Sibling>>::new();
        for member in self.members {
            parts.entry(evidence_of(member)).or_default().push(member);
        }
        let tie = |(word, members)| Self { members, evidence: [&self.evidence[..], &[word]].concat() };
        parts.into_iter().map(tie).collect()
    }

    /// Parts the members completely, by where they stand.
    fn ranked_by(self, position_of: impl Fn(NodeId) -> [f64; 4]) -> Vec<Self> {
        if self.members.len() == 1 {
            return vec![self];
        }
        let place = |&sibling: &Sibling| Placed { position: position_of(sibling.node), sibling };
        let mut placed: Vec<Placed<Sibling>> = self.members.iter().map(place).collect();
        let axis = sort_by_position(&mut placed) as u64;
        let tie = |(rank, Placed { sibling, .. })| Self {
            members: vec![sibling],
            evidence: [&self.evidence[..], &[axis, rank]].concat(),
        };
        (0..).zip(placed).map(tie).collect()
    }
}

impl Update<'_> {
    /// Gives the entries from `first` on their keys, names and current ids.
    pub(super) fn seal_from(&mut self, first: EntryIndex) {
        let entries = first..self.map.rows.len() as EntryIndex;
        let siblings =
            if self.map.version == Version::First { Vec::new() } else { std::mem::take(&mut self.siblings) };
        let groups =
            siblings.into_iter().map(|members| Tie { evidence: vec![members.len() as u64], members });
        let has_roles = |group: &Tie| self.map.row(group.members[0].entry).record.origin == Origin::Role;
        let (with_roles, others): (Vec<Tie>, Vec<Tie>) = groups.partition(has_roles);

        for group in with_roles {
            let ranked = group.ranked_by(|node| self.position(node, &self.frame).unwrap_or_default());
            self.set_keys(ranked, |evidence| digest(&["key"], evidence.iter().copied()) as u32);
        }
        self.map.give_names(entries.clone());
        for group in others {
            let parted = self.parted_by_surroundings(group);
            let has_several_wholes =
                parted.iter().any(|tie| tie.evidence[WHOLE] != parted[0].evidence[WHOLE]);
            self.set_keys(parted, |evidence| {
                let tag = if has_several_wholes { (evidence[WHOLE] as u16).max(1) } else { 0 };
                u32::from(tag) << TAG_SHIFT | u32::from(digest(&["key"], evidence.iter().copied()) as u16)
            });
        }
        for entry in entries {
            let is_new = self.map.seal(entry);
            debug_assert!(is_new, "siblings differ in their keys");
        }
    }

    fn parted_by_surroundings(&self, group: Tie) -> Vec<Tie> {
        let build = Build { map: self.map, graph: self.graph };
        let of_whole =
            |sibling: Sibling| build.marks(&build.whole(sibling.node), Seams::Ignored).digest().word();
        let of_element = |sibling: Sibling| build.marks(&[sibling.node], Seams::Counted).digest().word();
        let by_ruler = |tie: Tie| {
            if tie.members.len() == 1 {
                return vec![tie];
            }
            let ruler = build.rulers(&[tie.members[0].node]).last().and_then(|&face| build.frame(face));
            tie.ranked_by(|node| {
                let Extent { centre: [x, y, z], size, .. } =
                    build.extent(&[node]).in_frame(&ruler.unwrap_or(self.frame));
                [x, y, z, size]
            })
        };
        let ties = group.parted_by(of_whole).into_iter().flat_map(|tie| tie.parted_by(of_element));
        ties.flat_map(by_ruler).collect()
    }

    /// `singled_out` has one group of siblings, each in a tie of its own.
    fn set_keys(&mut self, singled_out: Vec<Tie>, key_of: impl Fn(&[u64]) -> u32) {
        // No key is 0, and in a large group two digests can have the same low bits.
        let mut taken = IndexSet::from([0]);
        for Tie { members, evidence } in singled_out {
            let mut key = key_of(&evidence);
            while !taken.insert(key) {
                key = key.wrapping_add(1);
            }
            self.map.rows[members[0].entry as usize].record.key = key;
        }
    }
}
