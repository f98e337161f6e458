//! The semidefinite bound, for dense games and large coalitions.
//!
//! Let `X` say which pairs are together. It has a unit diagonal, entries in [0, 1] and row sums within the size limits.
//! With at most k coalitions `X − J/k` is positive semidefinite, where `J` is all ones, so its inner product with any
//! semidefinite `S` is not negative. Adding that product, tangents of slope `α` to the curves, and duals `τ` of the sizes,
//! no partition measures more than
//!
//! ```text
//! Σᵢ (conjugateᵢ(αᵢ) + seats · τᵢ) + trace S − ⟨S, J⟩ / k + Σᵢ<ⱼ max(0, αᵢvᵢⱼ + αⱼvⱼᵢ − τᵢ − τⱼ + 2 Sᵢⱼ).
//! ```
//!
//! Violated [`cuts`] are added as they are found, each with a multiplier of its own.
//!
//! The duals come from the low-rank method of Burer and Monteiro, which needs no eigenvectors. They give an `S` that is
//! nearly semidefinite. Its diagonal is raised until it has a Cholesky factor `B`, and the formula is then evaluated for
//! `B Bᵀ`, in doubles: that matrix is semidefinite however wrong `B` may be.

mod ascent;
mod cuts;
mod dual;
mod lagrangian;
mod matrix;
mod program;
#[cfg(test)]
mod tests;

use ascent::Ascent;
use dual::DualBound;
use lagrangian::Lagrangian;
use matrix::Matrix;
use program::Program;

use super::curves::Aim;
use super::relaxation::{Course, Relaxation, Step};
use crate::numerics::simd::WIDTH;
use crate::solver::search::Search;

const MOST_AGENTS: usize = 2000;
/// The length of the agents' vectors: at least, and times their number.
const LEAST_RANK: usize = 64;
const COORDINATES: usize = 64_000;
/// Each coalition needs a dimension, and about this many in a fractional solution.
const RANK_PER_COALITION: f64 = 4.0;
/// The steps of the ascent between two updates of the multipliers.
const ASCENT_STEPS: u32 = 10;
/// The updates of a round, which ends in a bound: a quarter of all so far, within these limits.
const SHORTEST_ROUND: u32 = 4;
const LONGEST_ROUND: u32 = 30;
/// The updates before which the iteration does not end, so that cuts get their chance, and after which it does.
const FEWEST_UPDATES: u32 = 16;
const MOST_UPDATES: u32 = 2000;
/// The shift shows how far the vectors are from an optimum. Below this one, they are worth cutting off.
const CUT_SHIFT: f32 = 0.05;
/// How far the vectors are shaken after a round: for each unit of shift, and at most.
const SHAKE: f32 = 3.0;
const MOST_SHAKE: f32 = 0.3;
/// The factor between two shifts of the diagonal that are tried, and their range.
const SHIFT_STEP: f32 = 1.2;
const SHIFTS: std::ops::Range<f32> = 1e-6..1e6;
/// The iteration has converged if the shift costs less than this part of the diagonal, and the bound moves no more.
const SETTLED: f64 = 1e-3;

pub(super) struct Semidefinite {
    lagrangian: Lagrangian,
    ascent: Ascent,
    rank: usize,
    phase: Phase,
    updates: u32,
    round_end: u32,
    /// The part by which the diagonal is raised.
    shift: f32,
    /// The pairs' part of the last bound.
    previous: f64,
}

enum Phase {
    Starting,
    Ascending {
        steps: u32,
    },
    /// Looking for the least shift: downwards while that gives a factor, or else upwards until it does.
    Shifting {
        factor: Option<Matrix>,
        has_failed: bool,
    },
    Summing(DualBound),
}

impl Relaxation for Semidefinite {
    fn new(search: &Search, _: Aim) -> Option<Self> {
        let agents = search.scaled.agent_count();
        if agents > MOST_AGENTS {
            return None;
        }
        let program = Program::new(search);
        let rank = (COORDINATES / agents).max(LEAST_RANK).min(agents).next_multiple_of(WIDTH);
        let ruled_out: u32 = program.ruled_out.iter().flatten().map(|mask| mask.count_ones()).sum();
        let typical_size = (program.seats[1] + 1.0).min(agents as f64 - f64::from(ruled_out) / agents as f64);
        (rank >= agents || RANK_PER_COALITION * agents as f64 <= rank as f64 * typical_size).then(|| Self {
            lagrangian: Lagrangian::new(program),
            ascent: Ascent::new(agents, rank, search.options.seed),
            rank,
            phase: Phase::Starting,
            updates: 0,
            round_end: SHORTEST_ROUND,
            shift: 0.2,
            previous: f64::INFINITY,
        })
    }

