//! The primal and the dual simplex method.
//!
//! Set partitioning is highly degenerate, so each phase first shifts the side that it keeps feasible by small, uneven
//! amounts. Recomputing the solution undoes the shifts, and the other phase mends what that leaves.

use std::sync::Arc;

use super::matrix::Matrix;
use super::ranking::Ranking;
use super::state::{Lp, MANY_ROWS, Variable};
use super::sums::sum_at;
use super::vector::Vector;

/// A level or a reduced cost on the wrong side of zero by less than this is taken for rounding.
const FEASIBILITY: f64 = 1e-9;
/// A smaller entry is never a pivot, as dividing by it would magnify the rounding.
const LEAST_PIVOT: f64 = 1e-7;
/// The simplex stops early only this far below a cutoff. A caller's bound has a margin, so a value that is below the
/// cutoff by mere rounding would neither close its node nor leave a solution to branch on.
const CLEARLY: f64 = 1e-4;
/// The first shift against degeneracy: far above the tolerance of feasibility, and far below the differences between
/// costs.
const SHIFT: f64 = 2e-7;
/// The shift shrinks with each finished phase. Below this, the phases are only chasing each other's rounding.
const LEAST_SHIFT: f64 = 1e-12;
/// The solution is recomputed, and checked, after this many pivots, or as many as there are rows.
const PHASE_PIVOTS: usize = 400;
/// The basis is set up anew once its solution misses an equation by more than this.
const MOST_ERROR: f64 = 1e-9;

/// The image of a column and the row of the tableau, for one pivot.
#[derive(Default)]
struct Tableau {
    column: Vector,
    /// The variables that are not basic and have an entry in the pivot row.
    row: Vec<(u32, f64)>,
    inverse_row: Vector,
    /// In a large LP: the entries of the pivot row while they are added up.
    sums: Vector,
    spare: Vector,
    /// The steepness of each row in the dual method, and of each variable in the primal one.
    ranking: Ranking,
    ratio_test: RatioTest,
}

/// Harris's test: the largest pivot among the ratios that are nearly the least.
struct RatioTest {
    limit: f64,
    /// The offers that were within the limit at their time: each one's place, room and pace.
    near: Vec<(usize, f64, f64)>,
}

impl Default for RatioTest {
    fn default() -> Self {
        Self { limit: f64::INFINITY, near: Vec::new() }
    }
}

impl RatioTest {
    /// Offers a value that has `room` to fall, and falls at `pace`.
    #[inline]
    fn offer(&mut self, at: usize, room: f64, pace: f64) {
        // Both tests together seldom hold, so the processor predicts them.
        if (room <= self.limit * pace) & (pace > LEAST_PIVOT) {
            self.limit = self.limit.min((room.max(0.0) + FEASIBILITY / 4.0) / pace);
            self.near.push((at, room, pace));
        }
    }

    fn choose(&mut self) -> Option<usize> {
        let limit = std::mem::replace(&mut self.limit, f64::INFINITY);
        let near = self.near.drain(..).filter(|&(_, room, pace)| room <= limit * pace);
        near.max_by(|a, b| a.2.total_cmp(&b.2)).map(|(at, ..)| at)
    }
}

/// A number from 1 to 2 that varies irregularly with `index`.
fn uneven(index: usize) -> f64 {
    1.0 + f64::from((index as u32).wrapping_mul(0x9e37_79b9) >> 16) / 65536.0
}

impl Lp {
    /// Pivots towards the optimum, but stops after `most_pivots`, or once the optimum is known to be below `cutoff`.
    /// Says whether it ended for one of the other reasons than the number of pivots.
    pub(crate) fn solve(&mut self, cutoff: f64, most_pivots: usize) -> bool {
        self.restore();
        let (mut tableau, mut left, mut shift) = (Tableau::default(), most_pivots, SHIFT);
        loop {
            if self.recompute() > MOST_ERROR {
                self.refactor();
                self.recompute();
            }
            let improvable = |(variable, reduced): (&Variable, &f64)| !variable.banned && *reduced > FEASIBILITY;
            let dual_feasible = !self.variables.iter().zip(&self.reduced).any(improvable);
            let primal_feasible = (0..self.rows.len()).all(|row| self.steepness(row) == 0.0);
            if dual_feasible && (primal_feasible || self.objective() < cutoff - CLEARLY / 2.0) || shift < LEAST_SHIFT {
                return true;
            } else if left == 0 || self.must_stop() {
                return false;
            }
            let budget = left.min(PHASE_PIVOTS.max(self.rows.len()));
            let pivots = if primal_feasible {
                self.primal_phase(&mut tableau, shift, budget)
            } else {
                self.dual_phase(&mut tableau, shift, budget, if dual_feasible { cutoff } else { f64::NEG_INFINITY })
            };
            left -= pivots.max(1);
            if pivots < budget {
                shift /= 8.0;
            }
        }
    }

