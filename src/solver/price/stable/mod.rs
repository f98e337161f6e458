//! The best stable partition, from the prices of the unrestricted problem.
//!
//! Stability only removes partitions, so the prices still bound every stable one. The coalitions within some depth of
//! the prices are listed, and an exact cover looks for stable partitions among them. The depth grows until it covers the
//! gap to the best stable partition, or until every coalition is listed.

mod blockers;
mod blocking;
mod cover;
mod moves;
mod payoffs;
mod search;
mod witnesses;

pub(crate) use self::blocking::{blocking_coalitions, require_core_size};
pub(crate) use self::search::exhaust;
pub(crate) use self::witnesses::witnesses;
