//! Whether a column holds the names of other people, going by its cells alone.

use std::cell::Cell;

use itertools::Itertools;

use super::lists::{Lists, after_minus};
use super::people::People;
use super::sample::ROWS;
use crate::read::ReadOptions;
use crate::read::names::fold;
use crate::read::number::is_numeric;
use crate::read::table::grid::Row;
use crate::read::table::vocabulary::{YES_OR_NO, has};

/// How often a column's cells name someone other than their writer.
#[derive(Default)]
pub(super) struct Contents<'g> {
    /// The cells that hold something other than a word for no one.
    pub filled: usize,
    /// Those of them that list someone, if only by a short or misspelt name.
    pub naming: usize,
    /// The first row whose cell lists someone, or has a name in a sentence.
    pub first_mention: Option<Row<'g>>,
    pub first_filled: Option<Row<'g>>,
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

pub(super) struct Probe<'p, 'g, 'a> {
    people: &'p People<'g, 'a>,
    lists: Lists<'p>,
    /// How many more searches for a nearest name the sheet gets, as each reads all names.
    searches: Cell<usize>,
}

impl<'p, 'g, 'a> Probe<'p, 'g, 'a> {
    pub fn new(people: &'p People<'g, 'a>, options: &'p ReadOptions) -> Self {
        let searches = Cell::new(200_000 / people.rows.len().max(100));
        Self { people, lists: Lists::new(&people.directory, options), searches }
    }

    /// With `expects_names`, even a short word counts as a slip for a name.
    pub fn contents(&self, column: usize, expects_names: bool) -> Contents<'g> {
        let mut contents = Contents { is_numeric: true, is_yes_or_no: true, ..Contents::default() };
        let mut naming_cells = Vec::new();
        for &(agent, row) in self.people.rows.iter().filter(|(_, row)| !row.cell(column).is_empty()).take(ROWS) {
            let cell = row.cell(column);
            let names = self.lists.names_in(cell);
            // Someone whose surname is No does not turn every question of yes or no into a column of names.
            if names.is_empty() || (!expects_names && has("no non nein", &fold(cell))) {
                continue;
            }
            contents.filled += 1;
            contents.first_filled.get_or_insert(row);
            contents.is_numeric &= is_numeric(cell);
            contents.is_yes_or_no &= has(YES_OR_NO, &fold(cell));
            // Short words are too often a letter away from a name.
            let may_be_misspelt =
                |name: &str| contents.filled <= 10 && name.chars().count() > if expects_names { 2 } else { 4 };
            if names.iter().take(20).any(|name| self.names_other(name, agent, may_be_misspelt(name))) {
                naming_cells.push(cell);
            } else if !self.is_in_sentence(cell, agent) {
                continue;
            }
            contents.first_mention.get_or_insert(row);
        }
        contents.naming = naming_cells.len();
        let is_short = |cell: &str| !self.people.directory.is_whole(cell);
        contents.is_one_short_name =
            naming_cells.len() > 2 && naming_cells.iter().all_equal_value().is_ok_and(|cell| is_short(cell));
        contents
    }

    fn names_other(&self, name: &str, writer: usize, may_be_misspelt: bool) -> bool {
        let directory = &self.people.directory;
        let name = after_minus(name).filter(|name| !is_numeric(name)).unwrap_or(name);
        match &directory.fitting(name)[..] {
            [] if may_be_misspelt && !name.contains(char::is_numeric) && self.searches.get() > 0 => {
                self.searches.set(self.searches.get() - 1);
                let is_close = |agent: usize| {
                    strsim::osa_distance(&fold(name), &fold(&directory.names()[agent])) <= (name.len() / 4).max(1)
                };
                directory.nearest(name).is_some_and(|agent| agent != writer && is_close(agent))
            }
            fitting => !fitting.is_empty() && !fitting.contains(&writer),
        }
    }

    fn is_in_sentence(&self, cell: &str, writer: usize) -> bool {
        let words = cell.split(|letter: char| !letter.is_alphabetic()).take(200);
        let mut names = words.filter(|word| word.len() > 1 && word.starts_with(char::is_uppercase));
        cell.contains(' ') && names.any(|word| self.names_other(word, writer, false))
    }
}