    /// An estimate of the optimum from at most this many dual pivots. The solution is left unfit for use.
    pub(crate) fn probe(&mut self, cutoff: f64, most_pivots: usize) -> f64 {
        self.restore();
        self.recompute();
        self.dual_phase(&mut Tableau::default(), SHIFT, most_pivots, cutoff);
        self.basis.iter().zip(&self.levels).map(|(&at, level)| self.variables[at].cost * level).sum()
    }

    fn must_stop(&self) -> bool {
        self.rows.len() > MANY_ROWS && self.stop.is_set()
    }

    /// How much a row should leave the basis, by dual steepest edge.
    #[inline]
    fn steepness(&self, row: usize) -> f64 {
        let level = self.levels[row];
        let violation = if self.variables[self.basis[row]].banned { level.abs() } else { -level };
        if violation > FEASIBILITY { violation * violation / self.solver.norms()[row] } else { 0.0 }
    }

    fn dual_phase(&mut self, tableau: &mut Tableau, shift: f64, budget: usize, cutoff: f64) -> usize {
        for (at, (reduced, variable)) in self.reduced.iter_mut().zip(&self.variables).enumerate() {
            if !variable.basic {
                *reduced = -reduced.abs() - shift * uneven(at);
            }
        }
        let mut objective = self.objective();
        tableau.ranking.reset((0..self.rows.len()).map(|row| self.steepness(row)));
        for pivots in 0..budget {
            let Some(row) = tableau.ranking.best().filter(|_| objective >= cutoff - CLEARLY && !self.must_stop())
            else {
                return pivots;
            };
            self.fill_row(row, tableau);
            let direction = self.levels[row].signum();
            for &(at, entry) in &tableau.row {
                tableau.ratio_test.offer(at as usize, -self.reduced[at as usize], entry * direction);
            }
            let Some(entering) = tableau.ratio_test.choose() else { return pivots };
            self.reduced[entering] = self.reduced[entering].min(0.0);
            self.image(entering, &mut tableau.column);
            objective += self.reduced[entering] * self.levels[row] / tableau.column.values()[row];
            self.update_norms(row, &tableau.inverse_row, &tableau.column, &mut tableau.spare);
            if !self.exchange(row, entering, tableau) {
                return budget;
            }
            tableau.column.for_each(|row, _| tableau.ranking.set(row, self.steepness(row)));
        }
        budget
    }

    fn primal_phase(&mut self, tableau: &mut Tableau, shift: f64, budget: usize) -> usize {
        for (row, (level, &at)) in self.levels.iter_mut().zip(&self.basis).enumerate() {
            *level = if self.variables[at].banned { 0.0 } else { level.max(0.0) + shift * uneven(row) };
        }
        // Devex weights, which estimate the squared lengths of the edges.
        let mut weights: Vec<f64> = self.variables.iter().map(|variable| f64::from(variable.len)).collect();
        let steepness = |lp: &Self, at: usize, weight: f64| {
            let reduced = lp.reduced[at];
            reduced * reduced / weight * f64::from(u8::from((reduced > FEASIBILITY) & !lp.variables[at].banned))
        };
        tableau.ranking.reset(weights.iter().enumerate().map(|(at, &weight)| steepness(self, at, weight)));
        for pivots in 0..budget {
            let Some(entering) = tableau.ranking.best().filter(|_| !self.must_stop()) else { return pivots };
            self.image(entering, &mut tableau.column);
            tableau.column.for_each(|row, entry| {
                let pace = if self.variables[self.basis[row]].banned { entry.abs() } else { entry };
                tableau.ratio_test.offer(row, self.levels[row], pace);
            });
            let Some(row) = tableau.ratio_test.choose() else { return pivots };
            self.levels[row] = if self.variables[self.basis[row]].banned { 0.0 } else { self.levels[row].max(0.0) };
            self.fill_row(row, tableau);
            let weight = (1.0 + tableau.column.squared_length()) / tableau.column.values()[row].powi(2);
            weights[self.basis[row]] = weight.max(1.0);
            if !self.exchange(row, entering, tableau) {
                return budget;
            }
            tableau.ranking.set(entering, 0.0);
            for (at, entry) in tableau.row.iter().map(|&(at, entry)| (at as usize, entry)) {
                weights[at] = weights[at].max(entry * entry * weight);
                tableau.ranking.set(at, steepness(self, at, weights[at]));
            }
        }
        budget
    }

