//! The restricted master: the set partitioning LP over some of the columns, and the Lagrangian bound that any
//! prices give over all of them.
//!
//! For a partition `P` that obeys the side rows, and prices of the right signs,
//! `measure(P) ≤ Σ price · rhs + Σ reduced cost over P`. That is all that a proof uses of the LP.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::cut_duals::CutDuals;
use super::duals::{Duals, Scan, SizeDuals};
use super::side_row::{SideRow, index_cuts, side_entries};
use super::subset_row::{CutIndex, LooseTokens};
use crate::game::Rule;
use crate::numerics::lp::{Lp, Row};
use crate::numerics::outward;
use crate::solver::price::model::{ColumnId, ColumnModel, Columns, Demand, Member};
use crate::solver::search::{Running, Search};

/// A reduced cost or a level below this is the LP's noise.
pub(crate) const NOISE: f64 = 1e-7;
/// A level above this counts as one.
pub(crate) const WHOLE: f64 = 1.0 - 1e-5;
/// A side row with a lower price is left out of the duals. That is sound, as zero is a valid price, and spares charging it.
const LEAST_SIDE_PRICE: f64 = 1e-11;
/// Pivots between two looks at the clock, unless the rows are more. So many take some milliseconds.
const PIVOT_BATCH: usize = 400;

#[derive(Clone)]
pub(crate) struct RestrictedMaster {
    pub lp: Lp,
    /// The work outside the LP that has not been reported yet.
    work: u64,
    sides: Vec<SideRow>,
    cuts: Arc<CutIndex>,
    value_error: f64,
    /// If there is one, its row is the first of the side rows.
    demand: Option<Demand>,
    /// How far a side row's price may go.
    width: f64,
    /// The LP lets the rows that are added be broken by this part, so that it gives them no higher prices than it must.
    pub ease: f64,
}

impl RestrictedMaster {
    /// An LP without columns, whose prices stay within `radius` of `centre`: those of the agents, and then that of an
    /// unpleased member.
    pub(crate) fn new(search: &Search, model: &ColumnModel, centre: &[f64], radius: f64) -> Self {
        // The rows of the rooms fix the number of coalitions already.
        let is_open = !model.rules().has(Rule::Rooms);
        let limits = model.rules().cardinality_limits().filter(|cap| is_open || cap.size > 1);
        let limits = limits.map(|cap| SideRow::Cardinality {
            size: cap.size as Member,
            count: cap.count as Member,
            at_most: true,
        });
        // Without this cut, the LP fills the largest size allowed and never pays for the agents who are left over.
        let (n, full) = (model.agent_count(), model.max_size.max(1));
        let count = n.div_ceil(full) as Member;
        let enough = (is_open && n % full > 0).then_some(SideRow::Cardinality { size: 1, count, at_most: false });
        let demand = model.demand.map(|demand| SideRow::Unpleased(demand.most_unpleased));
        let sides: Vec<_> = demand.into_iter().chain(limits).chain(enough).collect();
        // Far above the value of a usual coalition. It grows with the box if a side row is broken all the same.
        let width = 100.0 + 10.0 * model.scaled.bonus;
        let agents = std::iter::repeat_n(Row { rhs: 1.0, low: 0.0, high: 0.0 }, n);
        let rows: Vec<Row> = agents.chain(sides.iter().map(|side| side.row(width))).collect();
        let mut lp = Lp::new(search.options.isa, &rows, n, &search.stop);
        lp.factor_above(search.parameters.lp_dense_rows);
        let mut master = Self {
            lp,
            work: 0,
            sides,
            cuts: Arc::default(),
            value_error: model.value_error,
            demand: model.demand,
            width,
            ease: 0.0,
        };
        master.confine(centre, radius);
        master
    }

    fn confine(&mut self, centre: &[f64], radius: f64) {
        let n = self.agent_count();
        for (row, price) in centre[..n].iter().enumerate() {
            self.lp.set_interval(row, price - radius, price + radius);
        }
        if let Some(Demand { least_dual, .. }) = self.demand {
            self.lp.set_interval(n, (centre[n] - radius).max(least_dual), centre[n].max(least_dual) + radius);
        }
    }

    pub(crate) fn agent_count(&self) -> usize {
        self.lp.rows().len() - self.sides.len()
    }

    pub(crate) fn sides(&self) -> &[SideRow] {
        &self.sides
    }

