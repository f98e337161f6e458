//! Depth-first searches that put a partition together from listed columns, without an LP.

mod choices;
mod remainder;

pub(crate) use self::choices::Choices;
pub(crate) use self::remainder::{FEW_COALITIONS, remainder_depth, search_remainders};
