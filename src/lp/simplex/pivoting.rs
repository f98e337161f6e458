//! The primal and the dual simplex method.
//!
//! Set partitioning is highly degenerate, so each phase first shifts the side that it keeps feasible by small, uneven
//! amounts. Recomputing the solution undoes the shifts, and the other phase mends what that leaves.

use super::{Lp, Variable, sum_at};

const FEASIBILITY: f64 = 1e-9;
/// Above the square of mere rounding.
const LEAST_STEEPNESS: f64 = 1e-30;
const LEAST_PIVOT: f64 = 1e-7;
/// The simplex stops early only this far below a cutoff. A caller's bound has a margin, so a value that is below the
/// cutoff by mere rounding would neither close its node nor leave a solution to branch on.
const CLEARLY: f64 = 1e-4;
const SHIFT: f64 = 2e-7;
/// The shift shrinks with each finished phase. Below this, the phases are only chasing each other's rounding.
const LEAST_SHIFT: f64 = 1e-12;
/// The solution is recomputed, and checked, after this many pivots.
const PHASE_PIVOTS: usize = 400;
const MOST_ERROR: f64 = 1e-9;

/// The image of a column and the row of the tableau, for one pivot.
#[derive(Default)]
struct Tableau {
    column: Vec<f64>,
    /// The variables that are not basic and have an entry in the pivot row.
    row: Vec<(u32, f64)>,
    inverse_row: Vec<f64>,
    /// In a large LP: the variables in each row, and the entries of the pivot row while they are added up.
    by_row: Vec<Vec<u32>>,
    sums: Vec<f64>,
    spare: Vec<f64>,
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
            let primal_feasible = self.worst_row().is_none();
            if dual_feasible && (primal_feasible || self.objective() < cutoff - CLEARLY / 2.0) || shift < LEAST_SHIFT {
                return true;
            } else if left == 0 || self.must_stop() {
                return false;
            }
            let budget = left.min(PHASE_PIVOTS);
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

    /// The row to leave the basis, by dual steepest edge.
    fn worst_row(&self) -> Option<usize> {
        let (mut worst, mut worst_row) = (LEAST_STEEPNESS, None);
        let norms = self.solver.norms();
        for (row, (&level, &at)) in self.levels.iter().zip(&self.basis).enumerate() {
            // The first test seldom holds, so the processor predicts it.
            let violation = if self.variables[at].banned { level.abs() } else { -level };
            if violation * violation.abs() > worst * norms[row] && violation > FEASIBILITY {
                (worst, worst_row) = (violation * violation / norms[row], Some(row));
            }
        }
        worst_row
    }

    fn dual_phase(&mut self, tableau: &mut Tableau, shift: f64, budget: usize, cutoff: f64) -> usize {
        for (at, (reduced, variable)) in self.reduced.iter_mut().zip(&self.variables).enumerate() {
            if !variable.basic {
                *reduced = -reduced.abs() - shift * uneven(at);
            }
        }
        let mut objective = self.objective();
        for pivots in 0..budget {
            let Some(row) = self.worst_row().filter(|_| objective >= cutoff - CLEARLY && !self.must_stop()) else {
                return pivots;
            };
            self.fill_row(row, tableau);
            let direction = self.levels[row].signum();
            let usable = || {
                tableau
                    .row
                    .iter()
                    .map(|&(at, entry)| (at as usize, entry * direction))
                    .filter(|&(_, entry)| entry > LEAST_PIVOT)
            };
            // Harris's test: the largest pivot among the ratios that are nearly the least.
            let limit = usable()
                .map(|(at, entry)| (FEASIBILITY / 4.0 - self.reduced[at].min(0.0)) / entry)
                .fold(f64::INFINITY, f64::min);
            let near = usable().filter(|&(at, entry)| -self.reduced[at] <= limit * entry);
            let Some((entering, _)) = near.max_by(|a, b| a.1.total_cmp(&b.1)) else { return pivots };
            self.reduced[entering] = self.reduced[entering].min(0.0);
            self.image(entering, &mut tableau.column);
            objective += self.reduced[entering] * self.levels[row] / tableau.column[row];
            self.update_norms(row, &tableau.inverse_row, &tableau.column, &mut tableau.spare);
            if !self.exchange(row, entering, tableau) {
                return budget;
            }
        }
        budget
    }

