//! The settings of a validation.

use std::time::Duration;

use super::Reduction;

/// Compares a reduction with its source problem. Start from the default and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Validator {
    /// The reduction.
    pub reduction: Reduction,
    /// Compare sources that the paper's theorem does not cover as well.
    pub ignore_premise: bool,
    /// Keep a counterexample as it was found, without taking vertices and edges away.
    pub no_shrink: bool,
    /// Count a game's answer only once a [certificate](crate::certificate) of it has been verified.
    pub certify: bool,
    /// The time for each source. [`Options::stop`](crate::Options::stop) ends the whole validation.
    pub time_limit: Option<Duration>,
}
