//! Upper bounds on the reduced cost of any coalition below a node.
//!
//! A concave term lies under a line of any slope `w`: `g(u) ≤ c(w) + w·u`. With such lines the reduced cost is a
//! quadratic function of who joins, and each bound here puts a linear function above that. It leaves a gain for each
//! candidate, and the bound is a constant plus the best gains. Slopes and biases only steer: any choice is valid.

use super::frame::{Frame, Traits};
use super::node::{Chunk, Node};
use crate::numerics::simd::{Lanes, Mask, Vector, WIDTH};
use crate::solver::search::Parameters;

/// Slopes stay above this, since a line touches the logarithm at one over its slope.
const LEAST_SLOPE: f32 = 1e-9;
/// Slopes stay below this, which keeps the rounding margins small. A positive scaled utility is at least 1, where the
/// logarithm has slope 1.
const MOST_SLOPE: f32 = 4.0;

/// What a bound leaves behind for each vector.
#[derive(Clone, Copy, Default)]
pub(super) struct Scratch {
    /// The most utility that each lane can reach. The caller sets it.
    pub reach: Lanes,
    pub gain: Lanes,
    /// The sum of the magnitudes of a candidate's pair terms: how much of the bound's slack is its doing.
    pub weight: Lanes,
    /// The utility that the relaxation expects.
    expected: Lanes,
    /// The utility at which the line touches the term.
    touch: Lanes,
    /// How much of each candidate the relaxation takes.
    share: Lanes,
}

/// No coalition below the node exceeds `total`. One with a candidate does not exceed `total + gain − last_in` if that
/// is lower, and one without it does not exceed `total − gain + first_out`. Rounding is covered.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub total: f32,
    pub last_in: f32,
    pub first_out: f32,
}

/// A node with its members and candidates listed.
pub(super) struct View<'a> {
    pub frame: &'a Frame,
    pub members: &'a [usize],
    pub candidates: &'a [usize],
    pub room: usize,
    pub parameters: &'a Parameters,
}

/// The term at `utility`, less its offset.
#[inline(always)]
pub(super) fn term<V: Vector>(traits: &Traits, unpleased: f32, utility: V) -> V {
    let one = V::splat(1.0);
    let logarithm = (V::load(&traits.at_zero) - V::splat(unpleased)).select(utility.below(one), utility.max(one).ln());
    logarithm.select(traits.logarithmic, V::load(&traits.slope) * utility)
}

/// The utility from the floor to `reach` at which the line of this slope touches the term.
#[inline(always)]
pub(super) fn touch<V: Vector>(traits: &Traits, slope: V, reach: V) -> V {
    let (one, floor) = (V::splat(1.0), V::load(&traits.floor));
    (one / slope).min(reach).max(floor.max(one)).select(traits.logarithmic, floor)
}

/// `c(w)` over the utilities from the floor to `reach`, and the utility that attains it.
#[inline(always)]
pub(super) fn intercept<V: Vector>(traits: &Traits, unpleased: f32, slope: V, reach: V) -> (V, V) {
    let (one, floor) = (V::splat(1.0), V::load(&traits.floor));
    let touch = (one / slope).min(reach).max(floor.max(one));
    let at_zero = V::load(&traits.at_zero) - V::splat(unpleased);
    let logarithmic = at_zero.select(reach.below(one), (touch.ln() - slope * touch).max(at_zero));
    let excess = V::load(&traits.slope) - slope;
    let end = floor.select(excess.below(V::zero()), reach);
    (logarithmic.select(traits.logarithmic, excess * end), touch.select(traits.logarithmic, floor))
}

/// The slopes, a step nearer to those at which the lines touch the terms at the expected utilities.
#[inline(always)]
pub(super) fn steered<V: Vector>(traits: &Traits, slope: V, expected: V, touch: V, pace: V) -> V {
    let one = V::splat(1.0);
    let lack = ((touch - expected) / touch.max(expected).max(one)).min(one);
    let logarithmic = slope * lack.mul_add(pace, one);
    let unit = V::splat(4.0) * pace / V::load(&traits.magnitude).max(one);
    let linear = lack.mul_add(unit, slope).max(V::load(&traits.slope));
    logarithmic.select(traits.logarithmic, linear).max(V::splat(LEAST_SLOPE)).min(V::splat(MOST_SLOPE))
}

#[inline(always)]
fn steer<V: Vector>(traits: &Traits, chunk: &mut Chunk, scratch: &Scratch, pace: f32, lanes: Mask) {
    let (slope, expected, touch) = (V::load(&chunk.slope), V::load(&scratch.expected), V::load(&scratch.touch));
    chunk.slope = steered(traits, slope, expected, touch, V::splat(pace)).select(lanes, slope).store();
}

/// Covers the rounding of sums that are at most `depth` additions deep, of terms whose magnitudes add up to `magnitude`.
#[inline(always)]
pub(super) fn margin(depth: usize, magnitude: f32) -> f32 {
    (depth + 32) as f32 * f32::EPSILON * magnitude
}

