//! Solving with the basis: by its inverse where it is small, and by sparse factors where it is large.

use itertools::Itertools;

use super::dense::Inverse;
use super::sparse::Factors;
use super::{Lp, dot};

#[derive(Clone)]
pub(super) enum Solver {
    /// Must be rebuilt from the basis before use.
    Stale,
    Dense(Inverse),
    Sparse {
        factors: Factors,
        /// Estimates of the squared lengths of the inverse's rows.
        norms: Vec<f64>,
        /// All zero between uses.
        rhs: Vec<f64>,
    },
}

impl Solver {
    pub(super) fn norms(&self) -> &[f64] {
        match self {
            Self::Stale => &[],
            Self::Dense(inverse) => &inverse.norms,
            Self::Sparse { norms, .. } => norms,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::Stale => 0,
            Self::Dense(inverse) => 8 * inverse.size().pow(2),
            Self::Sparse { factors, .. } => factors.bytes(),
        }
    }
}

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
        let column = |&at: &usize| {
            let variable = &self.variables[at];
            let counts = variable.rows(&self.entries).iter().sorted_unstable().dedup_with_count();
            counts.map(|(count, &row)| (u32::from(row), count as f64 * variable.sign())).collect()
        };
        let (size, mut is_regular) = (self.rows.len(), true);
        let (factors, work) = Factors::new(self.basis.iter().map(column).collect(), |place, row| {
            (self.basis[place], is_regular) = (2 * row, false);
        });
        let norms = match std::mem::replace(&mut self.solver, Solver::Stale) {
            Solver::Sparse { norms, .. } => norms,
            _ => vec![1.0; size],
        };
        self.solver = Solver::Sparse { factors, norms, rhs: vec![0.0; size] };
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
        let mut rhs: Vec<f64> = self.rows.iter().map(|row| row.rhs).collect();
        let costs = self.basis.iter().map(|&at| self.variables[at].cost);
        match &self.solver {
            Solver::Stale => {}
            Solver::Dense(inverse) => {
                self.levels.clear();
                self.levels.extend((0..rhs.len()).map(|row| dot(inverse.row(row), &rhs)));
                self.duals = inverse.combine(costs);
                self.work += rhs.len().pow(2) as u64 / 2;
            }
            Solver::Sparse { factors, .. } => {
                self.work += factors.solve(&mut rhs, &mut self.levels);
                self.work += factors.solve_transposed(&mut costs.collect_vec(), &mut self.duals);
            }
        }
    }

    /// The inverse times a variable's column.
    pub(super) fn image(&mut self, at: usize, result: &mut Vec<f64>) {
        let (rows, sign) = (self.variables[at].rows(&self.entries), self.variables[at].sign());
        match &mut self.solver {
            Solver::Stale => {}
            Solver::Dense(inverse) => {
                inverse.times_column(rows, sign, result);
                self.work += (result.len() * (4 + rows.len()) / 2) as u64;
            }
            Solver::Sparse { factors, rhs, .. } => {
                rows.iter().for_each(|&row| rhs[row as usize] += sign);
                self.work += factors.solve(rhs, result) + 4 * result.len() as u64;
            }
        }
    }

    pub(super) fn inverse_row(&mut self, row: usize, result: &mut Vec<f64>) {
        match &mut self.solver {
            Solver::Stale => {}
            Solver::Dense(inverse) => inverse.row(row).clone_into(result),
            Solver::Sparse { factors, rhs, .. } => {
                rhs[row] = 1.0;
                self.work += factors.solve_transposed(rhs, result);
            }
        }
    }

    /// Updates the estimates of the norms for a pivot in this row (Forrest and Goldfarb, 1992).
    pub(super) fn update_norms(&mut self, row: usize, inverse_row: &[f64], column: &[f64], spare: &mut Vec<f64>) {
        let Solver::Sparse { factors, norms, rhs } = &mut self.solver else { return };
        rhs.copy_from_slice(inverse_row);
        self.work += factors.solve(rhs, spare) + 2 * norms.len() as u64;
        let (own, reciprocal) = (dot(inverse_row, inverse_row), 1.0 / column[row]);
        for ((norm, entry), product) in norms.iter_mut().zip(column).zip(spare) {
            let ratio = entry * reciprocal;
            *norm = (*norm + ratio * (ratio * own - 2.0 * *product)).max(0.05);
        }
        norms[row] = own * reciprocal * reciprocal;
    }

    /// Follows the basis, which has the column of this image in `row` now. False if the basis had to be changed further.
    pub(super) fn follow_pivot(&mut self, row: usize, column: &[f64]) -> bool {
        match &mut self.solver {
            Solver::Stale => false,
            Solver::Dense(inverse) => {
                self.work += inverse.pivot(row, column) as u64 / 6;
                true
            }
            Solver::Sparse { factors, .. } if factors.is_worn() => self.refactor(),
            Solver::Sparse { factors, .. } => {
                factors.update(row, column);
                // Each pivot also scans all rows and all variables a few times.
                self.work += (12 * column.len() + 3 * self.variables.len()) as u64;
                true
            }
        }
    }
}
