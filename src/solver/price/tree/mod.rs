//! Branch and cut over an explicit list of columns.
//!
//! A node owns the columns that it may still use, and an LP over the most promising of them. Its bound comes from
//! pricing all its columns, and reduced-cost fixing drops those that lose more than the gap.

mod bound;
mod branch;
mod congruences;

mod neighbourhood;
mod node;
mod progression;
mod rounding;
mod search;
mod ties;
mod worker;

pub(crate) use self::branch::fractional_pairs;
pub(crate) use self::node::Tree;
pub(crate) use self::ties::{TIE_GAP, only_ties};
