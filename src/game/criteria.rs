//! What is asked of a game's partitions, as far as a file or a user has said.

use super::{Concept, Game, Objective, Problem};
use crate::Result;

/// The parts of a [`Problem`] that a game file can hold beside its game. Start from the default and set fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Criteria {
    /// What is maximised, and what a threshold is about.
    pub objective: Option<Objective>,
    /// The stability that is demanded.
    pub stable: Option<Concept>,
    /// Whether utilities may be negative. See [`Problem::without_ir`].
    pub without_ir: bool,
}

impl Criteria {
    /// Those of a problem.
    pub fn of(problem: &Problem) -> Self {
        Self { objective: Some(problem.objective()), stable: problem.stability(), without_ir: !problem.demands_ir() }
    }

    /// These, and those of `other` where these say nothing.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        let (objective, stable) = (self.objective.or(other.objective), self.stable.or(other.stable));
        Self { objective, stable, without_ir: self.without_ir || other.without_ir }
    }

    /// The objective in force: by default Nash welfare, or the sum where utilities may be negative.
    pub fn objective(self) -> Objective {
        self.objective.unwrap_or(if self.without_ir { Objective::Utilitarian } else { Objective::Nash })
    }

    /// The game under these criteria.
    pub fn problem(self, game: Game) -> Result<Problem> {
        let problem = self.stable.into_iter().fold(Problem::new(game, self.objective()), Problem::stable_under);
        problem.require_room_for(false)?;
        if self.without_ir { problem.without_ir() } else { Ok(problem) }
    }
}
