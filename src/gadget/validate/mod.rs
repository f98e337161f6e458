//! Compares a reduction with its source problem over many sources, and finds the smallest on which they differ.

mod all_graphs;
mod command;
mod compare;
mod random;
mod shrink;
mod sweep;

pub(crate) use all_graphs::{MAX_ORDER, all_graphs};
pub(crate) use command::command_input;
pub(crate) use compare::{Counterexample, Validator};
pub(crate) use random::{random_graph, random_market};
pub(crate) use shrink::shrink;
pub(crate) use sweep::{Case, Conclusion, Mentions, Tally, sweep};
