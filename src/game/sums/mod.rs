//! The rule `least ≤ Σ weight ≤ most`, where the sum is over the members of a coalition.
//!
//! A quota is such a rule with weights of one. Weights may have either sign: "at most one more junior than seniors"
//! gives each junior 1 and each senior −1, with a `most` of 1. An empty room is no coalition, and need not meet a rule.

#[cfg(test)]
pub(crate) mod tests;

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::{Agent, Quota};

/// No bound and no sum is further from zero than this, so that adding up a few of them cannot overflow.
const LARGEST: i64 = 1 << 60;

/// Bounds on the sum of the weights of each coalition's members.
#[derive(Clone, Debug)]
pub(crate) struct SumRule {
    /// Sorted by agent, and without zeros.
    weights: Vec<(Agent, i64)>,
    least: i64,
    most: i64,
    /// The sum of the negative weights, and that of the positive ones. Every coalition's sum lies between them.
    lowest: i64,
    highest: i64,
    /// The greatest magnitude of a weight, and at least one.
    heaviest: i64,
    /// The same among the agents who move, which rooms do not.
    step: i64,
}

impl SumRule {
    /// Agents who are not listed weigh nothing. `i64::MIN` and `i64::MAX` serve for no bound.
    pub(crate) fn new(weights: impl IntoIterator<Item = (Agent, i64)>, least: i64, most: i64) -> Self {
        let weights = weights.into_iter().filter(|&(_, weight)| weight != 0).sorted_unstable().collect_vec();
        let magnitudes = || weights.iter().map(|&(_, weight)| i128::from(weight).abs());
        assert!(weights.is_sorted_by(|a, b| a.0 < b.0), "an agent has two weights in one rule");
        assert!(magnitudes().sum::<i128>() < LARGEST.into(), "the weights of a rule could overflow");
        assert!(least <= most, "the bounds of a rule are swapped");
        let heaviest = magnitudes().max().unwrap_or(1) as i64;
        Self {
            least: least.clamp(-LARGEST, LARGEST),
            most: most.clamp(-LARGEST, LARGEST),
            lowest: weights.iter().map(|&(_, weight)| weight.min(0)).sum(),
            highest: weights.iter().map(|&(_, weight)| weight.max(0)).sum(),
            heaviest,
            step: heaviest,
            weights,
        }
    }

    /// Whether a rule may have these weights.
    pub(super) fn can_weigh(weights: &[i64]) -> bool {
        weights.iter().map(|&weight| i128::from(weight).abs()).sum::<i128>() < LARGEST.into()
    }

    /// The same rule, in which only the agents with these weights move.
    pub(super) fn stepping_by(self, weights: &[(Agent, i64)]) -> Self {
        Self { step: weights.iter().map(|&(_, weight)| weight.abs()).fold(1, i64::max), ..self }
    }

    pub(super) fn of_quota(Quota { agents, min, max }: &Quota) -> Self {
        let [least, most] = [*min, *max].map(|bound| i64::try_from(bound).unwrap_or(i64::MAX));
        Self::new(agents.iter().map(|&agent| (agent, 1)), least, most)
    }

    /// The rule among the agents to whom `inside` gives a new number.
    pub(super) fn among(&self, inside: impl Fn(Agent) -> Option<Agent>) -> Self {
        let weights = self.weights.iter().filter_map(|&(agent, weight)| Some((inside(agent)?, weight)));
        let rule = Self::new(weights, self.least, self.most);
        Self { step: self.step.min(rule.step), ..rule }
    }

    pub(crate) fn least(&self) -> i64 {
        self.least
    }

    pub(crate) fn most(&self) -> i64 {
        self.most
    }

    /// The agents who weigh anything, in order.
    pub(crate) fn weights(&self) -> &[(Agent, i64)] {
        &self.weights
    }

    pub(crate) fn weight(&self, agent: Agent) -> i64 {
        self.weights.binary_search_by_key(&agent, |&(agent, _)| agent).map_or(0, |at| self.weights[at].1)
    }

    pub(crate) fn sum(&self, members: &[Agent]) -> i64 {
        members.iter().map(|&member| self.weight(member)).sum()
    }

