//! Local pricing: a depth-first search of the coalitions around one agent, which raises prices until they cover them all.
//!
//! With no rule but the size limit and `apart` pairs, a coalition that liking does not connect can be split at no loss.
//! So only connected ones are visited, each once, from its *leader*: its first member in the order of falling degree.
//! The enumeration is Wernicke's ESU. A hub comes early, and is then out of the way of all later searches. Where a
//! search takes too long, the leader's price is raised by a bound on what any of its coalitions could gain.

use super::coalition::Coalition;
use super::cover::{NEGLIGIBLE, Pricing, Raises};
use super::pool::Pool;
use super::roster::{Profile, Roster, larger};
use crate::solver::bound::network::RULED_OUT;
use crate::solver::search::Search;

pub(in crate::solver::bound) struct Connected {
    coalition: Coalition,
    raises: Raises,
    /// The most that any agent could be worth above its price at the start of the pass.
    best_surplus: f64,
    /// A stack of the agents who may join next, with a layer for each member.
    candidates: Vec<u32>,
    work: u64,
    budget: u64,
}

impl Pricing for Connected {
    fn suits(search: &Search) -> bool {
        search.scaled.problem.game().size_limit() <= search.parameters.price_bound_most_size
    }

    fn new(roster: Roster) -> Self {
        let (coalition, raises) = (Coalition::new(roster), Raises::default());
        Self { coalition, raises, best_surplus: 0.0, candidates: Vec::new(), work: 0, budget: 0 }
    }

    fn roster(&self) -> &Roster {
        &self.coalition.roster
    }

    fn start_pass(&mut self, prices: &[f64], bonus: f64) {
        let roster = &mut self.coalition.roster;
        self.raises = Raises::start(roster, prices, bonus);
        self.best_surplus = roster.profiles.iter().map(|it| roster.surplus(it, it.ceiling.into())).fold(0.0, larger);
    }

    fn cover(&mut self, leader: usize, budget: u64, pool: &mut Pool) -> (u64, bool) {
        (self.work, self.budget) = (100, budget);
        let unsearched = self.visit(leader as u32, 0);
        self.coalition.roster.profiles[leader].price += unsearched.unwrap_or(0.0);
        self.raises.end_leader(leader, pool);
        (self.work, unsearched.is_none())
    }
}

impl Connected {
    /// Covers the coalition with `agent` added, and all that grow from it by the candidates from `first` on and by those
    /// whom the newcomers connect. If the budget ends first, returns the most that any of them exceeds its cost.
    fn visit(&mut self, agent: u32, first: usize) -> Option<f64> {
        self.coalition.join(agent);
        self.repair();
        let (candidates, mut unsearched) = (self.candidates.len(), None);
        let room = self.coalition.roster.seats + 1 - self.coalition.members.len();
        if room > 0 {
            self.work += 15 * self.coalition.link(&mut self.candidates) as u64;
        }
        if room == 1 {
            self.fill_last_seat(first);
        } else if room > 1 {
            let start = self.candidates.len();
            let hope = self.hope(first, room);
            if hope > NEGLIGIBLE {
                let is_complete = if room == 2 { self.fill_two_seats(start) } else { self.visit_all(start) };
                unsearched = (!is_complete).then_some(hope);
            }
        }
        self.candidates.truncate(candidates);
        self.coalition.leave();
        unsearched
    }

    /// Visits the candidate at this place; false if the budget has ended.
    fn descend(&mut self, at: usize) -> bool {
        self.work <= self.budget && self.visit(self.candidates[at], at + 1).is_none()
    }

    fn visit_all(&mut self, first: usize) -> bool {
        (first..self.candidates.len()).all(|at| self.descend(at))
    }

