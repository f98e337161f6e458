//! Seeded families of games. A family, its parameters, a size and a seed give the same game everywhere and always.

mod dice;
mod neighbours;
#[cfg(test)]
mod tests;

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashSet;

use crate::game::{Agent, Class, Game, GameBuilder};
use crate::{Error, Result};
use dice::{Dice, pair_count};

/// Within these limits a game's file can be read again.
const MAX_AGENTS: usize = 1_000_000;
const MAX_VALUES: u64 = 6_000_000;

/// What a planted group adds to a value within it, and takes from a value across groups.
const PLANTED_SIGNAL: i64 = 3;
/// In a survey, agents this close in the cyclic order know each other.
const SURVEY_REACH: usize = 5;
const SURVEY_LAST_WISH: i64 = 3;
const SURVEY_OBJECTION: i64 = -30;

/// How many pairs of agents have a tie.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Ties {
    /// This share of all pairs.
    Density(f64),
    /// So many that an agent has this many on average.
    Degree(f64),
}

/// A kind of game for [`generate`](generate()), with its parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Family {
    /// Tied pairs value each other by integers drawn evenly from a range; other pairs by 0.
    Uniform {
        /// How many pairs are tied.
        ties: Ties,
        /// The least value.
        least: i32,
        /// The greatest value.
        most: i32,
        /// Whether a pair has one value for both directions.
        symmetric: bool,
    },
    /// Tied pairs are mutual friends, and other pairs enemies.
    Friends {
        /// What friends and enemies are worth.
        class: Class,
        /// How many pairs are friends.
        ties: Ties,
    },
    /// Random points of a square, each a mutual friend of its nearest neighbours.
    Geometric {
        /// What friends and enemies are worth.
        class: Class,
        /// How many neighbours each point befriends.
        neighbours: usize,
    },
    /// Hidden groups: a value is 3 within one and −3 across, plus noise.
    Planted {
        /// The size of a group.
        group_size: usize,
        /// The noise is the sum of four draws from `-noise..=noise`.
        noise: u16,
    },
    /// Each agent ranks some wishes, half of them nearby, objects to some agents, and values the rest by 1.
    Survey {
        /// The wishes of each agent.
        wishes: usize,
        /// The objections of each agent.
        objections: usize,
    },
    /// Firms and workers value each other by 0, 1 or 2, and no two firms can share a coalition.
    TwoSided {
        /// How many of the agents are firms.
        firms: usize,
    },
}

/// A game without constraints among the agents `a0`, `a1`, and so on.
///
/// The same arguments give the same game on every platform and in every version.
pub fn generate(family: Family, agents: usize, seed: u64) -> Result<Game> {
    require((1..=MAX_AGENTS).contains(&agents), &format!("the number of agents must be from 1 to {MAX_AGENTS}"))?;
    let values = family.listed_values(agents)?;
    if values > MAX_VALUES {
        return Err(Error::TooLarge(format!(
            "this game would list {values} values and the limit is {MAX_VALUES}; ask for fewer agents or fewer ties"
        )));
    }
    let builder = GameBuilder::new((0..agents).map(|index| format!("a{index}")));
    let mut draft = Draft { builder, agents, dice: Dice::new(seed, agents as u64) };
    match family {
        Family::Uniform { ties, least, most, symmetric } => draft.uniform(ties.count(agents)?, least, most, symmetric),
        Family::Friends { class, ties } => {
            let pairs = draft.dice.pairs(ties.count(agents)?, agents);
            draft.befriend(class, pairs);
        }
        Family::Geometric { class, neighbours } => {
            let pairs = neighbours::nearest(&mut draft.dice, agents, neighbours);
            draft.befriend(class, pairs);
        }
        Family::Planted { group_size, noise } => draft.planted(group_size, noise.into()),
        Family::Survey { wishes, objections } => draft.survey(wishes, objections),
        Family::TwoSided { firms } => draft.two_sided(firms),
    }
    draft.builder.build()
}

fn require(holds: bool, otherwise: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Invalid(otherwise.to_owned())) }
}

impl Ties {
    /// The number of tied pairs. IEEE 754 fixes the result of each operation here.
    fn count(self, agents: usize) -> Result<u64> {
        let wanted = match self {
            Self::Density(share) => {
                require((0.0..=1.0).contains(&share), "the density must be from 0 to 1")?;
                share * pair_count(agents) as f64
            }
            Self::Degree(mean) => {
                let others = agents - 1;
                require((0.0..=others as f64).contains(&mean), &format!("the degree must be from 0 to {others}"))?;
                mean * agents as f64 / 2.0
            }
        };
        Ok((wanted + 0.5) as u64)
    }
}

