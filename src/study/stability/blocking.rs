//! The core: whether some coalition blocks a partition.

use super::require_same_agents;
use crate::solver::price::blocking_coalitions;
use crate::{Agent, Game, Options, Partition, Result};

/// The result of [`blocking_coalition`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Blocking {
    /// This coalition blocks. Its members are sorted.
    By(Vec<Agent>),
    /// It is proved that none does.
    None,
    /// The search was stopped.
    Unknown,
}

/// Looks for a coalition that is itself allowed, by size, pairs and quotas, and in which every member gains strictly.
/// What it leaves behind does not matter. Of the options, the stop signal and the threads count.
///
/// An error if the partition is for another number of agents, or if the game has more than 3,000.
pub fn blocking_coalition(game: &Game, partition: &Partition, options: &Options) -> Result<Blocking> {
    require_same_agents(game, partition)?;
    crate::Problem::new(game.clone(), crate::Objective::Nash)
        .stable_under(super::Concept::Core)
        .require_room_for(false)?;
    Ok(match blocking_coalitions(game, partition, options)? {
        Some(found) => found.into_iter().next().map_or(Blocking::None, Blocking::By),
        None => Blocking::Unknown,
    })
}
