//! Problems in which only stable partitions count.
//!
//! Whether a partition is stable depends on its coalitions together, so the reasons behind the shortcuts of the portfolio
//! fail: a split, a component or a neighbourhood solved apart can be unstable as a whole. Such a problem therefore
//! takes its own way. It is first solved without stability, which gives a bound and a partition to start from.

mod dynamics;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::dynamics::Dynamics;
use super::{conclude, engines, first_incumbent, maximise, steps};
use crate::game::{Concept, Goal, Partition, Problem};
use crate::solver::search::{
    Answer, Decision, Engine, Incumbent, Method, Options, Outcome, Progress, ProgressCallback, ScaledGame, Search,
    Solution, Status, Task,
};
use crate::solver::{price, threshold};
use crate::{Error, Result};

/// SAT's weight in the background, and the work after which it starts.
const SAT_WEIGHT: f64 = 1.0;
const SAT_START: u64 = 1_000_000_000;

/// The best stable partition, with the unrestricted solution beside it.
pub(super) fn solve(problem: &Problem, options: &Options) -> Result<Solution> {
    require_supported(problem, options)?;
    let (incumbent, plain) = (first_incumbent(problem, options)?, problem.without_stability());
    let first = for_relaxation(&plain, options);
    let mut free = super::solve(&plain, &first)?;
    if let Some(most) = free.positive_bound {
        // A stable optimum with fewer positive agents may have a higher mean, so only the count is bounded.
        incumbent.tighten_positive_bound(most);
    } else if let Some(bound) = free.upper_bound {
        incumbent.tighten_bound(bound * (1.0 + 1e-10));
    }
    let hinted = Options { start: free.partition.clone().or_else(|| options.start.clone()), ..options.clone() };
    let task = Task { problem, goal: None, incumbent: &incumbent, options: &hinted, solver: steps::settle_part };
    if let Some(best) = &free.partition {
        offer(&incumbent, best, options)?;
    }
    let is_settled = matches!(free.status, Status::Optimal | Status::Infeasible) && incumbent.score() == free.score;
    let outcome = if is_settled && options.proof.is_none() {
        let reason =
            free.reason.clone().or_else(|| free.score.as_ref().map(|_| "an unrestricted optimum is stable".into()));
        Outcome { proved: true, method: free.method, reason }
    } else {
        maximise(&task)?
    };
    let solution = conclude(&task, outcome)?;
    solution.partition.iter().try_for_each(|partition| confirm(problem, partition, options))?;
    // The unrestricted search may go on in the time that is left, and must not end below the stable partition.
    if matches!(free.status, Status::Feasible | Status::Unknown)
        && (!options.stop.is_set() || solution.score > free.score)
    {
        let start = if solution.score > free.score { solution.partition.clone() } else { free.partition };
        free = super::solve(&plain, &Options { stop: options.stop.clone(), start, ..first })?;
    }
    Ok(Solution { unrestricted: Some(Box::new(free)), ..solution })
}

/// Looks for a stable partition that meets the goal, unless no partition at all does.
pub(super) fn reach(problem: &Problem, goal: &Goal, options: &Options) -> Result<Decision> {
    let plain = problem.without_stability();
    let free = super::reach(&plain, goal, &for_relaxation(&plain, options))?;
    match free.answer {
        Answer::No => Ok(free),
        Answer::Yes(hint) => super::reach_from(problem, goal, options, Some(hint)),
        Answer::Unknown => super::reach_from(problem, goal, options, None),
    }
}

pub(super) fn require_supported(problem: &Problem, options: &Options) -> Result<()> {
    match problem.stability() {
        Some(Concept::Core) if options.proof.is_some() => Err(Error::Invalid(
            "no proof can be written under the core, which no formula of ours covers; `--proof` covers ns, is, cns and cis"
                .into(),
        )),
        Some(Concept::Core) => price::require_core_size(problem.game()),
        _ => Ok(()),
    }
}

