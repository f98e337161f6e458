//! Depth-first searches that put a partition together from listed columns, without an LP.

mod choices;
mod exact;
mod packing;
mod remainder;

pub(crate) use self::exact::{Conditions, cover_within, exact_cover};
pub(crate) use self::packing::Packing;
pub(crate) use self::remainder::{remainder_depth, search_remainders};
