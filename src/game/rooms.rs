//! Named places for coalitions.
//!
//! A room is an agent too: the rooms are the last agents of a game, and each coalition has exactly one. So values for
//! and of rooms are ordinary values, a pin is a pair, and most of what a room demands is a sum over its coalition, in
//! which the room weighs minus its bound. The exception is a room by itself, which stands for an empty one.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::{Agent, Constraints, Game, Partition, Quota, SumRule, Value};
use crate::{Error, Result};

/// What a room demands of its occupants. Start from the default and set fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Room {
    /// The fewest seats that are taken.
    pub min: usize,
    /// Its seats, unless they are unlimited.
    pub max: Option<usize>,
    /// Whether it may be empty in spite of `min`.
    pub optional: bool,
    /// These agents have this room.
    pub pinned: Vec<Agent>,
    /// These do not.
    pub barred: Vec<Agent>,
    /// How many agents of certain sets it has, unless it is empty.
    pub quotas: Vec<Quota>,
}

/// What all constraints on sizes leave for one room.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Space {
    /// The seats that may be taken, unless it is empty. They start at one or more.
    pub seats: RangeInclusive<usize>,
    pub may_be_empty: bool,
}

impl Room {
    pub(super) fn normalise(&mut self, occupants: usize) -> Result<()> {
        for agents in [&mut self.pinned, &mut self.barred] {
            agents.sort_unstable();
            agents.dedup();
            if agents.last().is_some_and(|last| last.index() >= occupants) {
                return Err(Error::Invalid("a room's `pinned` and `barred` need agents of the game".into()));
            }
        }
        if let Some(max) = self.max.filter(|&max| max < self.min) {
            return Err(Error::Invalid(format!("a room's `min`, {}, is above its `max`, {max}; swap them", self.min)));
        }
        self.quotas.iter_mut().try_for_each(|quota| quota.normalise(occupants))
    }

    /// Its space, if every coalition takes so many seats.
    pub(super) fn space(&self, seats: &RangeInclusive<usize>) -> Space {
        // A least size beyond the greatest means the same as any other such.
        let most = self.max.unwrap_or(usize::MAX).min(*seats.end());
        Space { seats: self.min.max(*seats.start()).min(most + 1)..=most, may_be_empty: self.optional || self.min == 0 }
    }
}

/// The rules that give each coalition one room, whose seats and quotas it meets. Where `sizes` bounds the occupants of
/// every room as far as its seats do, that bound needs no rule.
pub(super) fn sums_of_rooms(
    constraints: &Constraints,
    spaces: &[Space],
    occupants: usize,
    sizes: RangeInclusive<usize>,
) -> Vec<SumRule> {
    let rooms = || (occupants..).map(Agent::new).zip(0..spaces.len());
    let less = |weights: &[(Agent, i64)], bound: &dyn Fn(usize) -> usize, [least, most]: [i64; 2]| {
        let offsets = rooms().map(|(room, at)| (room, -(bound(at) as i64)));
        SumRule::new(weights.iter().copied().chain(offsets), least, most).stepping_by(weights)
    };
    let ([at_least, at_most], by_count) = ([[0, i64::MAX], [i64::MIN, 0]], constraints.seats.is_empty());
    let mut rules = vec![SumRule::new(rooms().map(|(room, _)| (room, 1)), 1, 1)];
    let seats = constraints.seat_weights(occupants);
    if !by_count || spaces.iter().any(|space| space.seats.end() < sizes.end()) {
        rules.push(less(&seats, &|at| *spaces[at].seats.end(), at_most));
    }
    let is_implied =
        |space: &Space| space.seats.start() <= sizes.start() || space.may_be_empty && *space.seats.start() == 1;
    if !spaces.iter().all(is_implied) {
        rules.push(less(&seats, &|at| *spaces[at].seats.start(), at_least));
    }
    let sets = constraints.rooms.iter().flat_map(|room| &room.quotas).map(|quota| &quota.agents);
    for set in sets.unique() {
        let weights = set.iter().map(|&agent| (agent, 1)).collect_vec();
        let own = |at: usize| constraints.rooms[at].quotas.iter().filter(|quota| quota.agents == *set);
        let least = |at| own(at).map(|quota| quota.min.min(set.len() + 1)).max().unwrap_or(0);
        let most = |at| own(at).map(|quota| quota.max).fold(set.len(), usize::min);
        rules.extend([less(&weights, &least, at_least), less(&weights, &most, at_most)]);
    }
    rules
}

