//! A sparse LU factorisation of a basis, with updates in product form (Dantzig and Orchard-Hays, 1954).
//!
//! Of the crates that offer this, one has had no release for years, and the other takes longer to compile than the solver.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

/// A pivot is at least this part of the largest entry in its column.
const THRESHOLD: f64 = 0.1;
const LEAST_PIVOT: f64 = 1e-7;
const NEGLIGIBLE: f64 = 1e-12;
const MOST_UPDATES: usize = 300;

type Entry = (u32, f64);

/// Sparse vectors, one after the other.
#[derive(Clone, Default)]
struct Vectors {
    ends: Vec<u32>,
    indices: Vec<u32>,
    values: Vec<f64>,
}

impl Vectors {
    fn push(&mut self, entries: impl IntoIterator<Item = Entry>) {
        for (index, value) in entries {
            self.indices.push(index);
            self.values.push(value);
        }
        self.ends.push(self.indices.len() as u32);
    }

    #[inline]
    fn at(&self, at: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + '_ {
        let range = if at == 0 { 0 } else { self.ends[at - 1] as usize }..self.ends[at] as usize;
        self.indices[range.clone()].iter().zip(&self.values[range]).map(|(&index, &value)| (index as usize, value))
    }

    /// Subtracts a multiple of one vector from `target`, and returns the entries that this took.
    #[inline]
    fn subtract(&self, at: usize, multiple: f64, target: &mut [f64]) -> usize {
        self.at(at).for_each(|(index, value)| target[index] -= multiple * value);
        self.at(at).len()
    }

    #[inline]
    fn dot(&self, at: usize, other: &[f64]) -> f64 {
        self.at(at).map(|(index, value)| value * other[index]).sum()
    }
}

/// One step of the elimination: a row, the place of a column in the basis, and one over their entry.
#[derive(Clone, Copy)]
struct Pivot {
    row: u32,
    place: u32,
    reciprocal: f64,
}

#[derive(Default)]
struct Triangles {
    pivots: Vec<Pivot>,
    /// The multipliers of the steps that have any, and the pivot rows of those steps.
    lower: Vectors,
    lower_rows: Vec<u32>,
    /// For each step: its column of U, by row, and its row of U, by place.
    upper_columns: Vectors,
    upper_rows: Vectors,
    work: u64,
}

#[derive(Clone)]
pub(super) struct Factors {
    triangles: Arc<Triangles>,
    /// The image of each column that has entered since, with its place and one over its entry there.
    etas: Vectors,
    eta_pivots: Vec<(u32, f64)>,
    /// What the updates have added to the cost of solving.
    wear: u64,
}

impl Factors {
    /// Factors the basis, and returns the work. Each column that depends on the others is replaced by a unit column:
    /// `replace` gets its place and that column's row.
    pub(super) fn new(columns: Vec<Vec<Entry>>, mut replace: impl FnMut(usize, usize)) -> (Self, u64) {
        let size = columns.len();
        let mut active = Elimination::new(columns);
        while let Some((row, place)) = active.next_pivot() {
            active.eliminate(row, place);
        }
        let Elimination { mut triangles, row_counts, is_open, .. } = active;
        let rows = (0..size).filter(|&row| row_counts[row] != DONE);
        let places: Vec<usize> = (0..size).filter(|&place| is_open[place]).collect();
        // What the dependent columns had in the rows of U is gone with them.
        let Vectors { indices, values, .. } = &mut triangles.upper_rows;
        indices.iter().zip(values).filter(|(place, _)| is_open[**place as usize]).for_each(|(_, value)| *value = 0.0);
        for (row, place) in rows.zip(places) {
            replace(place, row);
            triangles.pivots.push(Pivot { row: row as u32, place: place as u32, reciprocal: 1.0 });
            triangles.upper_columns.push([]);
            triangles.upper_rows.push([]);
        }
        let work = triangles.work;
        (Self { triangles: Arc::new(triangles), etas: Vectors::default(), eta_pivots: Vec::new(), wear: 0 }, work)
    }

    pub(super) fn size(&self) -> usize {
        self.triangles.pivots.len()
    }

    pub(super) fn bytes(&self) -> usize {
        let Triangles { lower, upper_rows, .. } = &*self.triangles;
        32 * self.size() + 12 * (lower.values.len() + 2 * upper_rows.values.len() + self.etas.values.len())
    }

