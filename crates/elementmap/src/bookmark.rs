//! How far a map has followed the history of its graph.
//!
//! A count of operations is not enough, since a history can be cleared and then grow to the same length again. So a
//! digest of the last operation goes with it.

use brepgraph::Operation;

use crate::id::digest;

/// How many sources, and how many deleted nodes, of an operation go into its digest. A few tell it from another. The
/// digest is saved, so this can never change.
const DIGESTED_UIDS: usize = 8;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Bookmark {
    /// How many operations have been followed.
    pub(crate) operations: u64,
    /// A digest of the last of them, or 0.
    pub(crate) check: u64,
}

impl Bookmark {
    pub(crate) fn after(operations: &[Operation]) -> Self {
        let Some(last) = operations.last() else { return Self::default() };
        let sources = last.modified.iter().chain(&last.generated).map(|relation| &relation.source);
        let uids = sources.take(DIGESTED_UIDS).chain(last.deleted.iter().take(DIGESTED_UIDS));
        Self {
            operations: operations.len() as u64,
            check: digest(&[&last.name], uids.map(|uid| uid.to_bits())),
        }
    }

    /// The part of `history` that has not been followed. After the history was cleared, that is all of it.
    pub(crate) fn unread(self, history: &[Operation]) -> &[Operation] {
        match history.split_at_checked(self.operations as usize) {
            Some((read, unread)) if Self::after(read) == self => unread,
            _ => history,
        }
    }
}
