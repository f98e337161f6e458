//! Goes through the partitions of a small game, one coalition at a time.
//!
//! Every concept of stability is ordinal, so a `table` of each agent's rank of each coalition decides it exactly, in
//! small integers. The `descent` is a branch and bound whose bound is the best partition of those not yet placed.
//! The `guard` cuts off what is unstable, and the `measure` what falls short of the goal.

mod descent;
mod guard;
mod measure;
mod table;

use std::ops::ControlFlow;

use self::descent::{Descent, Guide, Next};
use self::guard::Guard;
use self::measure::{Measure, Window};
use self::table::{Set, Table, partition_of, sets_of};
use crate::Stop;
use crate::game::{Concept, Game, Goal, Partition, Problem};
use crate::solver::search::{Engine, Method, Options, Outcome, Task};

/// A partition that is built only if it is asked for, since counting needs none.
pub(crate) type Found<'a> = &'a dyn Fn() -> Partition;

pub(crate) fn fits(game: &Game, options: &Options) -> bool {
    game.agent_count() <= options.parameters.walk_most_agents
}

/// Whether the walk is to solve the problem. Prices do better for single moves and the core, where they apply.
pub(crate) fn takes(problem: &Problem, options: &Options) -> bool {
    let suits_prices = matches!(problem.stability(), None | Some(Concept::Moves(_) | Concept::Core));
    let is_free = options.engine == Engine::Auto && !options.wants_sat_to_answer();
    is_free && fits(problem.game(), options) && !(suits_prices && problem.demands_ir())
}

/// Shows `visit` each partition that meets the goal, once. `false` if `visit` or the stop signal ended it early.
pub(crate) fn enumerate(
    problem: &Problem,
    goal: &Goal,
    stop: &Stop,
    visit: &mut dyn FnMut(Found) -> ControlFlow<()>,
) -> bool {
    walk(problem, goal.clone(), false, stop, visit)
}

/// Gives the incumbent the best partition or, if the task has a goal, one that meets it.
pub(crate) fn settle(task: &Task) -> Outcome {
    let to_beat = || task.incumbent.score().map_or(Goal::Feasible, Goal::Above);
    let mut is_met = false;
    let mut offer = |found: Found| {
        task.incumbent.offer(found());
        is_met = task.goal.is_some();
        if is_met { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let goal = task.goal.cloned().unwrap_or_else(to_beat);
    let is_complete = walk(task.problem, goal, true, &task.options.stop, &mut offer);
    Outcome { proved: is_complete || is_met, ..Outcome::open(Method::Enumeration) }
}

/// A partition that beats this one under Pareto optimality or popularity, if there is one.
pub(crate) fn rival(game: &Game, concept: Concept, partition: &Partition) -> Option<Partition> {
    let table = Table::new(game);
    let mut now = vec![0; game.agent_count()];
    sets_of(partition).for_each(|set| table.note_ranks(set, &mut now));
    guard::rival(game, &table, concept, &now).map(|sets| partition_of(&sets))
}

/// With `climbs`, the promising coalitions come first, and each partition must beat the one before.
fn walk(
    problem: &Problem,
    goal: Goal,
    climbs: bool,
    stop: &Stop,
    visit: &mut dyn FnMut(Found) -> ControlFlow<()>,
) -> bool {
    let table = Table::new(problem.judged_game());
    let (measure, guard) = (Measure::new(problem, &table), Guard::new(problem, &table));
    let worth = measure.worth(problem.floor_of(&goal), |set| guard.tolerates(set));
    let descent = Descent::new(problem.game().rules(), &worth, measure.takes_least());
    descent.run(&mut Walk { window: measure.window(&goal), measure, guard, goal, climbs, visit }, stop)
}

struct Walk<'a, 'v> {
    measure: Measure<'a>,
    guard: Guard<'a>,
    goal: Goal,
    window: Window,
    climbs: bool,
    visit: &'v mut dyn FnMut(Found) -> ControlFlow<()>,
}

impl Guide for Walk<'_, '_> {
    fn least(&self) -> f64 {
        self.window.short
    }

    fn wants_best_first(&self) -> bool {
        self.climbs
    }

    fn admits(&mut self, chosen: &[Set], placed: Set) -> bool {
        self.guard.admits(chosen, placed)
    }

    fn arrive(&mut self, chosen: &[Set], measure: f64) -> Next {
        let is_sure = measure.is_finite() && measure > self.window.sure;
        if !is_sure && !self.goal.is_met_by(|| self.measure.score(chosen)) {
            return Next::On;
        } else if let Some(scope) = self.guard.refutes(chosen) {
            return Next::Back(scope);
        } else if self.climbs {
            self.goal = Goal::Above(self.measure.score(chosen));
            self.window = self.measure.window(&self.goal);
        }
        if (self.visit)(&|| partition_of(chosen)).is_break() { Next::End } else { Next::On }
    }
}