    /// Whether factoring anew is cheaper than going on.
    pub(super) fn is_worn(&self) -> bool {
        self.wear > self.triangles.work || self.eta_pivots.len() >= MOST_UPDATES
    }

    /// Solves `B result = rhs`, clears `rhs`, and returns the work.
    pub(super) fn solve(&self, rhs: &mut [f64], result: &mut Vec<f64>) -> u64 {
        let Triangles { pivots, lower, lower_rows, upper_columns, .. } = &*self.triangles;
        let mut work = 2 * pivots.len();
        for (step, &row) in lower_rows.iter().enumerate() {
            if rhs[row as usize].abs() > NEGLIGIBLE {
                work += lower.subtract(step, rhs[row as usize], rhs);
            }
        }
        result.clear();
        result.resize(pivots.len(), 0.0);
        for (step, pivot) in pivots.iter().enumerate().rev() {
            let left = std::mem::take(&mut rhs[pivot.row as usize]);
            if left.abs() > NEGLIGIBLE {
                result[pivot.place as usize] = left * pivot.reciprocal;
                work += 4 + upper_columns.subtract(step, left * pivot.reciprocal, rhs);
            }
        }
        for (update, &(place, reciprocal)) in self.eta_pivots.iter().enumerate() {
            let level = result[place as usize] * reciprocal;
            if level.abs() > NEGLIGIBLE {
                work += self.etas.subtract(update, level, result);
            }
            result[place as usize] = level;
        }
        work as u64
    }

    /// Solves `Bᵀ result = rhs`, clears `rhs`, and returns the work.
    pub(super) fn solve_transposed(&self, rhs: &mut [f64], result: &mut Vec<f64>) -> u64 {
        let Triangles { pivots, lower, lower_rows, upper_rows, .. } = &*self.triangles;
        let mut work = 2 * pivots.len() + self.etas.values.len() + lower.values.len();
        for (update, &(place, reciprocal)) in self.eta_pivots.iter().enumerate().rev() {
            rhs[place as usize] = (rhs[place as usize] - self.etas.dot(update, rhs)) * reciprocal;
        }
        result.clear();
        result.resize(pivots.len(), 0.0);
        for (step, pivot) in pivots.iter().enumerate() {
            let left = std::mem::take(&mut rhs[pivot.place as usize]);
            if left.abs() > NEGLIGIBLE {
                result[pivot.row as usize] = left * pivot.reciprocal;
                work += 4 + upper_rows.subtract(step, left * pivot.reciprocal, rhs);
            }
        }
        for (step, &row) in lower_rows.iter().enumerate().rev() {
            result[row as usize] -= lower.dot(step, result);
        }
        work as u64
    }

    /// Puts the column whose image is `column` in this place of the basis.
    pub(super) fn update(&mut self, place: usize, column: &[f64]) {
        let entries = (0..).zip(column.iter().copied());
        self.etas.push(entries.filter(|&(at, entry)| entry.abs() > NEGLIGIBLE && at as usize != place));
        self.eta_pivots.push((place as u32, 1.0 / column[place]));
        self.wear += 2 * self.etas.values.len() as u64;
    }
}

/// The count of a row that has been a pivot row.
const DONE: u32 = u32::MAX;

/// Gaussian elimination that takes rows with one entry first, and else the shortest column.
struct Elimination {
    /// What is left of each column, and what it has in the rows that are done.
    columns: Vec<Vec<Entry>>,
    above: Vec<Vec<Entry>>,
    is_open: Vec<bool>,
    /// The columns that have or had an entry in each row, and how many open ones have.
    rows: Vec<Vec<u32>>,
    row_counts: Vec<u32>,
    /// Both may hold outdated entries.
    single_rows: Vec<u32>,
    by_length: BinaryHeap<Reverse<(u32, u32)>>,
    /// The multipliers of the present step, by row, and the last column in which each row was seen.
    multipliers: Vec<f64>,
    seen: Vec<u64>,
    triangles: Triangles,
}

