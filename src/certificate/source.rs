//! Which game a certificate is about. This guards against mix-ups; the argument itself is checked against the values.

use serde::{Deserialize, Serialize};

use crate::Game;
use crate::export::fingerprint;

/// The line `source` of a certificate.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Source {
    /// The fingerprint of the names and values.
    game: String,
    /// The command line's options for reading the game.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub reading: Vec<String>,
}

impl Source {
    pub(crate) fn new(game: &Game, reading: Vec<String>) -> Self {
        Self { game: fingerprint(game), reading }
    }

    pub(super) fn of_formula(game: &str, reading: &[String]) -> Self {
        Self { game: game.to_owned(), reading: reading.to_vec() }
    }

    /// Whether the game has the names and values that are meant.
    pub(super) fn names(&self, game: &Game) -> bool {
        fingerprint(game) == self.game
    }
}
