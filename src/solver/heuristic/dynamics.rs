//! A heuristic for stable partitions: shake a good partition, and let agents or coalitions deviate until none wants to.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::Result;
use crate::game::{Arrangement, Concept, Game, Notion, Partition};
use crate::solver::price::witnesses;
use crate::solver::search::{Anytime, Gain, GrowingBudget, Method, Options, Search, Turn};

/// What looking at one listed value takes.
const VALUE_WORK: u64 = 60;

pub(super) struct Dynamics {
    random: Pcg64Mcg,
    /// The best partition without regard to stability, or else everyone alone.
    hint: Partition,
    runs: u64,
    witness_budget: GrowingBudget,
    work: u64,
}

impl Dynamics {
    pub(super) fn new(search: &Search) -> Self {
        let hint = search.options.start.clone().unwrap_or_else(|| Partition::singletons(search.scaled.agent_count()));
        let random = Pcg64Mcg::seed_from_u64(search.options.seed);
        Self {
            random,
            hint,
            runs: 0,
            witness_budget: GrowingBudget::new(search.parameters.dynamics_core_work, 2),
            work: 0,
        }
    }

    /// The partition after a few random moves and swaps.
    fn shaken(&mut self, search: &Search, partition: &Partition) -> Partition {
        let mut labels = partition.labels().to_vec();
        // Where sizes are tight, only swaps keep to the constraints.
        let share_of_swaps = if self.random.random_bool(0.5) { 1.0 } else { 0.3 };
        for _ in 0..self.random.random_range(1..=search.parameters.dynamics_most_shaken) {
            let [a, b] = [(); 2].map(|()| self.random.random_range(0..labels.len()));
            if self.random.random_bool(share_of_swaps) { labels.swap(a, b) } else { labels[a] = labels[b] }
        }
        Partition::from_labels(labels)
    }

    /// Where best moves in a random order end, if they do.
    fn by_moves(&mut self, search: &Search, game: &Game, notion: Notion, start: &Partition) -> Option<Partition> {
        let (mut arrangement, mut order) = (Arrangement::new(game, start), Vec::from_iter(game.agents()));
        let round_work = VALUE_WORK * game.agents().map(|agent| 10 + game.exceptions(agent).len() as u64).sum::<u64>();
        for _ in 0..search.parameters.dynamics_most_rounds {
            order.shuffle(&mut self.random);
            self.work += round_work;
            let mut is_calm = true;
            for &agent in order.iter().take_while(|_| !search.stop.is_set()) {
                if let Some(deviation) = arrangement.deviations(agent).iter().find(|it| notion.allows(it)) {
                    arrangement.apply(deviation, |_, _| {});
                    is_calm = false;
                }
            }
            if is_calm {
                return Some(Partition::from_labels(arrangement.labels()));
            }
        }
        None
    }

    /// Where following one witness after the other ends, if it does.
    fn by_witnesses(&mut self, search: &Search, concept: Concept, mut now: Partition) -> Result<Option<Partition>> {
        let game = search.scaled.problem.judged_game();
        let options = Options { stop: search.stop.for_turn(self.witness_budget.work()), ..search.options.clone() };
        let mut end = None;
        for _ in 0..2 * game.agent_count() {
            let Some(found) = witnesses(game, concept, &now, &options)? else { break };
            if found.is_empty() {
                end = Some(now);
                break;
            }
            now = found[self.random.random_range(0..found.len())].applied_to(&now);
            if !game.allows(&now) {
                break;
            }
        }
        self.work += options.stop.work_spent();
        if options.stop.is_set() {
            self.witness_budget.grow();
        }
        Ok(end)
    }
}

impl Anytime for Dynamics {
    fn turn(&mut self, search: &Search) -> Result<Turn> {
        let (problem, agents) = (search.scaled.problem, search.scaled.agent_count() as u64);
        let (game, mut gain) = (problem.judged_game(), Gain::Nothing);
        while self.work
            < (search.parameters.dynamics_turn_work_per_pair * agents * agents).min(search.parameters.turn_work)
            && !search.stop.is_set()
        {
            let best = search.incumbent.best().filter(|_| self.runs % 2 == 1);
            let base = best.map_or_else(|| self.hint.clone(), |(best, _)| best);
            let start = if self.runs == 0 { base } else { self.shaken(search, &base) };
            self.runs += 1;
            self.work += 2000 + 200 * agents;
            let end = match problem.stability() {
                _ if !game.allows(&start) => None,
                Some(Concept::Moves(notion)) => self.by_moves(search, game, notion, &start),
                Some(concept) => self.by_witnesses(search, concept, start)?,
                None => Some(start),
            };
            if end.is_some_and(|end| search.submit(end, Method::LocalSearch)) {
                gain = Gain::Progress;
            }
        }
        Ok(Turn { work: std::mem::take(&mut self.work), gain })
    }
}
