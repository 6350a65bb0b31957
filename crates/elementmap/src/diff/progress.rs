//! Reporting how far a comparison has come, and stopping it.

use std::sync::OnceLock;

use fileio::{Monitor, Stage};
use rayon::prelude::*;

use crate::{NamingError, Result};

/// The stage "comparing" of a monitor, which fails with this crate's error.
pub(super) struct Progress<'a> {
    monitor: &'a Monitor,
    /// The stage and its total, once that is known.
    stage: OnceLock<(Stage<'a>, u64)>,
}

impl<'a> Progress<'a> {
    pub(super) fn new(monitor: &'a Monitor) -> Self {
        Self { monitor, stage: OnceLock::new() }
    }

    /// Starts the stage. An element counts as one unit of work when it is measured, and as another when it is matched.
    pub(super) fn start(&self, element_count: usize) -> Result<()> {
        let total = 2 * element_count as u64;
        self.stage.get_or_init(|| (self.monitor.stage("comparing", total), total));
        self.advance(0)
    }

    /// Reports `units` more as done, and fails if the comparison was cancelled.
    pub(super) fn advance(&self, units: usize) -> Result<()> {
        let Some((stage, _)) = self.stage.get() else { return self.check() };
        stage.advance(units as u64).map_err(|_| NamingError::Cancelled)
    }

    /// Reports all as done. What was removed or added may never have been measured.
    pub(super) fn finish(&self) -> Result<()> {
        self.advance(self.stage.get().map_or(0, |&(_, total)| total as usize))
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