impl Elimination {
    fn new(columns: Vec<Vec<Entry>>) -> Self {
        let size = columns.len();
        let mut rows = vec![Vec::new(); size];
        for (place, column) in (0..).zip(&columns) {
            column.iter().for_each(|&(row, _)| rows[row as usize].push(place));
        }
        Self {
            above: vec![Vec::new(); size],
            is_open: vec![true; size],
            row_counts: rows.iter().map(|row| row.len() as u32).collect(),
            single_rows: (0..size as u32).filter(|&row| rows[row as usize].len() == 1).collect(),
            by_length: (0..).zip(&columns).map(|(place, column)| Reverse((column.len() as u32, place))).collect(),
            multipliers: vec![0.0; size],
            seen: vec![0; size],
            triangles: Triangles { work: 250 * size as u64, ..Triangles::default() },
            columns,
            rows,
        }
    }

    fn next_pivot(&mut self) -> Option<(usize, usize)> {
        let least = |column: &[Entry]| column.iter().fold(LEAST_PIVOT, |least, it| least.max(THRESHOLD * it.1.abs()));
        while let Some(row) = self.single_rows.pop() {
            let open = self.rows[row as usize].iter().find(|&&place| self.is_open[place as usize]);
            let Some(&place) = open.filter(|_| self.row_counts[row as usize] == 1) else { continue };
            let column = &self.columns[place as usize];
            if column.iter().any(|&(at, entry)| at == row && entry.abs() >= least(column)) {
                return Some((row as usize, place as usize));
            }
        }
        while let Some(Reverse((length, place))) = self.by_length.pop() {
            let column = &self.columns[place as usize];
            if self.is_open[place as usize] && column.len() == length as usize {
                let least = least(column);
                let stable = column.iter().filter(|(_, entry)| entry.abs() >= least);
                if let Some(&(row, _)) = stable.min_by_key(|(row, _)| self.row_counts[*row as usize]) {
                    return Some((row as usize, place as usize));
                }
            }
        }
        None
    }

    fn eliminate(&mut self, row: usize, place: usize) {
        let take = |column: &mut Vec<Entry>| {
            column.iter().position(|&(at, _)| at as usize == row).map_or(0.0, |at| column.swap_remove(at).1)
        };
        let (mut lower, mut upper) = (std::mem::take(&mut self.columns[place]), Vec::new());
        let reciprocal = 1.0 / take(&mut lower);
        (self.is_open[place], self.row_counts[row]) = (false, DONE);
        lower.iter().for_each(|&(at, _)| self.row_counts[at as usize] -= 1);
        let touched: Vec<u32> = lower.iter().map(|&(at, _)| at).collect();
        lower.retain(|(_, entry)| entry.abs() > NEGLIGIBLE);
        for (at, entry) in &mut lower {
            *entry *= reciprocal;
            self.multipliers[*at as usize] = *entry;
        }
        for other in std::mem::take(&mut self.rows[row]).into_iter().filter(|&other| self.is_open[other as usize]) {
            let column = &mut self.columns[other as usize];
            let entry = take(column);
            self.triangles.work += 60 + 3 * (column.len() + lower.len()) as u64;
            if entry.abs() > NEGLIGIBLE {
                upper.push((other, entry));
                self.above[other as usize].push((row as u32, entry));
                let visit = self.triangles.work;
                for (at, value) in column.iter_mut() {
                    *value -= entry * self.multipliers[*at as usize];
                    self.seen[*at as usize] = visit;
                }
                for &(at, multiplier) in lower.iter().filter(|(at, _)| self.seen[*at as usize] != visit) {
                    column.push((at, -entry * multiplier));
                    self.rows[at as usize].push(other);
                    self.row_counts[at as usize] += 1;
                }
            }
            self.by_length.push(Reverse((column.len() as u32, other)));
        }
        lower.iter().for_each(|&(at, _)| self.multipliers[at as usize] = 0.0);
        self.single_rows.extend(touched.into_iter().filter(|&at| self.row_counts[at as usize] == 1));
        let triangles = &mut self.triangles;
        triangles.pivots.push(Pivot { row: row as u32, place: place as u32, reciprocal });
        triangles.upper_columns.push(std::mem::take(&mut self.above[place]));
        triangles.upper_rows.push(upper);
        if !lower.is_empty() {
            triangles.lower_rows.push(row as u32);
            triangles.lower.push(lower);
        }
    }
}
