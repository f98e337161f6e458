//! A game: its agents, their values for each other, and its constraints.
//!
//! A game stores one default value and the exceptions to it, so a sparse game of 100,000 agents is small.

use std::sync::Arc;

use itertools::Itertools;

use super::{Agent, Class, Constraints, Partition, Rules, SumRule, Utility, Value};
use crate::Result;

/// A hedonic game with its constraints, additively separable unless its [`Utility`] says otherwise.
/// Cloning shares the values.
///
/// Methods that take an [`Agent`] panic if it is not one of this game's.
#[derive(Clone, Debug)]
pub struct Game {
    names: Arc<[String]>,
    default: Value,
    /// Each row is sorted by agent, and holds neither its owner nor the default.
    rows: Arc<[Vec<(Agent, Value)>]>,
    utility: Utility,
    constraints: Arc<Constraints>,
    /// Rules besides the constraints. No file holds them: they are for games that the solver derives, and for tests.
    sums: Arc<[SumRule]>,
    rules: Arc<Rules>,
    is_confidential: bool,
}

impl Game {
    /// The constraints must be sorted and make sense.
    pub(super) fn new(
        names: Arc<[String]>,
        default: Value,
        rows: Arc<[Vec<(Agent, Value)>]>,
        utility: Utility,
        constraints: Constraints,
        sums: Vec<SumRule>,
    ) -> Self {
        let rules = Arc::new(Rules::new(&constraints, &sums, utility, names.len()));
        Self {
            names,
            default,
            rows,
            utility,
            constraints: Arc::new(constraints),
            sums: sums.into(),
            rules,
            is_confidential: false,
        }
    }

    /// The number of agents, which is at least one.
    pub fn agent_count(&self) -> usize {
        self.names.len()
    }

    /// All agents, in order.
    pub fn agents(&self) -> impl ExactSizeIterator<Item = Agent> + DoubleEndedIterator + Clone + use<> {
        (0..self.agent_count()).map(Agent::new)
    }

    /// The agent's name.
    pub fn name(&self, agent: Agent) -> &str {
        &self.names[agent.index()]
    }

    /// The value that `from` has for `to`; zero for oneself.
    pub fn value(&self, from: Agent, to: Agent) -> &Value {
        static ZERO: Value = Value::ZERO;
        let row = self.exceptions(from);
        match row.binary_search_by_key(&to, |&(agent, _)| agent) {
            Ok(at) => &row[at].1,
            Err(_) if from == to => &ZERO,
            Err(_) => &self.default,
        }
    }

    /// What a partition must respect.
    pub fn constraints(&self) -> &Constraints {
        &self.constraints
    }

    /// The same values under other constraints. Where agents have `seats`, any `capacities` become numbered rooms.
    pub fn with_constraints(&self, constraints: Constraints) -> Result<Self> {
        let constraints = constraints.normalised(self.agent_count())?;
        if !constraints.seats.is_empty() && !constraints.capacities.is_empty() {
            return self.with_numbered_rooms(constraints);
        }
        let rules = Arc::new(Rules::new(&constraints, &self.sums, self.utility, self.agent_count()));
        Ok(Self { constraints: Arc::new(constraints), rules, ..self.clone() })
    }

    /// The same game with these rules besides its constraints.
    pub(crate) fn with_sums(&self, sums: Vec<SumRule>) -> Self {
        let rules = Arc::new(Rules::new(&self.constraints, &sums, self.utility, self.agent_count()));
        Self { sums: sums.into(), rules, ..self.clone() }
    }

    /// Whether the partition breaks no constraint and no other rule.
    pub(crate) fn allows(&self, partition: &Partition) -> bool {
        self.constraints.violations(partition).next().is_none()
            && self.sums.iter().all(|rule| partition.coalitions().iter().all(|members| rule.is_met_by(members)))
    }

    /// Whether the values are what real people said about each other, as in a survey. A [`Picture`](crate::Picture) then
    /// does not show who objects to whom.
    pub fn is_confidential(&self) -> bool {
        self.is_confidential
    }

    /// The same game, [confidential](Game::is_confidential) or not.
    #[must_use]
    pub fn confidential(self, is_confidential: bool) -> Self {
        Self { is_confidential, ..self }
    }

    /// How values make up a utility.
    pub fn utility_kind(&self) -> Utility {
        self.utility
    }

    /// The same values and constraints under another kind of utility.
    #[must_use]
    pub fn with_utility(&self, utility: Utility) -> Self {
        let rules = Arc::new(Rules::new(&self.constraints, &self.sums, utility, self.agent_count()));
        Self { utility, rules, ..self.clone() }
    }

