//! Stability: which notions a partition meets, what else beats it, and the dynamics of single moves.
//!
//! A move counts only if it breaks no constraint. For the best stable partition, see
//! [`Problem::stable_under`](crate::Problem::stable_under).

mod blocking;
mod dynamics;
mod judgement;
#[cfg(test)]
mod tests;
mod validity;

pub use blocking::{Blocking, blocking_coalition};
pub use dynamics::{Ending, Run, Step, dynamics, dynamics_under};
pub use judgement::{Judgement, judge};
pub(crate) use validity::require_same_agents;
pub use validity::violations;

use crate::Result;
pub use crate::game::{Concept, Deviation, Notion, Stability, Witness};
use crate::game::{Game, Partition};

/// Tests every notion, in time near linear in the stored values.
/// An error if the partition is for another number of agents.
pub fn analyse(game: &Game, partition: &Partition) -> Result<Stability> {
    require_same_agents(game, partition).map(|()| Stability::of(game, partition))
}
