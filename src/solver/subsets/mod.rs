//! Dynamic programming over subsets of the agents, in which twins are counted and not told apart.
//!
//! Its time depends on the number of subsets alone, not on ties or on the strength of a bound. That makes it the safety
//! net for games of about 20 agents, and for larger ones with few kinds of agent.
//!
//! 1. `table` gives each allowed coalition a *loss*: how far it falls short of its members' prices.
//! 2. `paths` takes coalitions away from the set of all agents, always one with the first agent who is left, and finds
//!    the least loss on the way to each set, in floating point.
//! 3. It then compares exactly the paths that rounding cannot tell from the best.

mod lattice;
mod paths;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use lattice::Lattice;

use crate::solver::search::{Method, Outcome, Task};

/// Offers the best wanted partition. `None` if stopped, or if the tables would be too large.
pub(crate) fn settle(task: &Task, lattice: &Lattice) -> Option<Outcome> {
    assert!(task.problem.stability().is_none(), "coalitions are chosen without regard to stability");
    let table = table::Table::new(task, lattice)?;
    if let Some(coalitions) = paths::best(task, lattice, &table).ok()? {
        task.incumbent.offer(lattice.partition(&coalitions));
    }
    Some(Outcome::proved(Method::Subsets))
}
