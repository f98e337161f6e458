//! The roles that the options give to columns.

use super::fault::{Fault, Parsed, quoted};
use super::{ReadOptions, Role, number};
use crate::message::message;
use crate::option::{self, Setting};

/// Before a column in `--column`, this says that it is the roster's.
pub(super) const IN_ROSTER: &str = "roster:";

#[derive(Clone)]
pub(super) struct Choice {
    pub role: Role,
    /// The option that made it, for messages.
    pub option: Setting,
    /// Titles, numbers and ranges.
    pub columns: Vec<String>,
    /// What follows `=` in `--only` and `--balance`.
    pub argument: Option<String>,
}

pub(super) fn of(options: &ReadOptions) -> Parsed<Vec<Choice>> {
    let new = |role, option, columns: &[String]| Choice { role, option, columns: columns.into(), argument: None };
    let split = |columns: &str| columns.split(',').map(String::from).collect::<Vec<_>>();
    let mut choices = vec![
        new(Role::Name, option::NAME_COLUMN, &options.name_column.as_deref().map(split).unwrap_or_default()),
        new(Role::Wish, option::FRIEND_COLUMNS, &options.friend_columns),
        new(Role::Objection, option::FOE_COLUMNS, &options.foe_columns),
        new(Role::Together, option::TOGETHER_COLUMNS, &options.together_columns),
        new(Role::Apart, option::APART_COLUMNS, &options.apart_columns),
        new(Role::Room, option::ROOM_COLUMNS, &options.room_columns),
        new(Role::Ignore, option::IGNORE_COLUMNS, &options.ignore_columns),
    ];
    choices.extend(options.column.iter().map(|(columns, role)| new(*role, option::COLUMN, &split(columns))));
    match options.roster {
        // Each of these may stand in either file.
        Some(_) => choices.extend(options.carry.chunks(1).map(|one| new(Role::Carry, option::CARRY, one))),
        None => choices.push(new(Role::Carry, option::CARRY, &options.carry)),
    }
    for (role, option, given) in [
        (Role::Only, option::ONLY, &options.only),
        (Role::Pin, option::PIN_COLUMN, &options.pin_column),
        (Role::Needs, option::NEEDS, &options.needs),
        (Role::Same, option::SAME, &options.same),
        (Role::Spread, option::SPREAD, &options.spread),
        (Role::Balance, option::BALANCE, &options.balance),
        (Role::Seats, option::SEATS, &options.seats),
        (Role::TogetherBy, option::TOGETHER_BY, &options.together_by),
    ] {
        for text in given {
            let (column, argument) = match (role, text.rsplit_once('=')) {
                (Role::Only, Some((column, entry))) => (column, Some(entry)),
                (Role::Balance, Some((column, most))) if number::is_numeric(most.trim()) => (column, Some(most)),
                (Role::Only, None) => {
                    let text = quoted(text);
                    return Err(Fault::new(message!("{} {text} needs a column and an entry, as in RSVP=yes", option)));
                }
                _ => (text.as_str(), None),
            };
            let argument = argument.map(|text| text.trim().into());
            choices.push(Choice { argument, ..new(role, option.clone(), &[column.into()]) });
        }
    }
    choices.retain(|choice| !choice.columns.is_empty());
    Ok(choices)
}
