//! One sheet's cells, with what a table of text does not have: merged areas, dates, errors and formulas.

use std::ops::Range;

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashSet;

pub(in crate::read::table) use crate::read::dates::DATE_MARK;
use crate::read::fault::{AtLine, Parsed};
use crate::read::limits::{BOOK_CELLS, BOOK_TEXT};
use crate::read::names::is_spreadsheet_error;
use crate::read::table::grid::{Grid, trimmed};

/// Stands for a formula without a result, which must pass neither for an empty cell nor for 0.
pub(in crate::read::table) const UNCALCULATED: &str = "a formula not yet calculated";

/// A row and a column, from 0.
pub(super) type Place = (u32, u32);

/// A rectangle of cells.
#[derive(Clone, Copy)]
pub(super) struct Area {
    pub first: Place,
    pub last: Place,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Kind {
    /// Text, a number or a truth value.
    #[default]
    Plain,
    /// A date, a time or a duration.
    Date,
    Error,
    Uncalculated,
}

pub(super) struct Cell {
    pub place: Place,
    pub kind: Kind,
    is_formula: bool,
    /// Where it stands in the sheet's text.
    text: Range<u32>,
}

impl Cell {
    pub fn has_failed(&self) -> bool {
        matches!(self.kind, Kind::Error | Kind::Uncalculated)
    }
}

#[derive(Default)]
pub(super) struct Sheet {
    text: String,
    pub cells: Vec<Cell>,
    /// The first formula whose result may be a placeholder.
    pub doubtful: Option<Place>,
    pub merged: Vec<Area>,
}

/// Counts the cells of a workbook and their text. The file's size bounds neither, as a few bytes can repeat a cell.
#[derive(Default)]
pub(super) struct Budget {
    cells: usize,
    bytes: usize,
}

impl Budget {
    /// Counts this many cells with a text of this length.
    pub fn spend(&mut self, cells: usize, length: usize) -> Parsed<()> {
        self.cells = self.cells.saturating_add(cells);
        self.bytes = self.bytes.saturating_add(cells.saturating_mul(length));
        self.check()
    }

    pub fn check(&self) -> Parsed<()> {
        BOOK_CELLS.check(self.cells).and(BOOK_TEXT.check(self.bytes)).map(drop)
    }
}

/// The number to the 15 digits that spreadsheets show; those beyond are the noise of binary fractions.
pub(super) fn shown(number: f64) -> String {
    if number.fract() == 0.0 { number } else { format!("{number:.14e}").parse().unwrap_or(number) }.to_string()
}

impl Sheet {
    /// Gives the places one content, which for a formula is its result.
    pub fn add(
        &mut self,
        places: impl Iterator<Item = Place>,
        (kind, text): (Kind, &str),
        is_formula: bool,
        budget: &mut Budget,
    ) -> Parsed<()> {
        if text.is_empty() && !is_formula {
            return Ok(());
        }
        let (length, text) = (text.len(), trimmed(text));
        // An error that was pasted as a value may have become text.
        let kind = if is_spreadsheet_error(text) { Kind::Error } else { kind };
        let start = self.text.len() as u32;
        for place in places {
            budget.spend(1, length)?;
            self.cells.push(Cell { place, kind, is_formula, text: start..start + text.len() as u32 });
        }
        self.text.push_str(text);
        Ok(())
    }

    pub fn text_of(&self, cell: &Cell) -> &str {
        match cell.kind {
            Kind::Uncalculated => UNCALCULATED,
            _ => &self.text[cell.text.start as usize..cell.text.end as usize],
        }
    }

    /// Looks for the `placeholder` that libraries store for every result. There are two signs of it: all results are
    /// alike, and the file says that it `awaits_calculation`, if its format can. All signs void a result; some make it
    /// doubtful.
    pub fn doubt_results(&mut self, placeholder: &str, awaits_calculation: Option<bool>) {
        let mut formulas = self.cells.iter().filter(|cell| cell.is_formula);
        let are_alike = formulas.clone().all(|cell| self.text_of(cell) == placeholder);
        match (are_alike, awaits_calculation.unwrap_or(are_alike)) {
            (true, true) => {
                self.cells.iter_mut().filter(|cell| cell.is_formula).for_each(|cell| cell.kind = Kind::Uncalculated);
            }
            (false, false) => {}
            _ => self.doubtful = formulas.find(|cell| self.text_of(cell) == placeholder).map(|cell| cell.place),
        }
    }

    /// Forgets the first `skipped` rows, and gives the table below them.
    pub fn grid(&mut self, skipped: usize) -> Parsed<Grid> {
        let is_filled = |cell: &Cell| !cell.text.is_empty() || cell.kind == Kind::Uncalculated;
        self.cells.retain(|cell| cell.place.0 as usize >= skipped && is_filled(cell));
        self.cells.sort_by_key(|cell| cell.place);
        let own = self.cells.iter().map(|cell| (cell.place, cell));
        // Of two at one place the copy comes first, and so replaces what a merged area hides.
        let cells = self.copies()?.into_iter().merge_by(own, |copy, own| copy.0 <= own.0).dedup_by(|a, b| a.0 == b.0);
        let mut grid = Grid::default();
        for (row, cells) in &cells.chunk_by(|&((row, _), _)| row) {
            let line = row as usize + 1;
            for ((_, column), cell) in cells {
                (grid.open_row_width()..column as usize).try_for_each(|_| grid.push_cell("")).at(line)?;
                grid.push_cell(self.text_of(cell)).at(line)?;
            }
            grid.end_row(line)?;
        }
        grid.drop_empty_margin();
        Ok(grid)
    }

    /// The first cell of each merged area, for every place that it covers, in order. The cells must be sorted.
    ///
    /// Two kinds of merging are mere layout, and make no copies: into a row or column that has no cell of its own, and
    /// along a row whose cells are all merged sideways, as those of a banner above the table are.
    fn copies(&self) -> Parsed<Vec<(Place, &Cell)>> {
        fn within(used: &[u32], first: u32, last: u32) -> impl Iterator<Item = u32> + Clone {
            used[used.partition_point(|&at| at < first)..].iter().copied().take_while(move |&at| at <= last)
        }
        if self.merged.is_empty() {
            return Ok(Vec::new());
        }
        let wide: FxHashSet<_> =
            self.merged.iter().filter(|area| area.first.1 < area.last.1).map(|area| area.first).collect();
        let places = self.cells.iter().map(|cell| cell.place);
        let rows = places.clone().filter(|place| !wide.contains(place)).map(|(row, _)| row).dedup().collect_vec();
        let columns = places.map(|(_, column)| column).unique().sorted().collect_vec();
        let (mut copies, mut budget) = (Vec::new(), Budget { cells: self.cells.len(), bytes: 0 });
        for &Area { first, last } in self.merged.iter().filter(|area| area.first.1 <= area.last.1) {
            let Ok(at) = self.cells.binary_search_by_key(&first, |cell| cell.place) else { continue };
            for place in iproduct!(within(&rows, first.0, last.0), within(&columns, first.1, last.1)) {
                budget.spend(1, self.cells[at].text.len())?;
                copies.push((place, &self.cells[at]));
            }
        }
        copies.sort_by_key(|&(place, _)| place);
        Ok(copies)
    }
}
