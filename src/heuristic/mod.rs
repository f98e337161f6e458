//! Heuristics: they find good partitions and prove nothing.

mod anneal;

use self::anneal::Annealer;
use crate::Result;
use crate::polynomial::{packing, rematch};
use crate::search::{Anytime, Gain, Heuristics, Method, Search, Solver, Turn};

/// The work that local search does before an exact engine starts: for each pair of agents, and at most.
const OPENING_WORK_PER_PAIR: u64 = 200;
const MOST_OPENING_WORK: u64 = 15_000_000;
const LARGE_AEG: u64 = 128;
const TURN: u64 = 10_000_000;

/// Finds a first incumbent, and leaves local search in the background.
pub(crate) fn open(search: &Search) {
    if search.options.heuristics == Heuristics::None {
        return;
    }
    let (game, n) = (search.scaled.problem.game(), search.scaled.agent_count() as u64);
    let mut annealer = Annealer::new(search.scaled, search.options.seed);
    search.options.start.iter().filter(|start| start.agent_count() == n as usize).for_each(|it| annealer.suggest(it));
    let packing = game.is_like_aeg().then(|| packing::of_mutual_friends(game, &search.stop)).flatten();
    packing.iter().for_each(|packing| annealer.suggest(packing));
    search.add_background(LocalSearch { annealer, seen_improvements: 0 }, 1.0, 0);
    if let Some(packing) = packing {
        search.submit(packing, Method::Packing);
        // Where there is one already, the exact search of a large AEG gets further than local search would.
        if n > LARGE_AEG && search.milestone().is_none() {
            return search.postpone_background(MOST_OPENING_WORK);
        }
    }
    let work = (n * n * OPENING_WORK_PER_PAIR).min(MOST_OPENING_WORK);
    while search.background_turn() && search.background_work() < work && !search.stop.is_set() {}
}

pub(crate) fn add_background(_search: &Search, _solver: Solver) {}

struct LocalSearch {
    annealer: Annealer,
    seen_improvements: u64,
}

impl Anytime for LocalSearch {
    fn turn(&mut self, search: &Search) -> Result<Turn> {
        let before = self.annealer.work();
        if self.annealer.is_between_rounds() && self.seen_improvements != search.incumbent.improvements() {
            self.seen_improvements = search.incumbent.improvements();
            search.incumbent.best().iter().for_each(|(partition, _)| self.annealer.suggest(partition));
        }
        let (found, near_miss) = self.annealer.run(TURN, &search.stop);
        let mut improved = found.is_some_and(|partition| search.submit(partition, Method::LocalSearch));
        self.seen_improvements += u64::from(improved);
        if let Some(partition) = near_miss.filter(|_| !search.stop.is_set()) {
            let mended = rematch::with_none_alone(search.scaled.problem, &partition, &search.stop);
            improved |= search.submit(mended, Method::LocalSearch);
        }
        let is_warming_up = search.incumbent.improvements() <= 1 && !self.annealer.is_between_rounds();
        let gain = if improved || is_warming_up { Gain::Progress } else { Gain::Nothing };
        Ok(Turn { work: self.annealer.work() - before, gain })
    }
}
