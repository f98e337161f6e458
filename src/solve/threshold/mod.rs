//! The SAT engine.

use super::{Answer, Incumbent, Options};
use crate::Result;
use crate::game::{Goal, Problem};

/// Looks for a partition that meets the goal. `Error::TooLarge` if the formula would not fit.
pub(crate) fn find(_problem: &Problem, _goal: &Goal, _options: &Options) -> Result<Answer> {
    Ok(Answer::Unknown)
}

/// Improves the incumbent until no better partition exists (`true`) or the search is stopped (`false`).
/// `true` with an empty incumbent means that no partition fits.
pub(crate) fn maximise(_problem: &Problem, _incumbent: &Incumbent, _options: &Options) -> Result<bool> {
    Ok(false)
}
