//! What is wrong with a file, before the file's name is attached.

use itertools::Itertools;

use super::plan::Plan;
use crate::Error;
use crate::message::{Message, message};
use crate::option::{self, Doubt, Suggested};

/// A complaint that says how to mend the input.
#[derive(Debug)]
pub(super) struct Fault {
    pub line: Option<usize>,
    pub message: Message,
    /// The texts of the cells at fault, by which a workbook finds the one to name.
    pub subjects: Vec<String>,
    /// The questions whose answers would mend it.
    pub doubts: Vec<Doubt>,
    /// How the table was being read.
    pub plan: Option<Box<Plan>>,
    /// The file at fault, if it is not the one being read.
    pub file: Option<Box<str>>,
    /// Whether it would be mended if the titles were data.
    pub doubts_header: bool,
}

pub(super) type Parsed<T> = Result<T, Fault>;

impl Fault {
    pub fn new(message: impl Into<Message>) -> Self {
        Self {
            line: None,
            message: message.into(),
            subjects: Vec::new(),
            doubts: Vec::new(),
            plan: None,
            file: None,
            doubts_header: false,
        }
    }

    pub fn at(line: usize, message: impl Into<Message>) -> Self {
        Self { line: Some(line), ..Self::new(message) }
    }

    pub fn about(self, cells: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { subjects: cells.into_iter().map(Into::into).collect(), ..self }
    }

    /// A refusal that ends in the one option which gives a role to each column in doubt.
    pub fn asking(line: usize, cause: impl Into<Message>, doubts: Vec<Doubt>) -> Self {
        let roles = doubts.iter().filter_map(|doubt| match &doubt.option.value {
            Suggested::Roles(roles) => Some(roles.clone()),
            _ => None,
        });
        let (option, each) = (option::COLUMN.roles(roles.flatten()), if doubts.len() > 1 { "each " } else { "" });
        let mut choices =
            doubts.iter().flat_map(|doubt| doubt.choices).unique().sorted_by_key(|word| **word == "ignore");
        let (last, others) = (choices.next_back().unwrap_or(&""), choices.join(", "));
        let message = message!("{}. Pass {}, with {others} or {last} for {each}ROLE", cause, option);
        Self { doubts, ..Self::at(line, message) }
    }

    /// The first of the faults. If it is a doubt, those after it that are doubts too go with it.
    pub fn all(mut faults: impl Iterator<Item = Self>) -> Parsed<()> {
        let Some(mut first) = faults.next() else { return Ok(()) };
        for other in faults.filter(|other| !other.doubts.is_empty()).take(if first.doubts.is_empty() { 0 } else { 9 }) {
            first.message.push(message!(". Also, on line {}, {}", other.line.unwrap_or(1), other.message));
            first.doubts.extend(other.doubts);
        }
        Err(first)
    }

    pub fn with_doubt(self, doubt: Doubt) -> Self {
        Self { doubts: vec![doubt], ..self }
    }

    pub fn under(self, plan: Plan) -> Self {
        Self { plan: Some(Box::new(plan)), ..self }
    }

    pub fn of_file(self, file: Option<&str>) -> Self {
        Self { file: self.file.or(file.map(Into::into)), ..self }
    }

    pub fn in_file(self, file: &str) -> Error {
        Error::asking(self.file.as_deref().unwrap_or(file), self.line, self.message, self.doubts)
    }
}

pub(super) trait AtLine {
    /// Blames this line for a fault that has none yet.
    fn at(self, line: usize) -> Self;
}

impl<T> AtLine for Parsed<T> {
    fn at(self, line: usize) -> Self {
        self.map_err(|fault| Fault { line: fault.line.or(Some(line)), ..fault })
    }
}

/// An error unless the file holds as many things as its header, on this line, says.
pub(super) fn check_count(line: usize, declared: usize, found: usize, things: &str) -> Parsed<()> {
    let advice = match found.cmp(&declared) {
        std::cmp::Ordering::Equal => return Ok(()),
        std::cmp::Ordering::Less => "it is cut short, or the header needs mending",
        std::cmp::Ordering::Greater => "mend the header, or take out what is too much",
    };
    Err(Fault::at(line, format!("the header calls for {declared} {things}, but the file has {found}; {advice}")))
}

/// Text from a file as it may stand in a message: short, and without control characters.
pub(super) fn quoted(text: &str) -> String {
    format!("`{}`", printable(text, 60))
}

/// At most `most` characters of the text, with those that could steer a terminal escaped.
pub(super) fn printable(text: &str, most: usize) -> String {
    let mut shown = String::new();
    let mut letters = text.chars();
    for letter in letters.by_ref().take(most) {
        match letter {
            '\'' | '"' | '\\' => shown.push(letter),
            _ => shown.extend(letter.escape_debug()),
        }
    }
    shown + if letters.next().is_some() { "…" } else { "" }
}

/// The first few items, quoted.
pub(super) fn listed(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut items = items.into_iter();
    let shown: Vec<_> = items.by_ref().take(20).map(|item| quoted(item.as_ref())).collect();
    shown.join(", ") + if items.next().is_some() { ", …" } else { "" }
}
