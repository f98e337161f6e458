//! The semidefinite relaxation of one node of the pricing search. Its duals make the [convex](super::convex) bound.
//!
//! Each agent has a vector on the sphere through 0 and `e₀`, so that its squared length is its first coordinate: how
//! far it joins. Inner products say how far two are together. They must not be negative, and must leave each agent
//! no more companions than there are seats. The vectors are short (Burer and Monteiro, 2003) and move sixteen at a time.
//!
//! Nothing here needs to be right but [`Program::is_positive_definite`].

use super::bounds::{self, Scratch};
use super::frame::Frame;
use super::node::Node;
use super::table::Table;
use crate::numerics::outward;
use crate::numerics::simd::{Lanes, Vector, WIDTH};
use crate::solver::search::Parameters;

/// The coordinates of each agent's vector. The loops over them are unrolled, so this is fixed at compile time.
const RANK: usize = 12;
/// Coordinates whose sums fit the registers together.
const GROUP: usize = 4;
/// Each failed shift doubles the next. If none of so many makes the form concave, the duals have diverged, and the node
/// gets no split.
const MOST_SHIFT_TRIES: usize = 12;

/// What the program knows of sixteen agents.
#[derive(Clone, Copy, Default)]
struct Block {
    vector: [Lanes; RANK],
    /// The last step, of which the next keeps a part.
    motion: [Lanes; RANK],
    slope: Lanes,
    /// The dual of the limit on the companions.
    crowding: Lanes,
    diagonal: Lanes,
    /// The length of the agent's row of pair terms.
    norm: Lanes,
}

pub(super) struct Program<'a> {
    parameters: &'a Parameters,
    blocks: Vec<Block>,
    /// What is added to the pair terms: the duals of the products' signs, less what the cuts charge. It has a least
    /// value, except for a pair that is ruled out.
    signs: Table<Lanes>,
    floors: Table<Lanes>,
    /// One column of blocks of the pair terms, duals included.
    column: Vec<Lanes>,
    factor: Table<Lanes>,
    /// The root mean square of the pair terms.
    scale: f32,
    /// The part of their pace that the duals still have.
    pace: f32,
    /// `S`, which is semidefinite as it stands, and zero for the members.
    pub curvature: Table<Lanes>,
    /// Roughly the greatest eigenvalue of `S`, once it is scaled to a unit diagonal.
    pub spread: f32,
}

impl<'a> Program<'a> {
    pub(super) fn new(parameters: &'a Parameters) -> Self {
        let (blocks, signs, floors, column, factor, curvature) = Default::default();
        Self { parameters, blocks, signs, floors, column, factor, scale: 0.0, pace: 0.0, curvature, spread: 0.0 }
    }

    /// Roughly the steps that [`Program::solve`] takes for this many agents.
    pub(super) fn work(&self, agents: usize) -> u64 {
        let parameters = self.parameters;
        let vectors = agents.div_ceil(WIDTH);
        (parameters.split_sweeps * vectors * (100 + 11 * agents)
            + agents * agents * (8 + parameters.split_shift_tries * vectors / 4)) as u64
    }

    #[inline(always)]
    pub(super) fn slope(&self, lane: usize) -> f32 {
        self.blocks[lane / WIDTH].slope.0[lane % WIDTH]
    }

    #[inline(always)]
    pub(super) fn crowding(&self, lane: usize) -> f32 {
        self.blocks[lane / WIDTH].crowding.0[lane % WIDTH]
    }

    /// Begins the program of a frame.
    pub(super) fn reset(&mut self, frame: &Frame) {
        self.floors.reset(frame.agents.len(), frame.vectors());
    }

    /// Notes that a coalition with both lanes pays this much more.
    pub(super) fn charge(&mut self, a: usize, b: usize, charge: f64) {
        let floor = outward::f32_above(f64::from(self.floors.get(a, b)) - outward::down(charge));
        self.floors.set(a, b, floor);
        self.floors.set(b, a, floor);
    }

    /// What a pair that is not ruled out is charged.
    #[inline(always)]
    pub(super) fn charged(&self, a: usize, b: usize) -> f32 {
        -self.floors.get(a, b)
    }

