//! A long product that is multiplied out only when its digits are wanted.
//!
//! The Nash product of a large game has millions of digits. A search only compares it with others, and logarithms
//! settle nearly every such comparison.

use std::cmp::Ordering;
use std::sync::OnceLock;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::logarithm;
use super::number::{Number, order_by_logarithms};

pub(super) struct Product {
    /// All positive.
    factors: Vec<Number>,
    pub ln: f64,
    whole: OnceLock<Number>,
}

impl Product {
    pub(super) fn new(factors: Vec<Number>) -> Self {
        assert!(factors.iter().all(|factor| factor.sign().is_gt()), "only positive factors have logarithms");
        Self { ln: logarithm::of_product(factors.iter().map(Number::as_ratio)), factors, whole: OnceLock::new() }
    }

    pub(super) fn number(&self) -> &Number {
        self.whole.get_or_init(|| {
            let mut counts = FxHashMap::default();
            self.factors.iter().for_each(|factor| *counts.entry(factor).or_default() += 1);
            multiply_powers(counts.into_iter())
        })
    }

    pub(super) fn compare(&self, other: &Self) -> Ordering {
        if let Some(order) = order_by_logarithms(self.ln, other.ln) {
            return order;
        }
        // Partitions that come this near each other share most of their utilities as a rule.
        let mut surplus: FxHashMap<&Number, i64> = FxHashMap::default();
        for (a, b) in self.factors.iter().zip_longest(&other.factors).map(|pair| pair.left_and_right()) {
            if a != b {
                a.into_iter().for_each(|factor| *surplus.entry(factor).or_default() += 1);
                b.into_iter().for_each(|factor| *surplus.entry(factor).or_default() -= 1);
            }
        }
        let rest = |side: i64| multiply_powers(surplus.iter().map(|(&factor, count)| (factor, side * count)));
        rest(1).compare(&rest(-1))
    }
}

/// Multiplies in a balanced tree, so that long numbers meet others of their own length.
pub(super) fn multiply(factors: impl Iterator<Item = Number>) -> Number {
    factors.tree_reduce(|a, b| a.times(&b)).unwrap_or(Number::Small(1))
}

/// The product of the factors with a positive exponent, each raised to it.
fn multiply_powers<'a>(powers: impl Iterator<Item = (&'a Number, i64)>) -> Number {
    multiply(powers.filter(|&(_, exponent)| exponent > 0).map(|(factor, exponent)| match exponent {
        1 => factor.clone(),
        _ => factor.as_ratio().pow(exponent as u32).into(),
    }))
}
