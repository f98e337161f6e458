//! What the threads of one search share: the question, the cutoff, the clock, and local search on the side.
//!
//! Time is counted in work, estimated nanoseconds, so that one thread always takes the same path.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use super::anneal::Annealer;
use super::grid::{Grid, Measure};
use super::rematch::with_none_alone;
use super::{Incumbent, Options, bound};
use crate::Stop;
use crate::game::{Goal, Partition};

/// Local search works one part in `BUSY_SHARE` until it has been fruitless for `PATIENCE` times as long as it was
/// fruitful, and one part in `IDLE_SHARE` after that.
const PATIENCE: u64 = 3;
const BUSY_SHARE: u64 = 6;
const IDLE_SHARE: u64 = 32;
/// The work of a turn of local search.
const TURN: u64 = 10_000_000;
/// A search that has lasted this long may be stopped early, so a bound better than the trivial one is worth having.
const BOUND_AFTER: u64 = 200_000_000;

/// A game up to this size is likely to be solved before a thread for local search would pay.
const SOLO_AGENTS: usize = 64;
/// How long the thread for local search sleeps at first, and while the others are all busy.
const NAP: Duration = Duration::from_millis(3);

/// The search was stopped, or has found what it was after.
#[derive(Debug)]
pub(super) struct Halted;

pub(super) type Step<T> = Result<T, Halted>;

pub(super) struct Search<'a> {
    pub grid: &'a Grid<'a>,
    pub incumbent: &'a Incumbent<'a>,
    pub stop: Stop,
    pub threads: usize,
    pub seed: u64,
    /// What ends the search; without one it goes on to the optimum.
    pub goal: Option<Goal>,
    succeeded: AtomicBool,
    /// The incumbent's measure, and how many improvements that reflects.
    measured: Mutex<(f64, u64)>,
    least_wanted: f64,
    work: AtomicU64,
    next_turn: AtomicU64,
    bounded: AtomicBool,
    /// Whether the exact search has work for all threads.
    crowded: AtomicBool,
    sideline: Mutex<Sideline>,
}

/// Ends the sidekick when dropped, so also on a panic.
struct Dismissal<'a> {
    stop: &'a Stop,
    thread: Option<std::thread::Thread>,
}

impl Drop for Dismissal<'_> {
    fn drop(&mut self) {
        self.stop.raise();
        self.thread.iter().for_each(std::thread::Thread::unpark);
    }
}

struct Sideline {
    annealer: Annealer,
    /// The annealer's work at its last success.
    fruitful: u64,
    seen_improvements: u64,
}

impl<'a> Search<'a> {
    pub(super) fn new(grid: &'a Grid<'a>, goal: Option<Goal>, incumbent: &'a Incumbent<'a>, options: &Options) -> Self {
        let least_wanted = match &goal {
            Some(Goal::AtLeast(score)) if grid.measures_objective() => grid.measure_of(score).max(grid.least),
            _ => grid.least,
        };
        let annealer = Annealer::new(grid, options.seed);
        Self {
            grid,
            incumbent,
            stop: options.stop.child(),
            threads: options.thread_count(),
            seed: options.seed,
            sideline: Mutex::new(Sideline { annealer, fruitful: 0, seen_improvements: 0 }),
            bounded: AtomicBool::new(goal.is_some()),
            crowded: AtomicBool::new(false),
            goal,
            succeeded: AtomicBool::new(false),
            measured: Mutex::new((f64::NEG_INFINITY, 0)),
            least_wanted,
            work: AtomicU64::new(0),
            next_turn: AtomicU64::new(0),
        }
    }

    /// Whether the goal has been met.
    pub(super) fn has_succeeded(&self) -> bool {
        self.succeeded.load(Relaxed)
    }

    /// Judges a partition exactly, and says whether it became the incumbent.
    pub(super) fn submit(&self, partition: Partition) -> bool {
        let meets = self.goal.as_ref().is_some_and(|goal| self.grid.problem.meets(&partition, goal));
        let improved = self.incumbent.offer(partition);
        if meets {
            self.succeeded.store(true, Relaxed);
            self.stop.raise();
        }
        improved
    }

    /// The incumbent's measure, or minus infinity if that says nothing about what is wanted.
    pub(super) fn best_measure(&self) -> f64 {
        let improvements = self.incumbent.improvements();
        let Ok(mut measured) = self.measured.lock() else { return f64::NEG_INFINITY };
        if measured.1 != improvements
            && self.grid.measures_objective()
            && let Some(score) = self.incumbent.score()
        {
            *measured = (self.grid.measure_of(&score), improvements);
        }
        measured.0
    }

