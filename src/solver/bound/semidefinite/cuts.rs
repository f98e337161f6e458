//! The 2-partition inequalities of Grötschel and Wakabayashi, with one agent on one side.
//!
//! If a centre is with m of some other agents, at least m − 1 pairs of those are together. So in a partition
//! `Σ X(centre, leaf) − Σ X(leaf, leaf) ≤ 1`. With two leaves this is transitivity.

use rustc_hash::FxHashSet;

use super::matrix::{self, Matrix};
use crate::Stop;
use crate::numerics::simd::WIDTH;

const MOST_LEAVES: usize = 8;
/// How many first leaves are tried for each centre, and the most cuts for each agent.
const TRIES: usize = 10;
const CUTS_PER_AGENT: usize = 40;
/// The entries from which a cut is grown.
const PARTIAL: std::ops::Range<f32> = 0.1..0.98;
const LEAST_VIOLATION: f32 = 0.03;
/// What a leaf must add to the left side.
const LEAST_GAIN: f32 = 0.02;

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
pub(super) fn separate(cuts: &mut Vec<Cut>, together: &Matrix, agents: usize, stop: &Stop) -> u64 {
    cuts.retain(|cut| cut.multiplier > 0.0);
    let mut known: FxHashSet<(u32, Vec<u32>)> = cuts.iter().map(|cut| (cut.centre, cut.leaves.clone())).collect();
    let tries = TRIES.min(CUTS_PER_AGENT.saturating_sub(cuts.len() / agents));
    let mut scans = 0;
    for centre in (0..agents).take_while(|_| !stop.is_set()) {
        let share = |other: usize| together.at(centre, other);
        let mut partial: Vec<usize> = (0..agents).filter(|&other| PARTIAL.contains(&share(other))).collect();
        partial.sort_unstable_by(|&a, &b| share(b).total_cmp(&share(a)));
        for &first in partial.iter().step_by((partial.len() / (2 * TRIES)).max(1)).take(tries) {
            let (leaves, side) = grow(together, agents, centre, first);
            scans += leaves.len();
            if side > 1.0 + LEAST_VIOLATION && known.insert((centre as u32, leaves.clone())) {
                cuts.push(Cut { centre: centre as u32, leaves, multiplier: 0.0, next: 0.0 });
            }
        }
    }
    (100 * cuts.len() + agents * (10 * agents + 2 * scans)) as u64
}

/// Adds the leaf that raises the left side most, for as long as one does. Returns the sorted leaves and the left side.
fn grow(together: &Matrix, agents: usize, centre: usize, first: usize) -> (Vec<u32>, f32) {
    let (mut gains, mut leaves, mut side) = (together.row(centre).to_vec(), Vec::new(), 0.0);
    gains[centre / WIDTH].0[centre % WIDTH] = f32::NEG_INFINITY;
    let mut best = (first, together.at(centre, first));
    while best.1 > LEAST_GAIN && leaves.len() < MOST_LEAVES {
        let (leaf, gain) = best;
        leaves.push(leaf as u32);
        side += gain;
        matrix::add_scaled(&mut gains, -1.0, together.row(leaf));
        gains[leaf / WIDTH].0[leaf % WIDTH] = f32::NEG_INFINITY;
        let each = gains.iter().flat_map(|lanes| lanes.0).take(agents).enumerate();
        best = each.fold((0, 0.0), |best, next| if next.1 > best.1 { next } else { best });
    }
    leaves.sort_unstable();
    (leaves, side)
}
