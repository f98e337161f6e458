//! Which heuristics a search gets.

use std::sync::Arc;

use super::dynamics::Dynamics;
use super::iterated::{IteratedSearch, Subject};
use super::memetic::Memetic;
use super::opening::{self, Opening};
use super::population::Population;
use super::table;
use crate::solver::search::Search;

/// Finds a first incumbent, and leaves heuristics for every thread in the background.
pub(crate) fn open(search: &Search) {
    let parameters = search.parameters;
    if !parameters.local_search {
        return;
    } else if search.scaled.problem.stability().is_some() {
        search.add_background(Dynamics::new(search), 1.0, 0);
        search.background_turn();
        return;
    }
    let (opening, n) = (Opening::new(search), search.scaled.agent_count() as u64);
    reinforce(search, &opening.population);
    let needs_more = opening.submit_packing(search);
    if !needs_more {
        return;
    }
    if n <= parameters.opening_tiny_game && search.options.start.is_none() && !search.stop.is_set() {
        search.postpone_background(n * n * parameters.opening_tiny_head_start);
    } else {
        opening::run(search);
    }
}

/// Adds the heuristics that start once the search has lasted.
fn reinforce(search: &Search, population: &Arc<Population>) {
    let (parameters, threads) = (search.parameters, search.threads.count as u64);
    // Annealing on a table is so quick that nothing else keeps up with it.
    let has_table = parameters.table_annealing && table::suits(search.scaled, parameters);
    let iterated = |is_on: bool, subject, number, weight, start| {
        if is_on && !has_table {
            search.add_background(IteratedSearch::new(search, population, subject, number), weight, start);
        }
    };
    iterated(
        parameters.path_relinking,
        Subject::NearMiss,
        threads,
        parameters.path_relinking_weight,
        parameters.local_search_start,
    );
    iterated(
        parameters.plateau_search,
        Subject::Plateau,
        threads + 1,
        parameters.plateau_weight,
        parameters.plateau_start,
    );
    for thread in 0..threads {
        if thread > 0 {
            search.add_background(Memetic::new(population, thread, Vec::new()), 1.0, parameters.local_search_start);
        }
        iterated(
            parameters.polishing,
            Subject::Best,
            thread,
            parameters.polishing_weight,
            parameters.local_search_start,
        );
    }
}
