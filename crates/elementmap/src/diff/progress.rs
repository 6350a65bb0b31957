//! Reporting how far a comparison has come, and stopping it.

use fileio::{Monitor, Stage};
use rayon::prelude::*;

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

    /// Converts `items` on all threads and keeps their order. It stops early if the comparison is cancelled.
    pub(super) fn map_in_parallel<T: Sync, U: Send>(
        &self,
        items: &[T],
        convert: impl Fn(&T) -> U + Sync,
    ) -> Result<Vec<U>> {
        let convert_unless_cancelled = |item| {
            self.check()?;
            Ok(convert(item))
        };
        items.par_iter().map(convert_unless_cancelled).collect()
    }
}
