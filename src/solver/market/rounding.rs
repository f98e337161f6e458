//! From prices to a partition: annealing among the offers that the prices make nearly the best.
//!
//! Seats are paid for at their prices, so a host is about as glad to lose a guest as to gain one. A seat too many or too
//! few then needs only a small penalty, and wanders from host to host until it meets its opposite.

use std::sync::Arc;

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::dual::Prices;
use super::sides::{Market, Offer};
use crate::Result;
use crate::game::Partition;
use crate::solver::search::{Anytime, Gain, Method, Search, Turn};

/// What one step takes.
const STEP_WORK: u64 = 60;
/// What mending pays to clear one fault.
const FAULT: f64 = 1e4;
const STAGES: usize = 50;

/// A guest's position, and that of one of its offers.
type Choice = (usize, usize);

pub(super) struct Rounding {
    market: Arc<Market>,
    seat_prices: Vec<f64>,
    bound: f64,
    /// Each guest's offers, with what they lose against its best, by rising loss.
    offers: Vec<Vec<(Offer, f64)>>,
    /// Each guest's offer, and each host's utility and seats.
    chosen: Vec<usize>,
    loads: Vec<[f64; 2]>,
    /// The best choices that fit the seats, with their measure.
    best: Option<(Vec<usize>, f64)>,
    rounds: u64,
    random: Pcg64Mcg,
    pub work: u64,
}

impl Rounding {
    pub(super) fn new(market: &Arc<Market>, prices: &Prices, bound: f64, seed: u64) -> Self {
        let by_loss = |offers: &[Offer], seats: f64| {
            let best = offers.iter().map(|offer| prices.worth(offer, seats)).fold(f64::MIN, f64::max);
            offers
                .iter()
                .map(|it| (*it, best - prices.worth(it, seats)))
                .sorted_by(|a, b| a.1.total_cmp(&b.1))
                .collect()
        };
        Self {
            offers: market.guests.iter().map(|guest| by_loss(&guest.offers, guest.seats)).collect(),
            seat_prices: prices.0.iter().map(|&[_, seat]| seat).collect(),
            chosen: vec![0; market.guests.len()],
            loads: Vec::new(),
            best: None,
            rounds: 0,
            random: Pcg64Mcg::seed_from_u64(seed),
            work: 0,
            market: Arc::clone(market),
            bound,
        }
    }

    /// Each agent's host in the best partition so far.
    pub(super) fn best(&self) -> Option<Vec<usize>> {
        let (mut host_of, (chosen, _)) = (self.market.unplaced(), self.best.as_ref()?);
        chosen.iter().zip(&self.offers).for_each(|(&at, offers)| host_of[offers[at].0.guest] = offers[at].0.host);
        Some(host_of)
    }

