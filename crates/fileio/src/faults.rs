//! Makes chosen steps of a write fail, for tests.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

/// What goes wrong below one folder.
#[derive(Clone, Copy, Debug, Default)]
pub struct Plan {
    /// How many steps succeed before one fails.
    pub after: usize,
    /// Whether all later steps fail too, clean-up included, as after a crash.
    pub lasting: bool,
    /// Whether to act like a file system that cannot exchange two names or make hard links.
    pub basic: bool,
}

static PLANS: Mutex<Vec<(PathBuf, Plan, usize)>> = Mutex::new(Vec::new());

/// Runs `work` under `plan`, and also says whether a step was made to fail.
pub fn with<T>(folder: &Path, plan: Plan, work: impl FnOnce() -> T) -> (T, bool) {
    PLANS.lock().unwrap().push((folder.into(), plan, 0));
    let result = work();
    let steps =
        PLANS.lock().unwrap().extract_if(.., |(path, ..)| path == folder).map(|(.., steps)| steps).sum();
    (result, plan.after < steps)
}

pub(crate) fn step(path: &Path, advanced: bool) -> io::Result<()> {
    let mut plans = PLANS.lock().unwrap();
    let Some((_, plan, steps)) = plans.iter_mut().find(|(folder, ..)| path.starts_with(folder)) else {
        return Ok(());
    };
    if advanced && plan.basic {
        return Err(io::ErrorKind::Unsupported.into());
    }
    *steps += 1;
    let fails = if plan.lasting { *steps > plan.after } else { *steps == plan.after + 1 };
    if fails { Err(io::ErrorKind::StorageFull.into()) } else { Ok(()) }
}