    fn primal_phase(&mut self, tableau: &mut Tableau, shift: f64, budget: usize) -> usize {
        for (row, (level, &at)) in self.levels.iter_mut().zip(&self.basis).enumerate() {
            *level = if self.variables[at].banned { 0.0 } else { level.max(0.0) + shift * uneven(row) };
        }
        let mut candidates = Vec::new();
        // Devex weights, which estimate the squared lengths of the edges.
        let mut weights: Vec<f64> = self.variables.iter().map(|variable| f64::from(variable.len)).collect();
        for pivots in 0..budget {
            let (mut steepest, mut entering) = (LEAST_STEEPNESS, None);
            for (at, (&reduced, weight)) in self.reduced.iter().zip(&weights).enumerate() {
                if reduced * reduced.abs() > steepest * weight && reduced > FEASIBILITY && !self.variables[at].banned {
                    (steepest, entering) = (reduced * reduced / weight, Some(at));
                }
            }
            let Some(entering) = entering.filter(|_| !self.must_stop()) else { return pivots };
            self.image(entering, &mut tableau.column);
            let blocks = |(row, &entry): (usize, &f64)| {
                let pace = if entry < 0.0 && self.variables[self.basis[row]].banned { -entry } else { entry };
                (pace > LEAST_PIVOT).then_some((row, pace))
            };
            candidates.clear();
            candidates.extend(tableau.column.iter().enumerate().filter_map(blocks));
            let blocking = || candidates.iter().copied();
            let limit = blocking()
                .map(|(row, pace)| (self.levels[row].max(0.0) + FEASIBILITY / 4.0) / pace)
                .fold(f64::INFINITY, f64::min);
            let near = blocking().filter(|&(row, pace)| self.levels[row] <= limit * pace);
            let Some((row, _)) = near.max_by(|a, b| a.1.total_cmp(&b.1)) else { return pivots };
            self.levels[row] = if self.variables[self.basis[row]].banned { 0.0 } else { self.levels[row].max(0.0) };
            self.fill_row(row, tableau);
            let weight = (1.0 + super::dot(&tableau.column, &tableau.column)) / tableau.column[row].powi(2);
            for &(at, entry) in &tableau.row {
                weights[at as usize] = weights[at as usize].max(entry * entry * weight);
            }
            weights[self.basis[row]] = weight.max(1.0);
            if !self.exchange(row, entering, tableau) {
                return budget;
            }
        }
        budget
    }

    fn fill_row(&mut self, row: usize, tableau: &mut Tableau) {
        self.inverse_row(row, &mut tableau.inverse_row);
        let weights = &tableau.inverse_row;
        if weights.len() > self.most_dense && 5 * weights.iter().filter(|&&it| it != 0.0).count() < weights.len() {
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
        let Tableau { row, inverse_row, by_row, sums, .. } = tableau;
        if by_row.is_empty() {
            (*by_row, *sums) = (vec![Vec::new(); self.rows.len()], vec![0.0; self.variables.len()]);
            for (at, variable) in (0..).zip(&self.variables) {
                variable.rows(&self.entries).iter().for_each(|&row| by_row[row as usize].push(at));
            }
            self.work += 6 * self.entries.len() as u64;
        }
        row.clear();
        for (&weight, variables) in inverse_row.iter().zip(by_row).filter(|(weight, _)| **weight != 0.0) {
            for &mut at in variables {
                if sums[at as usize] == 0.0 {
                    row.push((at, 0.0));
                }
                sums[at as usize] += weight;
            }
        }
        self.work += (inverse_row.len() + 10 * row.len()) as u64;
        let mut filled = 0;
        for place in 0..row.len() {
            let at = row[place].0;
            let variable = &self.variables[at as usize];
            row[filled] = (at, variable.sign() * std::mem::take(&mut sums[at as usize]));
            filled += usize::from((row[filled].1.abs() > 1e-12) & !variable.basic & !variable.banned);
        }
        row.truncate(filled);
    }

    /// False if the solution must be recomputed.
    fn exchange(&mut self, row: usize, entering: usize, tableau: &Tableau) -> bool {
        let (pivot, leaving) = (tableau.column[row], self.basis[row]);
        let (primal_step, dual_step) = (self.levels[row] / pivot, self.reduced[entering] / pivot);
        self.levels.iter_mut().zip(&tableau.column).for_each(|(level, entry)| *level -= primal_step * entry);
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
