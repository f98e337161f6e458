//! A *split* writes a node's reduced cost as a linear part, pair terms that are not positive, and `−xᵀSx` for a
//! semidefinite `S`. The [convex](super::convex) bound makes and uses it, and a frame hands it down to the nodes below.

use super::table::{Table, gather};
use crate::numerics::simd::{Lanes, WIDTH};
use crate::solver::search::Parameters;

/// The split, for the lanes of a frame.
#[derive(Clone, Default)]
pub(super) struct Split {
    pub curvature: Table<Lanes>,
    /// The pair terms, none positive.
    pub residual: Table<Lanes>,
    /// Its rows are named below.
    pub own: Table<Lanes>,
    /// What the cuts charged beyond the linear part and the pair terms.
    pub charge: f64,
    /// The numbers of members and of candidates in the node that it was made for.
    pub made_for: (usize, usize),
}

/// The row of `own` with the slope of each agent's line.
pub(super) const SLOPE: usize = 0;
/// The row with the dual of each agent's limit on its companions.
pub(super) const CROWDING: usize = 1;
/// The row with each agent's coefficient in the linear part.
pub(super) const LINEAR: usize = 2;
/// The row with the square root of each agent's diagonal entry of `S`.
pub(super) const ROOT: usize = 3;
/// The row that says how far one step of the ascent raises each agent's utility, for each unit of its slope.
pub(super) const RESPONSE: usize = 4;
/// The row with the length of each agent's step in the ascent. It is the last one.
pub(super) const STEP: usize = 5;

impl Split {
    /// Whether a node of this many members and candidates is so far from its own that a new split would be much tighter.
    pub(super) fn is_outgrown(&self, parameters: &Parameters, members: usize, candidates: usize) -> bool {
        let (fewer, more) = self.made_for;
        members > fewer + 1
            || members > fewer && candidates < more
            || 1000 * candidates <= parameters.split_outgrown_permille * more
    }

    pub(super) fn slopes(&self, vector: usize) -> &Lanes {
        self.own.at(SLOPE, vector)
    }

    pub(super) fn crowding(&self, vector: usize) -> &Lanes {
        self.own.at(CROWDING, vector)
    }

    pub(super) fn reset(&mut self, rows: usize, vectors: usize) {
        self.curvature.reset(rows, vectors);
        self.residual.reset(rows, vectors);
        self.own.reset(STEP + 1, vectors);
    }

    /// Becomes the part of `source` in these lanes.
    #[inline(always)]
    pub(super) fn narrow(&mut self, source: &Self, lanes: &[usize]) {
        self.reset(lanes.len(), lanes.len().div_ceil(WIDTH));
        (self.made_for, self.charge) = (source.made_for, source.charge);
        for (row, &old) in lanes.iter().enumerate() {
            gather(self.curvature.row_mut(row), source.curvature.row(old), lanes);
            gather(self.residual.row_mut(row), source.residual.row(old), lanes);
        }
        for row in 0..=STEP {
            gather(self.own.row_mut(row), source.own.row(row), lanes);
        }
    }
}
