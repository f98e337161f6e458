//! Matchings of exactly maximum product or sum.
//!
//! Rounded logarithms cannot tell a tie from a near-tie, and a library's matching returns no duals to check. So the
//! blossom algorithm here steers by rounded weights, but keeps each dual also as an integer combination of the true
//! ones. Those duals are then checked exactly, and prove the matching optimal by weak duality. If the check fails,
//! the run is repeated with more bits. Once the bits separate all combinations that differ, a run is one that exact
//! arithmetic could have made, so this ends; nearly always the first run does.

mod agenda;
mod amount;
mod blossoms;
mod certificate;
mod instance;
mod logarithm;
mod search;

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use num_traits::Signed;

use crate::Stop;
use amount::{Amount, Integer, RANK};
use instance::Instance;
pub(super) use instance::{Total, Worth};

/// The bits after the point in the first run, which leave room in an `i128`.
const FIRST_PRECISION: usize = 64;
/// Beyond this the general engines are the better hope.
const MAX_PRECISION: usize = 1 << 16;

/// Each vertex's mate in the best matching among those that cover all vertices but optional ones. One must exist.
/// `None` if stopped.
pub(super) fn heaviest(
    edges: &[(usize, usize)],
    worths: impl Iterator<Item = Worth>,
    is_optional: &[bool],
    total: Total,
    stop: &Stop,
) -> Option<Vec<Option<usize>>> {
    let instance = Instance::new(edges, worths, is_optional, total);
    let length = |worth: &Worth| worth.value.numerator().bit_len() + worth.value.denominator().bit_len();
    let longest = instance.worths.iter().map(length).max().unwrap_or(0);
    let mut precisions = std::iter::successors(Some(FIRST_PRECISION), |precision| Some(2 * (precision + longest)))
        .take_while(|&precision| precision <= MAX_PRECISION && !stop.is_set());
    precisions.find_map(|precision| instance.attempt(precision, stop))
}

impl Instance<'_> {
    /// The best matching, if this precision is enough to prove it.
    fn attempt(&self, precision: usize, stop: &Stop) -> Option<Vec<Option<usize>>> {
        log::debug!("matching {} pairs with weights rounded to {precision} bits", self.edges.len());
        let values = self.worths.iter().map(|worth| &worth.value);
        let rounded: Vec<IBig> = match self.total {
            Total::Sum => values.map(|value| (value.numerator() << precision) / value.denominator()).collect(),
            Total::Product => logarithm::logarithms(values, precision, stop)?,
        };
        let largest: IBig = rounded.iter().map(Signed::abs).max().unwrap_or_default() + 1;
        let vertices = self.is_optional.len();
        let has_ranks = self.worths.iter().any(|worth| worth.rank != 0);
        // A rank outweighs all values, and by more in each run, so that the duals too come to compare by rank first.
        let rank: IBig = if has_ranks { (&largest * vertices) << (precision / 8) } else { IBig::ZERO };
        // The duals move by no more in all than the first dual objective exceeds the optimum.
        let reach: IBig = (&rank + largest) * vertices;
        if reach.bit_len() + 8 < i128::BITS as usize {
            self.solve::<i128>(rounded, rank, stop)
        } else {
            self.solve::<IBig>(rounded, rank, stop)
        }
    }

    fn solve<I: Integer>(&self, rounded: Vec<IBig>, rank: IBig, stop: &Stop) -> Option<Vec<Option<usize>>> {
        let rank = Amount::<I>::symbol(RANK, rank)?;
        // Doubled weights keep every dual an integer combination.
        let weight = |(place, rounded): (usize, IBig)| {
            Some(Amount::symbol(place as u32, rounded)?.plus(self.worths[place].rank, &rank).times(2))
        };
        let weights: Vec<Amount<I>> = rounded.into_iter().enumerate().map(weight).collect::<Option<_>>()?;
        let solution = search::run(self, &weights, stop)?;
        certificate::proves(self, &weights, &solution, stop).then_some(solution.mates)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The two perfect matchings of a square are worth 1000 × 1000 and 999 × 1001, which four bits cannot tell apart.
    #[test]
    fn a_run_that_rounding_misleads_is_refused() {
        let edges = [(0, 1), (2, 3), (1, 2), (3, 0)];
        let mut refusals = 0;
        for (values, best) in [([1000, 1000, 999, 1001], [1, 0, 3, 2]), ([999, 1001, 1000, 1000], [3, 2, 1, 0])] {
            let worths = values.into_iter().map(|value| Worth { rank: 0, value: value.into() });
            let instance = Instance::new(&edges, worths, &[false; 4], Total::Product);
            let best = best.map(Some).to_vec();
            let coarse = instance.attempt(4, &Stop::new());
            assert!(coarse.as_ref().is_none_or(|found| *found == best));
            refusals += usize::from(coarse.is_none());
            assert_eq!(instance.attempt(FIRST_PRECISION, &Stop::new()), Some(best));
        }
        assert!(refusals > 0);
    }
}
