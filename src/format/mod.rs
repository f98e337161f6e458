//! Reads games, graphs and partitions from the files that people have, and writes game files.
//!
//! Bytes are unpacked and decoded, the format is detected, its reader lists names and ties, and `network` makes the
//! game. What a file leaves ambiguous is refused with the option that settles it; what is assumed is said.

mod bytes;
mod fault;
mod game_file;
mod graph;
mod graph6;
mod json;
mod limits;
mod names;
mod network;
mod number;
mod options;
mod partition;
mod table;
mod text;

pub(crate) use bytes::{display_name, read_bytes};
pub use game_file::write_game;
pub(crate) use game_file::write_game_with;
pub(crate) use graph::{Graph, read_graph};
pub(crate) use graph6::{Graph6Line, Graph6Stream, to_graph6};
pub(crate) use options::{Choices, DecimalMark, Repeats, Separator, UnknownNames};
pub use options::{Format, ReadOptions};
pub(crate) use partition::read_partition;

use std::path::Path;

use fault::Parsed;

use crate::{Game, Result, Value};

/// A game, with an account of how its file was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The game, with the file's constraints.
    pub game: Game,
    /// The format in which the file was read.
    pub format: Format,
    /// One line for people: the format, the counts, the direction and what was assumed. Its wording may change.
    pub description: String,
    /// What was dropped or guessed, and should be checked.
    pub warnings: Vec<String>,
    /// A game file's `comment`.
    pub comment: Option<String>,
    /// A game file's `threshold`: the Nash product that separates yes from no in a reduction.
    pub threshold: Option<Value>,
    pub(crate) loops: usize,
}

/// Reads a game from a file in any [`Format`]; `-` is standard input.
pub fn read_game(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded> {
    let path = path.as_ref();
    read_game_bytes(&display_name(path), read_bytes(path)?, options)
}

/// Reads a game from a file's content. `name` stands in messages, and its extension helps to detect the format.
pub(crate) fn read_game_bytes(name: &str, bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Loaded> {
    parse(name, bytes.into(), options).map_err(|fault| fault.in_file(name))
}

fn parse(_name: &str, bytes: Vec<u8>, options: &ReadOptions) -> Parsed<Loaded> {
    let (text, warning) = text::decode(bytes::unpack(bytes)?, &options.choices)?;
    let is_graph6 = text.lines().next().is_some_and(graph6::is_code);
    let mut network = if is_graph6 { graph6::read(&text, options)? } else { game_file::read(&text, options)? };
    drop(text);
    network.warnings.extend(warning);
    network.finish()
}

/// A value from the command line, under the same rules and limits as one in a file.
pub(crate) fn parse_value(text: &str) -> std::result::Result<Value, String> {
    number::value(text).map_err(|fault| fault.message)
}
