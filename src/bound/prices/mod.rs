//! Prices for the agents at which no coalition is worth more than its members cost. Their sum bounds every partition.
//!
//! These are the duals of the set-partitioning LP, found by column generation without a simplex, in linear memory.
//! A round first improves the prices over a [`Pool`] of coalitions. Then a pass of local [`Pricing`] visits all
//! coalitions, and raises the prices of any that is worth more than it costs. Raising a price harms no coalition that was
//! visited before, so the prices at the end of a pass are a certificate, and the coalitions found join the pool.

mod pool;
mod pricing;

use pool::Pool;
use pricing::{Pricing, TOLERANCE};

use super::certificate::Total;
use super::curves::{Aim, Curves};
use super::network::{Network, RULED_OUT};
use super::{Course, Relaxation, Step};
use crate::search::Search;

/// With more companions than this, only cliques are few enough to visit.
const MOST_SEATS: usize = 11;
/// How far the price of an agent whom the pool leaves out falls in one proximal step: at first, at most and at least.
const FIRST_PACE: f64 = 0.05;
const MOST_PACE: f64 = 0.3;
const LEAST_PACE: f64 = 5e-4;
/// The proximal steps of a round, and the sweeps over the pool in each.
const PROXIMAL_STEPS: usize = 4;
const SWEEPS: usize = 6;
/// The work that the coalitions of one leader may take.
const LEADER_WORK: u64 = 20_000_000;
/// A pass may cut short the search of a few leaders and of one in this many.
const CUT_SHARE: usize = 200;
const FEW_CUTS: usize = 8;

pub(super) struct Prices {
    /// In the order of the pricing, as are the prices.
    curves: Curves,
    pricing: Pricing,
    pool: Pool,
    prices: Vec<f64>,
    pace: f64,
    phase: Phase,
    /// The sum of the prices after the last pass, and the bonus in that pass.
    previous: Option<(f64, f64)>,
}

#[derive(Clone, Copy)]
enum Phase {
    Pricing { leader: usize, cuts: usize },
    Sweeping { done: usize },
}

impl Relaxation for Prices {
    fn new(search: &Search, aim: Aim) -> Option<Self> {
        let network = Network::new(search.scaled);
        if network.seats > MOST_SEATS && network.defaults.iter().any(|&default| default != RULED_OUT) {
            return None;
        }
        let mut curves = Curves::new(search, aim);
        let mut pricing = Pricing::new(&network, &mut curves);
        let prices = pricing.modest_prices();
        pricing.start_pass(&prices, curves.bonus);
        let (pool, phase) = (Pool::new(prices.len()), Phase::Pricing { leader: 0, cuts: 0 });
        Some(Self { curves, pricing, pool, prices, pace: FIRST_PACE, phase, previous: None })
    }

    fn step(&mut self, search: &Search) -> Step {
        match self.phase {
            Phase::Pricing { leader, .. } if leader == self.prices.len() => self.end_pass(search),
            Phase::Pricing { leader, cuts } => self.price(leader, cuts),
            Phase::Sweeping { done } => self.sweep(search, done),
        }
    }
}

impl Prices {
    fn price(&mut self, leader: usize, cuts: usize) -> Step {
        let (work, is_complete) = self.pricing.cover(leader, LEADER_WORK, &mut self.pool);
        let cuts = cuts + usize::from(!is_complete);
        self.phase = Phase::Pricing { leader: leader + 1, cuts };
        let is_hopeless = cuts > FEW_CUTS + self.prices.len() / CUT_SHARE;
        Step { work, certificate: None, course: if is_hopeless { Course::Hopeless } else { Course::Going } }
    }

    fn end_pass(&mut self, search: &Search) -> Step {
        let mut total = Total::default();
        self.pricing.prices().for_each(|price| total.add(price + TOLERANCE));
        let (sum, bonus) = (total.rounded_up(), self.curves.bonus);
        match self.previous.replace((sum, bonus)) {
            None => self.prices = self.pricing.prices().collect(),
            Some((before, bonus_before)) => {
                let fall = before - sum + (bonus_before - bonus) * self.curves.allowed_zeros(search);
                self.pace = (self.pace * if fall > 0.0 { 1.1 } else { 0.6 }).min(MOST_PACE);
                if fall.abs() < 1e-5 * self.prices.len() as f64 {
                    self.pace *= 0.5;
                }
            }
        }
        let course = if self.pace < LEAST_PACE { Course::Converged } else { Course::Going };
        if course == Course::Converged {
            self.pace = FIRST_PACE;
        }
        self.pool.trim(&self.prices, bonus);
        self.phase = Phase::Sweeping { done: 0 };
        Step { work: 2 * self.pool.sweep_work(), certificate: Some(self.curves.certificate(total)), course }
    }

    fn sweep(&mut self, search: &Search, done: usize) -> Step {
        if done.is_multiple_of(SWEEPS) {
            if done > 0 {
                self.curves.adjust_bonus(search, self.pool.zeros(), self.pace);
            }
            self.pool.recentre(&mut self.prices, self.pace);
        }
        self.pool.sweep(&mut self.prices, self.curves.bonus, self.pace);
        self.phase = Phase::Sweeping { done: done + 1 };
        if done + 1 == PROXIMAL_STEPS * SWEEPS {
            self.pricing.start_pass(&self.prices, self.curves.bonus);
            self.phase = Phase::Pricing { leader: 0, cuts: 0 };
        }
        Step { work: self.pool.sweep_work(), ..Step::default() }
    }
}
