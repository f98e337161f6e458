//! The plan of a table before its columns have roles.

use std::ops::Range;

use itertools::Itertools;

use super::grid::Grid;
use crate::option::Doubt;
use crate::read::Role;
use crate::read::plan::{Column, Plan};

/// The rows that a sample is taken from.
const ROWS: usize = 500;

/// The plan in which no column is read. `header` are the positions of its rows.
pub(super) fn outline(grid: &Grid, header: Range<usize>, titles: impl IntoIterator<Item = String>) -> Plan {
    let rows = grid.rows_from(header.end).take(ROWS);
    let column = |(at, title)| {
        let cells = rows.clone().map(|row| row.cell(at)).filter(|cell| !cell.is_empty());
        let sample = cells.take(12).unique().take(3).map(|cell| cell.chars().take(200).collect()).collect();
        Column {
            title,
            sample,
            role: Role::Ignore,
            evidence: "it is not needed".into(),
            option: None,
            choices: Doubt::SENSES,
            grades: None,
        }
    };
    let above = grid.rows_from(0).take(header.start);
    Plan {
        captions: above.map(|row| row.filled().take(50).map(|(_, cell)| cell).dedup().join(" ")).collect(),
        header: header.map(|at| grid.row(at).line).collect(),
        columns: titles.into_iter().enumerate().map(column).collect(),
    }
}

/// The same for a header of one row or none, above the row `first`.
pub(super) fn plain_outline(grid: &Grid, header: Option<usize>, first: usize, width: usize) -> Plan {
    let title = |column| header.map_or("", |at| grid.row(at).cell(column)).to_owned();
    outline(grid, header.unwrap_or(first)..first, (0..width).map(title))
}
