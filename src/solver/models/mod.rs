//! Partitions from single calls of a SAT solver, for the SAT engine and for the search for witnesses.

mod calls;
mod rival;

pub(crate) use calls::{MOST_CLAUSES, admitted, false_model, solve, start, style};
pub(crate) use rival::rival;
