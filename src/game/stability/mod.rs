//! Single-agent deviations, and the notions of stability that they define.
//!
//! A move counts only if it breaks no constraint.

mod analysis;
mod arrangement;
mod concept;
mod deviation;
mod permits;

pub use analysis::Stability;
pub(crate) use arrangement::Arrangement;
pub use concept::Concept;
pub use deviation::{Deviation, Notion};
