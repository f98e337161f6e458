//! An attempt at the search by size, with the work that it may take.

use crate::solver::price::model::ColumnModel;
use crate::solver::search::{Halted, Running, Search};

/// The work between two looks at the clock.
pub(super) const REPORT_EVERY: u64 = 100_000;
/// One attempt at the whole search.
pub(crate) struct Attempt<'a> {
    pub search: &'a Search<'a>,
    pub model: &'a ColumnModel<'a>,
    /// Sizes are listed once, from the largest down, until a list is longer than this.
    pub short_list: usize,
    /// The work at which the attempt is given up.
    pub deadline: u64,
}

impl Attempt<'_> {
    /// Accounts for the work. Fails if the search is over or the attempt has had its share.
    pub(super) fn spend(&self, work: u64) -> Running<()> {
        self.search.checkpoint(work)?;
        if self.search.clock.work() > self.deadline { Err(Halted::OutOfWork) } else { Ok(()) }
    }
}
