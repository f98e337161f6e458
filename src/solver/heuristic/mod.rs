//! Heuristics: they find good partitions and prove nothing.

mod anneal;
mod assignment;
mod iterated;
mod memetic;
mod neighbourhood;
mod population;
mod recombination;
mod screen;
mod table;
#[cfg(test)]
mod tests;
mod thermostat;

use std::sync::Arc;

use self::iterated::{IteratedSearch, Subject};
use self::memetic::Memetic;
use self::neighbourhood::NeighbourhoodSearch;
use self::population::Population;
use self::recombination::{Combiner, Recombination};
use crate::solver::polynomial::packing;
use crate::solver::search::{Method, Search, Solver};

/// The work that local search does before an exact engine starts: for each pair of agents, for each agent, and at most.
const OPENING_WORK_PER_PAIR: u64 = 200;
const OPENING_WORK_PER_AGENT: u64 = 60_000;
const MOST_OPENING_WORK: u64 = 200_000_000;
/// Up to this many agents, the exact engine is usually done sooner than one turn of local search, so it goes first.
const TINY_GAME: u64 = 10;
const TINY_HEAD_START_PER_PAIR: u64 = 10_000;
/// In a larger game one LP takes longer than a turn should.
const MOST_RECOMBINED: u64 = 400;
const LARGE_AEG: u64 = 128;
/// The work of a search after which more heuristics than the first are worth setting up.
const REINFORCE_AFTER: u64 = 60_000_000;

/// The weights of the searches that walk a plateau, that mend a near miss, and that improve the best partition place by
/// place, beside one for whole rounds.
const PLATEAU_WEIGHT: f64 = 2.0;
const MENDING_WEIGHT: f64 = 0.5;
const POLISH_WEIGHT: f64 = 0.25;

/// Finds a first incumbent, and leaves heuristics for every thread in the background. Given the exact engine, for
/// subgames and for lists of coalitions, large-neighbourhood search and recombination are among them.
pub(crate) fn open(search: &Search, exact: Option<(Solver, Combiner)>) {
    if !search.parameters.local_search {
        return;
    }
    let (game, n) = (search.scaled.problem.game(), search.scaled.agent_count() as u64);
    // Pairs and triangles are also a good start where utilities are means.
    let packs = game.is_like_aeg() || !game.is_additive() && n > LARGE_AEG;
    let packing = packs.then(|| packing::of_mutual_friends(game, &search.stop)).flatten();
    let start = search.options.start.iter().filter(|start| start.agent_count() == game.agent_count());
    let (population, hints) = (Arc::new(Population::default()), start.chain(&packing).cloned().collect());
    search.add_background(Memetic::new(&population, 0, hints), 1.0, 0);
    if let Some((solver, combiner)) = exact.filter(|_| !search.options.is_nested) {
        // Annealing on a table is so quick that nothing else keeps up with it.
        let has_table = search.parameters.table_annealing && table::suits(search.scaled);
        if !has_table {
            let mender = IteratedSearch::new(search, &population, Subject::NearMiss, search.threads as u64);
            if search.parameters.path_relinking {
                search.add_background(mender, MENDING_WEIGHT, REINFORCE_AFTER);
            }
            let walker = IteratedSearch::new(search, &population, Subject::Plateau, search.threads as u64 + 1);
            if search.parameters.plateau_search {
                search.add_background(walker, PLATEAU_WEIGHT, 4 * REINFORCE_AFTER);
            }
            if search.parameters.recombination && n <= MOST_RECOMBINED {
                search.add_background(Recombination::new(&population, combiner), 1.0, 4 * REINFORCE_AFTER);
            }
        }
        for thread in 0..search.threads as u64 {
            if thread > 0 {
                search.add_background(Memetic::new(&population, thread, Vec::new()), 1.0, REINFORCE_AFTER);
            }
            if !has_table && search.parameters.polishing {
                search.add_background(
                    IteratedSearch::new(search, &population, Subject::Best, thread),
                    POLISH_WEIGHT,
                    REINFORCE_AFTER,
                );
            }
            if !has_table && search.parameters.neighbourhood_search {
                search.add_background(NeighbourhoodSearch::new(search, solver, thread), POLISH_WEIGHT, REINFORCE_AFTER);
            }
        }
    }
    if let Some(packing) = packing {
        search.submit(packing, Method::Packing);
        // Where there is one already, the exact search of a large AEG gets further than local search would.
        if n > LARGE_AEG && game.is_additive() && search.milestone().is_none() {
            return search.postpone_background(REINFORCE_AFTER / 4);
        }
    }
    let is_tiny = n <= TINY_GAME && !search.options.is_nested && search.options.start.is_none();
    if is_tiny && exact.is_some() && !search.stop.is_set() {
        return search.postpone_background(n * n * TINY_HEAD_START_PER_PAIR);
    }
    let work = (n * (n * OPENING_WORK_PER_PAIR).min(OPENING_WORK_PER_AGENT)).min(MOST_OPENING_WORK);
    while search.background_turn() && search.background_work() < work && !search.stop.is_set() {}
}

/// A number below `bound`.
#[inline]
fn below(random: &mut rand_pcg::Pcg64Mcg, bound: usize) -> usize {
    use rand::Rng;
    ((u64::from(random.next_u32()) * bound as u64) >> 32) as usize
}
