//! A square table that stores a default for each row and the exceptions to it.

/// A table with up to this many rows is spelt out for quick look-ups, which takes a few megabytes at most.
const SMALL: usize = 512;
/// So is one with an entry in this many listed, which then takes only a few times the memory of its lists.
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
            assert!(rows.iter().all(|row| row.is_sorted_by_key(|&(at, _)| at)), "entries are found by bisection");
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
