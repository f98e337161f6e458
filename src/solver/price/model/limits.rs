//! The largest games that the engine takes.

/// Pricing keeps tables that are square in the number of agents, and take 850 MB at this size. A larger game needs so few
/// coalitions that all can be listed, and rows for its agents and cuts that 16 bits can number.
pub(crate) const MOST_PRICED_AGENTS: usize = 10_000;
pub(crate) const MOST_LISTED_AGENTS: usize = 20_000;
/// Stability and the SAT engine price coalitions as one step among others, and so only in games up to this size.
pub(crate) const MOST_AGENTS: usize = 3000;
