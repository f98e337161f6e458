//! Two-sided markets: every worker joins one firm, and both sides have values for the other.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Groups;
use crate::{Error, Result, Value};

/// What a worker and a firm are worth to each other. Neither value is negative.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tie {
    /// The worker's value for the firm.
    pub to_worker: Value,
    /// The firm's value for the worker.
    pub to_firm: Value,
}

/// An instance of uncapacitated two-sided Nash welfare, with at least one worker and one firm.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Market {
    pub(crate) workers: Vec<String>,
    pub(crate) firms: Vec<String>,
    /// For each worker, the ties by firm. A missing tie is worth zero to both.
    pub(crate) ties: Vec<BTreeMap<usize, Tie>>,
    /// The product that an assignment must reach. Without one, any positive product will do.
    pub threshold: Option<Value>,
}

impl Market {
    /// A market without a threshold. A tie comes with the positions of its worker and its firm, and a later one
    /// replaces an earlier. An error for an empty side, a repeated name, a position out of range or a negative value.
    pub fn new(
        workers: impl IntoIterator<Item = impl Into<String>>,
        firms: impl IntoIterator<Item = impl Into<String>>,
        ties: impl IntoIterator<Item = (usize, usize, Tie)>,
    ) -> Result<Self> {
        let workers: Vec<String> = workers.into_iter().map(Into::into).collect();
        let firms: Vec<String> = firms.into_iter().map(Into::into).collect();
        if workers.is_empty() || firms.is_empty() || !workers.iter().chain(&firms).all_unique() {
            return Err(Error::Invalid("a market needs a worker and a firm, and a different name for each".into()));
        }
        let mut rows = vec![BTreeMap::new(); workers.len()];
        for (worker, firm, tie) in ties {
            if worker >= workers.len() || firm >= firms.len() {
                return Err(Error::Invalid(format!(
                    "there is no worker {worker} or no firm {firm}; both count from 0"
                )));
            }
            if tie.to_worker.is_negative() || tie.to_firm.is_negative() {
                return Err(Error::Invalid("a market has no negative values".into()));
            }
            rows[worker].insert(firm, tie);
        }
        rows.iter_mut().for_each(|row| row.retain(|_, tie| *tie != Tie::default()));
        Ok(Self { workers, firms, ties: rows, threshold: None })
    }

    /// The workers' names.
    pub fn workers(&self) -> &[String] {
        &self.workers
    }

    /// The firms' names.
    pub fn firms(&self) -> &[String] {
        &self.firms
    }

    /// Every tie with its worker and firm.
    pub fn all_ties(&self) -> impl Iterator<Item = (usize, usize, &Tie)> {
        self.ties.iter().enumerate().flat_map(|(worker, row)| row.iter().map(move |(&firm, tie)| (worker, firm, tie)))
    }

    /// The product of all utilities when each firm has the workers listed for it.
    pub(crate) fn product(&self, staff: &Groups) -> Value {
        let mut utilities = Vec::new();
        for (firm, workers) in staff.iter().enumerate() {
            let ties: Vec<Tie> =
                workers.iter().map(|&worker| self.ties[worker].get(&firm).cloned().unwrap_or_default()).collect();
            utilities.push(ties.iter().map(|tie| &tie.to_firm).sum());
            utilities.extend(ties.into_iter().map(|tie| tie.to_worker));
        }
        utilities.iter().product()
    }

    /// Whether an assignment with this product answers the market's question with yes.
    pub(crate) fn accepts(&self, product: &Value) -> bool {
        self.threshold.as_ref().map_or(product.is_positive(), |threshold| product >= threshold)
    }

    /// A positive number of which every assignment's product is a whole multiple.
    pub(crate) fn product_step(&self) -> Value {
        let mut values = vec![Vec::new(); self.workers.len() + self.firms.len()];
        for (worker, firm, tie) in self.all_ties() {
            values[worker].push(&tie.to_worker);
            values[self.workers.len() + firm].push(&tie.to_firm);
        }
        // With 1 among the values the step is 1 in a market of integers, which keeps its thresholds plain.
        let one = Value::ONE;
        let scales: Vec<Value> =
            values.into_iter().map(|own| Value::integer_scale(own.into_iter().chain([&one]))).collect();
        &one / &scales.iter().product()
    }
}
