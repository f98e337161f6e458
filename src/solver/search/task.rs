//! A question put to the portfolio.

use super::incumbent::Incumbent;
use super::options::Options;
use crate::game::{Floor, Goal, Problem};

/// Improve the incumbent until it meets the goal, or until no *wanted* partition is left.
///
/// With a goal, the wanted partitions are those that meet it, and the objective must rank them above all others.
/// Without one, they are those that beat the incumbent; where a single zero ruins the score, only positive ones.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub problem: &'a Problem,
    pub goal: Option<&'a Goal>,
    pub incumbent: &'a Incumbent<'a>,
    pub options: &'a Options,
}

impl Task<'_> {
    /// The same kind of task on another problem.
    pub(crate) fn on<'b>(&'b self, incumbent: &'b Incumbent<'b>, goal: Option<&'b Goal>) -> Task<'b> {
        Task { problem: incumbent.problem(), goal, incumbent, ..*self }
    }

    /// Whether the task is stopped, and so large that even a step of linear time would keep the user waiting.
    /// A small task still goes through the quick steps, which may settle it.
    pub(crate) fn is_overdue(&self) -> bool {
        self.options.stop.is_set() && self.problem.game().stored_size() > self.options.parameters.unhurried_size
    }

    /// The floor that every wanted partition is on.
    pub(crate) fn floor(&self) -> Floor {
        let unasked = if self.problem.objective().zero_ruins() { Floor::Positive } else { Floor::Rational };
        self.goal.map_or(unasked, |goal| self.problem.floor_of(goal))
    }
}