    #[inline]
    pub(crate) fn is_additive(&self) -> bool {
        self.utility == Utility::Additive
    }

    /// What the constraints come to.
    pub(crate) fn rules(&self) -> &Rules {
        &self.rules
    }

    /// The class that the values belong to. Only a game of one agent is in both; it counts as an AEG.
    pub fn class(&self) -> Option<Class> {
        [Class::Aeg, Class::Afg].into_iter().find(|class| {
            let (friend, enemy) = class.values(self.agent_count());
            self.agents().all(|agent| self.value_counts(agent).all(|(value, _)| *value == friend || *value == enemy))
        })
    }

    /// Whether the game is an additive AEG or a part of one, where enemies are valued lower than its own size calls for.
    pub(crate) fn is_like_aeg(&self) -> bool {
        let (friend, enemy) = Class::Aeg.values(self.agent_count());
        self.is_additive()
            && self.agents().all(|agent| self.value_counts(agent).all(|(value, _)| *value == friend || *value <= enemy))
    }

    /// Whether every two agents value each other alike.
    pub fn is_symmetric(&self) -> bool {
        self.agents().all(|from| self.exceptions(from).iter().all(|(to, value)| self.value(*to, from) == value))
    }

    /// Every agent's utility, in the game's order. The time is linear in the stored values.
    ///
    /// # Panics
    /// If the partition is for another number of agents.
    pub fn utilities(&self, partition: &Partition) -> Vec<Value> {
        assert_eq!(partition.agent_count(), self.agent_count(), "the partition is for another game");
        let utility = |agent: Agent| {
            let (members, row) = (partition.coalition_of(agent), self.exceptions(agent));
            let sum = if members.len() == 1 || 8 * members.len() <= row.len() {
                members.iter().filter(|&&other| other != agent).map(|&other| self.value(agent, other)).sum()
            } else {
                self.sum_among(agent, members.len() - 1, |other| partition.are_together(agent, other))
            };
            self.utility.of(sum, members.len())
        };
        self.agents().map(utility).collect()
    }

    /// The agent's utility among `members`, which must be sorted and may hold the agent or not.
    pub(crate) fn utility(&self, agent: Agent, members: &[Agent]) -> Value {
        let sum = self.sum_of_values(agent, members);
        if self.is_additive() {
            return sum;
        }
        self.utility.of(sum, members.len() + usize::from(members.binary_search(&agent).is_err()))
    }

    fn sum_of_values(&self, agent: Agent, members: &[Agent]) -> Value {
        let row = self.exceptions(agent);
        // Few members are looked up in the row, few exceptions among the members, and else both are walked together.
        if 8 * members.len() <= row.len() {
            return members.iter().map(|&other| self.value(agent, other)).sum();
        }
        let companions = members.len() - usize::from(members.binary_search(&agent).is_ok());
        let (mut rest, is_short) = (members, 8 * row.len() <= members.len());
        self.sum_among(agent, companions, |other| {
            let passed = if is_short {
                rest.partition_point(|&member| member < other)
            } else {
                rest.iter().take_while(|&&member| member < other).count()
            };
            rest = &rest[passed..];
            rest.first() == Some(&other)
        })
    }

    /// The sum of the agent's values for so many companions. `is_companion` is asked about the exceptions, in order.
    #[inline]
    fn sum_among(&self, agent: Agent, companions: usize, mut is_companion: impl FnMut(Agent) -> bool) -> Value {
        let mut unlisted = companions;
        let listed = self.exceptions(agent).iter().filter(|&&(other, _)| is_companion(other));
        let total: Value = listed.inspect(|_| unlisted -= 1).map(|(_, value)| value).sum();
        &total + &self.default.times(unlisted)
    }

    /// The number of agents and listed values, which the time of a pass over the game follows.
    pub(crate) fn stored_size(&self) -> usize {
        self.rows.iter().map(|row| 1 + row.len()).sum()
    }

    /// The value of every pair that is not an exception.
    pub(crate) fn default_value(&self) -> &Value {
        &self.default
    }

    /// The agent's values that differ from the default, sorted by agent.
    pub(crate) fn exceptions(&self, agent: Agent) -> &[(Agent, Value)] {
        &self.rows[agent.index()]
    }

