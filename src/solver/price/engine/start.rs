//! Chooses the search that answers the problem.

use super::branch_and_price::BranchAndPrice;
use super::stock::Stock;
use super::support;
use crate::solver::price::model::{ColumnModel, MOST_AGENTS, MOST_LISTED_AGENTS};
use crate::solver::price::stable;
use crate::solver::search::{Halted, Measure, Running, Search};

/// Submits partitions until no wanted one is left. Fails also where the game is too large.
pub(crate) fn exhaust(search: &Search) -> Running<()> {
    let is_stable = search.scaled.problem.stability().is_some();
    if search.scaled.agent_count() > if is_stable { MOST_AGENTS } else { MOST_LISTED_AGENTS } {
        return Err(Halted::TooLarge);
    }
    match search.scaled.measure {
        _ if is_stable => stable::exhaust(search),
        Measure::Support => support::exhaust(search),
        _ => {
            let (model, engine) = (ColumnModel::new(search.scaled), BranchAndPrice::new(search));
            let mut stock = Stock::new(search, &model)?;
            engine.exhaust(model, &mut stock)
        }
    }
}
