//! What a node's utility is worth to annealing, penalties included.
//!
//! These numbers only choose moves, so they are single precision and their logarithms are approximate.

use crate::solver::search::Term;

/// What never changes about a node.
#[derive(Clone, Copy)]
pub(super) struct Stake {
    /// Its offset is without the bonus for a positive utility.
    pub term: Term,
    /// Its value for each seat that no link names.
    pub default: f32,
    /// How many agents it stands for, and one of them.
    pub seats: u32,
    pub agent: u32,
    /// Its `together` pairs with other nodes.
    pub mates: f32,
    /// Under fractional utilities, the floor for each unit of the divisor.
    pub floor_rate: f32,
    /// The logarithm of a barely pleasing utility, from which the urgency is taken off.
    pub barely: f32,
    /// One over its highest value, which turns a shortfall into a number of friends.
    pub per_friend: f32,
    /// What it adds to the measure when barely pleased, above the mean of all agents.
    pub merit: f32,
}

/// What a visit reads of each neighbour, in half a cache line.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Cell {
    pub slot: u32,
    /// The sum of its values in its coalition. In a large coalition the defaults in it may be a few moves behind.
    pub utility: f32,
    pub default: f32,
    /// The least utility that pleases it.
    pub lowest: f32,
    /// [`Cell::LOGARITHM`] if the term is one.
    pub slope: f32,
    /// The penalty for a broken rule that it has a part in.
    pub pressure: f32,
    /// The penalty for not being pleased, where its term is a logarithm.
    pub urgency: f32,
    /// The penalty for a negative utility.
    pub guard: f32,
}

impl Cell {
    const LOGARITHM: f32 = -1.0;

    pub(super) fn new(stake: &Stake) -> Self {
        let Stake { term, default, .. } = *stake;
        let slope = if term.logarithmic { Self::LOGARITHM } else { term.slope as f32 };
        let lowest = if term.logarithmic { term.lowest() as f32 } else { term.floor };
        Self { slot: 0, utility: 0.0, default, lowest, slope, pressure: 0.0, urgency: 0.0, guard: 0.0 }
    }

    #[inline(always)]
    pub(super) fn is_logarithmic(&self) -> bool {
        self.slope < 0.0
    }

    #[inline(always)]
    pub(super) fn is_wanting(&self) -> bool {
        self.utility < self.lowest
    }

    #[inline(always)]
    pub(super) fn worth(&self, stake: &Stake, utility: f32) -> f32 {
        let plain = if !self.is_logarithmic() {
            self.slope * utility
        } else if utility >= self.lowest {
            return ln(utility);
        } else {
            stake.barely - self.urgency * (1.0 + above_zero(self.lowest - 1.0 - above_zero(utility)) * stake.per_friend)
        };
        if utility < self.lowest && utility < 0.0 {
            plain - self.guard * (0.5 - utility * stake.per_friend)
        } else {
            plain
        }
    }

    /// What the worth gains if the utility goes from `from` to `from + step`.
    #[inline(always)]
    pub(super) fn gain<'a>(&self, stake: impl FnOnce() -> &'a Stake, from: f32, step: f32) -> f32 {
        let (to, sum) = (from + step, from + from + step);
        if (from >= self.lowest) & (to >= self.lowest) {
            if !self.is_logarithmic() {
                return self.slope * step;
            } else if step.abs() < 0.55 * sum {
                // A Padé approximant of ln(to / from) = 2 artanh(step / sum). It keeps the digits of a tiny step.
                let (outer, inner) = (15.0 * sum * sum, step * step);
                return 2.0 * step * (outer - 4.0 * inner) / (sum * (outer - 9.0 * inner));
            }
        }
        let stake = stake();
        self.worth(stake, to) - self.worth(stake, from)
    }

    /// The worth of a sum of values that is yet to be divided, under fractional utilities.
    pub(super) fn worth_over(&self, stake: &Stake, sum: f32, divisor: f32) -> f32 {
        let worth = Self { lowest: stake.lowest_over(divisor), ..*self }.worth(stake, sum);
        if self.is_logarithmic() { worth - ln(divisor) } else { worth / divisor }
    }
}

impl Stake {
    /// A node of one seat whose utility counts as it is.
    pub(super) fn linear(agent: u32, floor: f32) -> Self {
        let term = Term { logarithmic: false, offset: 0.0, slope: 1.0, floor, ceiling: f32::INFINITY };
        Self {
            term,
            default: 0.0,
            seats: 1,
            agent,
            mates: 0.0,
            floor_rate: 0.0,
            barely: 0.0,
            per_friend: 1.0,
            merit: 0.0,
        }
    }

    /// The least sum of values that pleases, if it is divided by so much.
    pub(super) fn lowest_over(&self, divisor: f32) -> f32 {
        if self.term.logarithmic { (self.term.lowest() as f32).max(self.floor_rate * divisor) } else { self.term.floor }
    }
}

/// Quicker than `f32::max`, which looks out for NaN.
#[inline(always)]
pub(super) fn above_zero(number: f32) -> f32 {
    if number > 0.0 { number } else { 0.0 }
}

/// The logarithm of a positive number, to about five places and without a call.
#[inline(always)]
pub(super) fn ln(number: f32) -> f32 {
    // The mantissa is taken from √½ to √2, where two terms of the series of artanh are enough.
    let exponent = (number.to_bits() as i32 - std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let mantissa = f32::from_bits((number.to_bits() as i32 - (exponent << 23)) as u32);
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    exponent as f32 * std::f32::consts::LN_2 + ratio * (2.0 + 0.6775 * ratio * ratio)
}
