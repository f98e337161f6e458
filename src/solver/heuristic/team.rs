//! Which heuristics a search gets.

use std::sync::Arc;

use super::dynamics::Dynamics;
use super::memetic::Memetic;
use super::opening::{self, Opening};
use super::polishing::{Plateau, Polishing};
use super::population::Population;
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
    if search.scaled.agent_count() <= parameters.huge_game {
        reinforce(search, &opening.population);
    }
    let needs_more = opening.submit_packing(search);
    if !needs_more {
        return;
    }
    if n <= parameters.opening_tiny_game && search.options.start.is_none() && !search.stop.is_set() {
        search.postpone_background(n * n * parameters.opening_tiny_head_start);
    } else {
        opening::run(search, &opening.population, parameters.opening_most_work);
    }
}

/// Adds the heuristics that start once the search has lasted.
fn reinforce(search: &Search, population: &Arc<Population>) {
    let (parameters, threads) = (search.parameters, search.threads.count as u64);
    let start = parameters.local_search_start;
    for number in 1..threads {
        search.add_background(Memetic::new(population, number, None), parameters.memetic_helper_weight, start);
    }
    if parameters.polishing && parameters.cluster_moves {
        search.add_background(Polishing::new(population, threads), parameters.polishing_weight, start);
    }
    if parameters.plateau_search {
        search.add_background(
            Plateau::new(population, threads + 1),
            parameters.plateau_weight,
            parameters.plateau_start,
        );
    }
}
