//! How a table is to be read, as data. The first step of reading makes a plan, and the second applies it.

use super::Role;
use crate::message::Message;
use crate::option::Setting;

/// Where a table's header is, and what each column is taken for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// The texts above the header.
    pub captions: Vec<String>,
    /// The lines of the header, counted from 1. Empty if the table has none.
    pub header: Vec<usize>,
    /// All columns, from the left. Options count them from 1.
    pub columns: Vec<Column>,
}

/// One column of a [`Plan`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Column {
    /// Its title, joined from the header's rows.
    pub title: String,
    /// Its first few different cells.
    pub sample: Vec<String>,
    /// What it is taken for.
    pub role: Role,
    /// Why. The wording may change.
    pub evidence: Message,
    /// The option that would change its role, with a word in capitals for what the user has to say.
    pub option: Option<Setting>,
    /// The roles between which the user has to choose if it is doubtful.
    pub choices: &'static [&'static str],
    /// If its cells grade one person: the question, which may be empty, and that person's name.
    pub grades: Option<(String, String)>,
}

impl Plan {
    pub(super) fn set(&mut self, column: usize, role: Role, evidence: impl Into<Message>) {
        if let Some(column) = self.columns.get_mut(column) {
            (column.role, column.evidence) = (role, evidence.into());
        }
    }

    /// The positions and roles of the columns whose role is wanted, but for those that grade one person.
    pub(super) fn having(&self, wanted: impl Fn(Role) -> bool) -> Vec<(usize, Role)> {
        let columns = self.columns.iter().enumerate().filter(|(_, column)| column.grades.is_none());
        columns.map(|(at, column)| (at, column.role)).filter(|&(_, role)| wanted(role)).collect()
    }
}
