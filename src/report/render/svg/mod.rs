//! The partition as a picture: a card per group for small games, an ordered matrix for large ones.

mod cactus;
mod canvas;
mod cards;
mod legend;
mod matrix;
mod page;
mod ring;
mod stroke;

use std::io::{self, Write};

pub(crate) use self::cactus::write_cactus;
use self::canvas::{Canvas, MUTED, point, text_width};
use self::page::write_page;
use super::Scene;
use super::ties::Ties;
use crate::words::text::counted;

/// Beyond these sizes, cards become a tangle.
const MOST_AGENTS_ON_CARDS: usize = 64;
const LARGEST_CARD: usize = 24;

pub(super) fn write_svg(out: &mut dyn Write, scene: &Scene) -> io::Result<()> {
    let ties = Ties::new(scene);
    let mut page = heading(scene);
    let fits_on_cards = scene.game.agent_count() <= MOST_AGENTS_ON_CARDS
        && scene.partition.coalitions().iter().all(|members| members.len() <= LARGEST_CARD);
    let cards = fits_on_cards.then(|| cards::draw(scene, &ties));
    if let Some(cards) = &cards {
        page.stack(16.0, &cards.canvas);
    }
    if !cards.is_some_and(|cards| cards.shows_every_tie) {
        let matrix = matrix::draw(scene, &ties, page.size.x);
        page.stack(20.0, &matrix);
    }
    write_page(out, &scene.title, &page)
}

fn heading(scene: &Scene) -> Canvas {
    let (agents, groups) = (scene.first_room, scene.partition.coalitions().len());
    let noun = if agents < scene.game.agent_count() { "room" } else { "group" };
    let mut caption = format!("{} in {}", counted(agents, "agent"), counted(groups, noun));
    if let Some(result) = &scene.caption {
        caption = format!("{caption} · {result}");
    }
    let size = point(text_width(&scene.title, 22.0).max(text_width(&caption, 13.0)), 42.0);
    let mut canvas = Canvas { size, ..Canvas::default() };
    canvas.text(point(0.0, 10.0), 20.0, r#"font-weight="bold""#, &scene.title);
    canvas.text(point(0.0, 35.0), 13.0, format_args!(r#"fill="{MUTED}""#), &caption);
    canvas
}
