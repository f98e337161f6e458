//! Iterated local search: disturbs the best partition in one place, anneals only there, and keeps the result unless it
//! is worse.
//!
//! A round over a large game gains in some places and loses in others. An *episode* keeps each gain by itself. It can
//! also split a large coalition, which no series of small moves would: every step but the last would be a loss.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::anneal::{Annealer, Episode};
use super::assignment::Standing;
use super::population::{self, Individual, Population};
use crate::Result;
use crate::game::Partition;
use crate::solver::search::{Anytime, Gain, Method, Parameters, Search, Turn};

/// The first temperatures among which a bandit chooses for each episode.
const TEMPERATURES: [f64; 6] = [0.01, 0.03, 0.08, 0.2, 0.5, 1.5];
/// The choices for about how many agents move in an episode.
const SIZES: [usize; 5] = [6, 16, 40, 100, 300];
/// The choices for the moves that are tried for each of them.
const SWEEPS: [usize; 3] = [8, 40, 200];
/// The choices for the first penalty on a broken rule or an unpleased agent.
const PENALTIES: [f64; 4] = [0.3, 1.0, 3.0, 9.0];
/// The same choices on a plateau, as multiples of the temperature.
const PLATEAU_PENALTIES: [f64; 4] = [0.7, 1.2, 2.0, 3.2];

/// Chooses among a few options, by their recent gains for their work.
struct Bandit {
    /// For each option, the episodes that gained and the work, both fading.
    records: Vec<(f64, f64)>,
    chosen: usize,
}

impl Bandit {
    fn new(options: usize) -> Self {
        Self { records: vec![(0.0, 0.0); options], chosen: 0 }
    }

    /// The option that is furthest behind the share of the work that it has earned.
    fn choose(&mut self, random: &mut Pcg64Mcg, parameters: &Parameters) -> usize {
        let rate = |&(gains, work): &(f64, f64)| (gains + 0.05) / (work + 1e6);
        let mean = self.records.iter().map(rate).sum::<f64>() / self.records.len() as f64;
        let mut lag = |record: &(f64, f64)| {
            (parameters.episode_exploration * mean + rate(record)) / (record.1 + 1e5) * random.random_range(0.6..1.0)
        };
        let lags = self.records.iter().map(&mut lag).enumerate();
        self.chosen = lags.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(option, _)| option);
        self.chosen
    }

    fn reward(&mut self, gained: bool, work: u64, parameters: &Parameters) {
        let fading = (-(work as f64) / parameters.episode_memory).exp();
        self.records.iter_mut().for_each(|(gains, work)| (*gains, *work) = (*gains * fading, *work * fading));
        let record = &mut self.records[self.chosen];
        *record = (record.0 + f64::from(u8::from(gained)), record.1 + work as f64);
    }
}

/// The partition that a search works on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Subject {
    Best,
    /// One that would be the best but for a few agents who lack something. Mending those takes many episodes.
    NearMiss,
    /// One in which as few agents lack something as in the best, whatever its measure. Room for one more may take a
    /// long chain of exchanges, each of which is a loss.
    Plateau,
}

pub(super) struct IteratedSearch {
    subject: Subject,
    population: Arc<Population>,
    random: Pcg64Mcg,
    /// Set up in the first turn.
    annealer: Option<Annealer>,
    /// One for each field of an episode.
    bandits: [Bandit; 6],
    seen_improvements: u64,
}

impl IteratedSearch {
    pub(super) fn new(search: &Search, population: &Arc<Population>, subject: Subject, number: u64) -> Self {
        Self {
            subject,
            population: Arc::clone(population),
            random: Pcg64Mcg::seed_from_u64(search.options.seed.wrapping_add((number + 1) << 48)),
            annealer: None,
            bandits: [TEMPERATURES.len(), SIZES.len(), SWEEPS.len(), PENALTIES.len(), 2, 2].map(Bandit::new),
            seen_improvements: 0,
        }
    }

    /// Merges what the other searches have found with what this one has.
    fn catch_up(&mut self, annealer: &mut Annealer, search: &Search) {
        let improvements = search.incumbent.improvements();
        let is_new = std::mem::replace(&mut self.seen_improvements, improvements) != improvements;
        let incumbent = is_new.then(|| search.incumbent.best()).flatten().map(|(best, _)| best.labels().to_vec());
        let best = self.population.members().into_iter().next();
        let better = best.iter().filter(|best| best.standing.beats(&annealer.best_standing)).map(|best| &best.labels);
        for labels in better.chain(&incumbent).collect::<Vec<_>>() {
            let merged = population::best_of_blocks([labels, &annealer.best], &mut annealer.state);
            annealer.start_from(&merged);
        }
    }