    /// One cooling, a little longer than the last. Says whether it has improved the incumbent.
    pub(super) fn round(&mut self, search: &Search) -> bool {
        let (parameters, before) = (search.parameters, self.best.as_ref().map(|best| best.1));
        if self.rounds == 0 {
            self.mend(search);
        }
        let gap = self.best.as_ref().map_or(1.0 + self.rounds as f64, |(_, measure)| (self.bound - measure).max(1e-9));
        let first =
            gap / self.market.hosts.len() as f64 * parameters.rounding_heat * [1.0, 3.0, 0.4][self.rounds as usize % 3];
        let width =
            |own: &Vec<(Offer, f64)>| own.partition_point(|it| it.1 <= parameters.rounding_widest_loss * first).max(1);
        let widths = self.offers.iter().map(width).collect_vec();
        let choices = widths.iter().enumerate().flat_map(|(guest, &width)| (0..width).map(move |at| (guest, at)));
        let choices = choices.filter(|&(guest, _)| widths[guest] > 1).collect_vec();
        let mut by_host = vec![Vec::new(); self.market.hosts.len()];
        choices.iter().for_each(|&(guest, at)| by_host[self.offers[guest][at].0.host].push((guest, at)));
        self.chosen.iter_mut().zip(&widths).for_each(|(at, &width)| *at *= usize::from(*at < width));
        let steps =
            ((4 + self.rounds as usize) * choices.len() / 2).min(search.parameters.rounding_most_steps / STAGES);
        for stage in (0..STAGES).take_while(|_| !search.stop.is_set()) {
            let temperature = first * parameters.rounding_cooling.powf(-(stage as f64) / STAGES as f64);
            let penalty = parameters.rounding_penalty * first;
            if stage > STAGES / 2 && stage % 4 == 0 {
                self.mend(search);
            }
            let mut standing = self.recount();
            self.keep(standing);
            for _ in 0..steps {
                let one = choices[self.random.random_range(0..choices.len() as u32) as usize];
                let rivals = &by_host[self.offers[one.0][one.1].0.host];
                let rival = rivals[self.random.random_range(0..rivals.len() as u32) as usize];
                // A guest who is there already makes way.
                let other = (rival.0 != one.0 && self.chosen[rival.0] == rival.1)
                    .then(|| (rival.0, self.random.random_range(0..widths[rival.0] as u32) as usize));
                if self.chosen[one.0] != one.1 && self.step([Some(one), other], [temperature, penalty], &mut standing) {
                    self.keep(standing);
                }
            }
            self.work += STEP_WORK * (steps + self.chosen.len() / 4 + 10) as u64;
        }
        self.mend(search);
        self.rounds += 1;
        let after = self.best.as_ref().map(|best| best.1);
        log::trace!("rounding {} offers from {first:.5}: {after:?}", choices.len());
        let Some(host_of) = self.best().filter(|_| after > before) else { return false };
        let partition = Partition::from_labels(host_of);
        // It knows only the seats, and local search may mend the other rules.
        search.suggest(partition.clone());
        search.submit(partition, Method::Equilibrium)
    }

    /// Passes guests along the cheapest chains of hosts, until no seat is at fault or wasted (successive shortest paths).
    fn mend(&mut self, search: &Search) {
        self.recount();
        let (hosts, most) =
            (self.market.hosts.len(), self.work + STEP_WORK * search.parameters.rounding_most_steps as u64);
        while self.work < most && !search.stop.is_set() {
            // What a host loses by one guest more or fewer, beyond the prices that the offers' losses hold.
            let cost = |host: usize, step: f64| {
                let (side, taken) = (&self.market.hosts[host], self.loads[host][1]);
                FAULT * (side.misfit(taken + step) - side.misfit(taken)) - step * self.seat_prices[host]
            };
            let (mut costs, mut last) = ((0..hosts).map(|host| cost(host, -1.0)).collect_vec(), vec![None; hosts]);
            let (mut changed, mut looks) = (true, 0);
            while std::mem::take(&mut changed) {
                for (guest, (offers, &now)) in self.offers.iter().zip(&self.chosen).enumerate() {
                    let (from, is_single) = (offers[now].0.host, self.market.guests[guest].seats == 1.0);
                    for (at, (offer, loss)) in offers.iter().enumerate().take_while(|_| is_single) {
                        let reached = costs[from] + (loss - offers[now].1).max(0.0) + 1e-9;
                        if reached < costs[offer.host] {
                            (costs[offer.host], last[offer.host], changed) = (reached, Some((guest, at)), true);
                        }
                    }
                    looks += offers.len() as u64;
                }
            }
            self.work += 2 * looks;
            let ends =
                (0..hosts).filter(|&host| last[host].is_some()).map(|host| (costs[host] + cost(host, 1.0), host));
            let Some((_, mut host)) = ends.filter(|it| it.0 < -1e-6).min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            while let Some((guest, at)) = last[host] {
                host = self.offers[guest][self.chosen[guest]].0.host;
                self.load((guest, self.chosen[guest]), -1.0);
                self.load((guest, at), 1.0);
                self.chosen[guest] = at;
            }
        }
        let standing = self.recount();
        self.keep(standing);
    }

