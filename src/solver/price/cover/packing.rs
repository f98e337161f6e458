//! Disjoint columns that a depth-first search has chosen so far, and those that it may still add.
//!
//! Assumes a *bound* such that no partition measures more than the bound less its columns' *losses*, which are their
//! reduced costs, negated. So the columns of a wanted partition together lose no more than the gap to the cutoff.

use std::ops::Range;

use super::choices::{Choice, Choices};
use crate::game::Partition;
use crate::solver::price::model::{ColumnId, ColumnModel, Columns};
use crate::solver::search::{Method, Running, Search};

/// What evaluating a partition exactly takes for each agent.
const SUBMISSION_WORK: u64 = 200;

#[derive(Clone)]
pub(crate) struct Packing<'a> {
    pub search: &'a Search<'a>,
    pub model: &'a ColumnModel<'a>,
    pub columns: &'a Columns,
    bound: f64,
    /// Only partitions that measure this much are sought.
    cutoff: f64,
    pub choices: Choices<'a>,
    pub chosen: Vec<ColumnId>,
    /// The work that has not been reported yet.
    pub work: u64,
}

impl<'a> Packing<'a> {
    /// Takes the columns that may be chosen with their reduced costs, and returns the list of them too.
    pub(crate) fn new(
        search: &'a Search<'a>,
        model: &'a ColumnModel<'a>,
        columns: &'a Columns,
        priced: impl Iterator<Item = (ColumnId, f64)>,
        bound: f64,
        cutoff: f64,
    ) -> (Self, Range<usize>) {
        assert!(!bound.is_nan() && !cutoff.is_nan(), "a gap that is no number would rule out every partition");
        let (choices, all) = Choices::new(columns, priced);
        (Self { search, model, columns, bound, cutoff, choices, chosen: Vec::new(), work: 0 }, all)
    }

    /// What further columns may lose, if the chosen ones have lost this much.
    #[inline]
    pub(super) fn allowance(&self, lost: f64) -> f64 {
        self.bound - self.cutoff - lost
    }

    /// Adds a column. Returns a new list: those of `list` that are disjoint from it and lose at most `most_loss`.
    #[inline]
    pub(super) fn choose(&mut self, choice: Choice, list: Range<usize>, most_loss: f64) -> Range<usize> {
        let (left, work) = self.choices.narrow(list, choice, most_loss);
        self.work += work;
        self.chosen.push(choice.id);
        left
    }

    /// Whether the chosen columns may reach the cutoff, with one more coalition of the measure `rest` if that is given.
    pub(super) fn may_be_wanted(&self, rest: Option<f64>) -> bool {
        let measure: f64 = self.chosen.iter().map(|&id| self.columns.value(id)).chain(rest).sum();
        let coalitions = self.chosen.len() + usize::from(rest.is_some());
        measure + self.model.value_error * coalitions as f64 >= self.cutoff
    }

    /// Submits a partition, which raises the cutoff if it is the best so far.
    pub(crate) fn submit(&mut self, partition: Partition) {
        self.search.submit(partition, Method::Price);
        self.work += SUBMISSION_WORK * self.columns.agent_count() as u64;
        self.follow_incumbent();
    }

    /// Accounts for the work, and brings the cutoff up to date. Fails if the search is over.
    pub(crate) fn report(&mut self) -> Running<()> {
        self.search.checkpoint(std::mem::take(&mut self.work))?;
        self.follow_incumbent();
        Ok(())
    }

    fn follow_incumbent(&mut self) {
        self.cutoff = self.cutoff.max(self.model.cutoff(self.search));
    }
}