    pub(crate) fn copy_from(&mut self, source: &Self) {
        self.lp.copy_from(&source.lp);
        self.sides.clone_from(&source.sides);
        self.cuts.clone_from(&source.cuts);
        self.width = source.width;
    }

    /// Solves the LP, as far as a generous number of pivots goes, or until its value is below `cutoff`.
    pub(crate) fn solve(&mut self, search: &Search, cutoff: f64) -> Running<()> {
        for _ in 0..10 + self.lp.rows().len().min(PIVOT_BATCH) / 4 {
            let done = self.lp.solve(cutoff, PIVOT_BATCH.max(self.lp.rows().len()));
            search.checkpoint(self.lp.take_work() + std::mem::take(&mut self.work))?;
            if done {
                break;
            }
        }
        Ok(())
    }

    /// Dual stabilisation: moves the box that holds the agents' prices to where they are now.
    pub(crate) fn recentre(&mut self, radius: f64) {
        let (agents, centre) = (self.agent_count(), self.prices().centre());
        self.width = self.width.max(radius * agents as f64);
        for (at, side) in self.sides.iter().enumerate() {
            let row = side.row(self.width);
            self.lp.set_interval(agents + at, row.low, row.high);
        }
        self.confine(&centre, radius);
    }

    /// Whether artificial columns are in the basis at a positive level: then the box binds, and a row is broken.
    pub(crate) fn uses_artificials(&self) -> bool {
        let agents = self.agent_count();
        self.lp.shortages().any(|(row, shortage)| match row.checked_sub(agents).map(|at| &self.sides[at]) {
            None => shortage.abs() > NOISE,
            Some(SideRow::Cardinality { at_most: false, .. }) => shortage > NOISE,
            Some(SideRow::Unpleased(_)) if shortage > NOISE => {
                self.demand.is_some_and(|demand| self.lp.rows()[row].low > demand.least_dual)
            }
            Some(_) => shortage < -NOISE,
        })
    }

    pub(crate) fn prices(&self) -> Duals {
        let mut agents = self.lp.prices();
        let side_prices = agents.split_off(self.agent_count());
        let sides: Vec<_> = self
            .sides
            .iter()
            .zip(side_prices)
            .filter(|(_, price)| price.abs() > LEAST_SIDE_PRICE)
            .map(|(row, price)| (row.clone(), price))
            .collect();
        assert!(sides.iter().all(|(row, price)| row.allows(*price)), "a price of the wrong sign gives no bound");
        let unpleased = if let Some(&(SideRow::Unpleased(_), price)) = sides.first() { price } else { 0.0 };
        let mut by_size = vec![0.0];
        for (row, price) in &sides {
            if let &SideRow::Cardinality { size, .. } = row {
                by_size.resize(by_size.len().max(size as usize + 1), by_size[by_size.len() - 1]);
                by_size[size as usize..].iter_mut().for_each(|dual| *dual += price);
            }
        }
        let terms = || agents.iter().copied().chain(sides.iter().map(|(row, price)| price * f64::from(row.rhs())));
        // A sum of k doubles is off by at most k roundings of the sum of their magnitudes. Both this total and the reduced
        // costs of a partition are such sums, and a side row can be charged once for each agent.
        let magnitude = terms().map(f64::abs).sum::<f64>()
            + sides.iter().map(|(_, price)| price.abs()).sum::<f64>() * agents.len() as f64;
        let error = self.value_error + 4.0 * f64::EPSILON * magnitude * (self.lp.rows().len() + 8) as f64;
        let cuts = CutDuals::new(agents.len(), sides.iter().filter_map(|(row, price)| Some((row.cut()?, *price))));
        let total = terms().sum::<f64>() + error;
        assert!(total.is_finite(), "the LP holds every price in a finite interval");
        Duals { total, error, agents, by_size: SizeDuals(by_size), unpleased, sides, cuts }
    }

    /// Prices the columns. Reduced costs that cannot matter for reaching `cutoff` may come out too high.
    pub(crate) fn scan(&mut self, columns: &Columns, ids: &[ColumnId], cutoff: f64) -> Scan {
        let prices = self.prices();
        let least = (cutoff - prices.total).min(0.0);
        let mut shares = vec![0.0f64; self.agent_count()];
        let (mut improvable, mut work, mut loose, density) = (false, 0, LooseTokens::default(), prices.cuts.density());
        let price = |&id: &ColumnId| {
            let members = columns.members(id);
            let reduced = prices.reduced(members, columns.worth(id), least, &mut loose);
            work += 3 + members.len() / 2 + if reduced >= least { density * members.len() } else { 0 };
            if reduced > 0.0 {
                improvable |= reduced > NOISE;
                let share = reduced / members.len() as f64;
                members.iter().for_each(|&member| shares[member as usize] = shares[member as usize].max(share));
            }
            reduced
        };
        let reduced = ids.iter().map(price).collect();
        self.work += work as u64;
        Scan { bound: prices.total + outward::up(shares.iter().sum()), prices, reduced, improvable }
    }

