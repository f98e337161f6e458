//! Each agent's rank of each coalition that holds it.

use itertools::Itertools;

use crate::game::{Agent, Game, Partition, Value};

/// Agents as bits.
pub(super) type Set = usize;

/// Greater is better, and equal is as good. An agent is in 2ⁿ⁻¹ coalitions, so this serves 17 agents.
pub(super) type Rank = u16;

pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(first)
    })
}

pub(super) fn sets_of(partition: &Partition) -> impl Iterator<Item = Set> {
    partition.coalitions().iter().map(|members| members.iter().map(|agent| 1 << agent.index()).sum())
}

pub(super) fn partition_of(sets: &[Set]) -> Partition {
    let everyone = sets.iter().sum();
    Partition::from_labels(members(everyone).map(|agent| sets.iter().position(|set| set >> agent & 1 == 1)))
}

/// For each set, whether it is a coalition that breaks no rule by itself.
pub(super) fn allowed_sets(game: &Game) -> Vec<bool> {
    let mut list = Vec::new();
    let allows = |set| {
        list.clear();
        list.extend(members(set).map(Agent::new));
        game.rules().allow(&list)
    };
    (0..1 << game.agent_count()).map(allows).collect()
}

pub(super) struct Table {
    pub allowed: Vec<bool>,
    /// For each agent, the utilities that it can have, rising. A rank is a position here.
    pub levels: Vec<Vec<Value>>,
    /// By set and then by agent.
    ranks: Vec<Rank>,
}

impl Table {
    pub(super) fn new(game: &Game) -> Self {
        let n = game.agent_count();
        let (mut ranks, mut levels) = (vec![0; n << n], Vec::new());
        for agent in game.agents() {
            let mut sums: Vec<(Value, Set)> = vec![(Value::ZERO, 1 << agent.index())];
            for other in game.agents().filter(|&other| other != agent) {
                let value = game.value(agent, other);
                (0..sums.len()).for_each(|at| sums.push((&sums[at].0 + value, sums[at].1 | 1 << other.index())));
            }
            let utility = |(sum, set): (Value, Set)| (game.utility_kind().of(sum, set.count_ones() as usize), set);
            let mut own = Vec::new();
            for (utility, set) in sums.into_iter().map(utility).sorted_unstable_by(|a, b| a.0.cmp(&b.0)) {
                if own.last() != Some(&utility) {
                    own.push(utility);
                }
                ranks[set * n + agent.index()] = (own.len() - 1) as Rank;
            }
            levels.push(own);
        }
        Self { allowed: allowed_sets(game), levels, ranks }
    }

    #[inline]
    pub(super) fn rank(&self, agent: usize, set: Set) -> Rank {
        self.ranks[set * self.levels.len() + agent]
    }

    pub(super) fn utility(&self, agent: usize, set: Set) -> &Value {
        &self.levels[agent][usize::from(self.rank(agent, set))]
    }

    /// Writes the members' ranks of the set into a list by agent.
    pub(super) fn note_ranks(&self, set: Set, ranks: &mut [Rank]) {
        members(set).for_each(|agent| ranks[agent] = self.rank(agent, set));
    }
}
