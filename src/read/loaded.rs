//! The result of reading a game.

use itertools::Itertools;

use super::Format;
use super::note::Note;
use super::plan::Plan;
use crate::message::Wording;
use crate::{Agent, Criteria, Game, Quota, Result, Value};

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
    /// What each column of a table was taken for.
    pub plan: Option<Plan>,
    /// The columns of [`ReadOptions::carry`](crate::ReadOptions::carry), for a [`Handout`](crate::Handout). If the
    /// agents go by ids or addresses, their names come first.
    pub carried: Vec<Carried>,
}

/// A column of the input that is copied to a hand-out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Carried {
    /// Its title.
    pub title: String,
    /// Its cell for each agent, in the game's order.
    pub cells: Vec<String>,
    /// Whether it holds the agents' own names.
    pub is_name: bool,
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

    /// `game`, which is this game under any constraints, with a rule for each set in [`Loaded::spread`]. Of its m agents,
    /// each of N `groups` has ⌊m/N⌋ or ⌈m/N⌉. Without `groups`, each coalition has its share by its size.
    pub fn spread_over(&self, game: &Game) -> Result<Game> {
        let mut constraints = game.constraints().clone();
        for agents in &self.spread {
            let agents = agents.iter().copied().sorted().collect_vec();
            match constraints.groups {
                Some(groups) => {
                    let (min, max) = (agents.len() / groups, agents.len().div_ceil(groups));
                    let quota = Quota::new(agents, min, max);
                    constraints.quotas.extend(Some(quota).filter(|quota| !game.constraints().quotas.contains(quota)));
                }
                None => constraints.shares.extend(Some(agents).filter(|set| !game.constraints().shares.contains(set))),
            }
        }
        game.with_constraints(constraints)
    }
}
