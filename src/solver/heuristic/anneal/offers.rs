//! Weighs all moves of one node, in one pass over its links.

use std::hint::select_unpredictable;

use super::assignment::{Assignment, Slot};
use super::choice::Choice;
use super::landscape::Landscape;
use super::stake::{Cell, Stake, above_zero};
use crate::solver::heuristic::noise::Noise;

/// What the node's links come to in one slot.
#[derive(Clone, Copy, Default)]
struct Offer {
    /// What the linked members gain by the node, beyond what they would by a stranger.
    welcome: f32,
    utility: f32,
    clashes: f32,
    /// The members' pressures, each times its clashes.
    pressure: f32,
}

/// A slot as the node would find it.
#[derive(Clone, Copy, Default)]
struct Host {
    size: u32,
    pressure: f32,
    /// What its members gain by a stranger.
    welcome: f32,
    /// The size at which their links count.
    linked_size: u32,
}

#[derive(Clone)]
pub(super) struct Offers {
    by_slot: Vec<Offer>,
    is_listed: Vec<bool>,
    /// The first `count` are the slots that are weighed. There is one spare place.
    listed: Vec<u32>,
    count: usize,
}

impl Offers {
    pub(super) fn new(slots: usize) -> Self {
        Self {
            by_slot: vec![Offer::default(); slots],
            is_listed: vec![false; slots],
            listed: vec![0; slots + 1],
            count: 0,
        }
    }

    /// Has the next choice weigh this slot, whether or not the node has a link into it.
    #[inline(always)]
    pub(super) fn list(&mut self, slot: u32) {
        // Without a branch, which could not be predicted.
        self.listed[self.count] = slot;
        self.count += usize::from(!std::mem::replace(&mut self.is_listed[slot as usize], true));
    }

    /// The best of the node's moves to the slots that are listed or linked, or to an empty one. The gain is minus
    /// infinity if there is no such move.
    #[inline(always)]
    pub(super) fn choose(&mut self, state: &mut Assignment, node: usize, noise: &mut Noise, spread: f32) -> Choice {
        self.gather(state, node);
        let choice = state.without(
            node,
            #[inline(always)]
            |state| self.compare(state, node, noise, spread),
        );
        state.work += 25 + 3 * state.landscape.links_of(node).len() as u64 + 6 * std::mem::take(&mut self.count) as u64;
        choice
    }

    #[inline(always)]
    fn gather(&mut self, state: &Assignment, node: usize) {
        let (landscape, cells, home) = (&*state.landscape, &state.cells[..], state.cells[node].slot);
        let (by_slot, is_listed, listed) = (&mut self.by_slot[..], &mut self.is_listed[..], &mut self.listed[..]);
        let (seats, has_clashes, mut count) = (landscape.stakes[node].seats as f32, landscape.has_clashes, self.count);
        for link in landscape.links_of(node) {
            let cell = &cells[link.other as usize];
            // The slot's `strangers` count the default, so the link adds the rest of the value, beyond or short of that.
            let stranger = cell.default * seats;
            let from = cell.utility + select_unpredictable(cell.slot == home, -stranger - link.received, stranger);
            let welcome = cell.gain(|| &landscape.stakes[link.other as usize], from, link.received);
            listed[count] = cell.slot;
            count += usize::from(!std::mem::replace(&mut is_listed[cell.slot as usize], true));
            let offer = &mut by_slot[cell.slot as usize];
            offer.welcome += welcome;
            offer.utility += link.given;
            if has_clashes {
                offer.clashes += link.clashes;
                offer.pressure += link.clashes * cell.pressure;
            }
        }
        self.count = count;
        if let Some(table) = &state.table {
            for &slot in state.occupied() {
                self.list(slot);
                self.by_slot[slot as usize].utility = table.sum(node, slot);
            }
        }
    }

