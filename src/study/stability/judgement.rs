//! Whether a partition is stable under any one concept.

use super::{Concept, Witness, require_same_agents};
use crate::solver::price::witnesses;
use crate::{Game, Options, Partition, Result};

/// The result of [`judge`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Judgement {
    /// It is proved that nothing beats the partition.
    Stable,
    /// This beats it.
    Unstable(Witness),
    /// The search was stopped.
    Unknown,
}

/// Seeks a witness against the partition's stability. An error if the partition is for another number of agents, or if
/// the game is too large for the search that the concept takes.
pub fn judge(game: &Game, partition: &Partition, concept: Concept, options: &Options) -> Result<Judgement> {
    require_same_agents(game, partition)?;
    crate::Problem::new(game.clone(), crate::Objective::Nash).stable_under(concept).require_room_for(false)?;
    let found = witnesses(game, concept, partition, options)?;
    Ok(found
        .map_or(Judgement::Unknown, |found| found.into_iter().next().map_or(Judgement::Stable, Judgement::Unstable)))
}
