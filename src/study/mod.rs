//! Tools for research on top of the solver: seeded games, stability, all optima, and hardness gadgets.

pub mod gadget;
pub(crate) mod generate;
pub mod partitions;
pub mod stability;
