//! The progress callback of each thread.
//!
//! It is set for a thread and not for a call, so that it also reaches the functions that have no options.

use std::cell::Cell;
use std::ffi::{CString, c_void};
use std::sync::{Mutex, PoisonError};

use de::Monitor;

use crate::failure::Code;
use crate::ffi::{Char, OptionStruct, Options, Out};
use crate::status::OdeStatus;

callbacks! {
    OnProgress(stage: *const Char, done: u64, total: u64) -> OdeStatus;
}

options! {
    /// Watches reading, writing, meshing, measuring, checking and comparing, and can cancel them.
    struct OdeProgressCallback, ode_progress_callback_init {
        /// Passed to the callback.
        user_data: *mut c_void,
        /// Told the name of a stage and how much of it is done. It runs during a call, on any of the library's threads
        /// but on one at a time, and must not call the library, throw or jump out. If it returns anything but ODE_OK,
        /// the call soon fails with ODE_CANCELLED, and changes nothing.
        progress: OnProgress,
    }
}

thread_local! {
    static CALLBACK: Cell<Option<OdeProgressCallback>> = const { Cell::new(None) };
}

/// The callback of one call.
struct Watcher {
    callback: OdeProgressCallback,
    monitor: Monitor,
}

// SAFETY: the header says that the callback runs on any of the library's threads.
unsafe impl Send for Watcher {}

impl Watcher {
    fn report(&self, stage: &str, done: u64, total: u64) {
        let Some(function) = self.callback.progress.0 else { return };
        if self.monitor.check().is_err() {
            return;
        }
        let stage = CString::new(stage).unwrap_or_default();
        // SAFETY: the caller vouched for the function and its data, and the text outlives the call.
        let answer = unsafe { function(self.callback.user_data, stage.as_ptr().cast(), done, total) };
        if answer != Code::Ok.into() {
            self.monitor.cancel();
        }
    }
}

/// Does the long part of a call, with all cores even in a forked child.
pub(crate) fn watched<T: Send>(work: impl FnOnce(Monitor) -> T + Send) -> T {
    let monitor = monitor();
    odecad::threads::run(|| work(monitor))
}

/// A monitor for one call, which tells this thread's callback if there is one.
fn monitor() -> Monitor {
    let monitor = Monitor::default();
    let Some(callback) = CALLBACK.get() else { return monitor };
    let watcher = Mutex::new(Watcher { callback, monitor: monitor.clone() });
    monitor.observed(move |progress| {
        watcher.lock().unwrap_or_else(PoisonError::into_inner).report(
            progress.stage,
            progress.done,
            progress.total,
        );
    })
}

functions! {
    /// Sets the callback for the later calls of this thread. Null removes it. The struct is copied.
    fn ode_set_progress(callback: Options<OdeProgressCallback>) {
        CALLBACK.set(callback.progress.0.map(|_| callback));
        Ok(())
    }
    /// The callback of this thread, so that it can be put back. It has no function if there is none.
    fn ode_get_progress(callback: Out<OdeProgressCallback>) {
        callback.set(CALLBACK.get().unwrap_or_else(OdeProgressCallback::usual))
    }
}
