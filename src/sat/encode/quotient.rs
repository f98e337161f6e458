//! A fractional utility over pair variables: a sum, times a factor that the coalition's size selects.
//! See `encodings/fractional.md`.

use dashu_int::IBig;
use itertools::{Itertools, iproduct};
use num_integer::Integer;
use num_traits::Signed;
use rustsat::types::Lit;

use super::counter::Tally;
use super::formula::{Encoded, Formula, TRUE};
use super::linear::Linear;

/// The factor. Each method is told what it needs to know about the sum.
pub(super) struct Quotient {
    /// The members of the agent's coalition.
    size: Tally,
    /// Each size from two up, with the whole number that stands for one over its divisor. The factors do not rise.
    factors: Vec<(usize, IBig)>,
    terms: Option<Vec<(IBig, Lit)>>,
}

impl Quotient {
    pub(super) fn new(size: Tally, factors: Vec<(usize, IBig)>) -> Self {
        Self { size, factors, terms: None }
    }

    /// No positive utility is lower.
    pub(super) fn unit(&self) -> IBig {
        self.factors.last().map_or(1.into(), |(_, factor)| factor.clone())
    }

    /// `most_with` gives the highest sum with so many companions.
    pub(super) fn most(&self, most_with: impl Fn(usize) -> IBig) -> IBig {
        self.factors.iter().map(|(size, factor)| most_with(size - 1) * factor).max().unwrap_or_default()
    }

    /// For each size that the coalition reaches, the sum is high enough for that size.
    pub(super) fn at_least(
        &self,
        formula: &mut Formula,
        bound: &IBig,
        mut sum_reaches: impl FnMut(&mut Formula, &IBig) -> Encoded<Lit>,
    ) -> Encoded<Lit> {
        if !bound.is_positive() {
            return Ok(TRUE);
        }
        let mut conditions = Vec::new();
        for (size, factor) in &self.factors {
            // An agent who is alone has the sum 0, and so fails the condition for a pair.
            let reached = if *size == 2 { TRUE } else { self.size.reaches(*size) };
            let enough = sum_reaches(formula, &bound.div_ceil(factor))?;
            conditions.push(formula.implying_any([!reached, enough]));
        }
        Ok(formula.implying_all(conditions))
    }

    /// The utility as Σ weight · literal: each term of the sum, once for each size.
    pub(super) fn terms(&mut self, formula: &mut Formula, summands: &[(IBig, Lit)]) -> Encoded<Vec<(IBig, Lit)>> {
        if self.terms.is_none() {
            let mut terms = Vec::new();
            for (size, factor) in &self.factors {
                formula.checkpoint()?;
                let exactly = self.size.equals(formula, *size);
                terms.extend(summands.iter().map(|(weight, lit)| (weight * factor, formula.and(*lit, exactly))));
            }
            self.terms = Some(Linear::new(terms, 0).terms());
        }
        Ok(self.terms.clone().unwrap_or_default())
    }

    /// Every utility that these sums can give, and perhaps more, rising.
    pub(super) fn possible(&self, sums: &[IBig], most_with: impl Fn(usize) -> IBig) -> Vec<IBig> {
        let tops = self.factors.iter().map(|(size, factor)| (most_with(size - 1), factor)).collect_vec();
        let reachable = iproduct!(sums, &tops).filter(|(sum, (top, _))| *sum <= top);
        reachable.map(|(sum, (_, factor))| sum * *factor).sorted().dedup().collect()
    }
}
