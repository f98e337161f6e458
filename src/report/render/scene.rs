//! What a picture or table shows.

use crate::{Agent, Game, Partition, Value};

#[derive(Clone)]
pub(super) struct Scene<'a> {
    /// With the values as they were stated, before any shift.
    pub game: Game,
    pub partition: &'a Partition,
    /// One per agent, in the game's order; `None` if they are not to be shown.
    pub utilities: Option<&'a [Value]>,
    pub title: String,
    pub caption: Option<String>,
    /// What the legend says of a pair without a line, in place of its value.
    pub blank: Option<&'static str>,
    pub lists_objections: bool,
}

impl Scene<'_> {
    pub fn utility(&self, agent: Agent) -> Option<&Value> {
        self.utilities.map(|utilities| &utilities[agent.index()])
    }
}
