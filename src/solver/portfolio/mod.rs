//! The portfolio: the steps that a task goes through, until one settles it.
//!
//! A task only ever moves down: from `entry` through the steps for the `whole` game, which try it without
//! `loose` rules, to its `components`, to the steps for
//! a `connected` game, which reduce the objective by `support` or `bottleneck`, and last to the `engines`.

mod bottleneck;
mod claim;
mod components;
mod connected;
mod engines;
mod entry;
mod gap;
mod loose;
mod stable;
#[cfg(test)]
mod stable_tests;
mod step;
mod support;
#[cfg(test)]
mod tests;
mod tie_break;
mod whole;

pub use entry::{decide, solve};
