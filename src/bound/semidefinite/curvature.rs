//! The duals of the semidefinite program without cuts, from which pricing makes a bound of its own.

use super::{Phase, Semidefinite};
use crate::bound::curves::Aim;
use crate::bound::{Course, Relaxation};
use crate::search::{Running, Search};

/// In a larger game no exhaustive pass ends that would need them.
const MOST_AGENTS: usize = 256;
/// The duals are taken once the shift is this small, or after this many updates.
const SMALL_SHIFT: f32 = 0.02;
const MOST_UPDATES: u32 = 40;

#[derive(Clone)]
pub(crate) struct Curvature {
    /// `S`, row by row. It is symmetric and semidefinite as it stands, rounding included.
    pub matrix: Vec<f32>,
    /// The duals of the agents' scaled utilities, and of their numbers of companions.
    pub slopes: Vec<f64>,
    pub sizes: Vec<f64>,
}

impl Curvature {
    /// Roughly the work of finding them; `None` if the game does not suit.
    pub(crate) fn work(search: &Search) -> Option<u64> {
        let n = search.scaled.agent_count();
        let suits = n <= MOST_AGENTS && search.scaled.problem.game().is_additive();
        suits.then_some(10_000_000 + 300 * (n * n * (n / 12 + 14)) as u64)
    }

    pub(crate) fn new(search: &Search) -> Running<Option<Self>> {
        let Some(program) = Semidefinite::new(search, Aim::Measure) else { return Ok(None) };
        let (mut program, n) = (Semidefinite { adds_cuts: false, ..program }, search.scaled.agent_count());
        loop {
            if let Phase::Summing(bound) = &program.phase
                && (program.shift < SMALL_SHIFT || program.updates >= MOST_UPDATES)
            {
                let entry = |a: usize, b: usize| -> f64 {
                    (0..=a.min(b)).map(|at| f64::from(bound.factor.at(a, at)) * f64::from(bound.factor.at(b, at))).sum()
                };
                // Each entry is rounded by a part of the mean of two diagonal entries, which this outweighs.
                let raise = 1.0 + 2.0 * (n + 1) as f64 * f64::from(f32::EPSILON);
                let rounded = |(a, b)| if a == b { entry(a, a) * raise + 1e-20 } else { entry(a, b) } as f32;
                let matrix: Vec<f32> = itertools::iproduct!(0..n, 0..n).map(rounded).collect();
                let (slopes, sizes) = (bound.duals.slopes.clone(), bound.duals.sizes.clone());
                let is_tame = |entry: f64| entry.abs() < 1e6;
                let is_sound =
                    matrix.iter().map(|&it| it.into()).chain(slopes.iter().chain(&sizes).copied()).all(is_tame);
                return Ok(is_sound.then_some(Self { matrix, slopes, sizes }));
            }
            let step = program.step(search);
            search.spend(step.work)?;
            if step.course == Course::Hopeless {
                return Ok(None);
            }
        }
    }
}
