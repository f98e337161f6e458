//! SAT in the background of another engine, for as long as the search has not reached its next milestone.
//!
//! Not every solver can be resumed, so each turn starts afresh with a larger budget. That wastes a bounded part.

use super::questions::find;
use crate::game::{Answer, Goal};
use crate::solver::search::{Anytime, Gain, GrowingBudget, Method, Options, Outcome, Search, Turn};
use crate::{Error, Result};

pub(crate) struct Milestone {
    budget: GrowingBudget,
}

impl Milestone {
    pub(crate) fn new(search: &Search) -> Self {
        Self { budget: GrowingBudget::new(search.parameters.sat_first_work, search.parameters.sat_growth) }
    }
}

impl Anytime for Milestone {
    fn turn(&mut self, search: &Search) -> Result<Turn> {
        let Some(goal) = search.target.milestone() else { return Ok(Turn { work: 0, gain: Gain::Finished }) };
        let options = Options { stop: search.stop.for_turn(self.budget.work()), ..search.options.clone() };
        self.budget.grow();
        let gain = match settle(search, &goal, &options) {
            // The other engine answers by itself, so a formula that is too large is no failure.
            Err(Error::TooLarge(_)) => Gain::Finished,
            settled => settled.map(|()| Gain::Progress)?,
        };
        Ok(Turn { work: options.stop.work_spent(), gain })
    }
}

/// Submits a partition that meets the goal, which every wanted partition must meet, or ends the search if none does.
pub(crate) fn settle(search: &Search, goal: &Goal, options: &Options) -> Result<()> {
    match find(search.scaled.problem, goal, None, options)? {
        Answer::Yes(partition) => _ = search.submit(partition, Method::Sat),
        Answer::No => search.end(Ok(Outcome::proved(Method::Sat))),
        Answer::Unknown => {}
    }
    Ok(())
}
