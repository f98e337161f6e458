//! The kinds of stability that a problem can demand.

use std::fmt;
use std::str::FromStr;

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
}

impl Concept {
    pub(crate) const ALL: [Self; 5] = [
        Self::Moves(Notion::Nash),
        Self::Moves(Notion::Individual),
        Self::Moves(Notion::ContractualNash),
        Self::Moves(Notion::ContractualIndividual),
        Self::Core,
    ];

    /// The name on the command line and in files.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Moves(Notion::Nash) => "ns",
            Self::Moves(Notion::Individual) => "is",
            Self::Moves(Notion::ContractualNash) => "cns",
            Self::Moves(Notion::ContractualIndividual) => "cis",
            Self::Core => "core",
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

    /// Reads `ns`, `is`, `cns`, `cis` or `core`.
    fn from_str(text: &str) -> Result<Self, Error> {
        Self::ALL.into_iter().find(|concept| concept.name() == text).ok_or_else(|| {
            Error::Invalid(format!("`{}` is no kind of stability; write ns, is, cns, cis or core", text.escape_debug()))
        })
    }
}
