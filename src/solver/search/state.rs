//! What the threads of one search share: the question, the cutoff, the clock, and the algorithms in the background.
//!
//! The exact engine runs in the foreground and reports its work through [`Search::spend`]. That is where the background
//! gets its turns, besides on any thread that the engine leaves idle.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::Thread;
use std::time::Duration;

use super::incumbent::Incumbent;
use super::options::Options;
use super::outcome::{Method, Outcome};
use super::parameters::Parameters;
use super::scaled::{Measure, ScaledGame};
use super::schedule::{Gain, Schedule, Turn};
use crate::game::{Goal, Partition};
use crate::{Result, Stop};

/// How long a background thread sleeps at first, and while it has nothing to do.
const NAP: Duration = Duration::from_millis(3);
/// The exact engine's work between two looks at a background in which no one was ready.
const RETRY_WORK: u64 = 1_000_000;
/// Until the exact engine has done this much work, the heuristics have hardly begun.
const YOUNG_WORK: u64 = 100_000_000;
/// Within this gap, and this one summed over the agents, a proof is in sight. The exact engine then keeps its time,
/// unless another is on the way to one.
const CLOSE_GAP: f64 = 0.02;
const CLOSE_TOTAL_GAP: f64 = 3.0;
/// This much work that lies ahead counts like one unit that has brought no progress.
const OUTLOOK_PER_STALL: f64 = 50.0;

/// The search was stopped, or is settled.
#[derive(Debug)]
pub(crate) struct Halted;

/// The result of work that ends early if the search does.
pub(crate) type Running<T> = std::result::Result<T, Halted>;

