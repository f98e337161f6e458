//! The egalitarian objective, as a series of questions: is there a partition with every utility above this floor?

use super::engines;
use crate::Result;
use crate::game::{Aggregate, Goal, Value};
use crate::numerics::outward;
use crate::solver::search::{GrowingBudget, Options, Outcome, Task};

/// Raises the least utility: by asking for anything better, and now and then for the middle of the open range.
pub(super) fn raise_least(task: &Task) -> Result<Option<Outcome>> {
    let parameters = &task.options.parameters;
    let is_least = task.problem.objective().aggregate() == Aggregate::Least;
    if !is_least || task.goal.is_some() {
        return Ok(None);
    }
    let (ceiling, proof) = task.incumbent.ceiling();
    let mut range = Range { task, ceiling: ceiling.value.clone(), proof };
    let (mut budget, mut is_odd_round) =
        (GrowingBudget::new(parameters.egalitarian_first_work, parameters.egalitarian_growth), false);
    while range.best() < range.ceiling {
        let (lowest, work) = range.ask_above(&range.best(), budget.work())?;
        // An open outcome with a reason means that the game is too large for the engine, which no budget will mend.
        let gives_up = task.options.stop.is_set() || lowest.reason.is_some() && !task.options.stop.is_limited();
        if !lowest.proved && gives_up {
            return Ok(Some(lowest));
        }
        let is_wide = (&range.ceiling - &range.best()).times(parameters.egalitarian_wide_range) > range.best();
        let gambles = if lowest.proved { usize::from(is_wide || is_odd_round) } else { parameters.egalitarian_gambles };
        let mut low = range.best();
        let stake =
            (budget.work() / parameters.egalitarian_gamble_divisor).min(work.max(parameters.egalitarian_least_gamble));
        for _ in 0..gambles {
            let middle = &(&low.clone().max(range.best()) + &range.ceiling) / &Value::from(2);
            if range.best() < middle && !range.ask_above(&middle, stake)?.0.proved {
                low = middle;
            }
        }
        if !lowest.proved {
            budget.grow();
        }
        is_odd_round = !is_odd_round;
    }
    Ok(Some(range.proof))
}

/// The least utilities that are still possible: from the incumbent's to the ceiling.
struct Range<'a> {
    task: &'a Task<'a>,
    ceiling: Value,
    /// Why nothing is above the ceiling.
    proof: Outcome,
}

impl Range<'_> {
    fn best(&self) -> Value {
        self.task.incumbent.score().map_or(Value::ZERO, |score| score.value)
    }

    /// Looks for a partition with every utility above `floor`, and lowers the ceiling to it if there is none.
    /// Returns the work too.
    fn ask_above(&mut self, floor: &Value, budget: u64) -> Result<(Outcome, u64)> {
        let Task { problem, incumbent, options, .. } = *self.task;
        let goal = Goal::Above(problem.threshold(floor.clone()));
        let options = Options { stop: options.stop.after_work(budget), ..options.clone() };
        let outcome = engines::search(&Task { goal: Some(&goal), options: &options, ..*self.task })?;
        if outcome.proved && self.best() <= *floor {
            (self.ceiling, self.proof) = (floor.clone(), outcome.clone());
            incumbent.tighten_bound(outward::up(floor.to_f64()));
        }
        Ok((outcome, options.stop.work_spent()))
    }
}
