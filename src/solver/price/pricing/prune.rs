//! Decides what becomes of a node of the pricing search: floors first, then the bounds, then a branch.

use super::bounds::{self, Bound, Row, Scratch, View};
use super::convex::Ascent;
use super::frame::Frame;
use super::node::{Node, bit};
use super::{last_seat, sums};
use crate::numerics::simd::{Bits, Mask, Vector, WIDTH};
use crate::solver::price::model::ColumnModel;
use crate::solver::search::{Measure, Parameters};

pub(super) enum Action {
    Prune,
    /// No one else can join.
    Leaf,
    /// At most one more can join.
    LastSeat,
    Branch(usize),
}

/// Examines nodes one after the other, in the same buffers.
pub(super) struct Pruner<'a> {
    pub members: Vec<usize>,
    pub candidates: Vec<usize>,
    pub scratch: Vec<Scratch>,
    rows: Vec<Row>,
    ascent: Ascent,
    spare: Vec<f32>,
    masks: Vec<Mask>,
    /// The length of the steps in the biases. It grows until steps overshoot, which depends on the game.
    pace: f32,
    parameters: &'a Parameters,
    /// Whether the last node that was left open needed a quadratic bound.
    pub interacting: bool,
    pub work: u64,
}

/// What a bound has done to a node.
enum Effect {
    Prune,
    Changed,
    Nothing,
}

impl<'a> Pruner<'a> {
    pub(super) fn new(vectors: usize, parameters: &'a Parameters) -> Self {
        let (members, candidates, rows, ascent, spare, masks) = Default::default();
        let scratch = vec![Scratch::default(); vectors];
        Self {
            members,
            candidates,
            scratch,
            rows,
            ascent,
            spare,
            masks,
            pace: 1.0,
            parameters,
            interacting: false,
            work: 0,
        }
    }

