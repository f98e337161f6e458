//! Two-sided markets: every worker joins one firm, and both sides have values for the other.

use std::collections::BTreeMap;

use super::Groups;
use crate::Value;

/// What a worker and a firm are worth to each other. Neither value is negative.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tie {
    pub to_worker: Value,
    pub to_firm: Value,
}

/// An instance of uncapacitated two-sided Nash welfare, with at least one worker and one firm.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Market {
    pub workers: Vec<String>,
    pub firms: Vec<String>,
    /// For each worker, the ties by firm. A missing tie is worth zero to both.
    pub ties: Vec<BTreeMap<usize, Tie>>,
    /// The product that an assignment must reach. Without one, any positive product will do.
    pub threshold: Option<Value>,
}

impl Market {
    /// Every tie with its worker and firm.
    pub(crate) fn all_ties(&self) -> impl Iterator<Item = (usize, usize, &Tie)> {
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
