//! Floating-point machinery that knows nothing of games: linear programming, safe rounding and vector instructions.

pub(crate) mod descent;
pub(crate) mod lp;
pub(crate) mod outward;
pub(crate) mod simd;
