//! How an id follows from a record. This is "Element ids" in docs/format.md, and can never change.
//!
//! There are three digests. The *family* covers the step and the sources, and the kind, origin, role and label. The
//! *id* adds what tells the members of a family apart: their context, and for siblings, their order. The *signature* is
//! what an entry gives to the digests of those that are named from it.
//!
//! Each version of the naming has its own three. They follow from each other in the same way, except that the second
//! has the key and the labelled guides of a sibling in place of its order.

use brepgraph::Kind;

use super::Row;
use crate::id::digest;
use crate::record::{EntryIndex, Order, Record, StepIndex, Version};
use crate::{ElementId, ElementMap, Origin};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Digests {
    /// What the members of its family share.
    pub(crate) family: u64,
    pub(crate) id: ElementId,
    signature: u64,
}

/// The digests of one version, for the entries that have them already.
#[derive(Clone, Copy)]
struct Digester<'a> {
    map: &'a ElementMap,
    version: Version,
}

impl ElementMap {
    /// The family of a record by the first version.
    pub(crate) fn family_of(&self, step: StepIndex, record: &Record) -> u64 {
        Digester { map: self, version: Version::First }.family(step, record)
    }

    /// The id by the first version of a record of this `family`.
    pub(crate) fn id_of(&self, family: u64, record: &Record) -> ElementId {
        Digester { map: self, version: Version::First }.id(family, record)
    }

    pub(super) fn first_digests(&self, family: u64, record: &Record) -> Digests {
        Digester { map: self, version: Version::First }.digests(family, record)
    }

    pub(super) fn second_digests(&self, row: &Row) -> Digests {
        let record = &row.record;
        let mut links = record.sources.iter().chain(&record.context).chain(&record.reference_face);
        if !has_additions(record) && links.all(|&link| self.row(link).current == self.row(link).first) {
            return row.first;
        }
        let digester = Digester { map: self, version: Version::Second };
        digester.digests(digester.family(row.step, record), record)
    }

    /// The guides of a record that the caller gave a label. The others change with the shape of the path.
    pub(crate) fn labelled_guides<'a>(&'a self, record: &'a Record) -> impl Iterator<Item = EntryIndex> {
        record.guides.iter().copied().filter(|&guide| self.row(guide).record.origin == Origin::Label)
    }
}

fn has_additions(record: &Record) -> bool {
    record.key != 0 || !record.guides.is_empty()
}

impl Digester<'_> {
    fn of(self, index: EntryIndex) -> Digests {
        let row = self.map.row(index);
        if self.version == Version::First { row.first } else { row.current }
    }

    fn digests(self, family: u64, record: &Record) -> Digests {
        let id = self.id(family, record);
        Digests { family, id, signature: self.signature(id, record) }
    }

    fn family(self, step: StepIndex, record: &Record) -> u64 {
        let mut words = vec![record.kind as u64, record.origin as u64, record.role.into()];
        if record.origin == Origin::Piece {
            let original = self.map.row(record.sources[0]).original;
            words.push(self.of(original).id.to_bits());
        } else {
            words.extend(self.signatures(record.sources.iter().copied()));
        }
        digest(&[&self.map.steps[step as usize], &record.label], words)
    }

    fn id(self, family: u64, record: &Record) -> ElementId {
        let context = record.context.iter().copied();
        if self.version == Version::Second && has_additions(record) {
            let mut words = vec![family, record.key.into()];
            words.extend(self.signatures(context.chain(self.map.labelled_guides(record))));
            return ElementId::new(record.kind, digest(&["2"], words));
        }
        if record.context.is_empty() && record.order == Order::default() {
            return ElementId::new(record.kind, family);
        }
        let Order { axis, rank, siblings } = record.order;
        let reference_face = record.reference_face.map_or(0, |face| self.of(face).signature);
        let mut words = vec![family, axis.into(), rank.into(), siblings.into(), reference_face];
        words.extend(self.signatures(context));
        ElementId::new(record.kind, digest(&[], words))
    }

    /// Splitting does not change a signature, and for an edge or a vertex between several sources, neither does the
    /// step that made it. So the ids that are built on it outlast a feature that is inserted or moved.
    fn signature(self, id: ElementId, record: &Record) -> u64 {
        match (record.origin, record.kind) {
            (Origin::Piece, _) => self.of(record.sources[0]).signature,
            (Origin::Generated | Origin::Parents, Kind::Edge | Kind::Vertex) if record.sources.len() > 1 => {
                let mut words = vec![record.kind as u64];
                words.extend(self.signatures(record.sources.iter().copied()));
                digest(&[], words)
            }
            _ => id.to_bits(),
        }
    }

    /// The distinct signatures of `entries`, in rising order.
    fn signatures(self, entries: impl Iterator<Item = EntryIndex>) -> Vec<u64> {
        let mut signatures: Vec<u64> = entries.map(|index| self.of(index).signature).collect();
        signatures.sort_unstable();
        signatures.dedup();
        signatures
    }
}
