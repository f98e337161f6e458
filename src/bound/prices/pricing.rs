//! Local pricing: a depth-first search of the coalitions around one agent, which raises prices until they cover them all.
//!
//! With no rule but the size limit and `apart` pairs, a coalition that liking does not connect can be split at no loss.
//! So only connected ones are visited, each once, from its *leader*: its first member in the order of falling degree.
//! The enumeration is Wernicke's ESU. A hub comes early, and is then out of the way of all later searches. Where a
//! search takes too long, the leader's price is raised by a bound on what any of its coalitions could gain.

use super::pool::Pool;
use crate::bound::curves::{Curve, Curves};
use crate::bound::network::{Network, RULED_OUT};

/// By how much a coalition may be worth more than it costs after a pass. Half of it is the margin for rounding.
pub(super) const TOLERANCE: f64 = 1e-6;
/// How many of a leader's coalitions join the pool in one pass.
const KEPT: usize = 4;
/// Logarithms below this are looked up.
const TABLE: usize = 4096;
const NONE: u32 = u32::MAX;

/// The values between two agents, each above its agent's default.
#[derive(Clone, Copy)]
struct Arc {
    other: u32,
    given: i32,
    received: i32,
    connects: bool,
}

/// What the search needs of an agent, in one cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Profile {
    price: f64,
    offset: f64,
    slope: f64,
    credit: i64,
    lowest: i32,
    ceiling: i32,
    default: i32,
    /// Its highest value for anyone, or zero.
    favourite: i32,
    /// Its link to the latest member that lists it.
    link: u32,
    logarithmic: bool,
    optional: bool,
}

/// An arc from a member to an agent who might join.
#[derive(Clone, Copy)]
struct Link {
    agent: u32,
    /// The member's position, and its value for the agent above its default.
    member: u32,
    given: i32,
    /// The agent's link before this one.
    previous: u32,
    /// Over this link and those before: the agent's values above its default, and whether any connects.
    received: i64,
    connects: bool,
}

/// A coalition whose prices had to be raised.
struct Find {
    members: Vec<u32>,
    worth: f64,
    zeros: u32,
}

pub(super) struct Pricing {
    profiles: Vec<Profile>,
    /// Each agent's arcs run from its start to the next, to the last agents first.
    starts: Vec<usize>,
    arcs: Vec<Arc>,
    seats: usize,
    logarithms: Vec<f64>,
    bonus: f64,
    /// The prices at the start of the pass, and the most that any agent could be worth above its price.
    opening: Vec<f64>,
    best_surplus: f64,
    members: Vec<u32>,
    /// A stack of the members' utilities, with a layer for each size that the coalition has had.
    utilities: Vec<i64>,
    links: Vec<Link>,
    candidates: Vec<u32>,
    finds: Vec<Find>,
    work: u64,
}

impl Pricing {
    /// Renumbers the agents, in `curves` too.
    pub(super) fn new(network: &Network, curves: &mut Curves) -> Self {
        let Network { rows, credits, defaults, seats } = network;
        let mut order: Vec<usize> = (0..rows.len()).collect();
        order.sort_by_cached_key(|&agent| std::cmp::Reverse(rows[agent].iter().filter(|arc| arc.has_liking()).count()));
        let mut ranks = vec![0; rows.len()];
        order.iter().zip(0..).for_each(|(&agent, rank)| ranks[agent] = rank);
        curves.each = order.iter().map(|&agent| curves.each[agent]).collect();
        let (mut starts, mut arcs, mut profiles) = (vec![0], Vec::new(), Vec::new());
        for (&agent, curve) in order.iter().zip(&curves.each) {
            let start = arcs.len();
            for arc in &rows[agent] {
                let [own, theirs] = [agent, arc.other as usize].map(|agent| defaults[agent]);
                let (given, received) = (arc.given - own, arc.received - theirs);
                // All who may join someone who bears no stranger are candidates from then on, which `hope` relies on.
                let connects = arc.has_liking() || arc.is_allowed() && own.min(theirs) == RULED_OUT;
                if connects || given != 0 || received != 0 {
                    arcs.push(Arc { other: ranks[arc.other as usize], given, received, connects });
                }
            }
            arcs[start..].sort_unstable_by_key(|arc| std::cmp::Reverse(arc.other));
            starts.push(arcs.len());
            let Curve { logarithmic, optional, offset, slope, lowest, ceiling } = *curve;
            profiles.push(Profile {
                price: 0.0,
                offset,
                slope,
                credit: credits[agent],
                lowest: lowest as i32,
                ceiling: ceiling as i32,
                default: defaults[agent],
                favourite: rows[agent].iter().fold(0, |most, arc| most.max(arc.given)),
                link: NONE,
                logarithmic,
                optional,
            });
        }
        let highest = profiles.iter().fold(0, |most, profile| most.max(profile.ceiling as usize));
        Self {
            profiles,
            starts,
            arcs,
            seats: *seats,
            logarithms: (0..TABLE.min(highest + 1)).map(|utility| (utility as f64).ln()).collect(),
            bonus: curves.bonus,
            opening: Vec::new(),
            best_surplus: 0.0,
            members: Vec::new(),
            utilities: Vec::new(),
            links: Vec::new(),
            candidates: Vec::new(),
            finds: Vec::new(),
            work: 0,
        }
    }

