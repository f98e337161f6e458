//! The kinds of stability that a problem can demand.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::Notion;
use crate::Error;

/// What a partition is stable against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Concept {
    /// The deviations of single agents that the notion counts.
    Moves(Notion),
    /// Blocking coalitions: those that are themselves allowed, and in which every member gains strictly.
    Core,
    /// Weakly blocking coalitions: those that are themselves allowed, and in which no member loses and one gains.
    StrictCore,
    /// An agent who gains by changing places with a member of another coalition, where the constraints allow that.
    EnvyFree,
    /// Two agents who both gain by changing places, where the constraints allow that.
    Swap,
    /// Allowed partitions, individually rational or not, that are better for one agent and worse for none.
    Pareto,
    /// Allowed partitions, individually rational or not, that more agents prefer than prefer this one.
    Popular,
}

impl Concept {
    pub(crate) const ALL: [Self; 10] = [
        Self::Moves(Notion::Nash),
        Self::Moves(Notion::Individual),
        Self::Moves(Notion::ContractualNash),
        Self::Moves(Notion::ContractualIndividual),
        Self::Core,
        Self::StrictCore,
        Self::EnvyFree,
        Self::Swap,
        Self::Pareto,
        Self::Popular,
    ];

    /// Whether [`Problem::score`](crate::Problem::score) leaves it untested, so that a witness must be sought.
    pub(crate) fn takes_search(self) -> bool {
        !matches!(self, Self::Moves(_))
    }

    /// Whether a coalition or a partition beats the present one, given how it compares for each who takes part.
    #[inline]
    pub(crate) fn is_carried_by(self, mut votes: impl Iterator<Item = Ordering>) -> bool {
        match self {
            Self::Core => votes.all(Ordering::is_gt),
            Self::Popular => votes.map(|vote| vote as i64).sum::<i64>() > 0,
            _ => votes.try_fold(false, |gains, vote| vote.is_ge().then_some(gains || vote.is_gt())) == Some(true),
        }
    }

    /// Whether an exchange of places counts, given who of the two gains by it.
    #[inline]
    pub(crate) fn counts_exchange(self, one_gains: bool, other_gains: bool) -> bool {
        if self == Self::Swap { one_gains && other_gains } else { one_gains || other_gains }
    }

    /// The name on the command line and in files.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Moves(Notion::Nash) => "ns",
            Self::Moves(Notion::Individual) => "is",
            Self::Moves(Notion::ContractualNash) => "cns",
            Self::Moves(Notion::ContractualIndividual) => "cis",
            Self::Core => "core",
            Self::StrictCore => "strict-core",
            Self::EnvyFree => "envy-free",
            Self::Swap => "swap",
            Self::Pareto => "pareto",
            Self::Popular => "popular",
        }
    }

    /// What a stable partition is called.
    pub(crate) fn adjective(self) -> &'static str {
        match self {
            Self::Moves(Notion::Nash) => "Nash stable",
            Self::Moves(Notion::Individual) => "individually stable",
            Self::Moves(Notion::ContractualNash) => "contractually Nash stable",
            Self::Moves(Notion::ContractualIndividual) => "contractually individually stable",
            Self::Core => "core stable",
            Self::StrictCore => "strictly core stable",
            Self::EnvyFree => "envy-free",
            Self::Swap => "swap stable",
            Self::Pareto => "Pareto optimal",
            Self::Popular => "popular",
        }
    }
}

impl From<Notion> for Concept {
    fn from(notion: Notion) -> Self {
        Self::Moves(notion)
    }
}

impl fmt::Display for Concept {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Concept {
    type Err = Error;

    /// Reads `ns`, `is`, `cns`, `cis`, `core`, `strict-core`, `envy-free`, `swap`, `pareto` or `popular`.
    fn from_str(text: &str) -> Result<Self, Error> {
        Self::ALL.into_iter().find(|concept| concept.name() == text).ok_or_else(|| {
            let names = Self::ALL.iter().format(", ");
            Error::Invalid(format!("`{}` is no kind of stability; write one of {names}", text.escape_debug()))
        })
    }
}
