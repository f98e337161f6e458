//! One sheet's cells, with what a table of text does not have: merged areas, and formulas that may lack a result.

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashSet;

use crate::format::fault::{AtLine, Fault, Parsed, quoted};
use crate::format::limits::BYTES;
use crate::format::network::Network;
use crate::format::table::grid::Grid;

/// Stands before a date's serial number, so that a `1/2` that became a date is not read as a value.
pub(in crate::format::table) const DATE_MARK: &str = "the date ";
/// Stands for a formula without a result, which must pass neither for an empty cell nor for 0.
const UNCALCULATED: &str = "a formula not yet calculated";
const CALCULATE: &str = "open the workbook in a spreadsheet program, recalculate it and save it";
const ERRORS: [&str; 7] = ["#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!"];
/// About what a cell takes in memory beside its text.
pub(super) const CELL_COST: usize = 32;

/// A row and a column, from 0.
pub(super) type Place = (u32, u32);

/// A rectangle of cells.
#[derive(Clone, Copy)]
pub(super) struct Area {
    pub first: Place,
    pub last: Place,
}

#[derive(Default)]
pub(super) struct Sheet {
    cells: Vec<(Place, String)>,
    /// The positions in `cells` that hold a formula's result.
    formulas: Vec<usize>,
    /// The first formula whose result may be a placeholder.
    doubtful: Option<Place>,
    pub merged: Vec<Area>,
}

/// The number to the 15 digits that spreadsheets show; those beyond are the noise of binary fractions.
pub(super) fn shown(number: f64) -> String {
    if number.fract() == 0.0 { number } else { format!("{number:.14e}").parse().unwrap_or(number) }.to_string()
}

impl Sheet {
    pub fn add(&mut self, place: Place, text: String) {
        self.cells.extend((!text.is_empty()).then_some((place, text)));
    }

    pub fn add_formula(&mut self, place: Place, result: Option<String>) {
        self.formulas.push(self.cells.len());
        self.cells.push((place, result.unwrap_or_else(|| UNCALCULATED.into())));
    }

    /// Looks for the `placeholder` that libraries store for every result. There are two signs of it: all results are
    /// alike, and the file says that it `awaits_calculation`, if its format can. All signs void a result; some make it
    /// doubtful.
    pub fn doubt_results(&mut self, placeholder: &str, awaits_calculation: Option<bool>) {
        let suspects = self.formulas.iter().copied().filter(|&at| self.cells[at].1 == placeholder).collect_vec();
        let are_alike = suspects.len() == self.formulas.len();
        match (are_alike, awaits_calculation.unwrap_or(are_alike)) {
            (true, true) => suspects.into_iter().for_each(|at| self.cells[at].1 = UNCALCULATED.into()),
            (false, false) => {}
            _ => self.doubtful = suspects.first().map(|&at| self.cells[at].0),
        }
    }

    /// The table below the first `skipped` rows.
    pub fn grid(&self, skipped: usize) -> Parsed<Grid> {
        let filled = self.cells.iter().filter(|((row, _), text)| *row as usize >= skipped && !text.is_empty());
        let mut cells = filled.map(|(place, text)| (*place, text.as_str())).collect_vec();
        cells.sort_by_key(|&(place, _)| place);
        let copies = self.copies(&cells)?;
        // The sort is stable, so a copy replaces what a merged area hides.
        let mut cells = [copies, cells].concat();
        cells.sort_by_key(|&(place, _)| place);
        cells.dedup_by_key(|&mut (place, _)| place);
        let mut grid = Grid::default();
        for row in cells.chunk_by(|a, b| a.0.0 == b.0.0) {
            let line = row[0].0.0 as usize + 1;
            for &((_, column), text) in row {
                (grid.open_row_width()..column as usize).try_for_each(|_| grid.push_cell("")).at(line)?;
                grid.push_cell(text).at(line)?;
            }
            grid.end_row(line)?;
        }
        grid.drop_empty_margin();
        Ok(grid)
    }

