//! The star relaxation: everyone picks their own companions, and payments along the pairs make them agree.
//!
//! This is Lagrangian decomposition by agents. Whatever one agent is paid for picking another, the other pays for
//! picking the first, so in a partition the payments cancel. No partition therefore measures more than the sum of what
//! each agent gets from its best pick, its *star*. Subgradient steps move the payments towards agreement.
//!
//! Companionship is mutual and limited here, but not transitive. In return a step takes linear time at any size limit.

use super::certificate::Total;
use super::curves::{Aim, Curves};
use super::network::{Arc, Network};
use super::{Course, Relaxation, Step};
use crate::search::Search;

/// The pace falls from the first to the last in each epoch, and each epoch is twice as long as the one before.
const FIRST_PACE: f64 = 0.2;
const LAST_PACE: f64 = 0.001;
const FIRST_EPOCH: u32 = 32;
const LONGEST_EPOCH: u32 = 2048;
/// How much of its direction a payment keeps from one step to the next.
const MOMENTUM: f32 = 0.7;
/// An epoch that lowers the bound by less than this for each agent is the last.
const SETTLED: f64 = 5e-4;

/// One agent's side of a pair in which someone likes the other. No one gains from any other pair.
struct Ray {
    value: f32,
    /// The payment for picking the other, and its last direction. Both are exactly the opposite of the twin's.
    payment: f32,
    direction: f32,
    twin: u32,
}

pub(super) struct Stars {
    curves: Curves,
    credits: Vec<i64>,
    seats: usize,
    /// Each agent's rays run from its start to the next.
    starts: Vec<usize>,
    rays: Vec<Ray>,
    picked: Vec<bool>,
    /// For each agent, the slope of a tangent to its curve, and the dual of its floor for when it stays at zero.
    slopes: Vec<[f64; 2]>,
    epoch: u32,
    steps: u32,
    /// The last bound of the epoch before.
    previous: f64,
}

/// Some of an agent's rays, each with what it gains.
#[derive(Default)]
struct Star(Vec<(f64, usize)>);

impl Relaxation for Stars {
    fn new(search: &Search, aim: Aim) -> Option<Self> {
        let Network { mut rows, credits, seats, .. } = Network::new(search.scaled);
        rows.iter_mut().for_each(|row| row.retain(Arc::has_liking));
        let mut starts = vec![0];
        rows.iter().for_each(|row| starts.push(starts[starts.len() - 1] + row.len()));
        // Rows are sorted, so the twins in a row come up in their order.
        let mut next = starts.clone();
        let ray = |arc: &Arc| {
            let twin = next[arc.other as usize] as u32;
            next[arc.other as usize] += 1;
            Ray { value: arc.given as f32, payment: 0.0, direction: 0.0, twin }
        };
        let rays: Vec<Ray> = rows.iter().flatten().map(ray).collect();
        let curves = Curves::new(search, aim);
        let slopes = curves.each.iter().map(|curve| [curve.least_slope(), 0.0]).collect();
        let (picked, previous) = (vec![false; rays.len()], f64::INFINITY);
        Some(Self { curves, credits, seats, starts, rays, picked, slopes, epoch: FIRST_EPOCH, steps: 0, previous })
    }

    fn step(&mut self, search: &Search) -> Step {
        let pace = FIRST_PACE * (LAST_PACE / FIRST_PACE).powf(f64::from(self.steps) / f64::from(self.epoch));
        let (mut total, mut zeros, mut stars) = (Total::default(), 0.0, Default::default());
        self.picked.fill(false);
        for agent in 0..self.slopes.len() {
            zeros += f64::from(self.choose(agent, pace, &mut stars, &mut total));
        }
        let certificate = Some(self.curves.certificate(total));
        self.curves.adjust_bonus(search, zeros, 0.3 * pace);
        for (ray, &is_picked) in self.rays.iter_mut().zip(&self.picked) {
            let disagreement = f32::from(self.picked[ray.twin as usize]) - f32::from(is_picked);
            // Kept from fading into subnormal numbers, which are slow.
            let kept = if ray.direction.abs() > 1e-6 { MOMENTUM * ray.direction } else { 0.0 };
            ray.direction = kept + (1.0 - MOMENTUM) * disagreement;
            ray.payment += pace as f32 * ray.direction;
        }
        self.steps += 1;
        let mut course = Course::Going;
        if self.steps == self.epoch {
            let fall = std::mem::replace(&mut self.previous, total.rounded_up()) - total.rounded_up();
            if fall.abs() < SETTLED * self.slopes.len() as f64 || self.epoch == LONGEST_EPOCH {
                course = Course::Converged;
            }
            (self.epoch, self.steps) = (LONGEST_EPOCH.min(2 * self.epoch), 0);
        }
        Step { work: 200 + 14 * self.rays.len() as u64 + 90 * self.slopes.len() as u64, certificate, course }
    }
}

