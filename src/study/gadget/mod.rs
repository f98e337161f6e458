//! The hardness reductions: building their games, reading solutions back, and validating a reduction.

mod market_file;
mod outcome;
mod reduction;
mod source;
mod validate;

pub use market_file::read_market;
pub(crate) use market_file::valuations;
pub use outcome::{Finding, Outcome, map, solve};
pub use reduction::Gadget;
pub use source::{Graph, GraphProblem, Groups, Market, Puzzle, PuzzleKind, Source, Tie, TwoValues};
pub(super) use validate::all_graphs::{MAX_ORDER, all_graphs};
pub use validate::{Cases, Conclusion, Counterexample, Findings, Mentions, Reduced, Reduction, Tally, Validator};