    /// Shrinks the node by floors and bounds as far as they go. Leaves its members and candidates listed.
    #[inline(always)]
    pub(super) fn examine<V: Vector>(
        &mut self,
        model: &ColumnModel,
        frame: &Frame,
        node: &mut Node,
        threshold: f32,
    ) -> Action {
        let parameters = self.parameters;
        'again: loop {
            if !self.propagate::<V>(model, frame, node) {
                return Action::Prune;
            }
            node.list(&mut self.members, |chunk| chunk.members);
            let room = model.max_size - node.size;
            if room == 1 {
                self.work += 10 + (node.chunks.len() * (4 + self.members.len())) as u64;
                last_seat::keep_reaching::<V>(frame, node, &self.members, threshold);
            }
            node.list(&mut self.candidates, |chunk| chunk.candidates);
            if room == 0 || self.candidates.is_empty() {
                return Action::Leaf;
            } else if room == 1 {
                return Action::LastSeat;
            }
            let view = View { frame, members: &self.members, candidates: &self.candidates, room, parameters };
            let scratch = &mut self.scratch[..node.chunks.len()];
            let vectors = node.chunks.len() as u64;
            let interacting = room > parameters.pricing_little_room.min(self.candidates.len())
                && self.candidates.len() <= parameters.many_candidates
                && model.companions_differ()
                && candidates_interact::<V>(node);
            let split =
                frame.split.as_ref().filter(|_| interacting && view.candidates.len() > parameters.few_candidates);
            if !interacting || split.is_none() && room < self.candidates.len() / 2 {
                let (mut pace, mut previous) = (0.5, f32::INFINITY);
                for _ in 0..parameters.pricing_linear_steps {
                    self.work += 60 + vectors * (15 + view.members.len() as u64 + 3 * room.min(12) as u64);
                    let bound = bounds::linear::<V>(&view, node, scratch, &mut self.spare);
                    match fix::<V>(frame, node, scratch, bound, threshold, &mut self.masks) {
                        Effect::Prune => return Action::Prune,
                        Effect::Changed => continue 'again,
                        Effect::Nothing
                            if bound.total - threshold
                                > parameters.pricing_linear_hope * (previous - bound.total).abs() =>
                        {
                            break;
                        }
                        Effect::Nothing => previous = bound.total,
                    }
                    bounds::steer_linear::<V>(&view, node, scratch, bound, pace);
                    pace *= 0.5;
                }
            }
            self.interacting = interacting;
            if let Some(split) = split {
                let bound = V::apart(
                    #[inline(always)]
                    || self.ascent.run::<V>(split, &view, node, scratch, threshold),
                );
                self.work += self.ascent.work as u64;
                match fix::<V>(frame, node, scratch, bound, threshold, &mut self.masks) {
                    Effect::Prune => return Action::Prune,
                    Effect::Changed => continue 'again,
                    Effect::Nothing => {}
                }
            } else if interacting {
                let mut previous = f32::INFINITY;
                for _ in 0..parameters.roof_steps {
                    self.work += 40 + vectors * (20 + 2 * view.candidates.len() as u64);
                    let bound = V::apart(
                        #[inline(always)]
                        || bounds::quadratic::<V>(&view, node, scratch, &mut self.rows, &mut self.spare),
                    );
                    if bound.total < threshold {
                        return Action::Prune;
                    }
                    if previous.is_finite() {
                        let factor =
                            if bound.total > previous { parameters.roof_pace_cut } else { parameters.roof_pace_growth };
                        self.pace = (self.pace * factor).clamp(parameters.roof_least_pace, parameters.roof_most_pace);
                    }
                    bounds::steer_quadratic::<V>(&view, node, scratch, bound, self.pace);
                    match fix::<V>(frame, node, scratch, bound, threshold, &mut self.masks) {
                        Effect::Prune => return Action::Prune,
                        Effect::Changed => continue 'again,
                        Effect::Nothing
                            if bound.total - threshold > parameters.roof_hope * (previous - bound.total) =>
                        {
                            break;
                        }
                        Effect::Nothing => previous = bound.total,
                    }
                }
            }
            return Action::Branch(choose::<V>(parameters, model, node, scratch, interacting));
        }
    }

    /// The node's bound by the split if there is one, and else by the roof dual. Each lane's reach must be set.
    #[inline(always)]
    pub(super) fn measure<V: Vector>(&mut self, frame: &Frame, node: &mut Node, room: usize) -> f32 {
        let parameters = self.parameters;
        node.list(&mut self.members, |chunk| chunk.members);
        node.list(&mut self.candidates, |chunk| chunk.candidates);
        let view = View { frame, members: &self.members, candidates: &self.candidates, room, parameters };
        let (scratch, mut least) = (&mut self.scratch[..node.chunks.len()], f32::INFINITY);
        if let Some(split) = &frame.split {
            return self.ascent.run::<V>(split, &view, node, scratch, f32::NEG_INFINITY).total;
        }
        for _ in 0..parameters.roof_steps {
            self.work += (node.chunks.len() * (20 + 2 * view.candidates.len())) as u64;
            let bound = bounds::quadratic::<V>(&view, node, scratch, &mut self.rows, &mut self.spare);
            bounds::steer_quadratic::<V>(&view, node, scratch, bound, self.pace);
            least = least.min(bound.total);
        }
        least
    }

    /// Applies floors, needs, sums, sizes and connectedness until nothing changes, and sets each lane's reach.
    /// False if no coalition is left.
    #[inline(always)]
    fn propagate<V: Vector>(&mut self, model: &ColumnModel, frame: &Frame, node: &mut Node) -> bool {
        loop {
            self.work += (10 + 4 * node.chunks.len() + frame.needs.len()) as u64;
            let mut changed = false;
            for &[a, b] in &frame.needs {
                if node.is_member(a) && !node.is_member(b) {
                    if !node.is_candidate(b) {
                        return false;
                    }
                    node.include::<V>(frame, b);
                    changed = true;
                } else if !node.is_member(b) && !node.is_candidate(b) {
                    changed |= node.exclude::<V>(frame, a / WIDTH, bit(a));
                }
            }
            let Some(room) = model.max_size.checked_sub(node.size) else { return false };
            let Some(has_dropped) = sums::propagate::<V>(model, frame, node, room) else { return false };
            changed |= has_dropped;
            let mut frontier = 0;
            for vector in 0..node.chunks.len() {
                let reach = node.reach::<V>(frame, vector, room);
                self.scratch[vector].reach = reach.store();
                let hopeless = reach.below(V::load(&frame.traits[vector].floor));
                if hopeless & node.chunks[vector].members != 0 {
                    return false;
                }
                // With no room the candidates no longer matter, and dropping them one by one would only cost time.
                changed |= room > 0 && node.exclude::<V>(frame, vector, hopeless);
                frontier |= node.chunks[vector].candidates & node.chunks[vector].frontier;
            }
            if model.connected_only && frontier == 0 {
                for vector in 0..node.chunks.len() {
                    changed |= node.exclude::<V>(frame, vector, Mask::MAX);
                }
            }
            if !changed {
                return node.size + node.candidate_count() >= model.min_size;
            }
        }
    }
}

