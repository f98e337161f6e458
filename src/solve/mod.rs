//! Routing, presolve, local search and the two exact engines.

mod incumbent;
mod options;
mod outcome;
mod reasons;
mod special;
pub(crate) mod threshold;

pub(crate) use incumbent::Incumbent;
pub use options::{Engine, Options, Progress};
pub use outcome::{Answer, Decision, Method, Solution, Status};

use crate::Result;
use crate::game::{Goal, Partition, Problem, Value};

/// Finds a partition that maximises the problem's objective, and proves it optimal unless stopped.
pub fn solve(problem: &Problem, options: &Options) -> Result<Solution> {
    let incumbent = Incumbent::new(problem, options.progress.clone());
    incumbent.offer(Partition::singletons(problem.game().agent_count()));
    let proved = threshold::maximise(problem, &incumbent, options)?;
    let (partition, score) = incumbent.best().unzip();
    let status = match (proved, &partition) {
        (true, Some(_)) => Status::Optimal,
        (false, Some(_)) => Status::Feasible,
        (true, None) => Status::Infeasible,
        (false, None) => Status::Unknown,
    };
    let upper_bound = if proved { score.as_ref().map(|score| problem.welfare(score)) } else { Some(incumbent.bound()) };
    Ok(Solution { status, partition, score, upper_bound, method: Method::Sat, reason: None })
}

/// Decides whether some partition gives every counted agent positive utility or, given a threshold, whether
/// one reaches that product, sum or least utility over all counted agents.
pub fn decide(problem: &Problem, threshold: Option<&Value>, options: &Options) -> Result<Decision> {
    let goal = threshold.map_or(Goal::Positive, |value| Goal::AtLeast(problem.threshold(value.clone())));
    Ok(Decision { answer: threshold::find(problem, &goal, options)?, method: Method::Sat, reason: None })
}
