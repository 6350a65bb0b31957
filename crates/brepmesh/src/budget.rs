//! What stops the work on a face early: the limit on triangles, and cancellation.

use std::sync::atomic::{AtomicI64, Ordering};

use fileio::Monitor;

/// Why a whole pass ends without a result.
#[derive(Clone, Copy)]
pub(crate) enum Interruption {
    OverBudget,
    Cancelled,
}

/// The nodes that may still be added. All the faces of a pass draw on it, from any thread.
///
/// The planned nodes of edges and grids are deducted beforehand. Those along poles and from halved segments are not
/// counted. Nothing is paid back, so a face that is meshed again in a later round pays again.
pub(crate) struct Budget<'a> {
    spare_nodes: AtomicI64,
    monitor: &'a Monitor,
}

impl<'a> Budget<'a> {
    pub(crate) fn new(spare_nodes: i64, monitor: &'a Monitor) -> Self {
        Self { spare_nodes: AtomicI64::new(spare_nodes), monitor }
    }

    /// Pays for nodes that are about to be made.
    pub(crate) fn reserve(&self, nodes: i64) -> Result<(), Interruption> {
        let available = self.spare_nodes.fetch_sub(nodes, Ordering::Relaxed);
        if available < nodes { Err(Interruption::OverBudget) } else { Ok(()) }
    }

    /// Pays for one node that has been made. It fails if the budget was overdrawn already.
    pub(crate) fn count_node(&self) -> Result<(), Interruption> {
        let available = self.spare_nodes.fetch_sub(1, Ordering::Relaxed);
        if available < 0 { Err(Interruption::OverBudget) } else { Ok(()) }
    }

    /// This is one atomic load, so inner loops can afford it.
    pub(crate) fn check_cancelled(&self) -> Result<(), Interruption> {
        self.monitor.check().map_err(|_| Interruption::Cancelled)
    }
}