    fn step(&mut self, search: &Search) -> Step {
        let agents = self.lagrangian.program.agents;
        let evaluation = Step { work: self.evaluation_work(), ..Step::default() };
        match std::mem::replace(&mut self.phase, Phase::Starting) {
            Phase::Starting => {
                self.ascent.restart(&mut self.lagrangian);
                self.phase = Phase::Ascending { steps: 0 };
                evaluation
            }
            Phase::Ascending { steps } => {
                if !self.ascent.advance(&mut self.lagrangian) || steps + 1 < ASCENT_STEPS {
                    self.phase = Phase::Ascending { steps: steps + 1 };
                } else if self.updates + 1 >= self.round_end {
                    self.phase = Phase::Shifting { factor: None, has_failed: false };
                } else {
                    self.update(search);
                }
                evaluation
            }
            Phase::Shifting { factor, has_failed } => self.try_shift(factor, has_failed),
            Phase::Summing(mut bound) if bound.rows < agents => {
                bound.add_row(&self.lagrangian.program);
                let work = (100 + 20 * bound.rows + bound.rows.pow(2) / 6) as u64;
                self.phase = Phase::Summing(bound);
                Step { work, ..Step::default() }
            }
            Phase::Summing(bound) => self.end_round(search, &bound),
        }
    }
}

impl Semidefinite {
    fn evaluation_work(&self) -> u64 {
        let (agents, cuts) = (self.lagrangian.program.agents, self.lagrangian.cuts.len());
        (2000 + agents * agents * (self.rank / 12 + 2) + 12 * agents * self.rank + 40 * cuts) as u64
    }

    fn update(&mut self, search: &Search) {
        self.lagrangian.update_multipliers(search);
        self.updates += 1;
    }

    fn try_shift(&mut self, factor: Option<Matrix>, has_failed: bool) -> Step {
        let Lagrangian { derivative, diagonal, isa, next_rows, cuts, .. } = &self.lagrangian;
        let mean = diagonal.iter().map(|dual| dual.abs()).sum::<f32>() / diagonal.len() as f32 + 1e-6;
        let raised: Vec<f32> = diagonal.iter().map(|dual| dual + self.shift * (dual.abs() + mean) / 2.0).collect();
        let attempt = derivative.cholesky(*isa, &raised);
        let rows = attempt.as_ref().err().map_or(raised.len(), |&row| row) as u64;
        let summing = |factor| Phase::Summing(DualBound::new(next_rows.clone(), cuts, factor));
        self.phase = match attempt {
            Ok(factor) if has_failed || self.shift < SHIFTS.start => summing(factor),
            Ok(factor) => {
                self.shift /= SHIFT_STEP;
                Phase::Shifting { factor: Some(factor), has_failed }
            }
            Err(_) => {
                self.shift *= SHIFT_STEP;
                factor.map_or(Phase::Shifting { factor: None, has_failed: true }, summing)
            }
        };
        let course = if self.shift < SHIFTS.end { Course::Going } else { Course::Hopeless };
        Step { work: 1000 + 5 * rows.pow(2) + rows.pow(3) / 80, deduction: None, course }
    }

    fn end_round(&mut self, search: &Search, bound: &DualBound) -> Step {
        let (deduction, pairs) = (bound.deduction(&self.lagrangian.program, search), bound.total.rounded_up());
        let is_still = (std::mem::replace(&mut self.previous, pairs) - pairs).abs() <= SETTLED * (pairs.abs() + 1.0);
        let is_over = is_still && f64::from(self.shift) < SETTLED && self.updates > FEWEST_UPDATES
            || self.updates >= MOST_UPDATES;
        self.update(search);
        let separation = if self.shift < CUT_SHIFT { self.lagrangian.separate(&search.stop) } else { 0 };
        self.ascent.shake(self.rank, (SHAKE * self.shift).min(MOST_SHAKE));
        self.round_end = self.updates + (self.updates / 4).clamp(SHORTEST_ROUND, LONGEST_ROUND);
        Step {
            work: 1000 + separation,
            deduction: Some(deduction),
            course: if is_over { Course::Converged } else { Course::Going },
        }
    }
}
