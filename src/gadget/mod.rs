//! The hardness reductions, their validation, and the census of a game's best partitions.

pub(crate) mod census;
mod market_file;
mod reduction;
mod source;
pub(crate) mod validate;

pub(crate) use market_file::{read_market, write_market};
pub(crate) use reduction::Gadget;
pub(crate) use source::{Graph, GraphProblem, Groups, Market, Source, TwoValues};