    /// Prices to start from: what each agent is worth with one good friend.
    pub(super) fn modest_prices(&self) -> Vec<f64> {
        let modest = |it: &Profile| self.worth(it, (it.credit + i64::from(it.favourite)).max(it.lowest.into()));
        self.profiles.iter().map(modest).collect()
    }

    pub(super) fn start_pass(&mut self, prices: &[f64], bonus: f64) {
        self.profiles.iter_mut().zip(prices).for_each(|(profile, &price)| profile.price = price);
        (self.opening, self.bonus) = (prices.to_vec(), bonus);
        self.best_surplus = self.profiles.iter().map(|it| self.surplus(it, it.ceiling.into())).fold(0.0, f64::max);
    }

    pub(super) fn prices(&self) -> impl Iterator<Item = f64> + '_ {
        self.profiles.iter().map(|profile| profile.price)
    }

    /// Raises prices until they cover all of the leader's coalitions, and adds the last that called for it to the pool.
    /// Returns the work, and whether the search ended within the budget.
    pub(super) fn cover(&mut self, leader: usize, budget: u64, pool: &mut Pool) -> (u64, bool) {
        self.work = 100;
        let unsearched = self.visit(leader as u32, 0, budget);
        self.profiles[leader].price += unsearched.unwrap_or(0.0);
        self.finds.drain(..).rev().take(KEPT).for_each(|find| pool.add(&find.members, find.worth, find.zeros));
        (self.work, unsearched.is_none())
    }

    /// What the agent is worth at this utility or a lower one; minus infinity below its floor.
    #[inline]
    fn worth(&self, profile: &Profile, utility: i64) -> f64 {
        let at_zero = if profile.optional && utility >= 0 { -self.bonus } else { f64::NEG_INFINITY };
        if utility < profile.lowest.into() {
            return at_zero;
        }
        let utility = utility.min(profile.ceiling.into());
        let worth = if profile.logarithmic {
            profile.offset + self.logarithms.get(utility as usize).copied().unwrap_or_else(|| (utility as f64).ln())
        } else {
            profile.slope * utility as f64
        };
        if worth > at_zero { worth } else { at_zero }
    }

    #[inline]
    fn surplus(&self, profile: &Profile, utility: i64) -> f64 {
        self.worth(profile, utility) - profile.price
    }

    /// The members' profiles and utilities.
    fn coalition(&self) -> impl Iterator<Item = (&Profile, i64)> {
        let utilities = &self.utilities[self.utilities.len() - self.members.len()..];
        self.members.iter().zip(utilities).map(|(&member, &utility)| (&self.profiles[member as usize], utility))
    }

    /// The utility that an agent would have on joining.
    #[inline]
    fn utility_of(&self, profile: &Profile) -> i64 {
        let listed = self.links.get(profile.link as usize).map_or(0, |link| link.received);
        profile.credit + i64::from(profile.default) * self.members.len() as i64 + listed
    }

    fn join(&mut self, agent: u32) {
        let (profile, layer) = (&self.profiles[agent as usize], self.utilities.len());
        let own = self.utility_of(profile);
        for (position, &member) in self.members.iter().enumerate() {
            let before = self.utilities[layer - self.members.len() + position];
            self.utilities.push(before + i64::from(self.profiles[member as usize].default));
        }
        let mut at = profile.link;
        while let Some(link) = self.links.get(at as usize) {
            self.utilities[layer + link.member as usize] += i64::from(link.given);
            at = link.previous;
        }
        self.utilities.push(own);
        self.members.push(agent);
        self.work += 10 + 6 * self.members.len() as u64;
    }

    fn leave(&mut self) {
        self.utilities.truncate(self.utilities.len() - self.members.len());
        self.members.pop();
    }

    /// Covers the coalition with `agent` added, and all that grow from it by the candidates from `first` on and by those
    /// whom the newcomers connect. If the budget ends first, returns the most that any of them exceeds its cost.
    fn visit(&mut self, agent: u32, first: usize, budget: u64) -> Option<f64> {
        self.join(agent);
        self.repair();
        let (links, candidates) = (self.links.len(), self.candidates.len());
        let room = self.seats + 1 - self.members.len();
        let mut unsearched = None;
        if room > 0 {
            self.link(agent);
        }
        if room == 1 {
            self.fill_last_seat(first);
        } else if room > 1 {
            let start = self.candidates.len();
            let hope = self.hope(first, room);
            let end = if hope > TOLERANCE / 2.0 { self.candidates.len() } else { start };
            let is_cut = |at: usize| self.work > budget || self.visit(self.candidates[at], at + 1, budget).is_some();
            unsearched = (start..end).any(is_cut).then_some(hope);
        }
        self.candidates.truncate(candidates);
        self.links.drain(links..).for_each(|link| self.profiles[link.agent as usize].link = link.previous);
        self.leave();
        unsearched
    }

    /// Links the latest member to its neighbours after the leader, and makes candidates of those newly connected.
    fn link(&mut self, agent: u32) {
        let (leader, member) = (self.members[0], self.members.len() as u32 - 1);
        let arcs = &self.arcs[self.starts[agent as usize]..self.starts[agent as usize + 1]];
        for arc in arcs.iter().take_while(|arc| arc.other > leader) {
            let previous = std::mem::replace(&mut self.profiles[arc.other as usize].link, self.links.len() as u32);
            let (received, connects) =
                self.links.get(previous as usize).map_or((0, false), |it| (it.received, it.connects));
            if arc.connects && !connects {
                self.candidates.push(arc.other);
            }
            let (received, connects) = (received + i64::from(arc.received), connects || arc.connects);
            self.links.push(Link { agent: arc.other, member, given: arc.given, previous, received, connects });
            self.work += 6;
        }
    }

    /// Copies the candidates who could reach their floor to the end of the list, and bounds the reduced cost of every
    /// coalition that adds up to `room` agents.
    fn hope(&mut self, first: usize, room: usize) -> f64 {
        let start = self.candidates.len();
        for at in first..start {
            let profile = &self.profiles[self.candidates[at] as usize];
            if self.utility_of(profile) + (room as i64 - 1) * i64::from(profile.favourite) >= 0 {
                self.candidates.push(self.candidates[at]);
            }
        }
        let viable = &self.candidates[start..];
        self.work += 4 * (start - first) as u64 + 5 * (viable.len() + self.members.len()) as u64;
        let is_closed = self.coalition().any(|(member, _)| member.default == RULED_OUT);
        let room = if is_closed { room.min(viable.len()) } else { room } as i64;
        let hopeful =
            |it: &Profile, utility: i64, more: i64| self.surplus(it, utility + more * i64::from(it.favourite));
        let (mut best, mut gains) = (f64::NEG_INFINITY, 0.0);
        for profile in viable.iter().map(|&candidate| &self.profiles[candidate as usize]) {
            let surplus = hopeful(profile, self.utility_of(profile), room - 1);
            (best, gains) = (best.max(surplus), gains + surplus.max(0.0));
        }
        // The first to join is a candidate. In a closed coalition, all are.
        let later = (room - 1) as f64 * if is_closed { best.max(0.0) } else { self.best_surplus };
        let newcomers = if is_closed { gains.min(best + later) } else { best + later };
        self.coalition().map(|(member, utility)| hopeful(member, utility, room)).sum::<f64>() + newcomers
    }

    /// Most coalitions are full, so this is where the time goes. A candidate is tried only if a quick bound allows.
    fn fill_last_seat(&mut self, first: usize) {
        // What the members have above their prices if the last is everyone's favourite, or a stranger to all but one.
        let (mut if_liked, mut if_stranger, mut most_from_one) = (0.0, 0.0, f64::NEG_INFINITY);
        for (member, utility) in self.coalition() {
            let liked = self.surplus(member, utility + i64::from(member.favourite));
            let stranger = self.surplus(member, utility + i64::from(member.default));
            most_from_one = (most_from_one + stranger).max(if_stranger + liked);
            (if_liked, if_stranger) = (if_liked + liked, if_stranger + stranger);
        }
        self.work += 8 * self.members.len() as u64 + 5 * (self.candidates.len() - first) as u64;
        for at in first..self.candidates.len() {
            let profile = &self.profiles[self.candidates[at] as usize];
            let members = if self.links[profile.link as usize].previous == NONE { most_from_one } else { if_liked };
            if members + self.surplus(profile, self.utility_of(profile)) > TOLERANCE / 2.0 {
                self.join(self.candidates[at]);
                self.repair();
                self.leave();
            }
        }
    }

    /// If the coalition is worth more than it costs, raises the prices of the members who have been raised least.
    fn repair(&mut self) {
        let excess: f64 = self.coalition().map(|(member, utility)| self.surplus(member, utility)).sum();
        if excess <= TOLERANCE / 2.0 {
            return;
        }
        let (mut worth, mut zeros) = (0.0, 0);
        for (member, utility) in self.coalition() {
            if member.optional && utility == 0 { zeros += 1 } else { worth += self.worth(member, utility) }
        }
        self.finds.push(Find { members: self.members.clone(), worth, zeros });
        let raise = |&member: &u32| self.profiles[member as usize].price - self.opening[member as usize];
        let mut raises: Vec<f64> = self.members.iter().map(raise).collect();
        raises.sort_unstable_by(f64::total_cmp);
        let (mut poured, mut level) = (excess, f64::INFINITY);
        for (raise, count) in raises.into_iter().zip(1..) {
            poured += raise;
            level = level.min(poured / f64::from(count));
        }
        for &member in &self.members {
            let price = &mut self.profiles[member as usize].price;
            *price = price.max(self.opening[member as usize] + level);
        }
        self.work += 200;
    }
}
