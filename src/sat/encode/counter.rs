//! Cardinality constraints: RustSAT's totalizer and ladder, or plain rows where the format has them.
//!
//! RustSAT fails only once the formula has halted, which the next checkpoint reports; its errors are dropped here.

use rustsat::encodings::am1::{Encode, Ladder, Pairwise};
use rustsat::encodings::card::{BoundLower, BoundLowerIncremental, BoundUpper, BoundUpperIncremental, Totalizer};
use rustsat::types::Lit;

use super::formula::{Encoded, FALSE, Formula, TRUE};
use crate::Error;

/// Up to this many literals, a clause per pair is no larger than a ladder.
const MOST_PAIRWISE: usize = 6;

/// Counts the true literals of a list. Bounds on one counter share their clauses.
pub(super) struct Counter {
    open: Vec<Lit>,
    fixed: usize,
    totalizer: Totalizer,
}

impl Counter {
    pub(super) fn new(lits: impl IntoIterator<Item = Lit>) -> Self {
        let (fixed, open): (Vec<Lit>, Vec<Lit>) =
            lits.into_iter().filter(|&lit| lit != FALSE).partition(|&lit| lit == TRUE);
        Self { totalizer: open.iter().copied().collect(), open, fixed: fixed.len() }
    }

    /// A literal that implies a count of at least `count`, and can be true whenever the count is.
    pub(super) fn at_least(&mut self, formula: &mut Formula, count: usize) -> Lit {
        match count.saturating_sub(self.fixed) {
            0 => TRUE,
            need if need > self.open.len() => FALSE,
            1 => formula.implying_any(self.open.iter().copied()),
            need if formula.takes_rows() => guarded_row(formula, self.open.iter().map(|&lit| (1, lit)), need as i64),
            need => {
                let (mut clauses, variables) = formula.split();
                let _ = self.totalizer.encode_lb_change(need..=need, &mut clauses, variables);
                output(formula, self.totalizer.enforce_lb(need).ok())
            }
        }
    }

    /// The same for a count of at most `count`.
    pub(super) fn at_most(&mut self, formula: &mut Formula, count: usize) -> Lit {
        match count.checked_sub(self.fixed) {
            None => FALSE,
            Some(room) if room >= self.open.len() => TRUE,
            Some(0) => formula.implying_all(self.open.iter().map(|&lit| !lit)),
            Some(room) if formula.takes_rows() => {
                guarded_row(formula, self.open.iter().map(|&lit| (1, !lit)), (self.open.len() - room) as i64)
            }
            Some(room) => {
                let (mut clauses, variables) = formula.split();
                let _ = self.totalizer.encode_ub_change(room..=room, &mut clauses, variables);
                output(formula, self.totalizer.enforce_ub(room).ok())
            }
        }
    }
}

/// The number of true literals in unary, defined in both directions.
#[derive(Clone)]
pub(super) struct Tally(Vec<Lit>);

impl Tally {
    /// The caller sees to it that at most `most` are true.
    pub(super) fn new(formula: &mut Formula, lits: impl IntoIterator<Item = Lit>, most: usize) -> Encoded<Self> {
        let (mut counter, mut steps) = (Counter::new(lits), vec![TRUE]);
        for count in 1..=most {
            formula.checkpoint()?;
            let (enough, fewer) = (counter.at_least(formula, count), counter.at_most(formula, count - 1));
            formula.clause([enough, fewer]);
            steps.push(enough);
        }
        Ok(Self(steps))
    }

    /// A literal that is true exactly if the number is at least `count`.
    pub(super) fn reaches(&self, count: usize) -> Lit {
        self.0.get(count).copied().unwrap_or(FALSE)
    }

    pub(super) fn equals(&self, formula: &mut Formula, count: usize) -> Lit {
        formula.and(self.reaches(count), !self.reaches(count + 1))
    }
}

/// The literal for a totalizer's bound. A missing one fails the formula: to guess would risk a wrong answer.
fn output(formula: &mut Formula, lits: Option<Vec<Lit>>) -> Lit {
    if lits.is_none() {
        formula.fail(Error::Internal("a totalizer lacks a bound that was encoded".into()));
    }
    formula.implying_all(lits.unwrap_or_default())
}

/// Demands that exactly one of `lits` is true.
pub(super) fn exactly_one(formula: &mut Formula, lits: Vec<Lit>) {
    formula.clause(lits.iter().copied());
    if formula.takes_rows() {
        return formula.row(lits.into_iter().map(|lit| (-1, lit)), -1);
    }
    let (mut clauses, variables) = formula.split();
    let _ = if lits.len() <= MOST_PAIRWISE {
        Pairwise::from(lits).encode(&mut clauses, variables)
    } else {
        Ladder::from(lits).encode(&mut clauses, variables)
    };
}

/// A literal g with the row Σ weight · literal ≥ need · g. The weights are positive.
pub(super) fn guarded_row(formula: &mut Formula, terms: impl Iterator<Item = (i64, Lit)>, need: i64) -> Lit {
    let guard = formula.fresh();
    formula.row(terms.map(|(weight, lit)| (weight.min(need), lit)).chain([(-need, guard)]), 0);
    guard
}
