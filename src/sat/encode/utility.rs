//! One agent's scaled utility, as literals for "at least v", as a ladder of those, or in binary.

use std::collections::BTreeMap;

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use itertools::Itertools;
use num_integer::Integer;
use num_traits::Signed;
use rustsat::types::Lit;

use super::circuit::Number;
use super::diagram::Operation;
use super::formula::{Encoded, FALSE, Formula, TRUE};
use super::linear::Linear;
use super::quotient::Quotient;

/// How many partial sums are followed for each level that a ladder may have.
const SUMS_PER_LEVEL: usize = 8;

pub(super) struct Utility {
    source: Source,
    least: IBig,
    most: IBig,
    known: BTreeMap<IBig, Lit>,
}

enum Source {
    /// The values of those in the same coalition, of whom there are at most `companions`.
    Sum { sum: Box<Linear>, values: Vec<IBig>, companions: usize },
    /// Exactly one of these holds. They are sorted by falling utility.
    Options(Vec<(IBig, Lit)>),
    /// A sum, and the factor that makes it a fractional utility.
    Quotient(Box<Utility>, Quotient),
}

/// A step of a ladder: the literal stands for "at least `low`", and below the next step the utility is at most `high`.
pub(super) struct Level {
    pub low: IBig,
    pub high: IBig,
    pub lit: Lit,
}

impl Utility {
    /// The caller sees to it that the utility is at least `least`.
    pub(super) fn of_sum(sum: Linear, mut values: Vec<IBig>, companions: usize, least: IBig) -> Self {
        values.sort_by(|a, b| b.cmp(a));
        let most = values.iter().take(companions).filter(|value| value.is_positive()).sum();
        Self::new(Source::Sum { sum: Box::new(sum), values, companions }, least, most)
    }

    pub(super) fn of_options(mut options: Vec<(IBig, Lit)>, least: IBig) -> Self {
        options.sort_by(|a, b| b.0.cmp(&a.0));
        let most = options.first().map(|(utility, _)| utility.clone()).unwrap_or_default();
        Self::new(Source::Options(options), least, most)
    }

    /// `least` is 0, or 1 if the caller sees to it that the utility is positive.
    pub(super) fn of_quotient(sum: Self, quotient: Quotient, least: IBig) -> Self {
        let (least, most) = (least * quotient.unit(), quotient.most(|companions| sum.most_with(companions)));
        Self::new(Source::Quotient(Box::new(sum), quotient), least, most)
    }

    fn new(source: Source, least: IBig, most: IBig) -> Self {
        Self { source, most: most.max(least.clone()), least, known: BTreeMap::new() }
    }

    pub(super) fn most(&self) -> &IBig {
        &self.most
    }

    pub(super) fn is_sum(&self) -> bool {
        matches!(self.source, Source::Sum { .. })
    }

    /// The highest utility with at most this many companions.
    pub(super) fn most_with(&self, companions: usize) -> IBig {
        let Source::Sum { values, .. } = &self.source else { return self.most.clone() };
        values.iter().take(companions).filter(|value| value.is_positive()).sum()
    }

    /// The utility as Σ weight · literal. Only the weight on [`TRUE`] can be negative.
    pub(super) fn terms(&mut self, formula: &mut Formula) -> Encoded<Vec<(IBig, Lit)>> {
        match &mut self.source {
            Source::Sum { sum, .. } => Ok(sum.terms()),
            Source::Options(options) => Ok(options.clone()),
            Source::Quotient(sum, quotient) => {
                let summands = sum.terms(formula)?;
                quotient.terms(formula, &summands)
            }
        }
    }

    /// A literal that implies a utility of at least `bound`, and can be true whenever the utility is that high.
    pub(super) fn at_least(&mut self, formula: &mut Formula, bound: &IBig) -> Encoded<Lit> {
        if *bound > self.most {
            return Ok(FALSE);
        }
        if let Some(&lit) = self.known.get(bound) {
            return Ok(lit);
        }
        let higher = self.known.range(bound..).next();
        let lit = match &mut self.source {
            Source::Sum { sum, .. } => sum.at_least(formula, bound)?,
            Source::Quotient(sum, quotient) => {
                quotient.at_least(formula, bound, |formula, bound| sum.at_least(formula, bound))?
            }
            Source::Options(options) => {
                let reaching = |bound: &IBig| options.partition_point(|(utility, _)| utility >= bound);
                let (covered, above) = higher.map_or((0, FALSE), |(higher, &lit)| (reaching(higher), lit));
                let new = options[covered..reaching(bound)].iter().map(|&(_, lit)| lit);
                formula.or(&new.chain([above]).collect_vec())
            }
        };
        let lower = self.known.range(..bound).next_back().map_or(TRUE, |(_, &lower)| lower);
        formula.clause([!higher.map_or(FALSE, |(_, &higher)| higher), lit]);
        formula.clause([!lit, lower]);
        self.known.insert(bound.clone(), lit);
        Ok(lit)
    }

