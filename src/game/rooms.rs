//! Named places for coalitions.
//!
//! A room is an agent too: the rooms are the last agents of a game, and each coalition has exactly one. So values for
//! and of rooms are ordinary values, a pin is a pair, and the rest are [sums](super::room_sums).

use itertools::Itertools;

use super::room::seat_by_size;
use super::{Agent, Constraints, Game, Partition, Room, Value};
use crate::{Error, Result};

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
