//! The star relaxation: everyone picks their own companions, and payments along the pairs make them agree.
//!
//! This is Lagrangian decomposition by agents. Whatever one agent is paid for picking another, the other pays for
//! picking the first, so in a partition the payments cancel. No partition therefore measures more than the sum of what
//! each agent gets from its best pick, its *star*. Subgradient steps move the payments towards agreement.
//!
//! Of transitivity, only this is kept: the stars of two agents who are together lie in one coalition, so their sizes add up
//! to at most its size and the pair's common neighbours. That inequality has a multiplier too, the pair's *toll*.

use super::curves::{Aim, Curves};
use super::network::{Network, ValuedArc};
use super::relaxation::{Course, Relaxation, Step};
use super::safe_sum::SafeSum;
use crate::solver::search::Search;

/// One agent's side of a pair in which someone likes the other. No one gains from any other pair.
struct Ray {
    value: f32,
    /// The payment for picking the other, and its last direction. Both are exactly the opposite of the twin's.
    payment: f32,
    direction: f32,
    /// The toll for each companion above `allowance`, which is half of what the two stars may have. The twin's are equal.
    toll: f32,
    allowance: f32,
    twin: u32,
}

pub(super) struct Stars {
    curves: Curves,
    credits: Vec<i64>,
    seats: usize,
    has_tolls: bool,
    /// Each agent's rays run from its start to the next.
    starts: Vec<usize>,
    rays: Vec<Ray>,
    /// For each ray, the size of the star that has picked it, or zero.
    picked: Vec<u32>,
    /// For each agent, the slope of a tangent to its curve, and the dual of its floor for when it stays at zero.
    slopes: Vec<[f64; 2]>,
    epoch: u32,
    steps: u32,
    /// The last bound of the epoch before.
    previous: f64,
}

#[derive(Default)]
struct Star {
    /// Whether any ray may have a toll.
    has_tolls: bool,
    /// Some of an agent's rays, each with what it gains.
    picks: Vec<(f64, usize)>,
    /// How many rays it has looked at so far.
    looks: usize,
}

impl Relaxation for Stars {
    fn new(search: &Search, aim: Aim) -> Option<Self> {
        let parameters = search.parameters;
        let Network { mut rows, credits, seats, .. } = Network::new(search.scaled);
        let has_tolls = (parameters.star_least_tolled_seats..=parameters.star_most_tolled_seats).contains(&seats);
        rows.iter_mut().for_each(|row| row.retain(ValuedArc::has_liking));
        let mut starts = vec![0];
        rows.iter().for_each(|row| starts.push(starts[starts.len() - 1] + row.len()));
        // Rows are sorted, so the twins in a row come up in their order.
        let mut next = starts.clone();
        let ray = |(agent, arc): (usize, &ValuedArc)| {
            let twin = next[arc.other as usize] as u32;
            next[arc.other as usize] += 1;
            let both = [&rows[agent][..], &rows[arc.other as usize]];
            let is_tolled = has_tolls && both.iter().any(|row| row.len() <= parameters.star_crowd);
            let room = if is_tolled { joint_room(both, seats) } else { 2 * seats };
            Ray { value: arc.given as f32, payment: 0.0, direction: 0.0, toll: 0.0, allowance: room as f32 / 2.0, twin }
        };
        let arcs = rows.iter().enumerate().flat_map(|(agent, row)| row.iter().map(move |arc| (agent, arc)));
        let rays: Vec<Ray> = arcs.map(ray).collect();
        let curves = Curves::new(search, aim);
        let slopes = curves.each.iter().map(|curve| [curve.least_slope(), 0.0]).collect();
        let (picked, previous) = (vec![0; rays.len()], f64::INFINITY);
        Some(Self {
            curves,
            credits,
            seats,
            has_tolls,
            starts,
            rays,
            picked,
            slopes,
            epoch: parameters.star_first_epoch,
            steps: 0,
            previous,
        })
    }

    fn step(&mut self, search: &Search) -> Step {
        let parameters = search.parameters;
        let pace = parameters.star_first_pace
            * (parameters.star_last_pace / parameters.star_first_pace)
                .powf(f64::from(self.steps) / f64::from(self.epoch));
        let (mut total, mut zeros, mut stars) =
            (SafeSum::default(), 0.0, [(); 2].map(|()| Star { has_tolls: self.has_tolls, ..Star::default() }));
        self.picked.fill(0);
        for agent in 0..self.slopes.len() {
            zeros += f64::from(self.choose(agent, pace, &mut stars, &mut total));
        }
        let deduction = Some(self.curves.deduction(total));
        self.curves.adjust_bonus(search, zeros, parameters.star_bonus_pace * pace);
        let (momentum, toll_pace) = (parameters.star_momentum, parameters.star_toll_pace);
        for (ray, &own) in self.rays.iter_mut().zip(&self.picked) {
            let theirs = self.picked[ray.twin as usize];
            let excess = |size: u32| if size > 0 { size as f32 - ray.allowance } else { 0.0 };
            ray.toll = (ray.toll + toll_pace * pace as f32 * (excess(own) + excess(theirs))).max(0.0);
            let disagreement = f32::from(theirs > 0) - f32::from(own > 0);
            // Kept from fading into subnormal numbers, which are slow.
            let kept = if ray.direction.abs() > 1e-6 { momentum * ray.direction } else { 0.0 };
            ray.direction = kept + (1.0 - momentum) * disagreement;
            ray.payment += pace as f32 * ray.direction;
        }
        self.steps += 1;
        let mut course = Course::Going;
        if self.steps == self.epoch {
            let fall = std::mem::replace(&mut self.previous, total.rounded_up()) - total.rounded_up();
            if fall.abs() < parameters.star_settled * self.slopes.len() as f64
                || self.epoch >= parameters.star_longest_epoch
            {
                course = Course::Converged;
            }
            (self.epoch, self.steps) = (parameters.star_longest_epoch.min(2 * self.epoch), 0);
        }
        let looks: usize = stars.iter().map(|star| star.looks).sum();
        Step { work: (200 + 12 * self.rays.len() + 10 * looks + 90 * self.slopes.len()) as u64, deduction, course }
    }
}