    /// Solves the program of a node that fills its frame, and moves the node's point there. False if that has failed.
    #[inline(always)]
    pub(super) fn solve<V: Vector>(
        &mut self,
        frame: &Frame,
        node: &mut Node,
        scratch: &[Scratch],
        most: usize,
    ) -> bool {
        let parameters = self.parameters;
        self.start::<V>(frame, node);
        for left in (1..=parameters.split_sweeps).rev() {
            self.pace = left.saturating_sub(parameters.split_still_sweeps).min(parameters.split_slowing_sweeps) as f32
                / parameters.split_slowing_sweeps as f32;
            for (at, scratch) in scratch.iter().enumerate().take(self.blocks.len()) {
                V::apart(
                    #[inline(always)]
                    || self.step::<V>(frame, node, at, V::load(&scratch.reach), most),
                );
            }
        }
        for (chunk, block) in node.chunks.iter_mut().zip(&self.blocks) {
            chunk.slope = V::load(&block.slope).select(chunk.members | chunk.candidates, V::load(&chunk.slope)).store();
        }
        node.seat_price = 0.0;
        node.point.clear();
        node.point.extend(self.blocks.iter().map(|block| Lanes(block.vector[0].0.map(|level| level.clamp(0.0, 1.0)))));
        self.convexify::<V>(frame, node)
    }

    /// Sets out from the node's point, and from the duals of the split that the frame has inherited.
    #[inline(always)]
    fn start<V: Vector>(&mut self, frame: &Frame, node: &Node) {
        let (n, vectors) = (frame.agents.len(), frame.vectors());
        self.blocks.clear();
        self.blocks.resize(vectors, Block::default());
        self.column.resize(n, Lanes::default());
        self.signs.reset(n, vectors);
        for (at, (block, chunk)) in self.blocks.iter_mut().zip(&node.chunks).enumerate() {
            block.slope = frame.split.as_ref().map_or(chunk.slope, |split| {
                V::load(&chunk.slope).select(chunk.members, V::load(split.slopes(at))).store()
            });
            block.crowding = frame.split.as_ref().map_or(Lanes::default(), |split| *split.crowding(at));
        }
        let mut squares = V::zero();
        for (at, chunk) in node.chunks.iter().enumerate() {
            let (slope, mut square) = (V::load(&self.blocks[at].slope), V::zero());
            for other in (0..n).filter(|&other| node.is_candidate(other)) {
                let given = V::load(frame.given.at(other, at)) * V::splat(self.slope(other));
                let pair = V::load(frame.received.at(other, at)).mul_add(slope, given);
                square = pair.mul_add(pair, square);
                let floor = V::load(self.floors.at(other, at));
                self.floors.row_mut(other)[at] = floor.select(*frame.compatible.at(other, at), V::splat(-1e3)).store();
                let sign = match &frame.split {
                    Some(split) => V::zero() - V::load(split.residual.at(other, at)),
                    None => (V::zero() - pair).max(V::zero()) * V::splat(self.parameters.split_first_sign),
                };
                self.signs.row_mut(other)[at] = (sign + floor).only(chunk.candidates).store();
            }
            self.blocks[at].norm = roots(square);
            squares = squares + square.only(chunk.candidates);
        }
        self.scale = (squares.sum().sqrt() / node.candidate_count() as f32).max(1e-6);
        let mut state = 1u32;
        for lane in 0..n {
            let guess = node.point.get(lane / WIDTH).map_or(0.2, |point| point.0[lane % WIDTH].clamp(0.05, 0.95));
            let level = if node.is_member(lane) { 1.0 } else { guess };
            let (vector, spread) = (&mut self.blocks[lane / WIDTH].vector, level * (1.0 - level) / (RANK - 1) as f32);
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            vector[0].0[lane % WIDTH] = level;
            for (at, coordinate) in vector.iter_mut().enumerate().skip(1) {
                coordinate.0[lane % WIDTH] = if state << at >> 31 == 1 { spread.sqrt() } else { -spread.sqrt() };
            }
        }
    }

