//! What can be said about a problem without search.

mod components;
pub(crate) mod reasons;

pub(crate) use components::components;

use crate::Result;
use crate::game::{Floor, Goal};
use crate::solver::search::{Method, Outcome, Task};

/// Settles a task that everyone alone, or everyone with their favourite companions, decides.
pub(crate) fn by_extremes(task: &Task) -> Result<Option<Outcome>> {
    let incumbent = task.incumbent;
    incumbent.start_from_extremes();
    Ok(match task.goal {
        None => incumbent.ceiling_reached(),
        Some(goal) if incumbent.meets(goal) => Some(Outcome::proved(Method::Presolve)),
        Some(Goal::AtLeast(score)) if score > incumbent.utopia() => {
            Some(Outcome::because("it is out of reach even if everyone has their favourite companions".into()))
        }
        _ => None,
    })
}

/// Settles a task if a short argument shows that no partition is allowed.
pub(crate) fn infeasible(task: &Task) -> Result<Option<Outcome>> {
    Ok(reasons::infeasible(task.problem).map(Outcome::because))
}

/// Settles a task that wants everyone positive, if a short argument shows that to be impossible.
pub(crate) fn never_positive(task: &Task) -> Result<Option<Outcome>> {
    let reason = (task.floor() == Floor::Positive).then(|| reasons::never_positive(task.problem, &task.options.stop));
    Ok(reason.flatten().map(Outcome::because))
}
