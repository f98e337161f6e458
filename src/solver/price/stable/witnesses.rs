//! Seeks what beats a partition, under any concept of stability.
//!
//! Every engine meets a concept that no score tests in one way: it finds a candidate, asks here, and shuts out what the
//! witness beats.

use itertools::Itertools;

use super::blocking::{blocking_coalitions, weakly_blocking_coalitions};
use crate::Result;
use crate::game::{Concept, Game, Partition, Stability, Witness, exchange_between};
use crate::solver::search::Options;
use crate::solver::{models, walk};

/// So many witnesses of envy or swaps are enough to learn from.
const MOST_EXCHANGES: usize = 16;

/// Some witnesses against the partition: none exactly if it is stable. `None` if stopped.
pub(crate) fn witnesses(
    game: &Game,
    concept: Concept,
    partition: &Partition,
    options: &Options,
) -> Result<Option<Vec<Witness>>> {
    let coalitions = |found: Vec<_>| found.into_iter().map(Witness::Coalition).collect();
    let rivals = |found: Option<Partition>| found.into_iter().map(Witness::Rival).collect();
    Ok(match concept {
        Concept::Moves(notion) => {
            Some(Stability::of(game, partition).deviation(notion).cloned().map(Witness::Move).into_iter().collect())
        }
        Concept::Core => blocking_coalitions(game, partition, options)?.map(coalitions),
        Concept::StrictCore => weakly_blocking_coalitions(game, partition, options)?.map(coalitions),
        Concept::EnvyFree | Concept::Swap => {
            options.stop.charge(20 * (game.agent_count() as u64).pow(2));
            let pairs = partition.coalitions().iter().array_combinations().take_while(|_| !options.stop.is_set());
            let found = pairs.filter_map(|[one, other]| exchange_between(game, concept, one, other));
            Some(found.take(MOST_EXCHANGES).collect_vec()).filter(|found| !found.is_empty() || !options.stop.is_set())
        }
        Concept::Pareto | Concept::Popular if walk::fits(game, options) => {
            options.stop.charge(200 << game.agent_count());
            Some(rivals(walk::rival(game, concept, partition)))
        }
        Concept::Pareto | Concept::Popular => models::rival(game, concept, partition, options)?.map(rivals),
    })
}
