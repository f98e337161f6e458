//! Finds the columns that the options name by titles, numbers and ranges.

use std::ops::Range;

use itertools::Itertools;

use super::sheet::Sheet;
use crate::message::message;
use crate::option;
use crate::read::Role;
use crate::read::choices::Choice;
use crate::read::fault::{AtLine, Fault, Parsed, quoted};
use crate::read::names::{fold, pick};
use crate::read::table::context::Context;
use crate::read::table::titles::stems;

pub(super) struct Chosen<'c> {
    /// Each column with a choice that names it, in the options' order.
    pub all: Vec<(usize, &'c Choice)>,
    /// The role of each column that has one. `--carry` gives none, as a carried column may be anything.
    roles: Vec<Option<Role>>,
    /// The positions of the choices that a roster leaves to the game's file.
    pub passed_on: Vec<usize>,
}

impl<'c> Chosen<'c> {
    pub fn of(sheet: &Sheet, context: &'c Context) -> Parsed<Self> {
        let mut chosen = Self { all: Vec::new(), roles: vec![None; sheet.width()], passed_on: Vec::new() };
        for (at, choice) in context.choices.iter().enumerate() {
            let columns = match columns(sheet, choice) {
                Err(_) if context.is_roster && choice.option != option::COLUMN => {
                    chosen.passed_on.push(at);
                    continue;
                }
                found => found?,
            };
            let takes_several = !choice.role.describes() || choice.role == Role::Carry;
            if columns.len() > 1 && !takes_several && choice.option != option::COLUMN {
                let (option, wanted) = (choice.option.clone(), quoted(&choice.columns[0]));
                let complaint = message!("{} {wanted} fits several columns; give the number of one", option);
                return Err(Fault::at(sheet.line(), complaint));
            }
            for column in columns {
                chosen.all.push((column, choice));
                let role = if choice.role == Role::Carry { continue } else { &mut chosen.roles[column] };
                let is_exclusive = |role: Role| role.is_about_others() || role == Role::Room;
                if role.is_some_and(|role| role != choice.role && (is_exclusive(role) || is_exclusive(choice.role))) {
                    let complaint = format!("two options name {}; give it one meaning", sheet.label(column));
                    return Err(Fault::at(sheet.line(), complaint));
                }
                role.get_or_insert(choice.role);
            }
        }
        Ok(chosen)
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn role(&self, column: usize) -> Option<Role> {
        self.roles[column]
    }

    /// The columns with this role, in the order in which they were named.
    pub fn having(&self, role: Role) -> Vec<usize> {
        self.all.iter().filter(|(_, choice)| choice.role == role).map(|&(column, _)| column).unique().collect()
    }

    pub fn make_wishes(&mut self, columns: Range<usize>) {
        self.roles[columns].fill(Some(Role::Wish));
    }
}

/// A title stands for all columns that have it.
fn columns(sheet: &Sheet, choice: &Choice) -> Parsed<Vec<usize>> {
    let (mut columns, mut rest) = (Vec::new(), &choice.columns[..]);
    while let Some(first) = rest.first() {
        // The command line splits a title at its commas.
        let mut joined = (1..=rest.len().min(12)).rev().map(|parts| (parts, titled(sheet, &rest[..parts].join(","))));
        let in_range = || Some((1, range(first, sheet.width())?.collect()));
        let (parts, found) = match joined.find(|(_, found)| !found.is_empty()).or_else(in_range) {
            Some(found) => found,
            None => (1, vec![pick(first.trim(), &sheet.titles, &choice.option).at(sheet.line())?]),
        };
        columns.extend(found);
        rest = &rest[parts..];
    }
    Ok(columns.into_iter().unique().collect())
}

fn titled(sheet: &Sheet, wanted: &str) -> Vec<usize> {
    let folded = fold(wanted);
    let is_titled = |&column: &usize| {
        let (title, cells) = (sheet.titles[column].as_str(), sheet.header_rows().map(|row| row.cell(column)));
        [title].into_iter().chain(cells).chain(stems(title).map(|(stem, _)| stem)).any(|title| fold(title) == folded)
    };
    (0..sheet.width()).filter(|_| !folded.is_empty()).filter(is_titled).collect()
}

/// `2-5`, or `2-` for all from the second on.
fn range(wanted: &str, width: usize) -> Option<Range<usize>> {
    let (first, last) = wanted.split_once('-').or_else(|| wanted.split_once(".."))?;
    let last = if last.trim().is_empty() { width } else { last.trim().parse().ok()? };
    Some(first.trim().parse::<usize>().ok()?.checked_sub(1)?..last).filter(|range| !range.is_empty() && last <= width)
}
