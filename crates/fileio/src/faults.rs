//! Makes chosen steps of a write fail, and makes a folder act like another kind of file system, for tests.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use crate::steps::Call;

/// What a file system refuses. Each number is the `errno` that it refuses with.
#[derive(Clone, Copy, Debug, Default)]
pub struct FileSystem {
    /// Exchanging two names.
    pub exchange: Option<i32>,
    /// Making a hard link.
    pub hard_link: Option<i32>,
    /// Locking a file.
    pub lock: Option<i32>,
    /// Flushing the drive's own cache.
    pub full_sync: Option<i32>,
    /// Renaming or removing a file that is open, or a folder that holds one, as on Windows. It needs Linux's `/proc`.
    pub open_files: Option<i32>,
    /// How long a lease may stay unchanged, if not the usual time.
    pub lease_silence: Option<Duration>,
}

/// What goes wrong below one folder.
#[derive(Clone, Copy, Debug, Default)]
pub struct Plan {
    /// How many steps succeed before one fails, if any does.
    pub after: Option<usize>,
    /// Whether all later steps fail too, clean-up included, as after a crash.
    pub lasting: bool,
    /// What is always refused.
    pub file_system: FileSystem,
}

struct ActivePlan {
    folder: PathBuf,
    plan: Plan,
    steps_taken: usize,
}

static PLANS: Mutex<Vec<ActivePlan>> = Mutex::new(Vec::new());

/// Runs `work` under `plan`, and also says whether a step was made to fail.
pub fn with<T>(folder: &Path, plan: Plan, work: impl FnOnce() -> T) -> (T, bool) {
    PLANS.lock().unwrap().push(ActivePlan { folder: folder.into(), plan, steps_taken: 0 });
    let result = work();
    let mut plans = PLANS.lock().unwrap();
    let steps_taken =
        plans.extract_if(.., |active| active.folder == folder).map(|ended| ended.steps_taken).sum();
    (result, plan.after.is_some_and(|after| after < steps_taken))
}

pub(crate) fn step(path: &Path, call: Call) -> io::Result<()> {
    let mut plans = PLANS.lock().unwrap();
    let Some(active) = plans.iter_mut().find(|active| path.starts_with(&active.folder)) else {
        return Ok(());
    };
    let Plan { after, lasting, file_system } = active.plan;
    let open_files = file_system.open_files.filter(|_| call.moves_a_name() && holds_open_file(path));
    let refusal = match call {
        Call::Exchange => file_system.exchange,
        Call::HardLink => file_system.hard_link,
        Call::Lock => file_system.lock,
        Call::FullSync => file_system.full_sync,
        Call::Ordinary | Call::Unlink => None,
    };
    if let Some(errno) = refusal.or(open_files) {
        return Err(io::Error::from_raw_os_error(errno));
    }
    if call == Call::Lock {
        // A lock fails only by being refused.
        return Ok(());
    }
    active.steps_taken += 1;
    match after {
        Some(after) if active.steps_taken == after + 1 || lasting && active.steps_taken > after => {
            Err(io::ErrorKind::StorageFull.into())
        }
        _ => Ok(()),
    }
}

impl Call {
    fn moves_a_name(self) -> bool {
        matches!(self, Self::Exchange | Self::Unlink)
    }
}

/// Whether this process has `path`, or anything below it, open. A lock file does not count: Windows has its own kind.
fn holds_open_file(path: &Path) -> bool {
    let descriptors = std::fs::read_dir("/proc/self/fd").expect("this is Linux");
    let mut open_paths = descriptors.filter_map(|entry| entry.ok()?.path().read_link().ok());
    path.extension().is_none_or(|extension| extension != "ode-lock")
        && open_paths.any(|open| open.starts_with(path))
}

pub(crate) fn lease_silence(path: &Path) -> Option<Duration> {
    let plans = PLANS.lock().unwrap();
    plans.iter().find(|active| path.starts_with(&active.folder))?.plan.file_system.lease_silence
}
