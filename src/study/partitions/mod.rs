//! All optimal or positive partitions, and the pairs that they keep together or apart.

mod branching;
mod census;
mod demand;
mod pairs;
#[cfg(test)]
mod tests;

pub use census::{Census, Query, Selection, census, stream};
pub use pairs::Pairs;

use self::branching::Visit;
use crate::game::Goal;
use crate::solver::threshold;
use crate::{Class, Engine, Options, Problem, Result};

/// Shows `visit` each partition that meets the goal, once. `false` if `visit` or the stop signal ended it early.
fn enumerate(problem: &Problem, goal: &Goal, options: &Options, visit: Visit) -> Result<bool> {
    // One SAT solver lists a partition far sooner than a fresh search finds one, but it is weak on products of sums.
    let is_numeric = matches!(goal, Goal::AtLeast(score) if score.value.is_positive());
    let by_branching = match options.engine {
        Engine::Auto => is_numeric && problem.game().class() != Some(Class::Aeg),
        Engine::Sat => false,
        Engine::Price => true,
    };
    if by_branching {
        branching::enumerate(problem, goal, options, visit)
    } else {
        threshold::enumerate(problem, goal, options, visit)
    }
}