/// An algorithm that works in turns, and hands in what it has after each: a heuristic, a bound, or SAT.
pub(crate) trait Anytime: Send {
    /// Works for some ten milliseconds, or for one step that cannot be cut shorter. Ends early if `search.stop` is set,
    /// and does not call [`Search::spend`].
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
    pub threads: usize,
    /// What ends the search; without one it goes on to the optimum.
    pub goal: Option<&'a Goal>,
    /// How the search ended, if not by the exact engine running out of partitions.
    ending: Mutex<Option<Result<Outcome>>>,
    /// The incumbent's measure, and how many improvements that reflects.
    measured: Mutex<(f64, u64)>,
    least_wanted: f64,
    /// The exact engine's work: so far, at its last progress, at the last better partition, and when the background is due.
    work: AtomicU64,
    work_at_progress: AtomicU64,
    work_at_improvement: AtomicU64,
    next_turn: AtomicU64,
    /// The work at which [`Search::within`] halts the exact engine.
    deadline: AtomicU64,
    /// Whether the exact engine has work for all threads.
    crowded: AtomicBool,
    schedule: Mutex<Schedule<Box<dyn Anytime>>>,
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
        let least_wanted = match goal {
            Some(Goal::AtLeast(score)) if scaled.measures_objective() => scaled.measure_of(score).max(scaled.least),
            _ => scaled.least,
        };
        Self {
            scaled,
            incumbent,
            options,
            parameters: &options.parameters,
            stop: options.stop.child(),
            threads: options.thread_count(),
            goal,
            ending: Mutex::new(None),
            measured: Mutex::new((f64::NEG_INFINITY, 0)),
            least_wanted,
            work: AtomicU64::new(0),
            work_at_progress: AtomicU64::new(0),
            work_at_improvement: AtomicU64::new(0),
            next_turn: AtomicU64::new(0),
            deadline: AtomicU64::new(u64::MAX),
            crowded: AtomicBool::new(false),
            schedule: Mutex::new(Schedule::new()),
        }
    }

    /// Evaluates a partition exactly, and says whether it became the incumbent. `finder` is named if it ends the search.
    pub(crate) fn submit(&self, partition: Partition, finder: Method) -> bool {
        let meets = self.goal.is_some_and(|goal| self.scaled.problem.meets(&partition, goal));
        let improved = self.incumbent.offer(partition);
        if improved {
            self.work_at_improvement.store(self.work(), Relaxed);
        }
        if meets {
            self.end(Ok(Outcome::proved(finder)));
        } else if improved && self.goal.is_none() && self.incumbent.is_utopian() {
            self.end(Ok(Outcome::utopian()));
        }
        improved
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

    /// The incumbent with its measure, read in one step; `None` if that says nothing about what is wanted.
    pub(crate) fn best(&self) -> Option<(Partition, f64)> {
        let (partition, score) = self.incumbent.best().filter(|_| self.scaled.measures_objective())?;
        Some((partition, self.scaled.measure_of(&score))).filter(|(_, measure)| measure.is_finite())
    }

    /// The measure of [`Search::best`], or minus infinity. Quick, but another thread may have gone beyond it.
    pub(crate) fn best_measure(&self) -> f64 {
        let (improvements, mut measured) = (self.incumbent.improvements(), lock(&self.measured));
        if measured.1 != improvements
            && self.scaled.measures_objective()
            && let Some(score) = self.incumbent.score()
        {
            *measured = (self.scaled.measure_of(&score), improvements);
        }
        measured.0
    }

    /// Every partition that is still wanted measures at least this, up to rounding.
    pub(crate) fn cutoff(&self) -> f64 {
        self.least_wanted.max(self.best_measure() + self.scaled.granularity)
    }

    /// The next milestone of the search: any allowed partition, or one on the floors that every wanted one is on.
    /// `None` once the incumbent has reached it.
    pub(crate) fn milestone(&self) -> Option<Goal> {
        let milestone = match (self.goal, self.scaled.measure) {
            (Some(goal), _) if !self.scaled.measures_objective() => goal.clone(),
            (_, Measure::Logs) => Goal::Positive,
            _ => Goal::Feasible,
        };
        (!self.incumbent.meets(&milestone)).then_some(milestone)
    }

    /// Publishes that no wanted partition measures more than `measure`, if a positive utility earns `bonus` in place of
    /// the scaled game's. The caller has covered its own rounding.
    pub(crate) fn publish_bound(&self, measure: f64, bonus: f64) {
        if self.goal.is_some() {
            return;
        }
        let welfare = if self.scaled.measure == Measure::Support {
            self.incumbent.tighten_positive_bound(self.scaled.positive_within(measure, bonus));
            // An optimum with more positive agents than the incumbent has a lower mean under the same bound.
            let agents = self.incumbent.agents();
            self.scaled.welfare_within(measure.max(0.0) - bonus * agents as f64, agents)
        } else {
            self.scaled.welfare_within(measure, self.scaled.problem.counted_agents().count())
        };
        self.incumbent.tighten_bound(welfare);
    }

    /// The options for one of a heuristic's small searches. Its work is for the caller to report.
    pub(crate) fn options_for_turn(&self, budget: u64) -> Options {
        Options { engine: super::Engine::Price, is_nested: true, ..self.options.inner(self.stop.for_turn(budget)) }
    }

    /// Logs a detail, unless this is one of a heuristic's many small searches.
    pub(crate) fn log(&self, detail: std::fmt::Arguments) {
        if !self.options.is_nested {
            log::debug!("{detail}");
        }
    }

    /// The exact engine's work so far.
    pub(crate) fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    /// Accounts for the exact engine's work, gives the background a turn if one is due, and fails if the search is over.
    pub(crate) fn spend(&self, work: u64) -> Running<()> {
        self.stop.charge(work);
        let total = self.work.fetch_add(work, Relaxed) + work;
        if total >= self.next_turn.load(Relaxed) && !self.stop.is_set() && !self.background_turn() {
            self.next_turn.fetch_max(total + RETRY_WORK, Relaxed);
        }
        if self.stop.is_set() || total > self.deadline.load(Relaxed) { Err(Halted) } else { Ok(()) }
    }

    /// Halts `attempt` after this much work, and says whether it had finished. If it fails for another reason, so does
    /// this. Only the engine's first thread calls it.
    pub(crate) fn within(&self, work: u64, attempt: impl FnOnce() -> Running<()>) -> Running<bool> {
        let outer = self.deadline.fetch_min(self.work().saturating_add(work), Relaxed);
        let outcome = attempt();
        let is_overdue = self.work() > self.deadline.swap(outer, Relaxed);
        if outcome.is_err() && is_overdue { self.spend(0).map(|()| false) } else { outcome.map(|()| true) }
    }

    /// The work after which the exact engine is halted, at the latest.
    pub(crate) fn work_left(&self) -> u64 {
        let budget = self.stop.work_left().map_or(u64::MAX, |left| left.max(0).cast_unsigned());
        budget.min(self.deadline.load(Relaxed).saturating_sub(self.work()))
    }

    /// Notes that the exact engine has come nearer to a proof, which earns it more time.
    pub(crate) fn note_progress(&self) {
        self.work_at_progress.store(self.work(), Relaxed);
    }

    /// Notes that the exact engine expects to end a long step after this much more work. The less, the more time it earns.
    pub(crate) fn note_outlook(&self, work: f64) {
        self.work_at_progress.fetch_max(self.work().saturating_sub((work / OUTLOOK_PER_STALL) as u64), Relaxed);
    }

    /// Whether the other threads are finding better partitions, which is worth more than their help with the prices.
    pub(crate) fn is_background_busy(&self) -> bool {
        self.scaled.agent_count() > self.parameters.solo_agents
            && self.work() < 3 * self.work_at_improvement.load(Relaxed) + YOUNG_WORK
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
        let Some((number, mut algorithm)) = lock(&self.schedule).take(self.work()) else { return false };
        let turn = algorithm.turn(self).unwrap_or_else(|error| {
            self.end(Err(error));
            Turn { work: 0, gain: Gain::Finished }
        });
        self.stop.charge(turn.work);
        let is_close = self.incumbent.gap() < CLOSE_GAP.min(CLOSE_TOTAL_GAP / self.scaled.agent_count() as f64);
        let (mut schedule, now) = (lock(&self.schedule), self.work());
        schedule.give_back(number, algorithm, turn);
        let keeps_time = is_close && !schedule.has_hopeful_prover();
        let stalled = if keeps_time { 0 } else { now.saturating_sub(self.work_at_progress.load(Relaxed)) };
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
                if self.is_crowded() || !self.background_turn() {
                    std::thread::park_timeout(NAP);
                }
            }
        };
        // The scope passes on a panic of any thread.
        std::thread::scope(|scope| {
            let count = if self.scaled.agent_count() > self.parameters.solo_agents { self.threads - 1 } else { 0 };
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
                self.work.fetch_add(RETRY_WORK, Relaxed);
                std::thread::yield_now();
            }
        }
    }

    /// How many threads a step of the exact engine can have, the caller's among them.
    pub(crate) fn free_threads(&self) -> usize {
        if self.is_crowded() { 1 } else { self.threads }
    }

    pub(super) fn is_crowded(&self) -> bool {
        self.crowded.load(Relaxed)
    }

    pub(super) fn set_crowded(&self, crowded: bool) {
        self.crowded.store(crowded, Relaxed);
    }
}
