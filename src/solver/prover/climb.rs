//! Tabu search for a coalition of high reduced cost, one agent joining or leaving at a time.

use std::cell::OnceCell;

use crate::certificate::check::Member;
use crate::certificate::check::bounds::Term;
use crate::certificate::check::goal::Goal;
use crate::certificate::check::header::Divisor;
use crate::certificate::check::listing::Listing;
use crate::certificate::check::number::ONE;
use crate::certificate::check::prices::Pricing;

pub(super) struct Climber<'a> {
    goal: &'a Goal<'a>,
    listing: &'a Listing<'a>,
    pricing: &'a Pricing<'a>,
    /// Everyone's terms, for each divisor.
    terms: Vec<OnceCell<Vec<Term>>>,
}

/// A coalition on its way.
struct Walk {
    members: Vec<usize>,
    is_member: Vec<bool>,
    /// Each agent's sum of values for the members, and with how many of them one likes the other.
    sums: Vec<i32>,
    links: Vec<i32>,
    /// The step from which each agent may move again.
    free_from: Vec<usize>,
}

impl<'a> Climber<'a> {
    pub(super) fn new(goal: &'a Goal<'a>, listing: &'a Listing<'a>, pricing: &'a Pricing<'a>) -> Self {
        Self { goal, listing, pricing, terms: (0..=goal.model.agents + 1).map(|_| OnceCell::new()).collect() }
    }

    fn terms(&self, size: usize) -> &[Term] {
        let size = if self.goal.model.divisor == Divisor::One { 1 } else { size };
        self.terms[size].get_or_init(|| Term::all(self.goal, &self.listing.values, self.pricing, size).collect())
    }

    fn toggle(&self, walk: &mut Walk, agent: usize) {
        walk.is_member[agent] ^= true;
        let sign = if walk.is_member[agent] { 1 } else { -1 };
        walk.members.retain(|&member| member != agent);
        walk.members.extend(walk.is_member[agent].then_some(agent));
        for ((sum, links), pair) in walk.sums.iter_mut().zip(&mut walk.links).zip(&self.listing.values[agent]) {
            *sum += sign * pair[1];
            *links += sign * i32::from(pair[0] > 0 || pair[1] > 0);
        }
    }

    /// The reduced cost after the agent, if any, has joined or left, without cuts, and less a fine for each broken rule.
    fn merit(&self, walk: &Walk, moved: Option<usize>) -> i64 {
        let joins = moved.is_some_and(|agent| !walk.is_member[agent]);
        let sign = if joins { 1 } else { -i32::from(moved.is_some()) };
        let size = walk.members.len().wrapping_add_signed(sign as isize);
        let (terms, row) = (self.terms(size), &self.listing.values[moved.unwrap_or(0)]);
        let term = |agent: usize, sum: i32| match &terms[agent] {
            term if sum >= term.floor => term.at(sum),
            term => {
                term.at(term.floor.min(term.ceiling))
                    - ONE / 2
                    - 16 * ONE / i64::from(term.ceiling + 1) * i64::from(term.floor - sum).min(1 << 12)
            }
        };
        let stayers = walk.members.iter().filter(|&&member| Some(member) != moved);
        let total: i64 = stayers.map(|&member| term(member, walk.sums[member] + sign * row[member][1])).sum();
        let holds = |agent: Member| walk.is_member[agent as usize] != (Some(agent as usize) == moved);
        let parted = self.listing.together.iter().filter(|&&(a, b)| holds(a) != holds(b)).count() as i64;
        let own = moved.filter(|_| joins).map_or(0, |agent| term(agent, walk.sums[agent]));
        total + own - self.pricing.by_size[size] - parted * 2 * ONE
    }

    /// The best coalition of positive merit that is met before `patience` steps bring no gain, and the work.
    pub(super) fn climb(&self, start: &[Member], patience: usize) -> (Option<Vec<Member>>, usize) {
        let (model, n) = (self.goal.model, self.goal.model.agents);
        let (sums, links) = (vec![0; n], vec![0; n]);
        let mut walk = Walk { members: Vec::new(), is_member: vec![false; n], sums, links, free_from: vec![0; n] };
        start.iter().for_each(|&member| self.toggle(&mut walk, member.into()));
        let (mut found, mut found_merit, mut work) = (None, 0, n * start.len());
        let (mut merit, mut highest, mut last_gain) = (self.merit(&walk, None), i64::MIN, 0);
        for step in 0.. {
            let size = walk.members.len();
            let is_rational = || walk.members.iter().all(|&member| walk.sums[member] >= self.terms(size)[member].floor);
            if merit > found_merit && model.sizes.contains(&size) && is_rational() {
                (found, found_merit) = (Some(walk.members.clone()), merit);
            }
            if merit > highest || size < *model.sizes.start() && step < *model.sizes.start() {
                (highest, last_gain) = (if size < *model.sizes.start() { highest } else { merit }, step);
            }
            let may_move = |&agent: &usize| match walk.is_member[agent] {
                true => size > 1 && size >= *model.sizes.start(),
                false => {
                    let is_bearable = walk.sums[agent] + model.values[agent].ceiling >= 0;
                    size < *model.sizes.end() && is_bearable && (walk.links[agent] > 0 || !model.may_split)
                }
            };
            let moves = (0..n).filter(|&agent| walk.free_from[agent] <= step).filter(may_move);
            let best =
                moves.inspect(|_| work += 10 + 2 * size).map(|agent| (self.merit(&walk, Some(agent)), agent)).max();
            let Some((next, agent)) = best.filter(|_| step < last_gain + patience && step < 4 * n + patience) else {
                break;
            };
            self.toggle(&mut walk, agent);
            // Who has left stays away for longer than who has joined must stay.
            walk.free_from[agent] = step + if walk.is_member[agent] { 2 + step % 2 } else { 4 + (step + agent) % 5 };
            (merit, work) = (next, work + 2 * n);
        }
        let sorted = |members: Vec<usize>| itertools::sorted(members.into_iter().map(|m| m as Member)).collect();
        (found.map(sorted), work)
    }
}
