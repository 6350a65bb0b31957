//! Taking turns on a file system that has no locks.
//!
//! The turn belongs to the writer that creates the lease file, since creating a file that must not exist is atomic
//! on network shares too. Nothing removes the file of a writer that was killed, so the holder shows that it is alive
//! by rewriting a counter in it. A waiter that has seen no change for [`SILENCE`] removes the file. Only the waiter's
//! own clock is used, so machines need not agree on the time.
//!
//! A holder that was merely suspended for that long has lost its turn. The file starts with a token of the holder's
//! own, and the holder looks for that before it changes anything that others can see.

use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::POLL;
use crate::steps::{self, Call};

/// How long a lease may stay unchanged before its holder counts as dead. It outlasts the usual stalls of a network,
/// and is still a bearable wait after a kill.
const SILENCE: Duration = Duration::from_secs(10);

/// The holder shows itself this often in one [`SILENCE`], so that several late writes in a row do no harm.
const BEATS: u32 = 10;

/// More than the token and the counter take.
const LONGEST_CONTENT: u64 = 128;

#[derive(Debug)]
pub(crate) struct Lease {
    path: PathBuf,
    token: String,
    heartbeat: Option<Heartbeat>,
}

/// The thread that rewrites the counter. It ends when `stop` is dropped.
#[derive(Debug)]
struct Heartbeat {
    stop: Sender<()>,
    thread: JoinHandle<()>,
}

impl Lease {
    /// Waits until the lease at `path` is free or abandoned, and takes it.
    pub(super) fn acquire(path: &Path) -> io::Result<Self> {
        let silence = steps::lease_silence(path).unwrap_or(SILENCE);
        let mut last_content = None;
        let mut last_change = Instant::now();
        loop {
            steps::step(path, Call::Ordinary)?;
            match File::create_new(path) {
                Ok(file) => return Self::start(path, file, silence / BEATS),
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                Err(error) => return Err(error),
            }
            let content = read(path).ok();
            if content != last_content {
                last_content = content;
                last_change = Instant::now();
            } else if last_change.elapsed() > silence {
                steps::remove(path)?;
                last_change = Instant::now();
            }
            std::thread::sleep(POLL);
        }
    }

    fn start(path: &Path, mut file: File, interval: Duration) -> io::Result<Self> {
        let token = format!("{:016x}", RandomState::new().hash_one(std::process::id()));
        let own_token = token.clone();
        let (stop, stopped) = mpsc::channel();
        let started = beat(&mut file, &token, 0).and_then(|()| {
            std::thread::Builder::new().spawn(move || {
                let mut count = 0;
                while stopped.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
                    count += 1;
                    // If the beats keep failing, the lease is taken over, and `confirm` says so.
                    let _ = beat(&mut file, &own_token, count);
                }
            })
        });
        match started {
            Ok(thread) => Ok(Self { path: path.into(), token, heartbeat: Some(Heartbeat { stop, thread }) }),
            Err(error) => steps::remove(path).and(Err(error)),
        }
    }

    /// Fails if the lease is no longer this writer's.
    pub(super) fn confirm(&self) -> io::Result<()> {
        if read(&self.path).is_ok_and(|content| content.starts_with(self.token.as_bytes())) {
            return Ok(());
        }
        Err(io::Error::other("this write stalled for so long that another writer took its turn; try again"))
    }
}

fn beat(file: &mut File, token: &str, count: u64) -> io::Result<()> {
    file.rewind()?;
    file.write_all(format!("{token} {count}\n").as_bytes())?;
    // Other machines see the change only once it has left this one's cache.
    steps::sync(file)
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    if !path.symlink_metadata()?.is_file() {
        return Err(io::ErrorKind::InvalidData.into());
    }
    let mut content = Vec::new();
    File::open(path)?.take(LONGEST_CONTENT).read_to_end(&mut content)?;
    Ok(content)
}

impl Drop for Lease {
    fn drop(&mut self) {
        // The thread closes the file. NFS would keep an open one under another name.
        if let Some(Heartbeat { stop, thread }) = self.heartbeat.take() {
            drop(stop);
            let _ = thread.join();
        }
        if self.confirm().is_ok() {
            // A lease that stays is taken over after the silence.
            let _ = steps::remove(&self.path);
        }
    }
}
