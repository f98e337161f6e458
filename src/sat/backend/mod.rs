//! SAT back ends: the built-in solvers, and outside programs.

#[cfg(feature = "cadical")]
mod cadical;
mod choice;
pub(crate) mod drat;
mod interface;
mod outside;
pub(crate) mod process;
mod varisat;

pub use self::choice::SatSolver;
pub(crate) use self::interface::{Backend, Verdict};
pub(crate) use crate::sat::encode::answer::Model;
