//! Finds an agent by a name that a person typed.

use itertools::Itertools;

use super::names;
use crate::words::text::{printable, some_names};
use crate::{Agent, Error, Game, Result};

/// The agent of this name, or the only one whose name differs from it in case or spacing.
/// The error suggests the nearest name. The time is linear in the number of agents.
pub fn find_agent(game: &Game, name: &str) -> Result<Agent> {
    let exact = game.agents().find(|&agent| game.name(agent) == name);
    let typed = names::fold(name);
    exact
        .or_else(|| game.agents().filter(|&agent| names::fold(game.name(agent)) == typed).exactly_one().ok())
        .ok_or_else(|| {
            let mend = match names::nearest(name, game.agents().map(|agent| game.name(agent))) {
                Some(nearest) => format!("did you mean `{}`?", printable(game.name(Agent::new(nearest)))),
                None => format!("the agents are {}", some_names(game, &game.agents().collect_vec())),
            };
            Error::Invalid(format!("unknown agent `{}`; {mend}", printable(name)))
        })
}
