//! Lower bounds on a weighted sum of literals, by the first of these that fits: one clause, a row of a linear
//! format, a totalizer, a decision diagram, a binary adder.

use dashu_int::IBig;
use itertools::Itertools;
use num_traits::{Signed, ToPrimitive};
use rustsat::types::Lit;

use super::circuit::Number;
use super::counter::{Counter, guarded_row};
use super::diagram::{Diagram, Operation};
use super::formula::{Encoded, FALSE, Formula, TRUE};

/// A MIP solver lets a variable miss 0 or 1 by about 10⁻⁶, which must not add up to a whole unit of a row.
const HEAVIEST_ROW: i64 = 100_000;

/// A constant plus Σ weight · literal.
pub(super) struct Linear {
    constant: IBig,
    /// Positive weights, the heaviest first.
    terms: Vec<(IBig, Lit)>,
    total: IBig,
    diagram_budget: usize,
    counter: Option<Counter>,
    diagram: Option<Diagram>,
    adder: Option<Number>,
}

impl Linear {
    pub(super) fn new(signed: impl IntoIterator<Item = (IBig, Lit)>, diagram_budget: usize) -> Self {
        let (mut constant, mut terms) = (IBig::ZERO, Vec::new());
        for (weight, lit) in signed.into_iter().filter(|(weight, lit)| *lit != FALSE && *weight != IBig::ZERO) {
            if lit == TRUE {
                constant += weight;
            } else if weight.is_negative() {
                constant += &weight;
                terms.push((-weight, !lit));
            } else {
                terms.push((weight, lit));
            }
        }
        terms.sort_by(|a, b| b.0.cmp(&a.0));
        let total = terms.iter().map(|(weight, _)| weight).sum();
        Self { constant, terms, total, diagram_budget, counter: None, diagram: None, adder: None }
    }

    /// The same sum as a list, with the constant on [`TRUE`].
    pub(super) fn terms(&self) -> Vec<(IBig, Lit)> {
        self.terms.iter().cloned().chain([(self.constant.clone(), TRUE)]).collect()
    }

    /// A literal that implies a sum of at least `bound`, and can be true whenever the sum is.
    pub(super) fn at_least(&mut self, formula: &mut Formula, bound: &IBig) -> Encoded<Lit> {
        let need = bound - &self.constant;
        if !need.is_positive() || need > self.total {
            return Ok(if need.is_positive() { FALSE } else { TRUE });
        }
        let lits = self.terms.iter().map(|&(_, lit)| lit);
        let lightest = &self.terms[self.terms.len() - 1].0;
        if *lightest >= need {
            return Ok(formula.implying_any(lits));
        }
        if *lightest == self.terms[0].0 {
            let count = ((need + lightest - 1u8) / lightest).to_usize().unwrap_or(usize::MAX);
            return Ok(self.counter.get_or_insert_with(|| Counter::new(lits)).at_least(formula, count));
        }
        if formula.takes_rows() && self.total <= IBig::from(HEAVIEST_ROW) {
            let small = |number: &IBig| number.to_i64().unwrap_or(HEAVIEST_ROW);
            return Ok(guarded_row(
                formula,
                self.terms.iter().map(|(weight, lit)| (small(weight), *lit)),
                small(&need),
            ));
        }
        if self.adder.is_none() {
            let diagram = self.diagram.get_or_insert_with(|| {
                let ladder = |(weight, lit): &(IBig, Lit)| vec![(IBig::ZERO, TRUE), (weight.clone(), *lit)];
                Diagram::new(Operation::Sum, self.terms.iter().map(ladder).collect_vec())
            });
            if let Some(lit) = diagram.at_least(formula, &need, self.diagram_budget)? {
                return Ok(lit);
            }
            self.diagram = None;
        }
        let adder = match self.adder.take() {
            Some(adder) => adder,
            None => Number::weighted(formula, &self.terms, self.total.clone())?,
        };
        Ok(self.adder.insert(adder).at_least(formula, &need))
    }
}
