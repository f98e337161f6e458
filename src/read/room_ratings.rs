//! The matrix of `--room-ratings`: each room's value for each agent. More is better.

use itertools::Itertools;

use super::fault::{AtLine, Fault, Parsed, quoted};
use super::further::Further;
use super::limits::VALUES;
use super::network::Network;
use super::note::Note;
use super::number;
use super::participants::Participants;
use super::table::decimals::Decimals;
use super::table::grid::Row;
use super::table::meaning::says_ranks;
use super::table::room_table::RoomTable;
use crate::{Agent, Value};

/// The rooms stand above the columns, unless the names fit only the other way round.
pub(super) fn read(file: Further, people: &Participants, table: &RoomTable, network: &mut Network) -> Parsed<()> {
    let (grid, options) = (&file.grid, network.options);
    let widest = grid.rows_from(0).take(20).map(Row::width).max().unwrap_or(0);
    let top = grid.rows_from(0).position(|row| row.width() == widest).unwrap_or(0);
    let (header, rows) = (grid.row(top), grid.rows_from(top + 1));
    let mut texts = grid.rows_from(0).take(top + 1).map(|row| row.cell(0));
    if let Some(text) = texts.find(|text| says_ranks(text)) {
        return Err(Fault::at(
            header.line,
            format!("{} speaks of ranks; give values, the best the highest", quoted(text)),
        ));
    }
    let titles = header.filled().filter(|&(column, _)| column > 0).collect_vec();
    let are_rooms =
        |names: &[&str]| names.iter().filter(|name| table.find(name).is_some()).count() * 1000 / names.len().max(1);
    let (above, beside) =
        (titles.iter().map(|&(_, title)| title).collect_vec(), rows.clone().map(|row| row.cell(0)).collect_vec());
    let has_rooms_above = are_rooms(&above) >= are_rooms(&beside);
    let find = |name: &str, is_room: bool| match is_room {
        true => table.named(name).map(|room| Some(network.names.len() + room)),
        false => people.find(name),
    };
    let columns: Vec<_> = above.iter().map(|title| find(title, has_rooms_above)).try_collect().at(header.line)?;
    let owners: Vec<_> = rows.clone().map(|row| find(row.cell(0), !has_rooms_above).at(row.line)).try_collect()?;
    for (names, found) in [(&above, &columns), (&beside, &owners)] {
        if let Some((name, _)) =
            names.iter().zip(found).filter(|(_, found)| found.is_some()).duplicates_by(|(_, found)| **found).next()
        {
            return Err(Fault::at(header.line, format!("{} stands twice; give each one row or column", quoted(name))));
        }
    }
    let decimals =
        Decimals::survey(rows.clone().flat_map(|row| row.filled().skip(1)).map(|(_, cell)| cell), grid, options);
    let mut values = Vec::new();
    for (row, owner) in rows.zip(owners) {
        if row.width() > header.width() {
            return Err(Fault::at(row.line, "this row has more cells than the header; give each column a name"));
        }
        for (&(column, _), &other) in titles.iter().zip(&columns).take_while(|((column, _), _)| *column < row.width()) {
            let (cell, Some((a, b))) = (row.cell(column), owner.zip(other)) else { continue };
            let value = match options.on_scale(cell) {
                Some(value) => value.clone(),
                None if cell.is_empty() || options.is_missing(cell) => Value::ZERO,
                None => decimals.plain(cell).and_then(|plain| number::value(&plain)).at(row.line)?,
            };
            values.extend((!value.is_zero()).then(|| (Agent::new(a.max(b)), Agent::new(a.min(b)), value)));
        }
        VALUES.check(values.len() + network.room_values.len()).at(row.line)?;
    }
    network.notes.push(Note::fact(format!("{} of the rooms' values from {}", values.len(), file.name)));
    network.notes.extend(file.warning);
    network.room_values.extend(values);
    Ok(())
}
