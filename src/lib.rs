#![doc = include_str!("../docs/library.md")]
#![warn(missing_docs)]

#[cfg(test)]
extern crate self as hedonash;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod encode;
mod error;
mod format;
mod gadget;
mod game;
mod generate;
mod output;
mod polynomial;
mod render;
mod sat;
mod solve;
mod stability;
mod stop;
#[cfg(test)]
#[path = "../tests/common/mod.rs"]
mod testing;

pub use error::{Error, Result};
pub use format::{
    DecimalMark, Format, Loaded, ReadOptions, Repeats, Separator, UnknownNames, read_game, read_game_bytes, write_game,
};
pub use game::{Agent, Class, Constraints, Game, GameBuilder, Objective, Partition, Problem, Score, Value};
pub use sat::SatSolver;
pub use solve::{Answer, Decision, Engine, Method, Options, Progress, Solution, Status, decide, solve};
pub use stop::Stop;
