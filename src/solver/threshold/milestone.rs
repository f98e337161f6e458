//! SAT in the background of another engine, for as long as the search has not reached its next milestone.
//!
//! Not every solver can be resumed, so each turn starts afresh with a larger budget. That wastes a bounded part.

use crate::game::Goal;
use crate::sat::backend::SatSolver;
use crate::solver::search::{Answer, Anytime, Gain, Method, Options, Outcome, Search, Turn};
use crate::{Error, Result};

const FIRST_BUDGET: u64 = 30_000_000;
const BUDGET_GROWTH: u64 = 4;
/// Roughly the nanoseconds between two looks at the stop signal.
const CADICAL_POLL: u32 = 30_000;
const VARISAT_POLL: u32 = 500_000;

#[derive(Default)]
pub(crate) struct Milestone {
    turns: u32,
}

impl Anytime for Milestone {
    fn turn(&mut self, search: &Search) -> Result<Turn> {
        let Some(goal) = search.target.milestone() else { return Ok(Turn { work: 0, gain: Gain::Finished }) };
        let budget = FIRST_BUDGET * BUDGET_GROWTH.pow(self.turns.min(16));
        self.turns += 1;
        let poll_cost = if search.options.sat_solver == SatSolver::Varisat { VARISAT_POLL } else { CADICAL_POLL };
        let options = Options { stop: search.stop.after_polls(budget, poll_cost), ..search.options.clone() };
        let gain = match settle(search, &goal, &options) {
            // The other engine answers by itself, so a formula that is too large is no failure.
            Err(Error::TooLarge(_)) => Gain::Finished,
            settled => settled.map(|()| Gain::Progress)?,
        };
        Ok(Turn { work: budget.saturating_sub_signed(options.stop.work_left().unwrap_or(0)), gain })
    }
}

/// Submits a partition that meets the goal, which every wanted partition must meet, or ends the search if none does.
pub(crate) fn settle(search: &Search, goal: &Goal, options: &Options) -> Result<()> {
    match super::find(search.scaled.problem, goal, options)? {
        Answer::Yes(partition) => _ = search.submit(partition, Method::Sat),
        Answer::No => search.end(Ok(Outcome::proved(Method::Sat))),
        Answer::Unknown => {}
    }
    Ok(())
}
