//! Local search in rounds of annealing, with a population between them (a memetic algorithm).
//!
//! One quick round comes first, for the many games that need no more. A few more find the temperature at which this game
//! takes shape. Each later round cools through that temperature: from scratch, or from a child of two members. Rounds grow
//! longer, and are measured in moves, not seconds, so that a run repeats exactly.

use std::sync::Arc;

use itertools::Itertools;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::anneal::{Annealer, Penalties};
use super::assignment::Standing;
use super::draw::below;
use super::population::{self, Individual, Population};
use super::table::TableAnnealer;
use super::thermostat::Thermostat;
use crate::Result;
use crate::game::{Partition, Rule};
use crate::solver::polynomial::rematch;
use crate::solver::search::{Anytime, Gain, Measure, Method, Parameters, Search, Turn};

/// The moves between two looks at the work done, which take a small part of a turn.
const BATCH: u64 = 512;

/// One thread's local search. It sets itself up in its first turn.
pub(super) struct Memetic {
    population: Arc<Population>,
    number: u64,
    /// Partitions to start from, which may break rules.
    hints: Vec<Partition>,
    running: Option<Rounds>,
}

struct Rounds {
    parameters: Arc<Parameters>,
    annealer: Annealer,
    /// Takes over in the games that it suits.
    table: Option<TableAnnealer>,
    random: Pcg64Mcg,
    count: usize,
    was_trial: bool,
    /// The best merit of a round so far, and whether the last round had it.
    record: (f64, bool),
    round: Option<Round>,
    sweeps: u64,
    thermostat: Arc<Thermostat>,
    seen_improvements: u64,
    /// The attempts since the urgencies were adapted.
    since_adapted: u64,
}

struct Round {
    hot: f64,
    cold: f64,
    is_fresh: bool,
    is_trial: bool,
    penalty: f64,
    attempts_per_stage: u64,
    stage: u64,
    attempts: u64,
}

impl Memetic {
    pub(super) fn new(population: &Arc<Population>, number: u64, hints: Vec<Partition>) -> Self {
        Self { population: Arc::clone(population), number, hints, running: None }
    }
}

impl Anytime for Memetic {
    fn turn(&mut self, search: &Search) -> Result<Turn> {
        let parameters = search.parameters;
        let seed = search.options.seed.wrapping_add(self.number << 32);
        let rounds = self.running.get_or_insert_with(|| Rounds {
            parameters: Arc::clone(&search.options.parameters),
            annealer: self.population.annealer(search, seed),
            table: parameters
                .table_annealing
                .then(|| TableAnnealer::new(search.scaled, parameters, search.options.isa, seed))
                .flatten(),
            random: Pcg64Mcg::seed_from_u64(!seed),
            // The first round is the first thread's.
            count: usize::from(self.number > 0),
            was_trial: false,
            record: (f64::NEG_INFINITY, true),
            round: None,
            sweeps: parameters
                .memetic_quick_sweeps
                .min(parameters.memetic_quick_moves / search.scaled.agent_count() as u64 + 8),
            thermostat: Arc::clone(&self.population.thermostat),
            seen_improvements: 0,
            since_adapted: 0,
        });
        let before = rounds.work();
        let mut round = rounds.round.take().unwrap_or_else(|| {
            let improvements = search.incumbent.improvements();
            if std::mem::replace(&mut rounds.seen_improvements, improvements) != improvements {
                self.hints.extend(search.incumbent.best().map(|(best, _)| best));
            }
            self.hints.drain(..).for_each(|hint| self.population.enter(rounds.evaluate(hint.labels())));
            rounds.begin(search, &self.population)
        });
        while round.stage < parameters.memetic_stages
            && rounds.work() < before + parameters.turn_work
            && !search.stop.is_set()
        {
            rounds.advance(search, &mut round);
        }
        let improved = if round.stage == parameters.memetic_stages || search.stop.is_set() {
            rounds.finish(search, &round, &self.population)
        } else {
            rounds.round = Some(round);
            false
        };
        // Until the rounds have their full length, each is likely to beat the last.
        let gain = if improved || rounds.is_doubling() { Gain::Progress } else { Gain::Nothing };
        Ok(Turn { work: rounds.work() - before, gain })
    }
}

impl Rounds {
    fn work(&self) -> u64 {
        self.annealer.work() + self.table.as_ref().map_or(0, |table| table.work)
    }

    fn is_doubling(&self) -> bool {
        self.sweeps < self.parameters.memetic_doubling_sweeps
            || self.record.1 && self.table.is_none() && self.sweeps < self.parameters.memetic_most_sweeps
    }