    fn keep(&mut self, (measure, faults): (f64, i64)) {
        if faults == 0 && self.best.as_ref().is_none_or(|best| measure > best.1 + 1e-10) {
            self.best = Some((self.chosen.clone(), measure));
        }
    }

    /// Sets the loads anew, and returns the measure and the number of hosts at fault.
    fn recount(&mut self) -> (f64, i64) {
        self.loads = vec![[0.0; 2]; self.market.hosts.len()];
        let mut gains = 0.0;
        for ((&at, offers), guest) in self.chosen.iter().zip(&self.offers).zip(&self.market.guests) {
            let (offer, _) = &offers[at];
            self.loads[offer.host] = [self.loads[offer.host][0] + offer.skill, self.loads[offer.host][1] + guest.seats];
            gains += offer.gain;
        }
        let hosts = (0..self.loads.len()).map(|host| self.weigh(host, 0.0));
        hosts.fold((gains, 0), |(measure, faults), (term, _, is_at_fault)| (measure + term, faults + is_at_fault))
    }

    /// A host's term, what its seats add to that in the annealing, and whether it is at fault.
    #[inline]
    fn weigh(&self, host: usize, penalty: f64) -> (f64, f64, i64) {
        let (side, [utility, taken], price) = (&self.market.hosts[host], self.loads[host], self.seat_prices[host]);
        let (most, off, is_wanting) = (side.seats[1], side.misfit(taken), utility < side.term.floor.into());
        // A seat that has a price should be taken, and one with a bounty only if it must be.
        let waste = if price > 0.0 { most - taken } else { taken - side.fewest() }.max(0.0) * price.abs().min(penalty);
        // Below its floor, a term goes on falling.
        let term = if is_wanting { side.term.at(side.term.lowest()) - 1.0 } else { side.term.at(utility) };
        (term, -price * taken - penalty * off - waste, i64::from(off > 0.0 || is_wanting))
    }

    /// Makes the choices if the temperature allows that.
    #[inline]
    fn step(
        &mut self,
        choices: [Option<Choice>; 2],
        [temperature, penalty]: [f64; 2],
        standing: &mut (f64, i64),
    ) -> bool {
        let (mut gain, mut priced, mut faults) = (0.0, 0.0, 0);
        let undo = choices.map(|choice| {
            let (guest, at) = choice?;
            let earlier = std::mem::replace(&mut self.chosen[guest], at);
            for (at, sign) in [(earlier, -1.0), (at, 1.0)] {
                let host = self.offers[guest][at].0.host;
                let before = self.weigh(host, penalty);
                self.load((guest, at), sign);
                let after = self.weigh(host, penalty);
                gain += sign * self.offers[guest][at].0.gain + after.0 - before.0;
                (priced, faults) = (priced + after.1 - before.1, faults + after.2 - before.2);
            }
            Some((guest, earlier))
        });
        let loss = -(gain + priced) / temperature;
        if loss <= 0.0 || loss < 20.0 && self.random.random::<f64>() < (-loss).exp() {
            *standing = (standing.0 + gain, standing.1 + faults);
            return true;
        }
        for (guest, earlier) in undo.into_iter().flatten() {
            self.load((guest, self.chosen[guest]), -1.0);
            self.load((guest, earlier), 1.0);
            self.chosen[guest] = earlier;
        }
        false
    }

    #[inline]
    fn load(&mut self, (guest, at): Choice, sign: f64) {
        let (offer, _) = &self.offers[guest][at];
        self.loads[offer.host][0] += sign * offer.skill;
        self.loads[offer.host][1] += sign * self.market.guests[guest].seats;
    }
}

impl Anytime for Rounding {
    fn turn(&mut self, search: &Search) -> Result<Turn> {
        let (before, improved) = (self.work, self.round(search));
        Ok(Turn { work: self.work - before, gain: if improved { Gain::Progress } else { Gain::Nothing } })
    }
}
