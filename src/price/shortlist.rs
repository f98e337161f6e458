//! Reduced-cost fixing as a presolve for another engine: the root of branch and price, without any branching.

use super::generation::ColumnGenerator;
use super::model::Model;
use super::plan::Plan;
use super::pool::ColumnPool;
use super::pricing::Subproblem;
use super::{COALITIONS_PER_AGENT, Engine, MOST_AGENTS, Tuning, connected, seed};
use crate::game::Agent;
use crate::search::{Measure, Running, Search};

/// Coalitions such that, if any partition is still wanted, a best one consists of them. `None` if they are too many.
pub(crate) fn shortlist(search: &Search, tuning: Tuning) -> Running<Option<Vec<Vec<Agent>>>> {
    let n = search.scaled.agent_count();
    if n > MOST_AGENTS || search.scaled.measure == Measure::Support || !search.scaled.measures_objective() {
        return Ok(None);
    }
    let (engine, model) = (Engine::new(search, tuning), Model::new(search.scaled));
    if n > tuning.large_game
        && let Some(columns) = connected::list(search, &model, COALITIONS_PER_AGENT * n)?
    {
        let prices = seed::incumbent_prices(search, &model, &mut ColumnPool::new(n));
        return engine.tree(&model, &columns, f64::NEG_INFINITY, true).narrow(&prices).map(Some);
    }
    let (whole, mut list) = (Subproblem::new(model, search.options.isa), None);
    let (model, mut generator) = (&whole.model, ColumnGenerator::new(search, &whole, None));
    engine.list_until(&whole, &mut generator, Plan::whole_gap(&tuning), |pass, prices| {
        let Some(bound) = pass.bound(&prices) else { return Ok(false) };
        model.publish(search, bound);
        if bound < model.cutoff(search) {
            list = Some(Vec::new());
        } else if bound + pass.threshold <= model.cutoff(search) {
            list = Some(engine.tree(model, &pass.columns, f64::NEG_INFINITY, true).narrow(&prices.centre())?);
        }
        Ok(list.is_some())
    })?;
    Ok(list)
}
