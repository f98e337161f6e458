//! The wishes and objections that a partition does not honour.

use crate::{Agent, Game, Partition, Value};

pub(crate) struct Unmet {
    /// The agents who like someone, but no one in their coalition; in order.
    pub wishers: Vec<Agent>,
    /// Who objects to whom inside a coalition; in order.
    ///
    /// An objection is a negative value that was stated for one agent. The enmity that a class or a negative default
    /// spreads over everyone unnamed is none.
    pub objections: Vec<(Agent, Agent)>,
}

impl Unmet {
    /// The time is linear in the stored values.
    pub(crate) fn new(game: &Game, partition: &Partition) -> Self {
        let (mut wishers, mut objections) = (Vec::new(), Vec::new());
        for agent in game.agents() {
            let inside = || game.exceptions(agent).iter().filter(|(other, _)| partition.are_together(agent, *other));
            let has_unlisted_companion = inside().count() + 1 < partition.coalition_of(agent).len();
            let by_default = has_unlisted_companion.then(|| game.default_value());
            if !game.is_friendless(agent) && !inside().map(|(_, value)| value).chain(by_default).any(Value::is_positive)
            {
                wishers.push(agent);
            }
            objections.extend(inside().filter(|(_, value)| value.is_negative()).map(|&(other, _)| (agent, other)));
        }
        if !objections.is_empty() && game.class().is_some() {
            objections.clear();
        }
        Self { wishers, objections }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.wishers.is_empty() && self.objections.is_empty()
    }

    /// The companions to whom the agent objects.
    pub(super) fn objected_to_by(&self, agent: Agent) -> impl Iterator<Item = Agent> {
        let from_own = &self.objections[self.objections.partition_point(|&(from, _)| from < agent)..];
        from_own.iter().take_while(move |&&(from, _)| from == agent).map(|&(_, to)| to)
    }
}
