//! Sets of up to 128 agents, in one integer.

use num_traits::PrimInt;

/// A set of agents, a bit each.
pub(super) trait Set: PrimInt + Send + Sync {
    fn len(self) -> usize {
        self.count_ones() as usize
    }

    fn members(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let first = (!self.is_zero()).then(|| self.trailing_zeros() as usize)?;
            self = self & (self - Self::one());
            Some(first)
        })
    }
}

impl Set for u64 {}

impl Set for u128 {}
