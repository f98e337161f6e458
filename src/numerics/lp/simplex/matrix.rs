//! Sparse vectors, one after the other: the rows or the columns of a matrix.

use super::vector::Vector;

pub(super) type Entry = (u32, f64);

#[derive(Clone)]
pub(super) struct Matrix {
    starts: Vec<u32>,
    indices: Vec<u32>,
    values: Vec<f64>,
}

impl Default for Matrix {
    fn default() -> Self {
        Self { starts: vec![0], indices: Vec::new(), values: Vec::new() }
    }
}

impl Matrix {
    /// So many vectors, from entries in any order, each with the number of its vector.
    pub(super) fn gather(count: usize, entries: impl Iterator<Item = (u32, Entry)> + Clone) -> Self {
        let mut starts = vec![0; count + 1];
        entries.clone().for_each(|(at, _)| starts[at as usize] += 1);
        (0..count).for_each(|at| starts[at + 1] += starts[at]);
        let (mut indices, mut values) = (vec![0; starts[count] as usize], vec![0.0; starts[count] as usize]);
        entries.for_each(|(at, (index, value))| {
            starts[at as usize] -= 1;
            let place = starts[at as usize] as usize;
            (indices[place], values[place]) = (index, value);
        });
        Self { starts, indices, values }
    }

    pub(super) fn transposed(&self, count: usize) -> Self {
        let entries = |at: usize| self.at(at).map(move |(index, value)| (index as u32, (at as u32, value)));
        Self::gather(count, (0..self.len()).flat_map(entries))
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn entry_count(&self) -> usize {
        self.values.len()
    }

    pub(super) fn bytes(&self) -> usize {
        4 * self.len() + 12 * self.entry_count()
    }

    pub(super) fn push(&mut self, entries: impl IntoIterator<Item = Entry>) {
        for (index, value) in entries {
            self.indices.push(index);
            self.values.push(value);
        }
        self.starts.push(self.indices.len() as u32);
    }

    #[inline]
    pub(super) fn at(&self, at: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone + '_ {
        let range = self.starts[at] as usize..self.starts[at + 1] as usize;
        self.indices[range.clone()].iter().zip(&self.values[range]).map(|(&index, &value)| (index as usize, value))
    }

    /// Adds a multiple of one vector to `target`, and returns the entries that this took.
    #[inline]
    pub(super) fn add_to(&self, at: usize, multiple: f64, target: &mut Vector) -> usize {
        self.at(at).for_each(|(index, value)| target.add(index, multiple * value));
        self.at(at).len()
    }

    #[inline]
    pub(super) fn dot(&self, at: usize, other: &[f64]) -> f64 {
        self.at(at).map(|(index, value)| value * other[index]).sum()
    }
}
