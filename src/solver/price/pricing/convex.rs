//! A bound by convex quadratic programming, for dense games in which the roof dual is weak (after Billionnet and Elloumi,
//! 2007).
//!
//! With each term under a fixed line, the reduced cost is a quadratic function of who joins. The duals of a node's
//! [semidefinite](super::semidefinite) program split it into a linear part, pair terms that are not positive, and `−xᵀSx`
//! for a semidefinite `S`. The pair terms among candidates are dropped, and `−xᵀSx ≤ yᵀSy − 2 yᵀSx` for any point `y`.
//! An ascent moves that point, and the members' lines with it.

use super::bounds::{self, Bound, Scratch, View};
use super::frame::Frame;
use super::node::{Chunk, Node};
use super::semidefinite::Program;
use super::split::{CROWDING, LINEAR, RESPONSE, ROOT, SLOPE, STEP, Split};
use super::table::has;
use crate::numerics::outward;
use crate::numerics::simd::{Bits, Lanes, Vector, WIDTH};
use crate::solver::search::Parameters;

/// The dual of the size limit stays below this, so that a diverging step leaves the bound finite. Any dual that is not
/// negative is valid.
const MOST_SEAT_PRICE: f32 = 1e3;

impl Split {
    /// Becomes the split for a node that fills its frame, and whose coalitions have at most `most` members. Any slopes
    /// and duals that are not negative will do. Everything is rounded up.
    #[inline(always)]
    pub(super) fn fit<V: Vector>(
        &mut self,
        parameters: &Parameters,
        frame: &Frame,
        node: &Node,
        program: &Program,
        most: usize,
    ) {
        let n = frame.agents.len();
        self.reset(n, frame.vectors());
        self.curvature.clone_from(&program.curvature);
        self.made_for = (node.size, n - node.size);
        self.charge = node.charge;
        let (mut linear, mut magnitudes) = (Vec::new(), Vec::new());
        for lane in 0..n {
            let credit = f64::from(node.chunks[lane / WIDTH].credit.0[lane % WIDTH]);
            let own = f64::from(self.curvature.get(lane, lane)) + f64::from(program.crowding(lane)) * (most - 1) as f64;
            let own =
                own + f64::from(program.slope(lane)) * f64::from(frame.traits[lane / WIDTH].head_start.0[lane % WIDTH]);
            linear.push(own + credit);
            // The credit was rounded to an `f32`.
            magnitudes.push(own + 1e6 * credit.abs());
        }
        for a in 0..n {
            for b in (0..a).filter(|&b| has(frame.compatible.row(a), b)) {
                let line = |from: usize, to: usize| f64::from(program.slope(from)) * f64::from(frame.value(from, to));
                let (given, received) = (line(a, b), line(b, a));
                let crowding = f64::from(program.crowding(a)) + f64::from(program.crowding(b));
                let charge = crowding + f64::from(program.charged(a, b));
                let curvature = 2.0 * f64::from(self.curvature.get(a, b));
                let pair = given + received - charge + curvature;
                let magnitude = given.abs() + received.abs() + charge.abs() + curvature.abs();
                (magnitudes[a], magnitudes[b]) = (magnitudes[a] + magnitude, magnitudes[b] + magnitude);
                if node.is_member(a) || node.is_member(b) {
                    linear[if node.is_member(a) { b } else { a }] += pair;
                } else {
                    let residual = (pair as f32).min(0.0);
                    self.residual.set(a, b, residual);
                    self.residual.set(b, a, residual);
                    let rest = (pair - f64::from(residual)).max(0.0) / 2.0;
                    (linear[a], linear[b]) = (linear[a] + rest, linear[b] + rest);
                }
            }
        }
        for lane in 0..n {
            let diagonal = self.curvature.get(lane, lane);
            self.own.set(SLOPE, lane, program.slope(lane));
            self.own.set(CROWDING, lane, program.crowding(lane));
            self.own.set(LINEAR, lane, outward::f32_above(linear[lane] + 1e-12 * magnitudes[lane]));
            self.own.set(ROOT, lane, diagonal.sqrt());
            self.own.set(STEP, lane, parameters.convex_stride / (2.0 * program.spread * diagonal).max(1e-4));
        }
        for vector in 0..frame.vectors() {
            let mut response = V::zero();
            for lane in (0..n).filter(|&lane| node.is_candidate(lane)) {
                let value = V::load(frame.received.at(lane, vector));
                response = (value * value).mul_add(V::splat(self.own.get(STEP, lane)), response);
            }
            self.own.row_mut(RESPONSE)[vector] = response.store();
        }
    }
}

