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

/// A shift of the diagonal below this range is lost in the rounding of an `f32`. One above it shows that the duals have
/// run away.
const SHIFTS: std::ops::Range<f32> = 1e-6..1e6;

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
        let parameters = search.parameters;
        let agents = search.scaled.agent_count();
        if agents > parameters.semidefinite_most_agents {
            return None;
        }
        let program = Program::new(search);
        let rank = (parameters.semidefinite_coordinates / agents)
            .max(parameters.semidefinite_least_rank)
            .min(agents)
            .next_multiple_of(WIDTH);
        let ruled_out: u32 = program.ruled_out.iter().flatten().map(|mask| mask.count_ones()).sum();
        let typical_size = (program.seats[1] + 1.0).min(agents as f64 - f64::from(ruled_out) / agents as f64);
        (rank >= agents || parameters.semidefinite_rank_per_coalition * agents as f64 <= rank as f64 * typical_size)
            .then(|| Self {
                lagrangian: Lagrangian::new(program, &search.options.parameters),
                ascent: Ascent::new(agents, rank, search.options.seed),
                rank,
                phase: Phase::Starting,
                updates: 0,
                round_end: parameters.semidefinite_shortest_round,
                shift: parameters.semidefinite_first_shift,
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
                if !self.ascent.advance(&mut self.lagrangian) || steps + 1 < search.parameters.semidefinite_ascent_steps
                {
                    self.phase = Phase::Ascending { steps: steps + 1 };
                } else if self.updates + 1 >= self.round_end {
                    self.phase = Phase::Shifting { factor: None, has_failed: false };
                } else {
                    self.update(search);
                }
                evaluation
            }
            Phase::Shifting { factor, has_failed } => self.try_shift(search, factor, has_failed),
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

    fn try_shift(&mut self, search: &Search, factor: Option<Matrix>, has_failed: bool) -> Step {
        let Lagrangian { derivative, diagonal, isa, next_rows, cuts, .. } = &self.lagrangian;
        let mean = diagonal.iter().map(|dual| dual.abs()).sum::<f32>() / diagonal.len() as f32 + 1e-6;
        let raised: Vec<f32> = diagonal.iter().map(|dual| dual + self.shift * (dual.abs() + mean) / 2.0).collect();
        let attempt = derivative.cholesky(*isa, &raised);
        let rows = attempt.as_ref().err().map_or(raised.len(), |&row| row) as u64;
        let summing = |factor| Phase::Summing(DualBound::new(next_rows.clone(), cuts, factor));
        self.phase = match attempt {
            Ok(factor) if has_failed || self.shift < SHIFTS.start => summing(factor),
            Ok(factor) => {
                self.shift /= search.parameters.semidefinite_shift_step;
                Phase::Shifting { factor: Some(factor), has_failed }
            }
            Err(_) => {
                self.shift *= search.parameters.semidefinite_shift_step;
                factor.map_or(Phase::Shifting { factor: None, has_failed: true }, summing)
            }
        };
        let course = if self.shift < SHIFTS.end { Course::Going } else { Course::Hopeless };
        Step { work: 1000 + 5 * rows.pow(2) + rows.pow(3) / 80, deduction: None, course }
    }

    fn end_round(&mut self, search: &Search, bound: &DualBound) -> Step {
        let parameters = search.parameters;
        let (deduction, pairs) = (bound.deduction(&self.lagrangian.program, search), bound.total.rounded_up());
        let is_still = (std::mem::replace(&mut self.previous, pairs) - pairs).abs()
            <= parameters.semidefinite_settled * (pairs.abs() + 1.0);
        let is_over = is_still
            && f64::from(self.shift) < parameters.semidefinite_settled
            && self.updates > parameters.semidefinite_fewest_updates
            || self.updates >= parameters.semidefinite_most_updates;
        self.update(search);
        let separation =
            if self.shift < parameters.semidefinite_cut_shift { self.lagrangian.separate(&search.stop) } else { 0 };
        self.ascent
            .shake(self.rank, (parameters.semidefinite_shake * self.shift).min(parameters.semidefinite_most_shake));
        self.round_end = self.updates
            + (self.updates / 4).clamp(parameters.semidefinite_shortest_round, parameters.semidefinite_longest_round);
        Step {
            work: 1000 + separation,
            deduction: Some(deduction),
            course: if is_over { Course::Converged } else { Course::Going },
        }
    }
}
