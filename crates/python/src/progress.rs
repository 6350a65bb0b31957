//! Progress on its way from the library's threads to a callback in Python.
//!
//! Only the first and the last report of each stage are passed on, and a few a second between them. The work waits for
//! the callback, so that one which raises an exception stops the work where it was.

use std::sync::mpsc::{self, Sender};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use odecad::Progress;
use pyo3::prelude::*;

use crate::call::Callback;

/// Often enough for a bar to move smoothly.
const REPORT_INTERVAL: Duration = Duration::from_millis(50);

/// How long the work waits for a callback. It cannot wait for ever: the callback, or a thread that has the GIL, may be
/// waiting for the library's threads in turn.
const PATIENCE: Duration = Duration::from_millis(250);

/// Progress that the callback has yet to see.
pub(crate) struct Report {
    progress: Progress,
    /// The work goes on when this is dropped.
    _hold: Sender<()>,
}

fn is_same_stage(a: &Progress, b: &Progress) -> bool {
    a.stage == b.stage && a.total == b.total
}

/// An observer for a monitor, which calls `send` with the reports that are worth it.
pub(crate) fn observer(send: impl Fn(Report) + Send + Sync) -> impl Fn(Progress) + Send + Sync {
    let last_sent: Mutex<Option<(Progress, Instant)>> = Mutex::new(None);
    move |progress| {
        let mut last_sent = last_sent.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((last, time)) = *last_sent
            && is_same_stage(&last, &progress)
        {
            // Threads may arrive here out of order.
            let is_behind = progress.done <= last.done;
            if is_behind || (progress.done < progress.total && time.elapsed() < REPORT_INTERVAL) {
                return;
            }
        }
        let (hold, released) = mpsc::channel();
        send(Report { progress, _hold: hold });
        let _ = released.recv_timeout(PATIENCE);
        *last_sent = Some((progress, Instant::now()));
    }
}

/// Calls the callback. If it is slow and reports have piled up, it gets only the newest of each stage.
pub(crate) fn deliver(reports: &[Report], callback: &Callback<'_>) -> PyResult<()> {
    let Some(callback) = callback else { return Ok(()) };
    for stage in reports.chunk_by(|a, b| is_same_stage(&a.progress, &b.progress)) {
        let newest = stage[stage.len() - 1].progress;
        crate::callback::call(callback, (newest.stage, newest.done, newest.total))?;
    }
    Ok(())
}
