//! Threads that still work after `fork`, for the bindings.
//!
//! The crates below do parallel work in rayon's current pool, which is the global one unless the thread belongs to
//! another. A forked child inherits the global pool but not its threads, so work that is sent there never ends, and
//! rayon cannot replace that pool. So a child never touches it:
//!
//! - [`enter`] starts every call. In a child it makes the calling thread a pool of one, in which parallel steps run in
//!   turn. Such a pool has no other thread to lose, so it survives further forks.
//! - [`run`] goes around long work. In a child it moves the work to a pool that the child has started itself.
//!
//! A process that was not forked after its first call uses the global pool, and pays for two atomic loads.

use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use rayon::{ThreadPool, ThreadPoolBuilder};

/// How many forks lie between this process and the one that made the first call.
static GENERATION: AtomicU64 = AtomicU64::new(0);

/// A pool serves one call at a time. A thread of it that waits would otherwise start on another call, which may need
/// something that the first has yet to finish. Nobody waits for this lock, as its holder may have been lost in a fork.
static IDLE_POOLS: Mutex<Vec<OwnPool>> = Mutex::new(Vec::new());

struct OwnPool {
    pool: ThreadPool,
    /// That of the process which has its threads.
    generation: u64,
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "only the C library can tell of a fork")]
fn count_forks() {
    use std::sync::atomic::AtomicBool;

    type Handler = Option<extern "C" fn()>;
    unsafe extern "C" {
        fn pthread_atfork(prepare: Handler, parent: Handler, child: Handler) -> std::ffi::c_int;
    }
    extern "C" fn in_child() {
        GENERATION.fetch_add(1, Relaxed);
    }

    // A `Once` could be left half done by a fork. Two threads may both register, and that does no harm.
    static IS_COUNTING: AtomicBool = AtomicBool::new(false);
    if !IS_COUNTING.load(Relaxed) {
        // SAFETY: the handler only adds to an atomic, which is allowed between `fork` and `exec`.
        let status = unsafe { pthread_atfork(None, None, Some(in_child)) };
        IS_COUNTING.store(status == 0, Relaxed);
    }
}

#[cfg(not(unix))]
fn count_forks() {}

/// Makes this thread fit to call the library. It must come before any other use, and again after a fork.
pub fn enter() {
    count_forks();
    if GENERATION.load(Relaxed) > 0 && rayon::current_thread_index().is_none() {
        // This starts no thread, so it cannot fail. The thread stays in the pool for good.
        std::mem::forget(ThreadPoolBuilder::new().num_threads(1).use_current_thread().build());
    }
}

/// Does `work` with all cores. In a forked child it runs on another thread, while this one waits.
pub fn run<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    count_forks();
    let generation = GENERATION.load(Relaxed);
    if generation == 0 {
        return work();
    }
    let Some(pool) = take_idle_pool(generation).or_else(|| ThreadPoolBuilder::new().build().ok()) else {
        enter();
        return work();
    };
    let result = pool.install(work);
    if let Ok(mut idle) = IDLE_POOLS.try_lock() {
        idle.push(OwnPool { pool, generation });
    }
    result
}

fn take_idle_pool(generation: u64) -> Option<ThreadPool> {
    let mut idle = IDLE_POOLS.try_lock().ok()?;
    while let Some(own) = idle.pop() {
        if own.generation == generation {
            return Some(own.pool);
        }
        // To drop it would be to wake threads that are not there.
        std::mem::forget(own);
    }
    None
}
