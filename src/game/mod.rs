//! What a problem means: agents, values, constraints, partitions and exact welfare.

mod agent;
mod answer;
mod builder;
mod class;
mod compatibility;
mod constraints;
mod criteria;
mod disjoint;
mod hedonic_game;
mod objective;
mod partition;
mod problem;
mod restrict;
mod rules;
mod stability;
mod sums;
mod twins;
mod utility;
mod value;

pub use agent::Agent;
pub use answer::Answer;
pub use builder::GameBuilder;
pub use class::Class;
pub(crate) use compatibility::Compatibility;
pub(crate) use constraints::Violation;
pub use constraints::{Constraints, Quota};
pub use criteria::Criteria;
pub(crate) use disjoint::DisjointSets;
pub use hedonic_game::Game;
pub(crate) use objective::Aggregate;
pub use objective::Objective;
pub use partition::Partition;
pub(crate) use problem::{Floor, Goal};
pub use problem::{Problem, Score};
pub(crate) use rules::{Rule, Rules, SizeCap};
pub(crate) use stability::{Arrangement, exchange_between};
pub use stability::{Concept, Deviation, Notion, Stability, Witness};
#[cfg(test)]
pub(crate) use sums::tests::Weighted;
pub(crate) use sums::{SumRule, weights_by_agent};
pub use utility::Utility;
pub use value::Value;
