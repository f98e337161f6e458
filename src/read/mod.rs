//! Reads games, graphs and partitions from the files that people have, and writes game files.
//!
//! Bytes are unpacked and decoded, the format is detected, its reader lists names and ties, and `network` makes the
//! game. What a file leaves ambiguous is refused with the option that settles it; what is assumed is said.

mod bytes;
mod choices;
mod dates;
mod detect;
mod entries;
mod fault;
mod foreign;
mod further;
mod game_file;
mod graphs;
mod inspection;
mod json;
mod kinds;
mod limits;
mod loaded;
mod lookup;
pub(crate) mod names;
mod network;
mod note;
mod number;
mod options;
mod parse;
mod participants;
mod partition;
mod plan;
mod preflib;
mod role;
mod room_ratings;
mod room_wishes;
mod rooms;
mod roster;
mod rules;
mod shift;

mod table;
#[cfg(test)]
mod tests;
mod text;
mod values;
mod xml;

pub(crate) use bytes::{display_name, read_bytes};
pub(crate) use further::file_of;
pub use game_file::write_game;
pub(crate) use game_file::write_game_with;
pub(crate) use graphs::graph6::{Graph, Graph6Line, Graph6Stream, to_graph6};
pub use inspection::{Inspection, inspect, inspect_bytes};
pub use kinds::Format;
pub use loaded::{Carried, Loaded};
pub use lookup::find_agent;
pub use note::{Note, NoteKind};
pub(crate) use options::encoding_named;
pub use options::{DecimalMark, ReadOptions, Repeats, Separator, UnknownNames};
pub(crate) use partition::is_formula;
pub use partition::{read_partition, read_partition_bytes, read_placement};
pub use plan::{Column, Plan};
pub use role::Role;
pub(crate) use shift::shifted;

use std::path::Path;

use crate::{Result, Value};

/// The name under which messages speak of a file, and its text, unpacked and decoded as a game's is.
pub(crate) fn text_of_file(path: &Path) -> Result<(String, String)> {
    let name = display_name(path);
    let decoded = bytes::unpack(read_bytes(path)?).and_then(|bytes| text::decode(bytes, &ReadOptions::default()));
    decoded.map_err(|fault| fault.in_file(&name)).map(|(text, _)| (name, text))
}

/// Reads a game from a file in any [`Format`]; `-` is standard input.
pub fn read_game(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded> {
    let path = path.as_ref();
    read_game_bytes(&display_name(path), read_bytes(path)?, options)
}

/// Reads a game from a file's content. `name` stands in messages, and its extension helps to detect the format.
///
/// ```
/// let loaded = hedonash::read_game_bytes("ties.csv", "ann,bo,2\nbo,cy,-1\n", &Default::default())?;
/// assert_eq!(loaded.game.agent_count(), 3);
/// # Ok::<(), hedonash::Error>(())
/// ```
pub fn read_game_bytes(name: &str, bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Loaded> {
    inspect_bytes(name, bytes, options).outcome
}

/// A value from the command line, under the same rules and limits as one in a file.
pub(crate) fn parse_value(text: &str) -> std::result::Result<Value, String> {
    number::value(text).map_err(|fault| fault.message.with_flags())
}
