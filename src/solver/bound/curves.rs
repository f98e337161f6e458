//! What each agent's scaled utility is worth to a relaxation.
//!
//! Under [`Measure::Support`] the scaled game's bonus is far larger than a bound needs. Any bonus gives a valid bound, so
//! here it is one more dual, that of "no fewer positive agents than the incumbent". It is charged to the agents at zero
//! rather than paid to the others, so that a change in it leaves the other duals nearly right.

use super::certificate::{Certificate, Total};
use crate::solver::search::{Measure, Search, Term};

/// What is bounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    Measure,
    /// The number of positive agents, under [`Measure::Support`].
    Count,
}

/// A rising, concave function on the integers from `lowest` to `ceiling`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Curve {
    /// Whether it is `offset + ln u` rather than `slope · u`.
    pub logarithmic: bool,
    /// Whether the agent may also be at zero, and then loses the bonus.
    pub optional: bool,
    pub offset: f64,
    pub slope: f64,
    pub lowest: f64,
    pub ceiling: f64,
}

impl Curve {
    pub(super) fn at(&self, utility: f64) -> f64 {
        if self.logarithmic { self.offset + utility.ln() } else { self.slope * utility }
    }

    pub(super) fn floor(&self) -> f64 {
        if self.optional { 0.0 } else { self.lowest }
    }

    /// The slope at the ceiling, below which no tangent is of use.
    pub(crate) fn least_slope(&self) -> f64 {
        if self.logarithmic { 1.0 / self.ceiling } else { self.slope }
    }

    /// The utility at which the curve most exceeds `slope · u`, and by how much.
    pub(crate) fn conjugate(&self, slope: f64) -> (f64, f64) {
        let touch = if self.logarithmic {
            let below = (1.0 / slope).floor().clamp(self.lowest, self.ceiling);
            if below < self.ceiling && (1.0 / below).ln_1p() > slope { below + 1.0 } else { below }
        } else if slope < self.slope {
            self.ceiling
        } else {
            self.lowest
        };
        (touch, self.at(touch) - slope * touch)
    }
}

pub(crate) struct Curves {
    pub each: Vec<Curve>,
    pub bonus: f64,
    aim: Aim,
    optional: usize,
    /// With a lower bonus, no one gains from being positive.
    least_bonus: f64,
}

impl Curves {
    pub(crate) fn new(search: &Search, aim: Aim) -> Self {
        let scaled = search.scaled;
        let curve = |(agent, term): (usize, &Term)| {
            let lowest = f64::from(term.floor).max(if term.logarithmic { 1.0 } else { 0.0 });
            Curve {
                logarithmic: term.logarithmic && aim == Aim::Measure,
                optional: term.logarithmic && scaled.measure == Measure::Support,
                offset: if term.logarithmic { -scaled.scales[agent].ln() } else { 0.0 },
                slope: term.slope,
                lowest,
                ceiling: f64::from(term.ceiling).max(lowest),
            }
        };
        let each: Vec<Curve> = scaled.terms.iter().enumerate().map(curve).collect();
        let tops: Vec<f64> = each.iter().filter(|it| it.optional).map(|it| it.at(it.ceiling)).collect();
        let bonus = match aim {
            Aim::Count => 1.0,
            Aim::Measure if tops.is_empty() => 0.0,
            Aim::Measure => 3.0 - tops.iter().sum::<f64>() / tops.len() as f64,
        };
        let least_bonus = tops.iter().fold(bonus, |least, top| least.min(-top));
        Self { each, bonus, aim, optional: tops.len(), least_bonus }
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
    pub(super) fn certificate(&self, mut total: Total) -> Certificate {
        total.add(self.bonus * self.optional as f64);
        match self.aim {
            Aim::Measure => Certificate::Measure { bound: total.rounded_up(), bonus: self.bonus },
            Aim::Count => Certificate::Count(total.rounded_up()),
        }
    }
}
