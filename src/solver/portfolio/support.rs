//! Reduces `nash-support` to plain Nash welfare, where the number of positive agents is known.

use super::engines;
use crate::Result;
use crate::game::Objective;
use crate::solver::presolve::{self, reasons};
use crate::solver::search::{Incumbent, Outcome, Task};

/// If all who have a friend can be positive at once, what is left is plain Nash welfare among them.
pub(super) fn as_nash(task: &Task) -> Result<Option<Outcome>> {
    if !task.options.parameters.as_nash || task.goal.is_some() || !task.problem.objective().counts_positive() {
        return Ok(None);
    }
    let plain = task.problem.with_objective(Objective::Nash).ignoring_friendless();
    let trial = Incumbent::new(&plain, None);
    task.incumbent.best().map(|(best, _)| trial.offer(best));
    // Local search seeks a partition in which all are positive, unless an earlier search has already pleased some.
    let is_fresh = task.incumbent.score().is_none_or(|score| score.agents == 0);
    if is_fresh && reasons::never_positive(&plain, &task.options.stop).is_none() {
        engines::warm_up(&task.on(&trial, None))?;
    }
    let Some((start, _)) = trial.best().filter(|(_, score)| score.value.is_positive()) else { return Ok(None) };
    let best = Incumbent::new(&plain, task.options.progress.clone());
    best.offer(start);
    let own = task.on(&best, None);
    let outcome = presolve::by_extremes(&own)?.map_or_else(|| engines::search(&own), Ok);
    best.best().map(|(partition, _)| task.incumbent.offer(partition));
    task.incumbent.tighten_bound(best.bound());
    outcome.map(Some)
}