    /// The ledger must not have the node.
    #[inline(always)]
    fn compare(&mut self, state: &Assignment, node: usize, noise: &mut Noise, spread: f32) -> Choice {
        let (guest, home) = (Guest::new(state, node), state.cells[node].slot);
        let cost = |slot: u32| state.cost(node, slot);
        let own = state.slots[home as usize];
        let left = Host {
            size: own.size - guest.stake.seats,
            pressure: own.pressure - guest.seats * guest.cell.pressure,
            welcome: own.strangers[1] - state.seats[node].strangers[1],
            linked_size: own.size - guest.stake.seats,
        };
        let staying = guest.worth(self.by_slot[home as usize], left) - guest.pressure(left) * cost(home);
        let (mut best, mut draws) = (Choice { slot: home, gain: f32::NEG_INFINITY, noise: 0.0 }, noise.gumbels());
        if let Some(slot) = state.vacancy().filter(|_| left.size > 0) {
            let (alone, noise) = (guest.worth(Offer::default(), Host::default()), spread * draws());
            best = Choice { slot, gain: alone - guest.cell.pressure * cost(slot) + noise, noise };
        }
        let (by_slot, is_listed, slots) = (&mut self.by_slot[..], &mut self.is_listed[..], &state.slots[..]);
        for &slot in &self.listed[..self.count] {
            is_listed[slot as usize] = false;
            let (Slot { size, pressure, strangers, .. }, noise) = (slots[slot as usize], spread * draws());
            let host = Host { size, pressure, welcome: strangers[0], linked_size: size + guest.stake.seats };
            let mut gain = guest.worth(std::mem::take(&mut by_slot[slot as usize]), host) + noise;
            if let Some(ledger) = &state.ledger {
                let pressure = guest.pressure(host);
                let is_hopeful = gain + pressure * ledger.mendable(slot as usize) > best.gain && slot != home;
                gain = if is_hopeful { gain - pressure * cost(slot) } else { f32::NEG_INFINITY };
            }
            let is_better = (gain > best.gain) & (slot != home);
            best = select_unpredictable(is_better, Choice { slot, gain, noise }, best);
        }
        Choice { gain: best.gain - staying, ..best }
    }
}

/// A node that is looking for a slot.
struct Guest<'a> {
    landscape: &'a Landscape,
    cell: Cell,
    stake: &'a Stake,
    seats: f32,
    /// The most seats that may be taken in a slot that has room for it.
    room: f32,
    steepness: f32,
    is_additive: bool,
    has_clashes: bool,
    has_limit: bool,
}

impl<'a> Guest<'a> {
    #[inline(always)]
    fn new(state: &'a Assignment, node: usize) -> Self {
        let landscape = &*state.landscape;
        let (stake, limit) = (&landscape.stakes[node], landscape.game.size_limit());
        Self {
            landscape,
            cell: state.cells[node],
            stake,
            seats: stake.seats as f32,
            room: limit as f32 - stake.seats as f32,
            steepness: landscape.parameters.penalty_steepness,
            is_additive: landscape.is_additive(),
            has_clashes: landscape.has_clashes,
            has_limit: limit < landscape.game.agent_count(),
        }
    }

    /// What so many faults count for: each further one costs more than the last.
    #[inline(always)]
    fn burden(&self, faults: f32) -> f32 {
        faults * (1.0 + self.steepness * above_zero(faults - 1.0))
    }

    /// The mean pressure in the slot, once the node is there.
    #[inline(always)]
    fn pressure(&self, host: Host) -> f32 {
        (host.pressure + self.seats * self.cell.pressure) / (host.size as f32 + self.seats)
    }

    /// What the node and the slot's members gain by its coming, less the penalties for pairs and for the size limit.
    #[inline(always)]
    fn worth(&self, offer: Offer, host: Host) -> f32 {
        let Self { landscape, ref cell, stake, seats, .. } = *self;
        let size = host.size as f32;
        let utility = offer.utility + cell.default * size;
        let mut worth = seats * host.welcome;
        worth += if self.is_additive {
            offer.welcome + cell.worth(stake, utility)
        } else {
            let theirs = if landscape.is_linear { landscape.divisor(host.linked_size) } else { 1.0 };
            offer.welcome / theirs + cell.worth_over(stake, utility, landscape.divisor(host.size + stake.seats))
        };
        if self.has_clashes {
            // A clash costs the mean of the two pressures.
            let strangers = if landscape.strangers_clash { seats } else { 0.0 };
            let clashes = offer.clashes + strangers * size + stake.mates;
            let theirs = offer.pressure + strangers * host.pressure;
            worth -= 0.5 * theirs + cell.pressure * (self.burden(clashes) - 0.5 * clashes);
        }
        if self.has_limit {
            let excess = size - self.room;
            worth -= self.pressure(host) * (self.burden(above_zero(excess)) - self.burden(above_zero(excess - seats)));
        }
        worth
    }
}
