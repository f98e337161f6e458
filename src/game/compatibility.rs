//! Which pairs of agents could share a coalition at all.
//!
//! A pair is ruled out when it must be apart, or when one of the two stays below the floor even with the other
//! and all the best remaining companions. Each pair ruled out lowers what others can hope for, so this repeats.

use fixedbitset::FixedBitSet;

use super::{Agent, Floor, Problem, Value};

/// Later rounds seldom rule out more, and stopping early is sound.
const MAX_ROUNDS: usize = 8;

/// A symmetric relation that holds every pair that shares a coalition in some partition above the floor.
/// It takes n² bits and n² steps a round.
#[derive(Clone, Debug)]
pub(crate) struct Compatibility {
    partners: Vec<FixedBitSet>,
}

impl Compatibility {
    pub(crate) fn new(problem: &Problem, floor: Floor) -> Self {
        let game = problem.game();
        let everyone_else = |agent: Agent| {
            let mut others = FixedBitSet::with_capacity(game.agent_count());
            others.set_range(.., game.size_limit() > 1);
            others.remove(agent.index());
            others
        };
        let mut this = Self { partners: game.agents().map(everyone_else).collect() };
        for &(a, b) in &game.constraints().apart {
            this.rule_out(a, b);
        }
        for _ in 0..MAX_ROUNDS {
            let mut changed = false;
            for agent in game.agents() {
                for other in this.unbearable(problem, floor, agent) {
                    this.rule_out(agent, other);
                    changed = true;
                }
            }
            if !changed {
                break;
            }
        }
        this
    }

    pub(crate) fn allows(&self, a: Agent, b: Agent) -> bool {
        self.partners[a.index()].contains(b.index())
    }

    /// The indices of the others with whom the agent could share a coalition.
    pub(crate) fn partners(&self, agent: Agent) -> &FixedBitSet {
        &self.partners[agent.index()]
    }

    fn rule_out(&mut self, a: Agent, b: Agent) {
        self.partners[a.index()].remove(b.index());
        self.partners[b.index()].remove(a.index());
    }

    /// The partners with whom the agent cannot reach the floor.
    fn unbearable(&self, problem: &Problem, floor: Floor, agent: Agent) -> Vec<Agent> {
        let game = problem.game();
        let open = || game.row(agent).filter(|&(other, _)| self.allows(agent, other));
        let mut gains: Vec<&Value> = open().map(|(_, value)| value).filter(|value| value.is_positive()).collect();
        let room = game.size_limit().saturating_sub(2);
        if gains.len() > room {
            gains.select_nth_unstable_by(room, |a, b| b.cmp(a));
            gains.truncate(room);
        }
        let worst_borne = -&gains.into_iter().sum::<Value>();
        let strict = problem.must_be_positive(agent, floor);
        open()
            .filter(|&(_, value)| *value < worst_borne || strict && *value == worst_borne)
            .map(|(other, _)| other)
            .collect()
    }
}
