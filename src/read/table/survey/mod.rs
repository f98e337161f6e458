//! Surveys: a row per person, with cells that name other people or grade them. An answer holds one way only.
//!
//! `sheet` finds the header, `own_names` and `people` whose rows these are, and `columns` what each other column is for.
//! `ratings`, `wishes` and `attributes` then read the columns of their kind.

mod answers;
mod attributes;
mod columns;
mod contents;
mod entries;
mod likeness;
mod lists;
mod own_names;
mod people;
mod ratings;
mod sample;
mod sheet;
mod times;
mod untitled;
mod wishes;

use itertools::Itertools;

use self::columns::Columns;
pub(super) use self::likeness::Likeness;
use self::likeness::{has_ends_of_ties, is_survey};
use self::people::People;
use self::sheet::Sheet;
pub(super) use self::wishes::constrain;
use super::grid::Grid;
use super::meaning::{Role, answer_time};
use crate::message::message;
use crate::option;
use crate::read::fault::{Fault, Parsed};
use crate::read::network::Network;
use crate::read::note::Note;
use crate::read::number::is_numeric;
use crate::read::table::header::note_titles;
use crate::read::{Format, ReadOptions, Separator};

/// The survey, if the table is that much like one.
pub(super) fn read<'a>(grid: &Grid, likeness: Likeness, options: &'a ReadOptions) -> Parsed<Option<Network<'a>>> {
    let sheet = Sheet::find(grid, options);
    if likeness != Likeness::Given && sheet.header_rows().any(has_ends_of_ties) {
        return Ok(None);
    }
    if sheet.is_titled && sheet.rows().len() == 0 {
        let fault = Fault::at(sheet.line(), "there are no rows below this header; export the answers too");
        return if likeness == Likeness::Evident { Ok(None) } else { Err(fault) };
    }
    let mut chosen = columns::chosen(&sheet, options)?;
    let name_columns = if sheet.header.is_empty() && chosen.is_empty() {
        let Some(names) = untitled::find(&sheet, likeness, options)? else { return Ok(None) };
        chosen = (names.len()..sheet.width()).map(|column| (column, Some(Role::Wish))).collect();
        Some(names)
    } else {
        let is_unlike = match likeness {
            Likeness::Evident => !sheet.is_titled && !ratings::has_subjects(&sheet),
            // Unknown titles could be a row of values, or a caption that blanks have split.
            Likeness::Possible => {
                is_numeric(grid.row(sheet.header.start).cell(0))
                    || (!sheet.is_titled && grid.separator == Some(Separator::Space))
            }
            Likeness::Given => false,
        };
        if is_unlike {
            return Ok(None);
        }
        None
    };
    let likeness = if name_columns.is_some() { Likeness::Given } else { likeness };
    let starts_with_time = answer_time(&sheet.titles[0]).is_some();
    let taken = columns::taken(&sheet, &chosen);
    let name_columns =
        match name_columns.map_or_else(|| own_names::find(&sheet, &taken, options), |names| Ok(Some(names)))? {
            Some(columns) => columns,
            None if likeness == Likeness::Given
                || (taken.contains(&true) && (likeness == Likeness::Possible || starts_with_time)) =>
            {
                return Err(Fault::at(
                    sheet.line(),
                    message!(
                        "no column says whose row it is; add the people's own names, or give their {}",
                        option::NAME_COLUMN
                    ),
                ));
            }
            None => return Ok(None),
        };
    let people = People::gather(&sheet, name_columns, &taken, options)?;
    let columns = Columns::sort(&sheet, &people, &chosen, options);
    if !is_survey(&sheet, &people, &columns, likeness, options) {
        return Ok(None);
    }
    columns.check(&sheet, &chosen, options)?;
    read_answers(&sheet, people, columns, options).map(Some)
}

fn read_answers<'g, 'a>(
    sheet: &Sheet<'g>,
    mut people: People<'g, 'a>,
    columns: Columns,
    options: &'a ReadOptions,
) -> Parsed<Network<'a>> {
    let is_matrix = columns.lists.is_empty() && !columns.grids.is_empty();
    let mut network = Network::new(if is_matrix { Format::Matrix } else { Format::WishList }, Vec::new(), options);
    let answers =
        columns.lists.iter().map(|&(column, _)| column).chain(columns.grids.iter().flat_map(|grid| grid.columns()));
    let rows = people.select(sheet, &answers.collect_vec(), &mut network)?;
    if people.name_columns != [0] && !people.name_columns.is_empty() {
        network.notes.push(Note::fact(format!("names from {}", sheet.labels(people.name_columns.iter().copied()))));
    }
    let wishes = wishes::gather(&columns.lists, &rows, &people.directory, options)?;
    let subjects = columns.grids.iter().flat_map(|grid| &grid.subjects).map(|&(_, name)| (sheet.line(), name));
    people.directory.admit(subjects.chain(wishes.iter().map(|wish| (wish.line, wish.name))))?;
    ratings::read(sheet, &columns.grids, &rows, &mut people.directory, &mut network)?;
    wishes::read(sheet, &columns.lists, &wishes, &mut people.directory, &mut network)?;
    entries::check(sheet, &rows, people.directory.names(), &mut network)?;
    attributes::read(sheet, &rows, &mut network)?;
    note_titles(sheet.grid, sheet.header.start, &mut network);
    if let Some(last) = sheet.header_rows().skip(1).last() {
        network.notes.push(Note::fact(format!("a header from line {} to {}", sheet.line(), last.line)));
    }
    network.notes.extend(columns.warnings);
    network.names = people.directory.finish(&mut network.notes);
    Ok(network)
}
