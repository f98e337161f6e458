//! A bound by convex quadratic programming, for dense games in which the roof dual is weak (after Billionnet and Elloumi,
//! 2007).
//!
//! With each term under a fixed line, the reduced cost is a quadratic function of who joins. The semidefinite bound's
//! duals split it into a linear part, pair terms that are not positive, and `−xᵀSx` for a semidefinite `S`. The pair terms
//! among candidates are dropped, and `−xᵀSx ≤ yᵀSy − 2 yᵀSx` for any point `y`, which coordinate ascent moves.

use super::bounds::{self, Bound, Scratch, View};
use super::frame::{Frame, Table, gather};
use super::node::Node;
use crate::bound::Curvature;
use crate::price::model::Model;
use crate::simd::{Bits, Lanes, Vector, WIDTH};

const OVERRELAXATION: f32 = 1.2;
const FEW_CANDIDATES: usize = 14;

/// The split, for the lanes of a frame.
#[derive(Clone, Default)]
pub(super) struct Split {
    curvature: Table<Lanes>,
    /// The pair terms, none positive.
    residual: Table<Lanes>,
    /// Its rows are named below.
    own: Table<Lanes>,
    /// With no more candidates than this the roof dual does better, as its lines follow the node.
    pub few_candidates: usize,
}

/// The slope of each agent's line, its linear part, the root of its diagonal entry of `S`, and its step in the ascent.
const SLOPE: usize = 0;
const LINEAR: usize = 1;
const ROOT: usize = 2;
const STEP: usize = 3;

impl Split {
    /// For the frame of all agents. Everything is rounded up.
    pub(super) fn new(model: &Model, frame: &Frame, Curvature { matrix, slopes, sizes }: &Curvature) -> Self {
        let (n, mut split) = (model.agent_count(), Self::default());
        split.few_candidates = FEW_CANDIDATES.min(n / 4);
        split.reset(n, frame.vectors());
        let slopes: Vec<f32> = slopes.iter().map(|&slope| (slope as f32).clamp(1e-9, 4.0)).collect();
        let up = |terms: &[f64]| {
            ((terms.iter().sum::<f64>() + 1e-12 * terms.iter().map(|term| term.abs()).sum::<f64>()) as f32).next_up()
        };
        for a in 0..n {
            // A member has no more companions than the most, and no fewer than the fewest.
            let seats = if sizes[a] > 0.0 { model.max_size } else { model.min_size } - 1;
            let diagonal = matrix[a * n + a];
            let mut linear = vec![f64::from(diagonal), sizes[a] * seats as f64];
            (0..n).for_each(|b| split.curvature.set(a, b, matrix[a * n + b]));
            for b in frame.partners(a) {
                let line = |from: usize, to: usize| f64::from(slopes[from]) * f64::from(frame.value(from, to));
                let (low, high) = (a.min(b), a.max(b));
                let pair = up(&[
                    line(low, high),
                    line(high, low),
                    -sizes[low],
                    -sizes[high],
                    2.0 * f64::from(matrix[a * n + b]),
                ]);
                split.residual.set(a, b, pair.min(0.0));
                linear.push(f64::from(pair.max(0.0)) / 2.0);
            }
            let step = OVERRELAXATION / (2.0 * diagonal).max(1e-4);
            for (row, entry) in [(SLOPE, slopes[a]), (LINEAR, up(&linear)), (ROOT, diagonal.sqrt()), (STEP, step)] {
                split.own.set(row, a, entry);
            }
        }
        split
    }

    fn reset(&mut self, rows: usize, vectors: usize) {
        self.curvature.reset(rows, vectors);
        self.residual.reset(rows, vectors);
        self.own.reset(STEP + 1, vectors);
    }

    /// Becomes the part of `source` in these lanes.
    #[inline(always)]
    pub(super) fn narrow(&mut self, source: &Self, lanes: &[usize]) {
        self.reset(lanes.len(), lanes.len().div_ceil(WIDTH));
        self.few_candidates = source.few_candidates;
        for (row, &old) in lanes.iter().enumerate() {
            gather(self.curvature.row_mut(row), source.curvature.row(old), lanes);
            gather(self.residual.row_mut(row), source.residual.row(old), lanes);
        }
        for row in 0..=STEP {
            gather(self.own.row_mut(row), source.own.row(row), lanes);
        }
    }
}

/// The ascent in one node.
#[derive(Default)]
pub(super) struct Ascent {
    /// What each candidate adds, `S` aside, and `S` times the point.
    linear: Vec<Lanes>,
    pull: Vec<Lanes>,
    constant: f32,
    /// What the rounding errors depend on: the magnitudes outside `S`, the sum of the live lanes' roots, and the number
    /// and the length of the moves, weighted by roots.
    magnitude: f32,
    roots: f32,
    pub moves: usize,
    travel: f32,
}

