//! A problem among some of its agents, or under some of its rules.

use super::{Agent, Constraints, Game, Partition, Problem, Room, Space, SumRule};
use crate::Result;

impl Problem {
    /// One problem for each coalition of `parts`, among its members in their order. Each counts the agents that this
    /// problem counts, and keeps the rules for single coalitions. The limits on their number are left out: they are
    /// shared between the parts.
    pub(crate) fn split(&self, parts: &Partition) -> Vec<Self> {
        let game = self.game();
        let mut local = vec![Agent::new(0); game.agent_count()];
        for (at, agent) in parts.coalitions().iter().flat_map(|members| members.iter().enumerate()) {
            local[agent.index()] = Agent::new(at);
        }
        let mut constraints = vec![self.size_bounds(); parts.coalitions().len()];
        for (pairs, joins) in [(&game.rules().together, true), (&game.rules().apart, false)] {
            for &(a, b) in pairs.iter().filter(|&&(a, b)| parts.are_together(a, b)) {
                let own = &mut constraints[parts.position_of(a)];
                if joins { &mut own.together } else { &mut own.apart }.push((local[a.index()], local[b.index()]));
            }
        }
        let part = |(members, constraints): (&Vec<Agent>, Constraints)| {
            let inside = |agent: Agent| parts.are_together(members[0], agent).then(|| local[agent.index()]);
            self.among(members, inside, constraints)
        };
        parts.coalitions().iter().zip(constraints).map(part).collect()
    }

    /// The problem of placing the sorted members of some coalitions of an allowed partition anew, while the others stay
    /// as they are; and how the partition places them.
    pub(crate) fn around(&self, partition: &Partition, members: &[Agent]) -> (Self, Partition) {
        let rules = self.game().rules();
        let inside = |agent: Agent| members.binary_search(&agent).ok().map(Agent::new);
        let pairs = |pairs: &[(Agent, Agent)]| pairs.iter().filter_map(|&(a, b)| inside(a).zip(inside(b))).collect();
        let mut constraints =
            Constraints { together: pairs(&rules.together), apart: pairs(&rules.apart), ..self.size_bounds() };
        if self.game().has_rooms() {
            // The sums hold all that the rooms demand, and sizes only what is left for these members.
            let room = |space: &Space| Room {
                min: 1,
                max: Some(*space.seats.end()),
                optional: space.may_be_empty,
                ..Room::default()
            };
            let spaces = members.iter().filter_map(|it| rules.spaces.get(it.index().checked_sub(rules.first_room)?));
            constraints =
                Constraints { rooms: spaces.map(room).collect(), min_size: None, max_size: None, ..constraints };
        } else if rules.cardinality_limits().next().is_some() {
            // Each coalition that stays takes the smallest room that holds it.
            constraints.capacities = rules.size_ranks().collect();
            for other in partition.coalitions().iter().filter(|other| inside(other[0]).is_none()) {
                let fitting = constraints.capacities.partition_point(|&room| room >= other.len());
                constraints.capacities.remove(fitting - 1);
            }
        }
        let part = Partition::from_labels(members.iter().map(|&member| partition.position_of(member)));
        (self.among(members, inside, constraints), part)
    }

    /// The problem under only those rules that still hold after a coalition is cut in two.
    pub(crate) fn splittable(&self) -> Result<Self> {
        let (game, rules) = (self.game(), self.game().rules());
        let Constraints { together, apart, alike, .. } = game.constraints().clone();
        let constraints = Constraints { together, apart, alike, min_size: None, ..self.size_bounds() };
        let sums = rules.sums.iter().filter_map(SumRule::splittable).collect();
        Ok(self.with_game(game.with_constraints(constraints)?.with_sums(sums), &Vec::from_iter(game.agents())))
    }

    fn size_bounds(&self) -> Constraints {
        // Every field is named, so that a new one must be given its place in this file.
        let Constraints {
            max_coalitions: _,
            max_size: _,
            min_size: _,
            together: _,
            apart: _,
            alike: _,
            groups: _,
            capacities: _,
            quotas: _,
            rooms: _,
            seats: _,
            balance: _,
            shares: _,
        } = self.game().constraints();
        let rules = self.game().rules();
        Constraints { max_size: Some(rules.max_size), min_size: Some(rules.min_size), ..Constraints::default() }
    }

    /// The problem among `members`, whom `inside` numbers anew, under these constraints, the sums and the attributes.
    fn among(&self, members: &[Agent], inside: impl Fn(Agent) -> Option<Agent>, mut constraints: Constraints) -> Self {
        let game = self.game();
        let sums = game.rules().sums.iter().map(|rule| rule.among(&inside)).collect();
        constraints.alike = game.rules().alike.iter().map(|attribute| attribute.sets_among(members)).collect();
        let row = |&agent: &Agent| {
            game.exceptions(agent).iter().filter_map(|(other, value)| Some((inside(*other)?, value.clone()))).collect()
        };
        let names = members.iter().map(|&agent| game.name(agent).to_owned()).collect();
        let (default, rows) = (game.default_value().clone(), members.iter().map(row).collect());
        let game = Game::new(names, default, rows, game.utility_kind(), constraints, sums);
        self.with_game(game, members)
    }
}