/// Adds up the best `room` positive gains. Returns that, the least gain taken and the best one left, or 0 for either.
#[inline(always)]
pub(super) fn take_best<V: Vector>(
    node: &Node,
    scratch: &[Scratch],
    room: usize,
    spare: &mut Vec<f32>,
) -> (f32, f32, f32) {
    let (mut total, mut count) = (V::zero(), 0);
    for (chunk, scratch) in node.chunks.iter().zip(scratch) {
        let gain = V::load(&scratch.gain);
        let gaining = V::zero().below(gain) & chunk.candidates;
        total = total + gain.only(gaining);
        count += gaining.count_ones() as usize;
    }
    if count <= room {
        return (total.sum(), 0.0, 0.0);
    }
    spare.clear();
    let (mut ceiling, mut taken) = (f32::INFINITY, 0.0);
    while spare.len() <= room {
        let mut best = V::zero();
        for (chunk, scratch) in node.chunks.iter().zip(scratch) {
            let gain = V::load(&scratch.gain);
            best = best.max(gain.only(gain.below(V::splat(ceiling)) & chunk.candidates));
        }
        let best = best.greatest();
        let mut ties = 0;
        for (chunk, scratch) in node.chunks.iter().zip(scratch) {
            let gain = V::load(&scratch.gain);
            ties += (gain.below(V::splat(ceiling)) & !gain.below(V::splat(best)) & chunk.candidates).count_ones();
        }
        spare.extend(std::iter::repeat_n(best, (ties as usize).clamp(1, room + 1)));
        ceiling = best;
    }
    for gain in &spare[..room] {
        taken += gain;
    }
    (taken, spare[room - 1], spare[room])
}

/// The bound in which each candidate has its highest utility, and only the members' terms are lines.
#[inline(always)]
pub(super) fn linear<V: Vector>(view: &View, node: &Node, scratch: &mut [Scratch], spare: &mut Vec<f32>) -> Bound {
    let (mut constant, mut magnitude) = (V::zero(), V::zero());
    for (vector, chunk) in node.chunks.iter().enumerate() {
        if chunk.members | chunk.candidates == 0 {
            continue;
        }
        let (traits, scratch) = (&view.frame.traits[vector], &mut scratch[vector]);
        let (credit, reach) = (V::load(&chunk.credit), V::load(&scratch.reach));
        let own = term(traits, node.unpleased, reach);
        let mut gain = credit + own;
        for &member in view.members {
            let slope = V::splat(node.chunks[member / WIDTH].slope.0[member % WIDTH]);
            gain = V::load(view.frame.given.at(member, vector)).mul_add(slope, gain);
        }
        scratch.gain = gain.store();
        magnitude = magnitude + (credit.abs() + own.abs() + V::splat(1.0)).only(chunk.members | chunk.candidates);
        if chunk.members != 0 {
            let slope = V::load(&chunk.slope);
            let (intercept, touch) = intercept(traits, node.unpleased, slope, reach);
            scratch.touch = touch.store();
            constant = constant + slope.mul_add(V::load(&chunk.base), credit + intercept).only(chunk.members);
            magnitude = magnitude + slope.mul_add(V::load(&traits.magnitude), intercept.abs()).only(chunk.members);
        }
    }
    let (best, last_in, first_out) = take_best::<V>(node, scratch, view.room, spare);
    let depth = view.members.len() + node.chunks.len() + view.room.min(view.candidates.len());
    Bound { total: constant.sum() + best + margin(depth, magnitude.sum()), last_in, first_out }
}

/// Steers the members' slopes by the coalition that the linear bound took.
#[inline(always)]
pub(super) fn steer_linear<V: Vector>(view: &View, node: &mut Node, scratch: &mut [Scratch], bound: Bound, pace: f32) {
    let least = V::splat(bound.last_in.max(f32::MIN_POSITIVE));
    let mut left = view.room as f32;
    let mut ties = 0;
    for (chunk, scratch) in node.chunks.iter().zip(scratch.iter()) {
        let gain = V::load(&scratch.gain);
        left -= (least.below(gain) & chunk.candidates).count_ones() as f32;
        ties += (!least.below(gain) & !gain.below(least) & chunk.candidates).count_ones();
    }
    let tie_share = V::splat((left / ties.max(1) as f32).min(1.0));
    for (chunk, scratch) in node.chunks.iter().zip(scratch.iter_mut()) {
        let gain = V::load(&scratch.gain);
        scratch.share =
            V::splat(1.0).select(least.below(gain), tie_share).only(!gain.below(least) & chunk.candidates).store();
    }
    for &member in view.members {
        let mut total = V::zero();
        for (values, scratch) in view.frame.given.row(member).iter().zip(scratch.iter()) {
            total = V::load(values).mul_add(V::load(&scratch.share), total);
        }
        let (vector, lane) = (member / WIDTH, member % WIDTH);
        scratch[vector].expected.0[lane] = node.chunks[vector].base.0[lane] + total.sum();
    }
    for (vector, chunk) in node.chunks.iter_mut().enumerate() {
        if chunk.members != 0 {
            steer::<V>(&view.frame.traits[vector], chunk, &scratch[vector], pace, chunk.members);
        }
    }
}

