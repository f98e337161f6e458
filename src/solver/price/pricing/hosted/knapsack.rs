//! One host's coalitions whose reduced cost reaches a threshold, by branch and bound on its items.
//!
//! The host's term is bounded by the tangent that leaves least room. Items are tried by their gain for each seat, so
//! that filling the seats in that order, the last item in part, bounds all that a node can still reach (Dantzig, 1957).

use super::blocks::{Hosted, Item};
use crate::solver::price::model::{ColumnModel, Member};
use crate::solver::search::{Host, Running, Term};

/// A guest whom a pair ties to the host is paid this much to come, which the host then pays back.
const LURE: f64 = 100.0;
/// The halvings in the search for the tangent.
const BISECTIONS: usize = 14;
/// The work between two reports.
const REPORT_EVERY: u64 = 200_000;

/// Who asks for the coalitions.
pub(crate) trait Seeker {
    /// What the measure of a coalition less its members' prices must reach. It never falls.
    fn threshold(&self) -> f64;
    /// Is shown the sorted members of each coalition that may reach it, the host among them.
    fn visit(&mut self, members: &[Member]);
    /// Is told of work, and may end the search.
    fn report(&mut self, work: u64) -> Running<()>;
}

#[derive(Clone, Copy)]
struct Candidate {
    /// Its members' terms less their prices; and for each of its seats, the same with the host's tangent.
    gain: f64,
    rate: f64,
    weight: f64,
    seats: f64,
    block: u32,
}

/// The sums of the blocks that are taken.
#[derive(Clone, Copy, Default)]
struct Load {
    gain: f64,
    weight: f64,
    seats: f64,
}

pub(crate) struct Knapsack<'a> {
    hosted: &'a Hosted,
    model: &'a ColumnModel<'a>,
    candidates: Vec<Candidate>,
    /// The prices, with a lure for those who must come and infinite for those who must not.
    prices: Vec<f64>,
    /// For each guest, how many members it is or is linked to.
    near: Vec<u16>,
    members: Vec<Member>,
    sorted: Vec<Member>,
    term: Term,
    seats: [f64; 2],
    /// The tangent's slope, the utility where it touches, and its height at zero.
    slope: f64,
    touch: f64,
    intercept: f64,
    unpleased: f64,
    has_negative_weights: bool,
    /// Covers the rounding in any sum.
    margin: f64,
    work: u64,
}

impl<'a> Knapsack<'a> {
    pub(crate) fn new(hosted: &'a Hosted, model: &'a ColumnModel<'a>) -> Self {
        Self {
            hosted,
            model,
            candidates: Vec::new(),
            prices: Vec::new(),
            near: vec![0; model.agent_count()],
            members: Vec::new(),
            sorted: Vec::new(),
            term: model.scaled.terms[0],
            seats: [0.0; 2],
            slope: 0.0,
            touch: 0.0,
            intercept: 0.0,
            unpleased: 0.0,
            has_negative_weights: false,
            margin: 0.0,
            work: 0,
        }
    }

    /// Searches the coalitions of the host at this position, where each unpleased member pays `unpleased`. An agent with
    /// an infinite price is left out. Returns what none of them exceeds, and whether the search was completed.
    pub(crate) fn run(
        &mut self,
        at: usize,
        prices: &[f64],
        unpleased: f64,
        seeker: &mut impl Seeker,
    ) -> (f64, Running<()>) {
        let Host { agent, ref seats, may_be_empty } = self.hosted.hosts[at];
        if may_be_empty {
            seeker.visit(&[agent as Member]);
        }
        (self.term, self.unpleased) = (self.model.scaled.terms[agent], unpleased);
        self.seats = [*seats.start() as f64, *seats.end() as f64];
        let load = Load { gain: self.set_prices(agent, prices), ..Load::default() };
        self.price_items(&self.hosted.items[at]);
        self.choose_tangent();
        // At this price for a seat, the items that gain fill the host in fractions.
        let (seat, filled, _) = self.fill();
        let bound = load.gain + self.intercept + filled + self.margin;
        let slack = bound - seeker.threshold();
        self.candidates.retain(|it| (seat - it.rate) * it.seats <= slack && slack >= 0.0);
        self.candidates.sort_unstable_by(|a, b| b.rate.total_cmp(&a.rate).then(a.block.cmp(&b.block)));
        self.work += 40 * self.candidates.len() as u64;
        self.members = vec![agent as Member];
        let outcome = self.search(0, load, seeker).and_then(|()| seeker.report(std::mem::take(&mut self.work)));
        self.near.fill(0);
        (bound, outcome)
    }

