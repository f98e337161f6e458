#![doc = include_str!("../docs/library.md")]
#![warn(missing_docs)]
// Some helpers serve only the command. The default build still finds what nothing uses.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(test)]
extern crate self as hedonash;

pub mod certificate;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
mod game;
mod message;
mod numerics;
mod option;
mod output;
mod read;
mod report;
mod sat;
mod solver;
mod stop;
mod study;
#[cfg(test)]
#[path = "../tests/common/mod.rs"]
mod testing;
mod words;

pub use error::{Error, Result};
pub use game::{
    Agent, Answer, Class, Constraints, Game, GameBuilder, Objective, Partition, Problem, Quota, Room, Score,
};
pub use game::{Balance, Criteria, Placement, Utility, Value};
pub use message::{Message, Wording};
pub use option::{Doubt, Setting, Suggested};
pub use read::{Carried, Column, Inspection, Plan, Role, inspect, inspect_bytes};
pub use read::{DecimalMark, Format, Loaded, Note, NoteKind, ReadOptions, Repeats, Separator, UnknownNames};
pub use read::{
    find_agent, read_game, read_game_bytes, read_partition, read_partition_bytes, read_placement, write_game,
};
pub use report::render::Picture;
pub use report::{Handout, Meter, Report, Usage};
pub use sat::backend::SatSolver;
pub use sat::encode::export;
pub use solver::polynomial::approximation::{Algorithm, Approximation, Guarantee, Obstacle, Theorem};
pub use solver::polynomial::approximation::{approximate, approximate_by};
pub use solver::portfolio::{decide, solve};
pub use solver::search::{Decision, Engine, Method, Options, Progress, Solution, Status};
pub use stop::Stop;
pub use study::generate::{Family, Ties, generate};
pub use study::{gadget, hunt, partitions, stability};