impl Game {
    /// The game with these named rooms, which it must not have yet. Room `r` becomes the agent `n + r`, and `values` are
    /// those for and of rooms. Any other value for or of a room is 0.
    ///
    /// A room with a value of its own counts in the objective. A [`Partition`] holds each room in its coalition, and an
    /// empty room by itself.
    ///
    /// ```
    /// use hedonash::{Agent, GameBuilder, Objective, Options, Problem, Room, solve};
    /// let [ann, bo, rover, kiln] = [0, 1, 2, 3].map(Agent::new);
    /// let mut single = Room::default();
    /// single.max = Some(1);
    /// let wishes = vec![(ann, rover, 3.into()), (ann, kiln, 2.into()), (bo, rover, 3.into()), (bo, kiln, 1.into())];
    /// let rooms = vec![("Rover".into(), single.clone()), ("Kiln".into(), single)];
    /// let game = GameBuilder::new(["ann", "bo"]).build()?.with_rooms(rooms, wishes)?;
    /// let best = solve(&Problem::new(game.clone(), Objective::Nash), &Options::default())?.partition.unwrap();
    /// assert_eq!(game.room_of(best.coalition_of(ann)), Some(kiln));
    /// # Ok::<(), hedonash::Error>(())
    /// ```
    pub fn with_rooms(&self, rooms: Vec<(String, Room)>, values: Vec<(Agent, Agent, Value)>) -> Result<Self> {
        if self.has_rooms() {
            return Err(Error::Invalid("the game has its rooms already; give them in one place".into()));
        }
        let (names, rooms): (Vec<_>, Vec<_>) = rooms.into_iter().unzip();
        if let Some(name) =
            self.agents().map(|agent| self.name(agent)).chain(names.iter().map(String::as_str)).duplicates().next()
        {
            let name = name.escape_debug();
            return Err(Error::Invalid(format!("`{name}` names a room and also another room or an agent; rename one")));
        }
        let (first, count) = (self.agent_count(), self.agent_count() + rooms.len());
        if values.iter().any(|(from, to, _)| from.max(to).index() < first || from.min(to).index() >= first) {
            return Err(Error::Invalid("a value for or of a room is between that room and an agent".into()));
        }
        let mut builder = self.to_builder(names);
        let unlisted = (first..count).cartesian_product(0..count).filter(|(room, other)| other < room);
        for (room, other) in unlisted.take_while(|_| !self.default_value().is_zero()) {
            builder.set_mutual(Agent::new(room), Agent::new(other), 0);
        }
        values.into_iter().for_each(|(from, to, value)| _ = builder.set(from, to, value));
        builder.constraints(Constraints { rooms, ..self.constraints().clone() });
        Ok(builder.build()?.with_utility(self.utility_kind()).confidential(self.is_confidential()))
    }

    pub(crate) fn has_rooms(&self) -> bool {
        !self.constraints().rooms.is_empty()
    }

    /// The agents that stand for rooms, in the order of [`Constraints::rooms`].
    pub fn rooms(&self) -> impl ExactSizeIterator<Item = Agent> + Clone + use<> {
        self.agents().skip(self.rules().first_room)
    }

    /// The other agents.
    pub fn occupants(&self) -> impl ExactSizeIterator<Item = Agent> + Clone + use<> {
        self.agents().take(self.rules().first_room)
    }

    /// Whether the agent stands for a room.
    pub fn is_room(&self, agent: Agent) -> bool {
        agent.index() >= self.rules().first_room
    }

    /// The room among the sorted members of a coalition.
    pub fn room_of(&self, members: &[Agent]) -> Option<Agent> {
        members.last().copied().filter(|&last| self.is_room(last))
    }

    /// The sorted members of a coalition but for its room.
    pub fn occupants_of<'a>(&self, members: &'a [Agent]) -> &'a [Agent] {
        &members[..members.partition_point(|&member| !self.is_room(member))]
    }

    /// For each coalition, the name of its room. Under `capacities` the rooms are numbered, the largest first, and go to
    /// the coalitions in the order of their sizes. `None` in a game with neither.
    pub fn room_names(&self, partition: &Partition) -> Option<Vec<Option<String>>> {
        let (coalitions, capacities) = (partition.coalitions(), &self.constraints().capacities);
        if self.has_rooms() {
            return Some(coalitions.iter().map(|it| self.room_of(it).map(|room| self.name(room).into())).collect());
        }
        (!capacities.is_empty())
            .then(|| seat_by_size(capacities, coalitions).into_iter().map(|it| it.map(numbered)).collect())
    }

    /// The game with rooms in place of its `capacities`, under the names that [`Game::room_names`] gives them.
    pub fn with_named_capacities(&self) -> Result<Self> {
        if self.constraints().capacities.is_empty() {
            Ok(self.clone())
        } else {
            self.with_numbered_rooms(self.constraints().clone())
        }
    }

    pub(super) fn with_numbered_rooms(&self, mut constraints: Constraints) -> Result<Self> {
        let room = |(at, seats)| (numbered(at), Room { max: Some(seats), ..Room::default() });
        let rooms = std::mem::take(&mut constraints.capacities).into_iter().enumerate().map(room).collect();
        self.with_constraints(constraints)?.with_rooms(rooms, Vec::new())
    }
}

fn numbered(position: usize) -> String {
    format!("Room {}", position + 1)
}

/// For each coalition, the position of its room among the falling `capacities`, if one is left once the larger
/// coalitions have theirs.
pub(super) fn seat_by_size(capacities: &[usize], coalitions: &[Vec<Agent>]) -> Vec<Option<usize>> {
    let (mut given, mut rooms) = (vec![None; coalitions.len()], (0..capacities.len()).peekable());
    for at in (0..coalitions.len()).sorted_by_key(|&at| std::cmp::Reverse(coalitions[at].len())) {
        given[at] = rooms.next_if(|&room| capacities[room] >= coalitions[at].len());
    }
    given
}
