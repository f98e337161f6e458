//! What the threads of one search share, and how the exact engine and the background take turns.
//!
//! The exact engine runs in the foreground and reports its work at each [`Search::checkpoint`]. That is where the
//! background gets its turns, besides on any thread that the engine leaves idle.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::Thread;
use std::time::Duration;

use super::clock::Clock;
use super::halt::{Halted, Running};
use super::incumbent::Incumbent;
use super::options::Options;
use super::outcome::{Method, Outcome};
use super::parameters::Parameters;
use super::scaled::ScaledGame;
use super::schedule::{Gain, Schedule, Turn};
use super::target::Target;
use super::threads::Threads;
use crate::game::{Goal, Partition};
use crate::{Result, Stop};

/// How long a background thread sleeps at first, and while it has nothing to do.
const NAP: Duration = Duration::from_millis(3);

/// An algorithm that works in turns, and hands in what it has after each: a heuristic, a bound, or SAT.
pub(crate) trait Anytime: Send {
    /// Works for some ten milliseconds, or for one step that cannot be cut shorter. Ends early if `search.stop` is set,
    /// and does not call [`Search::checkpoint`].
    fn turn(&mut self, search: &Search) -> Result<Turn>;

    /// Whether it may close a small gap as well as the exact engine can.
    fn can_prove(&self) -> bool {
        false
    }
}

pub(crate) struct Search<'a> {
    pub scaled: &'a ScaledGame<'a>,
    pub incumbent: &'a Incumbent<'a>,
    pub options: &'a Options,
    pub parameters: &'a Parameters,
    /// Set with the options' signal, and once the search is settled.
    pub stop: Stop,
    /// What ends the search; without one it goes on to the optimum.
    pub goal: Option<&'a Goal>,
    pub target: Target<'a>,
    pub clock: Clock,
    pub threads: Threads,
    /// A price for each agent from a relaxation that is nearly tight, for column generation to start from.
    pub first_prices: OnceLock<Vec<f64>>,
    /// How the search ended, if not by the exact engine running out of partitions.
    ending: Mutex<Option<Result<Outcome>>>,
    /// The last partition that was suggested, and not yet taken.
    suggestion: Mutex<Option<Partition>>,
    schedule: Mutex<Schedule<Box<dyn Anytime>>>,
    /// The exact engine's work at which the background is due its next turn.
    next_turn: AtomicU64,
}

/// Ends the background threads when dropped, so also on a panic.
struct StopOnDrop<'a> {
    stop: &'a Stop,
    threads: Vec<Thread>,
}

