//! Who may use the threads of a search: a step of the exact engine if it has work for all, and else the background.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub(crate) struct Threads {
    pub count: usize,
    is_crowded: AtomicBool,
}

impl Threads {
    pub(super) fn new(count: usize) -> Self {
        Self { count, is_crowded: false.into() }
    }

    /// How many threads a step of the exact engine can have, the caller's among them.
    pub(crate) fn free(&self) -> usize {
        if self.is_crowded() { 1 } else { self.count }
    }

    /// Whether a step of the exact engine is using them all.
    pub(super) fn is_crowded(&self) -> bool {
        self.is_crowded.load(Relaxed)
    }

    pub(super) fn set_crowded(&self, is_crowded: bool) {
        self.is_crowded.store(is_crowded, Relaxed);
    }
}
