//! One run of annealing that goes on over many turns: for a number of sweeps, or for the time that is left.

use std::time::{Duration, Instant};

use super::anneal::{Annealer, Cooling};
use super::thermostat::Thermostat;
use crate::Stop;
use crate::solver::search::Search;

/// How long a round that is stopped may still take to mend its partition.
const LONGEST_GRACE: Duration = Duration::from_millis(50);

pub(super) struct Round {
    pub cooling: Cooling,
    pub thermostat: Thermostat,
    /// Whether it takes all the time that it has, however many sweeps that makes.
    pub is_open_ended: bool,
    sweeps: u64,
    done: u64,
    began: Instant,
    /// The time in which it must end, if there is a limit.
    time: Option<Duration>,
    progress: f32,
    /// The part of the round that a sweep has lately taken.
    step: f32,
}

impl Round {
    /// A round of so many sweeps from these labels. Under a time limit it leaves `reserve` over, and takes all the rest
    /// if it is `expected` to take a good part of that.
    pub(super) fn begin(
        search: &Search,
        annealer: &mut Annealer,
        (labels, cooling, sweeps): (&[u32], Cooling, u64),
        [expected, reserve]: [Duration; 2],
    ) -> Self {
        let parameters = search.parameters;
        annealer.start_from(labels, cooling.rigour);
        let time = search.stop.remaining().map(|time| time.mul_f64(1.0 - parameters.memetic_reserve));
        let time = time.map(|time| time.saturating_sub(reserve).max(time / 2));
        // A proof that is in sight needs its partition well before the end.
        let is_open_ended = time.is_some_and(|time| expected.mul_f64(parameters.memetic_last_round) > time)
            && search.incumbent.total_gap() > parameters.schedule_hopeless_total_gap;
        Self {
            cooling,
            thermostat: Thermostat::default(),
            is_open_ended,
            sweeps,
            done: 0,
            began: Instant::now(),
            time,
            progress: 0.0,
            step: 1.0 / sweeps as f32,
        }
    }

    /// Goes on until the annealer has done this much work, and says whether the round has ended.
    pub(super) fn advance(&mut self, search: &Search, annealer: &mut Annealer, until: u64) -> bool {
        while self.progress < 1.0 && annealer.work() < until {
            if !annealer.sweep(self.cooling, self.progress, self.step, &search.stop) {
                break;
            }
            self.done += 1;
            self.thermostat.record(
                self.progress,
                annealer.temperature,
                annealer.losses as f32 / annealer.node_count() as f32,
            );
            let by_count = if self.is_open_ended { 0.0 } else { self.done as f32 / self.sweeps as f32 };
            // The clock only counts where it runs out, so that other rounds repeat exactly.
            let by_time = self.time.map_or(0.0, |time| self.began.elapsed().div_duration_f32(time));
            let is_late = self.is_open_ended || by_time > by_count + search.parameters.memetic_reserve as f32;
            let progress = if is_late { by_time.min(1.0) } else { by_count }.max(self.progress);
            if is_late {
                // Other algorithms' turns come between some sweeps, so the step is a mean over many.
                self.step = progress / self.done as f32;
            }
            self.progress = progress;
        }
        let is_stopped = search.stop.is_set();
        let has_ended = self.progress >= 1.0 || is_stopped;
        if has_ended {
            // What a long round has found is worth a moment's delay.
            let grace = Stop::new().within((self.began.elapsed() / 16).min(LONGEST_GRACE));
            annealer.freeze(self.cooling, if is_stopped { &grace } else { &search.stop });
        }
        has_ended
    }

    /// The time that has passed for each sweep, with the turns of others.
    pub(super) fn time_per_sweep(&self) -> Duration {
        self.began.elapsed().div_f64(self.done.max(1) as f64)
    }

    pub(super) fn sweeps_done(&self) -> u64 {
        self.done
    }
}