impl Ascent {
    /// Sets out from the node's point, with the members at one and those who are out at zero.
    #[inline(always)]
    pub(super) fn start<V: Vector>(&mut self, split: &Split, view: &View, node: &mut Node, scratch: &[Scratch]) {
        let (mut constant, mut magnitude, mut roots) = (V::zero(), V::zero(), V::zero());
        self.linear.clear();
        for (vector, chunk) in node.chunks.iter().enumerate() {
            let (slope, live) = (V::load(split.own.at(SLOPE, vector)), chunk.members | chunk.candidates);
            let (intercept, _) =
                bounds::intercept(&view.frame.traits[vector], node.unpleased, slope, V::load(&scratch[vector].reach));
            let (credit, linear) = (V::load(&chunk.credit), V::load(split.own.at(LINEAR, vector)));
            let mut with_members = V::zero();
            for &member in view.members {
                with_members = with_members + V::load(split.residual.at(member, vector));
            }
            let own = credit + intercept + linear;
            self.linear.push((own + with_members).store());
            constant = constant + with_members.mul_add(V::splat(0.5), own).only(chunk.members);
            let own_magnitude = credit.abs() + intercept.abs() + linear.abs() + V::splat(1.0);
            let of_line = slope * V::load(&scratch[vector].reach).abs();
            magnitude = magnitude + (own_magnitude + of_line - with_members).only(live);
            roots = roots + V::load(split.own.at(ROOT, vector)).only(live);
            let point = V::load(&node.point[vector]).only(chunk.candidates);
            node.point[vector] = V::splat(1.0).select(chunk.members, point).store();
        }
        (self.constant, self.magnitude, self.roots) = (constant.sum(), magnitude.sum(), roots.sum());
        (self.moves, self.travel) = (0, 0.0);
        self.pull.clear();
        self.pull.resize(node.chunks.len(), Lanes::default());
        for (vector, point) in node.point.iter().enumerate() {
            for lane in Bits(V::zero().below(V::load(point))) {
                self.shift::<V>(split, vector * WIDTH + lane, point.0[lane]);
            }
        }
    }

    #[inline(always)]
    fn shift<V: Vector>(&mut self, split: &Split, lane: usize, change: f32) {
        for (pull, entries) in self.pull.iter_mut().zip(split.curvature.row(lane)) {
            *pull = V::load(entries).mul_add(V::splat(change), V::load(pull)).store();
        }
        self.moves += 1;
        self.travel += change.abs() * split.own.at(ROOT, lane / WIDTH).0[lane % WIDTH];
    }

    /// Moves each candidate that could gain by it.
    #[inline(always)]
    pub(super) fn sweep<V: Vector>(&mut self, split: &Split, node: &mut Node) {
        for vector in 0..node.chunks.len() {
            let gain = V::load(&self.pull[vector]).mul_add(V::splat(-2.0), V::load(&self.linear[vector]));
            let is_active = V::zero().below(V::load(&node.point[vector]).max(gain));
            for lane in Bits(is_active & node.chunks[vector].candidates) {
                let gain = self.linear[vector].0[lane] - 2.0 * self.pull[vector].0[lane];
                let old = node.point[vector].0[lane];
                let new = (old + gain * split.own.at(STEP, vector).0[lane]).clamp(0.0, 1.0);
                if new != old {
                    node.point[vector].0[lane] = new;
                    self.shift::<V>(split, vector * WIDTH + lane, new - old);
                }
            }
        }
    }

    /// The bound by the tangent at the point, and the value there, below which no ascent brings the bound.
    #[inline(always)]
    pub(super) fn bound<V: Vector>(
        &self,
        split: &Split,
        view: &View,
        node: &Node,
        scratch: &mut [Scratch],
        spare: &mut Vec<f32>,
    ) -> (Bound, f32) {
        let (mut constant, mut at_point) = (V::zero(), V::zero());
        for (vector, chunk) in node.chunks.iter().enumerate() {
            let (point, pull) = (V::load(&node.point[vector]), V::load(&self.pull[vector]));
            let (gain, root) =
                (pull.mul_add(V::splat(-2.0), V::load(&self.linear[vector])), split.own.at(ROOT, vector));
            constant = constant + pull * (point - V::splat(2.0).only(chunk.members));
            at_point = at_point + (gain * point).only(chunk.candidates);
            scratch[vector].gain = gain.store();
            // The likeliest and weightiest candidate is branched on.
            scratch[vector].weight = (point * V::load(root)).mul_add(V::load(root), gain * V::splat(1e-4)).store();
        }
        let constant = self.constant + constant.sum();
        let (best, last_in, first_out) = bounds::take_best::<V>(node, scratch, view.room, spare);
        // No entry of `S` exceeds the product of two roots, and each pull stands in the bound at most three times.
        let depth = view.members.len() + node.chunks.len() + view.room.min(view.candidates.len());
        let margin =
            bounds::margin(depth, self.magnitude) + bounds::margin(depth + self.moves, 2.0 * self.travel * self.roots);
        (Bound { total: constant + best + margin, last_in, first_out }, constant + at_point.sum())
    }
}
