//! What a column of a table can be taken for.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::Error;
use crate::option::{self, Setting};

/// What a column is taken for. It displays as, and is parsed from, its word in `--column 4=objection`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Role {
    /// The name of the row's agent, or a part of it.
    Name,
    /// People who are wanted, or grades of which the highest is the best.
    Wish,
    /// Wishes in order, or grades of which 1 is the best.
    Rank,
    /// People who are not wanted.
    Objection,
    /// People who must share the agent's coalition.
    Together,
    /// People who must not.
    Apart,
    /// The value of the wish or objection to its left.
    Weight,
    /// Rooms that are wanted, or the grades of one.
    Room,
    /// Rooms that are not wanted.
    AvoidRoom,
    /// The room that the agent must have.
    Pin,
    /// Rooms that it must not have.
    Barred,
    /// What the agent's room must offer.
    Needs,
    /// An entry in which the members of a coalition agree.
    Same,
    /// An entry that is spread over the coalitions.
    Spread,
    /// A number whose mean is alike in all coalitions.
    Balance,
    /// The seats that the agent takes.
    Seats,
    /// An entry, such as a household, whose agents share a coalition.
    TogetherBy,
    /// An entry that says who takes part.
    Only,
    /// An entry that is copied to the hand-out.
    Carry,
    /// Nothing: it is not read.
    Ignore,
    /// Another name, an address or an id, by which wishes may refer to the agent.
    OtherName,
    /// In a table with a row for each tie, the agent who gives the value.
    From,
    /// The agent who gets it.
    To,
    /// The tie's value.
    Value,
    /// It may matter, but nothing says how. The table is refused until an option does.
    Doubtful,
}

/// The roles that an option can give.
const GIVEN: [(Role, &str); 20] = [
    (Role::Name, "name"),
    (Role::Wish, "wish"),
    (Role::Rank, "rank"),
    (Role::Objection, "objection"),
    (Role::Together, "together"),
    (Role::Apart, "apart"),
    (Role::Weight, "weight"),
    (Role::Room, "room"),
    (Role::AvoidRoom, "avoid-room"),
    (Role::Pin, "pin"),
    (Role::Barred, "barred"),
    (Role::Needs, "needs"),
    (Role::Same, "same"),
    (Role::Spread, "spread"),
    (Role::Balance, "balance"),
    (Role::Seats, "seats"),
    (Role::TogetherBy, "together-by"),
    (Role::Carry, "carry"),
    (Role::Ignore, "ignore"),
    (Role::OtherName, "other-name"),
];
/// Those that only the reader finds, or that need more than a column.
const FOUND: [(Role, &str); 5] = [
    (Role::Only, "only"),
    (Role::From, "from"),
    (Role::To, "to"),
    (Role::Value, "value"),
    (Role::Doubtful, "doubtful"),
];

impl Role {
    /// Whether the column says something about other people.
    pub(super) fn is_about_others(self) -> bool {
        matches!(self, Self::Wish | Self::Rank | Self::Objection | Self::Together | Self::Apart)
    }

    pub(super) fn is_about_rooms(self) -> bool {
        matches!(self, Self::Room | Self::AvoidRoom | Self::Pin | Self::Barred)
    }

    /// Whether the column describes the row's agent. It may have several such roles.
    pub(super) fn describes(self) -> bool {
        use Role::*;
        matches!(self, Pin | Needs | Same | Spread | Balance | Seats | TogetherBy | Only | Carry)
    }

    pub(super) fn is_hostile(self) -> bool {
        matches!(self, Self::Objection | Self::Apart)
    }

    pub(super) fn is_rule(self) -> bool {
        matches!(self, Self::Together | Self::Apart)
    }

    /// The same sense for a column that names rooms in place of people.
    pub(super) fn for_rooms(self) -> Self {
        match self {
            Self::Objection => Self::AvoidRoom,
            Self::Together => Self::Pin,
            Self::Apart => Self::Barred,
            _ => Self::Room,
        }
    }

    /// The option that gives the role to these columns, which are numbers and ranges.
    pub(super) fn option_for(self, columns: &[String]) -> Setting {
        option::COLUMN.roles(columns.iter().map(|column| (column.clone(), self.to_string())))
    }
}

impl fmt::Display for Role {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(GIVEN.iter().chain(&FOUND).find(|(role, _)| role == self).map_or("", |(_, word)| word))
    }
}

impl FromStr for Role {
    type Err = Error;

    fn from_str(given: &str) -> Result<Self, Error> {
        let mut known = GIVEN.iter().chain(&[(Self::Wish, "friend"), (Self::Objection, "foe")]);
        known.find(|(_, word)| word.eq_ignore_ascii_case(given.trim())).map(|&(role, _)| role).ok_or_else(|| {
            Error::Invalid(format!("a column's role is one of {}", GIVEN.iter().map(|(_, word)| word).format(", ")))
        })
    }
}
