//! Blocking coalitions, found by the exhaustive pass of pricing.
//!
//! Each agent's floor is set just above its present utility, so the coalitions that the model admits are the blocking
//! ones. Its price is the logarithm of that utility. Every blocking coalition then has a positive reduced cost, and the
//! bounds of pricing rule out whole sets of coalitions in which the members cannot all gain at once.

use itertools::Itertools;

use crate::game::{Agent, Constraints, Game, GameBuilder, Objective, Partition, Problem, SumRule, Utility, Value};
use crate::solver::price::master::{CutDuals, SizeDuals};
use crate::solver::price::model::{ColumnModel, MOST_AGENTS, Member};
use crate::solver::price::pricing::{self, Request, Subproblem};
use crate::solver::search::{Incumbent, Options, Parameters, ScaledGame, Search};
use crate::{Error, Result};

/// Taken off each price, so that a gain too small for a double still stands out from the noise.
const DISCOUNT: f64 = 1e-4;

/// Some blocking coalitions, the smallest first: none exactly if the partition has none. `None` if stopped.
pub(crate) fn blocking_coalitions(
    game: &Game,
    partition: &Partition,
    options: &Options,
) -> Result<Option<Vec<Vec<Agent>>>> {
    let utilities = game.utilities(partition);
    let below_zero = game.agents().filter(|agent| utilities[agent.index()].is_negative()).collect_vec();
    if let Some(&agent) = below_zero.iter().find(|&&agent| game.rules().allow(&[agent])) {
        return Ok(Some(vec![vec![agent]]));
    }
    require_core_size(game)?;
    if below_zero.is_empty() {
        return Ok(above(game, utilities, options));
    }
    gaining(game, &utilities, None, options)
}

/// The same for the coalitions in which no member loses and one gains.
pub(super) fn weakly_blocking_coalitions(
    game: &Game,
    partition: &Partition,
    options: &Options,
) -> Result<Option<Vec<Vec<Agent>>>> {
    let (mut found, utilities) = (blocking_coalitions(game, partition, options)?, game.utilities(partition));
    for agent in game.agents().filter(|&agent| utilities[agent.index()] < game.utopian_utility(agent)) {
        if found.as_ref().is_none_or(|found| !found.is_empty()) {
            break;
        }
        found = gaining(game, &utilities, Some(agent), options)?;
    }
    Ok(found)
}

/// Some allowed coalitions in which all members gain; or, given a `gainer`, in which it does and none loses.
fn gaining(
    game: &Game,
    utilities: &[Value],
    gainer: Option<Agent>,
    options: &Options,
) -> Result<Option<Vec<Vec<Agent>>>> {
    let found = above(&game_of_gains(game, utilities, gainer)?, vec![Value::ZERO; game.agent_count() + 1], options);
    Ok(found.map(|found| found.into_iter().update(|members| _ = members.pop()).collect()))
}

/// An error if the game is too large for [`blocking_coalitions`].
pub(crate) fn require_core_size(game: &Game) -> Result<()> {
    match game.agent_count() {
        ..=MOST_AGENTS => Ok(()),
        agents => Err(Error::TooLarge(format!(
            "blocking coalitions are sought among at most {MOST_AGENTS} agents, and this game has {agents}"
        ))),
    }
}

/// Some allowed coalitions in which every member is above its level.
fn above(game: &Game, levels: Vec<Value>, options: &Options) -> Option<Vec<Vec<Agent>>> {
    assert!(!levels.iter().any(Value::is_negative), "pricing knows no coalition with a negative utility");
    let prices = levels.iter().map(|level| if level.is_zero() { 0.0 } else { level.ln() } - DISCOUNT).collect_vec();
    // What a coalition leaves behind does not matter, and splitting drops the limits on the number of coalitions.
    let problem = Problem::new(game.clone(), Objective::Nash).split(&Partition::grand(game.agent_count())).remove(0);
    let (scaled, incumbent) = (ScaledGame::above(&problem, levels), Incumbent::new(&problem, None));
    let search = Search::new(&scaled, None, &incumbent, options);
    let subproblem = Subproblem::new(ColumnModel::new(&scaled), options);
    let request = Request {
        prices: &prices,
        size_duals: &SizeDuals(vec![0.0]),
        cut_duals: &CutDuals::default(),
        unpleased: 0.0,
        threshold: 0.0,
        allowance: 0.0,
        most_columns: options.parameters.core_enough_blockers,
        longest_list: 0,
        most_work: u64::MAX,
    };
    options.stop.charge(500 * (game.agent_count() as u64).pow(2));
    let pass = pricing::exhaust(&search, &subproblem, &request).ok()?;
    let found = pass
        .columns
        .ids()
        .map(|id| without_spare_members(search.parameters, &subproblem.model, pass.columns.members(id)));
    let found = found.sorted_by(|a, b| (a.len(), a).cmp(&(b.len(), b))).dedup().collect_vec();
    (pass.excess.is_some() || !found.is_empty()).then_some(found)
}

/// Drops members one by one, as far as the rest still block.
fn without_spare_members(parameters: &Parameters, model: &ColumnModel, members: &[Member]) -> Vec<Agent> {
    let mut members = members.to_vec();
    for at in (0..members.len().min(parameters.core_spare_members)).rev() {
        let dropped = members.remove(at);
        if model.evaluate(&members).is_none() {
            members.insert(at, dropped);
        }
    }
    members.into_iter().map(|member| Agent::new(member.into())).collect()
}

/// An additive game with one more agent, who is in every coalition. Its members are positive exactly if they gain.
///
/// Pricing knows only coalitions without negative utilities, but one that has some can block a partition that is not
/// individually rational. Here the present utility is taken off each value as often as the divisor counts it.
/// A `gainer` is in every coalition too, and the others are then positive also if they tie.
fn game_of_gains(game: &Game, utilities: &[Value], gainer: Option<Agent>) -> Result<Game> {
    let (rules, extra) = (game.rules(), Agent::new(game.agent_count()));
    let (for_each_companion, for_oneself) = match game.utility_kind() {
        Utility::Additive => (0, 1),
        Utility::Fractional => (1, 1),
        Utility::ModifiedFractional => (1, 0),
    };
    let mut builder = GameBuilder::new((0..=game.agent_count()).map(|number| number.to_string()));
    for (agent, utility) in game.agents().zip(utilities) {
        let row = game.row(agent).map(|(other, value)| (other, value - &utility.times(for_each_companion)));
        let mut row = row.chain([(extra, -&utility.times(for_oneself))]).collect_vec();
        if gainer.is_some_and(|gainer| gainer != agent) {
            // Every loss is a multiple of the step, so this turns none into a gain.
            let step = &Value::ONE / &Value::integer_scale(row.iter().map(|(_, value)| value));
            row.last_mut().into_iter().for_each(|(_, value)| *value += &step);
        }
        row.into_iter().for_each(|(other, value)| _ = builder.set(agent, other, value));
        builder.set(extra, agent, 1);
    }
    builder.constraints(Constraints {
        min_size: Some(rules.min_size.saturating_add(1)),
        max_size: Some(rules.max_size + 1),
        together: rules.together.clone(),
        apart: rules.apart.clone(),
        alike: game.constraints().alike.clone(),
        ..Constraints::default()
    });
    let present = gainer.into_iter().chain([extra]).map(|agent| SumRule::new([(agent, 1)], 1, 1));
    Ok(builder.build()?.with_sums(rules.sums.iter().cloned().chain(present).collect()))
}
