//! Searches under demands on pairs of agents.

use crate::game::Goal;
use crate::solver::threshold;
use crate::{Agent, Answer, Options, Problem, Result, decide};

/// A demand that two agents share a coalition, or that they do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Demand {
    pub pair: (Agent, Agent),
    pub together: bool,
}

/// Looks for a partition that meets the goal and the demands.
pub(super) fn find(problem: &Problem, goal: &Goal, demands: &[Demand], options: &Options) -> Result<Answer> {
    let pairs = |together: bool| Vec::from_iter(demands.iter().filter(|it| it.together == together).map(|it| it.pair));
    let narrowed = problem.narrowed(&pairs(true), &pairs(false))?;
    match goal {
        Goal::Positive if problem.demands_ir() => Ok(decide(&narrowed, None, options)?.answer),
        Goal::Feasible if !problem.demands_ir() => Ok(decide(&narrowed, None, options)?.answer),
        Goal::AtLeast(score) if *score == problem.threshold(score.value.clone()) => {
            Ok(decide(&narrowed, Some(&score.value), options)?.answer)
        }
        _ => threshold::find(&narrowed, goal, None, options),
    }
}
