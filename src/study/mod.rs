//! Tools for research on top of the solver: seeded games, stability, all optima, hardness gadgets, and hunts.

pub(crate) mod conflict;
pub mod gadget;
pub(crate) mod generate;
pub mod hunt;
pub mod partitions;
mod shrink;
pub mod stability;
mod sweep;
