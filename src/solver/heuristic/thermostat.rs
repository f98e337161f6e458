//! Finds the temperatures between which a game takes shape, from how often moves that lose are taken at each.

use crate::solver::search::Parameters;

/// A round is divided into so many stretches, each with one reading.
const STRETCHES: usize = 24;

#[derive(Default)]
pub(super) struct Thermostat {
    readings: [Reading; STRETCHES],
}

/// Sums over the sweeps of a stretch.
#[derive(Clone, Copy, Default)]
struct Reading {
    sweeps: f32,
    temperature: f32,
    losses: f32,
}

impl Thermostat {
    /// Notes the part of the agents who have taken a loss in a sweep.
    pub(super) fn record(&mut self, progress: f32, temperature: f32, losses: f32) {
        let reading = &mut self.readings[((progress * STRETCHES as f32) as usize).min(STRETCHES - 1)];
        reading.sweeps += 1.0;
        reading.temperature += temperature;
        reading.losses += losses;
    }

    /// The temperatures that the next round should cool from and to.
    pub(super) fn advice(&self, parameters: &Parameters) -> Option<[f32; 2]> {
        let hot = self.temperature_for(parameters.thermostat_hot_losses)?;
        let cold = self.temperature_for(parameters.thermostat_cold_losses)?;
        Some([hot, cold.clamp(hot / parameters.thermostat_widest, hot / parameters.thermostat_narrowest)])
    }

    /// The lowest temperature at which so many losses were taken, or a guess beyond those that were read.
    fn temperature_for(&self, wanted: f32) -> Option<f32> {
        let rising = self.readings.iter().rev().filter(|reading| reading.sweeps > 0.0);
        let mut last = None;
        for (temperature, losses) in rising.map(|it| (it.temperature / it.sweeps, it.losses / it.sweeps)) {
            if losses >= wanted {
                let (cooler, fewer) = last.unwrap_or((0.0, 0.0));
                return Some(cooler + (temperature - cooler) * (wanted - fewer) / (losses - fewer));
            }
            last = Some((temperature, losses));
        }
        last.map(|(hottest, losses)| hottest * (wanted / losses).sqrt().min(4.0)).filter(|it| it.is_normal())
    }
}
