//! How an id follows from a record. This is the table under "Element ids" in docs/format.md, and can never change.
//!
//! There are three digests. The *family* covers the step and the sources, and the kind, origin, role and label. The
//! *id* adds what tells the members of a family apart: their context, and for siblings, their order. The *signature* is
//! what an entry gives to the digests of those that are named from it.

use brepgraph::Kind;

use crate::id::digest;
use crate::record::{EntryIndex, Order, Record, StepIndex};
use crate::{ElementId, ElementMap, Origin};

impl ElementMap {
    pub(crate) fn family_of(&self, step: StepIndex, record: &Record) -> u64 {
        let mut words = vec![record.kind as u64, record.origin as u64, record.role.into()];
        if record.origin == Origin::Piece {
            let original = self.row(record.sources[0]).original;
            words.push(self.row(original).id.to_bits());
        } else {
            words.extend(self.signatures(&record.sources));
        }
        digest(&[&self.steps[step as usize], &record.label], words)
    }

    /// The id of a record of this `family`.
    pub(crate) fn id_of(&self, family: u64, record: &Record) -> ElementId {
        if record.context.is_empty() && record.order == Order::default() {
            return ElementId::new(record.kind, family);
        }
        let Order { axis, rank, siblings } = record.order;
        let reference_face = record.reference_face.map_or(0, |face| self.row(face).signature);
        let mut words = vec![family, axis.into(), rank.into(), siblings.into(), reference_face];
        words.extend(self.signatures(&record.context));
        ElementId::new(record.kind, digest(&[], words))
    }

    /// Splitting does not change a signature, and for an edge or a vertex between several sources, neither does the
    /// step that made it. So the ids that are built on it outlast a feature that is inserted or moved.
    pub(super) fn signature_of(&self, id: ElementId, record: &Record) -> u64 {
        match (record.origin, record.kind) {
            (Origin::Piece, _) => self.row(record.sources[0]).signature,
            (Origin::Generated | Origin::Parents, Kind::Edge | Kind::Vertex) if record.sources.len() > 1 => {
                let mut words = vec![record.kind as u64];
                words.extend(self.signatures(&record.sources));
                digest(&[], words)
            }
            _ => id.to_bits(),
        }
    }

    /// The distinct signatures of `entries`, in rising order.
    fn signatures(&self, entries: &[EntryIndex]) -> Vec<u64> {
        let mut signatures: Vec<u64> = entries.iter().map(|&index| self.row(index).signature).collect();
        signatures.sort_unstable();
        signatures.dedup();
        signatures
    }
}
