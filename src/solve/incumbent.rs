//! The best partition and the best bound so far, shared by all engines and threads.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::options::{Progress, ProgressCallback};
use crate::game::{Partition, Problem, Score};

/// Admits a partition only after evaluating it exactly against the game as read.
pub(crate) struct Incumbent<'a> {
    problem: &'a Problem,
    state: Mutex<State>,
    improvements: AtomicU64,
    progress: Option<ProgressCallback>,
}

struct State {
    best: Option<(Partition, Score)>,
    welfare: Option<f64>,
    bound: f64,
}

impl<'a> Incumbent<'a> {
    pub(crate) fn new(problem: &'a Problem, progress: Option<ProgressCallback>) -> Self {
        let state = Mutex::new(State { best: None, welfare: None, bound: f64::INFINITY });
        Self { problem, state, improvements: AtomicU64::new(0), progress }
    }

    pub(crate) fn set_progress(&mut self, progress: Option<ProgressCallback>) {
        self.progress = progress;
    }

    /// Keeps the partition if it is admissible and strictly better than the best so far, and says whether it was.
    pub(crate) fn offer(&self, partition: Partition) -> bool {
        let Some(score) = self.problem.score(&partition) else { return false };
        let mut state = self.state();
        if state.best.as_ref().is_some_and(|(_, best)| *best >= score) {
            return false;
        }
        state.welfare = Some(self.problem.welfare(&score));
        state.best = Some((partition, score));
        self.improvements.fetch_add(1, Ordering::Release);
        self.report(&state);
        true
    }

    /// Records that an optimal partition's welfare is at most `bound` or that of the best so far, whichever is higher.
    /// The caller has covered its own rounding.
    pub(crate) fn tighten_bound(&self, bound: f64) {
        let mut state = self.state();
        if bound < state.bound {
            state.bound = bound;
            self.report(&state);
        }
    }

    pub(crate) fn best(&self) -> Option<(Partition, Score)> {
        self.state().best.clone()
    }

    pub(crate) fn score(&self) -> Option<Score> {
        self.state().best.as_ref().map(|(_, score)| score.clone())
    }

    /// An upper bound on an optimal partition's welfare.
    pub(crate) fn bound(&self) -> f64 {
        self.state().bound()
    }

    /// How often the best partition has changed: a cheap way to notice another thread's find.
    pub(crate) fn improvements(&self) -> u64 {
        self.improvements.load(Ordering::Acquire)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn report(&self, state: &State) {
        if let Some(progress) = &self.progress {
            progress(Progress { welfare: state.welfare, upper_bound: state.bound() });
        }
    }
}

impl State {
    fn bound(&self) -> f64 {
        self.bound.max(self.welfare.unwrap_or(0.0))
    }
}
