//! Exchanges two nodes at once, where sums are so tight that no single move is affordable.
//!
//! In a class that must mirror its school, one pupil's move breaks several sums in two coalitions, and only a like
//! pupil's move mends them all. Penalties that let the first through would never bring the second.

use super::annealer::Annealer;
use super::assignment::Assignment;

/// So many members of a coalition are looked at.
const MOST_PARTNERS: usize = 40;

impl Annealer {
    /// Where the sums bar the node from the coalition of one of its links: swaps it with the best partner there, if
    /// that gains more than is needed.
    pub(super) fn try_swap(&mut self, node: usize, needed: f32) {
        let (state, landscape) = (&self.state, &*self.state.landscape);
        let links = landscape.links_of(node);
        let (Some(ledger), Some(link)) = (&state.ledger, links.get(self.noise.below(links.len()))) else { return };
        let slots = [state.slot_of(node), state.slot_of(link.other as usize)];
        if slots[0] == slots[1] || ledger.swap_cost(landscape, [node, usize::MAX], slots) <= 0 {
            return;
        }
        let is_alike = |&other: &usize| {
            other < landscape.first_room() && landscape.stakes[other].seats == landscape.stakes[node].seats
        };
        let (mut best, mut work) = (None, 0);
        for partner in state.members_of(slots[1]).take(MOST_PARTNERS).filter(is_alike) {
            let faults = ledger.swap_cost(landscape, [node, partner], slots);
            work += 30;
            if faults <= 0 {
                let gain = state.half_swap(node, partner) + state.half_swap(partner, node)
                    - faults as f32 * state.cells[node].pressure;
                best = best.filter(|&(most, _)| most >= gain).or(Some((gain, partner)));
                work += 6 * (links.len() + landscape.links_of(partner).len()) as u64;
            }
        }
        let least = landscape.parameters.thermostat_least_loss * self.temperature;
        self.state.work += work;
        if let Some((gain, partner)) = best.filter(|&(gain, _)| gain > needed) {
            self.state.relocate(node, slots[1]);
            self.state.relocate(partner, slots[0]);
            self.losses += 2 * u32::from(-gain > least);
        }
    }
}

impl Assignment {
    /// What the node and those linked to it gain if it takes the partner's place, less the penalties for clashes.
    fn half_swap(&self, node: usize, partner: usize) -> f32 {
        let (landscape, cell) = (&*self.landscape, &self.cells[node]);
        let (stake, target) = (&landscape.stakes[node], self.slot_of(partner));
        let (mut gain, mut utility) = (0.0, cell.default * (self.slots[target as usize].size - stake.seats) as f32);
        for link in landscape.links_of(node).iter().filter(|link| link.other as usize != partner) {
            let other = &self.cells[link.other as usize];
            let sign = f32::from(other.slot == target) - f32::from(other.slot == cell.slot);
            if sign != 0.0 {
                let own = &landscape.stakes[link.other as usize];
                gain += other.worth(own, other.utility + sign * link.received) - other.worth(own, other.utility);
                gain -= sign * link.clashes * cell.pressure.max(other.pressure);
                utility += link.given * sign.max(0.0);
            }
        }
        gain + cell.worth(stake, utility) - cell.worth(stake, cell.utility)
    }
}
