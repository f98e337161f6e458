//! What each agent's scaled utility is worth to a relaxation.
//!
//! Under [`Measure::Support`] the scaled game's bonus is far larger than a bound needs. Any bonus gives a valid bound, so
//! here it is one more dual, that of "no fewer positive agents than the incumbent". It is charged to the agents at zero
//! rather than paid to the others, so that a change in it leaves the other duals nearly right.

use super::deduction::Deduction;
use super::safe_sum::SafeSum;
use crate::solver::search::{Measure, Search, Term};

/// What is bounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Aim {
    Measure,
    /// The number of positive agents, under [`Measure::Support`].
    Count,
}

pub(super) struct Curves {
    /// Each agent's term, without the scaled game's bonus. Under [`Aim::Count`] it is zero wherever the agent is positive.
    pub each: Vec<Term>,
    /// Whether the agent may also be at zero, below its curve, and then loses the bonus.
    pub is_optional: Vec<bool>,
    pub bonus: f64,
    aim: Aim,
    /// How many agents are optional.
    optional: usize,
    /// With a lower bonus, no one gains from being positive.
    least_bonus: f64,
}

impl Curves {
    pub(super) fn new(search: &Search, aim: Aim) -> Self {
        let scaled = search.scaled;
        assert!(scaled.problem.game().is_additive(), "the relaxations know only sums of values");
        let curve = |(agent, term): (usize, &Term)| Term {
            logarithmic: term.logarithmic && aim == Aim::Measure,
            offset: if term.logarithmic { -scaled.scales[agent].ln() } else { 0.0 },
            floor: term.lowest() as f32,
            ..*term
        };
        let each: Vec<Term> = scaled.terms.iter().enumerate().map(curve).collect();
        let is_optional: Vec<bool> =
            scaled.terms.iter().map(|term| term.logarithmic && scaled.measure == Measure::Support).collect();
        let optional = each.iter().zip(&is_optional).filter(|(_, is_optional)| **is_optional);
        let tops: Vec<f64> = optional.map(|(curve, _)| curve.at(curve.highest())).collect();
        let bonus = match aim {
            Aim::Count => 1.0,
            Aim::Measure if tops.is_empty() => 0.0,
            Aim::Measure => search.parameters.bound_first_bonus - tops.iter().sum::<f64>() / tops.len() as f64,
        };
        let least_bonus = tops.iter().fold(bonus, |least, top| least.min(-top));
        Self { each, is_optional, bonus, aim, optional: tops.len(), least_bonus }
    }

    /// How many optional agents the incumbent leaves at zero.
    pub(super) fn allowed_zeros(&self, search: &Search) -> f64 {
        self.optional.saturating_sub(search.incumbent.agents()) as f64
    }

    /// Moves the bonus by at most `pace`: up if the relaxation leaves more agents at zero than the incumbent does.
    pub(super) fn adjust_bonus(&mut self, search: &Search, zeros: f64, pace: f64) {
        if self.aim == Aim::Measure && self.optional > 0 {
            let allowed = self.allowed_zeros(search);
            let excess = (zeros - allowed) / (0.2 * allowed + 2.0);
            self.bonus = (self.bonus + pace * excess.clamp(-1.0, 1.0)).max(self.least_bonus);
        }
    }

    /// What follows from a bound on the sum of the curves, less the bonus for each optional agent at zero.
    pub(super) fn deduction(&self, mut total: SafeSum) -> Deduction {
        total.add(self.bonus * self.optional as f64);
        match self.aim {
            Aim::Measure => Deduction::Measure { bound: total.rounded_up(), bonus: self.bonus },
            Aim::Count => Deduction::Count(total.rounded_up()),
        }
    }
}