/// The ascent in one node: projected gradient steps with momentum, on all candidates at once.
#[derive(Default)]
pub(super) struct Ascent {
    blocks: Vec<Block>,
    /// The candidates whose levels are above zero, with those levels; and the members, each with a weight.
    raised: Vec<(usize, f32)>,
    members: Vec<(usize, f32)>,
    /// `S` times the point, and any other sum of rows.
    pull: Vec<Lanes>,
    sums: Vec<Lanes>,
    /// What the members add: all that no step changes, and what their own lines make of it.
    fixed: Part,
    lines: Part,
    /// By how much those lines lay above the terms at the point, roughly.
    looseness: f32,
    /// The sum of the live lanes' roots, on which the rounding errors depend.
    roots: f32,
    /// The steps of the last run.
    pub work: usize,
}

/// A part of the bound, and the sum of the magnitudes of its terms.
#[derive(Clone, Copy, Default)]
struct Part {
    total: f32,
    magnitude: f32,
}

/// What the ascent knows of sixteen agents.
#[derive(Clone, Copy, Default)]
struct Block {
    /// What a candidate adds if no other one joins: under the split's lines, and under the members' own.
    untilted: Lanes,
    alone: Lanes,
    motion: Lanes,
}

impl Block {
    /// Where a step ends whose aim is in `motion`, if a seat has this price.
    #[inline(always)]
    fn level<V: Vector>(&self, step: &Lanes, chunk: &Chunk, seat_price: f32) -> V {
        V::load(step).mul_add(V::splat(-seat_price), V::load(&self.motion)).unit_clamp().only(chunk.candidates)
    }
}

impl Ascent {
    /// Moves the node's point until the bound is below the threshold, or is not likely to get there.
    #[inline(always)]
    pub(super) fn run<V: Vector>(
        &mut self,
        split: &Split,
        view: &View,
        node: &mut Node,
        scratch: &mut [Scratch],
        threshold: f32,
    ) -> Bound {
        let parameters = view.parameters;
        self.start::<V>(split, view, node, scratch);
        let (mut steps, mut next_tilt) = (0, 0);
        loop {
            self.list_raised::<V>(node);
            if steps == next_tilt {
                next_tilt += parameters.convex_steps_per_tilt;
                V::apart(
                    #[inline(always)]
                    || self.tilt::<V>(split, view.frame, node, scratch),
                );
            }
            let (bound, at_point) = V::apart(
                #[inline(always)]
                || self.bound::<V>(split, view, node, scratch),
            );
            let is_hopeless = steps >= parameters.convex_steps_per_tilt
                && at_point + parameters.convex_stubbornness * (bound.total - at_point) > threshold;
            if bound.total < threshold {
                return bound;
            } else if is_hopeless || steps == parameters.convex_steps {
                weigh::<V>(parameters, split, node, scratch);
                return bound;
            }
            self.step::<V>(split, view, node, scratch);
            steps += 1;
        }
    }

