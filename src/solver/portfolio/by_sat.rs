//! The way of a task that only the SAT solver may settle. In a larger game, prices shorten its formula first.

use super::engines;
use super::survey::{for_formula, needs_prices};
use crate::Result;
use crate::game::{Answer, Goal, Problem};
use crate::solver::prover::Brief;
use crate::solver::search::{Decision, Method, Options, Outcome, Task};
use crate::solver::threshold;

pub(super) fn maximise(task: &Task) -> Result<Outcome> {
    let brief = brief(task.problem, &Goal::Feasible, task.options)?;
    match brief.as_ref().and_then(|brief| brief.hint.clone()) {
        Some(best) => _ = task.incumbent.offer(best),
        None => engines::warm_up(task)?,
    }
    engines::maximise_by_sat(task, brief.as_ref())
}

pub(super) fn decide(problem: &Problem, goal: &Goal, options: &Options) -> Result<Decision> {
    let brief = if goal.is_score() { brief(problem, goal, options)? } else { None };
    // The higher the threshold, the shorter the list. But a proof's folder holds the question as it was asked.
    let reached = brief.as_ref().and_then(|brief| brief.hint.as_ref()).filter(|best| problem.meets(best, goal));
    let raised = reached.filter(|_| options.proof.is_none()).and_then(|best| problem.score(best)).map(Goal::AtLeast);
    let answer = threshold::find(problem, raised.as_ref().unwrap_or(goal), brief.as_ref(), options)?;
    Ok(Decision { reason: options.caveat().filter(|_| answer == Answer::No), answer, method: Method::Sat })
}

fn brief(problem: &Problem, goal: &Goal, options: &Options) -> Result<Option<Brief>> {
    needs_prices(problem, options.parameters.sat_most_unpriced).then(|| for_formula(problem, goal, options)).transpose()
}
