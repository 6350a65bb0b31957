//! Naming what history speaks of.
//!
//! | a named node that | passes on |
//! |---|---|
//! | is gone, and is continued by one node | its ids, as they are |
//! | is gone, and is continued by several | its ids as the sources of those *pieces* |
//! | is gone, and is continued by none | nothing: it was deleted |
//! | stays, and is continued too | its id as the source of a copy |
//! | generated another | its id as a source of that |

use std::collections::BTreeMap;

use ahash::{AHashMap, AHashSet};
use brepgraph::{Kind, NodeId, Uid};

use super::{Draft, Update};
use crate::Origin;
use crate::record::{Fate, Links, Record, sorted_links};

/// How a result of the history is named, unless it takes over an id or is a piece.
pub(super) struct Derivation {
    origin: Origin,
    sources: Links,
}

impl Update<'_> {
    pub(super) fn derivations(&self) -> BTreeMap<Uid, Derivation> {
        let mut derivations = BTreeMap::new();
        for (&result, sources) in &self.changes.results {
            let (origin, nodes) = if sources.continued.is_empty() {
                (Origin::Generated, &sources.generated)
            } else {
                (Origin::Copy, &sources.continued)
            };
            let sources = sorted_links(nodes.iter().filter_map(|&source| self.representative(source)));
            derivations.insert(result, Derivation { origin, sources });
        }
        derivations
    }

    /// Gives the entries of each node that is gone their new fate, and notes the pieces.
    pub(super) fn pass_on_ids(&mut self) {
        let mut successors = AHashMap::<Uid, Vec<Uid>>::new();
        for (&result, sources) in &self.changes.results {
            for &source in &sources.continued {
                successors.entry(source).or_default().push(result);
            }
        }
        for source in &self.changes.gone {
            let entries = self.map.by_node.remove(source).unwrap_or_default();
            let fate = match successors.remove(source).unwrap_or_default().as_slice() {
                [] => Fate::Deleted(self.step),
                &[only] => Fate::Node(only),
                pieces => {
                    for &piece in pieces {
                        self.pieces.entry(piece).or_default().push(entries.clone());
                    }
                    Fate::Split(self.step)
                }
            };
            for entry in entries {
                self.map.set_fate(entry, fate);
            }
        }
    }

    /// Names the copies and the generated elements of one kind.
    pub(super) fn name_derived(&mut self, kind: Kind, derivations: &BTreeMap<Uid, Derivation>) {
        let mut drafts = Vec::new();
        for (&uid, derivation) in derivations {
            if uid.kind() == kind
                && self.representative(uid).is_none()
                && let Ok(node) = self.graph.node(uid)
            {
                drafts.push(Draft {
                    node,
                    record: Record::new(uid, derivation.origin, derivation.sources.clone()),
                });
            }
        }
        self.add(drafts);
    }

    /// Gives each piece one entry for each node that it is a piece of.
    pub(super) fn name_pieces(&mut self) {
        let mut created = AHashSet::new();
        for element in &self.new_elements {
            if self.changes.results.get(&element.uid).is_none_or(|sources| sources.continued.is_empty()) {
                created.insert(element.node);
            }
        }
        let mut drafts = Vec::new();
        for (&uid, cut_from) in &self.pieces {
            let Ok(node) = self.graph.node(uid) else { continue };
            // A piece is told from the others by the faces along the cut, and by what else it is, or is a piece of.
            let mut surroundings = Vec::new();
            for face in self.faces_along_cut(node, &created) {
                surroundings.extend(self.representative_of_node(face));
            }
            surroundings.extend(cut_from.iter().map(|entries| entries[0]));
            surroundings.extend(self.map.entries_of(uid).first());
            let surroundings = self.originals_of(surroundings);

            for entries in cut_from {
                let own_original = self.map.row(entries[0]).original;
                let context =
                    surroundings.iter().copied().filter(|&original| original != own_original).collect();
                let record = Record { context, ..Record::new(uid, Origin::Piece, entries.clone()) };
                drafts.push(Draft { node, record });
            }
        }
        self.add(drafts);
    }

    /// The faces at those borders of `piece` that this step `created`, rather than kept or continued.
    fn faces_along_cut(&self, piece: NodeId, created: &AHashSet<NodeId>) -> Vec<NodeId> {
        let border_kind = match piece.kind() {
            Kind::Face => Kind::Edge,
            Kind::Edge => Kind::Vertex,
            _ => return Vec::new(),
        };
        let mut faces = Vec::new();
        for border in self.graph.descendants(piece, border_kind).unwrap_or_default() {
            if created.contains(&border) {
                faces.extend(self.graph.ancestors(border, Kind::Face).unwrap_or_default());
            }
        }
        faces
    }
}
