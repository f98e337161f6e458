//! The problem as the encodings see it: who may meet whom, and values scaled to integers.

use dashu_int::IBig;

use super::formula::{Encoded, Formula};
use crate::Error;
use crate::game::{Agent, Compatibility, Floor, Game, Objective, Problem, Value};

/// So many pairs are looked at in a moment, so even a low limit on the clauses does not refuse them.
const PAIRS_ALWAYS_ALLOWED: u64 = 1_000_000;

pub(super) struct Setting<'p> {
    pub problem: &'p Problem,
    pub game: &'p Game,
    pub floor: Floor,
    pub compatibility: Compatibility,
    /// No coalition is larger.
    pub largest: usize,
    /// A common multiple of the divisors, by which a scaled fractional utility is a whole number.
    common: IBig,
    /// What each agent's values are multiplied by, and its utility.
    value_scales: Vec<Value>,
    scales: Vec<Value>,
}

impl<'p> Setting<'p> {
    /// With `shared_scale`, counted agents' integer utilities compare with each other as the real ones do.
    pub(super) fn new(formula: &mut Formula, problem: &'p Problem, floor: Floor, shared_scale: bool) -> Encoded<Self> {
        let game = problem.game();
        // Looking at a pair takes about as long as writing a clause.
        let agents = game.agent_count() as u64;
        let (pairs, limit) = (agents * (agents - 1) / 2, formula.limit().max(PAIRS_ALWAYS_ALLOWED));
        if pairs > limit {
            let message = format!("a formula for {agents} agents covers {pairs} pairs, and the limit is {limit}");
            return Err(Error::TooLarge(message).into());
        }
        formula.checkpoint()?;
        let compatibility = Compatibility::new(problem, floor);
        let partners = game.agents().map(|agent| compatibility.partners(agent).count_ones(..)).max().unwrap_or(0);
        let largest = game.size_limit().min(partners + 1);
        let common = game.utility_kind().common_multiple(1..=largest);
        let mut this =
            Self { problem, game, floor, compatibility, largest, common, value_scales: Vec::new(), scales: Vec::new() };
        let mut scales = Vec::new();
        for agent in game.agents() {
            formula.checkpoint()?;
            scales.push(Value::integer_scale(this.partners(agent).map(|(_, value)| value)));
        }
        if shared_scale && problem.objective() != Objective::Nash {
            let values = problem.counted_agents().flat_map(|agent| this.partners(agent));
            let shared = Value::integer_scale(values.map(|(_, value)| value));
            problem.counted_agents().for_each(|agent| scales[agent.index()] = shared.clone());
        }
        let common = Value::from_integer(this.common.clone());
        this.scales = scales.iter().map(|scale| scale * &common).collect();
        this.value_scales = scales;
        Ok(this)
    }

    /// The agents who could share a coalition with `agent`, in order, with its values for them as read.
    pub(super) fn partners(&self, agent: Agent) -> impl Iterator<Item = (Agent, &'p Value)> {
        let game = self.game;
        self.compatibility.partners(agent).ones().map(Agent::new).map(move |other| (other, game.value(agent, other)))
    }

    /// The same with the values scaled to integers.
    pub(super) fn scaled(&self, agent: Agent) -> impl Iterator<Item = (Agent, Value)> {
        self.partners(agent).map(move |(other, value)| (other, value * &self.value_scales[agent.index()]))
    }

    /// What turns a sum of scaled values into the scaled utility, in a coalition of this size.
    pub(super) fn factor(&self, size: usize) -> IBig {
        &self.common / self.game.utility_kind().divisor(size)
    }

    pub(super) fn scale(&self, agent: Agent) -> &Value {
        &self.scales[agent.index()]
    }

    pub(super) fn must_be_positive(&self, agent: Agent) -> bool {
        self.problem.must_be_positive(agent, self.floor)
    }

    /// The least scaled utility that the agent accepts.
    pub(super) fn least(&self, agent: Agent) -> IBig {
        IBig::from(u8::from(self.must_be_positive(agent)))
    }
}
