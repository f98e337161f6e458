//! The second stage of the portfolio: the steps for a game that does not fall into components.

use super::step::Step::{self, Always, WithoutStability};
use super::step::first_to_end;
use super::{bottleneck, engines, support};
use crate::Result;
use crate::game::Goal;
use crate::solver::search::{Engine, GrowingBudget, Options, Outcome, Task};
use crate::solver::subsets::{self, Lattice};
use crate::solver::{presolve, special};

const STEPS: [Step; 3] =
    [Always(presolve::by_extremes), WithoutStability(special::few_cliques), WithoutStability(search_or_subsets)];

/// The steps that turn the objective into one that the engines know.
const BY_OBJECTIVE: [Step; 3] =
    [WithoutStability(special::most_pleased), WithoutStability(support::as_nash), Always(bottleneck::raise_least)];

pub(super) fn settle(task: &Task) -> Result<Outcome> {
    // If no one counts, all partitions score the same, and any will do.
    let any = task.problem.counted_agents().next().is_none().then_some(&Goal::Feasible);
    first_to_end(&STEPS, search, &Task { goal: task.goal.or(any), ..*task })
}

fn search(task: &Task) -> Result<Outcome> {
    first_to_end(&BY_OBJECTIVE, engines::search, task)
}

/// Where a game has few subsets, lets the search and dynamic programming take turns. The search is nearly always
/// quicker, but ties and twins can stall it.
fn search_or_subsets(task: &Task) -> Result<Option<Outcome>> {
    let parameters = &task.options.parameters;
    let stop = &task.options.stop;
    let applies = task.options.engine == Engine::Auto
        && parameters.subsets
        && stop.work_left().is_none_or(|left| left > parameters.subsets_first_work as i64);
    let Some(lattice) = applies.then(|| Lattice::new(task.problem)).flatten() else { return Ok(None) };
    let within = |stop| Options { stop, ..task.options.clone() };
    let mut budget = GrowingBudget::new(parameters.subsets_first_work, parameters.subsets_growth);
    loop {
        let outcome = search(&Task { options: &within(budget.limit(stop)), ..*task })?;
        if outcome.proved || stop.is_set() {
            return Ok(Some(outcome));
        }
        let options = &within(stop.after_work(budget.work().saturating_mul(parameters.subsets_share)));
        if let Some(outcome) = subsets::settle(&Task { options, ..*task }, &lattice) {
            return Ok(Some(outcome));
        }
        budget.grow();
    }
}
