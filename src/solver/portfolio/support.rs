//! Reduces `nash-support` to plain Nash welfare, where the number of positive agents is known.

use super::engines;
use crate::Result;
use crate::game::Objective;
use crate::solver::presolve::{self, reasons};
use crate::solver::search::{Incumbent, Outcome, Task};

/// If all who have a friend can be positive at once, what is left is plain Nash welfare among them.
pub(super) fn as_nash(task: &Task) -> Result<Option<Outcome>> {
    let parameters = &task.options.parameters;
    let applies = parameters.as_nash && task.goal.is_none() && task.problem.objective().counts_positive();
    if !applies || task.problem.game().agent_count() > parameters.huge_game {
        return Ok(None);
    }
    let plain = task.problem.with_objective(Objective::Nash).ignoring_friendless();
    let pleased = || task.incumbent.score().map_or(0, |score| score.agents);
    let counted = plain.counted_agents().count();
    if task.incumbent.positive_bound() < counted || reasons::never_positive(&plain, &task.options.stop).is_some() {
        return Ok(None);
    } else if pleased() == 0 {
        engines::warm_up(task)?;
    }
    let Some((start, _)) = task.incumbent.best().filter(|_| counted > 0 && pleased() == counted) else {
        return Ok(None);
    };
    let best = Incumbent::new(&plain, task.options.progress.clone());
    best.offer(start);
    // The ceiling is no lower than the start, so it too is a product over all who have a friend.
    let (ceiling, proof) = task.incumbent.ceiling();
    // The first call sets the simple bounds, which a ceiling from elsewhere would keep from being made.
    best.utopia();
    best.set_ceiling(ceiling.clone(), proof);
    let own = task.on(&best, None);
    let outcome = presolve::by_extremes(&own)?.map_or_else(|| engines::search(&own), Ok);
    best.best().map(|(partition, _)| task.incumbent.offer(partition));
    task.incumbent.tighten_bound(best.bound());
    outcome.map(Some)
}
