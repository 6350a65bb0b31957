use std::fmt;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use crate::{Error, ErrorKind, Result};

/// How far one stage of a long operation has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, in a word or two.
    pub stage: &'static str,
    /// The units of work done.
    pub done: u64,
    /// The units of work in this stage.
    pub total: u64,
}

type Observer = dyn Fn(Progress) + Send + Sync;

/// Watches and cancels long operations. Clones are linked; the default watches nothing.
#[derive(Clone, Default)]
#[doc(alias = "Message_ProgressRange")]
pub struct Monitor {
    cancelled: Arc<AtomicBool>,
    observer: Option<Arc<Observer>>,
}

impl Monitor {
    /// A linked monitor that calls `observer` as work is done, possibly from several threads at once.
    pub fn observed(&self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { cancelled: self.cancelled.clone(), observer: Some(Arc::new(observer)) }
    }

    /// Makes the operations fail soon with [`ErrorKind::Cancelled`]. A cancelled write changes nothing.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Fails if the monitor was cancelled.
    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) { Err(Error::new(ErrorKind::Cancelled, "cancelled")) } else { Ok(()) }
    }

    /// Starts a stage of `total` units.
    pub fn stage(&self, name: &'static str, total: u64) -> Stage<'_> {
        Stage { monitor: self, name, done: AtomicU64::new(0), total }
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor").field("cancelled", &self.cancelled).finish_non_exhaustive()
    }
}

/// One stage of an operation, as the code that does the work sees it.
#[derive(Debug)]
pub struct Stage<'a> {
    monitor: &'a Monitor,
    name: &'static str,
    done: AtomicU64,
    total: u64,
}

impl Stage<'_> {
    /// Reports `units` more as done, and fails if the monitor was cancelled.
    pub fn advance(&self, units: u64) -> Result<()> {
        if let Some(observer) = &self.monitor.observer {
            let done = (self.done.fetch_add(units, Relaxed) + units).min(self.total);
            observer(Progress { stage: self.name, done, total: self.total });
        }
        self.monitor.check()
    }
}
