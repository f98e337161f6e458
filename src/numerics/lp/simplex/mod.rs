//! The revised simplex method.

mod basis;
mod dense;
mod editing;
mod matrix;
mod pivoting;
mod ranking;
mod sparse;
mod state;
mod sums;
#[cfg(test)]
mod tests;
mod vector;

pub(crate) use self::state::{ColumnId, Lp, Row};
