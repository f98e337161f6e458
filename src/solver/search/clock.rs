//! The exact engine's time, counted in work.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub(crate) struct Clock {
    work: AtomicU64,
    /// What the work was when the engine last came nearer to a proof, and when a better partition was last found.
    at_progress: AtomicU64,
    at_improvement: AtomicU64,
    /// The work at which the present attempt is halted.
    deadline: AtomicU64,
    /// What the estimate of work that lies ahead is divided by, to count as work without progress.
    outlook_per_stall: f64,
}

impl Clock {
    pub(super) fn new(outlook_per_stall: f64) -> Self {
        Self {
            work: 0.into(),
            at_progress: 0.into(),
            at_improvement: 0.into(),
            deadline: u64::MAX.into(),
            outlook_per_stall,
        }
    }

    /// The work so far.
    pub(crate) fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    /// Adds work, and returns all so far.
    pub(super) fn advance(&self, work: u64) -> u64 {
        self.work.fetch_add(work, Relaxed) + work
    }

    pub(super) fn deadline(&self) -> u64 {
        self.deadline.load(Relaxed)
    }

    /// Runs `attempt` with the deadline no later than `work` from now. Says too whether that deadline has passed.
    pub(super) fn with_deadline<T>(&self, work: u64, attempt: impl FnOnce() -> T) -> (T, bool) {
        let outer = self.deadline.fetch_min(self.work().saturating_add(work), Relaxed);
        let outcome = attempt();
        (outcome, self.work() > self.deadline.swap(outer, Relaxed))
    }

    /// Notes that the engine has come nearer to a proof, which earns it more time.
    pub(crate) fn note_progress(&self) {
        self.at_progress.store(self.work(), Relaxed);
    }

    /// Notes that the engine expects to end a long step after this much more work. The less, the more time it earns.
    pub(crate) fn note_outlook(&self, work: f64) {
        self.at_progress.fetch_max(self.work().saturating_sub((work / self.outlook_per_stall) as u64), Relaxed);
    }

    pub(super) fn note_improvement(&self) {
        self.at_improvement.store(self.work(), Relaxed);
    }

    pub(super) fn since_progress(&self) -> u64 {
        self.work().saturating_sub(self.at_progress.load(Relaxed))
    }

    pub(super) fn at_improvement(&self) -> u64 {
        self.at_improvement.load(Relaxed)
    }
}
