//! Making an LP, reading its solution, and changing its columns and rows between warm starts.

use std::sync::Arc;

use super::state::{ColumnId, Kind, Lp, MANY_ROWS, Row, Solver, Variable};
use crate::Stop;
use crate::numerics::simd::Isa;

impl Lp {
    pub(crate) fn new(isa: Isa, rows: &[Row], flexible_rows: usize, stop: &Stop) -> Self {
        let mut simplex = Self {
            isa,
            rows: Vec::new(),
            flexible_rows,
            stop: Arc::new(stop.clone()),
            variables: Vec::new(),
            entries: Vec::new(),
            by_row: None,
            basis: Vec::new(),
            solver: Solver::Stale,
            most_dense: MANY_ROWS,
            levels: Vec::new(),
            duals: Vec::new(),
            reduced: Vec::new(),
            work: 0,
        };
        simplex.change_rows(|_| true, rows, |_, _| ());
        simplex
    }

    /// Makes the LP factor its basis, and not invert it, when it is next set up with more rows than this.
    pub(crate) fn factor_above(&mut self, rows: usize) {
        self.most_dense = rows;
    }

    /// Roughly the nanoseconds spent since the last call.
    pub(crate) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    pub(crate) fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The duals, each finite and inside its interval whatever the LP has come to.
    pub(crate) fn prices(&self) -> Vec<f64> {
        let clamped = |(row, &dual): (&Row, &f64)| if dual.is_nan() { row.low } else { dual.clamp(row.low, row.high) };
        self.rows.iter().zip(&self.duals).map(clamped).collect()
    }

    /// The value of the dual solution.
    pub(crate) fn objective(&self) -> f64 {
        self.rows.iter().zip(&self.duals).map(|(row, dual)| row.rhs * dual).sum()
    }

