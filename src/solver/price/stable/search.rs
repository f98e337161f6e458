//! Lists ever more coalitions, until the best stable partition is known to consist of them.

use super::blockers::Blockers;
use super::cover;
use super::payoffs::Payoffs;
use crate::solver::price::generation::{ColumnGenerator, Plan};
use crate::solver::price::model::ColumnModel;
use crate::solver::price::pricing::{self, Subproblem};
use crate::solver::search::{Halted, Running, Search};

/// Submits stable partitions until no wanted one is left. Fails also if the list that this takes is too long.
pub(crate) fn exhaust(search: &Search) -> Running<()> {
    let whole = Subproblem::new(ColumnModel::new(search.scaled), search.options);
    let mut generator = ColumnGenerator::new(search, &whole, None);
    let mut plan = Plan::new(search.parameters, true).without_heuristics();
    let mut blockers = Blockers::default();
    loop {
        generator.converge()?;
        let prices = generator.master.prices();
        let gap = prices.total - search.target.cutoff();
        let request = plan.request(&prices, gap, 0);
        let pass = pricing::exhaust(search, &whole, &request)?;
        let improvable = generator.take_improving(&pass);
        let can_go_on = plan.adapt(&request, &pass, gap, improvable, search.target.best_measure().is_finite());
        if let Some(bound) = pass.bound(&prices) {
            // A partition with a coalition that is not listed measures less than this.
            let unlisted = bound + pass.threshold.min(0.0);
            log::debug!("{} coalitions for stable partitions from {bound:.4} to {unlisted:.4}", pass.columns.len());
            search.target.publish_bound(bound, search.scaled.bonus);
            if bound < search.target.cutoff() {
                return Ok(());
            } else if pass.threshold < 0.0 && !improvable {
                cover::exhaust(search, &Payoffs::new(&whole.model, &pass), &mut blockers, bound, unlisted)?;
                search.target.publish_bound(unlisted, search.scaled.bonus);
                search.clock.note_progress();
                if unlisted <= search.target.cutoff() {
                    return Ok(());
                }
            }
        }
        if !can_go_on {
            return Err(Halted::TooLarge);
        }
    }
}