    #[inline(always)]
    fn start<V: Vector>(&mut self, split: &Split, view: &View, node: &mut Node, scratch: &[Scratch]) {
        let vectors = node.chunks.len();
        self.members.clear();
        self.members.extend(view.members.iter().map(|&member| (member, 1.0)));
        self.blocks.resize(vectors, Block::default());
        self.pull.resize(vectors, Lanes::default());
        self.sums.resize(vectors, Lanes::default());
        split.curvature.combine::<V>(&self.members, &mut self.pull);
        split.residual.combine::<V>(&self.members, &mut self.sums);
        let (mut total, mut magnitude, mut roots) = (V::zero(), V::zero(), V::zero());
        for (vector, (chunk, block)) in node.chunks.iter().zip(&mut self.blocks).enumerate() {
            let (slope, live) = (V::load(split.own.at(SLOPE, vector)), chunk.members | chunk.candidates);
            let reach = V::load(&scratch[vector].reach);
            let (intercept, _) = bounds::intercept(&view.frame.traits[vector], node.unpleased, slope, reach);
            let linear = V::load(split.own.at(LINEAR, vector));
            let (residual, pull) = (V::load(&self.sums[vector]), V::load(&self.pull[vector]));
            block.untilted = (intercept + linear + residual - pull - pull).store();
            block.motion = Lanes::default();
            total = total + (residual.mul_add(V::splat(0.5), linear) - pull).only(chunk.members);
            let own_magnitude = intercept.abs() + linear.abs() + V::splat(1.0);
            magnitude = magnitude + (slope.mul_add(reach.abs(), own_magnitude) - residual).only(live);
            roots = roots + V::load(split.own.at(ROOT, vector)).only(live);
            node.point[vector] = V::load(&node.point[vector]).only(chunk.candidates).store();
        }
        // The threshold has the node's charge, which does not go with the split's linear part.
        let refund = (node.charge - split.charge) as f32;
        self.fixed = Part { total: total.sum() + refund, magnitude: magnitude.sum() + refund.abs() };
        self.roots = roots.sum();
        self.work = 100 + vectors * (40 + 2 * view.members.len());
    }

    #[inline(always)]
    fn list_raised<V: Vector>(&mut self, node: &Node) {
        self.raised.clear();
        for (vector, point) in node.point.iter().enumerate() {
            let lanes = V::zero().below(V::load(point));
            let mut left = Bits(lanes);
            // With a known length, the list is filled without checks.
            self.raised.extend((0..lanes.count_ones()).map(|_| {
                let lane = left.next().unwrap_or(0);
                (vector * WIDTH + lane, point.0[lane])
            }));
        }
    }

    /// Turns the members' lines towards their utilities at the point. A member is sure to join, so that changes the
    /// linear part alone.
    #[inline(always)]
    fn tilt<V: Vector>(&mut self, split: &Split, frame: &Frame, node: &mut Node, scratch: &[Scratch]) {
        frame.received.combine::<V>(&self.raised, &mut self.sums);
        let (mut total, mut magnitude, mut misses) = (V::zero(), V::zero(), V::zero());
        for (vector, (chunk, sum)) in node.chunks.iter_mut().zip(&mut self.sums).enumerate() {
            if chunk.members == 0 {
                continue;
            }
            let (traits, base, reach) = (&frame.traits[vector], V::load(&chunk.base), V::load(&scratch[vector].reach));
            let (utility, old, first) =
                (base + V::load(sum), V::load(&chunk.slope), V::load(split.own.at(SLOPE, vector)));
            let stiffness = (old * old).mul_add(V::load(split.own.at(RESPONSE, vector)), V::splat(1.0));
            let slope =
                bounds::steered(traits, old, utility, bounds::touch(traits, old, reach), V::splat(1.0) / stiffness);
            let (intercept, touch) = bounds::intercept(traits, node.unpleased, slope, reach);
            (chunk.slope, *sum) = (slope.select(chunk.members, old).store(), (slope - first).store());
            total = total + (slope - first).mul_add(base, intercept).only(chunk.members);
            magnitude =
                magnitude + (slope + first).mul_add(V::load(&traits.magnitude), intercept.abs()).only(chunk.members);
            let miss = (slope * (utility - touch)).only(chunk.members & traits.logarithmic);
            misses = miss.mul_add(miss, misses);
        }
        (self.lines, self.looseness) = (Part { total: total.sum(), magnitude: magnitude.sum() }, misses.sum() / 2.0);
        for (member, tilt) in &mut self.members {
            *tilt = self.sums[*member / WIDTH].0[*member % WIDTH];
        }
        frame.given.combine::<V>(&self.members, &mut self.sums);
        for (block, sum) in self.blocks.iter_mut().zip(&self.sums) {
            block.alone = (V::load(&block.untilted) + V::load(sum)).store();
        }
        self.work += 20 + node.chunks.len() * (15 + (self.raised.len() + self.members.len()) / 2);
    }

