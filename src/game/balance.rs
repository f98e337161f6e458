//! Coalitions that resemble the whole: in the mean of a measurement, or in their share of a set.

use itertools::Itertools;

use super::{Agent, SumRule, Value};
use crate::{Error, Result};

/// In each coalition, the mean of these values is near the mean of them all.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Balance {
    /// The agents who have a value, such as a mark. The others do not enter any mean.
    pub values: Vec<(Agent, Value)>,
    /// The most by which the two means differ.
    pub within: Value,
}

impl Balance {
    /// The rule with these fields.
    pub fn new(values: Vec<(Agent, Value)>, within: Value) -> Self {
        Self { values, within }
    }

    pub(super) fn normalise(&mut self, occupants: usize) -> Result<()> {
        self.values.sort_by_key(|&(agent, _)| agent);
        let agents = || self.values.iter().map(|(agent, _)| agent.index());
        let complaint = if !agents().all_unique() || agents().any(|agent| agent >= occupants) {
            "each `balance` needs agents of the game, each with one value"
        } else if self.within.is_negative() {
            "the distance of a `balance` from the mean cannot be negative"
        } else if self.sums().is_none() {
            "the values of a `balance` have too many digits; round them"
        } else {
            return Ok(());
        };
        Err(Error::Invalid(complaint.into()))
    }

    /// The mean over all, or over the sorted members of a coalition. `None` if no one there has a value.
    pub(crate) fn mean(&self, members: Option<&[Agent]>) -> Option<Value> {
        let of = |member: &Agent| self.values.binary_search_by_key(member, |it| it.0).ok().map(|at| &self.values[at].1);
        let values = members
            .map_or_else(|| self.values.iter().map(|it| &it.1).collect_vec(), |it| it.iter().filter_map(of).collect());
        (!values.is_empty()).then(|| &values.iter().copied().sum::<Value>() / &Value::from(values.len() as i64))
    }

    /// The members' distances above the highest mean add up to at most 0, and so do those below the lowest.
    /// `None` if whole weights for that would not fit.
    pub(super) fn sums(&self) -> Option<[SumRule; 2]> {
        let mean = self.mean(None).unwrap_or_default();
        let beyond = |sign: Value| {
            let distances =
                self.values.iter().map(|(_, value)| &(&(value - &mean) * &sign) - &self.within).collect_vec();
            let scale = Value::integer_scale(distances.iter());
            let weights: Vec<i64> = distances.iter().map(|it| (it * &scale).to_i64()).collect::<Option<_>>()?;
            SumRule::can_weigh(&weights)
                .then(|| SumRule::new(self.values.iter().map(|it| it.0).zip(weights), i64::MIN, 0))
        };
        Some([beyond(Value::ONE)?, beyond(-&Value::ONE)?])
    }
}

/// A coalition's count of the sorted set differs by less than one from its size times the set's share of all occupants.
pub(super) fn sum_of_share(set: &[Agent], occupants: usize) -> SumRule {
    let (all, own) = (occupants as i64, set.len() as i64);
    let weight = |agent| (agent, all * i64::from(set.binary_search(&agent).is_ok()) - own);
    SumRule::new((0..occupants).map(Agent::new).map(weight), 1 - all, all - 1)
}
