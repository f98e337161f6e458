//! Works through many small cases, several at a time. Results come in the order of the cases, so that they do not
//! depend on the number of threads.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;

use crate::{Options, Result};

/// The results on all cases in order; or on the first so many, if one is an error or the work is stopped.
pub(super) fn in_order<C: Sync, R: Send>(
    cases: &[C],
    options: &Options,
    job: impl Fn(&C, &Options) -> Result<R> + Sync,
) -> Vec<Result<R>> {
    let threads = options.thread_count();
    let workers = threads.min(cases.len()).max(1);
    let shared = Options { threads: NonZeroUsize::new(threads / workers), ..options.clone() };
    let (next, give_up) = (AtomicUsize::new(0), options.stop.child());
    let work = || {
        let mut results = Vec::new();
        while !give_up.is_set() {
            let at = next.fetch_add(1, Ordering::Relaxed);
            let Some(case) = cases.get(at) else { break };
            let result = job(case, &shared);
            if result.is_err() {
                give_up.raise();
            }
            results.push((at, result));
        }
        results
    };
    let results = std::thread::scope(|scope| {
        // A thread that cannot be started only leaves its share to the others.
        let others =
            (1..workers).filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, work).ok()).collect_vec();
        let mut results = work();
        for other in others {
            results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.into_iter().sorted_by_key(|&(at, _)| at).map(|(_, result)| result).collect()
}
