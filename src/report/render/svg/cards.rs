//! A card per group, with the members on a ring and their likes and dislikes as lines.

use itertools::Itertools;

use super::canvas::{Canvas, INK, MUTED, Point, point, text_width};
use super::legend::Legend;
use super::ring::{NAME_FONT, NODE_RADIUS, Ring, Seat, short_tie_order};
use super::stroke::Stroke;
use crate::Agent;
use crate::report::render::Scene;
use crate::report::render::ties::{Feeling, GROUP_FILLS, Tie, Ties};
use crate::words::number::{brief, readable};
use crate::words::text::shortened;

const GAP: f64 = 14.0;
const PADDING: f64 = 18.0;
const HEADER: f64 = 22.0;
const NARROWEST_PAGE: f64 = 520.0;
/// Lines between the groups would hide the names beyond this many, or beyond two for each agent.
const MOST_TIES_BETWEEN: usize = 40;
const TURNING_ROUNDS: usize = 2;

pub(super) struct Cards {
    pub canvas: Canvas,
    pub shows_every_tie: bool,
}

struct Card {
    ring: Ring,
    corner: Point,
    size: Point,
}

impl Card {
    fn new(ring: Ring) -> Self {
        let content = ring.bounds.high - ring.bounds.low;
        let size = point(content.x.max(60.0), content.y + HEADER) + point(PADDING, PADDING) * 2.0;
        Self { ring, corner: Point::default(), size }
    }

    /// Where the ring's origin lies on the page.
    fn origin(&self) -> Point {
        self.corner + (self.size + point(0.0, HEADER) - self.ring.bounds.low - self.ring.bounds.high) * 0.5
    }
}

