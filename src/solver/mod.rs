//! Finds the best partition, and proves it so. `docs/engines.md` tells how the parts work together.
//!
//! `portfolio` takes a task through `presolve` and `special` to the engines: `price`, `pairs`, `threshold` and `subsets`,
//! with `heuristic` and `bound` beside them. `search` holds what the engines share, and `prover` puts
//! their proofs in the checker's steps. `walk` goes through the partitions of a small game, and `models` calls SAT
//! solvers.

mod bound;
mod heuristic;
mod market;
mod models;
mod pairs;
pub(crate) mod polynomial;
pub(crate) mod portfolio;
pub(crate) mod presolve;
pub(crate) mod price;
pub(crate) mod prover;
pub(crate) mod search;
mod special;
mod subsets;
pub(crate) mod threshold;
pub(crate) mod walk;
