//! Floating-point machinery that knows nothing of games: linear programming and vector instructions.

pub(crate) mod lp;
pub(crate) mod simd;
