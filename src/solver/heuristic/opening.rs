//! The local search that runs before an exact engine starts.

use std::sync::Arc;

use super::memetic::Memetic;
use super::population::Population;
use crate::game::Partition;
use crate::solver::polynomial::packing;
use crate::solver::search::{Engine, Method, Search};

/// Gives the incumbent what a short local search finds.
pub(crate) fn warm_up(search: &Search) {
    let opening = search.parameters.local_search.then(|| Opening::new(search));
    if let Some(opening) = opening.filter(|opening| opening.submit_packing(search)) {
        run(search, &opening.population, search.parameters.opening_warm_up_work);
    }
}

pub(super) struct Opening {
    pub population: Arc<Population>,
    /// Pairs and triangles of mutual friends, where those are a good start.
    packing: Option<Partition>,
}

impl Opening {
    /// Adds the first local search to the background.
    pub(super) fn new(search: &Search) -> Self {
        let game = search.scaled.problem.game();
        let packs =
            game.is_like_aeg() || !game.is_additive() && game.agent_count() > search.parameters.opening_large_aeg;
        let packing = packs.then(|| packing::of_mutual_friends(game, &search.stop)).flatten();
        let start = search.options.start.clone().filter(|start| start.agent_count() == game.agent_count());
        // A packing that the rules allow comes by way of the incumbent.
        let hint = start.or_else(|| packing.clone().filter(|packing| !game.allows(packing)));
        let population = Arc::new(Population::new(&search.options.parameters));
        search.add_background(Memetic::new(&population, 0, hint), search.parameters.memetic_weight, 0);
        Self { population, packing }
    }

    /// Submits the packing, and says whether local search should run before the exact engine all the same.
    pub(super) fn submit_packing(&self, search: &Search) -> bool {
        let (game, Some(packing)) = (search.scaled.problem.game(), self.packing.clone()) else { return true };
        // Packing is a method of its own only where no engine was named.
        search
            .submit(packing, if search.options.engine == Engine::Auto { Method::Packing } else { Method::LocalSearch });
        let suffices = game.agent_count() > search.parameters.opening_large_aeg
            && game.is_additive()
            && search.options.start.is_none()
            && search.target.milestone().is_none();
        if suffices {
            search.postpone_background(search.parameters.opening_packing_head_start);
        }
        !suffices
    }
}

/// Gives the background its first turns: for the first round of annealing, and up to `most` work in all.
pub(super) fn run(search: &Search, population: &Population, most: u64) {
    let parameters = search.parameters;
    let n = search.scaled.agent_count() as u64;
    let work = (n * (n * parameters.opening_work_per_pair).min(parameters.opening_work_per_agent)).min(most);
    let goes_on = || search.background_work() < work || !population.has_result();
    while search.background_turn() && goes_on() && !search.stop.is_set() {}
}
