//! What a search maximises, and what it demands of each agent.

use crate::game::Value;

/// What a mean positive value is worth under [`Measure::Sum`]: about what one friend adds to a logarithm,
/// so that one set of temperatures and step sizes serves every measure.
pub(super) const TYPICAL_GAIN: f64 = 0.2;

/// The sum over agents that a search maximises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    /// Logarithms of utilities, which must be positive.
    Logs,
    /// Logarithms, with a bonus for each positive utility that outweighs all of them.
    Support,
    /// Utilities.
    Sum,
}

/// The least utility of a counted agent. All others must not be negative.
#[derive(Clone, Debug)]
pub(crate) enum Level {
    AtLeast(Value),
    Above(Value),
    /// Above a utility of each agent's own.
    AboveEach(Vec<Value>),
}
