//! The inverse of a basis, kept in full. Up to some hundred rows, that beats a factorisation.

use super::sums::sum_at;
use crate::numerics::simd::{Isa, Kernel, Vector};

/// Rows are padded to a multiple of this, the doubles in the widest vector register.
const BLOCK: usize = 8;
/// Smaller multiples of the pivot row are dropped, which keeps sparse inverses sparse.
const NEGLIGIBLE: f64 = 1e-12;

#[derive(Clone)]
pub(super) struct Inverse {
    isa: Isa,
    size: usize,
    stride: usize,
    cells: Vec<f64>,
    /// The squared length of each row.
    pub norms: Vec<f64>,
}

impl Inverse {
    pub(super) fn identity(isa: Isa, size: usize) -> Self {
        let stride = size.next_multiple_of(BLOCK);
        let mut cells = vec![0.0; size * stride];
        cells.iter_mut().step_by(stride + 1).for_each(|cell| *cell = 1.0);
        Self { isa, size, stride, cells, norms: vec![1.0; size] }
    }

    pub(super) fn size(&self) -> usize {
        self.size
    }

    pub(super) fn copy_from(&mut self, source: &Self) {
        (self.size, self.stride) = (source.size, source.stride);
        self.cells.clone_from(&source.cells);
        self.norms.clone_from(&source.norms);
    }

    #[inline]
    pub(super) fn row(&self, row: usize) -> &[f64] {
        &self.cells[row * self.stride..][..self.size]
    }

    /// The inverse times `sign` times the column with a one for each entry of `rows`.
    pub(super) fn times_column(&self, rows: &[u16], sign: f64, result: &mut Vec<f64>) {
        result.clear();
        result.extend(self.cells.chunks_exact(self.stride).map(|cells| sign * sum_at(cells, rows)));
    }

    /// The sum of the rows, each times its weight.
    pub(super) fn combine(&self, weights: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut total = vec![0.0; self.size];
        for (row, weight) in weights.enumerate().filter(|&(_, weight)| weight != 0.0) {
            total.iter_mut().zip(self.row(row)).for_each(|(sum, cell)| *sum += weight * cell);
        }
        total
    }

    /// Replaces the basic column of `row` by the one whose image is `column`. Returns how many cells changed.
    pub(super) fn pivot(&mut self, row: usize, column: &[f64]) -> usize {
        self.isa.run(Pivot { inverse: self, row, column })
    }

    /// Keeps the given rows and columns, and then adds the given rows, each with a one in a new column.
    pub(super) fn reshape(&mut self, rows: &[usize], columns: &[usize], added: &[Vec<f64>]) {
        let mut new = Self::identity(self.isa, rows.len() + added.len());
        let sources = rows.iter().map(|&row| self.row(row)).chain(added.iter().map(Vec::as_slice));
        for ((cells, norm), source) in new.cells.chunks_exact_mut(new.stride).zip(&mut new.norms).zip(sources) {
            cells.iter_mut().zip(columns).for_each(|(cell, &column)| *cell = source[column]);
            *norm = cells.iter().map(|cell| cell * cell).sum();
        }
        *self = new;
    }
}

struct Pivot<'a> {
    inverse: &'a mut Inverse,
    row: usize,
    column: &'a [f64],
}

impl Kernel for Pivot<'_> {
    type Output = usize;

    /// Plain loops over blocks, which the compiler widens to the instruction set.
    #[inline(always)]
    fn run<V: Vector>(self) -> usize {
        let Self { inverse: Inverse { cells, norms, stride, .. }, row, column } = self;
        let (above, rest) = cells.split_at_mut(row * *stride);
        let (lead, below) = rest.split_at_mut(*stride);
        let scale = 1.0 / column[row];
        for cell in lead.iter_mut() {
            *cell *= scale;
        }
        norms[row] *= scale * scale;
        let mut changed = 1;
        for (cells, first) in [(above, 0), (below, row + 1)] {
            for (at, cells) in cells.chunks_exact_mut(*stride).enumerate() {
                let factor = column[first + at];
                if factor.abs() <= NEGLIGIBLE {
                    continue;
                }
                let mut squares = [0.0; BLOCK];
                for (block, lead) in cells.as_chunks_mut::<BLOCK>().0.iter_mut().zip(lead.as_chunks::<BLOCK>().0) {
                    let mut new = *block;
                    for lane in 0..BLOCK {
                        new[lane] -= factor * lead[lane];
                        squares[lane] += new[lane] * new[lane];
                    }
                    *block = new;
                }
                let [a, b, c, d, e, f, g, h] = squares;
                norms[first + at] = ((a + e) + (c + g)) + ((b + f) + (d + h));
                changed += 1;
            }
        }
        changed * *stride
    }
}
