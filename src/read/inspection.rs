//! Tells how a file is read, whether or not that succeeds.

use std::path::Path;

use super::bytes::{display_name, read_bytes};
use super::parse::parse;
use super::{Loaded, Plan, ReadOptions, shift};
use crate::Result;
use crate::option::Setting;

/// What reading a file comes to.
#[derive(Debug)]
#[non_exhaustive]
pub struct Inspection {
    /// The plan, if the file is a table and reading got as far as its columns.
    pub plan: Option<Plan>,
    /// The game, or the refusal.
    pub outcome: Result<Loaded>,
}

/// As [`read_game`](super::read_game), but keeps the plan of a table that is refused. An error if the file cannot be opened.
pub fn inspect(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Inspection> {
    let path = path.as_ref();
    Ok(inspect_bytes(&display_name(path), read_bytes(path)?, options))
}

/// The same for a file's content.
///
/// ```
/// use hedonash::{ReadOptions, Role, inspect_bytes};
/// let (file, mut options) = ("Name,Rivals\nAnn,Bo\nBo,\n", ReadOptions::default());
/// assert_eq!(inspect_bytes("class.csv", file, &options).plan.unwrap().columns[1].role, Role::Doubtful);
/// options.column.push(("Rivals".into(), Role::Objection));
/// assert!(inspect_bytes("class.csv", file, &options).outcome.is_ok());
/// ```
pub fn inspect_bytes(name: &str, bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Inspection {
    match parse(name, bytes.into(), options) {
        Ok(loaded) => Inspection {
            plan: loaded.plan.clone(),
            outcome: shift::apply(loaded, &options.shift).map(|loaded| loaded.worded(Setting::flag)),
        },
        Err(mut fault) => Inspection { plan: fault.plan.take().map(|plan| *plan), outcome: Err(fault.in_file(name)) },
    }
}
