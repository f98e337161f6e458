//! The cells of a column that describes people, kept until it is settled who takes part.

use itertools::Itertools;

use super::Role;
use super::fault::{Fault, Parsed, quoted};
use super::names::fold;
use crate::message::Message;

#[derive(Clone)]
pub(super) struct Entries {
    pub role: Role,
    /// What follows `=` in its option.
    pub argument: Option<String>,
    /// The column's title, or `column 4` if it has none.
    pub title: String,
    /// The file, if it is not the game's.
    pub file: Option<String>,
    /// The header's line.
    pub line: usize,
    /// Whether a spreadsheet that saved it this way writes decimal commas.
    pub expects_commas: bool,
    /// The filled cells, at most one for an agent.
    pub cells: Vec<Entry>,
}

#[derive(Clone)]
pub(super) struct Entry {
    pub agent: usize,
    pub line: usize,
    pub text: String,
}

impl Entries {
    pub fn label(&self) -> String {
        quoted(&self.title)
    }

    /// A fault on this line of the column's file.
    pub fn fault(&self, line: usize, message: impl Into<Message>) -> Fault {
        Fault::at(line, message).of_file(self.file.as_deref())
    }

    /// The cells with each entry, whatever its letter case, in the order of their first agents.
    pub fn sets(&self) -> Parsed<Vec<Vec<&Entry>>> {
        if self.cells.is_empty() {
            return Err(self.fault(self.line, format!("{} is empty; fill it in, or name another column", self.label())));
        }
        let sets = self.cells.iter().into_group_map_by(|entry| fold(entry.text.trim_end_matches('.')));
        Ok(sets.into_values().sorted_by_key(|set| set[0].agent).collect())
    }

    /// The names of those who have no entry.
    pub fn lacking<'n>(&self, names: &'n [String]) -> Vec<&'n String> {
        let mut lacks = vec![true; names.len()];
        self.cells.iter().for_each(|entry| lacks[entry.agent] = false);
        names.iter().zip(lacks).filter_map(|(name, lacks)| lacks.then_some(name)).collect()
    }
}
