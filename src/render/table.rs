//! The table of agent, group and utility, made for spreadsheets.

use std::borrow::Cow;
use std::io::{self, Write};

use super::{Scene, number};
use crate::Value;

pub(crate) fn write_csv(out: &mut dyn Write, scene: &Scene) -> io::Result<()> {
    // Without the byte-order mark, Excel takes UTF-8 for the local code page.
    if !scene.game.agents().all(|agent| scene.game.name(agent).is_ascii()) {
        out.write_all("\u{feff}".as_bytes())?;
    }
    // In memory first: the CSV writer would hide that an error is a closed pipe.
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(["agent", "group", "utility"])?;
    for (position, members) in scene.partition.coalitions().iter().enumerate() {
        for &agent in members {
            let name = as_text(scene.game.name(agent));
            table.write_record([&*name, &(position + 1).to_string(), &as_number(scene.utility(agent))])?;
        }
    }
    out.write_all(&table.into_inner().map_err(csv::IntoInnerError::into_error)?)
}

/// A leading apostrophe keeps a spreadsheet from running a name as a formula.
fn as_text(name: &str) -> Cow<'_, str> {
    let bare = name.trim_start_matches('\'');
    let is_formula = bare.starts_with(['\t', '\r']) || bare.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{name}").into() } else { name.into() }
}

/// A spreadsheet would take 7/3 for a date, so a fraction without an exact decimal becomes the nearest double.
fn as_number(value: &Value) -> String {
    match (number::exact(value), value.to_f64()) {
        (exact, _) if !exact.contains('/') => exact,
        (_, double) if double.is_normal() => format!("{double:?}"),
        _ => number::rounded(value),
    }
}
