//! Pricing: finding the coalitions whose measure exceeds, or comes close to, the sum of their members' prices.
//!
//! That difference is a coalition's reduced cost. Tabu search finds good coalitions quickly and proves nothing.
//! The exhaustive pass finds all of them, which is what bounds rest on.

mod bounds;
mod centring;
mod collector;
mod connected;
mod convex;
mod enumerate;
mod frame;
mod hosted;
mod last_seat;
mod node;
mod pass;
mod prune;
mod request;
mod semidefinite;
mod split;
mod subproblem;
mod sums;
mod table;
mod tabu;
mod twins;

pub(crate) use self::connected::list_connected;
pub(crate) use self::hosted::{Hosted, Knapsack, Seeker};
pub(crate) use self::pass::exhaust;
pub(crate) use self::request::{Pass, Request};
pub(crate) use self::subproblem::Subproblem;
pub(crate) use self::tabu::{Keep, Tabu, tabu_cost};
