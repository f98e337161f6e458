//! The sum rules in the lanes of a frame: what they rule out in the exhaustive pass, and how they steer tabu search.
//!
//! The frame has a row of lanes for each class of each rule, in the model's order.

use super::frame::Frame;
use super::node::Node;
use crate::numerics::simd::{Mask, Vector};
use crate::solver::price::model::{ColumnModel, Member, SumClasses};

/// Each rule of the model, with the frame's row for its first class.
#[inline(always)]
fn with_rows<'m>(model: &'m ColumnModel) -> impl Iterator<Item = (&'m SumClasses<'m>, usize)> {
    model.sums.iter().scan(0, |next, sums| Some((sums, std::mem::replace(next, *next + sums.classes.len()))))
}

/// The most that the candidates can move a sum in one direction.
#[derive(Default)]
struct Swing {
    /// With all the seats that are left, and with all but one.
    all_seats: i64,
    but_one: i64,
    taken: usize,
}

impl Swing {
    /// Seats as many of these candidates as fit. The weights must come by falling magnitude.
    #[inline(always)]
    fn seat(&mut self, weight: i64, candidates: usize, room: usize) {
        let free = room - self.taken;
        self.all_seats += weight * candidates.min(free) as i64;
        self.but_one += weight * candidates.min(free.saturating_sub(1)) as i64;
        self.taken += candidates.min(free);
    }
}

/// Drops the candidates with whom some sum stays out of bounds, whoever else takes the `room` seats that are left.
/// Says whether there were any; `None` if no coalition of the node meets the rules.
#[inline(always)]
pub(super) fn propagate<V: Vector>(model: &ColumnModel, frame: &Frame, node: &mut Node, room: usize) -> Option<bool> {
    let mut changed = false;
    for (SumClasses { rule, classes }, first_row) in with_rows(model) {
        let rows = || classes.iter().enumerate().map(|(at, &(weight, _))| (weight, frame.in_class.row(first_row + at)));
        let count = |lanes: &[Mask]| {
            let (mut members, mut candidates) = (0, 0);
            for (chunk, lanes) in node.chunks.iter().zip(lanes) {
                members += i64::from((chunk.members & lanes).count_ones());
                candidates += (chunk.candidates & lanes).count_ones() as usize;
            }
            (members, candidates)
        };
        let (mut sum, mut up, mut down) = (0, Swing::default(), Swing::default());
        let (positive, negative) = (rows().take_while(|row| row.0 > 0), rows().rev().take_while(|row| row.0 < 0));
        let mut tally = |swing: &mut Swing, (weight, lanes): (i64, &[Mask])| {
            let (members, candidates) = count(lanes);
            sum += weight * members;
            swing.seat(weight, candidates, room);
        };
        positive.for_each(|row| tally(&mut up, row));
        negative.for_each(|row| tally(&mut down, row));
        if sum + up.all_seats < rule.least() || sum + down.all_seats > rule.most() {
            return None;
        }
        // The weights that a newcomer may have. Its own may be in a swing as well, which only widens the range.
        let fitting = rule.least() - sum - up.but_one..=rule.most() - sum - down.but_one;
        for vector in (0..node.chunks.len()).filter(|_| room > 0) {
            let (mut barred, mut weightless) = (0, Mask::MAX);
            for (weight, lanes) in rows() {
                barred |= if fitting.contains(&weight) { 0 } else { lanes[vector] };
                weightless &= !lanes[vector];
            }
            changed |= node.exclude::<V>(frame, vector, barred | if fitting.contains(&0) { 0 } else { weightless });
        }
    }
    Some(changed)
}

/// Sets `reliefs`, for each class's row, to how much nearer its rule is to being met after an agent of the class has
/// left the members, and after one has joined them.
pub(super) fn weigh_steps(model: &ColumnModel, members: &[Member], reliefs: &mut Vec<[f32; 2]>) {
    reliefs.clear();
    for sums in &model.sums {
        let sum = sums.sum(members);
        let relief = |change: i64| (sums.rule.miss(sum) - sums.rule.miss(sum + change)) as f32;
        reliefs.extend(sums.classes.iter().map(|&(weight, _)| [relief(-weight), relief(weight)]));
    }
}
