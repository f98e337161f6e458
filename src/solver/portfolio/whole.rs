//! The first stage of the portfolio: the steps for the game as the user gave it.

use super::step::Step::{self, Always, WithoutStability};
use super::step::first_to_end;
use super::{components, connected, loose};
use crate::Result;
use crate::game::Goal;
use crate::solver::search::{Outcome, Task};
use crate::solver::{presolve, special};

const STEPS: [Step; 7] = [
    Always(presolve::infeasible),
    WithoutStability(special::polynomial_optimum), // two coalitions, matching
    Always(presolve::never_positive),
    WithoutStability(special::positive_partition), // packing
    Always(presolve::by_extremes),
    WithoutStability(loose::without_joining_rules),
    WithoutStability(components::solve_apart),
];

pub(super) fn settle(task: &Task) -> Result<Outcome> {
    first_to_end(&STEPS, connected::settle, task)
}

/// Settles a task without a goal. Unlike [`settle`], it finds a partition also where all are worth 0.
pub(super) fn maximise(task: &Task) -> Result<Outcome> {
    let outcome = settle(task)?;
    if !outcome.proved || task.incumbent.score().is_some() || !task.problem.objective().zero_ruins() {
        return Ok(outcome);
    }
    // No partition pleases everyone, so all are worth 0, if there is any.
    task.incumbent.bound_by_zero();
    let any = settle(&task.on(task.incumbent, Some(&Goal::Feasible)))?;
    Ok(if task.incumbent.score().is_some() { outcome } else { any })
}
