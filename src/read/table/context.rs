//! What is known before a table is read.

use super::directory::Directory;
use super::grid::Grid;
use super::room_table::RoomTable;
use crate::read::choices::Choice;
use crate::read::{ReadOptions, Role};

pub(in crate::read) struct Context<'c, 'a> {
    pub options: &'a ReadOptions,
    /// The roles that the options give to this table's columns.
    pub choices: Vec<Choice>,
    pub rooms: Option<&'c RoomTable<'a>>,
    /// The people of the roster, if this is the table that goes with one.
    pub roster: Option<&'c Directory<'a>>,
    /// Whether this is the roster. It takes those choices that describe people whose columns it has.
    pub is_roster: bool,
}

impl Context<'_, '_> {
    /// Whether the row is a list's header because the roster has neither of its two names, and both of the next row's.
    pub fn shows_header(&self, grid: &Grid, at: usize) -> bool {
        let (Some(roster), true) = (self.roster, self.options.header.is_none() && at + 1 < grid.height()) else {
            return false;
        };
        let known = |at: usize| [0, 1].map(|column| !roster.fitting(grid.row(at).cell(column)).is_empty());
        grid.row(at).width() == 2 && known(at) == [false; 2] && known(at + 1) == [true; 2]
    }

    /// Whether an option asks for something that only a table with a row for each person has.
    pub fn needs_survey(&self) -> bool {
        self.choices
            .iter()
            .any(|choice| !matches!(choice.role, Role::Name | Role::Wish | Role::Objection | Role::Ignore))
    }
}
