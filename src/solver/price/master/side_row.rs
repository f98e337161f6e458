//! The rows of the restricted master beside those of the agents.

use super::subset_row::{CutIndex, LooseTokens, SubsetRow};
use crate::numerics::lp::Row;
use crate::solver::price::model::{ColumnId, Columns, Member};

/// A constraint beside the one that each agent is in one coalition.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SideRow {
    /// At most, or at least, `count` coalitions have `size` or more members.
    Cardinality { size: Member, count: Member, at_most: bool },
    /// A cut, which every partition obeys.
    SubsetRow(SubsetRow),
    /// At most this many agents who could be positive are at zero.
    Unpleased(Member),
}

impl SideRow {
    pub(crate) fn cut(&self) -> Option<&SubsetRow> {
        if let Self::SubsetRow(cut) = self { Some(cut) } else { None }
    }

    #[inline]
    pub(crate) fn coefficient(&self, columns: &Columns, id: ColumnId) -> usize {
        match self {
            Self::Cardinality { size, .. } => usize::from(columns.members(id).len() >= *size as usize),
            Self::SubsetRow(cut) => cut.coefficient(columns, id),
            Self::Unpleased(_) => columns.worth(id).unpleased.into(),
        }
    }

    pub(crate) fn rhs(&self) -> Member {
        match self {
            Self::Cardinality { count, .. } | Self::Unpleased(count) => *count,
            Self::SubsetRow(cut) => cut.rhs(),
        }
    }

    /// Whether a price has the sign with which the row bounds a partition's measure from above.
    pub(crate) fn allows(&self, price: f64) -> bool {
        let Row { low, high, .. } = self.row(f64::INFINITY);
        (low..=high).contains(&price)
    }

    /// The row of the LP, whose price is at most `width` from zero.
    pub(crate) fn row(&self, width: f64) -> Row {
        let (low, high) =
            if let Self::Cardinality { at_most: false, .. } = self { (-width, 0.0) } else { (0.0, width) };
        Row { rhs: self.rhs().into(), low, high }
    }
}

/// Indexes the cuts among these rows, by their places.
pub(crate) fn index_cuts<'a>(agent_count: usize, rows: impl Iterator<Item = &'a SideRow>) -> CutIndex {
    CutIndex::new(agent_count, rows.enumerate().filter_map(|(at, row)| Some((at, row.cut()?))))
}

/// Appends the places among `rows` of a column's entries, each as often as its coefficient says.
pub(crate) fn side_entries<'a>(
    rows: &'a [SideRow],
    cuts: &'a CutIndex,
    columns: &'a Columns,
) -> impl FnMut(ColumnId, &mut Vec<u16>) + 'a {
    let others: Vec<_> = (0..).zip(rows).filter(|(_, row)| row.cut().is_none()).collect();
    let mut loose = LooseTokens::default();
    move |id, entries| {
        entries.extend(others.iter().flat_map(|&(at, row)| std::iter::repeat_n(at, row.coefficient(columns, id))));
        cuts.walk(columns.members(id), &mut loose, |at, is_heap| entries.extend(is_heap.then_some(at as u16)));
    }
}
