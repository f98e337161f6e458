//! Turns the sets of agents that `--spread` found into quotas, once the number of groups is known.

use itertools::Itertools;

use super::Loaded;
use crate::{Error, Game, Quota, Result};

impl Loaded {
    /// `game`, which is this game under any constraints, with a quota for each set in [`Loaded::spread`]: of its m
    /// agents, each of the N groups has ⌊m/N⌋ or ⌈m/N⌉. An error if there is such a set and `groups` is not set.
    pub fn spread_over(&self, game: &Game) -> Result<Game> {
        let mut constraints = game.constraints().clone();
        for agents in &self.spread {
            let Some(groups) = constraints.groups else {
                return Err(Error::Invalid("--spread needs the number of coalitions; add --groups N".into()));
            };
            let agents = agents.iter().copied().sorted().collect_vec();
            let (min, max) = (agents.len() / groups, agents.len().div_ceil(groups));
            let quota = Quota::new(agents, min, max);
            if !constraints.quotas.contains(&quota) {
                constraints.quotas.push(quota);
            }
        }
        game.with_constraints(constraints)
    }
}