/// The options for the problem without stability: half of a time limit, and no word of partitions that may be unstable.
fn for_relaxation(plain: &Problem, options: &Options) -> Options {
    let stop = options.stop.remaining().map_or_else(|| options.stop.clone(), |time| options.stop.within(time / 2));
    let of_bound = |report: ProgressCallback| -> ProgressCallback {
        Arc::new(move |progress| report(Progress { welfare: None, ..progress }))
    };
    // A bound on the mean of those who are positive holds only for as many of them as the optimum has.
    let progress = options.progress.clone().filter(|_| !plain.objective().counts_positive()).map(of_bound);
    let start = options.start.clone().filter(|start| plain.score(start).is_some());
    Options { stop, start, proof: None, progress, ..options.clone() }
}

/// As [`Incumbent::offer`], but under the core only if the partition is shown to have no blocking coalition.
pub(super) fn offer(incumbent: &Incumbent, partition: &Partition, options: &Options) -> Result<bool> {
    let problem = incumbent.problem();
    let is_safe = problem.stability() != Some(Concept::Core)
        || problem.score(partition) > incumbent.score() && is_blocked(problem, partition, options)? == Some(false);
    Ok(is_safe && incumbent.offer(partition.clone()))
}

/// A self-check: no score tests the core, so each step has had to do that before it offered a partition.
pub(super) fn confirm(problem: &Problem, partition: &Partition, options: &Options) -> Result<()> {
    if problem.stability() == Some(Concept::Core) && is_blocked(problem, partition, options)? == Some(true) {
        return Err(Error::Internal("a coalition blocks the partition that was found".into()));
    }
    Ok(())
}

/// `None` if stopped.
fn is_blocked(problem: &Problem, partition: &Partition, options: &Options) -> Result<Option<bool>> {
    Ok(price::blocking_coalitions(problem.judged_game(), partition, options)?.map(|found| !found.is_empty()))
}

/// The last step for a stable problem: an exact engine, with dynamics and SAT taking turns beside it.
pub(super) fn search(task: &Task) -> Result<Outcome> {
    let Task { problem, goal, incumbent, options, .. } = *task;
    let scaled = ScaledGame::for_goal(problem, goal);
    let search = Search::new(&scaled, goal, incumbent, options);
    if options.parameters.local_search {
        search.add_background(Dynamics::new(&search), 1.0, 0);
        search.background_turn();
    }
    if search.stop.is_set() {
        return search.outcome_or(Outcome::open(Method::LocalSearch));
    } else if options.engine == Engine::Sat {
        return engines::by_sat(task, &search);
    } else if options.engine == Engine::Auto && search.milestone().is_some() {
        search.add_background(threshold::Milestone::default(), SAT_WEIGHT, SAT_START);
    }
    let exact = || {
        let is_small = problem.game().agent_count() <= price::MOST_AGENTS;
        if is_small { price::exhaust_stable(&search) } else { Ok(false) }
    };
    match search.with_background(exact) {
        Ok(false) => {
            // The background may have ended the search at the last moment.
            let ended = search.outcome_or(Outcome::open(Method::Price))?;
            if ended.proved { Ok(ended) } else { beyond_listing(task) }
        }
        settled => search.outcome_or(Outcome { proved: settled.is_ok(), ..Outcome::open(Method::Price) }),
    }
}

/// Where the coalitions that matter are too many to list: the dynamics until a limit, or else SAT.
fn beyond_listing(task: &Task) -> Result<Outcome> {
    let Task { problem, goal, incumbent, options, .. } = *task;
    let scaled = ScaledGame::for_goal(problem, goal);
    let search = Search::new(&scaled, goal, incumbent, options);
    let reason = "the coalitions that a better stable partition could have are too many to list".into();
    let given_up = Outcome { reason: Some(reason), ..Outcome::open(Method::LocalSearch) };
    if options.engine == Engine::Auto && !options.stop.is_limited() {
        return match engines::by_sat(task, &search) {
            Err(Error::TooLarge(_)) => Ok(given_up),
            outcome => outcome,
        };
    }
    search.add_background(Dynamics::new(&search), 1.0, 0);
    if options.engine == Engine::Auto {
        search.add_background(threshold::Milestone::default(), SAT_WEIGHT, 0);
    }
    search.with_background(|| search.background_only(u64::MAX));
    search.outcome_or(given_up)
}
