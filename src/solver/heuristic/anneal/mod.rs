//! Simulated annealing, for every objective and rule.
//!
//! The only move takes one node to another coalition, and a visit weighs all of a node's moves at once. Every rule may
//! be broken on the way, at a penalty. So a swap, or a longer chain of exchanges, needs no move of its own: a node
//! enters a full coalition, and whichever member has the best place to go leaves it.
//!
//! A node is an agent or, on the coarser levels of [`multilevel`], a cluster of them.

mod annealer;
mod assignment;
mod choice;
mod cooling;
mod landscape;
mod ledger;
mod multilevel;
mod offers;
mod penalties;
mod stake;
mod standing;
mod table;
mod table_sweep;
#[cfg(test)]
mod tests;

pub(super) use self::annealer::Annealer;
pub(super) use self::assignment::Assignment;
pub(super) use self::cooling::Cooling;
pub(super) use self::standing::Standing;
