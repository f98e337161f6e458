//! Local search in rounds of annealing, with a population between them (a memetic algorithm).
//!
//! One quick round comes first, for the many games that need no more. Each later one cools through the temperatures at
//! which the last saw the game take shape: from scratch, or from a child of two members. Rounds grow longer, and each ends
//! with moves of clusters.

use std::sync::Arc;
use std::time::{Duration, Instant};

use itertools::Itertools;
use rand::RngExt;

use super::anneal::{Annealer, Cooling};
use super::crossover;
use super::population::{Individual, Population};
use super::round::Round;
use crate::Result;
use crate::game::Partition;
use crate::solver::search::{Anytime, Gain, Measure, Search, Turn};

/// One thread's local search. It sets itself up in its first turn.
pub(super) struct Memetic {
    population: Arc<Population>,
    number: u64,
    /// A partition to start from, which may break rules.
    hint: Option<Partition>,
    running: Option<Rounds>,
}

struct Rounds {
    annealer: Annealer,
    round: Option<Round>,
    count: usize,
    sweeps: u64,
    /// How many coalitions the last round ended with.
    coalitions: u64,
    /// The work of moving clusters in vain.
    waste: u64,
    /// Whether annealing from scratch has ended far below what moves of clusters made of it.
    needs_clusters: bool,
    /// What a sweep took in the last round, and what followed the sweeps.
    times: [Duration; 2],
}

impl Memetic {
    pub(super) fn new(population: &Arc<Population>, number: u64, hint: Option<Partition>) -> Self {
        Self { population: Arc::clone(population), number, hint, running: None }
    }
}

impl Anytime for Memetic {
    fn turn(&mut self, search: &Search) -> Result<Turn> {
        let (parameters, population) = (search.parameters, &*self.population);
        let rounds = self.running.get_or_insert_with(|| Rounds {
            annealer: population.annealer(search, self.number),
            round: None,
            // The first round is the first thread's.
            count: usize::from(self.number > 0),
            sweeps: (parameters.memetic_quick_visits / search.scaled.agent_count() as u64
                + parameters.memetic_least_sweeps)
                .min(parameters.memetic_quick_sweeps),
            coalitions: 0,
            waste: 0,
            needs_clusters: false,
            times: Default::default(),
        });
        let before = rounds.annealer.work();
        let mut round = rounds.round.take().unwrap_or_else(|| {
            population.catch_up(search, &mut rounds.annealer);
            if let Some(hint) = self.hint.take() {
                rounds.annealer.descend_from(hint.labels(), &search.stop);
                population.hand_in(Individual::best_of(&rounds.annealer), search, &mut rounds.annealer);
            }
            rounds.begin(search, population)
        });
        let improved = if round.advance(search, &mut rounds.annealer, before + parameters.turn_work) {
            let improved = rounds.finish(search, &round, population);
            if round.is_open_ended {
                return Ok(Turn { work: rounds.annealer.work() - before, gain: Gain::Finished });
            }
            improved
        } else {
            rounds.round = Some(round);
            false
        };
        // Until the rounds have their full length, each is likely to beat the last.
        let gain = if improved || rounds.is_growing(search) { Gain::Progress } else { Gain::Nothing };
        Ok(Turn { work: rounds.annealer.work() - before, gain })
    }
}

impl Rounds {
    fn is_growing(&self, search: &Search) -> bool {
        let (parameters, agents) = (search.parameters, self.annealer.node_count() as u64);
        let long = if self.needs_clusters { 0 } else { agents * self.coalitions / parameters.memetic_long_divisor };
        let long = long.max(parameters.memetic_long_sweeps);
        self.sweeps * parameters.memetic_growth <= long.min(parameters.memetic_most_sweeps)
    }

