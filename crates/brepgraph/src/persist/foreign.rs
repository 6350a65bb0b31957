//! UIDs that travel in files which are no archives.

use ahash::AHashSet;
use serde::{Deserialize, Serialize};
use topods::Shape;
use toptools::ShapeSet;

use super::identity::GraphFile;
use crate::id::LAST_SERIAL;
use crate::{Graph, GraphError, NodeId, Result, Uid};

/// All that a graph has beyond its shape, its layers and its history: the UIDs, and which compounds are products.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub struct Identities(GraphFile);

impl Identities {
    /// `set` is that of what [`Graph::to_shape`] gave.
    pub fn of(graph: &Graph, set: &ShapeSet) -> Self {
        Self(GraphFile::of(graph, set))
    }

    /// The graph of `shape`, which must have the topology that these were taken from.
    pub fn into_graph(self, shape: Option<&Shape>) -> ode::Result<Graph> {
        self.0.restore(shape)
    }
}

impl std::fmt::Debug for Identities {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Identities").finish_non_exhaustive()
    }
}

#[doc(hidden)]
impl Graph {
    /// The serial number of the next node. No UID that the graph ever gave out has this or a higher one.
    pub fn next_serial(&self) -> u64 {
        self.node_serials.next
    }

    /// Gives nodes of a new graph, which has no layers yet, the UIDs that they `claim`. The other nodes are numbered
    /// from `next_serial`, or from above the highest claim.
    ///
    /// It returns the claims that it refused: those of another kind, and all but the first for one node or one number.
    pub fn adopt_uids(&mut self, claims: &[(NodeId, Uid)], next_serial: u64) -> Result<Vec<Uid>> {
        /// An archive keeps half the numbers free, and the nodes that have no claim need room below that.
        const HIGHEST: u64 = LAST_SERIAL / 4;
        if self.in_batch() || !self.layers.data.is_empty() {
            return Err(GraphError::Impossible("only a new graph can adopt UIDs"));
        }
        let mut granted = vec![None; self.nodes.len() as usize];
        let (mut taken, mut refused) = (AHashSet::new(), Vec::new());
        let mut next = next_serial.clamp(1, HIGHEST);
        for &(node, uid) in claims {
            let slot = &mut granted[self.row(node)? as usize];
            if node.kind() == uid.kind()
                && uid.serial() < HIGHEST
                && slot.is_none()
                && taken.insert(uid.serial())
            {
                *slot = Some(uid.serial());
                next = next.max(uid.serial() + 1);
            } else {
                refused.push(uid);
            }
        }
        // Row 0 holds the roots, and has no UID.
        for (row, serial) in (0..).zip(granted).skip(1) {
            self.nodes.edit(row).serial = serial.unwrap_or(next);
            next += u64::from(serial.is_none());
        }
        self.index_serials(next, self.ref_serials.next)
            .map_err(|serial| GraphError::Inconsistent(format!("{serial} is used twice")))?;
        Ok(refused)
    }
}
