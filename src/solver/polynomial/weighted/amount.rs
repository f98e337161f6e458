//! Integer combinations of the true weights, each with the same combination of the rounded ones.

use std::ops::ShlAssign;

use dashu_int::IBig;
use num_traits::{NumAssignRef, Signed};

/// The symbol for one unit of rank. Every other symbol is the place of a worth.
pub(super) const RANK: u32 = u32::MAX;

/// `i128` or [`IBig`].
pub(super) trait Integer:
    Clone + Ord + Signed + NumAssignRef + From<i64> + TryFrom<IBig> + ShlAssign<usize>
{
}

impl Integer for i128 {}
impl Integer for IBig {}

#[derive(Clone, Debug)]
pub(super) struct Amount<I> {
    pub rounded: I,
    /// Symbols in order, each with a coefficient other than zero.
    terms: Vec<(u32, i64)>,
}

impl<I: Integer> Amount<I> {
    pub(super) fn zero() -> Self {
        Self { rounded: I::zero(), terms: Vec::new() }
    }

    /// `None` if the rounded value does not fit.
    pub(super) fn symbol(symbol: u32, rounded: IBig) -> Option<Self> {
        Some(Self { rounded: I::try_from(rounded).ok()?, terms: vec![(symbol, 1)] })
    }

    /// `self + factor × other`.
    pub(super) fn plus(&self, factor: i64, other: &Self) -> Self {
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        let mut own = &self.terms[..];
        for &(symbol, added) in &other.terms {
            let mut coefficient = 0;
            while let [first, rest @ ..] = own
                && first.0 <= symbol
            {
                if first.0 == symbol {
                    coefficient = first.1;
                } else {
                    terms.push(*first);
                }
                own = rest;
            }
            let sum = added.checked_mul(factor).and_then(|added| added.checked_add(coefficient));
            match sum.expect("coefficients count edges of paths") {
                0 => {}
                sum => terms.push((symbol, sum)),
            }
        }
        terms.extend_from_slice(own);
        let mut rounded = I::from(factor);
        rounded *= &other.rounded;
        rounded += &self.rounded;
        Self { rounded, terms }
    }

    pub(super) fn times(&self, factor: i64) -> Self {
        Self::zero().plus(factor, self)
    }

    /// Half of an amount whose coefficients are even.
    pub(super) fn half(mut self) -> Self {
        for (_, coefficient) in &mut self.terms {
            assert!(*coefficient % 2 == 0, "the duals within one tree have one parity");
            *coefficient /= 2;
        }
        self.rounded /= I::from(2);
        self
    }

    pub(super) fn rank(&self) -> i64 {
        self.terms.last().filter(|&&(symbol, _)| symbol == RANK).map_or(0, |&(_, rank)| rank)
    }

    pub(super) fn terms(&self) -> &[(u32, i64)] {
        &self.terms
    }
}
