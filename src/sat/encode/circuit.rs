//! Binary arithmetic on integers of any length: the encoding that is always exact and always of polynomial size.
//!
//! Every gate is defined in both directions, so fixing the inputs fixes each bit by unit propagation.

use std::collections::VecDeque;

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use itertools::Itertools;
use num_traits::Signed;
use rustsat::types::Lit;

use super::diagram::Operation;
use super::formula::{Encoded, FALSE, Formula, TRUE};

/// The clauses of a full adder, for estimates: eight for the sum and six for the carry.
const CLAUSES_PER_ADDER: u64 = 14;
/// The clauses of a gate with two inputs, for estimates.
const CLAUSES_PER_AND: u64 = 3;

/// A natural number, lowest bit first. It is at most `most` in every model, and has just the bits that this takes.
#[derive(Clone)]
pub(super) struct Number {
    pub bits: Vec<Lit>,
    pub most: IBig,
}

impl Number {
    /// Σ weight · literal, which the caller knows to lie between 0 and `most`.
    ///
    /// Bits beyond those of `most` are dropped, so a negative weight works as its two's complement.
    pub(super) fn weighted(formula: &mut Formula, terms: &[(IBig, Lit)], most: IBig) -> Encoded<Self> {
        formula.reserve(most.bit_len() as u64)?;
        let column = |at| terms.iter().filter(|(weight, _)| weight.bit(at)).map(|&(_, lit)| lit).collect();
        Self::from_columns(formula, (0..most.bit_len()).map(column).collect(), most)
    }

    /// The sum or the product of all `numbers`.
    pub(super) fn combine(formula: &mut Formula, operation: Operation, numbers: Vec<Self>) -> Encoded<Self> {
        if operation == Operation::Product {
            let widths = || numbers.iter().map(|number| number.bits.len() as u64);
            let bit_pairs = (widths().sum::<u64>().pow(2) - widths().map(|width| width * width).sum::<u64>()) / 2;
            // Products are shorter than their factors together, by up to a half.
            formula.reserve(bit_pairs * (CLAUSES_PER_ADDER + CLAUSES_PER_AND) / 2)?;
        }
        let combined = numbers.into_iter().map(Ok).tree_reduce(|a, b| Self::pair(formula, operation, &a?, &b?));
        combined.unwrap_or_else(|| Self::weighted(formula, &[(operation.identity(), TRUE)], operation.identity()))
    }

    /// The greater of this number and one.
    pub(super) fn or_one(mut self, formula: &mut Formula) -> Self {
        if self.bits.is_empty() {
            return Self { bits: vec![TRUE], most: 1.into() };
        }
        let above_one = formula.or(&self.bits[1..]);
        self.bits[0] = formula.or(&[self.bits[0], !above_one]);
        self
    }

    /// A literal for "this number is at least `bound`".
    pub(super) fn at_least(&self, formula: &mut Formula, bound: &IBig) -> Lit {
        if !bound.is_positive() || *bound > self.most {
            return if bound.is_positive() { FALSE } else { TRUE };
        }
        self.bits.iter().zip(0..).fold(TRUE, |lower_bits_suffice, (&bit, at)| {
            let both = [bit, lower_bits_suffice];
            if bound.bit(at) { formula.implying_all(both) } else { formula.implying_any(both) }
        })
    }

    fn pair(formula: &mut Formula, operation: Operation, a: &Self, b: &Self) -> Encoded<Self> {
        let most = operation.apply(&a.most, &b.most);
        let mut columns = vec![VecDeque::new(); most.bit_len()];
        if operation == Operation::Sum {
            for number in [a, b] {
                columns.iter_mut().zip(&number.bits).for_each(|(column, &bit)| column.push_back(bit));
            }
        } else {
            for (shift, &factor) in a.bits.iter().enumerate() {
                formula.checkpoint()?;
                for (column, &bit) in columns.iter_mut().skip(shift).zip(&b.bits) {
                    column.push_back(formula.and(factor, bit));
                }
            }
        }
        Self::from_columns(formula, columns, most)
    }

    /// Adds up bits that stand in columns by their place value.
    fn from_columns(formula: &mut Formula, columns: Vec<VecDeque<Lit>>, most: IBig) -> Encoded<Self> {
        let mut bits = Vec::with_capacity(columns.len());
        let mut carries = Vec::new();
        for mut column in columns {
            formula.checkpoint()?;
            column.extend(carries.drain(..));
            column.retain(|&bit| bit != FALSE);
            while column.len() > 1 {
                let inputs = [(); 3].map(|()| column.pop_front().unwrap_or(FALSE));
                let (sum, carry) = full_adder(formula, inputs);
                column.push_back(sum);
                carries.push(carry);
            }
            bits.push(column.pop_front().unwrap_or(FALSE));
        }
        Ok(Self { bits, most })
    }
}

/// The parity and the majority of three bits.
fn full_adder(formula: &mut Formula, [a, b, c]: [Lit; 3]) -> (Lit, Lit) {
    let (sum, carry) = (formula.fresh(), formula.fresh());
    for pattern in 0..8u8 {
        let differs = |lit: Lit, at: u8| if pattern >> at & 1 == 1 { !lit } else { lit };
        formula.clause([
            differs(a, 0),
            differs(b, 1),
            differs(c, 2),
            if pattern.count_ones() % 2 == 1 { sum } else { !sum },
        ]);
    }
    for (x, y) in [(a, b), (a, c), (b, c)] {
        formula.clause([!x, !y, carry]);
        formula.clause([x, y, !carry]);
    }
    (sum, carry)
}
