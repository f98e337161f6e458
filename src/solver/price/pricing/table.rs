//! Tables of vectors and of masks, addressed by row and lane.

use crate::numerics::simd::{Bits, Lanes, Mask, Vector, WIDTH};

/// A table with a row for each agent, and in each row an entry for each vector of lanes.
#[derive(Clone, Default)]
pub(super) struct Table<T> {
    pub cells: Vec<T>,
    vectors: usize,
}

impl<T: Copy + Default> Table<T> {
    pub(super) fn reset(&mut self, rows: usize, vectors: usize) {
        self.cells.clear();
        self.cells.resize(rows * vectors, T::default());
        self.vectors = vectors;
    }

    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> &[T] {
        &self.cells[row * self.vectors..][..self.vectors]
    }

    #[inline(always)]
    pub(super) fn at(&self, row: usize, vector: usize) -> &T {
        &self.cells[row * self.vectors + vector]
    }

    pub(super) fn rows(&self) -> usize {
        self.cells.len() / self.vectors
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, row: usize) -> &mut [T] {
        &mut self.cells[row * self.vectors..][..self.vectors]
    }
}

impl Table<Lanes> {
    /// Sets `sums` to the sum of these rows, each times its weight.
    #[inline(always)]
    pub(super) fn combine<V: Vector>(&self, rows: &[(usize, f32)], sums: &mut [Lanes]) {
        for (at, sums) in sums.chunks_mut(4).enumerate() {
            let cells = &self.cells[4 * at..];
            match sums.len() {
                1 => combine::<V, 1>(cells, self.vectors, rows, sums),
                2 => combine::<V, 2>(cells, self.vectors, rows, sums),
                3 => combine::<V, 3>(cells, self.vectors, rows, sums),
                _ => combine::<V, 4>(cells, self.vectors, rows, sums),
            }
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, row: usize, lane: usize) -> f32 {
        self.at(row, lane / WIDTH).0[lane % WIDTH]
    }

    #[inline(always)]
    pub(super) fn set(&mut self, row: usize, lane: usize, entry: f32) {
        self.row_mut(row)[lane / WIDTH].0[lane % WIDTH] = entry;
    }
}

impl Table<Mask> {
    pub(super) fn put_both_ways(&mut self, a: usize, b: usize, bit: bool) {
        put(self.row_mut(a), b, bit);
        put(self.row_mut(b), a, bit);
    }
}

/// With a fixed number of vectors, their sums stay in the registers.
#[inline(always)]
fn combine<V: Vector, const N: usize>(cells: &[Lanes], stride: usize, rows: &[(usize, f32)], sums: &mut [Lanes]) {
    let mut totals = [V::zero(); N];
    for &(row, weight) in rows {
        for (total, cell) in totals.iter_mut().zip(&cells[row * stride..row * stride + N]) {
            *total = V::load(cell).mul_add(V::splat(weight), *total);
        }
    }
    for (sum, total) in sums[..N].iter_mut().zip(totals) {
        *sum = total.store();
    }
}

#[inline(always)]
pub(super) fn has(masks: &[Mask], lane: usize) -> bool {
    masks[lane / WIDTH] >> (lane % WIDTH) & 1 == 1
}

pub(super) fn ones(masks: &[Mask]) -> impl Iterator<Item = usize> + '_ {
    masks.iter().enumerate().flat_map(|(vector, &mask)| Bits(mask).map(move |lane| vector * WIDTH + lane))
}

pub(super) fn put(masks: &mut [Mask], lane: usize, bit: bool) {
    masks[lane / WIDTH] = masks[lane / WIDTH] & !(1 << (lane % WIDTH)) | Mask::from(bit) << (lane % WIDTH);
}

#[inline(always)]
fn cell(row: &[Lanes], lane: usize) -> f32 {
    row[lane / WIDTH].0[lane % WIDTH]
}

#[inline(always)]
pub(super) fn gather(target: &mut [Lanes], source: &[Lanes], lanes: &[usize]) {
    for (vector, lanes) in target.iter_mut().zip(lanes.chunks(WIDTH)) {
        for (slot, &lane) in vector.0.iter_mut().zip(lanes) {
            *slot = cell(source, lane);
        }
    }
}

#[inline(always)]
pub(super) fn gather_bits(target: &mut [Mask], source: &[Mask], lanes: &[usize]) {
    for (mask, lanes) in target.iter_mut().zip(lanes.chunks(WIDTH)) {
        *mask = lanes.iter().rev().fold(0, |bits, &lane| bits << 1 | Mask::from(has(source, lane)));
    }
}
