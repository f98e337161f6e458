//! Pricing where each coalition has one host, and the guests have few ties.
//!
//! The guests of a coalition fall into `blocks` that ties connect, and their terms add up over those. So each host has
//! a `knapsack` of its own, whose items are the blocks. Without ties, those are the single guests.

mod blocks;
mod knapsack;

pub(crate) use self::blocks::Hosted;
pub(crate) use self::knapsack::{Knapsack, Seeker};
