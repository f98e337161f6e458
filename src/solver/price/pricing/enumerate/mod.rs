//! The exhaustive search over coalitions, for one thread.
//!
//! Each node takes a candidate or drops it, so every coalition lies below exactly one leaf. A subtree is skipped only
//! if a bound, with its rounding covered, is below the collector's threshold, or a floor cannot be reached in it.

mod descent;
mod enumerator;
mod splitting;

pub(crate) use self::descent::{Descent, Subtree};
pub(crate) use self::enumerator::Enumerator;