    /// The bound by the tangent at the point; and about the value there, below which no ascent brings the bound.
    #[inline(always)]
    fn bound<V: Vector>(&mut self, split: &Split, view: &View, node: &Node, scratch: &mut [Scratch]) -> (Bound, f32) {
        split.curvature.combine::<V>(&self.raised, &mut self.pull);
        let (mut total, mut weight, mut at_point, mut best) = (V::zero(), V::zero(), V::zero(), V::zero());
        for (vector, (block, scratch)) in self.blocks.iter().zip(scratch.iter_mut()).enumerate() {
            let (point, pull) = (V::load(&node.point[vector]), V::load(&self.pull[vector]));
            let gain = pull.mul_add(V::splat(-2.0), V::load(&block.alone));
            (total, at_point) = (point.mul_add(pull, total), point.mul_add(gain, at_point));
            let level = V::splat(1.0).select(node.chunks[vector].members, point);
            weight = level.mul_add(V::load(split.own.at(ROOT, vector)), weight);
            best = best + (gain - V::splat(node.seat_price)).max(V::zero()).only(node.chunks[vector].candidates);
            scratch.gain = gain.store();
        }
        self.work += 30 + self.raised.len() + node.chunks.len() * (10 + self.raised.len() / 2);
        let constant = self.fixed.total + self.lines.total + total.sum();
        let (price, seats) = (node.seat_price, node.seat_price * view.room as f32);
        // No entry of `S` exceeds the product of two roots, and each pull stands in the bound at most three times.
        let magnitude = self.fixed.magnitude + self.lines.magnitude + seats + 3.0 * weight.sum() * self.roots;
        let depth = self.members.len() + self.raised.len() + node.chunks.len();
        let total = constant + seats + best.sum() + bounds::margin(depth, magnitude);
        (Bound { total, last_in: price, first_out: price }, constant + at_point.sum() - self.looseness)
    }

    /// Moves the point along the gains of the last bound, as far as there are seats.
    #[inline(always)]
    fn step<V: Vector>(&mut self, split: &Split, view: &View, node: &mut Node, scratch: &[Scratch]) {
        let (momentum, steps) = (V::splat(view.parameters.convex_momentum), split.own.row(STEP));
        for (((block, scratch), point), step) in self.blocks.iter_mut().zip(scratch).zip(&node.point).zip(steps) {
            let coasting = V::load(&block.motion).mul_add(momentum, V::load(point));
            block.motion = V::load(&scratch.gain).mul_add(V::load(step), coasting).store();
        }
        if view.room < view.candidates.len() || node.seat_price > 0.0 {
            let (mut seats, mut give) = (V::zero(), V::zero());
            for ((block, step), chunk) in self.blocks.iter().zip(steps).zip(&node.chunks) {
                let level = block.level::<V>(step, chunk, node.seat_price);
                (seats, give) = (seats + level, give + V::load(step).only(V::zero().below(level)));
            }
            // Unlike `clamp`, this drops a NaN.
            let price = (node.seat_price + (seats.sum() - view.room as f32) / give.sum().max(1e-9)).max(0.0);
            node.seat_price = price.min(MOST_SEAT_PRICE);
        }
        for (((block, step), chunk), point) in self.blocks.iter_mut().zip(steps).zip(&node.chunks).zip(&mut node.point)
        {
            let level = block.level::<V>(step, chunk, node.seat_price);
            (block.motion, *point) = ((level - V::load(point)).store(), level.store());
        }
    }
}

/// The bound's slack is each candidate's curvature times its doubt. Branching removes that, and also lets the next split
/// lower the others' curvature, so the curvature counts twice.
#[inline(always)]
fn weigh<V: Vector>(parameters: &Parameters, split: &Split, node: &Node, scratch: &mut [Scratch]) {
    for (vector, scratch) in scratch.iter_mut().enumerate() {
        let (point, root) = (V::load(&node.point[vector]), V::load(split.own.at(ROOT, vector)));
        let (doubt, curvature) =
            (point.mul_add(V::splat(1.0) - point, V::splat(parameters.convex_least_doubt)), root * root);
        scratch.weight = (doubt * curvature)
            .mul_add(curvature, V::load(&scratch.gain) * V::splat(parameters.convex_gain_weight))
            .store();
    }
}