    /// Stays with its partition while that may yet become the best, or takes another. False if there is none.
    fn take_near_miss(&self, annealer: &mut Annealer) -> bool {
        let Some(best) = self.population.members().first().map(|best| best.standing) else { return false };
        annealer.best_standing.is_near_miss(&best) || {
            let next = self.population.take_promising().filter(|next| next.standing.is_near_miss(&best));
            next.inspect(|next| annealer.start_from(&next.labels)).is_some()
        }
    }

    /// Follows the best partition whenever fewer lack something in that. False if no fewer can.
    fn stay_on_plateau(&self, annealer: &mut Annealer, search: &Search) -> bool {
        let Some(best) = self.population.members().into_iter().next() else { return false };
        if best.standing.lack() < annealer.best_standing.lack() {
            annealer.start_from(&best.labels);
        }
        best.standing.faults > 0
            || best.standing.zeros > 0 && search.incumbent.agents() < search.incumbent.positive_bound()
    }

    fn gains(&self, after: &Standing, before: &Standing) -> bool {
        if self.subject == Subject::Plateau { after.lack() < before.lack() } else { after.beats(before) }
    }

    fn hand_in(&mut self, annealer: &Annealer, search: &Search) {
        let standing @ Standing { measure, faults, zeros, .. } = annealer.best_standing;
        log::debug!("episodes on {:?}: measure {measure:.3}, {faults} faults, {zeros} zeros", self.subject);
        let improved = faults == 0 && search.submit(Partition::from_labels(&annealer.best), Method::LocalSearch);
        self.seen_improvements += u64::from(improved);
        self.population.enter(Individual { labels: annealer.best.clone(), standing });
    }

    fn episode(&mut self, annealer: &mut Annealer, search: &Search) {
        let parameters = search.parameters;
        let [temperature, size, sweeps, penalty, splits, seeks_wanting] =
            self.bandits.each_mut().map(|it| it.choose(&mut self.random, parameters));
        let (before, work, drifts) = (annealer.best_standing, annealer.work(), self.subject == Subject::Plateau);
        let episode = Episode {
            temperature: if drifts { parameters.plateau_temperature } else { TEMPERATURES[temperature] },
            penalty: if drifts {
                parameters.plateau_temperature * PLATEAU_PENALTIES[penalty]
            } else {
                PENALTIES[penalty]
            },
            size: SIZES[size],
            sweeps: SWEEPS[sweeps],
            splits: splits == 1,
            seeks_wanting: (seeks_wanting == 1 || drifts) && before.lack() > (0, 0),
            drifts,
        };
        annealer.episode(search, episode);
        let (gained, work) = (self.gains(&annealer.best_standing, &before), annealer.work() - work);
        self.bandits.iter_mut().for_each(|bandit| bandit.reward(gained, work, parameters));
    }
}

impl Anytime for IteratedSearch {
    fn turn(&mut self, search: &Search) -> Result<Turn> {
        let parameters = search.parameters;
        let mut annealer =
            self.annealer.take().unwrap_or_else(|| self.population.annealer(search, self.random.random()));
        annealer.enable_scans(search.options.isa);
        let before = annealer.work();
        let has_work = match self.subject {
            Subject::Best => {
                self.catch_up(&mut annealer, search);
                true
            }
            Subject::NearMiss => self.take_near_miss(&mut annealer),
            Subject::Plateau => self.stay_on_plateau(&mut annealer, search),
        };
        let (first, until) = (
            annealer.best_standing,
            before
                + parameters.episode_turn_work.max(parameters.episode_turn_work_per_agent * annealer.best.len() as u64),
        );
        while has_work && annealer.work() < until && !search.stop.is_set() {
            self.episode(&mut annealer, search);
        }
        let mut gained = self.gains(&annealer.best_standing, &first);
        let best = self.population.members().into_iter().next();
        if let Some(best) = best.as_ref().filter(|_| gained && self.subject == Subject::Plateau) {
            // The walk has given up much of the measure. The best partition need only follow it in places.
            let (walked, standing) = (annealer.best.clone(), annealer.best_standing);
            annealer.start_from(&best.labels);
            annealer.relink(&walked);
            if standing.beats(&annealer.best_standing) {
                annealer.start_from(&walked);
            }
        }
        match best.filter(|best| !annealer.best_standing.beats(&best.standing)) {
            None if has_work => self.hand_in(&annealer, search),
            Some(best) if has_work && annealer.best_standing.is_near_miss(&best.standing) => {
                let near_miss = annealer.best.clone();
                annealer.relink(&best.labels);
                if annealer.best_standing.beats(&best.standing) {
                    self.hand_in(&annealer, search);
                    gained = true;
                }
                annealer.start_from(&near_miss);
            }
            _ => {}
        }
        // An idle turn counts too, or it would come round again at once.
        let work = (annealer.work() - before).max(parameters.episode_turn_work / 16);
        self.annealer = Some(annealer);
        Ok(Turn { work, gain: if gained { Gain::Progress } else { Gain::Nothing } })
    }
}
