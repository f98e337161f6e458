//! The sum of a rule's weights over one coalition, and literals for bounds on it. See `encodings/teams.md`.

use itertools::Itertools;
use rustsat::types::Lit;

use super::counter::Counter;
use super::formula::{Encoded, FALSE, Formula};
use super::linear::Linear;
use crate::game::SumRule;

pub(super) enum CoalitionSum {
    /// Every weight is one, so bounds in both directions share a totalizer.
    Count(Counter),
    /// The sum and its negative, as a [`Linear`] has only lower bounds.
    Weighted(Box<[Linear; 2]>),
}

impl CoalitionSum {
    /// Each term is an agent's weight, with a literal that is true exactly if the agent is in the coalition.
    pub(super) fn new(terms: impl Iterator<Item = (i64, Lit)>, diagram_budget: usize) -> Self {
        let terms = terms.filter(|&(weight, _)| weight != 0).collect_vec();
        if terms.iter().all(|&(weight, _)| weight == 1) {
            return Self::Count(Counter::new(terms.into_iter().map(|(_, lit)| lit)));
        }
        let times = |sign: i64| terms.iter().map(move |&(weight, lit)| ((sign * weight).into(), lit));
        Self::Weighted(Box::new([1, -1].map(|sign| Linear::new(times(sign), diagram_budget))))
    }

    /// A literal that implies a sum of at least `bound`, and can be true whenever the sum is.
    pub(super) fn at_least(&mut self, formula: &mut Formula, bound: i64) -> Encoded<Lit> {
        match self {
            Self::Count(counter) => Ok(counter.at_least(formula, as_count(bound.max(0)))),
            Self::Weighted(sums) => sums[0].at_least(formula, &bound.into()),
        }
    }

    /// The same for a sum of at most `bound`.
    pub(super) fn at_most(&mut self, formula: &mut Formula, bound: i64) -> Encoded<Lit> {
        match self {
            Self::Count(_) if bound < 0 => Ok(FALSE),
            Self::Count(counter) => Ok(counter.at_most(formula, as_count(bound))),
            Self::Weighted(sums) => sums[1].at_least(formula, &(-bound).into()),
        }
    }

    /// The same for a sum from which `change` [overshoots](SumRule::overshoots) the rule.
    pub(super) fn overshoots(&mut self, formula: &mut Formula, rule: &SumRule, change: i64) -> Encoded<Lit> {
        match change {
            0 => Ok(FALSE),
            1.. => self.at_least(formula, rule.most() - change + 1),
            _ => self.at_most(formula, rule.least() - change - 1),
        }
    }
}

fn as_count(bound: i64) -> usize {
    usize::try_from(bound).unwrap_or(usize::MAX)
}
