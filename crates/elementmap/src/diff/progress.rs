//! Reporting how far a comparison has come, and stopping it.

use fileio::{Monitor, Stage};

use crate::{NamingError, Result};

/// The stage "comparing" of a monitor, which fails with this crate's error.
pub(super) struct Progress<'a> {
    monitor: &'a Monitor,
    stage: Stage<'a>,
}

impl<'a> Progress<'a> {
    pub(super) fn new(monitor: &'a Monitor, total: usize) -> Self {
        Self { monitor, stage: monitor.stage("comparing", total as u64) }
    }

    /// Reports `units` more as done, and fails if the comparison was cancelled.
    pub(super) fn advance(&self, units: usize) -> Result<()> {
        self.stage.advance(units as u64).map_err(|_| NamingError::Cancelled)
    }

    /// Fails if the comparison was cancelled. It is one atomic load, so a loop can call it for each element.
    pub(super) fn check(&self) -> Result<()> {
        self.monitor.check().map_err(|_| NamingError::Cancelled)
    }
}