    /// The agent's value for each other agent, in order. Takes time linear in the number of agents.
    pub(crate) fn row(&self, agent: Agent) -> impl Iterator<Item = (Agent, &Value)> {
        let mut listed = self.exceptions(agent).iter().peekable();
        self.agents()
            .filter(move |&other| other != agent)
            .map(move |other| (other, listed.next_if(|(at, _)| *at == other).map_or(&self.default, |(_, value)| value)))
    }

    /// The same row as runs of equal values, each with its length. Takes time linear in the listed values.
    pub(crate) fn runs(&self, agent: Agent) -> impl Iterator<Item = (usize, &Value)> {
        let place = move |other: Agent| other.index() - usize::from(other > agent);
        let listed = self.exceptions(agent).iter().map(move |(other, value)| (place(*other), 1, value));
        let mut next = 0;
        let runs = listed.chain([(self.agent_count() - 1, 0, &self.default)]).flat_map(move |(at, count, value)| {
            [(at - std::mem::replace(&mut next, at + 1), &self.default), (count, value)]
        });
        runs.filter(|&(count, _)| count > 0)
            .coalesce(|a, b| if a.1 == b.1 { Ok((a.0 + b.0, a.1)) } else { Err((a, b)) })
    }

    /// The agent's values with how often each stands: the exceptions once, then the default if it occurs.
    pub(crate) fn value_counts(&self, agent: Agent) -> impl Iterator<Item = (&Value, usize)> {
        let row = self.exceptions(agent);
        let unlisted = self.agent_count() - 1 - row.len();
        row.iter().map(|(_, value)| (value, 1)).chain((unlisted > 0).then_some((&self.default, unlisted)))
    }

    /// The agents whom `agent` values positively, in order. Sparse unless the default is positive.
    pub(crate) fn friends(&self, agent: Agent) -> Vec<Agent> {
        if self.default.is_positive() {
            self.row(agent).filter(|(_, value)| value.is_positive()).map(|(other, _)| other).collect()
        } else {
            self.exceptions(agent).iter().filter(|(_, value)| value.is_positive()).map(|(other, _)| *other).collect()
        }
    }

    /// Whether the agent has any value other than 0.
    pub(crate) fn has_values(&self, agent: Agent) -> bool {
        self.value_counts(agent).any(|(value, _)| !value.is_zero())
    }

    /// Whether the agent values no one positively.
    pub(crate) fn is_friendless(&self, agent: Agent) -> bool {
        !self.value_counts(agent).any(|(value, _)| value.is_positive())
    }

    /// The sum of the agent's `companions` highest positive values: no utility with that many others exceeds it.
    pub(crate) fn best_utility(&self, agent: Agent, companions: usize) -> Value {
        let mut gains: Vec<&Value> =
            self.exceptions(agent).iter().map(|(_, value)| value).filter(|value| value.is_positive()).collect();
        let unlisted = self.agent_count() - 1 - self.exceptions(agent).len();
        let by_default = if self.default.is_positive() {
            let better = gains.iter().filter(|&&gain| *gain > self.default).count();
            unlisted.min(companions.saturating_sub(better))
        } else {
            0
        };
        if gains.len() > companions - by_default {
            gains.select_nth_unstable_by(companions - by_default, |a, b| b.cmp(a));
            gains.truncate(companions - by_default);
        }
        &gains.into_iter().sum::<Value>() + &self.default.times(by_default)
    }

    /// The agent's utility with its favourite companions, which no coalition exceeds.
    pub(crate) fn utopian_utility(&self, agent: Agent) -> Value {
        if self.is_additive() {
            return self.best_utility(agent, self.size_limit() - 1);
        }
        let mut positive: Vec<_> = self.value_counts(agent).filter(|(value, _)| value.is_positive()).collect();
        positive.sort_unstable_by(|a, b| b.0.cmp(a.0));
        let (mut best, mut sum, mut size) = (Value::ZERO, Value::ZERO, 1);
        // Companions of equal value move a mean the same way, so it is best with all of them or with none.
        for (value, count) in positive {
            let taken = count.min(self.size_limit() - size);
            sum += &value.times(taken);
            size += taken;
            best = best.max(self.utility.of(sum.clone(), size));
        }
        best
    }

    /// The most members that a coalition may have.
    pub(crate) fn size_limit(&self) -> usize {
        self.rules.max_size
    }

    /// The fewest members that a coalition may have.
    pub(crate) fn size_floor(&self) -> usize {
        self.rules.min_size
    }

    /// The most coalitions that a partition may have.
    pub(crate) fn coalition_limit(&self) -> usize {
        self.rules.max_coalitions
    }
}