impl Stars {
    /// Adds a bound on the agent's best star to the total, marks that star, and improves the agent's slopes.
    /// Says whether the agent stays at zero.
    fn choose(&mut self, agent: usize, pace: f64, [star, idle]: &mut [Star; 2], total: &mut SafeSum) -> bool {
        let (curve, [slope, dual]) = (self.curves.each[agent], self.slopes[agent]);
        let (start, credit) = (self.starts[agent], self.credits[agent] as f64);
        let rays = &self.rays[start..self.starts[agent + 1]];
        let follow = |slope: f64, wanted: f64, utility: f64| {
            let shortfall = (wanted - utility) / wanted.max(utility.abs()).max(1.0);
            slope + 2.0 * pace * (slope + 0.1 / curve.highest().max(1.0)) * shortfall.min(1.0)
        };

        let is_possible = star.pick_best(rays, slope, self.seats, curve.lowest() > credit);
        let (touch, excess) = curve.conjugate(slope);
        let mut worth = excess + slope * credit + star.gain();
        self.slopes[agent][0] = follow(slope, touch, credit + star.utility(rays)).max(curve.least_slope());

        let mut is_idle = false;
        if self.curves.is_optional[agent] {
            idle.pick_best(rays, dual, self.seats, false);
            let at_zero = dual * credit + idle.gain() - self.curves.bonus;
            self.slopes[agent][1] = follow(dual, 0.0, credit + idle.utility(rays)).max(0.0);
            is_idle = !is_possible || at_zero > worth;
            worth = if is_idle { at_zero } else { worth };
        }
        let steepest = slope.max(dual);
        let size = |ray: &Ray| ray.payment.abs() + 2.0 * ray.toll * ray.allowance;
        let moved: f64 = rays.iter().map(|ray| steepest * f64::from(ray.value.abs()) + f64::from(size(ray))).sum();
        total.add_from(worth, worth.abs() + excess.abs() + steepest * (touch + credit) + moved);
        let picks = if is_idle { &idle.picks } else { &star.picks };
        picks.iter().for_each(|&(_, ray)| self.picked[start + ray] = picks.len() as u32);
        is_idle
    }
}

/// A bound on the sizes of two stars together, if the agents with these rows pick each other.
fn joint_room(mut rows: [&[ValuedArc]; 2], seats: usize) -> usize {
    rows.sort_unstable_by_key(|row| row.len());
    let is_common = |arc: &&ValuedArc| rows[1].binary_search_by_key(&arc.other, |arc| arc.other).is_ok();
    seats + 1 + rows[0].iter().filter(is_common).take(seats - 1).count()
}

impl Ray {
    /// What the ray gains in a star of this size.
    fn gain(&self, slope: f64, size: usize) -> f64 {
        let toll = f64::from(self.toll) * (size as f64 - f64::from(self.allowance));
        slope * f64::from(self.value) + f64::from(self.payment) - toll
    }
}

impl Star {
    /// Becomes the star that gains most, with someone whom the agent likes if it needs that. False if there is no one.
    fn pick_best(&mut self, rays: &[Ray], slope: f64, seats: usize, needs_friend: bool) -> bool {
        let most = seats.min(rays.len());
        let mut best = (f64::NEG_INFINITY, most);
        if self.has_tolls && rays.iter().any(|ray| ray.toll > 0.0) {
            for size in 1..=most {
                self.pick(rays, slope, size, needs_friend);
                best = if self.gain() > best.0 { (self.gain(), size) } else { best };
                // A seat is empty, and tolls rise with the size, so no larger star gains more.
                if self.picks.len() < size {
                    break;
                }
            }
        }
        self.pick(rays, slope, best.1, needs_friend)
    }

    /// The same among the stars of at most this size, at the tolls of this size.
    fn pick(&mut self, rays: &[Ray], slope: f64, size: usize, needs_friend: bool) -> bool {
        let gains = rays.iter().map(|ray| ray.gain(slope, size)).zip(0..);
        self.looks += rays.len() + 1;
        self.picks.clear();
        self.picks.extend(gains.clone().filter(|&(gain, _)| gain > 0.0));
        if self.picks.len() > size {
            self.picks.select_nth_unstable_by(size, |a, b| b.0.total_cmp(&a.0));
            self.picks.truncate(size);
        }
        let is_friend = |&(_, ray): &(f64, usize)| rays[ray].value > 0.0 && size > 0;
        if !needs_friend || self.picks.iter().any(is_friend) {
            return true;
        }
        let Some(friend) = gains.filter(is_friend).max_by(|a, b| a.0.total_cmp(&b.0)) else { return false };
        let is_full = self.picks.len() == size;
        match self.picks.iter_mut().min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some(worst) if is_full => *worst = friend,
            _ => self.picks.push(friend),
        }
        true
    }

    fn gain(&self) -> f64 {
        self.picks.iter().map(|&(gain, _)| gain).sum()
    }

    fn utility(&self, rays: &[Ray]) -> f64 {
        self.picks.iter().map(|&(_, ray)| f64::from(rays[ray].value)).sum()
    }
}
