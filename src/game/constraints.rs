//! What a partition must respect besides individual rationality.

use itertools::Itertools;

use super::{Agent, Balance, Quota, Room};
use crate::{Error, Result};

/// What one agent may take.
const MOST_SEATS: usize = 1_000_000;

/// Bounds on coalitions, pairs that must or must not share one, quotas and rooms.
///
/// Constraints that no partition meets are allowed: the game is then infeasible.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constraints {
    /// The most coalitions, k.
    pub max_coalitions: Option<usize>,
    /// The most members of a coalition, s.
    pub max_size: Option<usize>,
    /// The fewest members of a coalition.
    pub min_size: Option<usize>,
    /// Pairs that must share a coalition.
    pub together: Vec<(Agent, Agent)>,
    /// Pairs that must not share a coalition.
    pub apart: Vec<(Agent, Agent)>,
    /// For each attribute, such as a day or a gender, the sets of agents who share an entry. No coalition has agents of two
    /// such sets. That says the same as a pair in `apart` for every two of them, without listing those.
    pub alike: Vec<Vec<Vec<Agent>>>,
    /// Exactly this many coalitions, whose sizes differ by at most one.
    pub groups: Option<usize>,
    /// The seats of rooms without names or values: each coalition needs one of its own that holds it.
    pub capacities: Vec<usize>,
    /// How many agents of certain sets each coalition has.
    pub quotas: Vec<Quota>,
    /// What the named rooms demand. They are the last agents of the game: see [`Game::with_rooms`](crate::Game::with_rooms).
    pub rooms: Vec<Room>,
    /// The agents who take more than one seat, such as a party of guests. Bounds on sizes and rooms count seats.
    pub seats: Vec<(Agent, usize)>,
    /// Measurements whose mean is nearly the same in each coalition.
    pub balance: Vec<Balance>,
    /// Sets of which each coalition has its share: the set's part of all agents times its size, rounded either way.
    pub shares: Vec<Vec<Agent>>,
}

impl Constraints {
    /// Checks the constraints against a game of this size, and sorts them: each pair with its lower agent first, and
    /// the largest room first.
    pub(super) fn normalised(mut self, agent_count: usize) -> Result<Self> {
        let Some(occupants) = agent_count.checked_sub(self.rooms.len()).filter(|&occupants| occupants > 0) else {
            return Err(Error::Invalid("a game needs an agent besides its rooms".into()));
        };
        let bounds = [self.max_coalitions, self.max_size, self.min_size, self.groups];
        for (bound, name) in bounds.into_iter().zip(["max_coalitions", "max_size", "min_size", "groups"]) {
            if bound == Some(0) {
                return Err(Error::Invalid(format!("`{name}` must be at least 1; leave it out for no bound")));
            }
        }
        for (pairs, name) in [(&mut self.together, "together"), (&mut self.apart, "apart")] {
            for pair in pairs.iter_mut() {
                *pair = (pair.0.min(pair.1), pair.0.max(pair.1));
                if pair.0 == pair.1 || pair.1.index() >= agent_count {
                    return Err(Error::Invalid(format!("each `{name}` pair needs two different agents of the game")));
                }
            }
            // A pair with a room is a pin or a bar. Two rooms are apart in any case.
            for (agent, room) in pairs.extract_if(.., |pair| pair.1.index() >= occupants) {
                let room = &mut self.rooms[room.index() - occupants];
                match (name, agent.index() < occupants) {
                    ("together", true) => room.pinned.push(agent),
                    ("together", false) => return Err(Error::Invalid("two rooms cannot be `together`".into())),
                    (_, is_occupant) => room.barred.extend(is_occupant.then_some(agent)),
                }
            }
            pairs.sort_unstable();
            pairs.dedup();
        }
        for sets in &mut self.alike {
            sets.retain(|set| !set.is_empty());
            sets.iter_mut().for_each(|set| set.sort_unstable());
            sets.sort_unstable();
            if !sets.iter().flatten().all_unique() || sets.iter().flatten().any(|it| it.index() >= occupants) {
                return Err(Error::Invalid(
                    "each attribute of `alike` needs agents of the game, each in one set".into(),
                ));
            }
        }
        if self.capacities.contains(&0) {
            return Err(Error::Invalid(
                "each of `capacities` must be at least 1; leave out a room without seats".into(),
            ));
        }
        self.capacities.sort_unstable_by(|a, b| b.cmp(a));
        self.quotas.iter_mut().try_for_each(|quota| quota.normalise(occupants))?;
        self.rooms.iter_mut().try_for_each(|room| room.normalise(occupants))?;
        self.balance.iter_mut().try_for_each(|balance| balance.normalise(occupants))?;
        for set in &mut self.shares {
            set.sort_unstable();
            set.dedup();
        }
        self.seats.sort_unstable();
        let is_sound =
            |&(agent, seats): &(Agent, usize)| agent.index() < occupants && (1..=MOST_SEATS).contains(&seats);
        if !self.seats.iter().all(is_sound) || !self.seats.iter().map(|it| it.0).all_unique() {
            return Err(Error::Invalid(format!(
                "`seats` needs agents of the game, each once and with 1 to {MOST_SEATS}"
            )));
        }
        self.seats.retain(|&(_, seats)| seats != 1);
        let complaint = if self.shares.iter().flatten().any(|agent| agent.index() >= occupants) {
            "each of `shares` needs agents of the game"
        } else if !self.rooms.is_empty() && !self.capacities.is_empty() {
            "`capacities` and `rooms` both say what seats there are; keep one"
        } else if self.groups.is_some() && !self.seats.is_empty() {
            "`groups` of even size do not go with `seats`; give `capacities`, or `max_coalitions` and `max_size`"
        } else {
            return Ok(self);
        };
        Err(Error::Invalid(complaint.into()))
    }

