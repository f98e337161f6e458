//! Tells a person's row from a row of titles, by what stands below it. An answer such as `Student` can look like a title.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::sample::{COLUMNS, ROWS};
use crate::read::names::fold;
use crate::read::number::is_numeric;
use crate::read::table::grid::{Grid, Row};
use crate::read::table::header::has_full_names;
use crate::read::table::lists::{is_no_one, possible_names};
use crate::read::table::short_names::is_address;

/// Whether one of the row's cells is of a kind with those below it: an address, a time, or a person.
pub(super) fn is_like_rows_below(grid: &Grid, at: usize) -> bool {
    let row = grid.row(at);
    // Joined files repeat the header.
    let below = grid.rows_from(at + 1).take(ROWS).filter(|other| !other.filled().eq(row.filled()));
    let is_kind = |kind: fn(&str) -> bool| {
        let mut cells = row.filled().take(COLUMNS);
        cells.any(|(column, cell)| kind(cell) && below.clone().any(|other| kind(other.cell(column))))
    };
    is_kind(is_address) || is_kind(is_time) || has_person(grid, at)
}

/// Whether the cell is like `2026/03/04 9:00` or `4.3.2026`.
pub(super) fn is_time(cell: &str) -> bool {
    let numbers = cell.split(|mark: char| !mark.is_ascii_digit()).filter(|digits| !digits.is_empty());
    numbers.count() >= 3 && cell.chars().filter(|letter| letter.is_alphabetic()).count() <= 5
}

/// Whether a name in the row stands elsewhere in another column, as does a second name of its column.
pub(super) fn has_person<'g>(grid: &'g Grid, at: usize) -> bool {
    let row = grid.row(at);
    let others = grid.rows_from(0).take(ROWS).filter(|other| !other.filled().eq(row.filled()));
    let names = |row: Row<'g>| {
        let cells = row.filled().take(COLUMNS).filter(|(_, cell)| !is_numeric(cell));
        cells.flat_map(|(column, cell)| possible_names(cell).into_iter().map(move |name| (column, name)))
    };
    let mut columns_of = FxHashMap::<_, FxHashSet<_>>::default();
    for (column, name) in others.flat_map(names) {
        columns_of.entry(name).or_default().insert(column);
    }
    names(row).unique().take(COLUMNS).any(|(column, name)| {
        let Some(elsewhere) = columns_of.get(&name) else { return false };
        let mut neighbours = columns_of.iter().filter(|&(other, columns)| *other != name && columns.contains(&column));
        neighbours.any(|(_, columns)| columns.intersection(elsewhere).any(|&other| other != column))
    })
}

/// Whether a row without known titles is a person's: others name that person, or it names them as they do each other.
pub(super) fn is_answer(grid: &Grid, at: usize) -> bool {
    let (row, below) = (grid.row(at), grid.rows_from(at + 1).take(ROWS));
    let people: FxHashSet<_> = below.clone().map(|row| fold(row.cell(0))).collect();
    let own = fold(row.cell(0));
    let names_people = |row: Row| possible_names(row.cell(1)).iter().any(|name| people.contains(name));
    let names_own = |row: Row| row.filled().skip(1).take(COLUMNS).any(|(_, cell)| possible_names(cell).contains(&own));
    let is_like_others = is_numeric(&own) == below.clone().all(|row| is_numeric(row.cell(0)));
    let heads_numbers = |(column, cell): (usize, &str)| {
        !is_numeric(cell)
            && !is_no_one(cell)
            && below.len() > 3
            && below.clone().all(|row| is_numeric(row.cell(column)))
    };
    !own.is_empty()
        && (is_like_rows_below(grid, at) || !row.filled().take(COLUMNS).any(heads_numbers))
        && (row.width() > 1 || !people.contains(&own))
        && ((is_like_others && below.clone().any(names_own))
            || (is_like_others && names_people(row) && below.clone().any(names_people))
            || has_full_names(grid, at)
            || is_like_rows_below(grid, at))
}