pub(super) fn draw(scene: &Scene, ties: &Ties) -> Cards {
    let (inside, mut between): (Vec<_>, Vec<_>) =
        ties.lines().partition(|tie| scene.partition.are_together(tie.from, tie.to));
    let shows_every_tie = between.len() <= MOST_TIES_BETWEEN.min(2 * scene.game.agent_count());
    if !shows_every_tie {
        between.clear();
    }
    let orders = scene.partition.coalitions().iter().map(|members| short_tie_order(members, &inside));
    let mut cards = orders.map(|order| Card::new(Ring::new(scene, &order))).collect_vec();
    for _ in 0..TURNING_ROUNDS {
        arrange(&mut cards);
        let mut centres = centres(&cards);
        for card in &mut cards {
            *card = Card::new(Ring::new(scene, &turn_to_others(&card.ring, &between, &mut centres)));
        }
    }
    let page = arrange(&mut cards);
    let (mut canvas, centres) = (Canvas { size: page, ..Canvas::default() }, centres(&cards));
    for (position, card) in cards.iter().enumerate() {
        let fill = GROUP_FILLS[position % GROUP_FILLS.len()];
        canvas.rectangle(card.corner, card.size, format_args!(r#"rx="12" fill="{fill}""#));
        let style = format_args!(r#"font-weight="bold" fill="{MUTED}""#);
        canvas.text(
            card.corner + point(14.0, 19.0),
            12.0,
            style,
            &shortened(&scene.label(position), ((card.size.x - 20.0) / 8.0) as usize),
        );
    }
    for tie in between.iter().chain(&inside) {
        let ends = [tie.from, tie.to].map(|agent| centres[agent.index()]);
        let others = scene.game.agents().filter(|&agent| agent != tie.from && agent != tie.to);
        let obstacles = others.map(|agent| centres[agent.index()]).collect_vec();
        let stroke = Stroke::of(scene, ties, tie).avoiding(ends, &obstacles, page);
        canvas.titled(&ties.describe(tie), |canvas| stroke.draw(canvas, ends, NODE_RADIUS + 1.0));
    }
    for (position, card) in cards.iter().enumerate() {
        for seat in &card.ring.seats {
            draw_member(&mut canvas, scene, seat, card.origin(), GROUP_FILLS[position % GROUP_FILLS.len()]);
        }
    }
    let legend = legend(scene, ties, &inside, &between, shows_every_tie, canvas.size.x);
    canvas.stack(10.0, &legend);
    Cards { canvas, shows_every_tie }
}

/// Each agent's place on the page, in the game's order.
fn centres(cards: &[Card]) -> Vec<Point> {
    let seats =
        cards.iter().flat_map(|card| card.ring.seats.iter().map(|seat| (seat.agent, card.origin() + seat.centre)));
    seats.sorted_by_key(|&(agent, _)| agent).map(|(_, centre)| centre).collect()
}

/// The rotation or reflection of the ring with the shortest ties to other groups. Updates `centres` to it.
fn turn_to_others(ring: &Ring, between: &[Tie], centres: &mut [Point]) -> Vec<Agent> {
    let order = ring.seats.iter().map(|seat| seat.agent).collect_vec();
    let places = order.iter().map(|agent| centres[agent.index()]).collect_vec();
    let mut length_with = |order: &Vec<Agent>| {
        order.iter().zip(&places).for_each(|(agent, &place)| centres[agent.index()] = place);
        between.iter().map(|tie| (centres[tie.from.index()] - centres[tie.to.index()]).length()).sum::<f64>() as u64
    };
    let rotations = (0..order.len()).map(|start| [&order[start..], &order[..start]].concat());
    let turns = rotations.flat_map(|turned| [turned.clone(), turned.into_iter().rev().collect()]);
    let best = turns.min_by_key(&mut length_with).unwrap_or_default();
    length_with(&best);
    best
}

/// Places the cards in rows of one width, in their order, and returns the size of the whole.
fn arrange(cards: &mut [Card]) -> Point {
    let row_width = |row: &[Card]| row.iter().map(|card| card.size.x + GAP).sum::<f64>() - GAP;
    let row_height = |row: &[Card]| row.iter().map(|card| card.size.y).fold(0.0, f64::max);
    // Of the page widths up to a wide screen's, take the one that wastes least, with a dislike of tall pages.
    let layouts = (0..=34).map(|step| {
        let rows = break_rows(cards, NARROWEST_PAGE + 20.0 * f64::from(step));
        let width = rows.iter().map(|row| row_width(&cards[row.clone()])).fold(NARROWEST_PAGE, f64::max);
        let height = rows.iter().map(|row| row_height(&cards[row.clone()]) + GAP).sum::<f64>() - GAP;
        (width * height + 0.3 * height * height + 0.1 * width * width, rows, point(width, height))
    });
    let (_, rows, page) = layouts.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a width to try");
    let mut top = 0.0;
    for row in rows {
        let row = &mut cards[row];
        let (spare, height) = ((page.x - row_width(row)) / row.len() as f64, row_height(row));
        let mut left = 0.0;
        for card in row {
            (card.corner, card.size) = (point(left, top), point(card.size.x + spare, height));
            left += card.size.x + GAP;
        }
        top += height + GAP;
    }
    page
}

fn break_rows(cards: &[Card], width: f64) -> Vec<std::ops::Range<usize>> {
    let (mut starts, mut used) = (vec![0], 0.0);
    for (at, card) in cards.iter().enumerate() {
        if at > 0 && used + card.size.x > width {
            starts.push(at);
            used = 0.0;
        }
        used += card.size.x + GAP;
    }
    starts.into_iter().chain([cards.len()]).tuple_windows().map(|(start, end)| start..end).collect()
}

fn draw_member(canvas: &mut Canvas, scene: &Scene, seat: &Seat, origin: Point, card_fill: &str) {
    let utility = scene.utility(seat.agent);
    let figure = utility.map_or_else(String::new, |utility| format!(": utility {}", readable(utility)));
    canvas.titled(&format!("{}{figure}", scene.game.name(seat.agent)), |canvas| {
        let (feeling, label) =
            utility.map_or((Feeling::Like, String::new()), |utility| (Feeling::of(utility), brief(utility)));
        draw_node(canvas, origin + seat.centre, NODE_RADIUS, feeling, &label);
        // The halo keeps a name readable where a line passes behind it.
        let halo =
            format_args!(r#"stroke="{card_fill}" stroke-width="4" stroke-linejoin="round" paint-order="stroke""#);
        canvas.text(
            origin + seat.name_at,
            NAME_FONT,
            format_args!(r#"text-anchor="{}" {halo}"#, seat.anchor),
            &seat.name,
        );
    });
}

fn draw_node(canvas: &mut Canvas, centre: Point, radius: f64, feeling: Feeling, label: &str) {
    let (fill, ink) = if feeling == Feeling::Like { ("white", INK) } else { (feeling.colour(), "white") };
    let Point { x, y } = centre;
    canvas.add(format_args!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" fill="{fill}" stroke="{INK}"/>"#));
    if !label.is_empty() {
        let font = (1.65 * radius / text_width(label, 1.0)).min(12.0);
        canvas.text(centre, font, format_args!(r#"text-anchor="middle" font-weight="bold" fill="{ink}""#), label);
    }
}

fn legend(scene: &Scene, ties: &Ties, inside: &[Tie], between: &[Tie], shows_every_tie: bool, width: f64) -> Canvas {
    let mut legend = Legend::new(width);
    if scene.utilities.is_some() {
        legend.entry(18.0, "utility", |canvas, at| draw_node(canvas, at + point(9.0, 0.0), 9.0, Feeling::Like, "u"));
    }
    let mut sample = |meaning: &str, stroke: Stroke| {
        legend.entry(26.0, meaning, |canvas, at| stroke.draw(canvas, [at, at + point(26.0, 0.0)], 0.0));
    };
    for feeling in inside.iter().chain(between).map(|tie| tie.feeling).unique().sorted() {
        sample(feeling.name(), Stroke { feeling, ..Stroke::PLAIN });
    }
    if inside.iter().chain(between).any(|tie| !tie.mutual) {
        sample("one way", Stroke { arrow: true, ..Stroke::PLAIN });
    }
    if !between.is_empty() {
        sample("between groups", Stroke::FAINT);
    }
    let scope = if shows_every_tie { "" } else { " within a group" };
    legend.remark(&format!("no line{scope}: {}", ties.background_in_words()));
    legend.canvas
}
