//! Reduced-cost fixing as a presolve for another engine: the root of branch and price, without any branching.

use super::generation::ColumnGenerator;
use super::model::Model;
use super::plan::Plan;
use super::pricing::Subproblem;
use super::{Engine, Listing, MOST_AGENTS, connected};
use crate::game::Agent;
use crate::solver::search::{Measure, Running, Search};

/// Coalitions such that, if any partition is still wanted, a best one consists of them. `None` if they are too many.
pub(crate) fn shortlist(search: &Search) -> Running<Option<Vec<Vec<Agent>>>> {
    let n = search.scaled.agent_count();
    if n > MOST_AGENTS || search.scaled.measure == Measure::Support || !search.scaled.measures_objective() {
        return Ok(None);
    }
    let (engine, model) = (Engine::new(search), Model::new(search.scaled));
    if let Some(columns) = connected::list(search, &model)? {
        return engine.tree(&model, &columns, f64::NEG_INFINITY, true).narrow(&engine.first_prices(&model)).map(Some);
    }
    let (whole, mut list) = (Subproblem::new(model, search.options), None);
    let (model, mut generator) = (&whole.model, ColumnGenerator::new(search, &whole, None));
    engine.list_until(
        &whole,
        &mut generator,
        Plan::whole_gap(search.parameters),
        |Listing { pass, prices, .. }| {
            let Some(bound) = pass.bound(&prices) else { return Ok(false) };
            model.publish(search, bound);
            if bound < model.cutoff(search) {
                list = Some(Vec::new());
            } else if pass.threshold < 0.0 && bound + pass.threshold <= model.cutoff(search) {
                list = Some(engine.tree(model, &pass.columns, f64::NEG_INFINITY, true).narrow(&prices.centre())?);
            }
            Ok(list.is_some())
        },
    )?;
    Ok(list)
}
