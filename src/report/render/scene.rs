//! What a picture or table shows.

use crate::{Agent, Game, Partition, Value};

#[derive(Clone)]
pub(super) struct Scene<'a> {
    /// With the values as they were stated, before any shift.
    pub game: Game,
    pub partition: &'a Partition,
    /// One per agent, in the game's order; `None` if they are not to be shown.
    pub utilities: Option<&'a [Value]>,
    /// The agents from this one on are rooms.
    pub first_room: usize,
    /// The rooms that have no utility to show, sorted.
    pub indifferent: Vec<Agent>,
    /// Each coalition's room, in a game that has any.
    pub rooms: Option<Vec<Option<String>>>,
    pub title: String,
    pub caption: Option<String>,
    /// What the legend says of a pair without a line, in place of its value.
    pub blank: Option<&'static str>,
    pub lists_objections: bool,
}

impl Scene<'_> {
    pub fn utility(&self, agent: Agent) -> Option<&Value> {
        self.utilities.filter(|_| self.indifferent.binary_search(&agent).is_err()).map(|all| &all[agent.index()])
    }

    /// What the coalition at this position is called.
    pub fn label(&self, position: usize) -> String {
        let room = self.rooms.as_ref().and_then(|rooms| rooms[position].clone());
        room.unwrap_or_else(|| format!("Group {}", position + 1))
    }
}
