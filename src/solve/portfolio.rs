//! The portfolio: the steps that a task goes through, until one settles it.
//!
//! Each step says for itself when it applies, by asking the problem for the properties that it relies on.

use super::{bottleneck, components, engines, support};
use crate::search::{Outcome, Task};
use crate::{Result, presolve, special};

/// Ends the task, or passes it on with `None`. Either way it may have improved the incumbent and the bound.
type Step = fn(&Task) -> Result<Option<Outcome>>;

/// The steps for the game as the user gave it.
const WHOLE_GAME: [Step; 4] = [
    presolve::infeasible,
    special::polynomial_optimum, // two coalitions, matching
    presolve::never_positive,
    special::positive_partition, // packing
];

/// The steps that follow, and that every task goes through which one of them reduces the game to.
const EVERY_TASK: [Step; 6] = [
    presolve::by_extremes,
    support::without_counted_agents,
    special::few_cliques,
    components::solve_apart,
    support::as_nash,
    bottleneck::raise_least,
];

pub(super) fn settle(task: &Task) -> Result<Outcome> {
    first_to_end(&WHOLE_GAME, task)?.map_or_else(|| settle_part(task), Ok)
}

pub(super) fn settle_part(task: &Task) -> Result<Outcome> {
    first_to_end(&EVERY_TASK, task)?.map_or_else(|| engines::search(task), Ok)
}

fn first_to_end(steps: &[Step], task: &Task) -> Result<Option<Outcome>> {
    steps.iter().find_map(|step| step(task).transpose()).transpose()
}