/// What the inner loop of the quadratic bound needs of a candidate.
#[derive(Clone, Copy)]
pub(super) struct Row {
    lane: usize,
    slope: f32,
    bias: f32,
    share: f32,
}

/// The roof dual (Hammer, Hansen and Simeone, 1984) of the quadratic function, with every term a line.
///
/// A pair of candidates adds `q·x·y`. For `q > 0` that is at most `q·(α·x + (1 − α)·y)`, and for `q < 0` at most
/// `q·θ·(x + y − 1)`, for any `α` and `θ` from 0 to 1. Both come from the two candidates' biases, which say how
/// likely each is to join: a positive pair is credited to the less likely one, and a negative pair counts as far as
/// both are likely.
#[inline(always)]
pub(super) fn quadratic<V: Vector>(
    view: &View,
    node: &Node,
    scratch: &mut [Scratch],
    rows: &mut Vec<Row>,
    spare: &mut Vec<f32>,
) -> Bound {
    let (one, half) = (V::splat(1.0), V::splat(0.5));
    rows.clear();
    for &lane in view.candidates {
        let chunk = &node.chunks[lane / WIDTH];
        let (slope, bias) = (chunk.slope.0[lane % WIDTH], chunk.bias.0[lane % WIDTH]);
        rows.push(Row { lane, slope, bias: 0.5 + bias, share: (0.5 + bias * 0.5).clamp(0.0, 1.0) });
    }
    let (mut constant, mut magnitude) = (V::zero(), V::zero());
    for (vector, chunk) in node.chunks.iter().enumerate() {
        let live = chunk.members | chunk.candidates;
        if live == 0 {
            continue;
        }
        let (traits, scratch) = (&view.frame.traits[vector], &mut scratch[vector]);
        let (credit, slope, base, bias) =
            (V::load(&chunk.credit), V::load(&chunk.slope), V::load(&chunk.base), V::load(&chunk.bias));
        let (intercept, touch) = intercept(traits, node.unpleased, slope, V::load(&scratch.reach));
        let own = slope.mul_add(base, credit + intercept);
        let mut gain = own;
        for &member in view.members {
            let slope = V::splat(node.chunks[member / WIDTH].slope.0[member % WIDTH]);
            gain = V::load(view.frame.given.at(member, vector)).mul_add(slope, gain);
        }
        let doubt = (half - bias * half).unit_clamp().only(chunk.candidates) * V::splat(view.parameters.roof_optimism);
        let (mut expected, mut negative, mut weight) = (base, V::zero(), V::zero());
        for row in rows.iter() {
            let value = V::load(view.frame.received.at(row.lane, vector));
            let pair = value.mul_add(slope, V::load(view.frame.given.at(row.lane, vector)) * V::splat(row.slope));
            let credited = pair * (V::splat(row.bias) - bias.signed_as(pair)).unit_clamp();
            gain = gain + credited;
            negative = negative + credited.min(V::zero());
            weight = weight + pair.abs();
            expected = value.mul_add((V::splat(row.share) + doubt.signed_as(pair)).unit_clamp(), expected);
        }
        constant = constant + own.only(chunk.members) - (negative * half).only(chunk.candidates);
        let own_magnitude = credit.abs() + intercept.abs() + one;
        // Each value stands in the gains of both its agents and in the constant.
        magnitude = magnitude + (slope * V::splat(4.0)).mul_add(V::load(&traits.magnitude), own_magnitude).only(live);
        (scratch.gain, scratch.weight) = (gain.store(), weight.store());
        (scratch.expected, scratch.touch) = (expected.store(), touch.store());
    }
    let (best, last_in, first_out) = take_best::<V>(node, scratch, view.room, spare);
    let depth = view.members.len() + view.candidates.len() + node.chunks.len() + view.room.min(view.candidates.len());
    Bound { total: constant.sum() + best + margin(depth, magnitude.sum()), last_in, first_out }
}

/// Moves each bias so that its candidate's gain nears zero, and steers all slopes.
#[inline(always)]
pub(super) fn steer_quadratic<V: Vector>(view: &View, node: &mut Node, scratch: &[Scratch], bound: Bound, pace: f32) {
    let limit = V::splat(1.0);
    for (vector, chunk) in node.chunks.iter_mut().enumerate() {
        let scratch = &scratch[vector];
        let step = (V::load(&scratch.gain) - V::splat(bound.first_out)) / (V::load(&scratch.weight) + V::splat(1e-3));
        let bias = step.mul_add(V::splat(pace), V::load(&chunk.bias)).min(limit).max(V::zero() - limit);
        chunk.bias = bias.only(chunk.candidates).store();
        steer::<V>(
            &view.frame.traits[vector],
            chunk,
            scratch,
            view.parameters.roof_slope_pace,
            chunk.members | chunk.candidates,
        );
    }
}
