//! Where at most one more agent can join, the reduced costs themselves are quicker than a bound on them. These tests
//! cover their rounding, and come before the exact one.

use super::bounds::{margin, term};
use super::frame::Frame;
use super::node::Node;
use crate::numerics::simd::{Vector, WIDTH};

/// The product of one more utility than this stays within the range of an `f32`.
const FACTORS_PER_LOGARITHM: usize = 4;

/// Whether the members by themselves may meet their floors and the threshold.
#[inline(always)]
pub(super) fn may_reach<V: Vector>(frame: &Frame, node: &Node, threshold: f32) -> bool {
    let (mut total, mut magnitude) = (V::zero(), V::zero());
    for (chunk, traits) in node.chunks.iter().zip(&frame.traits) {
        if chunk.members == 0 {
            continue;
        }
        let utility = V::load(&chunk.base);
        if utility.below(V::load(&traits.floor)) & chunk.members != 0 {
            return false;
        }
        let (credit, term) = (V::load(&chunk.credit), term(traits, node.unpleased, utility));
        total = total + (credit + term).only(chunk.members);
        magnitude = magnitude + (credit.abs() + term.abs() + V::splat(1.0)).only(chunk.members);
    }
    total.sum() + margin(node.chunks.len(), magnitude.sum()) >= threshold
}

/// Keeps the candidates with whom alone the members may meet all floors and the threshold. The potentials are left as
/// they were, so the node can only be a leaf.
#[inline(always)]
pub(super) fn keep_reaching<V: Vector>(frame: &Frame, node: &mut Node, members: &[usize], threshold: f32) {
    let (one, mut credits, mut own_magnitude) = (V::splat(1.0), 0.0, 1.0);
    for &member in members {
        let credit = node.chunks[member / WIDTH].credit.0[member % WIDTH];
        (credits, own_magnitude) = (credits + credit, own_magnitude + credit.abs() + 1.0);
    }
    for vector in 0..node.chunks.len() {
        let (chunk, traits) = (&node.chunks[vector], &frame.traits[vector]);
        if chunk.candidates == 0 {
            continue;
        }
        let (credit, utility) = (V::load(&chunk.credit), V::load(&chunk.base));
        let mut kept = chunk.candidates & !utility.below(V::load(&traits.floor));
        // The logarithms' arguments are multiplied up, and what else the terms have is added.
        let at_zero = (V::load(&traits.at_zero) - V::splat(node.unpleased)).only(utility.below(one));
        let rest = at_zero.select(traits.logarithmic, V::load(&traits.slope) * utility);
        let (mut product, mut logs) = (utility.max(one).select(traits.logarithmic, one), V::zero());
        let (mut total, mut magnitude) = (credit + rest, credit.abs() + rest.abs());
        for (count, &member) in members.iter().enumerate() {
            let (traits, lane) = (&frame.traits[member / WIDTH], member % WIDTH);
            let utility = V::splat(node.chunks[member / WIDTH].base.0[lane]) + V::load(frame.given.at(member, vector));
            kept &= !utility.below(V::splat(traits.floor.0[lane]));
            if count % FACTORS_PER_LOGARITHM == FACTORS_PER_LOGARITHM - 1 && count + 1 < members.len() {
                (logs, product) = (logs + product.ln(), one);
            }
            let rest = if traits.logarithmic >> lane & 1 == 1 {
                product = product * utility.max(one);
                V::splat(traits.at_zero.0[lane] - node.unpleased).only(utility.below(one))
            } else {
                V::splat(traits.slope.0[lane]) * utility
            };
            (total, magnitude) = (total + rest, magnitude + rest.abs());
        }
        logs = logs + product.ln();
        let magnitude = magnitude + logs + V::splat(own_magnitude);
        let highest = magnitude.mul_add(V::splat(margin(2 * members.len(), 1.0)), total + logs + V::splat(credits));
        node.chunks[vector].candidates = kept & !highest.below(V::splat(threshold));
    }
}
