//! A partition as people read it: SVG, Graphviz DOT and CSV, and the text and numbers in them.

mod dot;
pub(crate) mod json;
pub(crate) mod number;
mod svg;
mod table;
pub(crate) mod text;
mod ties;
mod unmet;

use std::io::{self, Write};

pub(crate) use self::unmet::Unmet;
use crate::{Agent, Game, Partition, Value};

/// A partition with its utilities, from [`Report::picture`](crate::Report::picture).
pub struct Picture<'a>(Scene<'a>);

impl<'a> Picture<'a> {
    pub(crate) fn new(scene: Scene<'a>) -> Self {
        Self(scene)
    }

    /// Draws it as SVG, as `--picture` does.
    pub fn write_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        svg::write_svg(out, &self.0)
    }

    /// Writes it for Graphviz, as `--dot` does.
    pub fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
        dot::write_dot(out, &self.0)
    }

    /// Writes a table of agent, group and utility, as `--csv` does.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        table::write_csv(out, &self.0)
    }
}

/// What a picture or table shows.
pub(crate) struct Scene<'a> {
    /// With the values as they were stated, before any shift.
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
