//! "The sum, or the product, of the counted utilities is at least N". See `encodings/threshold.md`.
//!
//! A decision diagram over the utilities themselves is exact, but may be too large. The relaxation instead bounds
//! the agents' losses against their best cases, in logarithms for a product, rounded towards zero to a coarse unit.
//! It loses no partition that reaches N, and admits a few that do not; a binary circuit, or the engine's blocking
//! clauses, shut those out.

use dashu_int::IBig;
use itertools::Itertools;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed};
use rustsat::types::Lit;

use super::diagram::{Diagram, Ladder, Operation};
use super::formula::{Encoded, FALSE, Formula, TRUE};
use super::layout::Layout;
use super::setting::Setting;
use super::shares::Shares;
use super::style::{LayoutChoice, Style};
use crate::game::Value;

/// Logarithms are held in multiples of 2⁻³².
const LOG_SCALE: f64 = (1u64 << 32) as f64;
/// A thousand times the relative error of [`Value::ln`].
const LOG_MARGIN: f64 = 1e-12;
/// Sums are held in multiples of 2⁻¹⁶, so that prices and shares need not be whole.
const SUM_FRACTION_BITS: usize = 16;
/// The most units into which the relaxation divides the slack, for each agent. Rounding costs each up to one unit.
const UNITS_PER_AGENT: usize = 4;

pub(super) struct Total {
    operation: Operation,
    exact: Option<Diagram>,
    losses: Losses,
    /// The total without any loss.
    best: IBig,
    /// The relaxation's unit and diagram.
    relaxed: Option<(IBig, Diagram)>,
    budget: usize,
    is_priced: bool,
}

enum Losses {
    /// For each counted agent, a ladder of its utility less its highest.
    Own(Vec<Ladder>),
    Shared(Shares),
}

/// A literal that can be true whenever the total is reached.
pub(super) struct Reached {
    pub lit: Lit,
    /// Whether the literal also implies that it is.
    pub is_exact: bool,
}

impl Total {
    /// A utility of zero counts as one in a product. If the formula `is_priced`, it has a relaxation of its own.
    pub(super) fn new(
        formula: &mut Formula,
        setting: &Setting,
        layout: &mut Layout,
        operation: Operation,
        style: &Style,
        is_priced: bool,
    ) -> Encoded<Self> {
        let (mut ladders, mut is_exact) = (Vec::new(), true);
        for agent in setting.problem.counted_agents() {
            let levels = layout.utility(formula, setting, agent)?.levels(formula, operation, style.levels)?;
            is_exact &= levels.iter().all(|level| level.low == level.high);
            ladders.push(merged(levels.into_iter().map(|level| (level.high.max(operation.identity()), level.lit))));
        }
        let worth = |utility: &IBig| additive(operation, utility, 1.0);
        let (best, losses) = if let Layout::Listing(listing) = layout
            && style.layout != LayoutChoice::Priced
        {
            let shares = Shares::new(formula, setting, listing, worth)?;
            (shares.best.clone(), Losses::Shared(shares))
        } else {
            let tops = ladders
                .iter()
                .map(|ladder| ladder.iter().map(|(value, _)| worth(value)).max().unwrap_or_default())
                .collect_vec();
            let losses =
                |(ladder, top): (&Ladder, &IBig)| merged(ladder.iter().map(|(value, lit)| (worth(value) - top, *lit)));
            (tops.iter().sum(), Losses::Own(ladders.iter().zip(&tops).map(losses).collect()))
        };
        let exact = is_exact.then(|| Diagram::new(operation, ladders));
        Ok(Self { operation, exact, losses, best, relaxed: None, budget: style.diagram_budget, is_priced })
    }

    /// A bound on the sum, or on the logarithm of the product.
    pub(super) fn ceiling(&self) -> f64 {
        let scale = if self.operation == Operation::Sum { f64::from(1 << SUM_FRACTION_BITS) } else { LOG_SCALE };
        self.best.to_f64().value() / scale
    }

    pub(super) fn at_least(&mut self, formula: &mut Formula, need: &IBig) -> Encoded<Reached> {
        let slack = &self.best - additive(self.operation, need, -1.0);
        if slack.is_negative() {
            return Ok(Reached { lit: FALSE, is_exact: true });
        }
        let exact = match &mut self.exact {
            Some(diagram) => diagram.at_least(formula, need, self.budget / 8)?,
            None => None,
        };
        let relaxed = match exact {
            _ if self.is_priced => TRUE,
            Some(_) if matches!(self.losses, Losses::Own(_)) => TRUE,
            _ => self.relax(formula, &slack)?,
        };
        self.exact.take_if(|_| exact.is_none());
        Ok(Reached { lit: formula.implying_all([relaxed, exact.unwrap_or(TRUE)]), is_exact: exact.is_some() })
    }

    /// A literal that can be true whenever the losses add up to at most `slack`.
    fn relax(&mut self, formula: &mut Formula, slack: &IBig) -> Encoded<Lit> {
        let (units, affordable) = match &mut self.losses {
            Losses::Own(ladders) => {
                let steps = ladders.iter().map(|ladder| ladder.len() + 2).sum::<usize>();
                ((self.budget / steps.max(1)).min(UNITS_PER_AGENT * ladders.len()), TRUE)
            }
            Losses::Shared(shares) => {
                let agents = shares.losses.len();
                ((self.budget / agents).isqrt().min(UNITS_PER_AGENT * agents), shares.within(formula, slack))
            }
        };
        let units = units.max(1);
        let fitting = (slack / units).max(IBig::ONE);
        // A diagram is kept while its unit is about right, so that the next threshold shares its nodes.
        let kept = self.relaxed.take().filter(|(unit, _)| *unit <= &fitting * 2 && unit * 2 >= fitting);
        let (unit, diagram) = self.relaxed.insert(kept.unwrap_or_else(|| {
            let coarse = |ladder: &Ladder| merged(ladder.iter().map(|(loss, lit)| (loss.div_ceil(&fitting), *lit)));
            let ladders = match &self.losses {
                Losses::Own(ladders) => ladders.iter().map(coarse).collect(),
                Losses::Shared(shares) => shares.ladders(formula, &fitting, 4 * units),
            };
            (fitting, Diagram::new(Operation::Sum, ladders))
        }));
        let bounded = diagram.at_least(formula, &-(slack / &*unit), self.budget.saturating_mul(4))?;
        Ok(formula.implying_all([affordable, bounded.unwrap_or(TRUE)]))
    }
}

/// Drops each step that is no higher than one before it.
fn merged(steps: impl Iterator<Item = (IBig, Lit)>) -> Ladder {
    let mut ladder: Ladder = Vec::new();
    for (value, lit) in steps {
        if ladder.last().is_none_or(|(last, _)| value > *last) {
            ladder.push((value, lit));
        }
    }
    ladder
}

/// An integer as a term of a sum, in fixed point. A logarithm is bounded from above for `side` 1, from below for −1.
fn additive(operation: Operation, integer: &IBig, side: f64) -> IBig {
    if operation == Operation::Sum {
        return integer << SUM_FRACTION_BITS;
    }
    let ln = Value::from_integer(integer.clone()).ln().max(0.0);
    IBig::from_f64((ln * (1.0 + side * LOG_MARGIN) * LOG_SCALE).round() + side).unwrap_or_default()
}