    #[inline]
    pub(crate) fn admits(&self, sum: i64) -> bool {
        (self.least..=self.most).contains(&sum)
    }

    pub(crate) fn is_met_by(&self, members: &[Agent]) -> bool {
        self.admits(self.sum(members))
    }

    /// Whether `change` takes the sum beyond the bound that it moves towards. From a sum within the bounds, that is
    /// the same as breaking the rule.
    #[inline]
    pub(crate) fn overshoots(&self, sum: i64, change: i64) -> bool {
        change > 0 && sum + change > self.most || change < 0 && sum + change < self.least
    }

    /// Whether it overshoots by more than any further members could take back.
    pub(crate) fn overshoots_for_good(&self, sum: i64, change: i64) -> bool {
        self.overshoots(sum + if change > 0 { self.lowest } else { self.highest }, change)
    }

    /// Whether that could happen when some agent joins.
    pub(crate) fn is_nearly_full(&self, sum: i64) -> bool {
        self.overshoots_for_good(sum, self.heaviest) || self.overshoots_for_good(sum, -self.heaviest)
    }

    /// Whether any set of agents lies beyond the bound that `change` moves towards.
    pub(crate) fn can_be_overshot(&self, change: i64) -> bool {
        change > 0 && self.highest > self.most || change < 0 && self.lowest < self.least
    }

    /// At least so many agents must join or leave to bring the sum within the bounds. Zero exactly if it is within.
    #[inline]
    pub(crate) fn miss(&self, sum: i64) -> i64 {
        let distance = (self.least - sum).max(sum - self.most);
        // The cap keeps a total of misses from overflowing under a bound that is out of reach.
        if distance <= 0 { 0 } else { ((distance - 1) / self.step).min(self.weights.len() as i64) + 1 }
    }

    /// False if no coalition of up to `max_size` members breaks the rule.
    pub(super) fn binds(&self, max_size: usize) -> bool {
        let rising = self.weights.iter().map(|&(_, weight)| weight).sorted_unstable().collect_vec();
        let lowest = rising.iter().take(max_size).filter(|&&weight| weight < 0).sum();
        let highest = rising.iter().rev().take(max_size).filter(|&&weight| weight > 0).sum();
        !self.admits(lowest) || !self.admits(highest)
    }

    /// Whether every part of a coalition that meets the rule is sure to meet it too: its sum lies between zero and
    /// that of the whole.
    pub(super) fn survives_splitting(&self) -> bool {
        self.admits(0) && (self.lowest == 0 || self.highest == 0)
    }

    /// The rule with a bound moved to zero where that makes it survive splitting.
    pub(super) fn splittable(&self) -> Option<Self> {
        Some(Self { least: self.least.min(0), most: self.most.max(0), ..self.clone() }).filter(Self::survives_splitting)
    }

    /// The sum over all agents.
    pub(crate) fn total(&self) -> i64 {
        self.lowest + self.highest
    }

    /// Whether the total is more than any such number of coalitions can hold.
    pub(crate) fn is_too_much_for(&self, coalitions: &RangeInclusive<usize>) -> bool {
        let count = if self.most < 0 { coalitions.start() } else { coalitions.end() };
        i128::from(self.total()) > i128::from(self.most) * *count as i128
    }

    /// Whether the total is less than any such number of coalitions need.
    pub(crate) fn is_too_little_for(&self, coalitions: &RangeInclusive<usize>) -> bool {
        let count = if self.least < 0 { coalitions.end() } else { coalitions.start() };
        i128::from(self.total()) < i128::from(self.least) * *count as i128
    }
}

/// For each agent, the positions of the rules in which it weighs anything, rising, with its weight there.
pub(crate) fn weights_by_agent(rules: &[SumRule], agents: usize) -> Vec<Vec<(usize, i64)>> {
    let mut by_agent = vec![Vec::new(); agents];
    for (at, rule) in rules.iter().enumerate() {
        rule.weights.iter().for_each(|&(agent, weight)| by_agent[agent.index()].push((at, weight)));
    }
    by_agent
}
