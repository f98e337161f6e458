//! A step of the portfolio, and how a list of them is gone through.

use crate::Result;
use crate::solver::search::{Method, Outcome, Task};

/// Ends the task, or passes it on with `None`. Either way it may have improved the incumbent and the bound.
type Run = fn(&Task) -> Result<Option<Outcome>>;

/// Apart from stability, each step says for itself when it applies, by asking for the properties that it relies on.
#[derive(Clone, Copy)]
pub(super) enum Step {
    /// Its reasons hold for any subset of the partitions, such as the stable ones.
    Always(Run),
    /// It splits, exchanges or builds coalitions, which may make a partition unstable.
    WithoutStability(Run),
}

/// The outcome of the first step that ends the task, or else that of `last`.
pub(super) fn first_to_end(steps: &[Step], last: fn(&Task) -> Result<Outcome>, task: &Task) -> Result<Outcome> {
    for step in steps {
        let run = match step {
            _ if task.is_overdue() => break,
            Step::WithoutStability(_) if task.problem.stability().is_some() => continue,
            Step::Always(run) | Step::WithoutStability(run) => run,
        };
        if let Some(outcome) = run(task)? {
            return Ok(outcome);
        }
    }
    if task.is_overdue() { Ok(Outcome::open(Method::Presolve)) } else { last(task) }
}
