//! The entry points, and the portfolio that stands behind them.

mod bottleneck;
mod claim;
mod components;
mod engines;
mod stable;
mod steps;
mod support;
#[cfg(test)]
mod tests;

use crate::game::{Goal, Objective, Partition, Problem, Value};
use crate::solver::search::{Answer, Decision, Incumbent, Method, Options, Outcome, Solution, Status, Task};
use crate::solver::threshold;
use crate::{Error, Result};

/// Finds a partition that maximises the problem's objective, and proves it optimal unless stopped.
///
/// Where the optimum is 0, all allowed partitions tie. The one returned then pleases as many agents as a short search
/// under [`Objective::NashSupport`] can. A problem that demands stability is also solved without that demand.
pub fn solve(problem: &Problem, options: &Options) -> Result<Solution> {
    if problem.stability().is_some() {
        return stable::solve(problem, options);
    }
    let incumbent = first_incumbent(problem, options)?;
    let task = Task { problem, goal: None, incumbent: &incumbent, options, solver: steps::settle_part };
    conclude(&task, maximise(&task)?)
}

fn conclude(task: &Task, Outcome { proved, method, reason }: Outcome) -> Result<Solution> {
    let Task { problem, incumbent, .. } = *task;
    let (mut partition, score) = incumbent.best().unzip();
    let status = match (proved, &partition) {
        (true, Some(_)) => Status::Optimal,
        (false, Some(_)) => Status::Feasible,
        (true, None) => Status::Infeasible,
        (false, None) => Status::Unknown,
    };
    if proved && score.as_ref().is_some_and(|score| problem.is_ruined(score)) {
        partition = support::please_most(task)?;
    }
    let (upper_bound, positive_bound) = match proved {
        true => score.as_ref().map(|score| (problem.welfare_bound(score), score.agents)).unzip(),
        false => (Some(incumbent.bound()), Some(incumbent.positive_bound())),
    };
    let positive_bound = positive_bound.filter(|_| problem.objective().counts_positive());
    Ok(Solution { status, partition, score, upper_bound, positive_bound, method, reason, unrestricted: None })
}

fn maximise(task: &Task) -> Result<Outcome> {
    if task.options.wants_sat_to_answer() {
        if task.problem.stability().is_none() {
            engines::warm_up(task)?;
        }
        return engines::maximise_by_sat(task, None);
    }
    let outcome = steps::settle(task)?;
    if !outcome.proved || task.incumbent.score().is_some() || !task.problem.objective().zero_ruins() {
        return Ok(outcome);
    }
    // No partition pleases everyone, so all are worth 0, if there is any.
    task.incumbent.bound_by_zero();
    let any = steps::settle(&task.on(task.incumbent, Some(&Goal::Feasible)))?;
    Ok(if task.incumbent.score().is_some() { outcome } else { any })
}

/// Decides whether some partition gives every counted agent positive utility or, given a threshold, whether
/// one reaches that product, sum or least utility over all counted agents.
pub fn decide(problem: &Problem, threshold: Option<&Value>, options: &Options) -> Result<Decision> {
    stable::require_supported(problem, options)?;
    let asked = threshold.map_or(Goal::Positive, |value| Goal::AtLeast(problem.threshold(value.clone())));
    let decision = if options.wants_sat_to_answer() {
        let answer = threshold::find(problem, &asked, options)?;
        Decision { reason: options.caveat().filter(|_| answer == Answer::No), answer, method: Method::Sat }
    } else {
        // Put so that the incumbent meets the goal as soon as any partition offered to it does.
        let wants_all_positive = threshold.is_none() || problem.objective().counts_positive();
        let objective = if wants_all_positive { Objective::Nash } else { problem.objective() };
        let goal = match threshold {
            Some(value) if value.is_positive() => &asked,
            _ if wants_all_positive => &Goal::Positive,
            _ => &Goal::Feasible,
        };
        reach(&problem.with_objective(objective), goal, options)?
    };
    match &decision.answer {
        Answer::Yes(partition) if !problem.meets(partition, &asked) => {
            Err(Error::Internal(format!("the partition from {} does not answer the question", decision.method)))
        }
        Answer::Yes(partition) => stable::confirm(problem, partition, options).map(|()| decision),
        _ => Ok(decision),
    }
}

fn reach(problem: &Problem, goal: &Goal, options: &Options) -> Result<Decision> {
    if problem.stability().is_some() {
        stable::reach(problem, goal, options)
    } else {
        reach_from(problem, goal, options, None)
    }
}

/// A `hint` is a start for the heuristics that need not be allowed.
fn reach_from(problem: &Problem, goal: &Goal, options: &Options, hint: Option<Partition>) -> Result<Decision> {
    let incumbent = first_incumbent(problem, options)?;
    let options = &Options { start: hint.or_else(|| options.start.clone()), ..options.clone() };
    let task = Task { problem, goal: Some(goal), incumbent: &incumbent, options, solver: steps::settle_part };
    let Outcome { proved, method, reason } = steps::settle(&task)?;
    Ok(match incumbent.best().filter(|(best, _)| problem.meets(best, goal)) {
        Some((partition, _)) => Decision { answer: Answer::Yes(partition), method, reason: None },
        None => Decision { answer: if proved { Answer::No } else { Answer::Unknown }, method, reason },
    })
}

/// An incumbent with the better of the user's start and everyone alone, as far as those are allowed.
fn first_incumbent<'a>(problem: &'a Problem, options: &Options) -> Result<Incumbent<'a>> {
    let incumbent = Incumbent::new(problem, options.progress.clone());
    if let Some(start) = &options.start {
        let (given, needed) = (start.agent_count(), problem.game().agent_count());
        if given != needed {
            return Err(Error::Invalid(format!("the start has {given} agents, and the game has {needed}")));
        } else if !stable::offer(&incumbent, start, options)? {
            let unstable = if problem.stability().is_some() { "is not stable, " } else { "" };
            log::warn!(
                "the start {unstable}breaks a constraint or leaves someone below zero, so it serves only as a hint"
            );
        }
    }
    incumbent.start_from_extremes();
    Ok(incumbent)
}
