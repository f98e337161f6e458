//! Partitions in a canonical form.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Agent;
use crate::{Error, Result};

/// A split of all agents into coalitions.
///
/// Members are sorted, and coalitions are sorted by their first member, so equal splits compare equal.
/// Cloning shares them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Partition {
    coalitions: Arc<[Vec<Agent>]>,
    positions: Arc<[u32]>,
}

impl Partition {
    /// The partition into these coalitions; an error unless each of `agent_count` agents stands exactly once.
    pub fn new(agent_count: usize, coalitions: &[Vec<Agent>]) -> Result<Self> {
        let mut labels = vec![None; agent_count];
        for (label, members) in coalitions.iter().enumerate() {
            for agent in members {
                match labels.get_mut(agent.index()) {
                    Some(slot @ None) => *slot = Some(label),
                    _ => {
                        return Err(Error::Invalid(format!(
                            "agent {} stands twice or is not in the game",
                            agent.index()
                        )));
                    }
                }
            }
        }
        match labels.iter().position(Option::is_none) {
            Some(agent) => Err(Error::Invalid(format!("agent {agent} is in no coalition"))),
            None => Ok(Self::from_labels(labels)),
        }
    }

    /// The partition that groups agents with equal labels, given one label per agent.
    pub fn from_labels<L: Eq + Hash>(labels: impl IntoIterator<Item = L>) -> Self {
        let mut seen = FxHashMap::default();
        let mut coalitions: Vec<Vec<Agent>> = Vec::new();
        let place = |(agent, label)| {
            let position = *seen.entry(label).or_insert_with(|| {
                coalitions.push(Vec::new());
                coalitions.len() - 1
            });
            coalitions[position].push(Agent::new(agent));
            position as u32
        };
        let positions = labels.into_iter().enumerate().map(place).collect();
        Self { coalitions: coalitions.into(), positions }
    }

    /// The coalitions.
    pub fn coalitions(&self) -> &[Vec<Agent>] {
        &self.coalitions
    }

    /// The coalition that holds the agent.
    pub fn coalition_of(&self, agent: Agent) -> &[Agent] {
        &self.coalitions[self.position_of(agent)]
    }

    /// This partition with the sorted `members` placed as in `part`; `None` if they share a coalition with anyone else.
    pub(crate) fn patched(&self, members: &[Agent], part: &Self) -> Option<Self> {
        let is_inside = |agent: &Agent| members.binary_search(agent).is_ok();
        members.iter().all(|&member| self.coalition_of(member).iter().all(is_inside)).then(|| {
            let mut labels = self.labels().to_vec();
            for (member, label) in members.iter().zip(part.labels()) {
                labels[member.index()] = self.agent_count() as u32 + label;
            }
            Self::from_labels(labels)
        })
    }

    pub(crate) fn singletons(agent_count: usize) -> Self {
        Self::from_labels(0..agent_count)
    }

    pub(crate) fn grand(agent_count: usize) -> Self {
        Self::from_labels(std::iter::repeat_n(0, agent_count))
    }

    /// For each agent, the position of its coalition.
    pub(crate) fn labels(&self) -> &[u32] {
        &self.positions
    }

    pub(crate) fn agent_count(&self) -> usize {
        self.positions.len()
    }

    /// Where the agent's coalition stands in [`Partition::coalitions`].
    pub(crate) fn position_of(&self, agent: Agent) -> usize {
        self.positions[agent.index()] as usize
    }

    /// The other member, if the agent is in a pair.
    pub(crate) fn mate_of(&self, agent: Agent) -> Option<Agent> {
        match *self.coalition_of(agent) {
            [a, b] => Some(if a == agent { b } else { a }),
            _ => None,
        }
    }

    pub(crate) fn are_together(&self, a: Agent, b: Agent) -> bool {
        self.position_of(a) == self.position_of(b)
    }
}
