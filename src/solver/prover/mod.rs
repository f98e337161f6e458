//! The prover: writes down, in the checker's steps, why no partition meets a bar, or which coalitions one may have.
//!
//! It starts from the prices, cuts and columns that a search has left, and goes on by branch, cut and price with only
//! the checker's rules. Where coalitions are large, a proof on pairs takes turns with that. Floating point only suggests
//! prices: what they prove is decided by the checker's own code.

mod branching;
mod brief;
mod climb;
mod clock;
mod entry;
mod generation;
mod halt;
mod master;
mod pairs;
mod state;
mod ties;
mod tree;
mod write;

pub(crate) use self::brief::Brief;
pub(crate) use self::entry::{prove, shortlist};
pub(crate) use self::halt::Halt;
