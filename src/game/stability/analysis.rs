//! Which notions of stability a partition meets, with a witness against each that it does not.

use super::{Arrangement, Deviation, Notion};
use crate::game::{Agent, Game, Partition, Value};

/// The stability of one partition. Each witness is the best move of the first agent who has one.
#[derive(Clone, Debug)]
pub struct Stability {
    /// The first agent with negative utility, and that utility; `None` if the partition is individually rational.
    pub below_zero: Option<(Agent, Value)>,
    any: [Option<Deviation>; 4],
    non_abandoning: [Option<Deviation>; 4],
}

impl Stability {
    /// Whether no agent would rather be alone.
    pub fn is_rational(&self) -> bool {
        self.below_zero.is_none()
    }

    /// A deviation that breaks the notion; `None` if the partition is stable.
    pub fn deviation(&self, notion: Notion) -> Option<&Deviation> {
        self.any[notion as usize].as_ref()
    }

    /// The same among the deviations that leave no one alone.
    pub fn non_abandoning_deviation(&self, notion: Notion) -> Option<&Deviation> {
        self.non_abandoning[notion as usize].as_ref()
    }

    /// Tests every notion. The partition must be of this game.
    pub(crate) fn of(game: &Game, partition: &Partition) -> Self {
        let mut arrangement = Arrangement::new(game, partition);
        let below_zero = game.agents().find(|&agent| arrangement.utility(agent).is_negative());
        let below_zero = below_zero.map(|agent| (agent, arrangement.utility(agent).clone()));
        let mut found = Self { below_zero, any: Default::default(), non_abandoning: Default::default() };
        for agent in game.agents() {
            if found.non_abandoning.iter().all(Option::is_some) {
                break;
            }
            let deviations = arrangement.deviations(agent);
            for notion in Notion::ALL {
                let Some(best) = deviations.iter().find(|deviation| notion.allows(deviation)) else { continue };
                found.any[notion as usize].get_or_insert_with(|| best.clone());
                if !best.is_abandoning {
                    found.non_abandoning[notion as usize].get_or_insert_with(|| best.clone());
                }
            }
        }
        found
    }
}
