//! How the temperature and the penalties change over one run of annealing.

use crate::solver::search::Parameters;

#[derive(Clone, Copy, Debug)]
pub(in crate::solver::heuristic) struct Cooling {
    pub hot: f32,
    pub cold: f32,
    /// The factor on all penalties. Where it is high, the measure only breaks ties.
    pub rigour: f32,
}

/// What holds during one sweep.
#[derive(Clone, Copy)]
pub(super) struct Climate {
    pub temperature: f32,
    /// What a pressure rises by where a rule is broken, and falls by elsewhere.
    pub pressure: [f32; 2],
    /// The same for urgencies and guards.
    pub urgency: [f32; 2],
    pub rigour: f32,
}

impl Cooling {
    /// Cools through this temperature.
    pub(in crate::solver::heuristic) fn around(centre: f32, parameters: &Parameters) -> Self {
        Self { hot: centre * parameters.cooling_span, cold: centre / parameters.cooling_span, rigour: 1.0 }
    }

    /// The climate of a sweep that takes the part `step` of the run, after the part `progress`.
    ///
    /// A penalty settles where its rule is broken for a certain part of the time. That part shrinks, and in the last
    /// stretch, in which the temperature falls to zero, penalties only rise.
    pub(super) fn climate(&self, progress: f32, step: f32, parameters: &Parameters) -> Climate {
        let early = (progress / parameters.cooling_share).min(1.0);
        let late = ((progress - parameters.cooling_share) / (1.0 - parameters.cooling_share)).clamp(0.0, 1.0);
        let between = |first: f32, last: f32| first * (last / first).powf(early);
        let slack =
            if late > 0.0 { 0.0 } else { between(parameters.pressure_first_slack, parameters.pressure_last_slack) };
        let pace = |total: f32, haste: f32| {
            self.rigour * (total * step * (1.0 + haste * late)).min(parameters.penalty_most_step)
        };
        let (pressure, urgency) = (
            pace(parameters.pressure_rise, parameters.pressure_haste),
            pace(parameters.urgency_rise, parameters.urgency_haste),
        );
        Climate {
            temperature: between(self.hot, self.cold) * (1.0 - late * late),
            pressure: [pressure * (1.0 - slack), pressure * slack],
            urgency: [urgency, urgency * parameters.urgency_slack * (1.0 - early)],
            rigour: self.rigour,
        }
    }

    /// The climate after the end, where the penalty for a broken rule doubles with each sweep. The pressures of those
    /// who break none follow at a distance, or the unpleased would go on making new faults among them.
    pub(super) fn frost(&self, sweeps: u32, parameters: &Parameters) -> Climate {
        let rise = self.rigour * (1u64 << sweeps.min(40)) as f32;
        let pressure = [rise, -rise * parameters.frost_blameless];
        Climate { temperature: 0.0, pressure, urgency: [rise, 0.0], rigour: self.rigour }
    }
}
