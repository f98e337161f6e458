//! The portfolio: the steps that a task goes through, until one settles it.
//!
//! Each step says for itself when it applies, by asking the problem for the properties that it relies on.

use super::{bottleneck, components, engines, stable, support};
use crate::Result;
use crate::solver::search::{Engine, Method, Options, Outcome, Task};
use crate::solver::subsets::{self, Lattice};
use crate::solver::{presolve, special};

/// Ends the task, or passes it on with `None`. Either way it may have improved the incumbent and the bound.
type Step = fn(&Task) -> Result<Option<Outcome>>;

/// The steps for the game as the user gave it.
const WHOLE_GAME: [Step; 4] = [
    presolve::infeasible,
    special::polynomial_optimum, // two coalitions, matching
    presolve::never_positive,
    special::positive_partition, // packing
];

/// The steps that follow. A task that a later step reduces the game to begins here.
const EVERY_TASK: [Step; 5] = [
    presolve::by_extremes,
    support::without_counted_agents,
    special::few_cliques,
    components::solve_apart,
    search_or_subsets,
];

/// The steps before the engines, which settle what is left.
const BEFORE_ENGINES: [Step; 3] = [special::most_pleased, support::as_nash, bottleneck::raise_least];

/// The only steps for a problem that demands stability. Their reasons hold for any subset of the partitions.
const STABLE: [Step; 5] = [
    presolve::infeasible,
    presolve::never_positive,
    presolve::by_extremes,
    support::without_counted_agents,
    bottleneck::raise_least,
];

/// The work that the search gets before dynamic programming is tried, how many times as much that gets, and the factor
/// by which both grow from round to round.
const FIRST_BUDGET: u64 = 120_000_000;
const SUBSETS_SHARE: u64 = 24;
const BUDGET_GROWTH: u64 = 6;

pub(super) fn settle(task: &Task) -> Result<Outcome> {
    if task.problem.stability().is_some() {
        return settle_part(task);
    }
    first_to_end(&WHOLE_GAME, task)?.map_or_else(|| settle_part(task), Ok)
}

pub(super) fn settle_part(task: &Task) -> Result<Outcome> {
    if task.problem.stability().is_some() {
        return first_to_end(&STABLE, task)?.map_or_else(|| stable::search(task), Ok);
    }
    first_to_end(&EVERY_TASK, task)?.map_or_else(|| search(task), Ok)
}

fn search(task: &Task) -> Result<Outcome> {
    first_to_end(&BEFORE_ENGINES, task)?.map_or_else(|| engines::search(task), Ok)
}

fn first_to_end(steps: &[Step], task: &Task) -> Result<Option<Outcome>> {
    let overdue = || task.is_overdue().then_some(Outcome::open(Method::Presolve));
    let ended = steps.iter().find_map(|step| overdue().map(Ok).or_else(|| step(task).transpose()));
    Ok(ended.transpose()?.or_else(overdue))
}

/// Where a game has few subsets, lets the search and dynamic programming take turns. The search is nearly always
/// quicker, but ties and twins can stall it.
fn search_or_subsets(task: &Task) -> Result<Option<Outcome>> {
    let stop = &task.options.stop;
    let applies = task.options.engine == Engine::Auto
        && task.options.parameters.subsets
        && stop.work_left().is_none_or(|left| left > FIRST_BUDGET as i64);
    let Some(lattice) = applies.then(|| Lattice::new(task.problem)).flatten() else { return Ok(None) };
    let within = |budget| Options { stop: stop.after_work(budget), ..task.options.clone() };
    let mut budget = FIRST_BUDGET;
    loop {
        let outcome = search(&Task { options: &within(budget), ..*task })?;
        if outcome.proved || stop.is_set() {
            return Ok(Some(outcome));
        }
        let options = &within(budget.saturating_mul(SUBSETS_SHARE));
        if let Some(outcome) = subsets::settle(&Task { options, ..*task }, &lattice) {
            return Ok(Some(outcome));
        }
        budget = budget.saturating_mul(BUDGET_GROWTH);
    }
}
