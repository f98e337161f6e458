//! Finds the columns that say whose row it is.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::lists::possible_names;
use super::sample::{COLUMNS, ROWS};
use super::sheet::{Sheet, stems};
use crate::option;
use crate::read::ReadOptions;
use crate::read::fault::Parsed;
use crate::read::names::fold;
use crate::read::number::is_numeric;
use crate::read::table::grid::Row;
use crate::read::table::meaning::{answer_time, is_own, mentions};
use crate::read::table::titles;
use crate::read::table::vocabulary::{GIVEN_NAME, SURNAME, YES_OR_NO, has};

/// The name that these columns give the row.
pub(super) fn name_in(row: Row, columns: &[usize]) -> String {
    columns.iter().map(|&column| row.cell(column)).filter(|cell| !cell.is_empty()).join(" ")
}

/// One column, or a first name's and a surname's. `taken` marks those that are known to name other people.
///
/// It is the one whose cells the others name most often; among equals one with a fitting title, and then the first.
pub(super) fn find(sheet: &Sheet, taken: &[bool], options: &ReadOptions) -> Parsed<Option<Vec<usize>>> {
    if let Some(wanted) = &options.name_column {
        return sheet.pick(&wanted.split(',').map(String::from).collect_vec(), &option::NAME_COLUMN).map(Some);
    }
    let (rows, named) = (sheet.rows().take(ROWS), Named::gather(sheet, taken));
    let could_be_name = |cell: &str| !cell.is_empty() && (cell.len() == 1 || !has(YES_OR_NO, &fold(cell)));
    let is_free = |column: &usize| !taken[*column] && rows.clone().any(|row| could_be_name(row.cell(*column)));
    let free = (0..sheet.width().min(COLUMNS)).filter(is_free).collect_vec();
    let names = |columns: &[usize]| rows.clone().map(|row| fold(&name_in(row, columns))).unique().collect_vec();
    let hits = |columns: &[usize]| {
        let whole = rows.clone().filter(|row| columns.iter().all(|&column| !row.cell(column).is_empty()));
        whole.map(|row| fold(&name_in(row, columns))).unique().filter(|name| named.is_outside(name, columns)).count()
    };
    let score = |&column: &usize| {
        let (title, hits, distinct) = (&sheet.titles[column], hits(&[column]), names(&[column]).len());
        let is_varied = 2 * distinct > rows.len();
        let is_titled = is_own(title) || titles::mentions(title, titles::PERSON);
        let is_full = rows.clone().all(|row| !row.cell(column).is_empty());
        // Without known wishes, a column of wishes is named by the own names as often as the other way round.
        let weight = if named.is_sure { hits } else { usize::from(is_own(title)) };
        let is_name = !rows.clone().any(|row| row.cell(column).contains('@') || is_numeric(row.cell(column)));
        let unnamed = (is_varied, is_own(title) && is_name, is_titled, answer_time(title).is_none(), is_full);
        (hits > 0 && is_titled, is_full && hits > 0, hits > 0, weight, unnamed, Reverse(column))
    };
    let Some(single) = free.iter().copied().max_by_key(score) else { return Ok(None) };
    // A form that asked for no names has only times, counts and grades to tell its rows apart.
    let is_no_name = |column: usize| {
        let title = &sheet.titles[column];
        let is_count = rows.clone().all(|row| is_numeric(row.cell(column))) && !titles::mentions(title, titles::PERSON);
        let is_grade = stems(title).next().is_some() && is_count;
        answer_time(title).is_some()
            || is_grade
            || (hits(&[column]) == 0 && (is_count || (rows.len() > 2 && names(&[column]).len() == 1)))
    };
    if is_form(sheet) && is_no_name(single) {
        return Ok(None);
    }
    // Wishes may go by an address that some people left out. It serves as their other name then.
    let filled = |column: usize| {
        rows.clone().filter(|row| !row.cell(column).is_empty() && !is_numeric(row.cell(column))).count()
    };
    let is_fuller = |&column: &usize| {
        is_own(&sheet.titles[column])
            && filled(column) > filled(single)
            && names(&[column]).len() >= names(&[single]).len()
    };
    let may_be_alias = is_own(&sheet.titles[single]) && filled(single) > 0;
    let single =
        free.iter().copied().filter(|column| may_be_alias && is_fuller(column)).max_by_key(score).unwrap_or(single);
    let titled = split_name(sheet, &free);
    let adjacent = free.iter().copied().tuple_windows().filter(|(left, right)| left + 1 == *right).map(|(a, b)| [a, b]);
    let pairs = adjacent.chain(titled).flat_map(|[a, b]| [[b, a], [a, b]]);
    let is_whole = |pair: &[usize; 2]| {
        2 * rows.clone().filter(|row| pair.iter().all(|&at| !row.cell(at).is_empty())).count() > rows.len()
    };
    let best = pairs.filter(is_whole).map(|pair| (hits(&pair), pair)).max_by_key(|&(hits, _)| hits);
    let single_hits = hits(&[single]);
    // First names alone will do while the wishes use no others, and no two people share one.
    let is_needed = |pair @ [given, surname]: [usize; 2]| {
        let is_named =
            |row: Row| named.is_outside(&fold(&format!("{}, {}", row.cell(surname), row.cell(given))), &pair);
        let is_used = hits(&pair) + hits(&[surname, given]) > 0 || rows.clone().any(is_named);
        single_hits == 0 || (pair.contains(&single) && (is_used || names(&pair).len() > names(&[single]).len()))
    };
    let best = best.filter(|&(hits, _)| hits > single_hits).map(|(_, pair)| pair);
    Ok(Some(best.or(titled.filter(|&pair| is_needed(pair))).map_or_else(|| vec![single], Vec::from)))
}