    /// The text of each merged area, for every cell that it covers. `cells` are sorted.
    ///
    /// Two kinds of merging are mere layout, and make no copies: into a row or column that has no cell of its own, and
    /// along a row whose cells are all merged sideways, as those of a banner above the table are.
    fn copies<'s>(&self, cells: &[(Place, &'s str)]) -> Parsed<Vec<(Place, &'s str)>> {
        if self.merged.is_empty() {
            return Ok(Vec::new());
        }
        let wide: FxHashSet<_> =
            self.merged.iter().filter(|area| area.first.1 < area.last.1).map(|area| area.first).collect();
        let rows =
            cells.iter().filter(|(place, _)| !wide.contains(place)).map(|&((row, _), _)| row).dedup().collect_vec();
        let columns = cells.iter().map(|&((_, column), _)| column).unique().sorted().collect_vec();
        let within = |used: &[u32], first, last| {
            used[used.partition_point(|&at| at < first)..].iter().copied().take_while(|&at| at <= last).collect_vec()
        };
        let (mut copies, mut cost) = (Vec::new(), 0);
        for &Area { first, last } in &self.merged {
            let Ok(at) = cells.binary_search_by_key(&first, |&(place, _)| place) else { continue };
            for place in iproduct!(within(&rows, first.0, last.0), within(&columns, first.1, last.1)) {
                cost = BYTES.check(cost + CELL_COST + cells[at].1.len())?;
                copies.push((place, cells[at].1));
            }
        }
        Ok(copies)
    }

    /// Adds to the reading of the table what only the sheet knows: which cells are no data.
    pub fn review<'a>(&self, read: Parsed<Network<'a>>) -> Parsed<Network<'a>> {
        let find = |text: &str| self.cells.iter().find(|(_, own)| own == text).map(|&(place, _)| place);
        let uncalculated = |place: Place| {
            Fault::at(
                place.0 as usize + 1,
                format!("the formula in {} is not yet calculated; {CALCULATE}", name(place)),
            )
        };
        let mut network = match (read, find(UNCALCULATED)) {
            (Ok(network), Some(place)) if network.names.iter().any(|name| name == UNCALCULATED) => {
                Err(uncalculated(place))
            }
            (Err(fault), Some(place)) if fault.message.contains(UNCALCULATED) => {
                let on_line =
                    |(place, text): &&(Place, String)| text == UNCALCULATED && Some(place.0 as usize + 1) == fault.line;
                Err(uncalculated(self.cells.iter().find(on_line).map_or(place, |&(place, _)| place)))
            }
            (Err(fault), Some(place)) => {
                Err(Fault { message: format!("{} (also, {})", fault.message, uncalculated(place).message), ..fault })
            }
            (read, _) => read,
        }?;
        if let Some((error, place)) = network
            .names
            .iter()
            .filter(|name| ERRORS.contains(&name.as_str()))
            .find_map(|error| Some((error, find(error)?)))
        {
            let complaint =
                format!("{} holds the error {} in place of a name; mend its formula", name(place), quoted(error));
            return Err(Fault::at(place.0 as usize + 1, complaint));
        }
        network.warnings.extend(find(UNCALCULATED).map(|place| uncalculated(place).message));
        network.warnings.extend(self.doubtful.map(|place| {
            format!(
                "the formula in {} may never have been calculated; if its result is wrong, {CALCULATE}",
                name(place)
            )
        }));
        Ok(network)
    }
}

/// `C2`.
fn name((row, column): Place) -> String {
    let letters = std::iter::successors(Some(column), |column| (column / 26).checked_sub(1));
    let letters = letters.map(|column| char::from(b'A' + (column % 26) as u8)).collect_vec();
    format!("{}{}", letters.iter().rev().format(""), u64::from(row) + 1)
}
