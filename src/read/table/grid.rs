//! The cells of a table, stored in one piece.

use itertools::Itertools;

use crate::read::fault::{AtLine, Parsed};
use crate::read::limits::{BYTES, CELL_BYTES, CELLS, COLUMNS, LINES};
use crate::read::names::is_invisible;
use crate::read::options::Separator;

/// Trimmed cells in rows. Rows without content are left out.
#[derive(Default)]
pub(in crate::read) struct Grid {
    text: String,
    /// Where each cell ends in `text`.
    ends: Vec<u32>,
    /// Each row's line, and where it ends in `ends`.
    rows: Vec<(u32, u32)>,
    /// The empty cells with which every row starts.
    margin: usize,
    /// `None` for a worksheet, whose rows end at their last filled cell.
    pub separator: Option<Separator>,
    /// The comments before the first row.
    pub comments: Vec<String>,
    /// The first comment that could as well be a row whose first name starts with `#` or `%`.
    pub doubtful_comment: Option<usize>,
}

#[derive(Clone, Copy)]
pub(in crate::read) struct Row<'a> {
    pub line: usize,
    text: &'a str,
    start: u32,
    ends: &'a [u32],
}

/// The cell without the blanks and invisible marks around it.
#[inline]
pub(super) fn trimmed(cell: &str) -> &str {
    cell.trim_matches(|letter: char| letter.is_whitespace() || is_invisible(letter))
}

impl Grid {
    fn open_row_start(&self) -> usize {
        self.rows.last().map_or(0, |&(_, end)| end as usize)
    }

    pub fn open_row_width(&self) -> usize {
        self.ends.len() - self.open_row_start()
    }

    #[inline]
    pub fn push_cell(&mut self, cell: &str) -> Parsed<()> {
        CELL_BYTES.check(cell.len())?;
        self.text.push_str(trimmed(cell));
        self.ends.push(BYTES.check(self.text.len())? as u32);
        COLUMNS.check(self.open_row_width())?;
        CELLS.check(self.ends.len()).map(drop)
    }

    pub fn end_row(&mut self, line: usize) -> Parsed<()> {
        let first = self.open_row_start();
        if self.text.len() == self.start_of(first) as usize {
            self.ends.truncate(first);
        } else {
            self.rows.push((line as u32, self.ends.len() as u32));
        }
        LINES.check(self.rows.len()).map(drop).at(line)
    }

    /// Takes away the empty columns to the left of the table.
    pub fn drop_empty_margin(&mut self) {
        self.margin =
            self.rows_from(0).filter_map(|row| row.filled().next()).map(|(column, _)| column).min().unwrap_or(0);
    }

    fn start_of(&self, cell: usize) -> u32 {
        cell.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn row(&self, at: usize) -> Row<'_> {
        let first = at.checked_sub(1).map_or(0, |before| self.rows[before].1 as usize) + self.margin;
        let (line, end) = self.rows[at];
        Row {
            line: line as usize,
            text: &self.text,
            start: self.start_of(first),
            ends: &self.ends[first..end as usize],
        }
    }

    /// The rows from this position on.
    pub fn rows_from(&self, first: usize) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        (first..self.height()).map(|at| self.row(at))
    }
}

impl<'a> Row<'a> {
    /// The cell, which is empty beyond the row's end.
    #[inline]
    pub fn cell(self, column: usize) -> &'a str {
        let Some(&end) = self.ends.get(column) else { return "" };
        let start = column.checked_sub(1).map_or(self.start, |before| self.ends[before]);
        &self.text[start as usize..end as usize]
    }

    /// The number of cells, with empty ones at the end.
    pub fn written_width(self) -> usize {
        self.ends.len()
    }

    /// The number of cells up to the last filled one.
    pub fn width(self) -> usize {
        self.ends.last().map_or(0, |last| self.ends.partition_point(|end| end < last) + 1)
    }

    /// The number of filled cells, where a run of equal ones counts once: it may be one merged cell.
    pub fn distinct_cells(self) -> usize {
        self.filled().map(|(_, cell)| cell).dedup().count()
    }

    /// The cells that are not empty, with their columns.
    pub fn filled(self) -> impl Iterator<Item = (usize, &'a str)> + Clone {
        (0..self.width()).map(move |column| (column, self.cell(column))).filter(|(_, cell)| !cell.is_empty())
    }
}
