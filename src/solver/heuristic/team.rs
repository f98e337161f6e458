//! Which heuristics a search gets.

use std::sync::Arc;

use super::dynamics::Dynamics;
use super::iterated::{IteratedSearch, Subject};
use super::memetic::Memetic;
use super::opening::{self, Opening};
use super::population::Population;
use super::table;
use crate::solver::search::Search;

/// Up to this many agents, the exact engine is usually done sooner than one turn of local search, so it goes first.
const TINY_GAME: u64 = 10;
const TINY_HEAD_START_PER_PAIR: u64 = 10_000;
/// The work of a search after which more heuristics than the first are worth setting up.
const REINFORCE_AFTER: u64 = 60_000_000;
/// The weights of the searches that walk a plateau, that mend a near miss, and that improve the best partition place by
/// place, beside one for whole rounds.
const PLATEAU_WEIGHT: f64 = 2.0;
const MENDING_WEIGHT: f64 = 0.5;
const POLISH_WEIGHT: f64 = 0.25;

/// Finds a first incumbent, and leaves heuristics for every thread in the background.
pub(crate) fn open(search: &Search) {
    if !search.parameters.local_search {
        return;
    } else if search.scaled.problem.stability().is_some() {
        search.add_background(Dynamics::new(search), 1.0, 0);
        search.background_turn();
        return;
    }
    let (opening, n) = (Opening::new(search), search.scaled.agent_count() as u64);
    reinforce(search, &opening.population);
    if !opening.is_needed(search) {
        return;
    }
    if n <= TINY_GAME && search.options.start.is_none() && !search.stop.is_set() {
        search.postpone_background(n * n * TINY_HEAD_START_PER_PAIR);
    } else {
        opening::run(search);
    }
}

/// Adds the heuristics that start once the search has lasted.
fn reinforce(search: &Search, population: &Arc<Population>) {
    let (parameters, threads) = (search.parameters, search.threads.count as u64);
    // Annealing on a table is so quick that nothing else keeps up with it.
    let has_table = parameters.table_annealing && table::suits(search.scaled);
    let iterated = |is_on: bool, subject, number, weight, start| {
        if is_on && !has_table {
            search.add_background(IteratedSearch::new(search, population, subject, number), weight, start);
        }
    };
    iterated(parameters.path_relinking, Subject::NearMiss, threads, MENDING_WEIGHT, REINFORCE_AFTER);
    iterated(parameters.plateau_search, Subject::Plateau, threads + 1, PLATEAU_WEIGHT, 4 * REINFORCE_AFTER);
    for thread in 0..threads {
        if thread > 0 {
            search.add_background(Memetic::new(population, thread, Vec::new()), 1.0, REINFORCE_AFTER);
        }
        iterated(parameters.polishing, Subject::Best, thread, POLISH_WEIGHT, REINFORCE_AFTER);
    }
}
