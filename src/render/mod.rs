//! A partition as people read it: SVG, Graphviz DOT and CSV, and the text and numbers in them.

mod dot;
pub(crate) mod number;
mod svg;
mod table;
pub(crate) mod text;
mod ties;

pub(crate) use dot::write_dot;
pub(crate) use svg::write_svg;
pub(crate) use table::write_csv;

use crate::{Agent, Game, Partition, Value};

/// What a picture or table shows.
pub(crate) struct Scene<'a> {
    pub game: &'a Game,
    pub partition: &'a Partition,
    /// One per agent, in the game's order.
    pub utilities: &'a [Value],
    pub title: String,
    pub caption: Option<String>,
}

impl Scene<'_> {
    fn utility(&self, agent: Agent) -> &Value {
        &self.utilities[agent.index()]
    }
}
