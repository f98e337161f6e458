//! The losses of a priced formula: as a bound on their sum, and as costs. See `encodings/priced.md`.

use dashu_int::IBig;
use itertools::Itertools;
use rustsat::types::Lit;

use super::counter::Counter;
use super::diagram::{Diagram, Ladder, Operation};
use super::formula::{Encoded, FALSE, Formula, TRUE};
use super::layout::Listing;
use super::shares::Shares;
use super::shortlist::{Losses, PricedRow, Shortlist};
use crate::game::Agent;

/// The slack is cut into this many units for each agent, and into no more than the second number.
const UNITS_PER_AGENT: i64 = 4;
const MOST_UNITS: i64 = 400;
const MOST_DIAGRAM_STEPS: usize = 4_000_000;
/// A coalition's loss of up to this much for each member is the rounding of the prices, and costs nothing.
pub(super) const NOISE: i64 = 16;

/// The losses with the literals of a formula.
pub(super) struct Priced<'a> {
    pub losses: &'a Losses,
    coalitions: &'a [Vec<Agent>],
    /// For each coalition; false if it is below the formula's floor.
    lits: Vec<Lit>,
    /// For each row, the literal at position d implies that it loses its price at most d times. The last must hold.
    steps: Vec<Vec<Lit>>,
}

impl<'a> Priced<'a> {
    pub(super) fn new(formula: &mut Formula, listing: &Listing, shortlist: &'a Shortlist) -> Encoded<Option<Self>> {
        let Some(losses) = &shortlist.losses else { return Ok(None) };
        let lit = |members| {
            let at = listing.coalitions().binary_search_by_key(&members, |listed| &listed.members);
            at.map_or(FALSE, |at| listing.coalitions()[at].lit)
        };
        let (lits, mut steps) = (shortlist.coalitions.iter().map(lit).collect_vec(), Vec::new());
        for row in &losses.rows {
            formula.checkpoint()?;
            steps.push(row_steps(formula, row, &lits, losses.slack));
            formula.clause(steps[steps.len() - 1].last().copied());
        }
        Ok(Some(Self { losses, coalitions: &shortlist.coalitions, lits, steps }))
    }

    /// A literal that can be true whenever the losses are within the slack. They are rounded down to a coarse unit.
    pub(super) fn within_slack(&self, formula: &mut Formula, agents: usize) -> Encoded<Lit> {
        let slack = self.losses.slack;
        if slack <= NOISE * agents as i64 {
            return Ok(TRUE);
        }
        let unit = slack / (UNITS_PER_AGENT * agents as i64).min(MOST_UNITS);
        let mut shares = vec![Vec::new(); agents];
        for (members, &loss, &lit) in itertools::izip!(self.coalitions, &self.losses.own, &self.lits) {
            let share = IBig::from(-loss / members.len() as i64);
            members.iter().for_each(|agent| shares[agent.index()].push((share.clone(), lit)));
        }
        let mut ladders = Shares::of_losses(shares).ladders(formula, &unit.into(), (slack / unit) as usize);
        for (row, steps) in self.losses.rows.iter().zip(&self.steps) {
            let step = |(times, &lit): (usize, &Lit)| {
                (-(row.price.abs() * times as i64 / unit), if times + 1 == steps.len() { TRUE } else { lit })
            };
            let ladder = steps.iter().enumerate().rev().map(step).dedup_by(|a, b| a.0 == b.0);
            ladders.push(ladder.map(|(value, lit)| (value.into(), lit)).collect::<Ladder>());
        }
        let within =
            Diagram::new(Operation::Sum, ladders).at_least(formula, &(-slack / unit).into(), MOST_DIAGRAM_STEPS)?;
        Ok(within.unwrap_or(TRUE))
    }

    /// Weights on literals, whose cheapest sum for a partition is its loss, less the noise.
    pub(super) fn terms(&self) -> Vec<(i64, Lit)> {
        let own = itertools::izip!(self.coalitions, &self.losses.own, &self.lits);
        let own =
            own.filter(|&(members, &loss, _)| loss > NOISE * members.len() as i64).map(|(_, &loss, &lit)| (loss, lit));
        let rows = self.losses.rows.iter().zip(&self.steps);
        own.chain(rows.flat_map(|(row, steps)| steps.iter().dropping_back(1).map(|&lit| (row.price.abs(), !lit))))
            .collect()
    }

    /// How many of those literals a partition can need, beyond one for each coalition.
    pub(super) fn row_terms(&self) -> usize {
        self.steps.iter().map(|steps| steps.len() - 1).sum()
    }
}

/// Coalitions with a common member exclude each other, so one ladder counts for them all.
fn row_steps(formula: &mut Formula, row: &PricedRow, lits: &[Lit], slack: i64) -> Vec<Lit> {
    let mut inputs = Vec::new();
    for shared in row.entries.chunk_by(|a, b| a.0 == b.0) {
        for least in 1..=shared.iter().map(|entry| entry.2).max().unwrap_or(0) {
            inputs.push(formula.or(&shared.iter().filter(|it| it.2 >= least).map(|it| lits[it.1]).collect_vec()));
        }
    }
    let widest = if row.price > 0 { row.limit } else { (inputs.len() as i64 - row.limit).max(0) };
    let mut counter = Counter::new(inputs);
    let step = |times: i64| match row.price > 0 {
        true => counter.at_least(formula, (row.limit - times) as usize),
        false => counter.at_most(formula, (row.limit + times) as usize),
    };
    (0..=widest.min(slack / row.price.abs())).map(step).collect()
}
