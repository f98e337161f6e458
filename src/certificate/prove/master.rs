//! The restricted master: an LP over some coalitions, whose duals are rounded to the prices of a step.

use rustc_hash::FxHashSet;

use super::{Prover, Proving};
use crate::certificate::check::Member;
use crate::certificate::check::number::ONE;
use crate::certificate::check::prices::{MOST_PRICE, Prices, Pricing, Row, exponent};
use crate::numerics::lp::{self, Lp};
use crate::numerics::simd::Isa;

/// A level below this is the LP's noise.
pub(super) const NOISE: f64 = 1e-6;
/// Each agent's price is raised by this much, which covers the LP's tolerance.
const PADDING: i64 = 6;
/// A slack below this for each agent may be nothing but rounding.
const TIE: i64 = 200;
/// Half the width of the box that holds the duals, at most.
const MOST_RADIUS: f64 = 2048.0;
/// The LP spells a coefficient out as so many entries.
pub(super) const MOST_COEFFICIENT: i64 = 20_000;
const PIVOT_BATCH: usize = 400;

/// A limit on a row, as the LP has it: `sign · row + lift · members ≤ limit`, or `≥` unless `is_upper`.
/// The LP takes no negative coefficients, and the members of a partition add up to a constant.
#[derive(Clone, Debug)]
pub(super) struct Side {
    pub row: Row,
    pub sign: i64,
    pub lift: i64,
    pub limit: i64,
    pub is_upper: bool,
}

impl Side {
    pub(super) fn at_most(row: Row, limit: i64) -> Self {
        Self { row, sign: 1, lift: 0, limit, is_upper: true }
    }

    pub(super) fn at_least(row: Row, limit: i64) -> Self {
        Self { is_upper: false, ..Self::at_most(row, limit) }
    }

    /// The LP's row, whose dual may go a few times `radius` beyond `price`.
    fn boxed(&self, price: f64, radius: f64) -> lp::Row {
        let width = price.abs() + (8.0 * radius).min(MOST_RADIUS);
        let (low, high) = if self.is_upper { (0.0, width) } else { (-width, 0.0) };
        lp::Row { rhs: self.limit as f64, low, high }
    }
}

#[derive(Clone)]
pub(super) struct Master {
    pub lp: Lp,
    pub sides: Vec<Side>,
    /// Dual stabilisation: the agents' prices stay this close to where they were when the box last moved.
    radius: f64,
}

impl Master {
    fn agents(&self) -> usize {
        self.lp.rows().len() - self.sides.len()
    }

    /// Moves the box to the present duals.
    pub(super) fn recentre(&mut self, radius: f64) {
        self.radius = radius.min(MOST_RADIUS);
        for (at, price) in self.lp.prices().into_iter().enumerate() {
            let own = lp::Row { rhs: 1.0, low: price - self.radius, high: price + self.radius };
            let row = at.checked_sub(self.agents()).map_or(own, |side| self.sides[side].boxed(price, self.radius));
            self.lp.set_interval(at, row.low, row.high);
        }
    }

    /// Whether the box binds, so that the LP's solution breaks a row.
    pub(super) fn uses_artificials(&self) -> bool {
        self.lp.shortages().any(|(row, shortage)| match row.checked_sub(self.agents()) {
            None => shortage.abs() > NOISE,
            Some(side) if self.sides[side].is_upper => shortage < -NOISE,
            Some(_) => shortage > NOISE,
        })
    }

    /// Moves and widens the box if it binds and may still grow, and says whether it did.
    pub(super) fn widen(&mut self, factor: f64) -> bool {
        let may_help = self.radius < MOST_RADIUS && self.uses_artificials();
        if may_help {
            self.recentre(self.radius * factor);
        }
        may_help
    }

    /// The columns with a positive level.
    pub(super) fn support(&self) -> Vec<(u32, f64)> {
        self.lp.basic_columns().filter(|&(_, level)| level > NOISE).collect()
    }

    fn prices(&self) -> Prices {
        let (duals, n) = (self.lp.prices(), self.agents());
        let fixed = |dual: f64| ((dual * ONE as f64).round() as i64).clamp(-MOST_PRICE, MOST_PRICE);
        let priced = || self.sides.iter().zip(&duals[n..]).map(|(side, &dual)| (side, fixed(dual)));
        let lifted: i64 = priced().map(|(side, price)| side.lift * price).sum();
        let rows = priced().filter(|(_, price)| *price != 0).map(|(side, price)| (side.row.clone(), side.sign * price));
        Prices { agents: duals[..n].iter().map(|&dual| fixed(dual) + lifted + PADDING).collect(), rows: rows.collect() }
    }
}

/// Prices at which none of some coalitions has a positive reduced cost.
pub(super) struct Priced {
    pub prices: Prices,
    pub slack: i64,
    /// Parallel to the coalitions.
    pub reduced: Vec<i64>,
}

