//! The concepts of stability, single agents' deviations, and other witnesses against a partition.
//!
//! A move counts only if it breaks no constraint.

mod analysis;
mod arrangement;
mod concept;
mod deviation;
mod permits;
mod witness;

pub use analysis::Stability;
pub(crate) use arrangement::Arrangement;
pub use concept::Concept;
pub use deviation::{Deviation, Notion};
pub use witness::Witness;
pub(crate) use witness::exchange_between;
