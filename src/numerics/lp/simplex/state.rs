//! What an LP stores: its rows, its variables, and the basis with the means to solve with it.

use std::sync::Arc;

use super::dense::Inverse;
use super::matrix::Matrix;
use super::sparse::Factors;
use crate::Stop;
use crate::numerics::simd::Isa;

/// With more rows than this, one pivot is worth a look at the clock. Unless the caller sets another limit, it is also
/// where factoring the basis becomes quicker than inverting it.
pub(super) const MANY_ROWS: usize = 400;
/// The caller's name for a column.
pub(crate) type ColumnId = u32;

/// A row's right-hand side, and the interval for its dual.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub rhs: f64,
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Has a one in its row, and costs the lower end of the interval.
    Shortage,
    /// Has minus one in its row, and costs minus the upper end.
    Surplus,
    Column(ColumnId),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Variable {
    pub kind: Kind,
    pub cost: f64,
    /// Where its rows stand in `entries`.
    pub start: u32,
    pub len: u16,
    pub basic: bool,
    /// Whether it must be zero.
    pub banned: bool,
}

impl Variable {
    pub(super) fn sign(&self) -> f64 {
        if self.kind == Kind::Surplus { -1.0 } else { 1.0 }
    }

    #[inline]
    pub(super) fn rows<'a>(&self, entries: &'a [u16]) -> &'a [u16] {
        &entries[self.start as usize..][..self.len as usize]
    }
}

#[derive(Clone)]
pub(crate) struct Lp {
    pub(super) isa: Isa,
    pub(super) stop: Arc<Stop>,
    pub(super) rows: Vec<Row>,
    /// The intervals of this many first rows are widened where a column needs it. Every column has one of them.
    pub(super) flexible_rows: usize,
    /// The slacks of row `r` are variables `2r` and `2r + 1`.
    pub(super) variables: Vec<Variable>,
    /// The rows of each variable, repeated as often as its coefficient says.
    pub(super) entries: Vec<u16>,
    /// The same by row, once a large LP has needed that.
    pub(super) by_row: Option<Arc<Matrix>>,
    pub(super) basis: Vec<usize>,
    pub(super) solver: Solver,
    pub(super) most_dense: usize,
    /// The values of the basic variables.
    pub(super) levels: Vec<f64>,
    pub(super) duals: Vec<f64>,
    pub(super) reduced: Vec<f64>,
    pub(super) work: u64,
}

#[derive(Clone)]
pub(super) enum Solver {
    /// Must be rebuilt from the basis before use.
    Stale,
    Dense(Inverse),
    Sparse {
        factors: Box<Factors>,
        /// Estimates of the squared lengths of the inverse's rows.
        norms: Vec<f64>,
    },
}

impl Solver {
    pub(super) fn norms(&self) -> &[f64] {
        match self {
            Self::Stale => &[],
            Self::Dense(inverse) => &inverse.norms,
            Self::Sparse { norms, .. } => norms,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::Stale => 0,
            Self::Dense(inverse) => 8 * inverse.size().pow(2),
            Self::Sparse { factors, .. } => factors.bytes(),
        }
    }
}