impl Drop for StopOnDrop<'_> {
    fn drop(&mut self) {
        self.stop.raise();
        self.threads.iter().for_each(Thread::unpark);
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Search<'a> {
    /// A search with nothing in the background.
    pub(crate) fn new(
        scaled: &'a ScaledGame<'a>,
        goal: Option<&'a Goal>,
        incumbent: &'a Incumbent<'a>,
        options: &'a Options,
    ) -> Self {
        Self {
            scaled,
            incumbent,
            options,
            parameters: &options.parameters,
            stop: options.stop.child(),
            goal,
            target: Target::new(scaled, goal, incumbent),
            clock: Clock::new(options.parameters.schedule_outlook_per_stall),
            threads: Threads::new(options.thread_count()),
            first_prices: OnceLock::new(),
            ending: Mutex::new(None),
            suggestion: Mutex::new(None),
            schedule: Mutex::new(Schedule::new(Arc::clone(&options.parameters))),
            next_turn: AtomicU64::new(0),
        }
    }

    /// Evaluates a partition exactly, and says whether it became the incumbent. `finder` is named if it ends the search.
    pub(crate) fn submit(&self, partition: Partition, finder: Method) -> bool {
        let meets = self.goal.is_some_and(|goal| self.scaled.problem.meets(&partition, goal));
        let improved = self.incumbent.offer(partition);
        if improved {
            self.clock.note_improvement();
        }
        if meets {
            self.end(Ok(Outcome::proved(finder)));
        } else if let Some(proof) =
            (improved && self.goal.is_none()).then(|| self.incumbent.ceiling_reached()).flatten()
        {
            self.end(Ok(proof));
        }
        improved
    }

    /// Leaves a partition for local search to improve. It need not be allowed.
    pub(crate) fn suggest(&self, partition: Partition) {
        *lock(&self.suggestion) = Some(partition);
    }

    pub(crate) fn take_suggestion(&self) -> Option<Partition> {
        lock(&self.suggestion).take()
    }

    /// Ends the search: the goal is met, no wanted partition is left, or something has failed.
    pub(crate) fn end(&self, ending: Result<Outcome>) {
        let mut recorded = lock(&self.ending);
        // A failed self-check casts doubt on any answer.
        if recorded.is_none() || ending.is_err() {
            *recorded = Some(ending);
        }
        self.stop.raise();
    }

    /// What was given to [`Search::end`], or else `otherwise`.
    pub(crate) fn outcome_or(&self, otherwise: Outcome) -> Result<Outcome> {
        lock(&self.ending).take().unwrap_or(Ok(otherwise))
    }

    /// The options for one of a heuristic's small searches. Its work is for the caller to report.
    pub(crate) fn options_for_turn(&self, budget: u64) -> Options {
        Options { is_nested: true, ..self.options.inner(self.stop.for_turn(budget)) }
    }

    /// Logs a detail, unless this is one of a heuristic's many small searches.
    pub(crate) fn log(&self, detail: std::fmt::Arguments) {
        if !self.options.is_nested {
            log::debug!("{detail}");
        }
    }

    /// Accounts for the exact engine's work, gives the background a turn if one is due, and fails if the search is over
    /// or the present attempt has had its share.
    pub(crate) fn checkpoint(&self, work: u64) -> Running<()> {
        self.stop.charge(work);
        let total = self.clock.advance(work);
        if total >= self.next_turn.load(Relaxed) && !self.stop.is_set() && !self.background_turn() {
            self.next_turn.fetch_max(total + self.parameters.schedule_retry_work, Relaxed);
        }
        if self.stop.is_set() {
            Err(Halted::Over)
        } else if total > self.clock.deadline() {
            Err(Halted::OutOfWork)
        } else {
            Ok(())
        }
    }

    /// Halts `attempt` after this much work, and says whether it had finished. If it fails for another reason, so does
    /// this. Only the engine's first thread calls it.
    pub(crate) fn within(&self, work: u64, attempt: impl FnOnce() -> Running<()>) -> Running<bool> {
        match self.clock.with_deadline(work, attempt) {
            (Err(_), true) => self.checkpoint(0).map(|()| false),
            (outcome, _) => outcome.map(|()| true),
        }
    }

    /// Whether the other threads are finding better partitions, which is worth more than their help with the prices.
    pub(crate) fn is_background_busy(&self) -> bool {
        self.scaled.agent_count() > self.parameters.solo_agents
            && self.clock.work()
                < self.parameters.schedule_busy_factor * self.clock.at_improvement()
                    + self.parameters.schedule_busy_work
    }

    /// Adds an algorithm to the background, from when the search has done `start` work. The usual weight is one.
    pub(crate) fn add_background(&self, algorithm: impl Anytime + 'static, weight: f64, start: u64) {
        let can_prove = algorithm.can_prove();
        lock(&self.schedule).add(Box::new(algorithm), can_prove, weight, start);
    }

    pub(crate) fn background_work(&self) -> u64 {
        lock(&self.schedule).background_work()
    }

    /// Gives the background no turn on the exact engine's threads until that has done this much work.
    pub(crate) fn postpone_background(&self, work: u64) {
        self.next_turn.fetch_max(work, Relaxed);
    }

    /// Runs one turn of the background; false if no algorithm is ready for one.
    pub(crate) fn background_turn(&self) -> bool {
        let Some((number, mut algorithm)) = lock(&self.schedule).take(self.clock.work()) else { return false };
        let turn = algorithm.turn(self).unwrap_or_else(|error| {
            self.end(Err(error));
            Turn { work: 0, gain: Gain::Finished }
        });
        self.stop.charge(turn.work);
        let (parameters, total_gap) = (self.parameters, self.incumbent.total_gap());
        let is_close =
            self.incumbent.gap() < parameters.schedule_close_gap && total_gap < parameters.schedule_close_total_gap;
        let despair = (total_gap / parameters.schedule_hopeless_total_gap).powi(2).max(1.0);
        let (mut schedule, now) = (lock(&self.schedule), self.clock.work());
        schedule.give_back(number, algorithm, turn);
        let keeps_time = is_close && !schedule.has_hopeful_prover();
        let stalled = if keeps_time { 0 } else { self.clock.since_progress() };
        // At first a wide gap may only mean that no bound is known yet.
        let stalled = stalled
            .saturating_add((stalled.saturating_sub(parameters.schedule_hopeful_work) as f64 * (despair - 1.0)) as u64);
        let pause = schedule.pause_after(turn, now, stalled);
        // Turns on idle threads cost the exact engine nothing, so they do not pile up a debt.
        self.next_turn.store(self.next_turn.load(Relaxed).clamp(now, now + pause) + pause, Relaxed);
        true
    }

    /// Runs `exact`, and the background on the threads that it leaves idle. The search is over afterwards.
    pub(crate) fn with_background<T>(&self, exact: impl FnOnce() -> T) -> T {
        let help = || {
            let _on_panic = StopOnDrop { stop: &self.stop, threads: Vec::new() };
            std::thread::park_timeout(NAP);
            while !self.stop.is_set() {
                if self.threads.is_crowded() || !self.background_turn() {
                    std::thread::park_timeout(NAP);
                }
            }
        };
        // The scope passes on a panic of any thread.
        std::thread::scope(|scope| {
            let count =
                if self.scaled.agent_count() > self.parameters.solo_agents { self.threads.count - 1 } else { 0 };
            let spawned = (0..count).filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, help).ok());
            let threads = spawned.map(|handle| handle.thread().clone()).collect();
            let _at_the_end = StopOnDrop { stop: &self.stop, threads };
            exact()
        })
    }

    /// Gives this thread to the background until that has done `work` in all, until the search is stopped or, where nothing
    /// would stop it, until the background has stalled.
    pub(crate) fn background_only(&self, work: u64) {
        let goes_on = || {
            let schedule = lock(&self.schedule);
            schedule.background_work() < work
                && if self.stop.is_limited() { !schedule.is_finished() } else { schedule.is_fruitful() }
        };
        while !self.stop.is_set() && goes_on() {
            if !self.background_turn() {
                // All are busy or yet to start, and starting goes by work.
                let missing = lock(&self.schedule).until_next_start(self.clock.work());
                self.clock.advance(missing.unwrap_or(self.parameters.schedule_retry_work));
                std::thread::yield_now();
            }
        }
    }
}