    /// The basic columns that are not banned, with their values.
    pub(crate) fn basic_columns(&self) -> impl Iterator<Item = (ColumnId, f64)> + '_ {
        self.basis.iter().zip(&self.levels).filter_map(|(&at, &level)| match self.variables[at] {
            Variable { kind: Kind::Column(id), banned: false, .. } => Some((id, level)),
            _ => None,
        })
    }

    /// For each row with a basic slack, by how much the columns fall short of its right-hand side.
    pub(crate) fn shortages(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let slacks = self.basis.iter().zip(&self.levels).filter(|&(&at, _)| at < 2 * self.rows.len());
        slacks.map(|(&at, &level)| (at / 2, level * self.variables[at].sign()))
    }

    /// The columns that are not banned.
    pub(crate) fn columns(&self) -> impl Iterator<Item = ColumnId> + '_ {
        self.variables.iter().filter_map(|variable| match variable.kind {
            Kind::Column(id) if !variable.banned => Some(id),
            _ => None,
        })
    }

    pub(crate) fn set_interval(&mut self, row: usize, low: f64, high: f64) {
        (self.rows[row].low, self.rows[row].high) = (low, high);
        (self.variables[2 * row].cost, self.variables[2 * row + 1].cost) = (low, -high);
    }

    pub(crate) fn add_column(&mut self, id: ColumnId, cost: f64, rows: impl Iterator<Item = u16>) {
        self.push(Variable { kind: Kind::Column(id), cost, start: 0, len: 0, basic: false, banned: false }, rows);
        // If even the highest duals did not pay for the column, the LP would be unbounded.
        let Some(rows) = self.variables.last().map(|variable| variable.rows(&self.entries)) else { return };
        let unpaid = cost - rows.iter().map(|&row| self.rows[row as usize].high).sum::<f64>();
        if unpaid > 0.0 {
            let raised: Vec<usize> =
                rows.iter().map(|&row| row as usize).filter(|&row| row < self.flexible_rows).collect();
            for &row in &raised {
                self.set_interval(row, self.rows[row].low, self.rows[row].high + 1.5 * unpaid / raised.len() as f64);
            }
        }
    }

    /// Forces the columns that `banned` picks to zero.
    pub(crate) fn ban(&mut self, banned: impl Fn(ColumnId) -> bool) {
        for variable in &mut self.variables {
            variable.banned |= matches!(variable.kind, Kind::Column(id) if banned(id));
        }
        // Forgetting them renumbers the others, which in a large LP is worth it only for many.
        if self.by_row.is_none() || 8 * self.variables.iter().filter(|it| it.banned).count() > self.variables.len() {
            self.retain(|variable| !variable.banned);
        }
        self.work += 4 * self.variables.len() as u64;
    }

    /// Forgets the columns that are not basic, unless `keep` picks them.
    pub(crate) fn keep_columns(&mut self, keep: impl Fn(ColumnId) -> bool) {
        self.retain(|variable| !matches!(variable.kind, Kind::Column(id) if variable.banned || !keep(id)));
    }

    fn retain(&mut self, keep: impl Fn(&Variable) -> bool) {
        let mut renumbered = vec![0; self.variables.len()];
        let (mut kept, mut filled) = (0, 0);
        for (at, new) in renumbered.iter_mut().enumerate() {
            let variable = self.variables[at];
            if variable.basic || keep(&variable) {
                self.entries
                    .copy_within(variable.start as usize..variable.start as usize + variable.len as usize, filled);
                self.variables[kept] = Variable { start: filled as u32, ..variable };
                *new = kept;
                kept += 1;
                filled += variable.len as usize;
            }
        }
        self.work += 8 * self.variables.len() as u64;
        self.by_row.take_if(|_| kept < self.variables.len());
        self.variables.truncate(kept);
        self.entries.truncate(filled);
        self.basis.iter_mut().for_each(|at| *at = renumbered[*at]);
    }

    /// Drops the rows that `keep` does not pick, each of which must have a basic slack, and then adds rows.
    /// `entries_of` appends the places in `added` of a column's entries, each as often as its coefficient says.
    pub(crate) fn change_rows(
        &mut self,
        keep: impl Fn(usize) -> bool,
        added: &[Row],
        mut entries_of: impl FnMut(ColumnId, &mut Vec<u16>),
    ) {
        let old_rows = self.rows.len();
        let kept: Vec<usize> = (0..old_rows).filter(|&row| keep(row)).collect();
        assert!(u16::try_from(kept.len() + added.len()).is_ok(), "rows are numbered in 16 bits");
        let mut new_row = vec![None; old_rows];
        kept.iter().enumerate().for_each(|(new, &old)| new_row[old] = Some(new as u16));
        let positions: Vec<usize> =
            (0..old_rows).filter(|&at| self.basis[at] >= 2 * old_rows || keep(self.basis[at] / 2)).collect();
        assert_eq!(positions.len(), kept.len(), "a row that is dropped must have a basic slack");
        let mut new = Vec::new();
        match &mut self.solver {
            Solver::Dense(inverse) if kept.len() + added.len() <= self.most_dense => {
                let mut negated = vec![vec![0.0; old_rows]; added.len()];
                for (position, &at) in self.basis.iter().enumerate() {
                    if let Kind::Column(id) = self.variables[at].kind {
                        entries_of(id, &mut new);
                        new.drain(..).for_each(|row| negated[usize::from(row)][position] -= 1.0);
                    }
                }
                let border: Vec<_> = negated.into_iter().map(|row| inverse.combine(row.into_iter())).collect();
                inverse.reshape(&positions, &kept, &border);
                self.work += inverse.size().pow(2) as u64;
            }
            solver => *solver = Solver::Stale,
        }

        let (variables, entries) = (std::mem::take(&mut self.variables), std::mem::take(&mut self.entries));
        self.rows = kept.iter().map(|&row| self.rows[row]).chain(added.iter().copied()).collect();
        for row in 0..self.rows.len() {
            for (kind, cost) in [(Kind::Shortage, self.rows[row].low), (Kind::Surplus, -self.rows[row].high)] {
                self.push(
                    Variable { kind, cost, start: 0, len: 0, basic: false, banned: false },
                    std::iter::once(row as u16),
                );
            }
        }
        for variable in &variables[2 * old_rows..] {
            let Kind::Column(id) = variable.kind else { continue };
            let old = variable.rows(&entries).iter().filter_map(|&row| new_row[row as usize]);
            entries_of(id, &mut new);
            self.push(*variable, old.chain(new.drain(..).map(|row| kept.len() as u16 + row)));
        }
        let renumber = |at: usize| match new_row.get(at / 2) {
            Some(row) => 2 * row.map_or(0, usize::from) + at % 2,
            None => at + 2 * self.rows.len() - 2 * old_rows,
        };
        let slacks = (kept.len()..self.rows.len()).map(|row| 2 * row);
        self.basis = positions.iter().map(|&position| renumber(self.basis[position])).chain(slacks).collect();
        self.basis.iter().for_each(|&at| self.variables[at].basic = true);
        self.work += (20 * self.variables.len() + 3 * self.entries.len()) as u64;
        self.restore();
        self.recompute();
    }

    fn push(&mut self, variable: Variable, rows: impl Iterator<Item = u16>) {
        let start = self.entries.len();
        self.by_row = None;
        self.entries.extend(rows);
        let len = u16::try_from(self.entries.len() - start).expect("the coefficients of a column add up to 16 bits");
        self.variables.push(Variable { start: start as u32, len, ..variable });
    }

    /// Becomes a copy of `source`, in the memory that this already has.
    pub(crate) fn copy_from(&mut self, source: &Self) {
        self.rows.clone_from(&source.rows);
        self.variables.clone_from(&source.variables);
        self.entries.clone_from(&source.entries);
        self.by_row.clone_from(&source.by_row);
        self.basis.clone_from(&source.basis);
        match (&mut self.solver, &source.solver) {
            (Solver::Dense(own), Solver::Dense(other)) => own.copy_from(other),
            (own, other) => own.clone_from(other),
        }
        self.work += (self.bytes() / 16) as u64;
    }

    pub(crate) fn bytes(&self) -> usize {
        let by_row = self.by_row.as_ref().map_or(0, |by_row| by_row.bytes());
        self.solver.bytes() + by_row + 32 * self.variables.len() + 2 * self.entries.len() + 64 * self.rows.len()
    }

    /// Frees the inverse, which is rebuilt from the basis when it is next needed.
    pub(crate) fn put_away(&mut self) {
        (self.solver, self.by_row) = (Solver::Stale, None);
    }
}