    /// Returns what the host has before any guest comes.
    fn set_prices(&mut self, host: usize, prices: &[f64]) -> f64 {
        let (model, mut own) = (self.model, -prices[host]);
        prices.clone_into(&mut self.prices);
        if model.has_own_pairs() {
            let barred = self.prices.iter_mut().enumerate().filter(|&(guest, _)| !model.may_meet(guest, host));
            barred.for_each(|(_, price)| *price = f64::INFINITY);
        }
        for [guest, other] in model.together.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).map(|it| it.map(usize::from)) {
            if other == host {
                (self.prices[guest], own) = (self.prices[guest] - LURE, own - LURE);
            } else if self.hosted.hosts.binary_search_by_key(&other, |it| it.agent).is_ok() {
                self.prices[guest] = f64::INFINITY;
            }
        }
        let magnitude = self.prices.iter().filter(|it| it.is_finite()).map(|it| it.abs() + self.unpleased).sum::<f64>();
        self.margin = model.value_error + (64.0 + self.seats[1]) * f64::EPSILON * (magnitude + own.abs());
        self.work += 3 * prices.len() as u64;
        own
    }

    fn price_items(&mut self, items: &[Item]) {
        let Self { hosted, prices, unpleased, .. } = self;
        let candidates = items.iter().filter_map(|&Item { value, unpleased: count, block, weight }| {
            let price: f64 = hosted.blocks.members(block).iter().map(|&member| prices[usize::from(member)]).sum();
            let (gain, seats) = (value - *unpleased * f64::from(count) - price, hosted.seats[block as usize]);
            price.is_finite().then_some(Candidate { gain, rate: 0.0, weight: weight.into(), seats, block })
        });
        self.candidates.clear();
        self.candidates.extend(candidates);
        self.has_negative_weights = self.candidates.iter().any(|it| it.weight < 0.0);
        self.work += 8 * items.len() as u64;
    }

    fn choose_tangent(&mut self) {
        let term = self.term;
        let (mut low, mut high) = (term.least_slope(), term.slope_at(0.0));
        for _ in 0..if high > low { BISECTIONS } else { 0 } {
            self.set_slope((low * high).sqrt());
            *if self.fill().2 * self.slope > 1.0 { &mut high } else { &mut low } = self.slope;
        }
        self.set_slope(high);
        let (touch, intercept) = term.conjugate(self.slope);
        (self.touch, self.intercept) = (touch, intercept.max(self.own_term(0.0)));
        self.margin += 64.0 * f64::EPSILON * self.slope * self.candidates.iter().map(|it| it.weight.abs()).sum::<f64>();
    }

    fn set_slope(&mut self, slope: f64) {
        self.slope = slope;
        self.candidates.iter_mut().for_each(|it| it.rate = (it.gain + slope * it.weight) / it.seats);
        self.work += 4 * self.candidates.len() as u64;
    }

    /// The best price for a seat, the bound that it gives on what items add to the tangent, and their weight.
    fn fill(&mut self) -> (f64, f64, f64) {
        let [least, most] = self.seats;
        let gaining: f64 = self.candidates.iter().filter(|it| it.rate > 0.0).map(|it| it.seats).sum();
        let (mut seat, mut left) = (0.0, gaining.clamp(least.min(most), most));
        if left != gaining {
            let count = (left as usize).min(self.candidates.len());
            let falling = |a: &Candidate, b: &Candidate| b.rate.total_cmp(&a.rate);
            if count < self.candidates.len() {
                self.candidates.select_nth_unstable_by(count, falling);
            }
            self.candidates[..count].sort_unstable_by(falling);
            for candidate in &self.candidates[..count] {
                (seat, left) = (if left > 0.0 { candidate.rate } else { seat }, left - candidate.seats);
            }
            self.work += 10 * self.candidates.len() as u64;
        }
        let taken = self.candidates.iter().filter(|it| it.rate > seat);
        let (surplus, weight) =
            taken.fold((0.0, 0.0), |sums, it| (sums.0 + (it.rate - seat) * it.seats, sums.1 + it.weight));
        (seat, surplus + (seat * least).max(seat * most), weight)
    }

    fn own_term(&self, utility: f64) -> f64 {
        match utility {
            _ if utility < self.term.floor.into() => f64::NEG_INFINITY,
            ..=0.0 if self.term.logarithmic => -self.unpleased,
            _ => self.term.at(utility),
        }
    }

    /// Visits the coalitions that add candidates from `first` on to the members.
    fn search(&mut self, first: usize, load: Load, seeker: &mut impl Seeker) -> Running<()> {
        // Beyond the touching point, the term only falls further below its tangent.
        let is_beyond = load.weight > self.touch && !self.has_negative_weights;
        let base =
            load.gain + if is_beyond { self.term.at(load.weight) } else { self.intercept + self.slope * load.weight };
        for at in first..self.candidates.len() {
            let candidate = self.candidates[at];
            self.work += 6;
            if !self.fits(&candidate, load) {
                continue;
            } else if base + self.reach(at, load) + self.margin < seeker.threshold() {
                break;
            }
            let load = Load {
                gain: load.gain + candidate.gain,
                weight: load.weight + candidate.weight,
                seats: load.seats + candidate.seats,
            };
            let (block, before) = (self.hosted.blocks.members(candidate.block), self.members.len());
            self.members.extend(block);
            if load.seats >= self.seats[0] && load.gain + self.own_term(load.weight) + self.margin >= seeker.threshold()
            {
                self.sorted.clone_from(&self.members);
                self.sorted.sort_unstable();
                seeker.visit(&self.sorted);
                self.work += 100 + 10 * self.sorted.len().pow(2) as u64;
            }
            if load.seats < self.seats[1] {
                self.mark(block, 1);
                self.search(at + 1, load, seeker)?;
                self.mark(block, u16::MAX);
            }
            self.members.truncate(before);
            if self.work > REPORT_EVERY {
                seeker.report(std::mem::take(&mut self.work))?;
            }
        }
        Ok(())
    }

    #[inline]
    fn fits(&self, candidate: &Candidate, load: Load) -> bool {
        load.seats + candidate.seats <= self.seats[1]
            && self.hosted.blocks.members(candidate.block).iter().all(|&member| self.near[usize::from(member)] == 0)
    }

    /// The most that one or more candidates from `first` on can add to the tangent. The first must fit.
    #[inline]
    fn reach(&mut self, first: usize, load: Load) -> f64 {
        let (mut sum, mut taken, least) = (0.0, load.seats, self.seats[0].max(load.seats + 1.0));
        for at in first..self.candidates.len() {
            let candidate = &self.candidates[at];
            let room = if candidate.rate > 0.0 { self.seats[1] } else { least } - taken;
            if room <= 0.0 {
                break;
            } else if self.fits(candidate, load) {
                (sum, taken) = (sum + candidate.rate * candidate.seats.min(room), taken + candidate.seats.min(room));
            }
            self.work += 6;
        }
        if taken < least { f64::NEG_INFINITY } else { sum }
    }

    fn mark(&mut self, block: &[Member], step: u16) {
        for member in block {
            for &other in self.hosted.links[usize::from(*member)].iter().chain([member]) {
                self.near[usize::from(other)] = self.near[usize::from(other)].wrapping_add(step);
            }
        }
        self.work += 10 * block.len() as u64;
    }
}
