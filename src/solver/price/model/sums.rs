//! A sum rule as the price engine sees it: sets of agents of equal weight, which can be counted a word at a time.
//!
//! A quota has one such class. The work grows with the number of different weights.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::columns::Member;
use crate::game::SumRule;

#[derive(Clone)]
pub(crate) struct SumClasses<'a> {
    pub rule: &'a SumRule,
    /// Each weight but zero, falling, with the agents who have it.
    pub classes: Vec<(i64, FixedBitSet)>,
}

impl<'a> SumClasses<'a> {
    pub(crate) fn new(rule: &'a SumRule) -> Self {
        let by_weight = rule.weights().iter().map(|&(agent, weight)| (weight, agent.index())).into_group_map();
        let classes = by_weight.into_iter().map(|(weight, agents)| (weight, agents.into_iter().collect()));
        Self { rule, classes: classes.sorted_unstable_by_key(|&(weight, _)| -weight).collect() }
    }

    pub(crate) fn sum(&self, members: &[Member]) -> i64 {
        let count = |agents: &FixedBitSet| members.iter().filter(|&&member| agents.contains(member.into())).count();
        self.classes.iter().map(|(weight, agents)| weight * count(agents) as i64).sum()
    }

    /// Whether the rule lets the agent join these members, for a `sign` of 1, or leave them, for −1.
    pub(crate) fn lets_move(&self, agent: Member, sign: i64, members: &[Member]) -> bool {
        let weight = self.sum(&[agent]);
        weight == 0 || !self.rule.overshoots(self.sum(members), sign * weight)
    }
}