    /// Makes the LP's columns the basic ones and the `count` of highest reduced cost, with some more if all those improve.
    pub(crate) fn load_best(&mut self, columns: &Columns, ids: &[ColumnId], reduced: &[f64], count: usize) {
        let mut best: Vec<u32> = (0..ids.len() as u32).collect();
        if best.len() > count {
            best.select_nth_unstable_by(count, |&a, &b| reduced[b as usize].total_cmp(&reduced[a as usize]));
            let are_many_improving = reduced[best[count] as usize] > NOISE;
            best.truncate(count);
            if are_many_improving {
                best.extend(self.favourites(columns, ids, reduced));
                best.sort_unstable();
                best.dedup();
            }
        }
        let wanted: FxHashSet<ColumnId> = best.iter().map(|&at| ids[at as usize]).collect();
        self.lp.keep_columns(|id| wanted.contains(&id));
        let present: FxHashSet<ColumnId> = self.lp.columns().collect();
        self.work += (4 * ids.len() + 20 * best.len()) as u64;
        let (agents, mut rows) = (self.agent_count() as u16, Vec::new());
        let mut entries_of = side_entries(&self.sides, &self.cuts, columns);
        for id in best.into_iter().map(|at| ids[at as usize]).filter(|id| !present.contains(id)) {
            entries_of(id, &mut rows);
            let members = columns.members(id);
            self.lp.add_column(
                id,
                columns.value(id),
                members.iter().copied().chain(rows.drain(..).map(|at| agents + at)),
            );
            self.work += 30 + (2 * self.cuts.density() * members.len()) as u64;
        }
    }

    /// For each agent, the place in `ids` of its best improving column. The best of all tend to share a few cheap agents.
    fn favourites(
        &mut self,
        columns: &Columns,
        ids: &[ColumnId],
        reduced: &[f64],
    ) -> impl Iterator<Item = u32> + use<> {
        let mut favourites = vec![(NOISE, None); self.agent_count()];
        for (at, (&id, &reduced)) in (0..).zip(ids.iter().zip(reduced)).filter(|(_, (_, reduced))| **reduced > NOISE) {
            for &member in columns.members(id) {
                if reduced > favourites[usize::from(member)].0 {
                    favourites[usize::from(member)] = (reduced, Some(at));
                }
            }
        }
        self.work += 4 * ids.len() as u64;
        favourites.into_iter().filter_map(|(_, at)| at)
    }

    /// Adds side rows, and drops the cuts that have slack if `tidy`.
    pub(crate) fn add_sides(&mut self, columns: &Columns, added: &[SideRow], tidy: bool) {
        let agents = self.agent_count();
        let mut keep = vec![true; self.lp.rows().len()];
        for (row, _) in self.lp.shortages().filter(|&(row, shortage)| tidy && row >= agents && shortage > -NOISE) {
            keep[row] = self.sides[row - agents].cut().is_none();
        }
        if added.is_empty() && !keep.contains(&false) {
            return;
        }
        let eased = |side: &SideRow| Row { rhs: f64::from(side.rhs()) * (1.0 + self.ease), ..side.row(self.width) };
        let rows: Vec<Row> = added.iter().map(eased).collect();
        self.lp.change_rows(|row| keep[row], &rows, side_entries(added, &index_cuts(agents, added.iter()), columns));
        let mut kept = keep[agents..].iter();
        self.sides.retain(|_| kept.next().is_some_and(|&keep| keep));
        self.sides.extend_from_slice(added);
        self.cuts = Arc::new(index_cuts(agents, self.sides.iter()));
    }

    /// How many coalitions the LP's solution has.
    pub(crate) fn coalition_count(&self) -> f64 {
        self.support().iter().map(|(_, level)| level).sum()
    }

    /// The columns with a positive level.
    pub(crate) fn support(&self) -> Vec<(ColumnId, f64)> {
        self.lp.basic_columns().filter(|&(_, level)| level > 10.0 * NOISE).collect()
    }
}
