//! Adds one amount to every value, which turns objections into smaller gains.
//!
//! Each companion then brings that much more, so no one is better off alone. Among coalitions of one size, every agent
//! keeps its order of preference.

use super::Loaded;
use super::note::Note;
use crate::message::message;
use crate::option;
use crate::{Game, GameBuilder, Result, Value};

/// The game with `amount` added to every value. A room without values stays so, and rooms do not value each other.
pub(crate) fn shifted(game: &Game, amount: &Value) -> Result<Game> {
    let mut builder = GameBuilder::new(game.agents().map(|agent| game.name(agent)));
    builder.default_value(game.default_value() + amount).constraints(game.constraints().clone());
    for from in game.agents() {
        for (to, value) in game.exceptions(from) {
            builder.set(from, *to, value + amount);
        }
    }
    for room in game.rooms() {
        let others = if game.has_values(room) { game.rooms().len() } else { game.agent_count() };
        game.agents()
            .rev()
            .take(others)
            .filter(|&other| other != room)
            .for_each(|other| _ = builder.set(room, other, 0));
    }
    Ok(builder.build()?.with_utility(game.utility_kind()).confidential(game.is_confidential()))
}

pub(super) fn apply(mut loaded: Loaded, amount: &Value) -> Result<Loaded> {
    if amount.is_zero() {
        return Ok(loaded);
    }
    loaded.notes.push(Note::fact(message!("{amount} ({}) added to every value", option::SHIFT)));
    if loaded.threshold.take().is_some() {
        loaded.notes.push(Note::warning(message!(
            "its `threshold` is about its own values, so {} leaves it aside",
            option::SHIFT
        )));
    }
    Ok(Loaded { game: shifted(&loaded.game, amount)?, ..loaded })
}
