//! Bounds on how many agents of a set a coalition has.

use super::Agent;
use crate::{Error, Result};

/// Every coalition has from `min` to `max` of these agents.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quota {
    /// The agents who are counted.
    pub agents: Vec<Agent>,
    /// The fewest in a coalition.
    pub min: usize,
    /// The most in a coalition.
    pub max: usize,
}

impl Quota {
    /// The quota with these fields.
    pub fn new(agents: Vec<Agent>, min: usize, max: usize) -> Self {
        Self { agents, min, max }
    }

    pub(super) fn normalise(&mut self, occupants: usize) -> Result<()> {
        self.agents.sort_unstable();
        self.agents.dedup();
        let Self { agents, min, max } = self;
        if agents.last().is_some_and(|last| last.index() >= occupants) {
            return Err(Error::Invalid("each of `quotas` needs agents of the game".into()));
        } else if min > max {
            return Err(Error::Invalid(format!("a quota's `min`, {min}, is above its `max`, {max}; swap them")));
        }
        Ok(())
    }

    /// A game keeps the agents of its quotas sorted.
    pub(super) fn is_met_by(&self, members: &[Agent]) -> bool {
        let counted = members.iter().filter(|member| self.agents.binary_search(member).is_ok());
        (self.min..=self.max).contains(&counted.count())
    }
}
