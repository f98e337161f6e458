//! Which game a certificate is about. This guards against mix-ups; the argument itself is checked against the values.

use serde::{Deserialize, Serialize};

use super::check::model::Divisor;
use super::check::text::Header;
use crate::export::{constraints_fingerprint, fingerprint};
use crate::{Game, Problem, Result, Utility};

/// The line `source` of a certificate.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Source {
    /// The fingerprint of the names and values.
    game: String,
    /// That of the game file's own constraints and utility, if the command line changed them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    stated: Option<String>,
    /// The command line's options for reading the game.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub reading: Vec<String>,
}

impl Source {
    /// For a problem that was made from the game `as_read`.
    pub(crate) fn new(problem: &Problem, as_read: &Game, reading: Vec<String>) -> Self {
        let stated =
            Some(constraints_fingerprint(as_read)).filter(|stated| *stated != constraints_fingerprint(problem.game()));
        Self { game: fingerprint(as_read), stated, reading }
    }

    /// The problem that the header states for this game, or why the certificate is of another game.
    pub(super) fn problem(&self, header: &Header, game: &Game) -> Result<std::result::Result<Problem, &'static str>> {
        if game.agent_count() != header.agents || fingerprint(game) != self.game {
            return Ok(Err("it is of another game, or the game has changed since"));
        }
        let utility = Utility::ALL.into_iter().find(|&utility| divisor(utility) == header.divisor).unwrap_or_default();
        let ruled = game.with_constraints(header.constraints.clone())?.with_utility(utility);
        if ![Some(&constraints_fingerprint(&ruled)), self.stated.as_ref()]
            .contains(&Some(&constraints_fingerprint(game)))
        {
            return Ok(Err("it is of this game under other constraints or another utility"));
        }
        let problem = Problem::new(ruled, header.objective);
        Ok(Ok(if header.ignores_friendless { problem.ignoring_friendless() } else { problem }))
    }
}

pub(super) fn divisor(utility: Utility) -> Divisor {
    match utility {
        Utility::Additive => Divisor::One,
        Utility::Fractional => Divisor::Size,
        Utility::ModifiedFractional => Divisor::Others,
    }
}
