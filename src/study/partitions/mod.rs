//! All optimal or positive partitions, and the pairs that they keep together or apart.

mod branching;
mod census;
mod pairs;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

pub use census::{Census, Query, Selection, census, stream};
pub use pairs::Pairs;

use crate::game::Goal;
use crate::solver::threshold;
use crate::{Agent, Answer, Class, Engine, Options, Partition, Problem, Result, decide};

type Visit<'a> = &'a mut dyn FnMut(Partition) -> ControlFlow<()>;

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

/// A demand that two agents share a coalition, or that they do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Demand {
    pair: (Agent, Agent),
    together: bool,
}

/// Looks for a partition that meets the goal and the demands.
fn find(problem: &Problem, goal: &Goal, demands: &[Demand], options: &Options) -> Result<Answer> {
    let pairs = |together: bool| Vec::from_iter(demands.iter().filter(|it| it.together == together).map(|it| it.pair));
    let narrowed = problem.narrowed(&pairs(true), &pairs(false))?;
    match goal {
        Goal::Positive => Ok(decide(&narrowed, None, options)?.answer),
        Goal::AtLeast(score) if *score == problem.threshold(score.value.clone()) => {
            Ok(decide(&narrowed, Some(&score.value), options)?.answer)
        }
        _ => threshold::find(&narrowed, goal, options),
    }
}
