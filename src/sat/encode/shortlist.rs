//! What prices leave to a formula. See `encodings/priced.md`.

use crate::game::{Agent, Partition, Value};

/// Coalitions of which every partition that matters consists.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shortlist {
    /// Sorted, and each with its members sorted.
    pub coalitions: Vec<Vec<Agent>>,
    pub losses: Option<Losses>,
    /// If there is one, the partitions that matter are those that score as much. Else they are those that meet the goal.
    pub known: Option<Partition>,
    /// The checker's steps that show the list to be complete.
    pub steps: String,
}

/// Prices write a partition's *measure* as `top` less losses that are never negative: its coalitions' own, and those
/// of the rows. A partition that matters loses at most `slack`.
#[derive(Clone, Debug)]
pub(crate) struct Losses {
    pub top: i64,
    pub slack: i64,
    /// Parallel to the coalitions.
    pub own: Vec<i64>,
    pub rows: Vec<PricedRow>,
    /// For a sum: the measure of a unit of utility, and the least difference between the measures of unequal sums.
    /// `None` for a product, whose measure is 2³² times its binary logarithm.
    pub unit_and_grain: Option<(Value, i64)>,
}

/// A partition loses `price · (limit − count)`, where the count is a sum over its coalitions.
#[derive(Clone, Debug)]
pub(crate) struct PricedRow {
    pub price: i64,
    pub limit: i64,
    /// The coalitions that count, by their positions: each after one of its members, and before what it adds.
    pub entries: Vec<(Agent, usize, i64)>,
}