    /// Moves the vectors and the duals of one block.
    #[inline(always)]
    fn step<V: Vector>(&mut self, frame: &Frame, node: &Node, at: usize, reach: V, most: usize) {
        let parameters = self.parameters;
        let (n, chunk, traits) = (frame.agents.len(), &node.chunks[at], &frame.traits[at]);
        let [utility, size] = self.weigh_pairs::<V>(frame, at);
        let mut gradient = [V::zero(); RANK];
        for (group, gradient) in gradient.as_chunks_mut::<GROUP>().0.iter_mut().enumerate() {
            let mut sums = [V::zero(); GROUP];
            for (block, pairs) in self.blocks.iter().zip(self.column.chunks(WIDTH)) {
                let coordinates = &block.vector[GROUP * group..][..GROUP];
                for (lane, pair) in pairs.iter().enumerate().take(WIDTH) {
                    for t in 0..GROUP {
                        sums[t] = V::load(pair).mul_add(V::splat(coordinates[t].0[lane]), sums[t]);
                    }
                }
            }
            *gradient = sums;
        }
        let (block, half) = (&mut self.blocks[at], V::splat(0.5));
        let (slope, crowding, level) = (V::load(&block.slope), V::load(&block.crowding), V::load(&block.vector[0]));
        let (intercept, touch) = bounds::intercept(traits, node.unpleased, slope, reach);
        let own = slope.mul_add(V::load(&traits.head_start), V::load(&chunk.credit) + intercept);
        gradient[0] = gradient[0] + crowding.mul_add(V::splat((most - 1) as f32), own);

        // From the centre of the sphere, the vector turns towards the gradient.
        let damping = V::load(&block.norm)
            .mul_add(V::splat(parameters.split_own_damping), V::splat(self.scale * parameters.split_mean_damping));
        let damping = crowding.mul_add(V::splat(n as f32 * parameters.split_crowding_damping), damping);
        let (mut radius, mut outward, mut square) = ([V::zero(); RANK], V::zero(), V::zero());
        for t in 0..RANK {
            radius[t] = V::load(&block.vector[t]) - if t == 0 { half } else { V::zero() };
            outward = radius[t].mul_add(gradient[t], outward);
        }
        let momentum = (outward.max(V::zero()) * V::splat(4.0) + damping) * V::splat(parameters.split_momentum);
        for t in 0..RANK {
            gradient[t] = V::load(&block.motion[t]).mul_add(momentum, radius[t].mul_add(damping, gradient[t]));
            square = gradient[t].mul_add(gradient[t], square);
        }
        let shrink = half / V::load(&roots(square)).max(V::splat(1e-12));
        for t in 0..RANK {
            let motion = (gradient[t] * shrink - radius[t]).only(chunk.candidates);
            (block.vector[t], block.motion[t]) = ((V::load(&block.vector[t]) + motion).store(), motion.store());
        }
        block.diagonal = (outward + outward).store();

        // What each agent has if it joins.
        let doubt = V::splat(parameters.split_faint_level);
        let (live, per_level) = (chunk.members | chunk.candidates, V::splat(1.0) / (level.max(V::zero()) + doubt));
        let expected = touch.mul_add(doubt, level.mul_add(V::load(&traits.head_start), utility)) * per_level;
        block.slope =
            bounds::steered(traits, slope, expected, touch, V::splat(self.pace * parameters.split_slope_pace))
                .only(live)
                .store();
        if most < n {
            let overflow = (size - level * V::splat(most as f32)) * per_level;
            let pace = V::splat(self.pace * parameters.split_crowding_pace * self.scale / n as f32);
            block.crowding = overflow.mul_add(pace, crowding).max(V::zero()).only(live).store();
        }
    }

    /// Moves the signs' duals of one block, and fills `column`. Returns the sums of its products, by value and plain.
    #[inline(always)]
    fn weigh_pairs<V: Vector>(&mut self, frame: &Frame, at: usize) -> [V; 2] {
        let own = &self.blocks[at];
        let (slope, crowding) = (V::load(&own.slope), V::load(&own.crowding));
        let (penalty, pace) = (
            V::splat(-self.scale * self.parameters.split_sign_penalty),
            V::splat(self.pace * self.parameters.split_sign_pace),
        );
        let (mut utility, mut size) = (V::zero(), V::zero());
        for (other, pair) in self.column.iter_mut().enumerate() {
            let (block, lane) = (&self.blocks[other / WIDTH], other % WIDTH);
            let mut product = V::zero();
            for t in 0..RANK {
                product = V::load(&own.vector[t]).mul_add(V::splat(block.vector[t].0[lane]), product);
            }
            let (stored, value) = (&mut self.signs.row_mut(other)[at], V::load(frame.received.at(other, at)));
            let sign = product.mul_add(penalty, V::load(stored)).max(V::load(self.floors.at(other, at)));
            *stored = (sign - V::load(stored)).mul_add(pace, V::load(stored)).store();
            let charged = sign - crowding - V::splat(block.crowding.0[lane]);
            let given = V::load(frame.given.at(other, at)).mul_add(V::splat(block.slope.0[lane]), charged);
            *pair = value.mul_add(slope, given).store();
            (utility, size) = (value.mul_add(product, utility), size + product);
        }
        for (lane, pair) in self.column.iter_mut().skip(at * WIDTH).take(WIDTH).enumerate() {
            pair.0[lane] = 0.0;
        }
        [utility, size]
    }

