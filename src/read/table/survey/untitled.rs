//! Preference lists without a header: each row is a person, followed by others.
//!
//! Nothing in such a file says what the order means, so it is read only once an option does.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::likeness::Likeness;
use super::sample::ROWS;
use super::sheet::Sheet;
use crate::message::{Message, message};
use crate::option;
use crate::read::fault::{Fault, Parsed};
use crate::read::names::fold;
use crate::read::number::is_numeric;
use crate::read::table::grid::Row;
use crate::read::table::lists::possible_names;
use crate::read::{ReadOptions, Separator};

/// The columns of own names, if the rows are such lists. There are none where a row's position is its number.
pub(super) fn find(sheet: &Sheet, likeness: Likeness, options: &ReadOptions) -> Parsed<Option<Vec<usize>>> {
    let (rows, is_ranked) = (sheet.rows(), options.says_ranks() == Some(true));
    let is_numbers = rows.clone().take(ROWS).all(|row| is_numeric(row.cell(0)));
    // Complete lists of numbers would pass for a matrix, so they are looked for before that.
    let is_complete = is_numbers
        && rows.len() > 2
        && sheet.width() == rows.len()
        && rows.clone().all(|row| row.width() == rows.len());
    let lists_all_others = || {
        rows.len() > 3
            && sheet.width() + 1 == rows.len()
            && rows.clone().zip(1..).all(|(row, own)| lists_all_but(row, own))
    };
    let names = if is_numbers && lists_all_others() {
        Vec::new()
    } else if (likeness != Likeness::Evident || is_ranked || is_complete) && are_lists(sheet, is_numbers) {
        vec![0]
    } else if likeness == Likeness::Given && sheet.width() == 1 {
        return Ok(Some(vec![0]));
    } else if likeness == Likeness::Given {
        let complaint = message!(
            "no column is titled like `friends` or `foes`; name them with {} and {}",
            option::FRIEND_COLUMNS,
            option::FOE_COLUMNS
        );
        return Err(Fault::at(sheet.line(), complaint));
    } else {
        return Ok(None);
    };
    if is_ranked || options.ranks == Some(false) {
        return Ok(Some(names));
    }
    let others = match (is_numbers, is_complete) {
        (true, true) => message!(
            "; if the numbers are values, pass {} or {}",
            option::FORMAT.to("matrix"),
            option::FORMAT.to("edges")
        ),
        (true, false) => {
            message!("; for a network, pass {} or {}", option::FORMAT.to("edges"), option::FORMAT.to("adjlist"))
        }
        _ if sheet.grid.separator == Some(Separator::Space) => {
            message!("; for a network, pass {}", option::FORMAT.to("adjlist"))
        }
        _ => Message::default(),
    };
    Err(Fault::at(
        sheet.line(),
        message!(
            "each row lists other people, but no title says how they are wanted; pass {} if the first is wanted \
             most, {} if all are alike, or say what the columns {} hold with {} and {}{}",
            option::RANKS.on(),
            option::RANKS.off(),
            sheet.numbers(names.len()..sheet.width()).join(","),
            option::FRIEND_COLUMNS,
            option::FOE_COLUMNS,
            others
        ),
    ))
}

fn lists_all_but(row: Row, own: usize) -> bool {
    let numbers = row.filled().map(|(_, cell)| cell.parse().unwrap_or(0usize));
    numbers.chain([own]).sorted_unstable().eq(1..=row.width() + 1) && row.width() >= own - 1 && row.width() > 2
}

/// Whether the first column has no name twice, and the rest is mostly its names. Numbers have to fit without fault.
fn are_lists(sheet: &Sheet, is_numbers: bool) -> bool {
    let rows = sheet.rows();
    let mut people = FxHashSet::default();
    if !rows.clone().all(|row| people.insert(fold(row.cell(0)))) {
        return false;
    }
    let rows = rows.take(ROWS);
    let names = |cell| possible_names(cell).into_iter().filter(|name| people.contains(name)).unique().count();
    let cells = rows.clone().flat_map(|row| row.filled().skip(1));
    // An edge list has names in its second column too.
    let cells = cells.filter(|&(column, _)| is_numbers || column > 1 || sheet.width() == 2);
    if is_numbers && cells.clone().any(|(_, cell)| names(cell) == 0) {
        return false;
    }
    let (known, filled) =
        cells.fold((0, 0), |(known, filled), (_, cell)| (known + usize::from(names(cell) > 0), filled + 1));
    let has_list = rows.clone().any(|row| row.filled().skip(1).map(|(_, cell)| names(cell)).sum::<usize>() > 1);
    if !is_numbers {
        return has_list && 3 * known >= 2 * filled;
    }
    // A matrix of ranks has the same numbers, but zeros on its diagonal.
    let has_zero_diagonal = rows.clone().enumerate().all(|(at, row)| row.cell(at) == "0");
    has_list && !has_zero_diagonal && rows.clone().all(|row| row.filled().map(|(_, cell)| cell).all_unique())
}
