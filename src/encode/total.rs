//! "The sum, or the product, of the counted utilities is at least N". See `encodings/threshold.md`.
//!
//! A decision diagram over the utilities themselves is exact and propagates well, but may be too large. Then the
//! utilities, or their logarithms, are rounded up to a coarse unit. That relaxation loses no partition that reaches
//! N, and admits a few that do not; a binary circuit, or the engine's blocking clauses, shut those out.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, One, Signed};
use rustsat::types::Lit;

use super::Style;
use super::diagram::{Diagram, Ladder, Operation};
use super::formula::{Encoded, FALSE, Formula, TRUE};
use super::utility::Level;
use crate::game::Value;

/// Logarithms are held in multiples of 2⁻³².
const LOG_SCALE: f64 = (1u64 << 32) as f64;
/// A thousand times the relative error of [`Value::ln`].
const LOG_MARGIN: f64 = 1e-12;
/// The most units into which the relaxation divides the slack, for each agent. Rounding costs each up to one unit.
const UNITS_PER_AGENT: usize = 24;

pub(super) struct Total {
    operation: Operation,
    exact: Option<Diagram>,
    /// For each agent, what staying below the next level costs against its best, as a ladder of negative values.
    losses: Vec<Ladder>,
    /// The sum of the agents' best, in the unit of the losses.
    best: BigInt,
    relaxed: Option<(BigInt, Diagram)>,
    budget: usize,
}

/// A literal that can be true whenever the total is reached.
pub(super) struct Reached {
    pub lit: Lit,
    /// Whether the literal also implies that it is.
    pub is_exact: bool,
}

impl Total {
    /// A utility of zero counts as one in a product.
    pub(super) fn new(operation: Operation, levels: Vec<Vec<Level>>, style: &Style) -> Self {
        let worth = |level: &Level| level.high.clone().max(operation.identity());
        let ladders =
            levels.iter().map(|levels| merged(levels.iter().map(|level| (worth(level), level.lit)))).collect_vec();
        let (mut best, mut losses) = (BigInt::ZERO, Vec::new());
        for ladder in &ladders {
            let additive = |value: &BigInt| if operation == Operation::Sum { value.clone() } else { log(value, 1.0) };
            let values = ladder.iter().map(|(value, lit)| (additive(value), *lit)).collect_vec();
            let top = values.iter().map(|(value, _)| value).max().cloned().unwrap_or_default();
            losses.push(merged(values.into_iter().map(|(value, lit)| (value - &top, lit))));
            best += top;
        }
        let is_exact = levels.iter().flatten().all(|level| level.low == level.high);
        let exact = is_exact.then(|| Diagram::new(operation, ladders));
        Self { operation, exact, losses, best, relaxed: None, budget: style.diagram_budget }
    }

    pub(super) fn at_least(&mut self, formula: &mut Formula, need: &BigInt) -> Encoded<Reached> {
        if let Some(diagram) = &mut self.exact {
            if let Some(lit) = diagram.at_least(formula, need, self.budget / 8)? {
                return Ok(Reached { lit, is_exact: true });
            }
            self.exact = None;
        }
        let slack = &self.best - if self.operation == Operation::Sum { need.clone() } else { log(need, -1.0) };
        if slack.is_negative() {
            return Ok(Reached { lit: FALSE, is_exact: true });
        }
        let steps = self.losses.iter().map(|ladder| ladder.len() + 2).sum::<usize>().max(1);
        let units = (self.budget / steps).min(UNITS_PER_AGENT * self.losses.len()).max(1);
        let fitting = (&slack / units).max(BigInt::one());
        // A diagram is kept while its unit is about right, so that the next threshold shares its nodes.
        let kept = self.relaxed.take().filter(|(unit, _)| *unit <= &fitting * 2 && unit * 2 >= fitting);
        let (unit, diagram) = self.relaxed.insert(kept.unwrap_or_else(|| {
            let coarse = |ladder: &Ladder| merged(ladder.iter().map(|(loss, lit)| (loss.div_ceil(&fitting), *lit)));
            let diagram = Diagram::new(Operation::Sum, self.losses.iter().map(coarse).collect());
            (fitting, diagram)
        }));
        let lit = diagram.at_least(formula, &-(slack / &*unit), self.budget.saturating_mul(4))?;
        Ok(Reached { lit: lit.unwrap_or(TRUE), is_exact: false })
    }
}

/// Drops each step that is no higher than one before it.
fn merged(steps: impl Iterator<Item = (BigInt, Lit)>) -> Ladder {
    let mut ladder: Ladder = Vec::new();
    for (value, lit) in steps {
        if ladder.last().is_none_or(|(last, _)| value > *last) {
            ladder.push((value, lit));
        }
    }
    ladder
}

/// A bound on the scaled logarithm of a positive integer: from above for `side` 1, from below for −1.
fn log(integer: &BigInt, side: f64) -> BigInt {
    let ln = Value::from_integer(integer.clone()).ln().max(0.0);
    BigInt::from_f64((ln * (1.0 + side * LOG_MARGIN) * LOG_SCALE).round() + side).unwrap_or_default()
}
