//! A sweep that visits only the agents for whom the [table](super::table) shows a hopeful move, and those whom the rules
//! may want to move.

use super::annealer::Annealer;
use super::choice::Choice;
use super::cooling::Climate;
use crate::numerics::simd::{Mask, WIDTH};

/// While nothing is broken, penalties are adapted only once in so many sweeps.
const CALM_SWEEPS: u32 = 4;

impl Annealer {
    pub(super) fn sweep_table(&mut self, climate: &Climate) {
        let has_rules = !self.state.landscape.game.rules().are_among(&[]);
        let adapts = has_rules && (self.had_faults || self.state.sweeps.is_multiple_of(CALM_SWEEPS));
        let mut tolls = Vec::new();
        self.list_tolls(&mut tolls);
        for first in (0..self.node_count()).step_by(WIDTH) {
            let (needed, lanes) = (self.noise.tolerances(climate.temperature), WIDTH.min(self.node_count() - first));
            let mut restless = 0;
            for node in (first..first + lanes).filter(|_| adapts) {
                self.state.settle(node);
                let is_restless = self.state.adapt_penalties(node, climate) || self.state.is_wanting(node);
                restless |= Mask::from(is_restless) << (node - first);
            }
            let (mut left, mut hopeful) = (Mask::MAX >> (WIDTH - lanes), None);
            while let Some(table) = &self.state.table {
                let vacancy = self.state.vacancy();
                let due = left
                    & *hopeful.get_or_insert_with(|| {
                        self.state.work += 6 + tolls.len() as u64;
                        table.hopeful(first / WIDTH, &tolls, vacancy.is_some(), &needed) | restless
                    });
                if due == 0 {
                    break;
                }
                left &= !(due ^ (due - 1));
                let lane = due.trailing_zeros() as usize;
                let (node, needed) = (first + lane, needed.0[lane]);
                let plain = table.best_move(node, self.state.slot_of(node), &tolls, vacancy);
                self.state.work += 10 + 2 * tolls.len() as u64;
                let gain = match plain
                    .filter(|choice| !has_rules || restless >> lane & 1 == 0 && self.is_free(node, choice))
                {
                    Some(choice) if choice.gain > needed && self.is_change(node, choice.slot) => {
                        self.make(node, choice);
                        choice.gain
                    }
                    Some(_) => f32::NEG_INFINITY,
                    None => self.visit(node, 0.0, needed),
                };
                if gain > needed {
                    if has_rules || tolls.len() != self.state.occupied().len() {
                        self.list_tolls(&mut tolls);
                    }
                    hopeful = None;
                }
            }
        }
    }

    /// False for one who is alone and would be again.
    fn is_change(&self, node: usize, slot: u32) -> bool {
        self.state.slots[slot as usize].size > 0 || self.state.slots[self.state.slot_of(node) as usize].size > 1
    }

    /// Whether no penalty bears on the move, so that the table alone weighs it.
    fn is_free(&mut self, node: usize, choice: &Choice) -> bool {
        let state = &mut self.state;
        let (limit, home) = (state.landscape.game.size_limit() as u32, state.slot_of(node));
        state.landscape.links_of(node).is_empty()
            && state.slots[choice.slot as usize].size < limit
            && state.slots[home as usize].size <= limit
            && state.without(node, |state| state.cost(node, choice.slot) == 0.0 && state.cost(node, home) == 0.0)
    }

    /// Lists the occupied slots, each with about the least that the rules charge a newcomer.
    fn list_tolls(&self, tolls: &mut Vec<(u32, f32)>) {
        let state = &self.state;
        let toll = |&slot: &u32| {
            let own = &state.slots[slot as usize];
            let mendable = state.ledger.as_ref().map_or(0.0, |ledger| ledger.mendable(slot as usize));
            let faults = f32::from(own.size as usize >= state.landscape.game.size_limit()) - mendable;
            (slot, if faults == 0.0 { 0.0 } else { faults * own.pressure / own.size as f32 })
        };
        tolls.clear();
        tolls.extend(state.occupied().iter().map(toll));
    }
}
