//! Random numbers for the inner loops of local search.

use std::sync::LazyLock;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::numerics::simd::{Lanes, WIDTH};

/// Few enough to stay in the cache.
const DRAWS: usize = 2048;

/// Logarithms of uniform numbers, and numbers of the standard Gumbel distribution: one from each stratum, shuffled.
static TABLES: LazyLock<[[f32; DRAWS]; 2]> = LazyLock::new(|| {
    let mut logarithms: [f32; DRAWS] = std::array::from_fn(|at| ((at as f32 + 0.5) / DRAWS as f32).ln());
    logarithms.shuffle(&mut Pcg64Mcg::seed_from_u64(0));
    [logarithms, logarithms.map(|logarithm| -(-logarithm).ln())]
});

#[derive(Clone)]
pub(super) struct Noise {
    pub random: Pcg64Mcg,
    tables: &'static [[f32; DRAWS]; 2],
}

impl Noise {
    pub(super) fn new(seed: u64) -> Self {
        Self { random: Pcg64Mcg::seed_from_u64(seed), tables: &TABLES }
    }

    pub(super) fn fork(&mut self) -> Self {
        Self::new(self.random.next_u64())
    }

    /// A number below `bound`. Its bias is too small to matter, and it takes no division.
    #[inline(always)]
    pub(super) fn below(&mut self, bound: usize) -> usize {
        ((u64::from(self.random.next_u32()) * bound as u64) >> 32) as usize
    }

    /// The least gain that a move needs this time, by the Metropolis rule.
    #[inline(always)]
    pub(super) fn tolerance(&mut self, temperature: f32) -> f32 {
        temperature * self.tables[0][self.below(DRAWS)]
    }

    #[inline(always)]
    pub(super) fn tolerances(&mut self, temperature: f32) -> Lanes {
        let drawn = &self.tables[0][self.below(DRAWS - WIDTH)..][..WIDTH];
        Lanes(std::array::from_fn(|lane| temperature * drawn[lane]))
    }

    /// Of gains with such noise, each is the highest as often as a heat bath would choose it.
    #[inline(always)]
    pub(super) fn gumbels(&mut self) -> impl FnMut() -> f32 + use<> {
        let (table, mut at) = (&self.tables[1], self.below(DRAWS));
        move || {
            at += 1;
            table[at % DRAWS]
        }
    }
}
