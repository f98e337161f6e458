//! What the background asks of a relaxation.

use super::curves::Aim;
use super::deduction::Deduction;
use crate::solver::search::Search;

/// An iteration on the duals of a relaxation.
pub(super) trait Relaxation: Sized + Send {
    /// `None` if the game does not suit it.
    fn new(search: &Search, aim: Aim) -> Option<Self>;

    /// Works for a small part of a second at most.
    fn step(&mut self, search: &Search) -> Step;
}

#[derive(Default)]
pub(super) struct Step {
    pub work: u64,
    pub deduction: Option<Deduction>,
    pub course: Course,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Course {
    #[default]
    Going,
    /// More steps will gain little, unless the incumbent comes to please more agents.
    Converged,
    /// The game has turned out not to suit the relaxation.
    Hopeless,
}
