//! A move that its mover gains by, and whose consent it needs to count.

use crate::game::{Agent, Value};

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
    pub(super) is_welcome: bool,
    /// No member of the coalition left loses.
    pub(super) is_released: bool,
    /// Exactly one agent is left behind.
    pub(crate) is_abandoning: bool,
}
