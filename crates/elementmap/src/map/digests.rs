//! How an id follows from a record. This is "Element ids" in docs/format.md, and can never change.
//!
//! There are three digests. The *family* covers the step and the sources, and the kind, origin, role and label. The
//! *id* adds what tells the members of a family apart: their context, and for siblings, their order. The *signature* is
//! what an entry gives to the digests of those that are named from it.
//!
//! Each version of the naming has its own three. They follow from each other in the same way, except that the second
//! has the key of a sibling in place of its order, and names a piece from the piece that it was
//! cut from. Otherwise the id of a piece would take in more when an earlier cut is moved to the end.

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
        let is_piece_of_a_piece = row.is_piece() && self.row(record.sources[0]).is_piece();
        let mut links = record.sources.iter().chain(&record.context).chain(&record.reference_face);
        if record.key == 0
            && !is_piece_of_a_piece
            && links.all(|&link| self.row(link).current == self.row(link).first)
        {
            return row.first;
        }
        let digester = Digester { map: self, version: Version::Second };
        digester.digests(digester.family(row.step, record), record)
    }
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
            let whole = match self.version {
                Version::First => self.map.row(record.sources[0]).original,
                Version::Second => record.sources[0],
            };
            words.push(self.of(whole).id.to_bits());
        } else {
            words.extend(self.signatures(record.sources.iter().copied()));
        }
        digest(&[&self.map.steps[step as usize], &record.label], words)
    }

    fn id(self, family: u64, record: &Record) -> ElementId {
        let context = record.context.iter().copied();
        if self.version == Version::Second && record.key != 0 {
            let mut words = vec![family, record.key.into()];
            words.extend(self.signatures(context));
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
