//! The table of agent, group and utility, made for spreadsheets.
//!
//! More columns follow if anyone got no wish or has a companion whom they object to, as far as the scene shows that.

use std::borrow::Cow;
use std::io::{self, Write};

use itertools::Itertools;

use super::{Scene, Unmet};
use crate::Value;
use crate::read::is_formula;
use crate::words::number;

pub(super) fn write_csv(out: &mut dyn Write, scene: &Scene) -> io::Result<()> {
    // Without the byte-order mark, Excel takes UTF-8 for the local code page.
    if !scene.game.agents().all(|agent| scene.game.name(agent).is_ascii()) {
        out.write_all("\u{feff}".as_bytes())?;
    }
    let unmet =
        Some(Unmet::new(&scene.game, scene.partition)).filter(|unmet| !unmet.is_empty() && scene.utilities.is_some());
    let objections = unmet.as_ref().filter(|_| scene.lists_objections);
    let further = [
        (scene.utilities.is_some(), ",utility"),
        (unmet.is_some(), ",no_wish_met"),
        (objections.is_some(), ",broken_objections"),
        (scene.rooms.is_some(), ",room"),
    ];
    writeln!(
        out,
        "agent,group{}",
        further.iter().filter(|(is_shown, _)| *is_shown).map(|(_, title)| title).format("")
    )?;
    for (position, members) in scene.partition.coalitions().iter().enumerate() {
        for &agent in members.iter().filter(|agent| agent.index() < scene.first_room) {
            write!(out, "{},{}", as_cell(scene.game.name(agent)), position + 1)?;
            if let Some(utility) = scene.utility(agent) {
                write!(out, ",{}", as_number(utility))?;
            }
            if let Some(unmet) = &unmet {
                write!(out, ",{}", if unmet.wishers.binary_search(&agent).is_ok() { "yes" } else { "" })?;
            }
            if let Some(unmet) = objections {
                let objected = unmet.objected_to_by(agent).map(|other| scene.game.name(other)).join("; ");
                write!(out, ",{}", as_cell(&objected))?;
            }
            if let Some(rooms) = &scene.rooms {
                write!(out, ",{}", as_cell(rooms[position].as_deref().unwrap_or_default()))?;
            }
            writeln!(out)?;
        }
    }
    Ok(())
}

pub(in crate::report) fn as_cell(text: &str) -> Cow<'_, str> {
    quoted_cell(as_text(text))
}

/// Quotes more than CSV demands, for importers that also split at other marks, skip comments or trim blanks.
pub(in crate::report) fn quoted_cell(text: Cow<'_, str>) -> Cow<'_, str> {
    let needs_quotes = text.contains([',', ';', '|', '\t', '"', '\n', '\r'])
        || text.starts_with(['#', '%', '`'])
        || text.trim() != text;
    if needs_quotes { format!("\"{}\"", text.replace('"', "\"\"")).into() } else { text }
}

/// A leading apostrophe keeps a spreadsheet from running a name as a formula.
fn as_text(name: &str) -> Cow<'_, str> {
    if is_formula(name) { format!("'{name}").into() } else { name.into() }
}

/// A spreadsheet would take 7/3 for a date, so a fraction without an exact decimal becomes the nearest double.
fn as_number(value: &Value) -> String {
    match (number::exact(value), value.to_f64()) {
        (exact, _) if !exact.contains('/') => exact,
        (_, double) if double.is_normal() => format!("{double:?}"),
        _ => number::rounded(value),
    }
}
