//! Separation: finding the subset-row cuts that an LP solution breaks.

mod modular;
mod separation;

pub(crate) use self::separation::{Fractions, Scope, broken_cuts, violated_subset_rows};
