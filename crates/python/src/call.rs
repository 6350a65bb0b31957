//! The two ways to call the library. Neither lets a panic through, and both work in a forked child.
//!
//! A [`quick`] call keeps the GIL. A [`long`] call runs on a thread of its own, which never touches Python. The calling
//! thread waits without the GIL, and wakes to hand progress to the callback and to let Python see Ctrl-C. If either
//! raises an exception, the work is cancelled and the exception goes to the caller.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use odecad::{Error, ErrorKind, Monitor, threads};
use pyo3::prelude::*;

use crate::failure::{Result, of_panic};
use crate::progress::{self, Report};

/// How often Python looks for signals. To a person, this is at once.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// How long cancelled work gets to clear up. Work that takes longer is waiting for a lock or a pipe, and is left to end
/// by itself.
const CLEAR_UP_TIME: Duration = Duration::from_secs(1);

/// What the user passed as `progress`.
pub(crate) type Callback<'py> = Option<Bound<'py, PyAny>>;

enum Message<T> {
    Progress(Report),
    Finished(odecad::Result<T>),
}

pub(crate) fn quick<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    threads::enter();
    catch_unwind(AssertUnwindSafe(work)).map_err(of_panic)?
}

pub(crate) fn long<T: Send + 'static>(
    py: Python<'_>,
    callback: Callback<'_>,
    work: impl FnOnce(Monitor) -> odecad::Result<T> + Send + 'static,
) -> Result<T> {
    threads::enter();
    let (sender, mut receiver) = mpsc::channel();
    let monitor = Monitor::default();
    let monitor_of_work = if callback.is_some() {
        let sender = sender.clone();
        monitor.observed(progress::observer(move |report| drop(sender.send(Message::Progress(report)))))
    } else {
        monitor.clone()
    };
    let worker = std::thread::Builder::new().name("odecad".into()).spawn(move || {
        let outcome = catch_unwind(AssertUnwindSafe(|| threads::run(|| work(monitor_of_work))));
        // Nobody listens if the call was interrupted.
        let _ = sender.send(Message::Finished(outcome.unwrap_or_else(|panic| Err(of_panic(panic)))));
    });
    worker
        .map_err(|error| Error::new(ErrorKind::Internal, format_args!("cannot start a thread: {error}")))?;

    loop {
        let mut reports = Vec::new();
        let mut finished = None;
        for message in wait(py, &mut receiver) {
            match message {
                Message::Progress(report) => reports.push(report),
                Message::Finished(outcome) => finished = Some(outcome),
            }
        }
        if let Err(raised) = py.check_signals().and_then(|()| progress::deliver(&reports, &callback)) {
            monitor.cancel();
            // The work goes on when its reports are dropped, and must find itself cancelled then.
            drop(reports);
            if finished.is_none() {
                py.detach(move || wait_for_the_end(&receiver));
            }
            return Err(raised.into());
        }
        if let Some(outcome) = finished {
            return Ok(outcome?);
        }
    }
}

/// All messages that are there, after waiting a short time for the first.
fn wait<T: Send>(py: Python<'_>, receiver: &mut Receiver<Message<T>>) -> Vec<Message<T>> {
    py.detach(move || receiver.recv_timeout(SIGNAL_INTERVAL).into_iter().chain(receiver.try_iter()).collect())
}

fn wait_for_the_end<T>(receiver: &Receiver<Message<T>>) {
    let deadline = Instant::now() + CLEAR_UP_TIME;
    let next = || receiver.recv_timeout(deadline.saturating_duration_since(Instant::now()));
    while let Ok(Message::Progress(_)) = next() {}
}

/// Panics, so that a test can see what becomes of a fault.
#[pyfunction]
pub(crate) fn panic(py: Python<'_>, is_long: bool) -> Result<()> {
    if is_long { long(py, None, |_| panic!("as was asked")) } else { quick(|| panic!("as was asked")) }
}
