//! The restricted master: an LP over some coalitions, whose duals are rounded to the prices of a step.

use rustc_hash::FxHashSet;

use super::halt::Proving;
use super::state::Prover;
use crate::certificate::check::number::ONE;
use crate::certificate::check::prices::{MOST_PRICE, Prices, Pricing, Row, limits};
use crate::numerics::lp::{self, Lp};
use crate::solver::price;

/// A level below this is the LP's noise.
pub(super) const NOISE: f64 = 1e-6;
/// Each agent's price is raised by this much, which covers the LP's tolerance.
pub(super) const PADDING: i64 = 6;
/// A slack below this for each agent may be nothing but rounding.
const TIE: i64 = 200;
/// Half the width of the box that holds the duals, at most.
const MOST_RADIUS: f64 = 2048.0;
/// The LP spells a coefficient out as so many entries.
pub(super) const MOST_COEFFICIENT: i64 = 20_000;
/// The LP has at most two cuts for each agent, and this many more.
const MORE_SIDES: usize = 500;
/// The work of a search for cuts, for each agent.
const SEPARATION_WORK: u64 = 20_000;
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
    /// An LP without columns, whose duals start near `centre` and near the prices that come with the sides.
    pub(super) fn new_master(&self, centre: &[f64], radius: f64, sides: Vec<(Side, f64)>) -> Master {
        let agents = centre.iter().map(|price| lp::Row { rhs: 1.0, low: price - radius, high: price + radius });
        let rows: Vec<lp::Row> = agents.chain(sides.iter().map(|(side, price)| side.boxed(*price, radius))).collect();
        let sides = sides.into_iter().map(|(side, _)| side).collect();
        Master { lp: Lp::new(self.search.options.isa, &rows, centre.len(), &self.search.options.stop), sides, radius }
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
        let count = side.row.count(self.goal.model, members, self.columns.worth(id));
        // A banned column may linger in the basis, and the lift was not chosen for it.
        (side.sign * count + side.lift * members.len() as i64).clamp(0, MOST_COEFFICIENT) as usize
    }

    /// Appends the places among `sides` of a column's entries, each as often as its coefficient says.
    fn entries<'s>(&'s self, sides: &'s [Side]) -> impl FnMut(u32, &mut Vec<u16>) + 's {
        let (mut by_agent, mut others) = (vec![Vec::new(); self.goal.model.agents], Vec::new());
        for (at, side) in (0..).zip(sides) {
            match &side.row {
                Row::Heaps(size, tokens) => {
                    tokens.iter().for_each(|&(agent, count)| by_agent[agent as usize].push((at, count, *size)))
                }
                _ => others.push((at, side)),
            }
        }
        let mut loose = vec![0; sides.len()];
        move |id, entries| {
            entries.extend(others.iter().flat_map(|&(at, side)| std::iter::repeat_n(at, self.coefficient(side, id))));
            let held = || self.columns.members(id).iter().flat_map(|&member| &by_agent[member as usize]);
            for &(at, count, size) in held() {
                let total = loose[usize::from(at)] + count;
                entries.extend((total >= size).then_some(at));
                loose[usize::from(at)] = total % size;
            }
            held().for_each(|&(at, ..)| loose[usize::from(at)] = 0);
        }
    }

    /// Adds those of the cuts that are new, in place of those that have slack, and says whether there were any.
    pub(super) fn add_cuts(&self, master: &mut Master, cuts: Vec<Row>) -> bool {
        let known: FxHashSet<&Row> = master.sides.iter().map(|side| &side.row).collect();
        let room = (2 * master.agents() + MORE_SIDES).saturating_sub(known.len());
        let side = |row: Row| Some(Side::at_most(row.clone(), limits(self.goal, &[], &row).1?));
        let cuts: Vec<Side> = cuts.into_iter().filter(|row| !known.contains(row)).take(room).filter_map(side).collect();
        if !cuts.is_empty() {
            self.add_sides(master, &cuts, true);
        }
        !cuts.is_empty()
    }

    /// The same for the cuts that the price engine's separation finds.
    pub(super) fn cut(&self, master: &mut Master) -> bool {
        let solution = master.support().into_iter().map(|(id, level)| (self.columns.members(id), level));
        let budget = SEPARATION_WORK * master.agents() as u64;
        let cuts = price::broken_cuts(self.search, solution, budget).unwrap_or_default();
        self.add_cuts(master, cuts.into_iter().map(|(size, tokens)| Row::Heaps(size, tokens)).collect())
    }

    /// Adds rows, and if `tidy` drops the cuts that have slack.
    pub(super) fn add_sides(&self, master: &mut Master, added: &[Side], tidy: bool) {
        let (n, mut keep) = (master.agents(), vec![true; master.lp.rows().len()]);
        for (row, _) in master.lp.shortages().filter(|&(row, shortage)| tidy && row >= n && shortage > -NOISE) {
            keep[row] = !matches!(master.sides[row - n].row, Row::Heaps(..));
        }
        let rows: Vec<lp::Row> = added.iter().map(|side| side.boxed(0.0, master.radius)).collect();
        master.lp.change_rows(|row| keep[row], &rows, self.entries(added));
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

    pub(super) fn price_at(&self, prices: Prices, ids: &[u32]) -> Proving<Priced> {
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
        let (agents, mut entries_of, mut rows) = (master.agents() as u16, self.entries(&master.sides), Vec::new());
        for id in best.iter().map(|&at| ids[at]) {
            entries_of(id, &mut rows);
            let rows = self.columns.members(id).iter().copied().chain(rows.drain(..).map(|at| agents + at));
            master.lp.add_column(id, self.columns.worth(id).measure as f64 / ONE as f64, rows);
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