    /// Sets the curvature from the duals, with the least diagonal that is found to make it semidefinite.
    #[inline(always)]
    fn convexify<V: Vector>(&mut self, frame: &Frame, node: &Node) -> bool {
        let parameters = self.parameters;
        let n = frame.agents.len();
        self.curvature.reset(n, frame.vectors());
        let candidates: Vec<usize> = (0..n).filter(|&lane| node.is_candidate(lane)).collect();
        let mut squares = vec![0.0; n];
        for (place, &a) in candidates.iter().enumerate() {
            for &b in &candidates[..place] {
                let lines = self.slope(a) * frame.value(a, b) + self.slope(b) * frame.value(b, a);
                let sign = (self.signs.get(a, b) + self.signs.get(b, a)) / 2.0;
                let entry = (self.crowding(a) + self.crowding(b) - lines - sign) / 2.0;
                self.curvature.set(a, b, entry);
                self.curvature.set(b, a, entry);
                (squares[a], squares[b]) = (squares[a] + entry * entry, squares[b] + entry * entry);
            }
        }
        let (mut low, mut high) = (0.0, f32::INFINITY);
        let diagonal = |program: &Self, lane: usize, shift: f32| {
            let norm = squares[lane].sqrt() + 1e-3 * program.scale;
            let dual = program.blocks[lane / WIDTH].diagonal.0[lane % WIDTH];
            dual.max(0.0).min(parameters.split_most_diagonal * norm) + shift * norm
        };
        for attempt in 0..MOST_SHIFT_TRIES {
            if attempt >= parameters.split_shift_tries && high.is_finite() {
                break;
            }
            let shift = if high.is_finite() { (low + high) / 2.0 } else { 2.0 * low + parameters.split_first_shift };
            for &lane in &candidates {
                let entry = diagonal(self, lane, shift);
                self.curvature.set(lane, lane, entry);
            }
            *(if V::apart(
                #[inline(always)]
                || self.is_positive_definite::<V>(&candidates),
            ) {
                &mut high
            } else {
                &mut low
            }) = shift;
        }
        // A Cholesky factor is exact for a matrix whose entries differ by `n + 1` roundings of the mean of two diagonal
        // entries (Demmel, 1989), which this outweighs.
        let raise = 1.0 + ((n + 2) * (n + 2)) as f32 * f32::EPSILON;
        for &lane in &candidates {
            let entry = diagonal(self, lane, high) * raise + 1e-20;
            self.curvature.set(lane, lane, entry);
        }
        self.spread = self.greatest_eigenvalue::<V>(&candidates);
        high.is_finite()
    }

    /// By power iteration.
    #[inline(always)]
    fn greatest_eigenvalue<V: Vector>(&self, lanes: &[usize]) -> f32 {
        let mut rows: Vec<_> = lanes.iter().map(|&lane| (lane, (1 + lane % 3) as f32 - 1.7)).collect();
        let (mut image, mut growth) = (vec![Lanes::default(); self.blocks.len()], 1.0);
        for _ in 0..self.parameters.split_power_steps {
            self.curvature.combine::<V>(&rows, &mut image);
            let (mut before, mut after) = (0.0, 0.0);
            for (lane, entry) in &mut rows {
                let (diagonal, sum) = (self.curvature.get(*lane, *lane), image[*lane / WIDTH].0[*lane % WIDTH]);
                (before, after) = (before + *entry * *entry * diagonal, after + sum * sum / diagonal);
                *entry = sum / diagonal / growth;
            }
            growth = (after / before).sqrt().max(1.0);
        }
        growth
    }

    /// Whether Cholesky's method runs through on the curvature of these rising lanes.
    #[inline(always)]
    fn is_positive_definite<V: Vector>(&mut self, lanes: &[usize]) -> bool {
        let vectors = self.blocks.len();
        self.factor.reset(lanes.len(), vectors);
        for (row, &lane) in lanes.iter().enumerate() {
            let mut root = 0.0;
            for at in lane / WIDTH..vectors {
                let mut sums = [V::load(self.curvature.at(lane, at)), V::zero()];
                for earlier in 0..row {
                    let times = V::splat(-self.factor.get(earlier, lane));
                    sums = [sums[1], V::load(self.factor.at(earlier, at)).mul_add(times, sums[0])];
                }
                let rest = sums[0] + sums[1];
                if at == lane / WIDTH {
                    let pivot = rest.store().0[lane % WIDTH];
                    if !(1e-12..1e6).contains(&pivot) {
                        return false;
                    }
                    root = pivot.sqrt();
                }
                self.factor.row_mut(row)[at] = (rest / V::splat(root)).store();
            }
        }
        true
    }
}

#[inline(always)]
fn roots<V: Vector>(squares: V) -> Lanes {
    let mut roots = squares.store();
    for lane in &mut roots.0 {
        *lane = lane.sqrt();
    }
    roots
}