impl Stars {
    /// Adds a bound on the agent's best star to the total, marks that star, and improves the agent's slopes.
    /// Says whether the agent stays at zero.
    fn choose(&mut self, agent: usize, pace: f64, [star, idle]: &mut [Star; 2], total: &mut Total) -> bool {
        let (curve, [slope, dual]) = (self.curves.each[agent], self.slopes[agent]);
        let (start, credit) = (self.starts[agent], self.credits[agent] as f64);
        let rays = &self.rays[start..self.starts[agent + 1]];
        let follow = |slope: f64, wanted: f64, utility: f64| {
            let shortfall = (wanted - utility) / wanted.max(utility.abs()).max(1.0);
            slope + 2.0 * pace * (slope + 0.1 / curve.ceiling.max(1.0)) * shortfall.min(1.0)
        };

        star.pick(rays, slope, self.seats);
        let is_possible = curve.lowest <= credit || star.include_friend(rays, slope, self.seats);
        let (touch, excess) = curve.conjugate(slope);
        let mut worth = excess + slope * credit + star.gain();
        self.slopes[agent][0] = follow(slope, touch, credit + star.utility(rays)).max(curve.least_slope());

        let mut is_idle = false;
        if curve.optional {
            idle.pick(rays, dual, self.seats);
            let at_zero = dual * credit + idle.gain() - self.curves.bonus;
            self.slopes[agent][1] = follow(dual, 0.0, credit + idle.utility(rays)).max(0.0);
            is_idle = !is_possible || at_zero > worth;
            worth = if is_idle { at_zero } else { worth };
        }
        let steepest = slope.max(dual);
        let moved: f64 =
            rays.iter().map(|ray| steepest * f64::from(ray.value.abs()) + f64::from(ray.payment.abs())).sum();
        total.add_from(worth, worth.abs() + excess.abs() + steepest * (touch + credit) + moved);
        (if is_idle { idle } else { star }).0.iter().for_each(|&(_, ray)| self.picked[start + ray] = true);
        is_idle
    }
}

impl Ray {
    fn gain(&self, slope: f64) -> f64 {
        slope * f64::from(self.value) + f64::from(self.payment)
    }
}

impl Star {
    /// Becomes the star of at most `seats` rays that gains most.
    fn pick(&mut self, rays: &[Ray], slope: f64, seats: usize) {
        self.0.clear();
        self.0.extend(rays.iter().map(|ray| ray.gain(slope)).zip(0..).filter(|&(gain, _)| gain > 0.0));
        if self.0.len() > seats {
            self.0.select_nth_unstable_by(seats, |a, b| b.0.total_cmp(&a.0));
            self.0.truncate(seats);
        }
    }

    /// Turns the best star into the best one with someone whom the agent likes; false if there is none.
    fn include_friend(&mut self, rays: &[Ray], slope: f64, seats: usize) -> bool {
        if self.0.iter().any(|&(_, ray)| rays[ray].value > 0.0) {
            return true;
        }
        let friends = rays.iter().zip(0..).filter(|(ray, _)| ray.value > 0.0 && seats > 0);
        let Some(best) = friends.map(|(ray, at)| (ray.gain(slope), at)).max_by(|a, b| a.0.total_cmp(&b.0)) else {
            return false;
        };
        let is_full = self.0.len() == seats;
        match self.0.iter_mut().min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some(worst) if is_full => *worst = best,
            _ => self.0.push(best),
        }
        true
    }

    fn gain(&self) -> f64 {
        self.0.iter().map(|&(gain, _)| gain).sum()
    }

    fn utility(&self, rays: &[Ray]) -> f64 {
        self.0.iter().map(|&(_, ray)| f64::from(rays[ray].value)).sum()
    }
}
