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
use super::utility::Utility;

pub(super) struct Quotient {
    sum: Utility,
    /// The members of the agent's coalition.
    size: Tally,
    /// Each size from two up, with the whole number that stands for one over its divisor. The factors do not rise.
    factors: Vec<(usize, IBig)>,
    terms: Option<Vec<(IBig, Lit)>>,
}

impl Quotient {
    pub(super) fn new(sum: Utility, size: Tally, factors: Vec<(usize, IBig)>) -> Self {
        Self { sum, size, factors, terms: None }
    }

    /// No positive utility is lower.
    pub(super) fn unit(&self) -> IBig {
        self.factors.last().map_or(1.into(), |(_, factor)| factor.clone())
    }

    pub(super) fn most(&self) -> IBig {
        self.factors.iter().map(|(size, factor)| self.sum.most_with(size - 1) * factor).max().unwrap_or_default()
    }

    /// For each size that the coalition reaches, the sum is high enough for that size.
    pub(super) fn at_least(&mut self, formula: &mut Formula, bound: &IBig) -> Encoded<Lit> {
        if !bound.is_positive() {
            return Ok(TRUE);
        }
        let mut conditions = Vec::new();
        for (size, factor) in &self.factors {
            // An agent who is alone has the sum 0, and so fails the condition for a pair.
            let reached = if *size == 2 { TRUE } else { self.size.reaches(*size) };
            let enough = self.sum.at_least(formula, &bound.div_ceil(factor))?;
            conditions.push(formula.implying_any([!reached, enough]));
        }
        Ok(formula.implying_all(conditions))
    }

    /// The utility as Σ weight · literal: each term of the sum, once for each size.
    pub(super) fn terms(&mut self, formula: &mut Formula) -> Encoded<Vec<(IBig, Lit)>> {
        if self.terms.is_none() {
            let (summands, mut terms) = (self.sum.terms(formula)?, Vec::new());
            for (size, factor) in &self.factors {
                formula.checkpoint()?;
                let exactly = self.size.equals(formula, *size);
                terms.extend(summands.iter().map(|(weight, lit)| (weight * factor, formula.and(*lit, exactly))));
            }
            self.terms = Some(Linear::new(terms, 0).terms());
        }
        Ok(self.terms.clone().unwrap_or_default())
    }

    /// Every utility that the agent can have, and perhaps more, rising; `None` if they are more than `most`.
    pub(super) fn possible(&self, formula: &mut Formula, most: usize) -> Encoded<Option<Vec<IBig>>> {
        let Some(sums) = self.sum.possible(formula, most)? else { return Ok(None) };
        let tops = self.factors.iter().map(|(size, factor)| (self.sum.most_with(size - 1), factor)).collect_vec();
        let reachable = iproduct!(&sums, &tops).filter(|(sum, (top, _))| *sum <= top);
        let utilities = reachable.map(|(sum, (_, factor))| sum * *factor).sorted().dedup().collect_vec();
        Ok((utilities.len() <= most).then_some(utilities))
    }
}