impl Prover<'_> {
    pub(super) fn new_master(&self, centre: &[f64], radius: f64, sides: Vec<Side>) -> Master {
        let agents = centre.iter().map(|price| lp::Row { rhs: 1.0, low: price - radius, high: price + radius });
        let rows: Vec<lp::Row> = agents.chain(sides.iter().map(|side| side.boxed(0.0, radius))).collect();
        Master { lp: Lp::new(Isa::default(), &rows, centre.len(), self.clock.stop), sides, radius }
    }

    /// Whether a slack is so small that the LP's value may equal the target.
    pub(super) fn is_tie(&self, slack: i64) -> bool {
        slack < TIE * self.goal.model.agents as i64
    }

    /// An LP value below this closes the case, whatever the rounding.
    pub(super) fn cutoff(&self) -> f64 {
        (self.goal.target - TIE * self.goal.model.agents as i64) as f64 / ONE as f64
    }

    fn coefficient(&self, side: &Side, id: u32) -> usize {
        let members = self.columns.members(id);
        let holds = |agent: &&Member| members.binary_search(agent).is_ok();
        let count = match &side.row {
            Row::Positive => self.columns.worth(id).positive,
            Row::Size(size) => i64::from(members.len() >= *size),
            Row::Pairs(agents) => agents.iter().filter(holds).count() as i64 / 2,
            Row::Power(base) => exponent(self.goal.model, base, members),
        };
        // A banned column may linger in the basis, and the lift was not chosen for it.
        (side.sign * count + side.lift * members.len() as i64).clamp(0, MOST_COEFFICIENT) as usize
    }

    /// Adds rows, and if `tidy` drops the cuts that have slack.
    pub(super) fn add_sides(&self, master: &mut Master, added: &[Side], tidy: bool) {
        let (n, mut keep) = (master.agents(), vec![true; master.lp.rows().len()]);
        for (row, _) in master.lp.shortages().filter(|&(row, shortage)| tidy && row >= n && shortage > -NOISE) {
            keep[row] = !matches!(master.sides[row - n].row, Row::Pairs(_));
        }
        let rows: Vec<lp::Row> = added.iter().map(|side| side.boxed(0.0, master.radius)).collect();
        master.lp.change_rows(
            |row| keep[row],
            &rows,
            |id, entries| {
                entries.extend(
                    (0..).zip(added.iter()).flat_map(|(at, side)| std::iter::repeat_n(at, self.coefficient(side, id))),
                );
            },
        );
        let mut kept = keep[n..].iter();
        master.sides.retain(|_| kept.next() == Some(&true));
        master.sides.extend_from_slice(added);
    }

    /// Solves the LP over its columns, or until its value is below the cutoff.
    pub(super) fn solve(&self, master: &mut Master) -> Proving<()> {
        for _ in 0..10 + master.lp.rows().len() / 4 {
            let is_done = master.lp.solve(self.cutoff(), PIVOT_BATCH);
            self.clock.tick(master.lp.take_work() as usize + 1000)?;
            if is_done {
                break;
            }
        }
        Ok(())
    }

    /// The LP's prices, and the reduced costs of `ids`, which may be positive.
    pub(super) fn price(&self, master: &Master, ids: &[u32]) -> Proving<Priced> {
        self.price_at(master.prices(), ids)
    }

    fn price_at(&self, prices: Prices, ids: &[u32]) -> Proving<Priced> {
        let pricing = Pricing::new(self.goal, &self.case, &prices)?;
        let reduced = ids.iter().map(|&id| pricing.reduced(self.columns.members(id), self.columns.worth(id))).collect();
        self.clock.tick(5 * pricing.effort() * ids.len())?;
        Ok(Priced { slack: pricing.slack, reduced, prices })
    }

    /// For each agent, the highest share of a positive reduced cost that it has a part in.
    fn shares(&self, priced: &Priced, ids: &[u32]) -> Vec<i64> {
        let mut shares = vec![0; self.goal.model.agents];
        for (&id, &reduced) in ids.iter().zip(&priced.reduced).filter(|(_, reduced)| **reduced > 0) {
            let members = self.columns.members(id);
            let share = (reduced / members.len() as i64 + 1).min(MOST_PRICE);
            members.iter().for_each(|&member| shares[member as usize] = shares[member as usize].max(share));
        }
        shares
    }

    /// Raises the prices until none of `ids` has a positive reduced cost.
    pub(super) fn raised(&self, mut priced: Priced, ids: &[u32]) -> Proving<Priced> {
        while priced.reduced.iter().any(|&reduced| reduced > 0) {
            let shares = self.shares(&priced, ids);
            priced.prices.agents.iter_mut().zip(shares).for_each(|(price, share)| *price += share);
            priced = self.price_at(priced.prices, ids)?;
        }
        Ok(priced)
    }

    /// Makes the LP's columns the basic ones and the best of `ids`, and says whether a new one improves it.
    pub(super) fn load(&self, master: &mut Master, ids: &[u32], reduced: &[i64]) -> bool {
        let count = (4 * master.agents()).max(200);
        let mut best: Vec<usize> = (0..ids.len()).collect();
        if best.len() > count {
            best.select_nth_unstable_by_key(count, |&at| -reduced[at]);
            best.truncate(count);
        }
        let wanted: FxHashSet<u32> = best.iter().map(|&at| ids[at]).collect();
        master.lp.keep_columns(|id| wanted.contains(&id));
        let present: FxHashSet<u32> = master.lp.columns().collect();
        best.retain(|&at| !present.contains(&ids[at]));
        for id in best.iter().map(|&at| ids[at]) {
            let members = self.columns.members(id).iter().map(|&member| usize::from(member));
            let sides = (master.agents()..).zip(&master.sides);
            let rows =
                members.chain(sides.flat_map(|(row, side)| std::iter::repeat_n(row, self.coefficient(side, id))));
            master.lp.add_column(id, self.columns.worth(id).measure as f64 / ONE as f64, rows.map(|row| row as _));
        }
        best.iter().any(|&at| reduced[at] > 0)
    }

    /// Solves the LP over all of `ids`, or until its prices close the case.
    pub(super) fn optimise(&self, master: &mut Master, ids: &[u32]) -> Proving<Priced> {
        for _ in 0..1000 {
            self.solve(master)?;
            let priced = self.price(master, ids)?;
            if priced.slack + self.shares(&priced, ids).iter().sum::<i64>() < 0
                || !(self.load(master, ids, &priced.reduced) || master.widen(4.0))
            {
                return self.raised(priced, ids);
            }
        }
        self.raised(self.price(master, ids)?, ids)
    }
}
