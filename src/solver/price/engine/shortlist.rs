//! Reduced-cost fixing as a presolve for another engine: the root of branch and price, without any branching.

use super::branch_and_price::{BranchAndPrice, PricedPass};
use crate::game::Agent;
use crate::solver::price::generation::{ColumnGenerator, Plan};
use crate::solver::price::model::{ColumnModel, MOST_AGENTS};
use crate::solver::price::pricing::{Subproblem, list_connected};
use crate::solver::price::tree::Tree;
use crate::solver::search::{Measure, Running, Search};

/// Coalitions such that, if any partition is still wanted, a best one consists of them. `None` if they are too many.
pub(crate) fn shortlist(search: &Search) -> Running<Option<Vec<Vec<Agent>>>> {
    let n = search.scaled.agent_count();
    if n > MOST_AGENTS || search.scaled.measure == Measure::Support || !search.scaled.measures_objective() {
        return Ok(None);
    }
    let (engine, model) = (BranchAndPrice::new(search), ColumnModel::new(search.scaled));
    if let Some(columns) = list_connected(search, &model)? {
        return Tree::new(search, &model, &columns, f64::NEG_INFINITY, true)
            .narrow(&engine.first_prices(&model))
            .map(Some);
    }
    let (whole, mut list) = (Subproblem::new(model, search.options), None);
    let (model, mut generator) = (&whole.model, ColumnGenerator::new(search, &whole, None));
    engine.list_until(
        &whole,
        &mut generator,
        Plan::whole_gap(search.parameters),
        |PricedPass { pass, prices, .. }| {
            let Some(bound) = pass.bound(&prices) else { return Ok(false) };
            model.publish(search, bound);
            if bound < model.cutoff(search) {
                list = Some(Vec::new());
            } else if pass.threshold < 0.0 && bound + pass.threshold <= model.cutoff(search) {
                list = Some(Tree::new(search, model, &pass.columns, f64::NEG_INFINITY, true).narrow(&prices.centre())?);
            }
            Ok(list.is_some())
        },
    )?;
    Ok(list)
}
