//! A sparse LU factorisation of a basis, with the update of Forrest and Tomlin (1972).
//!
//! Rows and columns are numbered by their *step* of the elimination. An update retires the step of the column that
//! leaves, and appends one for the column that enters. So the first factors never change, and copies share them.
//!
//! Of the crates that offer this, one has had no release for years, and the other takes longer to compile than the solver.

mod elimination;

use std::sync::Arc;

use self::elimination::{NEGLIGIBLE, Triangles};
use super::matrix::{Entry, Matrix};
use super::vector::Vector;

/// The basis is factored anew after this many updates at the latest. The scratch vector has room for so many steps.
const MOST_UPDATES: usize = 1000;

#[derive(Clone)]
pub(super) struct Factors {
    triangles: Arc<Triangles>,
    /// For each step: its column's place in the basis, and one over its pivot, or zero once it is retired.
    places: Vec<u32>,
    reciprocals: Vec<f64>,
    step_of_place: Vec<u32>,
    /// For each update: the step that it retired, the multiples of other rows that cleared that one's, and its column of U.
    retired: Vec<u32>,
    row_etas: Matrix,
    spikes: Matrix,
    /// What the last solves have left for an update: the column before U, and the row after it.
    spike: Vec<Entry>,
    row_eta: Vec<Entry>,
    /// By step, and all zero between uses.
    scratch: Vector,
    /// What the updates have added to the cost of solving.
    wear: u64,
}

impl Factors {
    /// Factors the basis, and returns the work. Each column that depends on the others is replaced by a unit column:
    /// `replace` gets its place and that column's row.
    pub(super) fn new(columns: &Matrix, replace: impl FnMut(usize, usize)) -> (Self, u64) {
        let (triangles, pivots) = Triangles::new(columns, replace);
        let (mut step_of_place, mut scratch, work) = (vec![0; pivots.len()], Vector::default(), triangles.work);
        (0..).zip(&pivots).for_each(|(step, &(place, _))| step_of_place[place as usize] = step);
        scratch.reset(pivots.len() + MOST_UPDATES);
        let (places, reciprocals) = pivots.into_iter().unzip();
        let (retired, row_etas, spikes, spike, row_eta, wear) = Default::default();
        let triangles = Arc::new(triangles);
        let factors = Self {
            triangles,
            places,
            reciprocals,
            step_of_place,
            retired,
            row_etas,
            spikes,
            spike,
            row_eta,
            scratch,
            wear,
        };
        (factors, work)
    }

    fn size(&self) -> usize {
        self.step_of_place.len()
    }

    pub(super) fn bytes(&self) -> usize {
        let Triangles { lower_rows, upper_rows, .. } = &*self.triangles;
        32 * self.size() + 2 * (lower_rows.bytes() + upper_rows.bytes()) + self.row_etas.bytes() + self.spikes.bytes()
    }

    /// Whether factoring anew is cheaper than going on.
    pub(super) fn is_worn(&self) -> bool {
        self.wear > self.triangles.work || self.retired.len() >= MOST_UPDATES
    }

    /// Solves `B result = rhs`, for the entries that `rhs` hands over by row. Returns the work.
    /// If `enters`, this is the column for the next update.
    pub(super) fn solve(
        &mut self,
        rhs: impl FnOnce(&mut dyn FnMut(usize, f64)),
        result: &mut Vector,
        enters: bool,
    ) -> u64 {
        let (size, scratch) = (self.step_of_place.len(), &mut self.scratch);
        let Triangles { step_of_row, lower_columns, upper_columns, .. } = &*self.triangles;
        rhs(&mut |row, value| scratch.add(step_of_row[row] as usize, value));
        let mut work = size / 16 + 3 * self.retired.len() + self.row_etas.entry_count();
        scratch.sweep_up(size, |scratch, step| {
            let value = scratch.values()[step];
            if value.abs() > NEGLIGIBLE {
                work += 6 + lower_columns.add_to(step, -value, scratch);
            }
        });
        for (update, &retired) in self.retired.iter().enumerate() {
            let value = scratch.take(retired as usize) + self.row_etas.dot(update, scratch.values());
            if value.abs() > NEGLIGIBLE {
                scratch.add(size + update, value);
            }
        }
        if enters {
            self.spike.clear();
            scratch
                .for_each(|step, value| self.spike.extend((value.abs() > NEGLIGIBLE).then_some((step as u32, value))));
        }
        result.reset(size);
        scratch.drain_down(|scratch, step, left| {
            let value = left * self.reciprocals[step];
            if value.abs() > NEGLIGIBLE {
                result.add(self.places[step] as usize, value);
                work += 10
                    + match step.checked_sub(size) {
                        None => upper_columns.add_to(step, -value, scratch),
                        Some(update) => self.spikes.add_to(update, -value, scratch),
                    };
            }
        });
        work as u64
    }

    /// Solves `Bᵀ result = rhs`, for entries by place. Returns the work. An update needs this for its place alone.
    pub(super) fn solve_transposed(&mut self, rhs: impl Iterator<Item = (usize, f64)>, result: &mut Vector) -> u64 {
        let (size, scratch) = (self.step_of_place.len(), &mut self.scratch);
        let Triangles { rows, lower_rows, upper_rows, .. } = &*self.triangles;
        rhs.for_each(|(place, value)| scratch.add(self.step_of_place[place] as usize, value));
        let mut work = size / 16 + 4 * self.retired.len() + self.spikes.entry_count();
        self.row_eta.clear();
        let mut settle = |scratch: &mut Vector, step: usize, known: f64| {
            let value =
                Some((scratch.take(step) - known) * self.reciprocals[step]).filter(|it| it.abs() > NEGLIGIBLE)?;
            scratch.add(step, value);
            self.row_eta.push((step as u32, value));
            Some(value)
        };
        scratch.sweep_up(size, |scratch, step| {
            work += settle(scratch, step, 0.0).map_or(0, |value| 10 + upper_rows.add_to(step, -value, scratch));
        });
        for update in 0..self.retired.len() {
            let known = self.spikes.dot(update, scratch.values());
            settle(scratch, size + update, known);
        }
        result.reset(size);
        scratch.drain_down(|scratch, step, value| {
            if value.abs() <= NEGLIGIBLE {
            } else if let Some(update) = step.checked_sub(size) {
                scratch.add(self.retired[update] as usize, value);
                work += 6 + self.row_etas.add_to(update, value, scratch);
            } else {
                result.add(rows[step] as usize, value);
                work += 8 + lower_rows.add_to(step, -value, scratch);
            }
        });
        work as u64
    }

    /// Puts the column that was last solved for in this place of the basis, where its image has `pivot`.
    pub(super) fn update(&mut self, place: usize, pivot: f64) {
        let retired = std::mem::replace(&mut self.step_of_place[place], self.places.len() as u32);
        let reciprocal = std::mem::take(&mut self.reciprocals[retired as usize]);
        let is_other = |&(step, _): &Entry| step != retired;
        self.row_etas.push(self.row_eta.drain(..).filter(is_other).map(|(step, value)| (step, value / reciprocal)));
        self.spikes.push(self.spike.drain(..).filter(is_other));
        self.retired.push(retired);
        self.places.push(place as u32);
        self.reciprocals.push(reciprocal / pivot);
        self.wear += (10 * self.retired.len() + 2 * (self.row_etas.entry_count() + self.spikes.entry_count())) as u64;
    }
}