    fn begin(&mut self, search: &Search, population: &Population) -> Round {
        let (parameters, members) = (search.parameters, population.members());
        let (mut start, [mut hot, mut cold]) = (self.annealer.scattered(), population.temperatures());
        if self.count > 0 && search.scaled.measure != Measure::Sum && has_small_limit(search) {
            Cooling { hot, cold, .. } = Cooling::around(parameters.memetic_logs_temperature, parameters);
        }
        let (is_growing, noise, mut heat) = (self.is_growing(search), &mut self.annealer.noise, 1.0);
        if self.count == 0 {
            if let Some(best) = members.first().filter(|_| search.options.start.is_some()) {
                start.clone_from(&best.labels);
            }
        } else if is_growing {
            self.sweeps *= parameters.memetic_growth;
            if let Some(best) = members.first().filter(|_| self.needs_clusters) {
                start.clone_from(&best.labels);
                heat = parameters.memetic_reheat;
            }
        } else {
            self.sweeps += self.sweeps / parameters.memetic_slow_growth;
            heat = (parameters.memetic_jitter * noise.random.random_range(-1.0..1.0)).exp();
            // Some rounds start afresh, and the more, the fewer members there are.
            let first = noise.below(parameters.population_capacity + parameters.population_capacity / 4);
            if parameters.crossover && first < members.len() && members.len() > 1 {
                let second = (first + 1 + noise.below(members.len() - 1)) % members.len();
                start = crossover::cross([&members[first].labels, &members[second].labels], noise);
                heat *= noise.random.random_range(parameters.memetic_coolest_cross..=1.0);
            }
        }
        self.sweeps = self.sweeps.min(parameters.memetic_most_sweeps);
        let plan = (&start[..], Cooling { hot: heat * hot, cold: cold * heat, rigour: 1.0 }, self.sweeps);
        Round::begin(search, &mut self.annealer, plan, [self.times[0].mul_f64(self.sweeps as f64), 2 * self.times[1]])
    }

    /// Hands in the round's result, and says whether that improved the incumbent.
    fn finish(&mut self, search: &Search, round: &Round, population: &Population) -> bool {
        let (began, time_per_sweep) = (Instant::now(), round.time_per_sweep());
        let (Cooling { hot, cold, .. }, plain) = (round.cooling, self.annealer.best_standing.merit());
        round.thermostat.advice(search.parameters).inspect(|&advice| population.set_temperatures(advice));
        self.move_clusters(search, cold);
        let found = Individual::best_of(&self.annealer);
        let (merit, sweeps, (faults, zeros)) = (found.standing.merit(), round.sweeps_done(), found.standing.lack());
        search.log(format_args!(
            "{sweeps} sweeps from {hot:.3} to {cold:.3}: merit {plain:.3}, by clusters {merit:.3}, {faults} faults, {zeros} zeros"
        ));
        (self.count, self.coalitions) = (self.count + 1, found.labels.iter().unique().count() as u64);
        let improved = population.hand_in(found, search, &mut self.annealer);
        self.times = [time_per_sweep, began.elapsed()];
        improved
    }

    /// Moves clusters for as long as that gains much, unless it has too often gained nothing.
    fn move_clusters(&mut self, search: &Search, temperature: f32) {
        let (parameters, annealer) = (search.parameters, &mut self.annealer);
        let (first, before) = (annealer.best_standing, annealer.work());
        let least = parameters.cluster_least_gain * annealer.node_count() as f64;
        // Under a small size limit, longer rounds gain more for the work.
        let can_grow = !has_small_limit(search);
        let is_frugal = self.waste as f64 <= parameters.cluster_most_waste * before as f64;
        let mut goes_on = parameters.cluster_moves && is_frugal && (can_grow || self.count > 1);
        while goes_on && !search.stop.is_set() {
            let merit = annealer.best_standing.merit();
            goes_on = annealer.improve_by_clusters(temperature, &search.stop)
                && annealer.best_standing.merit() > merit + least
                && can_grow;
        }
        let gain = (annealer.best_standing.merit() - first.merit()) / annealer.node_count() as f64;
        // The first round is too short to tell.
        self.needs_clusters |= self.count > 0 && can_grow && gain > parameters.cluster_decisive_gain;
        if gain <= parameters.cluster_worthwhile_gain {
            self.waste += annealer.work() - before;
        }
    }
}

fn has_small_limit(search: &Search) -> bool {
    search.scaled.problem.game().size_limit() <= search.parameters.memetic_small_size
}
