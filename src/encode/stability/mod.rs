//! "No agent has a deviation", on top of either layout. See `encodings/stability.md`.
//!
//! A coalition that an agent gains by joining holds someone whom it likes. So there is a clause for each agent and each
//! of its friends: the two are together, the agent does not gain in the friend's coalition, or the move is not open.
//! Going alone is never a gain, as the layout keeps every utility at zero or above.

mod comparison;
mod obstacles;

use itertools::Itertools;
use num_bigint::BigInt;
use rustsat::types::Lit;

use self::obstacles::Obstacles;
use super::Style;
use super::counter::Tally;
use super::formula::{Encoded, FALSE, Formula, TRUE};
use super::layout::Layout;
use super::linear::Linear;
use super::setting::Setting;
use crate::game::{Agent, Game, Notion, Value};

/// The partition as a table of pairs.
struct Pairs<'a> {
    /// The game whose constraints decide which moves are open.
    game: &'a Game,
    /// Literals that are true exactly if the two share a coalition, as everyone does with itself.
    together: Vec<Vec<Lit>>,
    /// Each agent's values, scaled to integers. Those for incompatible agents count too, since it may join them.
    values: Vec<Vec<BigInt>>,
    sizes: Vec<Option<Tally>>,
    largest: usize,
    diagram_budget: usize,
}

/// Leaves only the partitions that are stable under the notion.
pub(super) fn forbid_deviations(
    formula: &mut Formula,
    setting: &Setting,
    layout: &mut Layout,
    notion: Notion,
    style: &Style,
) -> Encoded<()> {
    let (game, n) = (setting.problem.judged_game(), setting.game.agent_count());
    formula.reserve((n as u64).pow(3) / 2)?;
    let scaled = |agent: Agent| {
        let scale = Value::integer_scale(game.value_counts(agent).map(|(value, _)| value));
        game.agents().map(|other| (game.value(agent, other) * &scale).numerator()).collect()
    };
    let mut pairs = Pairs {
        game,
        together: layout.pair_table(formula, setting)?,
        values: game.agents().map(scaled).collect(),
        sizes: vec![None; n],
        largest: setting.largest,
        diagram_budget: style.diagram_budget / (n * n).max(256),
    };
    let mut obstacles = Obstacles::new(formula, &mut pairs, notion)?;
    for mover in game.agents().filter(|&agent| !game.is_friendless(agent)) {
        let stays = obstacles.against_leaving(formula, &mut pairs, mover)?;
        if stays == TRUE {
            continue;
        }
        let mut own = None;
        for host in game.friends(mover) {
            formula.checkpoint()?;
            let barred = obstacles.against_joining(formula, &mut pairs, mover, host)?;
            let excuses = [stays, pairs.lit(mover, host), barred];
            if !excuses.contains(&TRUE) {
                let content = pairs.is_content(formula, mover, host, &mut own)?;
                formula.clause(excuses.into_iter().chain([content]));
            }
        }
    }
    Ok(())
}

impl Pairs<'_> {
    fn lit(&self, a: Agent, b: Agent) -> Lit {
        self.together[a.index()][b.index()]
    }

    /// Each agent who may be in the coalition of `member`, itself included, with the literal for that.
    fn coalition(&self, member: Agent) -> impl Iterator<Item = (Agent, Lit)> + '_ {
        self.game.agents().zip(self.together[member.index()].iter().copied()).filter(|&(_, lit)| lit != FALSE)
    }

    /// The sum of the values that `agent` has for the coalition of `member`.
    fn sum(&self, agent: Agent, member: Agent) -> Vec<(BigInt, Lit)> {
        self.coalition(member).map(|(other, lit)| (self.values[agent.index()][other.index()].clone(), lit)).collect()
    }

    /// The size of the agent's coalition.
    fn size(&mut self, formula: &mut Formula, agent: Agent) -> Encoded<&Tally> {
        let size = match self.sizes[agent.index()].take() {
            Some(size) => size,
            None => Tally::new(formula, self.coalition(agent).map(|(_, lit)| lit).collect_vec(), self.largest)?,
        };
        Ok(self.sizes[agent.index()].insert(size))
    }

    fn at_least(
        &self,
        formula: &mut Formula,
        terms: impl IntoIterator<Item = (BigInt, Lit)>,
        bound: i32,
    ) -> Encoded<Lit> {
        Linear::new(terms, self.diagram_budget).at_least(formula, &bound.into())
    }
}
