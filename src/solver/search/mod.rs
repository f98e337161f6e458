//! What all engines share: the task, the game in machine numbers, the incumbent, and the sharing of time and threads.
//!
//! Time is counted in *work*, estimated nanoseconds, so that one thread always takes the same path.

mod budget;
mod clock;
mod halt;
mod hosts;
mod incumbent;
mod leads;
mod measure;
mod options;
mod outcome;
mod parameter_table;
mod parameters;
pub(crate) mod queue;
mod scaled;
mod scaling;
mod schedule;
mod sparse;
mod state;
mod target;
mod task;
mod term;
mod threads;
mod values;

pub(crate) use self::hosts::Host;
pub(crate) use budget::GrowingBudget;
pub(crate) use halt::{Halted, Running};
pub(crate) use incumbent::Incumbent;
pub(crate) use leads::{Cut, Lead, Leads};
pub(crate) use measure::Measure;
pub(crate) use options::ProgressCallback;
pub use options::{Engine, Options, Progress};
pub(crate) use outcome::Outcome;
pub use outcome::{Decision, Method, Solution, Status};
pub(crate) use parameters::Parameters;
pub(crate) use scaled::ScaledGame;
pub(crate) use schedule::{Gain, Turn};
pub(crate) use sparse::SparseMatrix;
pub(crate) use state::{Anytime, Search};
pub(crate) use task::Task;
pub(crate) use term::{CAPACITY, Term};
pub(crate) use values::Edge;
