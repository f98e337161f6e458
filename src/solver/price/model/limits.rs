//! The largest games that the engine takes.

/// Pricing keeps tables that are square in the number of agents, and take 850 MB at this size.
pub(crate) const MOST_PRICED_AGENTS: usize = 10_000;
/// A game that is too large to price is taken up to this size, if all its coalitions can be listed. The LP then has at
/// most three rows for each agent and some hundred more, which 16 bits can number.
pub(crate) const MOST_LISTED_AGENTS: usize = 20_000;
/// Stability and the SAT engine price coalitions as one step among others, and so only in games up to this size.
pub(crate) const MOST_AGENTS: usize = 3000;
