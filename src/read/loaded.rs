//! The result of reading a game.

use itertools::Itertools;

use super::Format;
use super::note::Note;
use crate::message::{Wording, message};
use crate::option;
use crate::{Agent, Criteria, Error, Game, Quota, Result, Value};

/// A game, with an account of how its file was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The game, with the file's constraints.
    pub game: Game,
    /// The format in which the file was read.
    pub format: Format,
    /// What the reader found. `description` and `warnings` are these notes, with options worded as flags.
    pub notes: Vec<Note>,
    /// One line for people: the format, the counts, the direction and what was assumed. Its wording may change.
    pub description: String,
    /// What was dropped or guessed, and should be checked.
    pub warnings: Vec<String>,
    /// In a table with a row for each tie, the columns of its two ends, counted from 0. A worksheet's empty margin
    /// does not count.
    pub end_columns: Option<[usize; 2]>,
    /// A game file's `comment`.
    pub comment: Option<String>,
    /// A game file's `objective`, `stable` and `without_ir`.
    pub criteria: Criteria,
    /// A game file's `threshold`: the Nash product that separates yes from no in a reduction, or the sum or least
    /// utility if the file names that objective.
    pub threshold: Option<Value>,
    /// For each entry of each column in [`ReadOptions::spread`](crate::ReadOptions::spread), the agents who share it.
    /// See [`Loaded::spread_over`].
    pub spread: Vec<Vec<Agent>>,
}

impl Loaded {
    /// The same, with the options in `description` and `warnings` in this wording.
    #[must_use]
    pub fn worded(self, wording: Wording) -> Self {
        let (warnings, phrases): (Vec<_>, Vec<_>) = self.notes.iter().partition(|note| note.kind.is_warning());
        let description = phrases.iter().map(|note| note.message.worded(wording)).join(", ");
        let warnings = warnings.iter().map(|note| note.message.worded(wording)).collect();
        Self { description, warnings, ..self }
    }

    /// `game`, which is this game under any constraints, with a quota for each set in [`Loaded::spread`]: of its m
    /// agents, each of the N groups has ⌊m/N⌋ or ⌈m/N⌉. An error if there is such a set and `groups` is not set.
    pub fn spread_over(&self, game: &Game) -> Result<Game> {
        let mut constraints = game.constraints().clone();
        for agents in &self.spread {
            let Some(groups) = constraints.groups else {
                let complaint =
                    message!("{} needs the number of coalitions; add {}", option::SPREAD, option::GROUPS.number("N"));
                return Err(Error::Invalid(complaint.with_flags()));
            };
            let agents = agents.iter().copied().sorted().collect_vec();
            let (min, max) = (agents.len() / groups, agents.len().div_ceil(groups));
            let quota = Quota::new(agents, min, max);
            if !constraints.quotas.contains(&quota) {
                constraints.quotas.push(quota);
            }
        }
        game.with_constraints(constraints)
    }
}
