//! What a certificate is about: the problem and the claim.

use super::number::Fraction;
use crate::{Constraints, Objective};

/// An agent, by its position in the game.
pub(crate) type Member = u16;

/// These two limits, with those on prices and slopes, keep every sum of the checker within 64 bits.
pub(crate) const MOST_AGENTS: usize = 4096;
pub(crate) const MOST_BITS: u64 = 8000;

/// What an agent's sum of values is divided by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Divisor {
    One,
    Size,
    Others,
}

impl Divisor {
    pub(crate) const ALL: [Self; 3] = [Self::One, Self::Size, Self::Others];

    pub(crate) fn name(self) -> &'static str {
        ["additive", "fractional", "modified-fractional"][self as usize]
    }

    pub(crate) fn at(self, size: usize) -> usize {
        [1, size, size - 1][self as usize].max(1)
    }
}

/// What is claimed. A partition is a label for each agent, and a missing threshold asks for positive utilities.
#[derive(Clone, Debug)]
pub(crate) enum Claim {
    Optimal(Vec<Member>),
    Infeasible,
    /// No score exceeds this value over, under `nash-support`, this many positive agents.
    Bound(Fraction, Option<usize>),
    Yes(Option<Fraction>, Vec<Member>),
    No(Option<Fraction>),
}

/// The problem and the claim.
#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub agents: usize,
    /// Which game is meant, and how it was read. The argument does not depend on it.
    pub source: String,
    pub objective: Objective,
    pub ignores_friendless: bool,
    pub divisor: Divisor,
    pub constraints: Constraints,
    pub claim: Claim,
}
