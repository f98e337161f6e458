//! The row index that pandas and R write before a table's own columns. In an edge list it would pass for agents.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::grid::{Grid, Row};
use super::header::titled_ends;
use super::titles;
use crate::read::fault::{Parsed, quoted};
use crate::read::names::tidy;
use crate::read::number::{is_digits, is_numeric};

pub(super) struct RowIndex {
    /// The number of columns that it takes.
    width: usize,
    pub has_header: bool,
    /// Whether the header has no cell for it, as in R's `write.table`.
    lacks_title: bool,
    /// Whether the table could as well be one without an index.
    is_doubtful: bool,
}

impl RowIndex {
    pub fn find(grid: &Grid) -> Option<Self> {
        if grid.height() < 2 { None } else { Self::under_header(grid).or_else(|| Self::before_names(grid)) }
    }

    /// Whether the table is a list of ties under pandas' titles `0,1`, which a matrix of ids has too.
    pub fn numbers_columns_of_names(grid: &Grid) -> bool {
        let is_name = |cell: &str| cell.starts_with(char::is_alphabetic);
        grid.height() > 1
            && (0..3).map(|column| grid.row(0).cell(column)).eq(["", "0", "1"])
            && grid.rows_from(1).all(|row| is_name(row.cell(1)) && is_name(row.cell(2)))
    }

    fn under_header(grid: &Grid) -> Option<Self> {
        let (header, rows) = (grid.row(0), grid.rows_from(1));
        let lacks_title = lacks_title(grid);
        let title = |column: usize| column.checked_sub(lacks_title.into()).map_or("", |column| header.cell(column));
        let is_index = |&column: &usize| {
            is_index_title(title(column), title(column + 1)) && rows.clone().all(|row| is_digits(row.cell(column)))
        };
        let columns = header.width() + usize::from(lacks_title);
        let width = Some((0..columns.saturating_sub(2)).take_while(is_index).count()).filter(|&width| width > 0)?;
        let ends = [title(width), title(width + 1)];
        if titled_ends(header).is_some() || !lacks_title && ends == ["0", "1"] {
            // Decimal commas also make rows longer than their header.
            let is_doubtful = lacks_title && is_numeric(grid.row(1).cell(width)) && !counts_rows(rows, 0);
            return Some(Self { width, has_header: true, lacks_title, is_doubtful });
        }
        // Under such titles, the first column holds those who give the values.
        let is_other = |title: &str| {
            is_numeric(title)
                || [titles::TARGET, titles::WEIGHT, titles::TIME].iter().any(|known| titles::is(title, known))
        };
        let are_names = !is_numeric(grid.row(1).cell(width)) && !is_numeric(grid.row(1).cell(width + 1));
        let is_added = title(0).is_empty() && (width > 1 || counts_rows(rows.clone(), 0));
        let are_ends = are_alike(ends[0], ends[1]);
        // In a list of wishes by id, everyone who is named has a row.
        let ids: FxHashSet<_> = rows.clone().map(|row| row.cell(0)).collect();
        let could_be_wishes = rows.clone().all(|row| [width, width + 1].iter().all(|&end| ids.contains(row.cell(end))));
        (!ends.into_iter().any(is_other) && (are_ends || are_names || is_added)).then_some(Self {
            width,
            has_header: true,
            lacks_title,
            is_doubtful: !are_names && (!are_ends || could_be_wishes),
        })
    }

    /// Without a header, an index shows only by counting the rows before two names.
    fn before_names(grid: &Grid) -> Option<Self> {
        let is_tie = |row: Row| {
            (3..=4).contains(&row.width())
                && !is_numeric(row.cell(1))
                && row.cell(2).starts_with(char::is_alphabetic)
                && (row.width() == 3 || is_numeric(row.cell(3)))
        };
        let index = Self { width: 1, has_header: false, lacks_title: false, is_doubtful: true };
        (counts_rows(grid.rows_from(0), 0) && grid.rows_from(0).all(is_tie)).then_some(index)
    }

    /// The table with the index emptied, so that the other columns keep their numbers.
    pub fn remove(&self, grid: &Grid) -> Parsed<Grid> {
        let mut rest = Grid::default();
        (rest.separator, rest.comments) = (grid.separator, grid.comments.clone());
        for (at, row) in grid.rows_from(0).enumerate() {
            let shift = usize::from(at == 0 && self.lacks_title);
            for column in 0..row.width() + shift {
                rest.push_cell(if column < self.width { "" } else { row.cell(column - shift) })?;
            }
            rest.end_row(row.line)?;
        }
        Ok(rest)
    }

    pub fn warning(&self) -> Option<String> {
        let warning =
            "the first column is read as a row index; if it holds agents, title the columns `from`, `to` and `value`";
        self.is_doubtful.then(|| warning.into())
    }
}

/// Whether each row has a number of its own, and then a cell for each title.
fn lacks_title(grid: &Grid) -> bool {
    let (header, rows) = (grid.row(0), grid.rows_from(1));
    !header.cell(0).is_empty()
        && grid.row(1).width() > header.width()
        && rows.clone().all(|row| row.written_width() == header.written_width() + 1)
        && rows.map(|row| row.cell(0)).all_unique()
}

/// Whether an index may have this title, which it gets when it is read and saved again. `next` is the following one.
fn is_index_title(title: &str, next: &str) -> bool {
    match title.trim_end_matches(|letter: char| letter.is_ascii_digit()) {
        "Unnamed: " | "Unnamed: 0." | "level_" | "..." | "X." => true,
        _ if title == "X" => next != "Y",
        _ => ["", "#", "index", "row", "rowname", "no", "id"].iter().any(|known| known.eq_ignore_ascii_case(title)),
    }
}

/// A warning for a table without a header whose first agents look like an index.
pub(super) fn suspicion<'g>(rows: impl ExactSizeIterator<Item = Row<'g>> + Clone, first: usize) -> Option<String> {
    let is_path = rows.clone().tuple_windows().all(|(row, next)| row.cell(first + 1) == next.cell(first));
    let may_be_agent = |row: Row| !row.cell(first + 2).is_empty() && !row.cell(first + 2).contains(['.', '-', '/']);
    (rows.len() > 1 && !is_path && counts_rows(rows.clone(), first) && rows.clone().all(may_be_agent)).then(|| {
        let name = quoted(rows.last().map_or("", |row| row.cell(first)));
        format!("the first column counts the rows up to {name}, and is read as agents; if it is a row index, save the table with its titles or without the index")
    })
}

/// Whether the column counts up from 0, as in pandas, or from 1, as in R.
fn counts_rows<'g>(rows: impl Iterator<Item = Row<'g>> + Clone, column: usize) -> bool {
    [0, 1]
        .into_iter()
        .any(|first: usize| rows.clone().zip(first..).all(|(row, at)| tidy(row.cell(column)) == at.to_string()))
}

/// Whether two titles are those of a tie's ends, such as `u,v` or `node1,node2`.
fn are_alike(from: &str, to: &str) -> bool {
    let [from, to] = [from, to].map(titles::words);
    !from.is_empty() && !to.is_empty() && (from[0] == to[0] || from.concat().len() + to.concat().len() == 2)
}
