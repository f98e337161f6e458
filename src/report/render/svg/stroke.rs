//! The line for a like or dislike, bent so that it does not seem to end at someone whom it only passes.

use super::canvas::{Canvas, Point};
use super::ring::NODE_RADIUS;
use crate::report::render::Scene;
use crate::report::render::ties::{Feeling, Tie, Ties};

/// How far a line tries to stay from the centre of a node that it passes.
const CLEARANCE: f64 = NODE_RADIUS + 7.0;
const PROBES: u8 = 60;

#[derive(Clone, Copy)]
pub(super) struct Stroke {
    pub feeling: Feeling,
    pub width: f64,
    pub opacity: f64,
    pub arrow: bool,
    /// The sideways pull on the middle of the line, as a share of its length.
    pub bend: f64,
}

impl Stroke {
    pub(super) const PLAIN: Self = Self { feeling: Feeling::Like, width: 2.0, opacity: 0.9, arrow: false, bend: 0.0 };
    pub(super) const FAINT: Self = Self { width: 1.5, opacity: 0.25, ..Self::PLAIN };

    pub(super) fn of(scene: &Scene, ties: &Ties, tie: &Tie) -> Self {
        let (feeling, arrow) = (tie.feeling, !tie.mutual);
        // Two arrows between one pair bend to opposite sides.
        let bend = if arrow && *scene.game.value(tie.to, tie.from) != ties.background { 0.08 } else { 0.0 };
        if !scene.partition.are_together(tie.from, tie.to) {
            return Self { feeling, arrow, bend, width: 0.8 + 0.7 * tie.strength, ..Self::FAINT };
        }
        let crowding = (6.0 / scene.partition.coalition_of(tie.from).len() as f64).sqrt().min(1.0);
        Self { feeling, arrow, bend, width: 0.6 + 1.8 * tie.strength * crowding, opacity: 0.55 + 0.35 * tie.strength }
    }

    /// Bends the line as little as will keep it off the `obstacles` and on the page.
    pub(super) fn avoiding(self, [from, to]: [Point; 2], obstacles: &[Point], page: Point) -> Self {
        let cost = |stroke: &Self| {
            let control = stroke.control([from, to]);
            let curve = (1..PROBES).map(|probe| f64::from(probe) / f64::from(PROBES));
            let curve = curve.map(|t| from * (1.0 - t).powi(2) + control * (2.0 * t * (1.0 - t)) + to * t.powi(2));
            let intrusion =
                |&node: &Point| curve.clone().map(|at| CLEARANCE - (at - node).length()).fold(0.0, f64::max);
            let strays = curve.clone().any(|at| !(0.0..page.x).contains(&at.x) || !(0.0..page.y).contains(&at.y));
            obstacles.iter().map(intrusion).sum::<f64>() + 12.0 * stroke.bend.abs() + if strays { 1e3 } else { 0.0 }
        };
        if cost(&self) == 0.0 {
            return self;
        }
        let steps = if self.bend > 0.0 { 0..=12 } else { -14..=14 };
        let choices = steps.map(|step| Self { bend: self.bend + 0.03 * f64::from(step), ..self });
        choices.map(|stroke| (cost(&stroke), stroke)).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(self, |(_, best)| best)
    }

    fn control(self, [from, to]: [Point; 2]) -> Point {
        (from + to) * 0.5 + (to - from).normal() * self.bend
    }

    /// Draws from one end to the other, stopping `short` of each.
    pub(super) fn draw(self, canvas: &mut Canvas, [from, to]: [Point; 2], short: f64) {
        let Self { width, opacity, .. } = self;
        let control = self.control([from, to]);
        let (start, back) = (from + (control - from).unit() * short, (control - to).unit());
        let (tip, head) = (to + back * short, if self.arrow { 5.5 + width } else { 0.0 });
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