    fn evaluate(&mut self, labels: &[u32]) -> Individual {
        self.annealer.start_from(labels);
        Individual { labels: self.annealer.best.clone(), standing: self.annealer.best_standing }
    }

    fn begin(&mut self, search: &Search, population: &Population) -> Round {
        let parameters = search.parameters;
        let (members, n) = (population.members(), self.annealer.best.len());
        let is_additive = search.scaled.problem.game().is_additive();
        let mut start: Vec<u32> = (0..n as u32).collect();
        start.shuffle(&mut self.random);
        let (mut is_fresh, mut sweeps) = (true, self.sweeps);
        let has_small_logs =
            search.scaled.measure != Measure::Sum && search.scaled.problem.game().rules().has(Rule::MaxSize);
        let hottest = if has_small_logs {
            parameters.memetic_hottest_trial * parameters.memetic_logs_temperature
        } else {
            f64::INFINITY
        };
        let trial = (self.count > 0).then(|| self.thermostat.next_trial(hottest)).flatten();
        if self.count > 0 && parameters.swap_scans {
            self.annealer.enable_scans(search.options.isa);
        }
        let (hot, cold) = if self.count == 0 {
            sweeps = sweeps.min(parameters.memetic_first_sweeps_per_agent * n as u64);
            // Presolve may have put nearly everyone together. Under fractional utilities that is far from the best, and
            // slow to anneal.
            let is_crowd = |best: &Individual| {
                best.labels.iter().counts().into_values().any(|size| size > parameters.memetic_largest_fractional_start)
            };
            let best = members.iter().find(|best| is_additive || search.options.start.is_some() || !is_crowd(best));
            best.iter().for_each(|best| start.clone_from(&best.labels));
            let is_hot = is_additive || best.is_none();
            (
                if is_hot { parameters.memetic_first_hot } else { parameters.memetic_first_hot_fractional },
                parameters.memetic_first_cold,
            )
        } else if let Some(trial) = trial {
            sweeps = sweeps.min(parameters.memetic_trial_moves / n as u64 + 12);
            (trial * parameters.memetic_span, trial / parameters.memetic_span)
        } else {
            let growth = if self.is_doubling() { self.sweeps } else { self.sweeps / parameters.memetic_slow_growth };
            self.sweeps = (self.sweeps + growth).min(parameters.memetic_most_sweeps);
            sweeps = self.sweeps;
            let mut centre = parameters.memetic_long_round_heat * self.thermostat.centre();
            if has_small_logs {
                centre = (centre * parameters.memetic_logs_temperature).sqrt();
            }
            centre *= self.random.random_range(-parameters.memetic_jitter..parameters.memetic_jitter).exp();
            let first = below(&mut self.random, parameters.population_capacity + parameters.population_capacity / 4);
            if parameters.crossover && first < members.len() && members.len() > 1 {
                let second = (first + 1 + below(&mut self.random, members.len() - 1)) % members.len();
                start = population::cross([&members[first].labels, &members[second].labels], &mut self.random);
                // Cool enough to keep much of the parents.
                centre *= self.random.random_range(0.4..0.9);
                is_fresh = false;
            }
            (centre * parameters.memetic_span, centre / parameters.memetic_span)
        };
        // Large clusters do not merge by themselves, so some rounds begin with as few coalitions as the size limit allows.
        let most = self.annealer.state.max_size();
        let is_packed = if most == n { self.count % 3 == 2 } else { !self.count.is_multiple_of(3) };
        if is_additive && is_fresh && is_packed {
            start.iter_mut().for_each(|label| *label /= most as u32);
        }
        // A trial may be so hot that no one is ever pleased, so the urgencies that it leaves say nothing.
        self.annealer.state.scale_urgencies(if self.was_trial { 0.0 } else { parameters.urgency_kept });
        self.was_trial = trial.is_some();
        self.annealer.start_from(&start);
        self.table.iter_mut().for_each(|table| table.start_from(&start));
        let attempts_per_stage = (n as u64 * sweeps).div_ceil(parameters.memetic_stages);
        Round {
            hot,
            cold,
            is_fresh,
            is_trial: trial.is_some(),
            penalty: 1.0,
            attempts_per_stage,
            stage: 0,
            attempts: 0,
        }
    }

