//! Single-agent deviations, and the notions of stability that they define.
//!
//! A move counts only if it breaks no constraint.

mod arrangement;
mod concept;
mod permits;

pub(crate) use arrangement::Arrangement;
pub use concept::Concept;

use super::{Agent, Game, Partition, Value};

/// Whose consent a deviation needs. A partition is stable under a notion if it has no such deviation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notion {
    /// No one's.
    Nash,
    /// That of the coalition joined.
    Individual,
    /// That of the coalition left.
    ContractualNash,
    /// That of both.
    ContractualIndividual,
}

impl Notion {
    pub(crate) const ALL: [Self; 4] =
        [Self::Nash, Self::Individual, Self::ContractualNash, Self::ContractualIndividual];

    /// The usual abbreviation. In lower case it is the JSON key.
    pub fn abbreviation(self) -> &'static str {
        match self {
            Self::Nash => "NS",
            Self::Individual => "IS",
            Self::ContractualNash => "CNS",
            Self::ContractualIndividual => "CIS",
        }
    }

    /// Whether a move counts only if no member of the coalition joined loses.
    pub(crate) fn needs_welcome(self) -> bool {
        matches!(self, Self::Individual | Self::ContractualIndividual)
    }

    /// Whether a move counts only if no member of the coalition left loses.
    pub(crate) fn needs_release(self) -> bool {
        matches!(self, Self::ContractualNash | Self::ContractualIndividual)
    }

    pub(crate) fn allows(self, deviation: &Deviation) -> bool {
        (deviation.is_welcome || !self.needs_welcome()) && (deviation.is_released || !self.needs_release())
    }
}

/// A move that raises the mover's utility.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Deviation {
    /// The mover.
    pub agent: Agent,
    /// The first member of the coalition joined; `None` if the agent goes alone.
    pub joins: Option<Agent>,
    /// The mover's utility before the move.
    pub utility_before: Value,
    /// The mover's utility after it.
    pub utility_after: Value,
    /// No member of the coalition joined loses.
    is_welcome: bool,
    /// No member of the coalition left loses.
    is_released: bool,
    /// Exactly one agent is left behind.
    pub(crate) is_abandoning: bool,
}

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
