//! Finds the temperature at which a game takes shape, by a quick trial round at each of a few. All threads share it.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// The temperatures that are tried. Logarithms in large coalitions need the lowest, and sums of hundreds of values the
/// highest.
const TRIALS: [f64; 6] = [0.03, 0.08, 0.2, 0.5, 1.25, 3.0];
/// The temperature that is taken until a trial has finished.
const UNTRIED: f64 = TRIALS[2];

#[derive(Default)]
pub(super) struct Thermostat(Mutex<Readings>);

#[derive(Default)]
struct Readings {
    started: usize,
    /// Each finished trial's temperature and merit, by rising temperature.
    finished: Vec<(f64, f64)>,
    centre: Option<f64>,
    /// The temperature and the merit of the last long round.
    last: Option<(f64, f64)>,
}

impl Thermostat {
    fn lock(&self) -> MutexGuard<'_, Readings> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A temperature that no thread has tried yet, and that is not above `hottest`.
    pub(super) fn next_trial(&self, hottest: f64) -> Option<f64> {
        let mut readings = self.lock();
        TRIALS.get(readings.started).copied().filter(|&trial| trial <= hottest).inspect(|_| readings.started += 1)
    }

    pub(super) fn record_trial(&self, temperature: f64, merit: f64) {
        let Readings { finished, centre, .. } = &mut *self.lock();
        finished.insert(finished.partition_point(|&(tried, _)| tried < temperature), (temperature, merit));
        // One round is partly luck, so its neighbours count too; and the hotter more, as longer rounds bear more heat.
        let merit = |at: usize| finished[at.min(finished.len() - 1)].1;
        let smoothed = |at: usize| 0.5 * merit(at.saturating_sub(1)) + 2.0 * merit(at) + merit(at + 1);
        *centre = (0..finished.len()).max_by(|&a, &b| smoothed(a).total_cmp(&smoothed(b))).map(|at| finished[at].0);
    }

    /// The temperature that rounds are centred on.
    pub(super) fn centre(&self) -> f64 {
        self.lock().centre.unwrap_or(UNTRIED)
    }

    /// Moves the centre half way to the temperature of the better of this long round and the last.
    pub(super) fn record_round(&self, temperature: f64, merit: f64) {
        let Readings { centre, last, .. } = &mut *self.lock();
        if let Some((before, its_merit)) = last.replace((temperature, merit)).filter(|it| (it.1 - merit).abs() > 1e-6) {
            *centre = Some((centre.unwrap_or(UNTRIED) * if merit > its_merit { temperature } else { before }).sqrt());
        }
    }
}