    /// A batch of moves, and the step to the next stage if that is due.
    fn advance(&mut self, search: &Search, round: &mut Round) {
        let parameters = search.parameters;
        let last_cooling = parameters.memetic_stages - parameters.memetic_quench - 1;
        let cooling = round.stage.min(last_cooling);
        let temperature = round.hot * (round.cold / round.hot).powf(cooling as f64 / last_cooling as f64)
            / f64::from(1 << (round.stage - cooling));
        let (n, left) = (self.annealer.best.len() as u64, round.attempts_per_stage - round.attempts);
        if let Some(table) = &mut self.table {
            let sweeps = left.min(16 * BATCH).div_ceil(n);
            table.run(temperature, sweeps);
            round.attempts += sweeps * n;
        } else {
            let is_strict = self.count == 0 || round.stage >= parameters.memetic_stages - parameters.memetic_quench / 2;
            let for_agents = if is_strict { round.penalty } else { parameters.penalty_lenient };
            self.annealer.penalties = Penalties::new(search.scaled, round.penalty, for_agents);
            self.annealer.run(temperature, left.min(BATCH), &search.stop);
            self.since_adapted += left.min(BATCH);
            if self.count > 0 && self.since_adapted >= n {
                let part = std::mem::take(&mut self.since_adapted) as f64
                    / (round.attempts_per_stage * parameters.memetic_stages) as f64;
                let (rise, left) = (parameters.urgency_rise * part, 1.0 - cooling as f64 / last_cooling as f64);
                self.annealer.state.adapt_urgencies(rise, rise * parameters.urgency_fall * left, parameters);
            }
            round.attempts += left.min(BATCH);
        }
        if round.attempts >= round.attempts_per_stage {
            let Standing { faults, below, zeros, .. } = self.annealer.state.standing;
            let is_late = 2 * round.stage >= parameters.memetic_stages;
            // Later rounds leave it to the urgencies to please the agents.
            let lacking = if self.count > 0 { faults - below } else { faults + if is_late { zeros } else { 0 } };
            let change = if lacking > 0 { parameters.penalty_rise } else { parameters.penalty_fall };
            round.penalty = (round.penalty * change).clamp(parameters.penalty_least, parameters.penalty_most);
            (round.stage, round.attempts) = (round.stage + 1, 0);
        }
    }

    /// Hands in the round's result, and says whether that improved the incumbent.
    fn finish(&mut self, search: &Search, round: &Round, population: &Population) -> bool {
        let (problem, last) = (search.scaled.problem, self.annealer.state.standing);
        let mut found = match self.table.as_ref().map(|table| table.best.clone()) {
            Some(labels) => self.evaluate(&labels),
            None => Individual { labels: self.annealer.best.clone(), standing: self.annealer.best_standing },
        };
        if self.table.is_none() && last.faults + last.zeros > 0 && !search.stop.is_set() {
            let ending = Partition::from_labels(&self.annealer.state.slot_of);
            let mended = self.evaluate(rematch::with_none_alone(problem, &ending, &search.stop).labels());
            found = if mended.standing.beats(&found.standing) { mended } else { found };
        }
        let (centre, best) = ((round.hot * round.cold).sqrt(), population.members().into_iter().next());
        let Standing { measure, faults, zeros, .. } = found.standing;
        let sweeps = self.sweeps;
        search.log(format_args!(
            "round of {sweeps} sweeps at {centre:.3}: measure {measure:.3}, {faults} faults, {zeros} zeros"
        ));
        if round.is_trial {
            self.thermostat.record_trial(centre, found.standing.merit());
        } else if self.count > 0 && round.is_fresh {
            self.thermostat.record_round(centre / search.parameters.memetic_long_round_heat, found.standing.merit());
        }
        let merit = found.standing.merit();
        self.record = (self.record.0.max(merit), merit > self.record.0 + 1e-6);
        self.count += 1;
        let merged = best.as_ref().filter(|_| self.count > 1 && !search.stop.is_set()).map(|best| {
            let labels = population::best_of_blocks([&found.labels, &best.labels], &mut self.annealer.state);
            self.evaluate(&labels)
        });
        let merged = merged.filter(|merged| merged.standing.beats(&found.standing));
        let top = merged.as_ref().unwrap_or(&found);
        let is_news = self.count == 1 || best.is_none_or(|best| top.standing.beats(&best.standing));
        let improved = is_news
            && top.standing.faults == 0
            && search.submit(Partition::from_labels(&top.labels), Method::LocalSearch);
        self.seen_improvements += u64::from(improved);
        [found].into_iter().chain(merged.filter(|_| is_news)).for_each(|entry| population.enter(entry));
        improved
    }
}
