#![doc = include_str!("../docs/library.md")]
#![warn(missing_docs)]
// Some helpers serve only the command. The default build still finds what nothing uses.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(test)]
extern crate self as hedonash;

mod bound;
pub mod certificate;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod encode;
mod error;
mod format;
pub mod gadget;
mod game;
mod generate;
mod heuristic;
mod lookup;
mod lp;
mod output;
mod pairs;
pub mod partitions;
mod polynomial;
mod presolve;
mod price;
mod render;
mod report;
mod sat;
mod search;
mod simd;
mod solve;
mod special;
pub mod stability;
mod stop;
mod subsets;
#[cfg(test)]
#[path = "../tests/common/mod.rs"]
mod testing;
mod threshold;

pub use encode::export;
pub use error::{Error, Result};
pub use format::{DecimalMark, Format, Loaded, ReadOptions, Repeats, Separator, UnknownNames};
pub use format::{read_game, read_game_bytes, read_partition, read_partition_bytes, write_game};
pub use game::{Agent, Class, Constraints, Game, GameBuilder, Objective, Partition, Problem, Quota, Score};
pub use game::{Utility, Value};
pub use generate::{Family, Ties, generate};
pub use lookup::find_agent;
pub use polynomial::approximation::{Approximation, Guarantee, Obstacle, Theorem, approximate};
pub use render::Picture;
pub use report::Report;
pub use sat::SatSolver;
pub use search::{Answer, Decision, Engine, Method, Options, Progress, Solution, Status};
pub use solve::{decide, solve};
pub use stop::Stop;
