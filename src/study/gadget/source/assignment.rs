//! The best assignment of workers to firms, by branch and bound in exact arithmetic.
//!
//! Workers are placed in order. The bound gives each unplaced worker its favourite firm and, at once, each firm all
//! unplaced workers; once everyone is placed it is the product itself.

use std::cmp::Reverse;

use itertools::Itertools;

use super::backtrack::{Partial, Stopped, complete};
use super::{Groups, Market};
use crate::{Stop, Value};

/// Each firm's workers in an assignment of the greatest product.
pub(crate) fn best_assignment(market: &Market, stop: &Stop) -> Result<Groups, Stopped> {
    let mut firm_hopes = vec![Value::ZERO; market.firms.len()];
    market.all_ties().for_each(|(_, firm, tie)| firm_hopes[firm] += &tie.to_firm);
    let favourites: Vec<Value> = market
        .ties
        .iter()
        .map(|row| row.values().map(|tie| &tie.to_worker).max().cloned().unwrap_or_default())
        .collect();
    let mut partial = Assignment {
        market,
        worker_hopes: favourites.clone(),
        favourites,
        firm_hopes,
        firm_of: Vec::new(),
        // Any assignment is the best until one has a positive product.
        best: (Value::ZERO, vec![0; market.workers.len()]),
    };
    complete(&mut partial, stop)?;
    let mut staff = vec![Vec::new(); market.firms.len()];
    partial.best.1.iter().enumerate().for_each(|(worker, &firm)| staff[firm].push(worker));
    Ok(staff)
}

/// Why the staff lists, which hold each worker once, do not answer the market's question with yes.
pub(super) fn fault(market: &Market, staff: &Groups) -> Option<String> {
    let product = market.product(staff);
    (!market.accepts(&product)).then(|| match &market.threshold {
        Some(threshold) => format!("its product is {product}, below {threshold}"),
        None => "its product is 0".to_owned(),
    })
}

struct Assignment<'a> {
    market: &'a Market,
    favourites: Vec<Value>,
    /// The most that each worker and each firm can still get.
    worker_hopes: Vec<Value>,
    firm_hopes: Vec<Value>,
    firm_of: Vec<usize>,
    best: (Value, Vec<usize>),
}

impl Partial for Assignment<'_> {
    /// Never `None`: a better assignment is recorded, and the search goes on.
    fn choices(&mut self) -> Option<Vec<usize>> {
        let bound: Value = self.worker_hopes.iter().chain(&self.firm_hopes).product();
        if bound <= self.best.0 {
            return Some(Vec::new());
        }
        let Some(row) = self.market.ties.get(self.firm_of.len()) else {
            self.best = (bound, self.firm_of.clone());
            return Some(Vec::new());
        };
        Some(
            row.iter()
                .sorted_by_key(|(_, tie)| Reverse((&tie.to_worker, &tie.to_firm)))
                .map(|(&firm, _)| firm)
                .collect(),
        )
    }

    fn push(&mut self, chosen: usize) {
        let worker = self.firm_of.len();
        self.firm_of.push(chosen);
        for (&firm, tie) in &self.market.ties[worker] {
            if firm == chosen {
                self.worker_hopes[worker] = tie.to_worker.clone();
            } else {
                self.firm_hopes[firm] -= &tie.to_firm;
            }
        }
    }

    fn pop(&mut self) {
        let Some(chosen) = self.firm_of.pop() else { return };
        let worker = self.firm_of.len();
        self.worker_hopes[worker] = self.favourites[worker].clone();
        for (&firm, tie) in self.market.ties[worker].iter().filter(|&(&firm, _)| firm != chosen) {
            self.firm_hopes[firm] += &tie.to_firm;
        }
    }
}
