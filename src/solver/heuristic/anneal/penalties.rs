//! Each node has penalties of its own, which rise while it has a part in a fault and fall slowly otherwise.
//!
//! They act as Lagrange multipliers: where breaking a rule gains much, it comes to cost much, and elsewhere it stays
//! cheap enough to let exchanges through.

use super::assignment::Assignment;
use super::cooling::Climate;
use super::stake::above_zero;

/// Beyond this pressure the steps grow no further, lest a rule that cannot be met take it out of range.
const MOST_PROPORTIONAL: f32 = 10.0;

impl Assignment {
    /// Sets the first penalties of a run, for the next partition that is adopted.
    pub(super) fn reset_penalties(&mut self, rigour: f32) {
        let parameters = &*self.landscape.parameters;
        for cell in &mut self.cells {
            cell.pressure = rigour * parameters.pressure_first;
            cell.urgency = rigour * parameters.urgency_first;
            cell.guard = rigour * parameters.guard_first;
        }
    }

    /// Adapts the node's penalties, and says whether it has a fault to mend.
    #[inline(always)]
    pub(super) fn adapt_penalties(&mut self, node: usize, climate: &Climate) -> bool {
        let is_blamed = self.is_blamed(node);
        let (cell, stake) = (&mut self.cells[node], &self.landscape.stakes[node]);
        let change = if is_blamed { climate.pressure[0] } else { -climate.pressure[1] };
        let old = cell.pressure;
        // Part of the step is in proportion to the pressure, so that one that is far off gets there soon.
        let share = self.landscape.parameters.pressure_proportional;
        cell.pressure =
            above_zero(old + change * (1.0 - share + share * (old / climate.rigour).min(MOST_PROPORTIONAL)));
        self.slots[cell.slot as usize].pressure += stake.seats as f32 * (cell.pressure - old);
        if !cell.is_wanting() {
            cell.urgency = above_zero(cell.urgency - climate.urgency[1]);
            cell.guard = above_zero(cell.guard - climate.urgency[1]);
            return is_blamed;
        }
        // Agents who cannot all be pleased end up equally urgent, but for what each would add to the measure.
        let most = if stake.term.floor == 0.0 {
            climate.rigour * self.landscape.parameters.urgency_most + stake.merit
        } else {
            f32::MAX
        };
        cell.urgency = (cell.urgency + climate.urgency[0]).min(most);
        cell.guard += if cell.utility < 0.0 { climate.pressure[0] } else { 0.0 };
        self.settle(node);
        // In the frost a negative utility must go, so that node may not rest either.
        is_blamed || climate.temperature == 0.0 && self.cells[node].utility < 0.0
    }
}
