//! Reductions between the objectives that count positive utilities and those that do not.

use super::engines;
use crate::Result;
use crate::game::{Goal, Objective, Partition};
use crate::solver::presolve::reasons;
use crate::solver::search::{Incumbent, Options, Outcome, Task};
use crate::solver::subsets::{self, Lattice};

/// The work for choosing among partitions that all score 0: for each pair of agents, and at most.
const TIE_BREAK_WORK_PER_PAIR: u64 = 20_000;
const MOST_TIE_BREAK_WORK: u64 = 400_000_000;
/// Up to this many agents, going through all subsets is quicker than setting up a search.
const MOST_TABULATED: usize = 12;

/// If no one counts, all partitions score the same, and any will do.
pub(super) fn without_counted_agents(task: &Task) -> Result<Option<Outcome>> {
    let applies = task.goal.is_none() && task.problem.counted_agents().next().is_none();
    applies.then(|| task.on(task.incumbent, Some(&Goal::Feasible)).solve()).transpose()
}

/// If all who have a friend can be positive at once, what is left is plain Nash welfare among them.
pub(super) fn as_nash(task: &Task) -> Result<Option<Outcome>> {
    if !task.options.parameters.as_nash || task.goal.is_some() || !task.problem.objective().counts_positive() {
        return Ok(None);
    }
    let plain = task.problem.with_objective(Objective::Nash).ignoring_friendless();
    let trial = Incumbent::new(&plain, None);
    task.incumbent.best().map(|(best, _)| trial.offer(best));
    // With a start of its own, a search has already tried that.
    let is_fresh = task.incumbent.score().is_none_or(|score| score.agents == 0);
    if is_fresh && reasons::never_positive(&plain, &task.options.stop).is_none() {
        engines::warm_up(&task.on(&trial, None))?;
    }
    let Some((start, _)) = trial.best().filter(|(_, score)| score.value.is_positive()) else { return Ok(None) };
    let best = Incumbent::new(&plain, task.options.progress.clone());
    best.offer(start);
    let outcome = task.on(&best, None).solve();
    best.best().map(|(partition, _)| task.incumbent.offer(partition));
    task.incumbent.tighten_bound(best.bound());
    outcome.map(Some)
}

/// Where all allowed partitions score 0: the one that a short search finds to please most agents best.
pub(super) fn please_most(task: &Task) -> Result<Option<Partition>> {
    let (problem, agents) = (task.problem.with_objective(Objective::NashSupport), task.problem.game().agent_count());
    let work = (TIE_BREAK_WORK_PER_PAIR * (agents as u64).pow(2)).min(MOST_TIE_BREAK_WORK);
    let options = Options { seed: task.options.seed, ..task.options.inner(task.options.stop.after_work(work)) };
    let incumbent = Incumbent::new(&problem, None);
    task.incumbent.best().map(|(best, _)| incumbent.offer(best));
    let own = Task { options: &options, ..task.on(&incumbent, None) };
    let lattice = (agents <= MOST_TABULATED && problem.stability().is_none()).then(|| Lattice::new(&problem)).flatten();
    if !options.stop.is_set() && lattice.and_then(|lattice| subsets::settle(&own, &lattice)).is_none() {
        own.solve()?;
    }
    Ok(incumbent.best().map(|(best, _)| best))
}
