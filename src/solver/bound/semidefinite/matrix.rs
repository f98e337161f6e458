//! Dense `f32` matrices: the product and the Cholesky factor.
//!
//! These two kernels are all the linear algebra that the bound needs, and a library of it would take longer to compile
//! than the whole solver.

use crate::numerics::simd::{Isa, Kernel, Lanes, Vector, WIDTH};

/// The rows that a kernel works on at once, to hide the latency of a multiplication.
const BLOCK: usize = 4;

/// Both dimensions are padded with zeros to a multiple of [`WIDTH`].
#[derive(Clone)]
pub(super) struct Matrix {
    /// The vectors in a row.
    stride: usize,
    cells: Vec<Lanes>,
}

impl Matrix {
    pub(super) fn zero(rows: usize, columns: usize) -> Self {
        let stride = columns.div_ceil(WIDTH);
        Self { stride, cells: vec![Lanes::default(); rows.next_multiple_of(WIDTH) * stride] }
    }

    pub(super) fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> f32) -> Self {
        let mut matrix = Self::zero(rows, columns);
        for row in 0..rows {
            (0..columns).for_each(|column| matrix.set(row, column, entry(row, column)));
        }
        matrix
    }

    #[inline(always)]
    pub(super) fn at(&self, row: usize, column: usize) -> f32 {
        self.cells[row * self.stride + column / WIDTH].0[column % WIDTH]
    }

    #[inline(always)]
    pub(super) fn set(&mut self, row: usize, column: usize, value: f32) {
        self.cells[row * self.stride + column / WIDTH].0[column % WIDTH] = value;
    }

    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> &[Lanes] {
        &self.cells[row * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, row: usize) -> &mut [Lanes] {
        &mut self.cells[row * self.stride..][..self.stride]
    }

    pub(super) fn transposed(&self) -> Self {
        Self::from_fn(self.stride * WIDTH, self.cells.len() / self.stride, |row, column| self.at(column, row))
    }

    pub(super) fn dot(&self, other: &Self) -> f32 {
        dot(&self.cells, &other.cells)
    }

    pub(super) fn add_scaled(&mut self, factor: f32, other: &Self) {
        add_scaled(&mut self.cells, factor, &other.cells);
    }

    pub(super) fn scale_row(&mut self, row: usize, factor: f32) {
        self.row_mut(row).iter_mut().for_each(|lanes| lanes.0 = lanes.0.map(|entry| entry * factor));
    }

    pub(super) fn set_to_product(&mut self, isa: Isa, left: &Self, right: &Self) {
        isa.run(Product { left, right, product: self });
    }

    /// The lower triangle `B` with `B Bᵀ ≈ diagonal − self`, if that is positive definite, or else the row that failed.
    /// The matrix's own diagonal is ignored.
    pub(super) fn cholesky(&self, isa: Isa, diagonal: &[f32]) -> Result<Self, usize> {
        isa.run(Cholesky { negated: self, diagonal })
    }
}

pub(super) fn dot(a: &[Lanes], b: &[Lanes]) -> f32 {
    let mut sums = [0.0; WIDTH];
    for (a, b) in a.iter().zip(b) {
        (0..WIDTH).for_each(|lane| sums[lane] += a.0[lane] * b.0[lane]);
    }
    sums.iter().sum()
}

pub(super) fn add_scaled(a: &mut [Lanes], factor: f32, b: &[Lanes]) {
    for (a, b) in a.iter_mut().zip(b) {
        (0..WIDTH).for_each(|lane| a.0[lane] += factor * b.0[lane]);
    }
}

struct Product<'a> {
    left: &'a Matrix,
    right: &'a Matrix,
    product: &'a mut Matrix,
}

impl Kernel for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self { left, right, product } = self;
        // Each column of vectors is made contiguous.
        let mut panels = Vec::with_capacity(right.cells.len());
        for column in 0..right.stride {
            panels.extend(right.cells[column..].iter().step_by(right.stride));
        }
        for top in (0..left.cells.len() / left.stride).step_by(BLOCK) {
            let rows = [left.row(top), left.row(top + 1), left.row(top + 2), left.row(top + 3)];
            for (column, panel) in panels.chunks_exact(left.stride * WIDTH).enumerate() {
                let mut sums = [V::zero(); BLOCK];
                for (at, chunk) in panel.as_chunks::<WIDTH>().0.iter().enumerate() {
                    let factors = [&rows[0][at], &rows[1][at], &rows[2][at], &rows[3][at]];
                    for (lane, entries) in chunk.iter().enumerate() {
                        let entries = V::load(entries);
                        for (sum, factors) in sums.iter_mut().zip(factors) {
                            *sum = V::splat(factors.0[lane]).mul_add(entries, *sum);
                        }
                    }
                }
                for (row, sum) in sums.into_iter().enumerate() {
                    product.row_mut(top + row)[column] = sum.store();
                }
            }
        }
    }
}

struct Cholesky<'a> {
    negated: &'a Matrix,
    diagonal: &'a [f32],
}

impl Kernel for Cholesky<'_> {
    type Output = Result<Matrix, usize>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Self::Output {
        let size = self.diagonal.len();
        let mut factor = Matrix::zero(size, size);
        for top in (0..size).step_by(BLOCK) {
            let end = size.min(top + BLOCK);
            for column in 0..end {
                // The entries from this column on are still zero in the block, so whole vectors can be multiplied.
                let mut sums = [V::zero(); BLOCK];
                let rows = [factor.row(top), factor.row(top + 1), factor.row(top + 2), factor.row(top + 3)];
                for (at, entries) in factor.row(column)[..column.div_ceil(WIDTH)].iter().enumerate() {
                    for (sum, row) in sums.iter_mut().zip(rows) {
                        *sum = V::load(&row[at]).mul_add(V::load(entries), *sum);
                    }
                }
                for row in top.max(column)..end {
                    let known = sums[row - top].sum();
                    let entry = if row > column {
                        (-self.negated.at(row, column) - known) / factor.at(column, column)
                    } else if self.diagonal[row] > known {
                        (self.diagonal[row] - known).sqrt()
                    } else {
                        return Err(row);
                    };
                    factor.set(row, column, entry);
                }
            }
        }
        Ok(factor)
    }
}