    /// A level for each possible utility if they are at most `most`; else about `most` levels, evenly spread for
    /// the operation. The first literal is [`TRUE`].
    pub(super) fn levels(&mut self, formula: &mut Formula, operation: Operation, most: usize) -> Encoded<Vec<Level>> {
        let spans = match self.possible(formula, most)? {
            Some(possible) if !possible.is_empty() => possible.into_iter().map(|low| (low.clone(), low)).collect_vec(),
            _ => {
                let lows = self.grid(operation, most).chain([&self.most + 1]);
                lows.dedup().tuple_windows().map(|(low, next)| (low, next - 1)).collect()
            }
        };
        let mut levels = Vec::new();
        // From the top, so that each literal can build on the one above it.
        for (at, (low, high)) in spans.into_iter().enumerate().rev() {
            formula.checkpoint()?;
            levels.push(Level { lit: if at == 0 { TRUE } else { self.at_least(formula, &low)? }, low, high });
        }
        levels.reverse();
        Ok(levels)
    }

    /// The greatest number that is known to divide every possible utility.
    pub(super) fn common_factor(&self) -> IBig {
        let Source::Options(options) = &self.source else { return IBig::ONE };
        options.iter().fold(IBig::ZERO, |factor, (utility, _)| factor.gcd(utility)).max(IBig::ONE)
    }

    /// The utility over `divisor`, which is one or the common factor.
    pub(super) fn binary(&mut self, formula: &mut Formula, divisor: &IBig) -> Encoded<Number> {
        match &self.source {
            Source::Sum { .. } | Source::Quotient(..) => {
                let terms = self.terms(formula)?;
                Number::weighted(formula, &terms, self.most.clone())
            }
            Source::Options(options) => {
                let (options, most) =
                    (options.iter().map(|(it, lit)| (it / divisor, *lit)).collect_vec(), &self.most / divisor);
                let bit = |at| {
                    let lits = options.iter().filter(|(utility, _)| utility.bit(at)).map(|&(_, lit)| lit).collect_vec();
                    formula.checkpoint().map(|()| if lits.len() == options.len() { TRUE } else { formula.or(&lits) })
                };
                Ok(Number { bits: (0..most.bit_len()).map(bit).try_collect()?, most })
            }
        }
    }

    /// Every utility that the agent can have, and perhaps more, rising; `None` if a sum has more than `most`.
    pub(super) fn possible(&self, formula: &mut Formula, most: usize) -> Encoded<Option<Vec<IBig>>> {
        let (values, companions) = match &self.source {
            Source::Options(options) => {
                return Ok(Some(options.iter().rev().map(|(utility, _)| utility.clone()).dedup().collect()));
            }
            Source::Quotient(sum, quotient) => {
                let Some(sums) = sum.possible(formula, most)? else { return Ok(None) };
                let utilities = quotient.possible(&sums, |companions| sum.most_with(companions));
                return Ok((utilities.len() <= most).then_some(utilities));
            }
            Source::Sum { values, companions, .. } => (values, *companions),
        };
        // Each sum with the fewest terms that give it. The values fall, so a negative sum never recovers.
        let mut sums = vec![(IBig::ZERO, 0)];
        for value in values {
            formula.checkpoint()?;
            let grown =
                sums.iter().filter(|(_, terms)| *terms < companions).map(|(sum, terms)| (sum + value, terms + 1));
            let grown = grown.filter(|(sum, _)| !sum.is_negative()).collect_vec();
            sums = sums.into_iter().merge(grown).dedup_by(|a, b| a.0 == b.0).collect();
            if sums.len() > most * SUMS_PER_LEVEL {
                return Ok(None);
            }
        }
        let sums = sums.into_iter().map(|(sum, _)| sum).filter(|sum| *sum >= self.least).collect_vec();
        Ok((sums.len() <= most).then_some(sums))
    }

    /// Rising values from the least utility on, in equal steps for a sum and in equal ratios for a product.
    fn grid(&self, operation: Operation, count: usize) -> impl Iterator<Item = IBig> {
        const FRACTION_BITS: usize = 20;
        let unit = if let Source::Quotient(_, quotient) = &self.source { quotient.unit() } else { 1.into() };
        let point = move |step: usize| match operation {
            Operation::Sum => &self.most * step / count,
            Operation::Product => {
                let exponent = ((&self.most / &unit).bit_len() * step) as f64 / count as f64;
                let mantissa = (exponent.fract().exp2() * f64::from(1 << FRACTION_BITS)) as u64;
                ((&unit * mantissa) << exponent as usize) >> FRACTION_BITS
            }
        };
        let inner = (0..count).map(point).filter(|point| *point > self.least && *point <= self.most);
        [self.least.clone()].into_iter().chain(inner)
    }
}
