//! Who shares a coalition with whom, and the sums and sizes that follow from it.

use dashu_int::IBig;
use itertools::Itertools;
use rustsat::types::Lit;

use crate::game::{Agent, Game, Value};
use crate::sat::encode::counter::Tally;
use crate::sat::encode::formula::{Encoded, FALSE, Formula};
use crate::sat::encode::layout::Layout;
use crate::sat::encode::linear::Linear;
use crate::sat::encode::setting::Setting;
use crate::sat::encode::style::Style;

/// The partition as a table of pairs.
pub(in crate::sat::encode) struct Pairs<'a> {
    /// The game whose constraints decide which moves are open.
    pub game: &'a Game,
    /// Literals that are true exactly if the two share a coalition, as everyone does with itself.
    pub together: Vec<Vec<Lit>>,
    /// Each agent's values, scaled to integers. Those for incompatible agents count too, since it may join them.
    pub values: Vec<Vec<IBig>>,
    pub sizes: Vec<Option<Tally>>,
    pub largest: usize,
    pub diagram_budget: usize,
}

impl<'a> Pairs<'a> {
    pub(in crate::sat::encode) fn new(
        formula: &mut Formula,
        setting: &Setting<'a>,
        layout: &mut Layout,
        style: &Style,
    ) -> Encoded<Self> {
        let (game, n) = (setting.problem.judged_game(), setting.game.agent_count());
        formula.reserve((n as u64).pow(3) / 2)?;
        let scaled = |agent: Agent| {
            let scale = Value::integer_scale(game.value_counts(agent).map(|(value, _)| value));
            game.agents().map(|other| (game.value(agent, other) * &scale).numerator()).collect()
        };
        Ok(Self {
            game,
            together: layout.pair_table(formula, setting)?,
            values: game.agents().map(scaled).collect(),
            sizes: vec![None; n],
            largest: setting.largest,
            diagram_budget: style.diagram_budget / (n * n).max(256),
        })
    }

    pub(super) fn lit(&self, a: Agent, b: Agent) -> Lit {
        self.together[a.index()][b.index()]
    }

    /// Each agent who may be in the coalition of `member`, itself included, with the literal for that.
    pub(super) fn coalition(&self, member: Agent) -> impl Iterator<Item = (Agent, Lit)> + '_ {
        self.game.agents().zip(self.together[member.index()].iter().copied()).filter(|&(_, lit)| lit != FALSE)
    }

    /// The sum of the values that `agent` has for the coalition of `member`.
    pub(super) fn sum(&self, agent: Agent, member: Agent) -> Vec<(IBig, Lit)> {
        self.coalition(member).map(|(other, lit)| (self.values[agent.index()][other.index()].clone(), lit)).collect()
    }

    /// The size of the agent's coalition.
    pub(super) fn size(&mut self, formula: &mut Formula, agent: Agent) -> Encoded<&Tally> {
        let size = match self.sizes[agent.index()].take() {
            Some(size) => size,
            None => Tally::new(formula, self.coalition(agent).map(|(_, lit)| lit).collect_vec(), self.largest)?,
        };
        Ok(self.sizes[agent.index()].insert(size))
    }

    pub(super) fn at_least(
        &self,
        formula: &mut Formula,
        terms: impl IntoIterator<Item = (IBig, Lit)>,
        bound: i32,
    ) -> Encoded<Lit> {
        Linear::new(terms, self.diagram_budget).at_least(formula, &bound.into())
    }
}
