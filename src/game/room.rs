//! What one room demands.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::{Agent, Quota};
use crate::{Error, Result};

/// What a room demands of its occupants. Start from the default and set fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Room {
    /// The fewest seats that are taken.
    pub min: usize,
    /// Its seats, unless they are unlimited.
    pub max: Option<usize>,
    /// Whether it may be empty in spite of `min`.
    pub optional: bool,
    /// These agents have this room.
    pub pinned: Vec<Agent>,
    /// These do not.
    pub barred: Vec<Agent>,
    /// How many agents of certain sets it has, unless it is empty.
    pub quotas: Vec<Quota>,
}

/// What all constraints on sizes leave for one room.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Space {
    /// The seats that may be taken, unless it is empty. They start at one or more.
    pub seats: RangeInclusive<usize>,
    pub may_be_empty: bool,
}

impl Room {
    pub(super) fn normalise(&mut self, occupants: usize) -> Result<()> {
        for agents in [&mut self.pinned, &mut self.barred] {
            agents.sort_unstable();
            agents.dedup();
            if agents.last().is_some_and(|last| last.index() >= occupants) {
                return Err(Error::Invalid("a room's `pinned` and `barred` need agents of the game".into()));
            }
        }
        if let Some(max) = self.max.filter(|&max| max < self.min) {
            return Err(Error::Invalid(format!("a room's `min`, {}, is above its `max`, {max}; swap them", self.min)));
        }
        self.quotas.iter_mut().try_for_each(|quota| quota.normalise(occupants))
    }

    /// Its space, if every coalition takes so many seats.
    pub(super) fn space(&self, seats: &RangeInclusive<usize>) -> Space {
        // A least size beyond the greatest means the same as any other such.
        let most = self.max.unwrap_or(usize::MAX).min(*seats.end());
        Space { seats: self.min.max(*seats.start()).min(most + 1)..=most, may_be_empty: self.optional || self.min == 0 }
    }
}

/// For each coalition, the position of its room among the falling `capacities`, if one is left once the larger
/// coalitions have theirs.
pub(super) fn seat_by_size(capacities: &[usize], coalitions: &[Vec<Agent>]) -> Vec<Option<usize>> {
    let (mut given, mut rooms) = (vec![None; coalitions.len()], (0..capacities.len()).peekable());
    for at in (0..coalitions.len()).sorted_by_key(|&at| std::cmp::Reverse(coalitions[at].len())) {
        given[at] = rooms.next_if(|&room| capacities[room] >= coalitions[at].len());
    }
    given
}