impl Family {
    /// Checks the parameters, and bounds the number of values that the game lists.
    fn listed_values(self, agents: usize) -> Result<u64> {
        let per_agent = |count: usize| Ok(agents as u64 * count.min(agents - 1) as u64);
        match self {
            Self::Uniform { ties, least, most, .. } => {
                require(least <= most, "the least value must not be above the greatest")?;
                Ok(2 * ties.count(agents)?)
            }
            Self::Friends { ties, .. } => Ok(2 * ties.count(agents)?),
            Self::Geometric { neighbours, .. } => per_agent(neighbours.saturating_mul(2)),
            Self::Planted { group_size, .. } => {
                require(group_size > 0, "the group size must be at least 1")?;
                per_agent(agents)
            }
            Self::Survey { wishes, objections } => per_agent(wishes.saturating_add(objections)),
            Self::TwoSided { firms } => {
                require((1..=agents).contains(&firms), &format!("the number of firms must be from 1 to {agents}"))?;
                per_agent(2 * firms)
            }
        }
    }
}

struct Draft {
    builder: GameBuilder,
    agents: usize,
    dice: Dice,
}

impl Draft {
    fn set(&mut self, from: usize, to: usize, value: i64) {
        self.builder.set(Agent::new(from), Agent::new(to), value);
    }

    fn uniform(&mut self, ties: u64, least: i32, most: i32, symmetric: bool) {
        for (a, b) in self.dice.pairs(ties, self.agents) {
            let there = self.dice.between(least, most);
            let back = if symmetric { there } else { self.dice.between(least, most) };
            self.set(a, b, there);
            self.set(b, a, back);
        }
    }

    fn befriend(&mut self, class: Class, pairs: Vec<(usize, usize)>) {
        for (a, b) in pairs {
            self.builder.set_mutual(Agent::new(a), Agent::new(b), 1);
        }
        self.builder.classify(class);
    }

    fn planted(&mut self, group_size: usize, noise: i32) {
        let groups = (self.agents / group_size).max(1);
        let mut group_of = (0..self.agents).map(|agent| agent % groups).collect_vec();
        self.dice.shuffle(&mut group_of);
        for (from, to) in iproduct!(0..self.agents, 0..self.agents).filter(|(from, to)| from != to) {
            let signal = if group_of[from] == group_of[to] { PLANTED_SIGNAL } else { -PLANTED_SIGNAL };
            let blur: i64 = (0..4).map(|_| self.dice.between(-noise, noise)).sum();
            self.set(from, to, signal + blur);
        }
    }

    fn survey(&mut self, wishes: usize, objections: usize) {
        self.builder.default_value(1);
        let others = self.agents - 1;
        let wishes = wishes.min(others);
        let answers = wishes.saturating_add(objections).min(others);
        // Others are named by how far ahead they stand in the cyclic order.
        let mut nearby = (1..=others).filter(|&ahead| ahead.min(self.agents - ahead) <= SURVEY_REACH).collect_vec();
        for agent in 0..self.agents {
            self.dice.shuffle(&mut nearby);
            let mut named = nearby.iter().copied().take(wishes / 2).collect_vec();
            let mut taken: FxHashSet<usize> = named.iter().copied().collect();
            while named.len() < answers {
                let ahead = 1 + self.dice.below(others as u64) as usize;
                named.extend(taken.insert(ahead).then_some(ahead));
            }
            self.dice.shuffle(&mut named[..wishes]);
            for (place, ahead) in named.into_iter().enumerate() {
                let value = if place < wishes { SURVEY_LAST_WISH + place as i64 } else { SURVEY_OBJECTION };
                self.set(agent, (agent + ahead) % self.agents, value);
            }
        }
    }

    fn two_sided(&mut self, firms: usize) {
        // More than all the workers together can give.
        let rivalry = -2 * self.agents as i64 - 1;
        for (firm, other) in iproduct!(0..firms, 0..self.agents).filter(|(firm, other)| firm < other) {
            for (from, to) in [(firm, other), (other, firm)] {
                let value = if other < firms { rivalry } else { self.dice.between(0, 2) };
                self.set(from, to, value);
            }
        }
    }
}
