//! A partition as people read it: SVG, Graphviz DOT and CSV, and the text and numbers in them.

mod discreet;
mod dot;
pub(crate) mod json;
mod scene;
mod svg;
pub(super) mod table;
mod ties;
mod unmet;

use std::io::{self, Write};

use self::discreet::Secrets;
use self::scene::Scene;
pub(crate) use self::svg::write_cactus;
pub(crate) use self::unmet::Unmet;
use crate::{Game, Partition, Value};

/// A partition with its utilities, from [`Report::picture`](crate::Report::picture).
///
/// If the game [is confidential](Game::is_confidential), it does not show who objects to whom, nor figures from which that
/// follows, unless [`Picture::show_objections`] asks.
pub struct Picture<'a> {
    scene: Scene<'a>,
    shows_objections: bool,
}

impl<'a> Picture<'a> {
    pub(crate) fn new(
        game: &Game,
        partition: &'a Partition,
        utilities: &'a [Value],
        title: String,
        caption: Option<String>,
    ) -> Self {
        let (first_room, rooms) = (game.occupants().len(), game.room_names(partition));
        let indifferent = game.rooms().filter(|&room| !game.has_values(room)).collect();
        let (game, utilities) = (game.clone(), Some(utilities));
        let scene = Scene {
            game,
            partition,
            utilities,
            first_room,
            indifferent,
            rooms,
            title,
            caption,
            blank: None,
            lists_objections: true,
        };
        Self { scene, shows_objections: false }.show_objections(false)
    }

    /// Whether to show every value and utility, as `--show-objections` does.
    #[must_use]
    pub fn show_objections(self, show: bool) -> Self {
        Self { shows_objections: show || !self.scene.game.is_confidential(), ..self }
    }

    /// Whether the drawings leave out values: objections, or all grades where everyone was graded.
    pub fn hides_values(&self) -> bool {
        !self.shows_objections && Secrets::of(&self.scene).has_ties()
    }

    /// Whether utilities and welfare are left out, because someone objects to a companion.
    pub fn hides_utilities(&self) -> bool {
        !self.shows_objections && Secrets::of(&self.scene).has_utilities()
    }

    /// Draws it as SVG, as `--picture` does.
    pub fn write_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        svg::write_svg(out, &self.shown())
    }

    /// Writes it for Graphviz, as `--dot` does.
    pub fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
        dot::write_dot(out, &self.shown())
    }

    /// Writes a table of agent, group and utility, as `--csv` does.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        table::write_csv(out, &self.shown())
    }

    fn shown(&self) -> Scene<'_> {
        if self.shows_objections { self.scene.clone() } else { Secrets::of(&self.scene).remove() }
    }
}
