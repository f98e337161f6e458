//! Gaussian elimination of a basis. Columns and rows with one entry go first, as they cause no fill and are most of it.
//! In the *nucleus* that is left, the shortest column goes first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::numerics::lp::simplex::matrix::{Entry, Matrix};

/// A smaller entry is taken for rounding and dropped, which keeps the factors sparse.
pub(super) const NEGLIGIBLE: f64 = 1e-12;
/// A pivot is at least this part of the largest entry in its column.
const THRESHOLD: f64 = 0.1;
/// A column without an entry this large is taken to depend on the others.
const LEAST_PIVOT: f64 = 1e-7;
/// The step of a row or a column that has had no pivot yet.
const OPEN: u32 = u32::MAX;

/// L and U without their diagonals, numbered by step.
pub(super) struct Triangles {
    pub rows: Vec<u32>,
    pub step_of_row: Vec<u32>,
    pub lower_columns: Matrix,
    pub lower_rows: Matrix,
    pub upper_columns: Matrix,
    pub upper_rows: Matrix,
    pub work: u64,
}

impl Triangles {
    /// Also gives each step's place in the basis, and one over its pivot.
    pub(super) fn new(columns: &Matrix, mut replace: impl FnMut(usize, usize)) -> (Self, Vec<Entry>) {
        let size = columns.len();
        let mut steps = Steps { of_row: vec![OPEN; size], of_place: vec![OPEN; size], ..Steps::default() };
        steps.take_singletons(columns);
        let mut nucleus = Nucleus::new(columns, &steps);
        while let Some((row, place)) = nucleus.next_pivot(&steps) {
            nucleus.eliminate(row, place, &mut steps);
        }
        // What the dependent columns had in the rows of U is gone with them.
        steps.upper.retain(|&(_, (place, _))| steps.of_place[place as usize] != OPEN);
        let open = |steps: &[u32]| (0..size).filter(|&at| steps[at] == OPEN).collect::<Vec<_>>();
        for (row, place) in open(&steps.of_row).into_iter().zip(open(&steps.of_place)) {
            replace(place, row);
            steps.push(row, place, 1.0);
        }
        let Steps { rows, pivots, of_row, of_place, mut lower, mut upper } = steps;
        lower.iter_mut().for_each(|(_, (row, _))| *row = of_row[*row as usize]);
        upper.iter_mut().for_each(|(_, (place, _))| *place = of_place[*place as usize]);
        let work = nucleus.work + (80 * size + 30 * (lower.len() + upper.len())) as u64;
        let [(lower_columns, lower_rows), (upper_rows, upper_columns)] = [lower, upper].map(|entries| {
            let matrix = Matrix::gather(size, entries.iter().copied());
            let transposed = matrix.transposed(size);
            (matrix, transposed)
        });
        (Self { rows, step_of_row: of_row, lower_columns, lower_rows, upper_columns, upper_rows, work }, pivots)
    }
}

#[derive(Default)]
struct Steps {
    rows: Vec<u32>,
    pivots: Vec<Entry>,
    of_row: Vec<u32>,
    of_place: Vec<u32>,
    /// The entries of each step's column of L, by row, and of its row of U, by place.
    lower: Vec<(u32, Entry)>,
    upper: Vec<(u32, Entry)>,
}

impl Steps {
    fn push(&mut self, row: usize, place: usize, pivot: f64) -> u32 {
        let step = self.rows.len() as u32;
        (self.of_row[row], self.of_place[place]) = (step, step);
        self.rows.push(row as u32);
        self.pivots.push((place as u32, 1.0 / pivot));
        step
    }

    /// The entries are small counts, so any of them is a stable pivot.
    fn take_singletons(&mut self, columns: &Matrix) {
        let rows = columns.transposed(columns.len());
        let singles = |counts: &[usize]| (0..counts.len()).filter(|&at| counts[at] == 1).collect::<Vec<_>>();
        let mut counts: Vec<usize> = (0..columns.len()).map(|place| columns.at(place).len()).collect();
        let mut waiting = singles(&counts);
        while let Some(place) = waiting.pop() {
            let Some((row, pivot)) = columns.at(place).find(|&(row, _)| self.of_row[row] == OPEN) else { continue };
            let step = self.push(row, place, pivot);
            for (other, entry) in rows.at(row).filter(|&(other, _)| other != place) {
                self.upper.push((step, (other as u32, entry)));
                counts[other] -= 1;
                waiting.extend((counts[other] == 1).then_some(other));
            }
        }
        counts = (0..rows.len()).map(|row| if self.of_row[row] == OPEN { rows.at(row).len() } else { 0 }).collect();
        waiting = singles(&counts);
        while let Some(row) = waiting.pop() {
            let Some((place, pivot)) = rows.at(row).find(|&(place, _)| self.of_place[place] == OPEN) else { continue };
            let step = self.push(row, place, pivot);
            for (other, entry) in columns.at(place).filter(|&(other, _)| self.of_row[other] == OPEN) {
                self.lower.push((step, (other as u32, entry / pivot)));
                counts[other] -= 1;
                waiting.extend((counts[other] == 1).then_some(other));
            }
        }
    }
}