    /// Every partition that is still wanted measures at least this, up to rounding.
    pub(super) fn cutoff(&self) -> f64 {
        self.least_wanted.max(self.best_measure() + self.grid.granularity)
    }

    /// Publishes that no wanted partition measures more than `measure`, if a positive utility earns `bonus`.
    pub(super) fn publish_bound(&self, measure: f64, bonus: f64) {
        if self.goal.is_some() {
            return;
        }
        let welfare = if self.grid.measure == Measure::Support {
            // An optimum with more positive agents than the incumbent has a lower mean under the same bound.
            let agents = self.incumbent.score().map_or(0, |score| score.agents);
            self.grid.welfare_within(measure.max(0.0) - bonus * agents as f64, agents)
        } else {
            self.grid.welfare_within(measure, self.grid.problem.counted_agents().count())
        };
        self.incumbent.tighten_bound(welfare);
    }

    pub(super) fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    /// Accounts for work done, gives local search its turn when that is due, and fails if the search is over.
    pub(super) fn spend(&self, work: u64) -> Step<()> {
        let total = self.work.fetch_add(work, Relaxed) + work;
        if total >= self.next_turn.load(Relaxed) {
            self.take_turn();
        }
        self.bound_once(total);
        if self.stop.is_set() { Err(Halted) } else { Ok(()) }
    }

    /// Runs `exact`, and local search beside it while that leaves a thread idle. The search is over afterwards.
    pub(super) fn with_sidekick<T>(&self, exact: impl FnOnce() -> T) -> T {
        let help = || {
            std::thread::park_timeout(NAP);
            while !self.stop.is_set() {
                if self.crowded.load(Relaxed) {
                    std::thread::park_timeout(NAP);
                } else {
                    self.take_turn();
                }
            }
        };
        std::thread::scope(|scope| {
            let sidekick = (self.threads > 1 && self.grid.agent_count() > SOLO_AGENTS)
                .then(|| std::thread::Builder::new().spawn_scoped(scope, help).ok())
                .flatten();
            let _dismissal = Dismissal { stop: &self.stop, thread: sidekick.map(|sidekick| sidekick.thread().clone()) };
            exact()
        })
    }

    pub(super) fn set_crowded(&self, crowded: bool) {
        self.crowded.store(crowded, Relaxed);
    }

    /// Turns of local search until it has done this much work, and at least one.
    pub(super) fn open_with(&self, work: u64) {
        self.take_turn();
        while self.sideline.lock().is_ok_and(|side| side.annealer.work() < work) && !self.stop.is_set() {
            self.take_turn();
        }
    }

    /// Gives local search no turn until the exact search has done this much work.
    pub(super) fn postpone_local_search(&self, work: u64) {
        self.next_turn.store(work, Relaxed);
    }

    fn bound_once(&self, work: u64) {
        if work > BOUND_AFTER && !self.bounded.load(Relaxed) && !self.bounded.swap(true, Relaxed) {
            bound::tighten_by_pairs(self);
        }
    }

    /// One turn of local search, unless another thread is at it. Says whether local search is still fruitful.
    pub(super) fn take_turn(&self) -> bool {
        let Ok(mut side) = self.sideline.try_lock() else { return true };
        let before = side.annealer.work();
        if side.annealer.is_between_rounds() && side.seen_improvements != self.incumbent.improvements() {
            side.seen_improvements = self.incumbent.improvements();
            if let Some((partition, _)) = self.incumbent.best() {
                side.annealer.suggest(&partition);
            }
        }
        let (found, near_miss) = side.annealer.run(TURN, &self.stop);
        if found.is_some_and(|partition| self.submit(partition)) {
            side.fruitful = side.annealer.work();
            side.seen_improvements += 1;
        }
        let near_miss = near_miss.filter(|_| !self.stop.is_set());
        if near_miss.is_some_and(|partition| self.submit(with_none_alone(self.grid.problem, &partition))) {
            side.fruitful = side.annealer.work();
        }
        self.bound_once(side.annealer.work());
        let fruitful = side.annealer.work() <= (1 + PATIENCE) * side.fruitful;
        let spent = side.annealer.work() - before;
        self.next_turn.store(self.work() + spent * if fruitful { BUSY_SHARE } else { IDLE_SHARE }, Relaxed);
        fruitful || !side.annealer.is_between_rounds() && side.fruitful == 0
    }

    /// Gives local search a partition to start from, which may break constraints.
    pub(super) fn suggest(&self, partition: &Partition) {
        if let Ok(mut side) = self.sideline.lock() {
            side.annealer.suggest(partition);
        }
    }
}
