//! A node of the pricing search: the members of a coalition so far, and the candidates who may still join.

use super::frame::{Frame, MOST_RANKED};
use super::table::gather;
use crate::numerics::simd::{Bits, Lanes, Mask, Vector, WIDTH};

/// Sixteen lanes of a node.
#[derive(Clone, Copy, Default)]
pub(super) struct Chunk {
    /// The term's offset less the agent's dual price, and less what it adds to the charge for cuts.
    pub credit: Lanes,
    /// The utility from the members.
    pub base: Lanes,
    /// The sum of the positive values for the candidates.
    pub potential: Lanes,
    /// The slope of the line that bounds the term. Any slope is valid, so children start from their parent's.
    pub slope: Lanes,
    /// How far the quadratic bound expects the candidate to join, from −1 to 1; inherited likewise.
    pub bias: Lanes,
    pub members: Mask,
    pub candidates: Mask,
    /// Lanes linked to a member.
    pub frontier: Mask,
}

#[derive(Clone, Default)]
pub(super) struct Node {
    pub chunks: Vec<Chunk>,
    /// Where the convex bound takes its tangent; empty without that bound. Children start from their parent's.
    pub point: Vec<Lanes>,
    /// The dual of the size limit at that point.
    pub seat_price: f32,
    pub size: usize,
    /// Which of the search's frames the lanes refer to.
    pub frame: usize,
    /// What an unpleased member costs.
    pub unpleased: f32,
    /// What the cuts charge beyond the part that is in the credits, and the size at which that was worked out.
    pub charge: f64,
    pub charged_size: usize,
    /// The steps that the search below is expected to take, and the thread's steps when the last child began.
    pub outlook: u64,
    pub child_began: Option<u64>,
}

#[inline(always)]
pub(super) fn bit(lane: usize) -> Mask {
    1 << (lane % WIDTH)
}

impl Node {
    #[inline(always)]
    pub(super) fn is_member(&self, lane: usize) -> bool {
        self.chunks[lane / WIDTH].members & bit(lane) != 0
    }

    #[inline(always)]
    pub(super) fn is_candidate(&self, lane: usize) -> bool {
        self.chunks[lane / WIDTH].candidates & bit(lane) != 0
    }

    #[inline(always)]
    pub(super) fn candidate_count(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.candidates.count_ones() as usize).sum()
    }

    /// Fills `lanes` with those that `pick` selects, in rising order.
    #[inline(always)]
    pub(super) fn list(&self, lanes: &mut Vec<usize>, pick: impl Fn(&Chunk) -> Mask) {
        lanes.clear();
        for (vector, chunk) in self.chunks.iter().enumerate() {
            for lane in Bits(pick(chunk)) {
                lanes.push(vector * WIDTH + lane);
            }
        }
    }

    /// Makes a candidate a member, and drops the candidates who cannot be with it.
    #[inline(always)]
    pub(super) fn include<V: Vector>(&mut self, frame: &Frame, lane: usize) {
        self.size += 1;
        self.chunks[lane / WIDTH].members |= bit(lane);
        for (vector, chunk) in self.chunks.iter_mut().enumerate() {
            chunk.base = (V::load(&chunk.base) + V::load(frame.received.at(lane, vector))).store();
            chunk.frontier |= frame.linked.at(lane, vector);
        }
        for (vector, compatible) in frame.compatible.row(lane).iter().enumerate() {
            self.exclude::<V>(frame, vector, !compatible);
        }
    }

    /// Drops the candidates among `mask` in one vector, and says whether there were any.
    #[inline(always)]
    pub(super) fn exclude<V: Vector>(&mut self, frame: &Frame, vector: usize, mask: Mask) -> bool {
        let dropped = self.chunks[vector].candidates & mask;
        self.chunks[vector].candidates ^= dropped;
        for lane in Bits(dropped) {
            for (chunk, values) in self.chunks.iter_mut().zip(frame.received.row(vector * WIDTH + lane)) {
                chunk.potential = (V::load(&chunk.potential) - V::load(values).max(V::zero())).store();
            }
        }
        dropped != 0
    }

    /// The most utility that each member, and each candidate on joining, can reach with `room` more members.
    #[inline(always)]
    pub(super) fn reach<V: Vector>(&self, frame: &Frame, vector: usize, room: usize) -> V {
        let chunk = &self.chunks[vector];
        let mut potential = V::load(&chunk.potential);
        if room <= MOST_RANKED {
            let of_candidates = V::load(frame.ranked.at(room.saturating_sub(1), vector));
            potential = potential.min(V::load(frame.ranked.at(room, vector)).select(chunk.members, of_candidates));
        }
        V::load(&chunk.base) + potential
    }

    /// Takes over what does not depend on lanes.
    #[inline(always)]
    pub(super) fn inherit(&mut self, source: &Self) {
        (self.size, self.frame, self.unpleased) = (source.size, source.frame, source.unpleased);
        (self.charge, self.charged_size) = (source.charge, source.charged_size);
        (self.outlook, self.child_began, self.seat_price) = (source.outlook, None, source.seat_price);
    }

    /// Becomes `source` in a frame narrowed to these lanes.
    #[inline(always)]
    pub(super) fn narrow(&mut self, source: &Self, lanes: &[usize]) {
        self.inherit(source);
        self.chunks.clear();
        self.chunks.resize(lanes.len().div_ceil(WIDTH), Chunk::default());
        self.point.clear();
        if !source.point.is_empty() {
            self.point.resize(self.chunks.len(), Lanes::default());
            gather(&mut self.point, &source.point, lanes);
        }
        for (new, &old) in lanes.iter().enumerate() {
            let (from, to) = (&source.chunks[old / WIDTH], &mut self.chunks[new / WIDTH]);
            let (old, new) = (old % WIDTH, new % WIDTH);
            to.credit.0[new] = from.credit.0[old];
            to.base.0[new] = from.base.0[old];
            to.potential.0[new] = from.potential.0[old];
            to.slope.0[new] = from.slope.0[old];
            to.bias.0[new] = from.bias.0[old];
            to.members |= (from.members >> old & 1) << new;
            to.candidates |= (from.candidates >> old & 1) << new;
            to.frontier |= (from.frontier >> old & 1) << new;
        }
    }
}
