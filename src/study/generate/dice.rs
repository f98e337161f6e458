//! Random draws that are the same on every platform and in every release.
//!
//! They use integers only, and take nothing from a crate but the words of PCG64, which its reference vectors fix.

use itertools::Itertools;
use rand::Rng;
use rand_pcg::Pcg64;
use rustc_hash::FxHashSet;

pub(super) struct Dice(Pcg64);

impl Dice {
    /// Each `stream` gives other draws for the same seed.
    pub(super) fn new(seed: u64, stream: u64) -> Self {
        Self(Pcg64::new(seed.into(), stream.into()))
    }

    /// A number in `0..bound`. The bias is below `bound / 2^64`.
    pub(super) fn below(&mut self, bound: u64) -> u64 {
        ((u128::from(self.0.next_u64()) * u128::from(bound)) >> 64) as u64
    }

    pub(super) fn between(&mut self, least: i32, most: i32) -> i64 {
        i64::from(least) + self.below(u64::from(most.abs_diff(least)) + 1) as i64
    }

    pub(super) fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last as u64 + 1) as usize);
        }
    }

    /// `count` different numbers below `bound`, in order, by Floyd's method.
    pub(super) fn subset(&mut self, count: u64, bound: u64) -> Vec<u64> {
        if count >= bound {
            return (0..bound).collect();
        }
        let mut chosen = FxHashSet::default();
        for top in bound - count..bound {
            if !chosen.insert(self.below(top + 1)) {
                chosen.insert(top);
            }
        }
        chosen.into_iter().sorted_unstable().collect()
    }

    /// `count` different pairs `(a, b)` with `b < a < agents`, in order.
    pub(super) fn pairs(&mut self, count: u64, agents: usize) -> Vec<(usize, usize)> {
        let pair_at = |index: u64| {
            let a = (8 * index + 1).isqrt().div_ceil(2);
            (a as usize, (index - pair_count(a as usize)) as usize)
        };
        self.subset(count, pair_count(agents)).into_iter().map(pair_at).collect()
    }
}

pub(super) fn pair_count(agents: usize) -> u64 {
    agents as u64 * (agents as u64).saturating_sub(1) / 2
}
