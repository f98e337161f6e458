//! Games as formulas, and the SAT solvers that answer them.

pub(crate) mod backend;
pub(crate) mod encode;
