//! Deadlines, budgets of work and cancellation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};
use std::time::{Duration, Instant};

/// Tells long work to end: at a deadline, or when any clone is raised.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    own: Arc<AtomicBool>,
    ancestors: Vec<Arc<AtomicBool>>,
    deadline: Option<Instant>,
    /// What is left of each budget of work that this signal is under, the innermost last.
    budgets: Vec<Arc<AtomicI64>>,
    /// How many of the outer budgets are only watched, because work is charged to them elsewhere.
    watched: usize,
    /// What the innermost budget was at first.
    granted: i64,
}

impl Stop {
    /// A signal without a deadline.
    pub fn new() -> Self {
        Self::default()
    }

    /// A signal that is set whenever this one is, and at the latest `limit` from now.
    /// Raising it leaves this one alone.
    #[must_use]
    pub fn within(&self, limit: Duration) -> Self {
        let mut child = self.child();
        child.deadline = self.deadline.into_iter().chain(Instant::now().checked_add(limit)).min();
        child
    }

    /// A signal that is set whenever this one is, and at the latest after this part of the time until its deadline.
    pub(crate) fn for_share(&self, share: f64) -> Self {
        self.remaining().map_or_else(|| self.clone(), |time| self.within(time.mul_f64(share)))
    }

    /// Asks the work to end now.
    pub fn raise(&self) {
        self.own.store(true, Ordering::Relaxed);
    }

    /// Whether the work should end. This reads the clock, so hot loops ask only now and then.
    pub fn is_set(&self) -> bool {
        self.ancestors.iter().chain([&self.own]).any(|flag| flag.load(Ordering::Relaxed))
            || self.budgets.iter().any(|left| left.load(Ordering::Relaxed) <= 0)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// A signal that is set whenever this one is. Raising it leaves this one alone.
    pub(crate) fn child(&self) -> Self {
        let ancestors = self.ancestors.iter().chain([&self.own]).cloned().collect();
        Self { own: Arc::default(), ancestors, ..self.clone() }
    }

    /// A child that is also set once this much work has been charged to it. Unlike a deadline, that repeats exactly.
    pub(crate) fn after_work(&self, work: u64) -> Self {
        let mut child = self.child();
        child.granted = i64::try_from(work).unwrap_or(i64::MAX);
        child.budgets.push(Arc::new(AtomicI64::new(child.granted)));
        child
    }

    /// As [`Stop::after_work`], for a turn whose work is charged to this signal as a whole when it ends.
    pub(crate) fn for_turn(&self, work: u64) -> Self {
        Self { watched: self.budgets.len(), ..self.after_work(work) }
    }

    /// Takes the work from each budget that is not only watched.
    pub(crate) fn charge(&self, work: u64) {
        self.budgets[self.watched..].iter().for_each(|left| _ = left.fetch_sub(work as i64, Ordering::Relaxed));
    }

    /// Charges the work, and says whether more may be done.
    #[must_use]
    pub(crate) fn spend(&self, work: u64) -> bool {
        self.charge(work);
        !self.is_set()
    }

    /// The work that has been charged to the innermost budget.
    pub(crate) fn work_spent(&self) -> u64 {
        self.work_left().map_or(0, |left| self.granted.abs_diff(left))
    }

    /// What is left of the innermost budget of work, which is negative if that is overdrawn.
    pub(crate) fn work_left(&self) -> Option<i64> {
        self.budgets.last().map(|left| left.load(Ordering::Relaxed))
    }

    /// Whether the signal will be set without anyone raising it.
    pub(crate) fn is_limited(&self) -> bool {
        self.deadline.is_some() || !self.budgets.is_empty()
    }

    /// The time until the deadline, if there is one.
    pub(crate) fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The flag behind [`Stop::raise`], for a signal handler.
    pub(crate) fn flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.own)
    }
}
