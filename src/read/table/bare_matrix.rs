//! Square tables of numbers without names, or with names on one side only.

use super::captions::{self, Mend};
use super::grid::{Grid, Row};
use super::header::{HEADER_ROWS, is_edge_header, note_titles};
use super::matrix::{Place, heed_captions, read_cells};
use super::row_index::RowIndex;
use crate::message::message;
use crate::option;
use crate::read::fault::{AtLine, Fault, Parsed};
use crate::read::names::{Roster, tidy};
use crate::read::network::Network;
use crate::read::note::Note;
use crate::read::number::{self, is_digits, is_numeric};
use crate::read::options::Separator;
use crate::read::{Format, ReadOptions};

pub(super) struct Square {
    /// The first row of values.
    first: usize,
    /// Whether the row above it names the agents.
    has_header: bool,
    /// Whether each row starts with its agent's name.
    has_row_names: bool,
}

/// The square, if the table is one. With `required` it must be, and is never taken for an edge list.
pub(super) fn find(grid: &Grid, required: bool, options: &ReadOptions) -> Parsed<Option<Square>> {
    let titles = grid
        .rows_from(0)
        .take(HEADER_ROWS)
        .take_while(|row| 2 * row.filled().filter(|(_, cell)| is_numeric(cell)).count() < row.filled().count())
        .count();
    let is_numbered = options.header.is_none() && has_numbered_columns(grid, titles, required)?;
    let header = options.header.or(is_numbered.then_some(true));
    let first = if is_numbered { titles + 1 } else { titles.max(usize::from(header == Some(true))) };
    let rows = grid.rows_from(first);
    let (n, width) = (rows.len(), rows.clone().map(Row::width).max().unwrap_or(0));
    let has_row_names =
        (required || n > 2) && rows.clone().all(|row| !row.cell(0).is_empty() && !is_numeric(row.cell(0)));
    let (offset, above) = (usize::from(has_row_names), first.checked_sub(1).map(|at| grid.row(at)));
    let ends_in_empty_column = width + 1 == n + offset
        && rows.clone().all(|row| row.written_width() > width)
        && rows.clone().next().is_some_and(|row| row.cell(offset).is_empty());
    let texts =
        rows.clone().skip(1).filter(|row| !row.cell(offset).is_empty() && !is_numeric(row.cell(offset))).count();
    let is_square =
        n > 0 && (width == n + offset || ends_in_empty_column) && (required || (n > 1 && 2 * texts < n - 1));
    let line = grid.row(first.min(grid.height() - 1)).line;
    // Words that blanks separate, above an empty line, are a title.
    let is_prose = |row: Row| grid.separator == Some(Separator::Space) && row.line + 1 < line;
    let has_header = header.unwrap_or(above.is_some_and(|row| n > 1 && row.filled().count() >= n && !is_prose(row)));
    if is_square && has_header && above.is_some_and(|row| has_row_names || row.width() != n) {
        if required || n > 4 {
            return Err(Fault::at(
                line,
                message!(
                    "the rows and the columns have different names; use the same on both sides, or pass {}",
                    option::HEADER.off()
                ),
            ));
        }
        return Ok(None);
    }
    if !is_square && required {
        let columns = width.saturating_sub(offset);
        return Err(Fault::at(
            line,
            message!(
                "a matrix must be square, but this has {n} rows of up to {columns} values; if it has a title, \
                 pass {}",
                option::SKIP_LINES
            ),
        ));
    }
    let is_edge_list = || above.is_some_and(is_edge_header) || !has_header && RowIndex::find(grid).is_some();
    if !is_square || (!required && is_edge_list()) {
        return Ok(None);
    }
    if !required && !has_row_names && could_be_edges(grid, first) {
        return Err(Fault::at(
            line,
            message!(
                "this {n} by {n} table could be a matrix or an edge list; pass {} or {}",
                option::FORMAT.to("matrix"),
                option::FORMAT.to("edges")
            ),
        ));
    }
    Ok(Some(Square { first, has_header, has_row_names }))
}

/// Whether this row counts the columns of a square below it, as a data frame without names does.
fn has_numbered_columns(grid: &Grid, at: usize, required: bool) -> Parsed<bool> {
    let Some(row) = grid.rows_from(at).next().filter(|row| row.width() > 2 && at + 1 + row.width() == grid.height())
    else {
        return Ok(false);
    };
    let counts = [0, 1]
        .into_iter()
        .any(|first| (0..row.width()).all(|column| tidy(row.cell(column)) == (first + column).to_string()));
    match row.width() {
        ..=4 if counts && !required && has_zero_diagonal(grid, at + 1) => Err(Fault::at(
            row.line,
            message!(
                "this line could number the columns of a matrix, or be a tie; pass {} or {}",
                option::FORMAT.to("matrix"),
                option::FORMAT.to("edges")
            ),
        )),
        width => Ok(counts && (required || width > 4)),
    }
}

/// Whether a small square starts each row with two ids. One with a loop and a zero diagonal is a matrix all the same.
fn could_be_edges(grid: &Grid, first: usize) -> bool {
    let rows = grid.rows_from(first);
    let has_loop = rows.clone().any(|row| row.cell(0) == row.cell(1));
    rows.len() <= 4
        && rows.clone().all(|row| is_digits(&tidy(row.cell(0))) && is_digits(&tidy(row.cell(1))))
        && !(has_loop && has_zero_diagonal(grid, first))
}

pub(super) fn has_zero_diagonal(grid: &Grid, first: usize) -> bool {
    let is_zero = |cell: &str| cell.is_empty() || number::value(cell).is_ok_and(|value| value.is_zero());
    grid.rows_from(first).enumerate().all(|(at, row)| is_zero(row.cell(at)))
}

pub(super) fn read<'a>(grid: &Grid, square: &Square, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let mut network = Network::new(Format::Matrix, Vec::new(), options);
    network.is_confidential = square.has_header || square.has_row_names;
    let top = square.first - usize::from(square.has_header);
    note_titles(grid, top, &mut network);
    let (mut roster, mut agents) = (Roster::default(), Vec::new());
    for (at, row) in grid.rows_from(square.first).enumerate() {
        let (name, line) = match (square.has_header, square.has_row_names) {
            (true, _) => (tidy(grid.row(top).cell(at)), grid.row(top).line),
            (false, true) => (tidy(row.cell(0)), row.line),
            (false, false) => ((at + 1).to_string(), row.line),
        };
        roster.add(name.clone()).at(line)?;
        agents.push(Place { name, row: Some(row), column: Some(at + usize::from(square.has_row_names)) });
    }

    network.notes.push(match (square.has_header, square.has_row_names) {
        (true, _) => Note::guess(message!(
            "names from line {} (see {}), rows in their order",
            grid.row(top).line,
            option::HEADER
        )),
        (false, true) => Note::fact("columns in the order of the rows"),
        (false, false) => Note::fact("agents numbered from 1"),
    });
    read_cells(grid, agents, &mut network)?;
    let mend = message!("give dislikes minus signs, or pass {} for friendships", option::FORMAT.to("matrix"));
    heed_captions(captions::above(grid, top), Mend::Advice(mend), &mut network)?;
    Ok(network)
}
