//! The good and unlike partitions that local search has found, shared by all threads.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::anneal::{Annealer, Standing};
use super::crossover;
use crate::game::Partition;
use crate::solver::search::{Method, Parameters, Search};

/// A partition, as a label for each agent.
#[derive(Clone)]
pub(super) struct Individual {
    pub labels: Vec<u32>,
    pub standing: Standing,
}

impl Individual {
    pub(super) fn best_of(annealer: &Annealer) -> Self {
        Self { labels: annealer.best.clone(), standing: annealer.best_standing }
    }
}

#[derive(Default)]
pub(super) struct Population {
    parameters: Arc<Parameters>,
    members: Mutex<Members>,
    /// Every search copies this one, so that the landscape exists once.
    annealer: OnceLock<Annealer>,
    /// How many of the incumbent's improvements are among the members.
    seen_improvements: AtomicU64,
}

#[derive(Default)]
struct Members {
    /// The best first.
    ranked: Vec<Arc<Individual>>,
    entries_since_best: usize,
    has_result: bool,
    temperatures: Option<[f32; 2]>,
}

impl Population {
    pub(super) fn new(parameters: &Arc<Parameters>) -> Self {
        Self { parameters: Arc::clone(parameters), ..Self::default() }
    }

    fn lock(&self) -> MutexGuard<'_, Members> {
        self.members.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// An annealer for the search with this number.
    pub(super) fn annealer(&self, search: &Search, number: u64) -> Annealer {
        let first = self.annealer.get_or_init(|| Annealer::new(search.scaled, &self.parameters, search.options.isa));
        // A search that follows a warm-up should not repeat it.
        first.with_seed(search.options.seed.wrapping_add(number << 32 | search.incumbent.improvements() << 40))
    }

    /// The best first.
    pub(super) fn members(&self) -> Vec<Arc<Individual>> {
        self.lock().ranked.clone()
    }

    pub(super) fn best(&self) -> Option<Arc<Individual>> {
        self.lock().ranked.first().cloned()
    }

    /// Whether any search has handed in a result.
    pub(super) fn has_result(&self) -> bool {
        self.lock().has_result
    }

    /// The temperatures that a round should cool from and to.
    pub(super) fn temperatures(&self) -> [f32; 2] {
        self.lock().temperatures.unwrap_or([self.parameters.memetic_first_hot, self.parameters.memetic_first_cold])
    }

    pub(super) fn set_temperatures(&self, temperatures: [f32; 2]) {
        self.lock().temperatures = Some(temperatures);
    }

    /// Takes in the incumbent, if another method has found it.
    pub(super) fn catch_up(&self, search: &Search, annealer: &mut Annealer) {
        let improvements = search.incumbent.improvements();
        if self.seen_improvements.swap(improvements, Relaxed) != improvements
            && let Some((best, _)) = search.incumbent.best()
        {
            annealer.start_from(best.labels(), 1.0);
            self.enter(Individual::best_of(annealer));
        }
    }

    /// Takes in a search's result, and what can be made of that and the best member. Says whether the incumbent has
    /// improved. The annealer is overwritten.
    pub(super) fn hand_in(&self, found: Individual, search: &Search, annealer: &mut Annealer) -> bool {
        self.lock().has_result = true;
        let best = self.best();
        let child =
            best.as_ref().filter(|_| !search.stop.is_set()).and_then(|best| breed([&found, best], search, annealer));
        let top = child.as_ref().unwrap_or(&found);
        // Where values were rounded, the standings may rank two partitions wrongly.
        let is_news = !search.scaled.exact
            || best.is_none_or(|best| !best.standing.beats(&top.standing) && best.labels != top.labels);
        let improved = is_news
            && top.standing.faults == 0
            && search.submit(Partition::from_labels(&top.labels), Method::LocalSearch);
        self.seen_improvements.fetch_add(u64::from(improved), Relaxed);
        [found].into_iter().chain(child).for_each(|entry| self.enter(entry));
        improved
    }

    fn enter(&self, new: Individual) {
        let new = Arc::new(new);
        let mut members = self.lock();
        let rank = members.ranked.iter().take_while(|old| !new.standing.beats(&old.standing)).count();
        members.entries_since_best = if rank == 0 { 0 } else { members.entries_since_best + 1 };
        let is_alike = |old: &Arc<Individual>| {
            distance(&old.labels, &new.labels) * self.parameters.population_alike < new.labels.len()
        };
        if members.entries_since_best > self.parameters.population_stagnation {
            members.ranked.clear();
        } else if rank < self.parameters.population_capacity && !members.ranked[..rank].iter().any(is_alike) {
            members.ranked.extract_if(rank.., |old| is_alike(old)).count();
            members.ranked.insert(rank, new);
            members.ranked.truncate(self.parameters.population_capacity);
        }
    }
}

/// A partition that is better than both parents, if the exact ways of crossing them give one.
fn breed(mut parents: [&Individual; 2], search: &Search, annealer: &mut Annealer) -> Option<Individual> {
    if parents[1].standing.beats(&parents[0].standing) {
        parents.reverse();
    }
    let [better, worse] = parents;
    let mut child: Option<Individual> = None;
    let consider = |child: &mut Option<Individual>, annealer: &Annealer| {
        if annealer.best_standing.beats(&child.as_ref().unwrap_or(better).standing) {
            *child = Some(Individual::best_of(annealer));
        }
    };
    let mut mended = None;
    if search.parameters.path_relinking && worse.standing.merit() > better.standing.merit() {
        let labels = crossover::relink(&worse.labels, &better.labels, &mut annealer.state);
        annealer.descend_from(&labels, &search.stop);
        consider(&mut child, annealer);
        mended = Some(annealer.best.clone());
    }
    // Blocks that each have fewest faults may still be too many coalitions together.
    if !annealer.state.limits_coalitions() {
        let parents = [&better.labels[..], mended.as_ref().unwrap_or(&worse.labels)];
        let labels = crossover::best_of_blocks(parents, &mut annealer.state);
        annealer.start_from(&labels, 1.0);
        consider(&mut child, annealer);
    }
    child
}

/// About how many agents must move to turn one partition into the other.
fn distance(first: &[u32], second: &[u32]) -> usize {
    let mut overlaps: FxHashMap<[u32; 2], usize> = FxHashMap::default();
    first.iter().zip(second).for_each(|(&a, &b)| *overlaps.entry([a, b]).or_default() += 1);
    let staying = |side: usize| {
        let mut largest = vec![0; first.len()];
        overlaps
            .iter()
            .for_each(|(labels, &count)| largest[labels[side] as usize] = count.max(largest[labels[side] as usize]));
        largest.iter().sum::<usize>()
    };
    first.len() - staying(0).min(staying(1))
}
