//! Recombination by set partitioning: the best partition that can be made of the coalitions of many good ones.
//!
//! Rounds of annealing each get some places right. Crossover joins two rounds at a time, and this joins hundreds. Their
//! number grows when the exact engine finishes within its budget, and shrinks when it does not.

use std::sync::Arc;

use super::population::Population;
use crate::Result;
use crate::game::Partition;
use crate::solver::price;
use crate::solver::search::{Anytime, Gain, Incumbent, Method, Search, Turn};

/// The work for one attempt: at least this for each agent, and at least this part of the work so far.
const BUDGET_PER_AGENT: u64 = 200_000;
const BUDGET_SHARE: u64 = 8;
const IDLE_TURN: u64 = 2_000_000;
const FIRST_COUNT: f64 = 60.0;

pub(super) struct Recombination {
    population: Arc<Population>,
    /// How many partitions are joined, and how many had been seen at the last attempt.
    count: f64,
    seen: usize,
    work: u64,
}

impl Recombination {
    pub(super) fn new(population: &Arc<Population>) -> Self {
        Self { population: Arc::clone(population), count: FIRST_COUNT, seen: 0, work: 0 }
    }
}

impl Anytime for Recombination {
    fn turn(&mut self, search: &Search) -> Result<Turn> {
        let Some((seen, samples)) = self.population.best_samples(self.count as usize, self.seen) else {
            return Ok(Turn { work: IDLE_TURN, gain: Gain::Nothing });
        };
        let (problem, n) = (search.scaled.problem, search.scaled.agent_count() as u64);
        let (incumbent, best) = (Incumbent::new(problem, None), search.incumbent.best().map(|(best, _)| best));
        best.clone().map(|best| incumbent.offer(best));
        let samples: Vec<Partition> = samples.iter().map(|it| Partition::from_labels(&it.labels)).chain(best).collect();
        let budget = (BUDGET_PER_AGENT * n).max(self.work / BUDGET_SHARE);
        let options = search.options_for_turn(budget);
        let before = incumbent.improvements();
        let is_done =
            price::recombine(&Search::new(search.scaled, search.goal, &incumbent, &options), &samples).is_ok();
        let better = incumbent.best().filter(|_| incumbent.improvements() > before);
        let improved = better.is_some_and(|(better, _)| search.submit(better, Method::LocalSearch));
        let work = budget.saturating_sub_signed(options.stop.work_left().unwrap_or(0)) + 100 * n * samples.len() as u64;
        log::debug!("recombination of {}: finished {is_done}, improved {improved}, work {work}", samples.len());
        let has_more = samples.len() > self.count as usize;
        self.count =
            if is_done { self.count.max(1.6 * samples.len() as f64) } else { (0.7 * samples.len() as f64).max(4.0) };
        (self.seen, self.work) = (seen, self.work + work);
        Ok(Turn { work, gain: if improved || is_done && has_more { Gain::Progress } else { Gain::Nothing } })
    }
}