    /// Copies the candidates who could reach zero to the end of the list, and bounds the reduced cost of every
    /// coalition that adds up to `room` agents.
    fn hope(&mut self, first: usize, room: usize) -> f64 {
        let (coalition, start) = (&self.coalition, self.candidates.len());
        for at in first..start {
            let (profile, utility) = coalition.prospect(self.candidates[at]);
            if utility + profile.gain(room - 1, 0) >= 0 {
                self.candidates.push(self.candidates[at]);
            }
        }
        let viable = &self.candidates[start..];
        self.work += 5 * (start - first) as u64 + 8 * (viable.len() + coalition.members.len()) as u64;
        // The first to join is a candidate. If a member bears no stranger, all are.
        let is_closed = coalition.standing().any(|(member, _)| member.default == RULED_OUT);
        let room = if is_closed { room.min(viable.len()) } else { room };
        let hopeful = |(it, utility): (&Profile, i64), more| coalition.roster.surplus(it, utility + it.gain(more, 0));
        let (mut best, mut gains) = (f64::NEG_INFINITY, 0.0);
        for &candidate in viable {
            let surplus = hopeful(coalition.prospect(candidate), room - 1);
            (best, gains) = (larger(best, surplus), gains + larger(surplus, 0.0));
        }
        let later = room.saturating_sub(1) as f64 * if is_closed { best.max(0.0) } else { self.best_surplus };
        let newcomers = if is_closed { gains.min(best + later) } else { best + later };
        coalition.standing().map(|member| hopeful(member, room)).sum::<f64>() + newcomers
    }

    /// As `visit_all` with two seats left, which is where the time goes. In a sparse game the last two mostly hang on
    /// by one link each, and then a few additions show that they cannot pay.
    fn fill_two_seats(&mut self, first: usize) -> bool {
        let (one, two) = (self.coalition.outlook::<1>(), self.coalition.outlook::<2>());
        // Bounds the members and a later candidate who is a stranger to the one at hand.
        let mut with_later = f64::NEG_INFINITY;
        self.work += 30 * (self.candidates.len() - first + self.coalition.members.len()) as u64;
        for at in (first..self.candidates.len()).rev() {
            let (coalition, candidate) = (&self.coalition, self.candidates[at]);
            let (profile, utility) = coalition.prospect(candidate);
            let surplus =
                |listed, strangers| coalition.roster.surplus(profile, utility + profile.gain(listed, strangers));
            let (has_one_link, beside_stranger) = (coalition.has_one_link(profile), surplus(0, 1));
            let with_leaf = two.with_links[1] + surplus(1, 0);
            let mut is_futile = has_one_link
                && larger(one.with_links[1] + surplus(0, 0), with_later + beside_stranger) <= NEGLIGIBLE
                && !coalition.closes_cycle(profile);
            self.work += profile.arcs().len() as u64;
            if is_futile && with_leaf + profile.leaf_surplus > NEGLIGIBLE {
                self.work += 10 * profile.arcs().len() as u64;
                let roster = &mut self.coalition.roster;
                roster.renew_leaf_surplus(candidate, self.coalition.members[0]);
                is_futile = with_leaf + roster.profiles[candidate as usize].leaf_surplus <= NEGLIGIBLE;
            }
            if !is_futile && !self.descend(at) {
                return false;
            }
            let members = if has_one_link { two.with_links[2] } else { two.at_best };
            with_later = larger(with_later, members + beside_stranger);
        }
        true
    }

    fn fill_last_seat(&mut self, first: usize) {
        let outlook = self.coalition.outlook::<1>();
        self.work += 15 * self.coalition.members.len() as u64 + 8 * (self.candidates.len() - first) as u64;
        for at in first..self.candidates.len() {
            let (profile, utility) = self.coalition.prospect(self.candidates[at]);
            let members = if self.coalition.has_one_link(profile) { outlook.with_links[1] } else { outlook.at_best };
            if members + self.coalition.roster.surplus(profile, utility) > NEGLIGIBLE {
                self.coalition.join(self.candidates[at]);
                self.repair();
                self.coalition.leave();
            }
        }
    }

    /// Raises the members' prices if the coalition is worth more than it costs.
    fn repair(&mut self) {
        let coalition = &mut self.coalition;
        let excess: f64 = coalition.standing().map(|(member, utility)| coalition.roster.surplus(member, utility)).sum();
        self.work += 20 + 12 * coalition.members.len() as u64;
        if excess > NEGLIGIBLE {
            let utilities: Vec<i64> = coalition.standing().map(|(_, utility)| utility).collect();
            self.raises.cover(&mut coalition.roster, &coalition.members, &utilities, excess);
            self.work += 300;
        }
    }
}
