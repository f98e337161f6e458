//! Prices for the agents at which no coalition is worth more than its members cost. Their sum bounds every partition.
//!
//! These are the duals of the set-partitioning LP, found by column generation without a simplex, in linear memory.
//! A round first improves the prices over a [`Pool`] of coalitions. Then a pass of local [`Pricing`] visits all
//! coalitions, and raises the prices of any that is worth more than it costs. Raising a price harms no coalition that was
//! visited before, so the prices at the end of a pass give a bound, and the coalitions found join the pool.

mod cliques;
mod coalition;
mod connected;
mod cover;
mod pool;
mod roster;
#[cfg(test)]
mod tests;

pub(super) use cliques::Cliques;
pub(super) use connected::Connected;
use cover::{Pricing, TOLERANCE};
use pool::Pool;
use roster::Roster;

use super::curves::{Aim, Curves};
use super::network::Network;
use super::relaxation::{Course, Relaxation, Step};
use super::safe_sum::SafeSum;
use crate::solver::search::Search;

pub(super) struct SetPartitioningDual<P> {
    curves: Curves,
    pricing: P,
    pool: Pool,
    /// The pool's prices, in the order of the roster. A pass raises a copy of them.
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

impl<P: Pricing> Relaxation for SetPartitioningDual<P> {
    fn new(search: &Search, aim: Aim) -> Option<Self> {
        let parameters = search.parameters;
        let scaled = search.scaled;
        if !P::suits(search) {
            return None;
        }
        let curves = Curves::new(search, aim);
        let roster = Roster::new(&Network::new(scaled), &curves);
        let (prices, mut pricing) = (roster.modest_prices(), P::new(roster));
        pricing.start_pass(&prices, curves.bonus);
        let (pool, phase) = (Pool::new(prices.len(), parameters), Phase::Pricing { leader: 0, cuts: 0 });
        Some(Self { curves, pricing, pool, prices, pace: parameters.price_bound_first_pace, phase, previous: None })
    }

    fn step(&mut self, search: &Search) -> Step {
        match self.phase {
            Phase::Pricing { leader, .. } if leader == self.prices.len() => self.end_pass(search),
            Phase::Pricing { leader, cuts } => self.price(search, leader, cuts),
            Phase::Sweeping { done } => self.sweep(search, done),
        }
    }
}

impl<P: Pricing> SetPartitioningDual<P> {
    fn price(&mut self, search: &Search, leader: usize, cuts: usize) -> Step {
        let parameters = search.parameters;
        let (work, is_complete) = self.pricing.cover(leader, parameters.price_bound_leader_work, &mut self.pool);
        let cuts = cuts + usize::from(!is_complete);
        self.phase = Phase::Pricing { leader: leader + 1, cuts };
        let is_hopeless =
            cuts > parameters.price_bound_cut_short + self.prices.len() / parameters.price_bound_cut_short_odds;
        Step { work, deduction: None, course: if is_hopeless { Course::Hopeless } else { Course::Going } }
    }

    fn end_pass(&mut self, search: &Search) -> Step {
        let parameters = search.parameters;
        let mut total = SafeSum::default();
        self.pricing.roster().prices().for_each(|price| total.add(price + TOLERANCE));
        let (sum, bonus) = (total.rounded_up(), self.curves.bonus);
        let before = self.previous.replace((sum, bonus));
        if let Some((sum_before, bonus_before)) = before {
            let fall = sum_before - sum + (bonus_before - bonus) * self.curves.allowed_zeros(search);
            let has_fallen = fall > parameters.price_bound_least_fall * self.prices.len() as f64;
            self.pace = (self.pace
                * if has_fallen { parameters.price_bound_growth } else { parameters.price_bound_shrink })
            .min(parameters.price_bound_most_pace);
        }
        let kept = if before.is_some() { parameters.price_bound_kept_raise } else { 1.0 };
        self.prices
            .iter_mut()
            .zip(self.pricing.roster().prices())
            .for_each(|(own, raised)| *own += kept * (raised - *own));
        let course = if self.pace < parameters.price_bound_least_pace { Course::Converged } else { Course::Going };
        if course == Course::Converged {
            self.pace = parameters.price_bound_first_pace;
        }
        self.pool.trim(&self.prices, bonus);
        self.phase = Phase::Sweeping { done: 0 };
        Step { work: 2 * self.pool.sweep_work(), deduction: Some(self.curves.deduction(total)), course }
    }

    fn sweep(&mut self, search: &Search, done: usize) -> Step {
        let parameters = search.parameters;
        if done.is_multiple_of(parameters.price_bound_sweeps) {
            if done > 0 {
                self.curves.adjust_bonus(search, self.pool.zeros(), self.pace);
            }
            self.pool.recentre(&mut self.prices, self.pace);
        }
        self.pool.sweep(&mut self.prices, self.curves.bonus, self.pace);
        self.phase = Phase::Sweeping { done: done + 1 };
        if done + 1 == parameters.price_bound_proximal_steps * parameters.price_bound_sweeps {
            self.pricing.start_pass(&self.prices, self.curves.bonus);
            self.phase = Phase::Pricing { leader: 0, cuts: 0 };
        }
        Step { work: self.pool.sweep_work(), ..Step::default() }
    }
}