    fn fill_row(&mut self, row: usize, tableau: &mut Tableau) {
        self.inverse_row(row, &mut tableau.inverse_row);
        let weights = tableau.inverse_row.values();
        if weights.len() > self.most_dense && 3 * tableau.inverse_row.count() < weights.len() {
            return self.fill_sparse_row(tableau);
        }
        tableau.row.resize(self.variables.len(), (0, 0.0));
        let mut filled = 0;
        let mut record = |at: usize, variable: &Variable, entry: f64| {
            tableau.row[filled] = (at as u32, entry);
            filled += usize::from((entry.abs() > 1e-12) & !variable.basic & !variable.banned);
        };
        let (slacks, columns) = self.variables.split_at(2 * weights.len());
        for (row, (&weight, [shortage, surplus])) in weights.iter().zip(slacks.as_chunks::<2>().0).enumerate() {
            record(2 * row, shortage, weight);
            record(2 * row + 1, surplus, -weight);
        }
        for (at, variable) in columns.iter().enumerate() {
            record(slacks.len() + at, variable, sum_at(weights, variable.rows(&self.entries)));
        }
        tableau.row.truncate(filled);
        self.work += (self.entries.len() / 2 + 4 * self.variables.len()) as u64;
    }

    /// Visits only the rows in which the inverse's row has an entry.
    fn fill_sparse_row(&mut self, tableau: &mut Tableau) {
        let Tableau { row, inverse_row, sums, .. } = tableau;
        let by_row = self.by_row.get_or_insert_with(|| {
            self.work += 8 * self.entries.len() as u64;
            let entries = (0..).zip(&self.variables).flat_map(|(at, variable)| {
                variable.rows(&self.entries).iter().map(move |&row| (row.into(), (at, variable.sign())))
            });
            Arc::new(Matrix::gather(self.rows.len(), entries))
        });
        sums.reset(self.variables.len());
        inverse_row.for_each(|at, weight| self.work += 4 + 2 * by_row.add_to(at, weight, sums) as u64);
        row.resize(sums.count(), (0, 0.0));
        self.work += 10 * row.len() as u64;
        let mut filled = 0;
        sums.drain(|at, entry| {
            row[filled] = (at as u32, entry);
            filled += usize::from((entry.abs() > 1e-12) & !self.variables[at].basic & !self.variables[at].banned);
        });
        row.truncate(filled);
    }

    /// False if the solution must be recomputed.
    fn exchange(&mut self, row: usize, entering: usize, tableau: &Tableau) -> bool {
        let (pivot, leaving) = (tableau.column.values()[row], self.basis[row]);
        let (primal_step, dual_step) = (self.levels[row] / pivot, self.reduced[entering] / pivot);
        tableau.column.for_each(|at, entry| self.levels[at] -= primal_step * entry);
        self.levels[row] = primal_step;
        for &(at, entry) in &tableau.row {
            self.reduced[at as usize] -= dual_step * entry;
        }
        (self.reduced[entering], self.reduced[leaving]) = (0.0, -dual_step);
        (self.variables[entering].basic, self.variables[leaving].basic) = (true, false);
        self.basis[row] = entering;
        self.follow_pivot(row, &tableau.column)
    }
}
