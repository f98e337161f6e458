//! Adds to the reading of a table what only its sheet knows: which cells are dates, errors or formulas without a result.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::sheet::{Cell, DATE_MARK, Kind, Place, Sheet, UNCALCULATED};
use crate::message::message;
use crate::read::fault::{Fault, Parsed, quoted};
use crate::read::network::Network;
use crate::read::options::ReadOptions;

const CALCULATE: &str = "open the workbook in a spreadsheet program, recalculate it and save it";

/// Names the cell behind a refusal, refuses a reading that rests on such a cell, and warns of other formulas that failed.
pub(super) fn review<'a>(sheet: &Sheet, read: Parsed<Network<'a>>, options: &ReadOptions) -> Parsed<Network<'a>> {
    let odd = sheet.cells.iter().filter(|cell| cell.kind != Kind::Plain && !options.is_missing(sheet.text_of(cell)));
    let mut failed = odd.clone().filter(|cell| cell.has_failed());
    let mut network = read.map_err(|fault| explain(fault, sheet, odd.clone()))?;
    let entries =
        || network.entries.iter().flat_map(|column| &column.cells).map(|entry| (entry.line, entry.text.as_str()));
    let entries: FxHashSet<_> = failed.clone().take(1).flat_map(|_| entries()).collect();
    let among_entries = || failed.clone().find(|cell| entries.contains(&(line_of(cell), sheet.text_of(cell))));
    if let Some(cell) = among_names(&network.names, sheet, odd).or_else(among_entries) {
        return Err(complaint(sheet, cell));
    }
    network.warn_of(failed.next().map(|cell| complaint(sheet, cell).message));
    network.warn_of(sheet.doubtful.map(|place| {
        format!("the formula in {} may never have been calculated; if its result is wrong, {CALCULATE}", name(place))
    }));
    Ok(network)
}

fn line_of(cell: &Cell) -> usize {
    cell.place.0 as usize + 1
}

fn complaint(sheet: &Sheet, cell: &Cell) -> Fault {
    let name = name(cell.place);
    let message = match cell.kind {
        Kind::Uncalculated => format!("the formula in {name} is not yet calculated; {CALCULATE}"),
        Kind::Error => format!("{name} holds the error {}; mend its formula", quoted(sheet.text_of(cell))),
        _ => format!(
            "{name} holds a date or time, which is no name or value; if it was typed like 1/2 or 3-4, format the cell as \
             text and type it again"
        ),
    };
    Fault::at(line_of(cell), message)
}

/// The refusal, with the cell among the `odd` ones that may have caused it.
pub(super) fn explain<'s>(fault: Fault, sheet: &Sheet, odd: impl Iterator<Item = &'s Cell> + Clone) -> Fault {
    let mut cited = odd.clone().filter(|cell| fault.subjects.iter().any(|text| text.contains(sheet.text_of(cell))));
    let on_line = cited.clone().find(|cell| Some(line_of(cell)) == fault.line);
    match on_line.or_else(|| cited.find(|cell| cell.has_failed())) {
        Some(cell) => complaint(sheet, cell),
        None => match odd.clone().find(|cell| cell.has_failed()) {
            Some(cell) => {
                Fault { message: message!("{} (also, {})", fault.message, complaint(sheet, cell).message), ..fault }
            }
            None => fault,
        },
    }
}

/// The first of the cells that became a name, or a part of one such as the surname.
fn among_names<'s>(
    names: &[String],
    sheet: &Sheet,
    mut odd: impl Iterator<Item = &'s Cell> + Clone,
) -> Option<&'s Cell> {
    odd.clone().next()?;
    let words: FxHashSet<&str> = names.iter().flat_map(|name| name.split(' ').chain([&**name])).collect();
    // The texts that stand for a date or a missing result have several words.
    let marked = names.iter().find(|name| name.contains(DATE_MARK) || name.contains(UNCALCULATED));
    odd.find(|cell| {
        let text = sheet.text_of(cell);
        words.contains(text) || marked.is_some_and(|name| name.contains(text))
    })
}

/// `C2`.
fn name((row, column): Place) -> String {
    let letters = std::iter::successors(Some(column), |column| (column / 26).checked_sub(1));
    let letters = letters.map(|column| char::from(b'A' + (column % 26) as u8)).collect_vec();
    format!("{}{}", letters.iter().rev().format(""), u64::from(row) + 1)
}
