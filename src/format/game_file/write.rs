//! Writes the game file: a key or a pair to a line, always in the same order.

use std::io::{self, Write};

use itertools::Itertools;

use crate::{Class, Game, Value};

/// Writes the game with its constraints as a game file. The same game gives the same bytes.
///
/// The output comes in many small pieces, so give it a buffered writer.
pub fn write_game(game: &Game, out: &mut dyn Write) -> io::Result<()> {
    write_game_with(game, None, None, out)
}

/// As [`write_game`], with the descriptive keys `comment` and `threshold`.
pub(crate) fn write_game_with(
    game: &Game,
    comment: Option<&str>,
    threshold: Option<&Value>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let names: Vec<String> = game.agents().map(|agent| string(game.name(agent))).collect();
    writeln!(out, "{{")?;
    if let Some(comment) = comment {
        writeln!(out, "  \"comment\": {},", string(comment))?;
    }
    write!(out, "  \"agents\": [{}]", names.iter().format(", "))?;
    let constraints = game.constraints();
    for (key, bound) in [
        ("max_coalitions", constraints.max_coalitions),
        ("max_size", constraints.max_size),
        ("min_size", constraints.min_size),
    ] {
        if let Some(bound) = bound {
            write!(out, ",\n  \"{key}\": {}", bound.min(i64::MAX as usize))?;
        }
    }
    for (key, pairs) in [("together", &constraints.together), ("apart", &constraints.apart)] {
        if !pairs.is_empty() {
            list(out, key, pairs.iter().map(|(a, b)| (&names[a.index()], &names[b.index()], None)))?;
        }
    }
    if let Some(threshold) = threshold {
        write!(out, ",\n  \"threshold\": \"{threshold}\"")?;
    }
    let symmetric = game.is_symmetric();
    write!(out, ",\n  \"symmetric\": {symmetric}")?;
    let class = game.class().filter(|class| class.values(game.agent_count()).1 == *game.default_value());
    match class {
        Some(Class::Aeg) => write!(out, ",\n  \"class\": \"aeg\"")?,
        Some(Class::Afg) => write!(out, ",\n  \"class\": \"afg\"")?,
        None => write!(out, ",\n  \"default\": {}", Number(game.default_value()))?,
    }
    let names = &names;
    let entries = game.agents().flat_map(|from| {
        let row = game.exceptions(from).iter().filter(move |(to, _)| !symmetric || from < *to);
        row.map(move |(to, value)| (&names[from.index()], &names[to.index()], class.is_none().then_some(value)))
    });
    list(out, if class.is_some() { "friends" } else { "valuations" }, entries)?;
    writeln!(out, "\n}}")
}

fn list<'a>(
    out: &mut dyn Write,
    key: &str,
    entries: impl Iterator<Item = (&'a String, &'a String, Option<&'a Value>)>,
) -> io::Result<()> {
    write!(out, ",\n  \"{key}\": [")?;
    let mut comma = "";
    for (from, to, value) in entries {
        match value {
            Some(value) => write!(out, "{comma}\n    [{from}, {to}, {}]", Number(value))?,
            None => write!(out, "{comma}\n    [{from}, {to}]")?,
        }
        comma = ",";
    }
    write!(out, "{}]", if comma.is_empty() { "" } else { "\n  " })
}

/// A JSON string in which no control character is left to steer a terminal.
fn string(text: &str) -> String {
    let escaped = serde_json::Value::from(text).to_string();
    escaped.chars().map(|c| if c.is_control() { format!("\\u{:04x}", c as u32) } else { c.into() }).collect()
}

/// A bare number where every JSON reader keeps it exact, else a string.
struct Number<'a>(&'a Value);

impl std::fmt::Display for Number<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.0.to_i64() {
            Some(small) if small.unsigned_abs() < 1 << 53 => write!(f, "{small}"),
            _ => write!(f, "\"{}\"", self.0),
        }
    }
}