/// Whether some candidate likes another.
#[inline(always)]
fn candidates_interact<V: Vector>(node: &Node) -> bool {
    let mut hopeful = 0;
    for chunk in &node.chunks {
        hopeful |= V::zero().below(V::load(&chunk.potential)) & chunk.candidates;
    }
    hopeful != 0
}

/// Drops the candidates with whom the threshold is out of reach, and takes those without whom it is.
#[inline(always)]
fn fix<V: Vector>(
    frame: &Frame,
    node: &mut Node,
    scratch: &[Scratch],
    bound: Bound,
    threshold: f32,
    needed: &mut Vec<Mask>,
) -> Effect {
    let slack = bound.total - threshold;
    if slack < 0.0 {
        return Effect::Prune;
    }
    // The subtraction above and the two below round too.
    let slack = slack * (1.0 + 4.0 * f32::EPSILON);
    let mut effect = Effect::Nothing;
    needed.clear();
    for (vector, scratch) in scratch.iter().enumerate() {
        let gain = V::load(&scratch.gain);
        needed.push(V::splat(bound.first_out + slack).below(gain) & node.chunks[vector].candidates);
        if node.exclude::<V>(frame, vector, gain.below(V::splat(bound.last_in - slack))) {
            effect = Effect::Changed;
        }
    }
    for (vector, &mask) in needed.iter().enumerate() {
        for lane in Bits(mask) {
            if !node.is_candidate(vector * WIDTH + lane) {
                return Effect::Prune;
            }
            node.include::<V>(frame, vector * WIDTH + lane);
            effect = Effect::Changed;
        }
    }
    effect
}

/// The candidate to branch on: the one that most of the bound hangs on. Where coalitions are connected, one who is not
/// linked to a member yet is taken only under a plain sum, and must weigh far more.
#[inline(always)]
fn choose<V: Vector>(
    parameters: &Parameters,
    model: &ColumnModel,
    node: &Node,
    scratch: &[Scratch],
    interacting: bool,
) -> usize {
    let (mut best, mut best_lane) = (f32::NEG_INFINITY, 0);
    for (vector, (chunk, scratch)) in node.chunks.iter().zip(scratch).enumerate() {
        let near = if model.connected_only { chunk.candidates & chunk.frontier } else { chunk.candidates };
        let open = if interacting && model.scaled.measure == Measure::Sum { chunk.candidates } else { near };
        if open == 0 {
            continue;
        }
        let merit = V::load(if interacting { &scratch.weight } else { &scratch.gain });
        let merit = merit.select(near, merit.abs() * V::splat(parameters.pricing_far_weight) - V::splat(1e-3));
        let merit = merit.max(V::splat(f32::MIN)).select(open, V::splat(f32::NEG_INFINITY));
        let greatest = merit.greatest();
        if greatest > best {
            (best, best_lane) =
                (greatest, vector * WIDTH + (!merit.below(V::splat(greatest)) & open).trailing_zeros() as usize);
        }
    }
    best_lane
}
