//! Threads that work off a shared queue, highest rank first, and may add to it.
//!
//! The calling thread starts alone, and calls in the others only when the work has lasted: small games never pay for
//! a thread.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::halt::{Halted, Running};
use super::state::Search;

pub(crate) trait Ranked {
    fn rank(&self) -> f64;
}

/// Among equal ranks the latest comes first.
struct Entry<T>(f64, u64, T);

impl<T> Ord for Entry<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0).then(self.1.cmp(&other.1))
    }
}

impl<T> PartialOrd for Entry<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Entry<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Entry<T> {}

struct State<T> {
    waiting: BinaryHeap<Entry<T>>,
    pushed: u64,
    /// The ranks of the tasks being worked on.
    running: Vec<f64>,
    /// Why the first task that failed did so.
    halted: Option<Halted>,
}

struct Shared<T> {
    state: Mutex<State<T>>,
    wake: Condvar,
    hungry: AtomicBool,
    /// The work so far, and that after which more threads are started.
    work: AtomicU64,
    solo_work: u64,
}

/// A worker's handle on the queue.
pub(crate) struct Queue<'a, T> {
    shared: &'a Shared<T>,
    /// Starts the other threads, the first time that it is called.
    recruit: &'a dyn Fn(),
}

impl<T> Shared<T> {
    fn state(&self) -> MutexGuard<'_, State<T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T: Ranked> Queue<'_, T> {
    pub(crate) fn push(&self, task: T) {
        let mut state = self.shared.state();
        state.pushed += 1;
        let entry = Entry(task.rank(), state.pushed, task);
        state.waiting.push(entry);
        if self.shared.hungry.swap(false, Relaxed) {
            self.shared.wake.notify_all();
        }
    }

    /// Whether a thread is waiting for a task.
    pub(crate) fn is_hungry(&self) -> bool {
        self.shared.hungry.load(Relaxed)
    }

    pub(crate) fn account(&self, work: u64) {
        if self.shared.work.fetch_add(work, Relaxed) + work >= self.shared.solo_work {
            (self.recruit)();
        }
    }

    /// The highest rank among the waiting tasks, and among all unfinished ones.
    pub(crate) fn top_ranks(&self) -> (f64, f64) {
        let state = self.shared.state();
        let waiting = state.waiting.peek().map_or(f64::NEG_INFINITY, |entry| entry.0);
        (waiting, state.running.iter().copied().fold(waiting, f64::max))
    }

    fn next(&self) -> Option<(f64, T)> {
        let mut state = self.shared.state();
        while state.halted.is_none() {
            if let Some(Entry(rank, _, task)) = state.waiting.pop() {
                state.running.push(rank);
                return Some((rank, task));
            } else if state.running.is_empty() {
                break;
            }
            self.shared.hungry.store(true, Relaxed);
            state = self.shared.wake.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }

    fn work_off<W>(&self, mut worker: W, run: &impl Fn(&mut W, T, &Queue<T>) -> Running<()>) {
        while let Some((rank, task)) = self.next() {
            let mut claim = Claim { shared: self.shared, rank, outcome: Err(Halted::Over) };
            claim.outcome = run(&mut worker, task, self);
        }
    }
}

/// A task in progress. Dropping it undone, also by a panic, halts the other threads instead of leaving them waiting.
struct Claim<'a, T> {
    shared: &'a Shared<T>,
    rank: f64,
    outcome: Running<()>,
}

impl<T> Drop for Claim<'_, T> {
    fn drop(&mut self) {
        let mut state = self.shared.state();
        state.halted = state.halted.or(self.outcome.err());
        // An abandoned task stays listed: its rank still bounds what is unfinished.
        if let Some(at) =
            state.running.iter().position(|rank| self.outcome.is_ok() && rank.total_cmp(&self.rank).is_eq())
        {
            state.running.swap_remove(at);
        }
        if (state.halted.is_some() || state.running.is_empty()) && self.shared.hungry.load(Relaxed) {
            self.shared.wake.notify_all();
        }
    }
}

/// A task that is known by its number. The lowest goes first.
pub(crate) struct Numbered(pub usize);

impl Ranked for Numbered {
    fn rank(&self) -> f64 {
        -(self.0 as f64)
    }
}

/// Runs so many numbered tasks. Threads are started if the work that is `expected` of each pays for them.
pub(crate) fn share<W>(
    count: usize,
    expected: u64,
    search: &Search,
    worker: impl Fn() -> W + Sync,
    run: impl Fn(&mut W, usize) -> Running<()> + Sync,
) -> Running<()> {
    drain((0..count).map(Numbered).collect(), search, worker, |worker, Numbered(number), queue| {
        queue.account(if count > 1 { expected.min(search.parameters.solo_work) } else { 0 });
        run(worker, number)
    })
}

/// Runs all tasks, and those they add, on the search's threads, unless those are all at work already. Fails if any task
/// does.
pub(crate) fn drain<T: Ranked + Send, W>(
    tasks: Vec<T>,
    search: &Search,
    worker: impl Fn() -> W + Sync,
    run: impl Fn(&mut W, T, &Queue<T>) -> Running<()> + Sync,
) -> Running<()> {
    let pushed = tasks.len() as u64;
    let waiting = tasks.into_iter().zip(0..).map(|(task, order)| Entry(task.rank(), order, task)).collect();
    let state = Mutex::new(State { waiting, pushed, running: Vec::new(), halted: None });
    let shared = Shared {
        state,
        wake: Condvar::new(),
        hungry: AtomicBool::new(false),
        work: AtomicU64::new(0),
        solo_work: search.parameters.solo_work,
    };
    let (was_crowded, threads) = (search.threads.is_crowded(), search.threads.free());
    std::thread::scope(|scope| {
        let started = std::cell::Cell::new(1);
        let recruit = || {
            for _ in started.replace(threads)..threads {
                search.threads.set_crowded(true);
                // If the system has no thread to give, the work is done by those already at it.
                let help = || Queue { shared: &shared, recruit: &|| () }.work_off(worker(), &run);
                std::thread::Builder::new().spawn_scoped(scope, help).ok();
            }
        };
        Queue { shared: &shared, recruit: &recruit }.work_off(worker(), &run);
    });
    search.threads.set_crowded(was_crowded);
    shared.state().halted.map_or(Ok(()), Err)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::search::{Incumbent, Options, ScaledGame};
    use crate::{GameBuilder, Objective, Problem};

    #[test]
    fn shared_tasks_run_once_each_and_start_no_threads_of_their_own() {
        let problem = Problem::new(GameBuilder::new(["a"]).build().unwrap(), Objective::Utilitarian);
        let (scaled, incumbent) = (ScaledGame::for_goal(&problem, None), Incumbent::new(&problem, None));
        let options = Options { threads: 3.try_into().ok(), ..Options::default() };
        let (search, done) = (Search::new(&scaled, None, &incumbent, &options), Mutex::new(Vec::new()));
        let run = |(): &mut (), outer: usize| {
            let thread = std::thread::current().id();
            share(
                4,
                search.parameters.solo_work,
                &search,
                || (),
                |(), inner| {
                    assert_eq!((std::thread::current().id(), search.threads.free()), (thread, 1));
                    done.lock().unwrap().push(4 * outer + inner);
                    Ok(())
                },
            )
        };
        share(10, search.parameters.solo_work, &search, || (), run).unwrap();
        let mut done = done.into_inner().unwrap();
        done.sort_unstable();
        assert_eq!((done, search.threads.free()), ((0..40).collect(), 3));
    }
}
