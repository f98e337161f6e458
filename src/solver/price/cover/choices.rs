//! The columns that are still open to a search which takes one after the other, by rising loss.

use std::ops::{Index, Range};

use crate::numerics::outward;
use crate::solver::price::model::{ColumnId, Columns};

#[derive(Clone, Copy, Default)]
pub(crate) struct Choice {
    pub id: ColumnId,
    /// Rounded down.
    loss: f32,
    /// Its members among the first 64 agents, which show most overlaps.
    pub first_bits: u64,
}

impl Choice {
    /// What it takes from the bound, or a little less.
    pub(crate) fn loss(&self) -> f64 {
        self.loss.into()
    }
}

/// A list for each level of the search, one after the other. A list is named by its range.
#[derive(Clone)]
pub(crate) struct Choices<'a> {
    columns: &'a Columns,
    cells: Vec<Choice>,
}

impl<'a> Choices<'a> {
    /// Takes columns with their reduced costs, and returns the first list too.
    pub(crate) fn new(columns: &'a Columns, priced: impl Iterator<Item = (ColumnId, f64)>) -> (Self, Range<usize>) {
        let choice = |(id, reduced): (ColumnId, f64)| Choice {
            id,
            loss: outward::f32_below(-reduced).max(0.0),
            first_bits: columns.first_bits(id),
        };
        let mut cells: Vec<Choice> = priced.map(choice).collect();
        cells.sort_unstable_by(|a, b| a.loss.total_cmp(&b.loss).then(a.id.cmp(&b.id)));
        let all = 0..cells.len();
        (Self { columns, cells }, all)
    }

    /// Lists those at the end of the last list that do not overlap `taken` and lose at most `allowance`. Any later list
    /// is overwritten. Returns the new one, and the work.
    pub(crate) fn narrow(&mut self, list: Range<usize>, taken: Choice, allowance: f64) -> (Range<usize>, u64) {
        let affordable = self.cells[list.clone()].partition_point(|other| other.loss() <= allowance);
        if self.cells.len() < list.end + affordable {
            self.cells.resize(list.end + affordable, Choice::default());
        }
        let ((old, new), mut count) = (self.cells.split_at_mut(list.end), 0);
        // Whether two overlap is hard to predict, so nothing branches on it.
        for other in &old[list.start..][..affordable] {
            new[count] = *other;
            count += usize::from(other.first_bits & taken.first_bits == 0);
        }
        let mut work = 30 + affordable;
        if self.columns.agent_count() > 64 {
            work += 4 * count;
            for at in 0..std::mem::take(&mut count) {
                new[count] = new[at];
                count += usize::from(!self.columns.overlap(taken.id, new[at].id));
            }
        }
        (list.end..list.end + count, work as u64)
    }

    /// Drops from the last list the columns that `keep` does not pick, and returns what is left of it.
    pub(crate) fn retain(&mut self, list: Range<usize>, mut keep: impl FnMut(ColumnId) -> bool) -> Range<usize> {
        let mut end = list.start;
        for at in list.clone() {
            self.cells[end] = self.cells[at];
            end += usize::from(keep(self.cells[at].id));
        }
        list.start..end
    }
}

impl<I: std::slice::SliceIndex<[Choice]>> Index<I> for Choices<'_> {
    type Output = I::Output;

    fn index(&self, index: I) -> &I::Output {
        &self.cells[index]
    }
}
