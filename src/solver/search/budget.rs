//! A budget for work that cannot be resumed, and so is begun anew with more.

use crate::Stop;

/// The budgets grow geometrically, so all attempts that fail waste no more than a fixed multiple of the last.
#[derive(Clone, Copy)]
pub(crate) struct GrowingBudget {
    work: u64,
    growth: u64,
}

impl GrowingBudget {
    pub(crate) fn new(first: u64, growth: u64) -> Self {
        assert!(first > 0 && growth > 1, "only a budget that grows lets every attempt end at last");
        Self { work: first, growth }
    }

    /// The work of the present attempt.
    pub(crate) fn work(self) -> u64 {
        self.work
    }

    /// A child of `stop` that is also set once the present attempt has had its work.
    pub(crate) fn limit(self, stop: &Stop) -> Stop {
        stop.after_work(self.work)
    }

    pub(crate) fn grow(&mut self) {
        self.work = self.work.saturating_mul(self.growth);
    }
}
