//! Fractional utilities, under which a move changes the term of everyone in the two coalitions.

use super::standing::Stake;
use super::{Assignment, Move, Standing};
use crate::solver::search::Term;

impl Assignment {
    /// What the shifts in `changes`, and the new sizes, do to the agents' terms.
    pub(super) fn averaged_change(&mut self, step: Move, home: usize) -> Standing {
        let mut change = Standing::default();
        for slot in [home, step.slot] {
            self.tally_averaged(self.members_of(slot), self.members[slot].len(), -1, &mut change);
        }
        // The sums are whole numbers, so shifting them there and back is exact.
        self.changes.iter().for_each(|&(agent, shift)| self.utilities[agent as usize] += shift);
        for (slot, leaving, joining) in
            [(home, Some(step.agent), step.partner), (step.slot, step.partner, Some(step.agent))]
        {
            let size = self.members[slot].len() + usize::from(joining.is_some()) - usize::from(leaving.is_some());
            let members = self.members_of(slot).filter(|&member| Some(member) != leaving).chain(joining);
            self.tally_averaged(members, size, 1, &mut change);
            self.steps += 8 + 4 * size as u64;
        }
        self.changes.iter().for_each(|&(agent, shift)| self.utilities[agent as usize] -= shift);
        change
    }

    pub(super) fn members_of(&self, slot: usize) -> impl Iterator<Item = usize> + '_ {
        self.members[slot].iter().map(|&member| member as usize)
    }

    /// Adds `sign` times the terms of these members of a coalition of this size.
    pub(super) fn tally_averaged(
        &self,
        members: impl Iterator<Item = usize>,
        size: usize,
        sign: i64,
        standing: &mut Standing,
    ) {
        let (divisor, mut factor) = (self.game.utility_kind().divisor(size) as f64, 1.0f64);
        for member in members {
            let (own, sum) = (self.stakes[member], self.utilities[member]);
            let floor = f64::from(own.term.floor).max((self.floor_rates[member] * divisor).ceil());
            let term = Term { slope: own.term.slope / divisor, floor: floor as f32, ..own.term };
            Stake { term, ..own }.tally(sum, sign, &mut factor, standing);
            if own.term.logarithmic && sum.max(floor) > 0.0 {
                factor /= divisor;
            }
            if !(1e-200..1e200).contains(&factor) {
                standing.measure += sign as f64 * std::mem::replace(&mut factor, 1.0).ln();
            }
        }
        standing.measure += sign as f64 * factor.ln();
    }
}
