//! Upper bounds from relaxations. Each holds whatever the accuracy of the iteration that found it.
//!
//! A relaxation reads the floors, the size limits, the `apart` pairs and the limit on the number of coalitions, or some
//! of them, and drops every other rule. Dropping a rule only admits more partitions, so no rule switches a bound off.

mod background;
mod curves;
mod deduction;
mod network;
mod prices;
mod relaxation;
mod safe_sum;
mod semidefinite;
mod stars;
#[cfg(test)]
mod tests;
pub(crate) mod two_partition;

pub(crate) use background::add_background;
pub(crate) use safe_sum::SafeSum;
