//! The best stable partition, from the prices of the unrestricted problem.
//!
//! Stability only removes partitions, so the prices still bound every stable one. The coalitions within some depth of
//! the prices are listed, and an exact cover looks for stable partitions among them. The depth grows until it covers the
//! gap to the best stable partition, or until every coalition is listed.

mod blockers;
mod cover;
mod listing;
mod moves;

use self::blockers::Blockers;
use self::listing::Listing;
use super::generation::ColumnGenerator;
use super::model::Model;
use super::plan::Plan;
use super::pricing::{self, Subproblem};
use crate::solver::search::{Halted, Running, Search};

/// Submits stable partitions until no wanted one is left. Fails also if the list that this takes is too long.
pub(super) fn exhaust(search: &Search) -> Running<()> {
    let whole = Subproblem::new(Model::new(search.scaled), search.options);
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
                cover::exhaust(search, &Listing::new(&whole.model, &pass), &mut blockers, bound, unlisted)?;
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
