//! All optimal or positive partitions, and the pairs that they keep together or apart.

mod branching;
mod census;
mod demand;
mod pairs;
#[cfg(test)]
mod tests;

pub(crate) use census::take;
pub use census::{Census, Query, Selection, Worst, census, stream};
pub use pairs::Pairs;

use std::ops::ControlFlow;

use crate::game::Goal;
use crate::solver::threshold;
use crate::solver::walk::{self, Found};
use crate::{Class, Engine, Options, Partition, Problem, Result};

/// Shows `visit` each partition that meets the goal, once. `false` if `visit` or the stop signal ended it early.
pub(super) fn enumerate(
    problem: &Problem,
    goal: &Goal,
    options: &Options,
    visit: &mut dyn FnMut(Found) -> ControlFlow<()>,
) -> Result<bool> {
    if options.engine == Engine::Auto && !options.wants_sat_to_answer() && walk::fits(problem.game(), options) {
        return Ok(walk::enumerate(problem, goal, &options.stop, visit));
    }
    let visit = &mut |partition: Partition| visit(&|| partition.clone());
    // One SAT solver lists a partition far sooner than a fresh search finds one, but it is weak on products of sums.
    let is_numeric = matches!(goal, Goal::AtLeast(score) if score.value.is_positive());
    let by_branching = match options.engine {
        Engine::Auto => is_numeric && problem.demands_ir() && problem.game().class() != Some(Class::Aeg),
        Engine::Sat => false,
        Engine::Price => true,
    };
    if by_branching {
        branching::enumerate(problem, goal, options, visit)
    } else {
        threshold::enumerate(problem, goal, options, visit)
    }
}
