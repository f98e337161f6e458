//! The polynomial algorithms: two coalitions, matchings, packings of pairs and triangles, and the approximations.
//!
//! Within this module agents are vertices, numbered by [`Agent::index`](crate::Agent::index).

pub(crate) mod approximation;
pub(crate) mod cliques;
mod conflicts;
mod graph;
mod matching;
pub(crate) mod packing;
pub(crate) mod pairs;
pub(crate) mod rematch;
#[cfg(test)]
mod tests;
pub(crate) mod two_coalitions;
mod weighted;

pub(crate) use conflicts::{Conflicts, mutual_friends};

use crate::game::Partition;

/// What an exact algorithm has proved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Exact {
    /// This is a partition as asked for.
    Found(Partition),
    /// There is none.
    Impossible,
}

impl Exact {
    pub(crate) fn into_partition(self) -> Option<Partition> {
        match self {
            Self::Found(partition) => Some(partition),
            Self::Impossible => None,
        }
    }
}

impl From<Option<Partition>> for Exact {
    fn from(partition: Option<Partition>) -> Self {
        partition.map_or(Self::Impossible, Self::Found)
    }
}