    /// How many seats these agents take, none of which is a room.
    pub(crate) fn seats_of(&self, members: &[Agent]) -> usize {
        let of = |member: &Agent| self.seats.binary_search_by_key(member, |it| it.0).map_or(1, |at| self.seats[at].1);
        if self.seats.is_empty() { members.len() } else { members.iter().map(of).sum() }
    }

    /// The seats of each of so many occupants.
    pub(super) fn seat_weights(&self, occupants: usize) -> Vec<(Agent, i64)> {
        (0..occupants).map(Agent::new).map(|agent| (agent, self.seats_of(&[agent]) as i64)).collect()
    }

    /// The sorted pairs that must be together, and those that must be apart, with the rooms' pins and bars among them.
    pub(super) fn pairs(&self, agent_count: usize) -> [Vec<(Agent, Agent)>; 2] {
        let mut both = [self.together.clone(), self.apart.clone()];
        for (room, agent) in self.rooms.iter().zip((agent_count - self.rooms.len()..).map(Agent::new)) {
            for (pairs, others) in both.iter_mut().zip([&room.pinned, &room.barred]) {
                pairs.extend(others.iter().map(|&other| (other, agent)));
            }
        }
        both.map(|pairs| pairs.into_iter().sorted().dedup().collect())
    }

    /// The same constraints with `alike`, pins and bars spelt out as pairs, for the files that know only those.
    /// That can take time and memory square in the agents.
    pub(crate) fn in_pairs(&self, agent_count: usize) -> Self {
        let [together, apart] = self.pairs(agent_count);
        let mut spelt = Self { alike: Vec::new(), together, apart, ..self.clone() };
        spelt.rooms.iter_mut().for_each(|room| (room.pinned, room.barred) = Default::default());
        for [one, other] in self.alike.iter().flat_map(|sets| sets.iter().array_combinations()) {
            spelt.apart.extend(one.iter().cartesian_product(other).map(|(&a, &b)| (a.min(b), a.max(b))));
        }
        spelt.apart.sort_unstable();
        spelt.apart.dedup();
        spelt
    }
}
