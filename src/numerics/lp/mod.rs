//! Linear programming, behind one small interface: maximise `c·x` subject to `A x = b` and `x ≥ 0`, where `A` holds
//! small counts.
//!
//! Every row has two artificial columns, of opposite signs, whose costs confine its dual to an interval. So the LP is
//! always feasible, an inequality is an interval that ends at zero, and a narrow interval stabilises the duals.
//! Columns and rows can be added and removed between warm starts.
//!
//! No proof rests on this module: callers recompute their bounds from the duals, whatever those are.

mod simplex;

pub(crate) use simplex::{ColumnId, Lp, Row};
