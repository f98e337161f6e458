//! Excel's xlsx and xls workbooks.

use std::cell::Cell;
use std::io::Cursor;
use std::panic;
use std::sync::Once;

use calamine::{Data, Dimensions, Reader, SheetVisible, Xls, Xlsx, XlsxError};

use super::archive::Archive;
use super::sheet::{Area, DATE_MARK, Sheet, shown};
use super::{Workbook, damaged};
use crate::format::fault::Parsed;
use crate::format::limits::VALUES;

pub(super) struct XlsxBook<'b> {
    book: Xlsx<Cursor<&'b [u8]>>,
    /// Whether the writer asks for all formulas to be calculated, as one does that cannot calculate them.
    awaits_calculation: bool,
}

pub(super) fn open_xlsx<'b>(bytes: &'b [u8], archive: &mut Archive) -> Parsed<XlsxBook<'b>> {
    let settings = archive.text("xl/workbook.xml")?.unwrap_or_default();
    let flag = settings.split_once("fullCalcOnLoad=").and_then(|(_, rest)| rest.get(1..));
    Ok(XlsxBook {
        book: Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged("xlsx", error))?,
        awaits_calculation: flag.is_some_and(|flag| flag.starts_with(['1', 't'])),
    })
}

impl Workbook for XlsxBook<'_> {
    fn sheets(&self) -> Vec<(String, bool)> {
        names(self.book.sheets_metadata())
    }

    fn sheet(&mut self, at: usize) -> Parsed<Sheet> {
        let (name, damaged) = (self.book.sheets_metadata()[at].name.clone(), |error| damaged("xlsx", error));
        let mut sheet = Sheet::default();
        let mut reader = match self.book.worksheet_cells_reader(&name) {
            Err(XlsxError::NotAWorksheet(_)) => return Ok(sheet),
            other => other.map_err(damaged)?,
        };
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            let value = Data::from(cell.value);
            match cell.formula {
                Some(_) => sheet.add_formula(cell.pos, (value != Data::Empty).then(|| text_of(value))),
                None => sheet.add(cell.pos, text_of(value)),
            }
        }
        drop(reader);
        sheet.doubt_results("0", Some(self.awaits_calculation));
        sheet.merged = areas(self.book.merge_cells_by_sheet_name(&name).map_err(damaged)?);
        Ok(sheet)
    }
}

pub(super) fn open_xls(bytes: &[u8]) -> Parsed<Xls<Cursor<&[u8]>>> {
    let mut options = calamine::XlsOptions::default();
    // All sheets are held in memory at once.
    options.max_cells = VALUES.most;
    let opened = without_panic(|| Xls::new_with_options(Cursor::new(bytes), options));
    opened.ok_or_else(|| damaged("xls", "a record is damaged"))?.map_err(|error| damaged("xls", error))
}

/// `None` if the work panics, as `calamine` does on some damaged records. Only such a panic goes unreported.
fn without_panic<T>(work: impl FnOnce() -> T + panic::UnwindSafe) -> Option<T> {
    thread_local!(static IS_EXPECTED: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_EXPECTED.get() {
                report(panic)
            }
        }));
    });
    IS_EXPECTED.set(true);
    let result = panic::catch_unwind(work);
    IS_EXPECTED.set(false);
    result.ok()
}

impl Workbook for Xls<Cursor<&[u8]>> {
    fn sheets(&self) -> Vec<(String, bool)> {
        names(self.sheets_metadata())
    }

    fn sheet(&mut self, at: usize) -> Parsed<Sheet> {
        let (name, damaged) = (self.sheets_metadata()[at].name.clone(), |error| damaged("xls", error));
        let (values, formulas) =
            (self.worksheet_range(&name).map_err(damaged)?, self.worksheet_formula(&name).map_err(damaged)?);
        let (mut sheet, (top, left)) = (Sheet::default(), values.start().unwrap_or_default());
        for (row, column, value) in values.used_cells() {
            let place = (top + row as u32, left + column as u32);
            match formulas.get_value(place) {
                Some(formula) if !formula.is_empty() => sheet.add_formula(place, Some(text_of(value.clone()))),
                _ => sheet.add(place, text_of(value.clone())),
            }
        }
        // Libraries that write xls store an empty text for each result, and nothing else tells their files apart.
        sheet.doubt_results("", None);
        sheet.merged = areas(self.merge_cells_by_sheet_name(&name).map_err(damaged)?);
        Ok(sheet)
    }
}

fn names(sheets: &[calamine::Sheet]) -> Vec<(String, bool)> {
    sheets.iter().map(|sheet| (sheet.name.clone(), sheet.visible != SheetVisible::Visible)).collect()
}

fn areas(merged: Vec<Dimensions>) -> Vec<Area> {
    merged.into_iter().map(|area| Area { first: area.start, last: area.end }).collect()
}

fn text_of(value: Data) -> String {
    match value {
        Data::Empty => String::new(),
        Data::Int(whole) => whole.to_string(),
        Data::Float(number) => shown(number),
        Data::Bool(truth) => u8::from(truth).to_string(),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => text,
        Data::DateTime(date) => format!("{DATE_MARK}{}", date.as_f64()),
        Data::Error(error) => error.to_string(),
    }
}
