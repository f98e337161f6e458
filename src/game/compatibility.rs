//! Which pairs of agents could share a coalition at all.
//!
//! A pair is ruled out when it must be apart, or when one of the two stays below the floor even with the other
//! and all the best remaining companions. Each pair ruled out lowers what others can hope for, so this repeats.

use fixedbitset::FixedBitSet;

use super::{Agent, Floor, Game, Problem, Value};

/// Later rounds seldom rule out more, and stopping early is sound.
const MAX_ROUNDS: usize = 8;

/// A symmetric relation that holds every pair that shares a coalition in some partition above the floor.
/// It takes n² bits, and up to n² steps a round.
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
        for &(a, b) in &game.rules().apart {
            this.rule_out(a, b);
        }
        game.rooms().for_each(|room| this.partners[room.index()].remove_range(game.rules().first_room..));
        for sets in &game.constraints().alike {
            let with_entry: FixedBitSet = sets.iter().flatten().map(|agent| agent.index()).collect();
            for set in sets {
                let mut others = with_entry.clone();
                set.iter().for_each(|agent| others.remove(agent.index()));
                set.iter().for_each(|agent| this.partners[agent.index()].difference_with(&others));
            }
        }
        let mut applied: Vec<Option<Value>> = vec![None; game.agent_count()];
        for _ in 0..if problem.demands_ir() { MAX_ROUNDS } else { 0 } {
            let mut changed = false;
            for agent in game.agents() {
                let worst = this.worst_borne(game, agent);
                if applied[agent.index()].as_ref() == Some(&worst) {
                    continue;
                }
                let strict = problem.must_be_positive(agent, floor);
                let is_unbearable = |value: &Value| *value < worst || strict && *value == worst;
                if game.value_counts(agent).any(|(value, _)| is_unbearable(value)) {
                    let partners = &mut this.partners[agent.index()];
                    let before = is_unbearable(game.default_value())
                        .then(|| std::mem::replace(partners, FixedBitSet::with_capacity(game.agent_count())));
                    for (other, value) in game.exceptions(agent) {
                        let was = before.as_ref().unwrap_or(partners).contains(other.index());
                        partners.set(other.index(), was && !is_unbearable(value));
                    }
                    changed = true;
                }
                applied[agent.index()] = Some(worst);
            }
            if !changed {
                break;
            }
            this.make_mutual();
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

    fn make_mutual(&mut self) {
        for agent in 0..self.partners.len() {
            let unreturned: Vec<usize> =
                self.partners[agent].ones().filter(|&other| !self.partners[other].contains(agent)).collect();
            unreturned.into_iter().for_each(|other| self.partners[agent].remove(other));
        }
    }

    fn rule_out(&mut self, a: Agent, b: Agent) {
        self.partners[a.index()].remove(b.index());
        self.partners[b.index()].remove(a.index());
    }

    /// The lowest value for one companion that the agent's best other companions make up for.
    fn worst_borne(&self, game: &Game, agent: Agent) -> Value {
        let friends = game.friends(agent).into_iter().filter(|&friend| self.allows(agent, friend));
        let mut gains: Vec<&Value> = friends.map(|friend| game.value(agent, friend)).collect();
        let room = game.size_limit().saturating_sub(2);
        if gains.len() > room {
            gains.select_nth_unstable_by(room, |a, b| b.cmp(a));
            gains.truncate(room);
        }
        -&gains.into_iter().sum::<Value>()
    }
}
