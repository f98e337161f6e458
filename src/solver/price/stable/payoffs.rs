//! The listed coalitions, with what their members get in each.
//!
//! Utilities are scaled sums over the divisor. Whole numbers of this size, divided as doubles, compare as the fractions
//! do. Where values were rounded up, a utility is an upper bound and [`Payoffs::surely_gets`] a lower one.

use crate::game::Utility;
use crate::solver::price::model::{ColumnId, ColumnModel, Columns, Member};
use crate::solver::price::pricing::Pass;

pub(super) struct Payoffs<'a> {
    pub model: &'a ColumnModel<'a>,
    pub columns: &'a Columns,
    pub reduced: &'a [f64],
    pub kind: Utility,
    /// By how much a scaled value may be too high.
    pub rounding: f64,
    values: Vec<f32>,
    /// The members' sums, column after column, and where each column's begin.
    sums: Vec<f32>,
    starts: Vec<u32>,
}

impl<'a> Payoffs<'a> {
    pub(super) fn new(model: &'a ColumnModel<'a>, pass: &'a Pass) -> Self {
        let (scaled, columns) = (model.scaled, &pass.columns);
        let (mut sums, mut starts) = (Vec::new(), Vec::new());
        for members in columns.ids().map(|id| columns.members(id)) {
            starts.push(sums.len() as u32);
            sums.extend(members.iter().map(|&member| model.scaled_utility(member, members)));
        }
        Self {
            model,
            columns,
            reduced: &pass.reduced,
            kind: scaled.problem.game().utility_kind(),
            rounding: if scaled.exact { 0.0 } else { 1.0 },
            values: scaled.matrix(model.agent_count()),
            sums,
            starts,
        }
    }

    #[inline]
    pub(super) fn value(&self, from: Member, to: Member) -> f64 {
        self.values[usize::from(from) * self.model.agent_count() + usize::from(to)].into()
    }

    /// The places of the column's members in a table that has one for each membership.
    #[inline]
    pub(super) fn seats(&self, id: ColumnId) -> std::ops::Range<usize> {
        let start = self.starts[id as usize] as usize;
        start..start + self.columns.members(id).len()
    }

    /// The column's members with their utilities.
    #[inline]
    pub(super) fn utilities(&self, id: ColumnId) -> impl Iterator<Item = (Member, f64)> + '_ {
        let members = self.columns.members(id);
        let divisor = self.kind.divisor(members.len()) as f64;
        members.iter().zip(&self.sums[self.seats(id)]).map(move |(&member, &sum)| (member, f64::from(sum) / divisor))
    }

    /// A utility that the agent has at least with these `others` in a coalition of this size, unless it is negative.
    #[inline]
    pub(super) fn surely_gets(&self, agent: Member, others: &[Member], size: usize) -> f64 {
        let sum: f64 = others.iter().map(|&other| self.value(agent, other)).sum();
        (sum - self.rounding * others.len() as f64) / self.kind.divisor(size) as f64
    }
}
