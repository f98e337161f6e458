//! Whether a column names other people, or rooms, going by its cells alone.

use std::cell::Cell;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::people::People;
use super::sample::ROWS;
use crate::read::ReadOptions;
use crate::read::limits::CELLS;
use crate::read::names::fold;
use crate::read::number::is_numeric;
use crate::read::table::directory::Directory;
use crate::read::table::grid::Row;
use crate::read::table::lists::{Lists, after_minus};
use crate::read::table::short_names::host;
use crate::read::table::vocabulary::{YES_OR_NO, has};

/// How often a column's cells name someone other than their writer.
#[derive(Default)]
pub(super) struct Contents<'g> {
    /// The rows of the sample.
    pub rows: usize,
    /// The cells that hold something other than a word for no one.
    pub filled: usize,
    /// How many of them differ.
    pub distinct: usize,
    /// Those of them that list someone, if only by a short or misspelt name.
    pub naming: usize,
    /// Those with an address at the host of people's own ones, which no row has.
    pub strangers: usize,
    /// The first row whose cell lists someone, or has a name in a sentence.
    pub first_mention: Option<Row<'g>>,
    /// Whether every cell is a number, which may be an agent's by chance.
    pub is_numeric: bool,
    /// Whether every cell is a word such as `yes`.
    pub is_yes_or_no: bool,
    /// Whether all the naming cells are one short name, such as that of a teacher who shares a pupil's surname.
    is_one_short_name: bool,
}

impl Contents<'_> {
    pub fn holds_names(&self) -> bool {
        self.naming > 0 && 2 * self.naming >= self.filled && !self.is_one_short_name
    }
}

pub(super) struct Probe<'p, 'g> {
    rows: &'p [(usize, Row<'g>)],
    /// The people or the rooms.
    directory: &'p Directory<'p>,
    is_of_people: bool,
    lists: Lists<'p>,
    /// The hosts of people's own addresses.
    hosts: FxHashSet<String>,
    /// How many more searches for a nearest name the sheet gets, as each reads all names.
    searches: Cell<usize>,
}

impl<'p, 'g> Probe<'p, 'g> {
    /// It looks for the `rooms`, or without them for the people.
    pub fn new(
        people: &'p People<'g, '_>,
        width: usize,
        rooms: Option<&'p Directory>,
        options: &'p ReadOptions,
    ) -> Self {
        let directory = rooms.unwrap_or(&people.directory);
        let own = people.rows.iter().take(ROWS).cartesian_product(people.own_columns().collect_vec());
        Self {
            // A wide header above many short rows must not take time square in the file.
            rows: &people.rows[..people.rows.len().min(ROWS.max(CELLS.most / width.max(1)))],
            directory,
            is_of_people: rooms.is_none(),
            lists: Lists::new(directory, options),
            hosts: own.filter_map(|((_, row), column)| host(row.cell(column))).collect(),
            searches: Cell::new(200_000 / directory.names().len().max(100)),
        }
    }

    /// With `expects_names`, even a short word counts as a slip for a name.
    pub fn contents(&self, column: usize, expects_names: bool) -> Contents<'g> {
        let mut contents = Contents { is_numeric: true, is_yes_or_no: true, ..Contents::default() };
        let (mut naming_cells, mut cells) = (Vec::new(), FxHashSet::default());
        for &(agent, row) in self.rows {
            if contents.filled == ROWS {
                break;
            }
            let (cell, writer) = (row.cell(column), self.is_of_people.then_some(agent));
            contents.rows += 1;
            if cell.is_empty() {
                continue;
            }
            let names = self.lists.names_in(cell);
            // Someone whose surname is No does not turn every question of yes or no into a column of names.
            if names.is_empty() || (!expects_names && has("no non nein", &fold(cell))) {
                continue;
            }
            contents.filled += 1;
            cells.insert(cell);
            contents.is_numeric &= is_numeric(cell);
            contents.is_yes_or_no &= has(YES_OR_NO, &fold(cell));
            // Short words are too often a letter away from a name.
            let may_be_misspelt =
                |name: &str| contents.filled <= 10 && name.chars().count() > if expects_names { 2 } else { 4 };
            if names.iter().take(20).any(|name| self.names_other(name, writer, may_be_misspelt(name))) {
                naming_cells.push(cell);
            } else if !self.is_in_sentence(cell, writer) {
                let is_stranger = |name| host(name).is_some_and(|host| self.hosts.contains(&host));
                contents.strangers += usize::from(is_stranger(names[0]) && self.directory.fitting(names[0]).is_empty());
                continue;
            }
            contents.first_mention.get_or_insert(row);
        }
        (contents.naming, contents.distinct) = (naming_cells.len(), cells.len());
        let is_short = |cell: &str| !self.directory.is_whole(cell);
        contents.is_one_short_name =
            naming_cells.len() > 2 && naming_cells.iter().all_equal_value().is_ok_and(|cell| is_short(cell));
        contents
    }

    fn names_other(&self, name: &str, writer: Option<usize>, may_be_misspelt: bool) -> bool {
        let directory = self.directory;
        let name = after_minus(name).filter(|name| !is_numeric(name)).unwrap_or(name);
        match &directory.fitting(name)[..] {
            [] if may_be_misspelt && !name.contains(char::is_numeric) && self.searches.get() > 0 => {
                self.searches.set(self.searches.get() - 1);
                let is_close = |agent: usize| {
                    strsim::osa_distance(&fold(name), &fold(&directory.names()[agent])) <= (name.len() / 4).max(1)
                };
                directory.nearest(name).is_some_and(|agent| Some(agent) != writer && is_close(agent))
            }
            fitting => !fitting.is_empty() && writer.is_none_or(|writer| !fitting.contains(&writer)),
        }
    }

    fn is_in_sentence(&self, cell: &str, writer: Option<usize>) -> bool {
        let words = cell.split(|letter: char| !letter.is_alphabetic()).take(200);
        let mut names = words.filter(|word| word.len() > 1 && word.starts_with(char::is_uppercase));
        cell.contains(' ') && names.any(|word| self.names_other(word, writer, false))
    }
}
