//! What a partition must respect besides individual rationality.

use super::{Agent, Game, Partition};
use crate::{Error, Result};

/// Bounds on coalitions, and pairs that must or must not share one.
///
/// Constraints that no partition meets are allowed: the game is then infeasible.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constraints {
    /// The most coalitions, k.
    pub max_coalitions: Option<usize>,
    /// The most members of a coalition, s.
    pub max_size: Option<usize>,
    /// The fewest members of a coalition.
    pub min_size: Option<usize>,
    /// Pairs that must share a coalition.
    pub together: Vec<(Agent, Agent)>,
    /// Pairs that must not share a coalition.
    pub apart: Vec<(Agent, Agent)>,
}

/// One way in which a partition breaks the constraints. A coalition is given by its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Violation {
    TooManyCoalitions,
    TooLarge(usize),
    TooSmall(usize),
    Separated(Agent, Agent),
    Joined(Agent, Agent),
}

impl Constraints {
    /// Checks the constraints against the game, and sorts the pairs, each with its lower agent first.
    pub(super) fn normalised(mut self, game: &Game) -> Result<Self> {
        for (bound, name) in
            [(self.max_coalitions, "max_coalitions"), (self.max_size, "max_size"), (self.min_size, "min_size")]
        {
            if bound == Some(0) {
                return Err(Error::Invalid(format!("`{name}` must be at least 1; leave it out for no bound")));
            }
        }
        for (pairs, name) in [(&mut self.together, "together"), (&mut self.apart, "apart")] {
            for pair in pairs.iter_mut() {
                *pair = (pair.0.min(pair.1), pair.0.max(pair.1));
                if pair.0 == pair.1 || pair.1.index() >= game.agent_count() {
                    return Err(Error::Invalid(format!("each `{name}` pair needs two different agents of the game")));
                }
            }
            pairs.sort_unstable();
            pairs.dedup();
        }
        Ok(self)
    }

    /// Every constraint that the partition breaks.
    pub(crate) fn violations<'a>(&'a self, partition: &'a Partition) -> impl Iterator<Item = Violation> + 'a {
        let coalitions = partition.coalitions();
        let count = self.max_coalitions.filter(|&most| coalitions.len() > most).map(|_| Violation::TooManyCoalitions);
        let sizes = coalitions.iter().enumerate().filter_map(|(at, members)| match members.len() {
            size if self.max_size.is_some_and(|most| size > most) => Some(Violation::TooLarge(at)),
            size if self.min_size.is_some_and(|least| size < least) => Some(Violation::TooSmall(at)),
            _ => None,
        });
        let separated = self.together.iter().filter(|&&(a, b)| !partition.are_together(a, b));
        let joined = self.apart.iter().filter(|&&(a, b)| partition.are_together(a, b));
        count
            .into_iter()
            .chain(sizes)
            .chain(separated.map(|&(a, b)| Violation::Separated(a, b)))
            .chain(joined.map(|&(a, b)| Violation::Joined(a, b)))
    }
}
