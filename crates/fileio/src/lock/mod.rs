//! The sole right to write one path.
//!
//! The system's own lock is used wherever it works, because the system frees it the moment that its holder dies.
//! Some network shares have none. There, writers take turns through a [`Lease`].

mod lease;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::io;
use std::path::Path;
use std::time::Duration;

use self::lease::Lease;
use self::system::SystemLock;

/// How long a writer that cannot block on a lock sleeps between attempts. It is about the time of a small write.
const POLL: Duration = Duration::from_millis(5);

/// A turn at writing, which ends when this is dropped.
#[derive(Debug)]
pub(crate) enum Lock {
    System { _held: SystemLock },
    Leased(Lease),
}

impl Lock {
    /// Waits for the lock whose file is `lock_path`, or for the lease at `lease_path` if there are no locks.
    pub(crate) fn acquire(lock_path: &Path, lease_path: &Path) -> io::Result<Self> {
        match SystemLock::acquire(lock_path)? {
            Some(held) => Ok(Self::System { _held: held }),
            None => Lease::acquire(lease_path).map(Self::Leased),
        }
    }

    /// Fails if another writer has taken over, which can happen only to a lease.
    pub(crate) fn confirm(&self) -> io::Result<()> {
        match self {
            Self::System { .. } => Ok(()),
            Self::Leased(lease) => lease.confirm(),
        }
    }
}
