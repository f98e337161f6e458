//! Rewrites a sum over listed coalitions so that each agent's best case is a tight bound.
//!
//! Give each agent any price. Every partition pays each price once, so its worth is the sum of the prices plus each
//! chosen coalition's surplus over its members' prices. Splitting a surplus evenly gives each agent a share. With
//! prices near the duals of the set partitioning LP, no surplus is much above zero, and a threshold near the optimum
//! rules out most coalitions by unit propagation.
//!
//! The prices come from floating point and may be poor. All that follows them is exact, and valid for any prices.

use dashu_int::IBig;
use itertools::Itertools;
use num_integer::Integer;
use num_traits::FromPrimitive;
use rustsat::types::Lit;

use super::diagram::Ladder;
use super::formula::{Encoded, FALSE, Formula, TRUE};
use super::layout::Listing;
use super::setting::Setting;

/// The prices are found for a smoothed LP, at this many falling temperatures.
const TEMPERATURES: usize = 12;
/// How often each price is adjusted at each temperature.
const SWEEPS_PER_TEMPERATURE: usize = 25;

pub(super) struct Shares {
    /// No partition is worth more.
    pub best: IBig,
    /// For each agent and each of its coalitions, the share less the agent's highest.
    pub losses: Vec<Vec<(IBig, Lit)>>,
    /// For each coalition, the sum of its members' losses, rising.
    totals: Vec<(IBig, Lit)>,
    /// How many of these the literal rules out.
    excluded: (usize, Lit),
}

impl Shares {
    /// `worth` is what a counted agent's scaled utility adds to the sum.
    pub(super) fn new(
        formula: &mut Formula,
        setting: &Setting,
        listing: &Listing,
        worth: impl Fn(&IBig) -> IBig,
    ) -> Encoded<Self> {
        let coalitions = listing.coalitions();
        let mut containing = vec![Vec::new(); setting.game.agent_count()];
        let mut worths: Vec<IBig> = Vec::new();
        for (at, coalition) in coalitions.iter().enumerate() {
            coalition.members.iter().for_each(|agent| containing[agent.index()].push(at));
            let counted =
                coalition.members.iter().zip(&coalition.utilities).filter(|(agent, _)| setting.problem.counts(**agent));
            worths.push(counted.map(|(_, utility)| worth(utility)).sum());
        }
        let most_coalitions = setting.game.coalition_limit();
        let (prices, toll) = prices(formula, &worths, &containing, most_coalitions)?;
        let share = |at: usize| {
            let members = &coalitions[at].members;
            let paid: IBig = members.iter().map(|agent| &prices[agent.index()]).sum();
            (&worths[at] - paid - &toll).div_ceil(&members.len().into())
        };
        let shares = (0..coalitions.len()).map(share).collect_vec();
        let mut best = prices.iter().sum::<IBig>() + &toll * most_coalitions;
        let mut totals = coalitions.iter().map(|coalition| (IBig::ZERO, coalition.lit)).collect_vec();
        let mut losses = Vec::new();
        for own in &containing {
            let highest = own.iter().map(|&at| &shares[at]).max().cloned().unwrap_or_default();
            own.iter().for_each(|&at| totals[at].0 += &shares[at] - &highest);
            losses.push(own.iter().map(|&at| (&shares[at] - &highest, coalitions[at].lit)).sorted().collect());
            best += highest;
        }
        totals.sort();
        Ok(Self { best, losses, totals, excluded: (0, TRUE) })
    }

    /// For shares that are given: each agent's in each of its coalitions, none of them positive.
    pub(super) fn of_losses(mut losses: Vec<Vec<(IBig, Lit)>>) -> Self {
        for own in &mut losses {
            own.retain(|&(_, lit)| lit != FALSE);
            own.sort();
        }
        Self { best: IBig::ZERO, losses, totals: Vec::new(), excluded: (0, TRUE) }
    }

    /// A literal that rules out each coalition that loses more than `slack` by itself.
    pub(super) fn within(&mut self, formula: &mut Formula, slack: &IBig) -> Lit {
        let count = self.totals.partition_point(|(loss, _)| -loss > *slack);
        let (done, lit) = if self.excluded.0 <= count { self.excluded } else { (0, TRUE) };
        self.excluded =
            (count, formula.implying_all(self.totals[done..count].iter().map(|&(_, lit)| !lit).chain([lit])));
        self.excluded.1
    }

    /// Each agent's loss in whole units, rounded towards zero. Losses beyond `units` make one step.
    pub(super) fn ladders(&self, formula: &mut Formula, unit: &IBig, units: usize) -> Vec<Ladder> {
        let lowest = -IBig::from(units + 1);
        let ladder = |losses: &Vec<(IBig, Lit)>| {
            let steps = losses.iter().rev().chunk_by(|(loss, _)| loss.div_ceil(unit).max(lowest.clone()));
            let (mut ladder, mut above) = (Ladder::new(), FALSE);
            for (value, group) in &steps {
                let lits = group.map(|&(_, lit)| lit).chain([above]).collect_vec();
                above = if lits.contains(&losses[0].1) { TRUE } else { formula.or(&lits) };
                ladder.push((value, above));
            }
            ladder.reverse();
            if ladder.is_empty() { vec![(IBig::ZERO, TRUE)] } else { ladder }
        };
        self.losses.iter().map(ladder).collect()
    }
}

/// A price for each agent and a toll, never negative, for each of the at most `most` coalitions.
///
/// This is iterative scaling: a coalition is used to the extent exp(surplus / temperature), and each price in turn
/// moves until its agent is covered once. As the temperature falls, the prices approach the LP's duals.
fn prices(
    formula: &mut Formula,
    worths: &[IBig],
    containing: &[Vec<usize>],
    most: usize,
) -> Encoded<(Vec<IBig>, IBig)> {
    let mut surpluses = worths.iter().map(|worth| worth.to_f64().value()).collect_vec();
    let mut temperature = surpluses.iter().copied().fold(1.0, f64::max) / 8.0;
    let everything = (0..worths.len()).collect_vec();
    let rows = containing.iter().map(|own| (own, 1.0, f64::NEG_INFINITY)).chain([(&everything, most as f64, 0.0)]);
    let mut prices = vec![0.0; containing.len() + 1];
    for _ in 0..TEMPERATURES {
        formula.checkpoint()?;
        let mut usage = surpluses.iter().map(|surplus| (surplus / temperature).exp()).collect_vec();
        let before = prices.clone();
        for _ in 0..SWEEPS_PER_TEMPERATURE {
            for ((row, capacity, lowest), price) in rows.clone().zip(&mut prices) {
                let load = row.iter().map(|&at| usage[at]).sum::<f64>() / capacity;
                let rise = (load.ln().clamp(-20.0, 20.0) * temperature).max(lowest - *price);
                let factor = (-rise / temperature).exp();
                row.iter().for_each(|&at| usage[at] *= factor);
                *price += rise;
            }
        }
        for ((row, ..), (price, before)) in rows.clone().zip(prices.iter().zip(before)) {
            row.iter().for_each(|&at| surpluses[at] -= price - before);
        }
        temperature /= 2.0;
    }
    let mut prices = prices.into_iter().map(|price| IBig::from_f64(price).unwrap_or_default()).collect_vec();
    let toll = prices.pop().unwrap_or_default().max(IBig::ZERO);
    Ok((prices, toll))
}
