//! The semidefinite program's [2-partition inequalities](crate::solver::bound::two_partition), with one agent in S.
//!
//! If a centre is with m of some other agents, at least m − 1 pairs of those are together. So in a partition
//! `Σ X(centre, leaf) − Σ X(leaf, leaf) ≤ 1`. With two leaves this is transitivity.

use rustc_hash::FxHashSet;

use crate::Stop;
use crate::solver::bound::two_partition::{Growth, Levels};
use crate::solver::search::Parameters;

/// A cut is grown only from a pair that is this far together. One that is nearly whole or nearly apart is not in doubt.
const PARTIAL: std::ops::Range<f32> = 0.1..0.98;

pub(super) struct Cut {
    centre: u32,
    leaves: Vec<u32>,
    /// The multiplier, and the one that the last point suggests. Neither is negative.
    pub multiplier: f32,
    pub next: f32,
}

impl Cut {
    /// Calls `visit` with each pair and its coefficient.
    #[inline]
    pub(super) fn for_pairs(&self, mut visit: impl FnMut(usize, usize, f32)) {
        for (at, &leaf) in self.leaves.iter().enumerate() {
            visit(self.centre as usize, leaf as usize, 1.0);
            self.leaves[..at].iter().for_each(|&other| visit(leaf as usize, other as usize, -1.0));
        }
    }

    pub(super) fn pair_count(&self) -> usize {
        self.leaves.len() * (self.leaves.len() + 1) / 2
    }
}

/// Drops the cuts without a multiplier, and adds greedy ones that `together` violates. Returns the work.
pub(super) fn separate(cuts: &mut Vec<Cut>, together: &Levels, parameters: &Parameters, stop: &Stop) -> u64 {
    let agents = together.agents;
    let growth = Growth {
        most_agents: 1 + parameters.semidefinite_most_leaves,
        least_gain: parameters.semidefinite_least_gain,
        on_both_sides: false,
    };
    cuts.retain(|cut| cut.multiplier > 0.0);
    let mut known: FxHashSet<(u32, Vec<u32>)> = cuts.iter().map(|cut| (cut.centre, cut.leaves.clone())).collect();
    let tries = parameters
        .semidefinite_cut_tries
        .min(parameters.semidefinite_cuts_per_agent.saturating_sub(cuts.len() / agents));
    let mut scans = 0;
    for centre in (0..agents).take_while(|_| !stop.is_set()) {
        let share = |other: usize| together.row(centre)[other];
        let mut partial: Vec<usize> =
            (0..agents).filter(|&other| other != centre && PARTIAL.contains(&share(other))).collect();
        partial.sort_unstable_by(|&a, &b| share(b).total_cmp(&share(a)));
        for &first in
            partial.iter().step_by((partial.len() / (2 * parameters.semidefinite_cut_tries)).max(1)).take(tries)
        {
            let ([_, leaves], violation) = together.grow(centre, first, growth);
            let leaves: Vec<u32> = leaves.into_iter().map(|leaf| leaf as u32).collect();
            scans += leaves.len();
            if violation > parameters.two_partition_violation && known.insert((centre as u32, leaves.clone())) {
                cuts.push(Cut { centre: centre as u32, leaves, multiplier: 0.0, next: 0.0 });
            }
        }
    }
    (100 * cuts.len() + agents * (10 * agents + 2 * scans)) as u64
}