/// Whether a column tells the time of each answer.
fn is_form(sheet: &Sheet) -> bool {
    sheet.titles.iter().take(COLUMNS).any(|title| answer_time(title).is_some())
}

/// The columns of the first name and the surname, by their titles. One of them may be titled just `Name`.
pub(super) fn split_name(sheet: &Sheet, free: &[usize]) -> Option<[usize; 2]> {
    let is_part = |title: &str| mentions(title, GIVEN_NAME) != mentions(title, SURNAME);
    let is_name =
        |title: &str| (is_own(title) || titles::is(title, &["first", "last"])) && !mentions(title, "mail email");
    let own = || free.iter().copied().filter(|&column| is_name(&sheet.titles[column]));
    let part = |words| own().find(|&column| is_part(&sheet.titles[column]) && mentions(&sheet.titles[column], words));
    let rest_of = |part: usize| {
        let holds_part = |column: usize| sheet.rows().take(ROWS).all(|row| row.cell(column).contains(row.cell(part)));
        own().find(|&column| column.abs_diff(part) == 1 && !holds_part(column))
    };
    match (part(GIVEN_NAME), part(SURNAME)) {
        (Some(given), Some(surname)) => Some([given, surname]),
        (Some(given), None) => Some([given, rest_of(given)?]),
        (None, Some(surname)) => Some([rest_of(surname)?, surname]),
        (None, None) => None,
    }
}

/// What the cells and titles of a sheet name.
struct Named {
    /// The columns in which each folded name stands. A title counts as a column of its own.
    columns: FxHashMap<String, FxHashSet<Option<usize>>>,
    /// Whether only columns that are known to name people were searched.
    is_sure: bool,
}

impl Named {
    fn gather(sheet: &Sheet, taken: &[bool]) -> Self {
        let is_sure = taken.contains(&true);
        let mut columns: FxHashMap<_, FxHashSet<_>> = FxHashMap::default();
        for row in sheet.rows().take(ROWS) {
            // Any column of small numbers would seem to name the rows of a column that counts them.
            let cells =
                row.filled().take(COLUMNS).filter(|&(at, cell)| if is_sure { taken[at] } else { !is_numeric(cell) });
            for (column, cell) in cells {
                for name in possible_names(cell) {
                    columns.entry(name).or_default().insert(Some(column));
                }
            }
        }
        for title in sheet.titles.iter().take(ROWS).filter(|title| !title.is_empty()) {
            for subject in
                stems(title).map(|(_, subject)| subject).filter(|subject| !is_numeric(subject)).chain([title.as_str()])
            {
                columns.entry(fold(subject)).or_default().insert(None);
            }
        }
        Self { columns, is_sure }
    }

    fn is_outside(&self, name: &str, own: &[usize]) -> bool {
        self.columns.get(name).is_some_and(|found| found.iter().any(|at| at.is_none_or(|at| !own.contains(&at))))
    }
}
