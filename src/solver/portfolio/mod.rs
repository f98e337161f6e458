//! The portfolio: the steps that a task goes through, until one settles it.
//!
//! A task only ever moves down: from `entry` through the steps for the `whole` game, which try it without
//! `loose` rules, to its `components`, to the steps for
//! a `connected` game, which reduce the objective by `support` or `bottleneck`, and last to the `engines`. Certificates, priced
//! formulas and the SAT engine begin with a `survey` that goes the same way.

mod bottleneck;
mod by_sat;
pub(crate) mod certified;
mod claim;
mod components;
#[cfg(test)]
mod concept_tests;
mod connected;
mod engines;
mod entry;
pub(crate) mod export;
mod gap;
mod loose;
mod stable;
#[cfg(test)]
mod stable_tests;
mod step;
mod support;
mod survey;
#[cfg(test)]
mod tests;
mod tie_break;
mod whole;

pub use entry::{decide, solve};
mod courtesy;
#[cfg(test)]
mod room_tests;
