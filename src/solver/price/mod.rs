//! The price engine: branch and price on the set partitioning problem.
//!
//! A partition's measure is a sum over its coalitions. Prices for the agents bound that sum, and a coalition can be
//! part of a wanted partition only if its reduced cost is within the gap. So the engine generates columns until the
//! prices settle, lists those coalitions in one exhaustive pass, and closes the gap over the list. Where the list would
//! be too long, it narrows the gap by cuts, lists the best, settles the upper part of the gap, and tries a longer list or
//! branches on a pair.
//!
//! Each folder uses only those before it: `model`, `master`, `cuts`, `cover`, `pricing`, `tree`, `generation`, then
//! `by_size` and `stable`, and last `engine`.

mod by_size;
mod cover;
mod cuts;
mod engine;
mod generation;
mod master;
mod model;
mod pricing;
mod stable;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use self::cuts::broken_cuts;
pub(crate) use self::engine::exhaust;
pub(crate) use self::model::MOST_PRICED_AGENTS;
pub(crate) use self::stable::{blocking_coalitions, require_core_size, witnesses};
