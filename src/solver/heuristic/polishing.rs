//! Two searches that work on the best partition so far.

use std::sync::Arc;
use std::time::Duration;

use rand::RngExt;

use super::anneal::{Annealer, Cooling};
use super::population::{Individual, Population};
use super::round::Round;
use crate::Result;
use crate::solver::search::{Anytime, Gain, Search, Turn};

/// Moves the clusters of the best partition, over and over, at many temperatures. It also improves what an exact
/// engine suggests.
pub(super) struct Polishing {
    population: Arc<Population>,
    number: u64,
    annealer: Option<Annealer>,
}

impl Polishing {
    pub(super) fn new(population: &Arc<Population>, number: u64) -> Self {
        Self { population: Arc::clone(population), number, annealer: None }
    }
}

/// A turn with nothing to do counts some work, or it would come round again at once.
fn idle(search: &Search) -> Turn {
    Turn { work: search.parameters.turn_work / 4, gain: Gain::Nothing }
}

impl Anytime for Polishing {
    fn turn(&mut self, search: &Search) -> Result<Turn> {
        let (parameters, population) = (search.parameters, &self.population);
        let Some(best) = population.best() else { return Ok(idle(search)) };
        let annealer = self.annealer.get_or_insert_with(|| population.annealer(search, self.number));
        let before = annealer.work();
        if let Some(suggestion) = search.take_suggestion() {
            annealer.descend_from(suggestion.labels(), &search.stop);
            annealer.improve_by_clusters(population.temperatures()[1] * parameters.polishing_coolest, &search.stop);
            let improved = population.hand_in(Individual::best_of(annealer), search, annealer);
            return Ok(Turn {
                work: annealer.work() - before,
                gain: if improved { Gain::Progress } else { Gain::Nothing },
            });
        } else if annealer.best.is_empty() || best.standing.beats(&annealer.best_standing) {
            annealer.start_from(&best.labels, 1.0);
        }
        while annealer.work() < before + parameters.turn_work && !search.stop.is_set() {
            let coolness = parameters.polishing_coolest.powf(annealer.noise.random.random());
            annealer.improve_by_clusters(population.temperatures()[0] * coolness, &search.stop);
        }
        let found = Individual::best_of(annealer);
        let gain = found.standing.merit() - best.standing.merit();
        let improved = found.standing.beats(&best.standing) && population.hand_in(found, search, annealer);
        let agent_seconds = best.labels.len() as f64 * (annealer.work() - before) as f64 / 1e9;
        let is_worthwhile = improved && gain.abs() > parameters.polishing_least_gain * agent_seconds;
        Ok(Turn { work: annealer.work() - before, gain: if is_worthwhile { Gain::Progress } else { Gain::Nothing } })
    }
}

/// Anneals for the fewest agents who lack something, with penalties so high that the measure only breaks ties. Its
/// results then guide better partitions to as few.
pub(super) struct Plateau {
    population: Arc<Population>,
    number: u64,
    annealer: Option<Annealer>,
    round: Option<Round>,
    sweeps: u64,
    time_per_sweep: Duration,
}

impl Plateau {
    pub(super) fn new(population: &Arc<Population>, number: u64) -> Self {
        Self {
            population: Arc::clone(population),
            number,
            annealer: None,
            round: None,
            sweeps: 0,
            time_per_sweep: Duration::ZERO,
        }
    }
}

impl Anytime for Plateau {
    fn turn(&mut self, search: &Search) -> Result<Turn> {
        let (parameters, population) = (search.parameters, &self.population);
        let Some(best) = population.best() else { return Ok(idle(search)) };
        let may_please_more = best.standing.zeros > 0 && search.incumbent.agents() < search.incumbent.positive_bound();
        if best.standing.faults == 0 && !may_please_more {
            return Ok(Turn { work: 0, gain: Gain::Finished });
        }
        let annealer = self.annealer.get_or_insert_with(|| population.annealer(search, self.number));
        let before = annealer.work();
        let round = self.round.get_or_insert_with(|| {
            self.sweeps = (2 * self.sweeps).max(parameters.plateau_first_sweeps).min(parameters.memetic_most_sweeps);
            let rigour = parameters.plateau_rigour;
            let cooling = Cooling { rigour, ..Cooling::around(rigour * parameters.plateau_temperature, parameters) };
            // It never takes all the time that is left, as its result has yet to be put to use.
            let times = [Duration::ZERO, self.time_per_sweep.mul_f64(parameters.plateau_first_sweeps as f64)];
            Round::begin(search, annealer, (&best.labels, cooling, self.sweeps), times)
        });
        let mut gain = Gain::Nothing;
        if round.advance(search, annealer, before + parameters.turn_work) {
            self.time_per_sweep = round.time_per_sweep();
            let found = Individual::best_of(annealer);
            search.log(format_args!("{} sweeps for the least lack: {:?}", round.sweeps_done(), found.standing.lack()));
            if found.standing.lack() < best.standing.lack() && population.hand_in(found, search, annealer) {
                gain = Gain::Progress;
            }
            self.round = None;
        }
        Ok(Turn { work: annealer.work() - before, gain })
    }
}
