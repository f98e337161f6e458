//! An earlier partition of some of today's agents, and the games that keep to it or avoid it.

use itertools::Itertools;

use super::{Agent, Game, Partition, Value};
use crate::{Error, Result};

/// So many values may be changed to avoid a placement.
const MOST_AVOIDED: usize = 6_000_000;

/// Where some of a game's agents, and perhaps its rooms, were placed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placement {
    /// For each agent of the game, a label for its coalition if it had one.
    pub labels: Vec<Option<usize>>,
    /// The names of those who were placed, and are not in the game.
    pub strangers: Vec<String>,
}

impl Placement {
    /// The placement with these labels.
    pub fn new(labels: Vec<Option<usize>>) -> Self {
        Self { labels, strangers: Vec::new() }
    }

    /// The partition in which everyone else is alone.
    pub fn completed(&self) -> Partition {
        Partition::from_labels(self.labels.iter().enumerate().map(|(agent, label)| label.ok_or(agent)))
    }

    fn coalitions(&self, game: &Game) -> Result<Vec<Vec<Agent>>> {
        if self.labels.len() != game.agent_count() {
            return Err(Error::Invalid("the placement is of another game".into()));
        }
        let is_placed = |members: &&Vec<Agent>| self.labels[members[0].index()].is_some() && !game.is_room(members[0]);
        Ok(self.completed().coalitions().iter().filter(is_placed).cloned().collect())
    }
}

impl Game {
    /// The game in which those who are placed keep their companions among each other, and their rooms.
    pub fn keeping(&self, placement: &Placement) -> Result<Self> {
        let (mut constraints, coalitions) = (self.constraints().clone(), placement.coalitions(self)?);
        for (&last, others) in coalitions.iter().filter_map(|members| members.split_last()) {
            constraints.together.extend(others.iter().map(|&other| (other, last)));
        }
        if coalitions.iter().any(|members| self.room_of(members).is_none()) {
            constraints.alike.push(coalitions.iter().map(|members| self.occupants_of(members).to_vec()).collect());
        }
        self.with_constraints(constraints)
    }

    /// The game in which those who were companions object to each other: by the mildest negative value that the game has,
    /// or else by −1. A stronger objection stays.
    pub fn avoiding(&self, placement: &Placement) -> Result<Self> {
        let coalitions = placement.coalitions(self)?;
        if coalitions.iter().map(|members| members.len().pow(2)).sum::<usize>() > MOST_AVOIDED {
            return Err(Error::TooLarge("the partition to avoid has more than 6,000,000 pairs of companions".into()));
        }
        let values = self.occupants().flat_map(|agent| self.value_counts(agent)).map(|(value, _)| value);
        let objection = values.filter(|value| value.is_negative()).max().cloned().unwrap_or(Value::from(-1));
        let mut builder = self.to_builder(Vec::new());
        for [&a, &b] in coalitions.iter().flat_map(|members| self.occupants_of(members).iter().array_combinations()) {
            for (from, to) in [(a, b), (b, a)] {
                builder.set(from, to, self.value(from, to).min(&objection).clone());
            }
        }
        builder.constraints(self.constraints().clone());
        Ok(builder.build()?.with_utility(self.utility_kind()).confidential(self.is_confidential()))
    }
}
