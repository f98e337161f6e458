//! Seats one coalition's members on a ring, with tied agents close and no name touching another.

use std::f64::consts::{PI, TAU};

use itertools::Itertools;

use super::canvas::{Point, point, text_width};
use crate::Agent;
use crate::report::render::Scene;
use crate::report::render::ties::Tie;
use crate::words::text::shortened;

pub(super) const NODE_RADIUS: f64 = 15.0;
pub(super) const NAME_FONT: f64 = 13.0;
const NAME_COLUMNS: usize = 24;
/// The least distance between neighbours, which leaves room to see a line and its arrow.
const SPACING: f64 = 54.0;

pub(super) struct Seat {
    pub agent: Agent,
    pub centre: Point,
    pub name: String,
    /// Where the name is anchored, and by which end.
    pub name_at: Point,
    pub anchor: &'static str,
    name_box: Bounds,
}

/// The seats, around the origin.
pub(super) struct Ring {
    pub seats: Vec<Seat>,
    pub bounds: Bounds,
}

#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub low: Point,
    pub high: Point,
}

impl Bounds {
    fn around(centre: Point, half: Point) -> Self {
        Self { low: centre - half, high: centre + half }
    }

    fn union(self, other: Self) -> Self {
        let low = point(self.low.x.min(other.low.x), self.low.y.min(other.low.y));
        Self { low, high: point(self.high.x.max(other.high.x), self.high.y.max(other.high.y)) }
    }

    fn meets(self, other: Self) -> bool {
        self.low.x < other.high.x && other.low.x < self.high.x && self.low.y < other.high.y && other.low.y < self.high.y
    }
}

impl Ring {
    /// Seats the agents clockwise, and widens the ring until their names are clear of each other.
    pub(super) fn new(scene: &Scene, order: &[Agent]) -> Self {
        let count = order.len() as f64;
        let mut radius =
            if order.len() == 1 { 0.0 } else { (SPACING / 2.0 / (PI / count).sin()).max(30.0 + 8.0 * count) };
        // An even ring starts half a step on, so that a pair lies level and no name is left at the very top.
        let first = if order.len().is_multiple_of(2) { -PI / count } else { 0.0 } - PI / 2.0;
        loop {
            let seat =
                |(at, &agent)| Seat::new(scene, agent, first + TAU * at as f64 / count, radius, order.len() <= 2);
            let seats = order.iter().enumerate().map(seat).collect_vec();
            if !seats.iter().array_combinations().any(|[a, b]| a.covers(b) || b.covers(a)) {
                let bounds = seats.iter().map(|seat| seat.name_box.union(seat.node_box())).reduce(Bounds::union);
                return Self { seats, bounds: bounds.expect("a coalition has a member") };
            }
            radius *= 1.05;
        }
    }
}

impl Seat {
    fn new(scene: &Scene, agent: Agent, angle: f64, radius: f64, name_below: bool) -> Self {
        let name = shortened(scene.game.name(agent), NAME_COLUMNS);
        let half = point(text_width(&name, NAME_FONT) / 2.0 + 2.0, 0.6 * NAME_FONT);
        let centre = point(angle.cos(), angle.sin()) * radius;
        let outward = if name_below { point(0.0, 1.0) } else { point(angle.cos(), angle.sin()) };
        let (anchor, shift) = match outward.x {
            x if x > 0.1 => ("start", half.x),
            x if x < -0.1 => ("end", -half.x),
            _ => ("middle", 0.0),
        };
        let name_at = centre + outward * (NODE_RADIUS + 5.0) + point(0.0, outward.y * half.y);
        Self { agent, centre, name, name_at, anchor, name_box: Bounds::around(name_at + point(shift, 0.0), half) }
    }

    fn node_box(&self) -> Bounds {
        Bounds::around(self.centre, point(NODE_RADIUS, NODE_RADIUS))
    }

    fn covers(&self, other: &Self) -> bool {
        self.name_box.meets(other.name_box) || self.name_box.meets(other.node_box())
    }
}

/// Swaps members while that shortens the ties around the ring, which removes most crossings.
pub(super) fn short_tie_order(members: &[Agent], ties: &[Tie]) -> Vec<Agent> {
    let index = |agent| members.binary_search(&agent).ok();
    let pairs = ties.iter().filter_map(|tie| index(tie.from).zip(index(tie.to))).collect_vec();
    let length = |seats: &[usize]| -> usize {
        pairs.iter().map(|&(a, b)| seats[a].abs_diff(seats[b])).map(|steps| steps.min(seats.len() - steps)).sum()
    };
    let mut seats = (0..members.len()).collect_vec();
    let mut shortest = length(&seats);
    loop {
        let before = shortest;
        for [a, b] in (0..members.len()).array_combinations() {
            seats.swap(a, b);
            match length(&seats) {
                shorter if shorter < shortest => shortest = shorter,
                _ => seats.swap(a, b),
            }
        }
        if shortest == before {
            return seats.into_iter().zip(members).sorted().map(|(_, &agent)| agent).collect();
        }
    }
}
