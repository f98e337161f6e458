//! A card per group, with the members on a ring and their likes and dislikes as lines.

use itertools::Itertools;

use super::Legend;
use super::canvas::{Canvas, INK, MUTED, Point, point, text_width};
use super::ring::{NAME_FONT, NODE_RADIUS, Ring, Seat};
use crate::render::Scene;
use crate::render::number::{brief, readable};
use crate::render::ties::{Feeling, GROUP_FILLS, Tie, Ties};

const GAP: f64 = 14.0;
const PADDING: f64 = 18.0;
const HEADER: f64 = 22.0;
const NARROWEST_PAGE: f64 = 520.0;
/// Lines between the groups would hide the names beyond this many.
const MOST_TIES_BETWEEN: usize = 40;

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
    let shows_every_tie = between.len() <= MOST_TIES_BETWEEN;
    if !shows_every_tie {
        between.clear();
    }
    let rings = scene.partition.coalitions().iter().map(|members| Ring::new(scene, members, &inside));
    let mut cards = rings.map(Card::new).collect_vec();
    let mut canvas = Canvas { size: arrange(&mut cards), ..Canvas::default() };

    let mut centres = vec![Point::default(); scene.game.agent_count()];
    for (position, card) in cards.iter().enumerate() {
        let fill = GROUP_FILLS[position % GROUP_FILLS.len()];
        canvas.rectangle(card.corner, card.size, format_args!(r#"rx="12" fill="{fill}""#));
        let style = format_args!(r#"font-weight="bold" fill="{MUTED}""#);
        canvas.text(card.corner + point(14.0, 19.0), 12.0, style, &format!("Group {}", position + 1));
        card.ring.seats.iter().for_each(|seat| centres[seat.agent.index()] = card.origin() + seat.centre);
    }
    for tie in between.iter().chain(&inside) {
        let ends = [tie.from, tie.to].map(|agent| centres[agent.index()]);
        canvas.titled(&ties.describe(tie), |canvas| Stroke::of(scene, ties, tie).draw(canvas, ends, NODE_RADIUS + 1.0));
    }
    for (position, card) in cards.iter().enumerate() {
        for seat in &card.ring.seats {
            draw_member(&mut canvas, scene, seat, card.origin(), GROUP_FILLS[position % GROUP_FILLS.len()]);
        }
    }
    let legend = legend(ties, &inside, &between, shows_every_tie, canvas.size.x);
    canvas.stack(10.0, &legend);
    Cards { canvas, shows_every_tie }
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
    canvas.titled(&format!("{}: utility {}", scene.game.name(seat.agent), readable(utility)), |canvas| {
        draw_node(canvas, origin + seat.centre, NODE_RADIUS, Feeling::of(utility), &brief(utility));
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
    let font = (1.65 * radius / text_width(label, 1.0)).min(12.0);
    canvas.text(centre, font, format_args!(r#"text-anchor="middle" font-weight="bold" fill="{ink}""#), label);
}

#[derive(Clone, Copy)]
struct Stroke {
    feeling: Feeling,
    width: f64,
    opacity: f64,
    arrow: bool,
    /// The sideways pull on the middle of the line, as a share of its length.
    bend: f64,
}

impl Stroke {
    const SAMPLE: Self = Self { feeling: Feeling::Like, width: 2.0, opacity: 0.9, arrow: false, bend: 0.0 };
    const FAINT: f64 = 0.25;

    fn of(scene: &Scene, ties: &Ties, tie: &Tie) -> Self {
        let (feeling, arrow) = (tie.feeling, !tie.mutual);
        if !scene.partition.are_together(tie.from, tie.to) {
            return Self { feeling, arrow, width: 0.8 + 0.7 * tie.strength, opacity: Self::FAINT, bend: 0.16 };
        }
        let crowding = (6.0 / scene.partition.coalition_of(tie.from).len() as f64).sqrt().min(1.0);
        let is_opposed = arrow && *scene.game.value(tie.to, tie.from) != ties.background;
        let (width, opacity) = (0.6 + 1.8 * tie.strength * crowding, 0.55 + 0.35 * tie.strength);
        Self { feeling, arrow, width, opacity, bend: if is_opposed { 0.08 } else { 0.0 } }
    }

    /// Draws from one end to the other, stopping `clearance` short of each.
    fn draw(self, canvas: &mut Canvas, [from, to]: [Point; 2], clearance: f64) {
        let Self { width, opacity, .. } = self;
        let control = (from + to) * 0.5 + (to - from).normal() * self.bend;
        let (start, back) = (from + (control - from).unit() * clearance, (control - to).unit());
        let (tip, head) = (to + back * clearance, if self.arrow { 5.5 + width } else { 0.0 });
        let (end, colour) = (tip + back * head, self.feeling.colour());
        let dashes = if self.feeling == Feeling::Like { "" } else { r#" stroke-dasharray="5 3""# };
        let style = format_args!(r#"fill="none" stroke="{colour}" stroke-width="{width:.1}" opacity="{opacity:.2}""#);
        canvas.add(format_args!(r#"<path d="M{start}Q{control} {end}" {style}{dashes}/>"#));
        if self.arrow {
            let [left, right] = [0.45, -0.45].map(|side| end + back.normal() * (side * head));
            canvas.add(format_args!(r#"<path d="M{tip}L{left} {right}z" fill="{colour}" opacity="{opacity:.2}"/>"#));
        }
    }
}

fn legend(ties: &Ties, inside: &[Tie], between: &[Tie], shows_every_tie: bool, width: f64) -> Canvas {
    let mut legend = Legend::new(width);
    legend.entry(18.0, "utility", |canvas, at| draw_node(canvas, at + point(9.0, 0.0), 9.0, Feeling::Like, "u"));
    let mut sample = |meaning: &str, stroke: Stroke| {
        legend.entry(26.0, meaning, |canvas, at| stroke.draw(canvas, [at, at + point(26.0, 0.0)], 0.0));
    };
    for feeling in inside.iter().chain(between).map(|tie| tie.feeling).unique().sorted() {
        sample(feeling.name(), Stroke { feeling, ..Stroke::SAMPLE });
    }
    if inside.iter().chain(between).any(|tie| !tie.mutual) {
        sample("one way", Stroke { arrow: true, ..Stroke::SAMPLE });
    }
    if !between.is_empty() {
        sample("between groups", Stroke { opacity: Stroke::FAINT, width: 1.5, ..Stroke::SAMPLE });
    }
    let scope = if shows_every_tie { "" } else { " within a group" };
    legend.remark(&format!("no line{scope}: {}", readable(&ties.background)));
    legend.canvas
}
