//! Random numbers for the inner loops of local search.

use rand::Rng;

/// A number below `bound`. Its bias is too small to matter, and it takes no division.
#[inline]
pub(super) fn below(random: &mut rand_pcg::Pcg64Mcg, bound: usize) -> usize {
    ((u64::from(random.next_u32()) * bound as u64) >> 32) as usize
}
