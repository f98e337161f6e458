//! A square table that stores a default for each row and the exceptions to it.

/// A table up to this size, or with at least one entry in `DENSE_SHARE` listed, is spelt out for quick look-ups.
const SMALL: usize = 512;
const DENSE_SHARE: usize = 8;

#[derive(Clone)]
pub(crate) enum SparseMatrix<T> {
    Full { size: usize, cells: Vec<T> },
    Listed { defaults: Vec<T>, rows: Vec<Vec<(u32, T)>> },
}

impl<T: Copy + Default> SparseMatrix<T> {
    /// Rows must be sorted. The diagonal is zero.
    pub(crate) fn new(defaults: &[T], rows: &[Vec<(u32, T)>]) -> Self {
        let size = rows.len();
        if size > SMALL && DENSE_SHARE * rows.iter().map(Vec::len).sum::<usize>() < size * size {
            return Self::Listed { defaults: defaults.to_vec(), rows: rows.to_vec() };
        }
        let mut cells = vec![T::default(); size * size];
        for (row, cells) in cells.chunks_exact_mut(size).enumerate() {
            cells.fill(defaults[row]);
            cells[row] = T::default();
            rows[row].iter().for_each(|&(column, value)| cells[column as usize] = value);
        }
        Self::Full { size, cells }
    }

    #[inline]
    pub(crate) fn at(&self, row: usize, column: usize) -> T {
        match self {
            Self::Full { size, cells } => cells[row * size + column],
            Self::Listed { .. } if row == column => T::default(),
            Self::Listed { defaults, rows } => {
                let found = rows[row].binary_search_by_key(&(column as u32), |&(at, _)| at);
                found.map_or(defaults[row], |at| rows[row][at].1)
            }
        }
    }
}
