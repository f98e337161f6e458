//! Collects the coalitions that an exhaustive pass finds, and decides when the pass should give up.
//!
//! The threshold only ever rises, so a finished pass holds every coalition above the final one.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::request::{Pass, Request};
use super::tabu::tabu_cost;
use crate::numerics::outward;
use crate::solver::price::master::LooseTokens;
use crate::solver::price::model::{ColumnModel, Columns, Member};
use crate::solver::search::{Halted, Running, Search};

/// The most memory that the listed coalitions take.
const MOST_BYTES: usize = 250 << 20;
/// A reduced cost below this is the LP's noise.
const NOISE: f64 = 1e-6;

pub(super) struct Collector<'a> {
    search: &'a Search<'a>,
    pub prices: &'a [f64],
    pub request: &'a Request<'a>,
    threshold: AtomicU64,
    store: Mutex<Store>,
}

struct Store {
    found: PricedColumns,
    /// For each agent, its greatest share of a positive reduced cost.
    shares: Vec<f64>,
    work: u64,
    /// What the work was when each leader was done.
    milestones: Vec<u64>,
    /// The work after which the pass is abandoned.
    deadline: u64,
    /// Whether only improving columns are still sought.
    improving_only: bool,
}

/// Coalitions with their reduced costs.
pub(super) struct PricedColumns {
    columns: Columns,
    reduced: Vec<f64>,
    loose: LooseTokens,
}

impl PricedColumns {
    pub(super) fn new(agent_count: usize) -> Self {
        Self { columns: Columns::new(agent_count), reduced: Vec::new(), loose: LooseTokens::default() }
    }

    /// Keeps the coalition if it is admissible and reaches the threshold. Returns its reduced cost, or minus infinity.
    pub(super) fn consider(&mut self, model: &ColumnModel, collector: &Collector, members: &[Member]) -> f64 {
        let Some(worth) = model.evaluate(members) else { return f64::NEG_INFINITY };
        let reduced = worth.value
            - collector.request.unpleased * f64::from(worth.unpleased)
            - collector.request.size_duals.at(members.len())
            - collector.request.cut_duals.charge(members, &mut self.loose)
            - members.iter().map(|&member| collector.prices[member as usize]).sum::<f64>();
        if reduced >= collector.threshold() {
            self.columns.push(members, worth);
            self.reduced.push(reduced);
        }
        reduced
    }

    fn keep_from(&mut self, threshold: f64) {
        if self.reduced.iter().all(|&reduced| reduced >= threshold) {
            return;
        }
        self.columns = self.columns.subset(self.columns.ids().filter(|&id| self.reduced[id as usize] >= threshold));
        self.reduced.retain(|&reduced| reduced >= threshold);
    }
}

impl<'a> Collector<'a> {
    pub(super) fn new(search: &'a Search<'a>, request: &'a Request<'a>) -> Self {
        let n = request.prices.len();
        let store = Store {
            found: PricedColumns::new(n),
            shares: vec![0.0; n],
            work: 0,
            milestones: Vec::new(),
            deadline: request.most_work,
            improving_only: false,
        };
        let threshold = AtomicU64::new(request.threshold.to_bits());
        Self { search, prices: request.prices, request, threshold, store: Mutex::new(store) }
    }

    pub(super) fn threshold(&self) -> f64 {
        f64::from_bits(self.threshold.load(Relaxed))
    }

    /// What a bound on a coalition's measure less its members' prices must reach, rounded down. It holds for coalitions
    /// of this size or more that pay `charge` for the cuts.
    #[inline]
    pub(super) fn pruning_threshold(&self, size: usize, charge: f64) -> f32 {
        outward::f32_below(self.threshold() + self.request.size_duals.at(size) + charge)
    }

    pub(super) fn finish_leader(&self) {
        let mut store = self.store.lock().unwrap_or_else(PoisonError::into_inner);
        let work = store.work;
        store.milestones.push(work);
    }

    /// Takes over what a thread has found. Fails if the search is over or the pass is abandoned.
    pub(super) fn deliver(&self, found: &mut PricedColumns, work: u64) -> Running<()> {
        let parameters = self.search.parameters;
        let mut store = self.store.lock().unwrap_or_else(PoisonError::into_inner);
        store.work += work;
        let mut improving = false;
        for (id, &reduced) in found.columns.ids().zip(&found.reduced).filter(|(_, reduced)| **reduced > 0.0) {
            let members = found.columns.members(id);
            improving |= reduced > NOISE;
            for &member in members {
                let share = &mut store.shares[member as usize];
                *share = share.max(reduced / members.len() as f64);
            }
        }
        store.found.columns.append(&mut found.columns);
        store.found.reduced.append(&mut found.reduced);
        if improving && !store.improving_only {
            let allowance = if store.work < parameters.pass_cheap_work { 0.0 } else { self.request.allowance };
            if store.shares.iter().sum::<f64>() > allowance {
                // The prices are not final. Look a little further for improving columns only.
                store.improving_only = true;
                self.threshold.store(self.threshold().max(NOISE).to_bits(), Relaxed);
                let further = (store.work / 2).max(parameters.pass_cheap_work * tabu_cost(self.prices.len()));
                store.deadline = store.deadline.min(store.work + further);
            }
        }
        let affordable = (store.work / parameters.pass_work_per_column).min(self.request.longest_list as u64) as usize;
        let most_columns = self.request.most_columns.max(affordable);
        if store.found.reduced.len() > most_columns || store.found.columns.bytes() > MOST_BYTES {
            let mut reduced = store.found.reduced.clone();
            let kept = reduced.len().min(most_columns) * parameters.pass_kept_percent / 100;
            let (_, &mut median, _) = reduced.select_nth_unstable_by(kept, |a, b| b.total_cmp(a));
            // Strictly above the median, so that a list of ties shrinks too.
            let threshold = self.threshold().max(median + 1e-9 * (1.0 + median.abs()));
            self.threshold.store(threshold.to_bits(), Relaxed);
            store.found.keep_from(threshold.min(median.max(NOISE)));
            if median > NOISE {
                store.deadline = 0;
            }
        }
        // The leaders who are left are expected to multiply the work by as much as equally many before them did.
        let as_far_back = (2 * store.milestones.len()).checked_sub(self.prices.len() + 1);
        if let Some(&earlier) = as_far_back.and_then(|at| store.milestones.get(at)) {
            self.search.clock.note_outlook((store.work - earlier) as f64 * store.work as f64 / earlier.max(1) as f64);
        }
        let abandoned = store.work > store.deadline;
        drop(store);
        self.search.checkpoint(work)?;
        if abandoned { Err(Halted::OutOfWork) } else { Ok(()) }
    }

    pub(super) fn finish(self, complete: bool) -> Pass {
        let threshold = self.threshold();
        let mut store = self.store.into_inner().unwrap_or_else(PoisonError::into_inner);
        store.found.keep_from(threshold.min(NOISE));
        // A coalition below a positive threshold was not seen, and each member may have a share of that much.
        let excess = store.shares.iter().map(|share| share.max(threshold)).sum();
        let PricedColumns { columns, reduced, .. } = store.found;
        Pass { columns, reduced, threshold, excess: complete.then_some(excess), work: store.work }
    }
}
