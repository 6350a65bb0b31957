//! Whether a job is worth other threads.

use rayon::prelude::*;

/// Waking a thread costs about as much as decoding a small model, so small jobs stay on the caller's.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Threads {
    parallel: bool,
}

impl Threads {
    /// For a job on about `bytes` of stored data.
    pub(crate) fn for_bytes(bytes: u64) -> Self {
        Self { parallel: bytes >= 128 << 10 && rayon::current_num_threads() > 1 }
    }

    /// Runs `work` inside the pool, so that its parallel steps do not each pay for getting there.
    pub(crate) fn enter<T: Send>(self, work: impl FnOnce() -> T + Send) -> T {
        if self.parallel { rayon::scope(|_| work()) } else { work() }
    }

    pub(crate) fn join<A: Send, B: Send>(
        self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if self.parallel { rayon::join(a, b) } else { (a(), b()) }
    }

    /// Maps `items`, each of which is a fair piece of work. Of several errors, the first in order is returned.
    pub(crate) fn map<I, T: Send, E: Send>(
        self,
        items: I,
        each: impl Fn(<I as IntoIterator>::Item) -> Result<T, E> + Send + Sync,
    ) -> Result<Vec<T>, E>
    where
        I: IntoIterator<Item: Send>
            + IntoParallelIterator<Item = <I as IntoIterator>::Item, Iter: IndexedParallelIterator>,
    {
        if !self.parallel {
            return items.into_iter().map(each).collect();
        }
        let failed = std::sync::atomic::AtomicUsize::new(usize::MAX);
        let unless_late = |(at, item)| {
            use std::sync::atomic::Ordering::Relaxed;
            (at < failed.load(Relaxed)).then(|| each(item).inspect_err(|_| _ = failed.fetch_min(at, Relaxed)))
        };
        let results: Vec<Option<Result<T, E>>> =
            items.into_par_iter().enumerate().with_max_len(1).map(unless_late).collect();
        results.into_iter().flatten().collect()
    }
}
