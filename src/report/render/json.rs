//! Agents and partitions in JSON, and JSON that is safe to show on a terminal.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::Value as Json;

use crate::words::text::is_unsafe;
use crate::{Agent, Game, Partition};

/// A list of names.
pub(crate) fn names(game: &Game, agents: impl IntoIterator<Item = Agent>) -> Json {
    agents.into_iter().map(|agent| game.name(agent)).collect()
}

/// A list of lists of names, each with its room last.
pub(crate) fn partition(game: &Game, partition: &Partition) -> Json {
    partition.coalitions().iter().map(|members| names(game, members.iter().copied())).collect()
}

/// The same without the rooms.
pub(crate) fn occupants(game: &Game, partition: &Partition) -> Json {
    let occupants = partition.coalitions().iter().map(|members| game.occupants_of(members));
    occupants.filter(|members| !members.is_empty()).map(|members| names(game, members.iter().copied())).collect()
}

/// The room of each of those lists; null in a game without rooms.
pub(crate) fn rooms(game: &Game, partition: &Partition) -> Json {
    // The empty rooms are the last coalitions.
    let occupied = partition.coalitions().partition_point(|members| !game.is_room(members[0]));
    game.room_names(partition).map(|names| Json::from_iter(names.into_iter().take(occupied))).into()
}

/// Writes the value on one line.
pub(crate) fn write_line(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    value.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, TerminalSafeJson))?;
    writeln!(out)
}

/// Also escapes the characters that JSON allows bare but a terminal obeys. A parser reads the same strings.
struct TerminalSafeJson;

impl serde_json::ser::Formatter for TerminalSafeJson {
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, mut text: &str) -> io::Result<()> {
        if text.bytes().fold(true, |is_plain, byte| is_plain & (b' '..=b'~').contains(&byte)) {
            return out.write_all(text.as_bytes());
        }
        while let Some((at, character)) = text.char_indices().find(|&(_, character)| is_unsafe(character)) {
            write!(out, "{}\\u{:04x}", &text[..at], u32::from(character))?;
            text = &text[at + character.len_utf8()..];
        }
        out.write_all(text.as_bytes())
    }
}
