//! The SAT engine: find a partition, demand a better one, and repeat until there is none.

mod milestone;
#[cfg(test)]
mod priced_tests;
mod proof;
mod questions;
mod session;
#[cfg(test)]
mod tests;

pub(crate) use milestone::{Milestone, settle};
pub(crate) use questions::{enumerate, find, maximise};
