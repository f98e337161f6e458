//! Solving with the basis: by its inverse where it is small, and by sparse factors where it is large.

use super::dense::Inverse;
use super::matrix::Matrix;
use super::sparse::Factors;
use super::state::{Lp, Solver, Variable};
use super::sums::{dot, sum_at};
use super::vector::Vector;

impl Lp {
    pub(super) fn restore(&mut self) {
        if matches!(self.solver, Solver::Stale) {
            self.refactor();
        }
    }

    /// Sets the solver up anew. A column that has become dependent gives way to a slack; false if any did.
    pub(super) fn refactor(&mut self) -> bool {
        self.basis.iter().for_each(|&at| self.variables[at].basic = false);
        let is_regular = if self.rows.len() > self.most_dense { self.factor() } else { self.invert() };
        self.basis.iter().for_each(|&at| self.variables[at].basic = true);
        is_regular
    }

    fn factor(&mut self) -> bool {
        let (mut columns, mut rows) = (Matrix::default(), Vec::new());
        for variable in self.basis.iter().map(|&at| &self.variables[at]) {
            variable.rows(&self.entries).clone_into(&mut rows);
            rows.sort_unstable();
            columns.push(rows.chunk_by(u16::eq).map(|same| (same[0].into(), same.len() as f64 * variable.sign())));
        }
        let (size, mut is_regular) = (self.rows.len(), true);
        let (factors, work) = Factors::new(&columns, |place, row| (self.basis[place], is_regular) = (2 * row, false));
        let norms = match std::mem::replace(&mut self.solver, Solver::Stale) {
            Solver::Sparse { norms, .. } => norms,
            _ => vec![1.0; size],
        };
        self.solver = Solver::Sparse { factors: Box::new(factors), norms };
        self.work += work;
        is_regular
    }

    /// This reorders the basis.
    fn invert(&mut self) -> bool {
        let size = self.rows.len();
        let mut wanted = std::mem::replace(&mut self.basis, (0..size).map(|row| 2 * row).collect());
        // Short columns first keep the inverse sparse for longer.
        wanted.sort_by_key(|&at| (self.variables[at].len, at));
        let (mut inverse, mut settled, mut column) = (Inverse::identity(self.isa, size), vec![false; size], Vec::new());
        for at in wanted {
            let variable = self.variables[at];
            inverse.times_column(variable.rows(&self.entries), variable.sign(), &mut column);
            let open = (0..size).filter(|&row| !settled[row] && column[row].abs() > 1e-6);
            if let Some(row) = open.max_by(|&a, &b| column[a].abs().total_cmp(&column[b].abs())) {
                self.work += (inverse.pivot(row, &column) / 6 + size * (2 + variable.len as usize)) as u64;
                (self.basis[row], settled[row]) = (at, true);
            }
        }
        self.solver = Solver::Dense(inverse);
        !settled.contains(&false)
    }

    /// Sets the levels and the duals that the basis gives.
    pub(super) fn solve_basis(&mut self) {
        let rhs: Vec<f64> = self.rows.iter().map(|row| row.rhs).collect();
        let costs = self.basis.iter().map(|&at| self.variables[at].cost);
        match &mut self.solver {
            Solver::Stale => {}
            Solver::Dense(inverse) => {
                self.levels.clear();
                self.levels.extend((0..rhs.len()).map(|row| dot(inverse.row(row), &rhs)));
                self.duals = inverse.combine(costs);
                self.work += rhs.len().pow(2) as u64 / 2;
            }
            Solver::Sparse { factors, .. } => {
                let result = &mut Vector::default();
                self.work += factors.solve(|add| (0..).zip(rhs).for_each(|(row, rhs)| add(row, rhs)), result, false);
                result.values().clone_into(&mut self.levels);
                self.work += factors.solve_transposed(costs.enumerate(), result);
                result.values().clone_into(&mut self.duals);
            }
        }
    }

    /// The inverse times the column of the variable that is to enter.
    pub(super) fn image(&mut self, at: usize, result: &mut Vector) {
        let (rows, sign) = (self.variables[at].rows(&self.entries), self.variables[at].sign());
        match &mut self.solver {
            Solver::Stale => {}
            Solver::Dense(inverse) => {
                result.fill(|values| inverse.times_column(rows, sign, values));
                self.work += (inverse.size() * (4 + rows.len()) / 2) as u64;
            }
            Solver::Sparse { factors, .. } => {
                self.work += factors.solve(|add| rows.iter().for_each(|&row| add(row.into(), sign)), result, true);
            }
        }
    }

    pub(super) fn inverse_row(&mut self, row: usize, result: &mut Vector) {
        match &mut self.solver {
            Solver::Stale => {}
            Solver::Dense(inverse) => result.fill(|values| inverse.row(row).clone_into(values)),
            Solver::Sparse { factors, .. } => self.work += factors.solve_transposed([(row, 1.0)].into_iter(), result),
        }
    }

    /// Updates the estimates of the norms for a pivot in this row (Forrest and Goldfarb, 1992).
    pub(super) fn update_norms(&mut self, row: usize, inverse_row: &Vector, column: &Vector, products: &mut Vector) {
        let Solver::Sparse { factors, norms } = &mut self.solver else { return };
        self.work += factors.solve(|add| inverse_row.for_each(add), products, false);
        let (own, reciprocal) = (inverse_row.squared_length(), 1.0 / column.values()[row]);
        column.for_each(|at, entry| {
            let ratio = entry * reciprocal;
            norms[at] = (norms[at] + ratio * (ratio * own - 2.0 * products.values()[at])).max(0.05);
        });
        norms[row] = own * reciprocal * reciprocal;
    }

    /// Follows the basis, which has the column of this image in `row` now. False if the basis had to be changed further.
    pub(super) fn follow_pivot(&mut self, row: usize, column: &Vector) -> bool {
        match &mut self.solver {
            Solver::Stale => false,
            Solver::Dense(inverse) => {
                self.work += inverse.pivot(row, column.values()) as u64 / 6;
                true
            }
            Solver::Sparse { factors, .. } if factors.is_worn() => self.refactor(),
            Solver::Sparse { factors, .. } => {
                factors.update(row, column.values()[row]);
                // Each pivot also walks the column a few times, and the rankings.
                self.work += (500 + 16 * column.count() + self.variables.len() / 16) as u64;
                true
            }
        }
    }

    /// Computes the solution from the inverse, and returns how far it is from solving the basis's equations.
    pub(super) fn recompute(&mut self) -> f64 {
        let mut residual: Vec<f64> = self.rows.iter().map(|row| row.rhs).collect();
        self.solve_basis();
        let reduced =
            |variable: &Variable| variable.cost - variable.sign() * sum_at(&self.duals, variable.rows(&self.entries));
        self.reduced.clear();
        self.reduced.extend(self.variables.iter().map(reduced));
        let mut error = 0.0f64;
        for (&at, level) in self.basis.iter().zip(&self.levels) {
            let variable = &self.variables[at];
            variable.rows(&self.entries).iter().for_each(|&row| residual[row as usize] -= level * variable.sign());
            error = error.max(std::mem::take(&mut self.reduced[at]).abs() / (10.0 + variable.cost.abs()));
        }
        self.work += self.entries.len() as u64;
        residual.iter().fold(error, |error, left| error.max(left.abs()))
    }
}
