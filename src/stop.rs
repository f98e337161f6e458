//! Deadlines and cancellation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Tells long work to end: at a deadline, or when any clone is raised.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    own: Arc<AtomicBool>,
    ancestors: Vec<Arc<AtomicBool>>,
    deadline: Option<Instant>,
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

    /// Asks the work to end now.
    pub fn raise(&self) {
        self.own.store(true, Ordering::Relaxed);
    }

    /// Whether the work should end. This reads the clock, so hot loops ask only now and then.
    pub fn is_set(&self) -> bool {
        self.ancestors.iter().chain([&self.own]).any(|flag| flag.load(Ordering::Relaxed))
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// A signal that is set whenever this one is. Raising it leaves this one alone.
    pub(crate) fn child(&self) -> Self {
        let ancestors = self.ancestors.iter().chain([&self.own]).cloned().collect();
        Self { own: Arc::default(), ancestors, deadline: self.deadline }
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
