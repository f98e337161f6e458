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
    // The names stand under the first title that is no room, and remarks may stand anywhere.
    let has_values = |column: usize| {
        rows.clone().any(|row| number::is_numeric(row.cell(column)) || options.on_scale(row.cell(column)).is_some())
    };
    let is_other = |&column: &usize| {
        table.find(header.cell(column)).is_none() && !rows.clone().all(|row| row.cell(column).is_empty())
    };
    let own = (0..header.width()).find(is_other).filter(|_| table.find(header.cell(0)).is_some()).unwrap_or(0);
    let is_graded =
        |&(column, title): &(usize, &str)| column != own && (table.find(title).is_some() || has_values(column));
    let titles = header.filled().filter(is_graded).collect_vec();
    if titles.is_empty() || rows.len() == 0 {
        return Err(Fault::at(header.line, "this holds no values; give each agent a row, and each room a column"));
    }
    let are_rooms =
        |names: &[&str]| names.iter().filter(|name| table.find(name).is_some()).count() * 1000 / names.len().max(1);
    let (above, beside) =
        (titles.iter().map(|&(_, title)| title).collect_vec(), rows.clone().map(|row| row.cell(own)).collect_vec());
    let has_rooms_above = are_rooms(&above) >= are_rooms(&beside);
    let find = |name: &str, is_room: bool| match is_room {
        true => table.named(name).map(|room| Some(network.names.len() + room)),
        false => people.find(name),
    };
    let columns: Vec<_> = above.iter().map(|title| find(title, has_rooms_above)).try_collect().at(header.line)?;
    let owners: Vec<_> = rows.clone().map(|row| find(row.cell(own), !has_rooms_above).at(row.line)).try_collect()?;
    for (names, found) in [(&above, &columns), (&beside, &owners)] {
        if let Some((name, _)) =
            names.iter().zip(found).filter(|(_, found)| found.is_some()).duplicates_by(|(_, found)| **found).next()
        {
            return Err(Fault::at(header.line, format!("{} stands twice; give each one row or column", quoted(name))));
        }
    }
    let decimals = Decimals::survey(
        rows.clone().flat_map(|row| row.filled().filter(|&(at, _)| at != own)).map(|(_, cell)| cell),
        grid,
        options,
    );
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