struct Nucleus {
    /// What is left of each column.
    columns: Vec<Vec<Entry>>,
    /// The columns that have or had an entry in each row, and how many open ones have.
    rows: Vec<Vec<u32>>,
    row_counts: Vec<u32>,
    /// Both may hold outdated entries.
    single_rows: Vec<u32>,
    by_length: BinaryHeap<Reverse<(u32, u32)>>,
    /// The multipliers of the present step, by row, and the last column in which each row was seen.
    multipliers: Vec<f64>,
    seen: Vec<u64>,
    work: u64,
}

impl Nucleus {
    fn new(basis: &Matrix, steps: &Steps) -> Self {
        let size = basis.len();
        let (mut columns, mut rows, mut lengths) = (vec![Vec::new(); size], vec![Vec::new(); size], Vec::new());
        for place in (0..size).filter(|&place| steps.of_place[place] == OPEN) {
            for (row, entry) in basis.at(place).filter(|&(row, _)| steps.of_row[row] == OPEN) {
                columns[place].push((row as u32, entry));
                rows[row].push(place as u32);
            }
            lengths.push(Reverse((columns[place].len() as u32, place as u32)));
        }
        Self {
            row_counts: rows.iter().map(|row| row.len() as u32).collect(),
            single_rows: Vec::new(),
            work: 250 * lengths.len() as u64,
            by_length: lengths.into(),
            multipliers: vec![0.0; size],
            seen: vec![0; size],
            columns,
            rows,
        }
    }

    fn next_pivot(&mut self, steps: &Steps) -> Option<(usize, usize)> {
        let is_open = |place: u32| steps.of_place[place as usize] == OPEN;
        let least = |column: &[Entry]| column.iter().fold(LEAST_PIVOT, |least, it| least.max(THRESHOLD * it.1.abs()));
        while let Some(row) = self.single_rows.pop() {
            let open = self.rows[row as usize].iter().find(|&&place| is_open(place));
            let Some(&place) = open.filter(|_| self.row_counts[row as usize] == 1) else { continue };
            let column = &self.columns[place as usize];
            if column.iter().any(|&(at, entry)| at == row && entry.abs() >= least(column)) {
                return Some((row as usize, place as usize));
            }
        }
        while let Some(Reverse((length, place))) = self.by_length.pop() {
            let column = &self.columns[place as usize];
            if is_open(place) && column.len() == length as usize {
                let least = least(column);
                let stable = column.iter().filter(|(_, entry)| entry.abs() >= least);
                if let Some(&(row, _)) = stable.min_by_key(|(row, _)| self.row_counts[*row as usize]) {
                    return Some((row as usize, place as usize));
                }
            }
        }
        None
    }

    fn eliminate(&mut self, row: usize, place: usize, steps: &mut Steps) {
        let take = |column: &mut Vec<Entry>| {
            column.iter().position(|&(at, _)| at as usize == row).map_or(0.0, |at| column.swap_remove(at).1)
        };
        let mut lower = std::mem::take(&mut self.columns[place]);
        let pivot = take(&mut lower);
        let step = steps.push(row, place, pivot);
        lower.iter().for_each(|&(at, _)| self.row_counts[at as usize] -= 1);
        let touched: Vec<u32> = lower.iter().map(|&(at, _)| at).collect();
        lower.retain(|(_, entry)| entry.abs() > NEGLIGIBLE);
        for (at, entry) in &mut lower {
            *entry /= pivot;
            self.multipliers[*at as usize] = *entry;
        }
        for other in std::mem::take(&mut self.rows[row]).into_iter().filter(|&it| steps.of_place[it as usize] == OPEN) {
            let column = &mut self.columns[other as usize];
            let entry = take(column);
            self.work += 60 + 3 * (column.len() + lower.len()) as u64;
            if entry.abs() > NEGLIGIBLE {
                steps.upper.push((step, (other, entry)));
                let visit = self.work;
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
        steps.lower.extend(lower.into_iter().map(|entry| (step, entry)));
    }
}
