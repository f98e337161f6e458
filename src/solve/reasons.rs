//! Short arguments that settle a question without search. Each takes time near linear in the stored values.

use crate::game::Problem;

/// Why no individually rational partition fits the constraints, if a short argument shows it.
pub(super) fn infeasible(_problem: &Problem) -> Option<String> {
    None
}

/// Why no admissible partition gives every counted agent positive utility, if a short argument shows it.
pub(super) fn never_positive(_problem: &Problem) -> Option<String> {
    None
}
