//! A problem cut into parts.

use super::{Agent, Constraints, Game, Partition, Problem};

impl Problem {
    /// One problem for each coalition of `parts`, among its members in their order. Each keeps the size bounds and the
    /// pairs inside it, and counts the agents that this problem counts.
    pub(crate) fn split(&self, parts: &Partition) -> Vec<Self> {
        let game = self.game();
        let mut local = vec![Agent::new(0); game.agent_count()];
        for (at, agent) in parts.coalitions().iter().flat_map(|members| members.iter().enumerate()) {
            local[agent.index()] = Agent::new(at);
        }
        let Constraints { max_size, min_size, together, apart, .. } = game.constraints();
        let bounds = Constraints { max_size: *max_size, min_size: *min_size, ..Constraints::default() };
        let mut constraints = vec![bounds; parts.coalitions().len()];
        for (pairs, joins) in [(together, true), (apart, false)] {
            for &(a, b) in pairs.iter().filter(|&&(a, b)| parts.are_together(a, b)) {
                let own = &mut constraints[parts.position_of(a)];
                if joins { &mut own.together } else { &mut own.apart }.push((local[a.index()], local[b.index()]));
            }
        }
        let row = |&agent: &Agent| {
            let inside = game.exceptions(agent).iter().filter(|(other, _)| parts.are_together(agent, *other));
            inside.map(|(other, value)| (local[other.index()], value.clone())).collect()
        };
        let part = |(members, constraints): (&Vec<Agent>, Constraints)| {
            let names = members.iter().map(|&agent| game.name(agent).to_owned()).collect();
            let game =
                Game { names, default: game.default.clone(), rows: members.iter().map(row).collect(), constraints };
            self.among(game, members)
        };
        parts.coalitions().iter().zip(constraints).map(part).collect()
    }
}
