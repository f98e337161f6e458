//! Excel's xlsx and xls workbooks.

use std::io::Cursor;
use std::{iter, panic};

use calamine::{Data, Dimensions, Reader, SheetVisible, Xls, XlsError, Xlsx, XlsxError};

use super::archive::Archive;
use super::biff;
use super::book::{Workbook, damaged};
use super::sheet::{Area, Budget, DATE_MARK, Kind, Place, Sheet, shown};
use crate::read::fault::Parsed;
use crate::read::limits::{BOOK_CELLS, BOOK_STRINGS, BOOK_STYLES};
use crate::read::text::count_byte;
use crate::read::xml::{self, Tag, Visitor, attribute};

pub(super) struct XlsxBook<'b> {
    book: Xlsx<Cursor<&'b [u8]>>,
    /// Whether the writer asks for all formulas to be calculated, as one does that cannot calculate them.
    awaits_calculation: bool,
    budget: Budget,
}

pub(super) fn open_xlsx<'b>(bytes: &'b [u8], archive: &mut Archive) -> Parsed<XlsxBook<'b>> {
    check_shared_parts(archive)?;
    let settings = archive.text("xl/workbook.xml")?.unwrap_or_default();
    let flag = settings.split_once("fullCalcOnLoad=").and_then(|(_, rest)| rest.get(1..));
    Ok(XlsxBook {
        book: Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged("xlsx", error))?,
        awaits_calculation: flag.is_some_and(|flag| flag.starts_with(['1', 't'])),
        budget: Budget::default(),
    })
}

/// Bounds the texts and the styles, which `calamine` holds in far more memory than they take in the file.
fn check_shared_parts(archive: &mut Archive) -> Parsed<()> {
    for part in archive.parts_named("sharedstrings.xml") {
        // A plain text has four tags.
        BOOK_STRINGS.check(count_byte(archive.text(&part)?.unwrap_or_default().as_bytes(), b'<') / 4)?;
    }
    for part in archive.parts_named("styles.xml") {
        // A short part is harmless, and `calamine` forgives more of its flaws.
        let Some(text) = archive.text(&part)?.filter(|text| text.len() > 1 << 16) else { continue };
        let mut styles = Styles::default();
        let walked = xml::walk(&text, &mut styles);
        BOOK_STYLES.check(styles.memory())?;
        walked.map_err(|fault| damaged("xlsx", fault.message.with_flags()))?;
    }
    Ok(())
}

#[derive(Default)]
struct Styles {
    count: usize,
    /// The longest name of a font or code of a number format. Each style has a copy of one of either.
    longest: usize,
}

impl Styles {
    fn memory(&self) -> usize {
        self.count.saturating_mul(256 + 2 * self.longest)
    }
}

impl Visitor for Styles {
    fn start(&mut self, name: &str, tag: &Tag, _: usize) -> Parsed<()> {
        self.count += usize::from(["xf", "font", "fill", "border", "numFmt"].contains(&name));
        for copied in ["val", "formatCode"] {
            self.longest = self.longest.max(attribute(tag, copied)?.map_or(0, |text| text.len()));
        }
        BOOK_STYLES.check(self.memory()).map(drop)
    }

    fn text(&mut self, _: &str) {}

    fn end(&mut self) -> Parsed<()> {
        Ok(())
    }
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
            add(&mut sheet, cell.pos, cell.value.into(), cell.formula.is_some(), &mut self.budget)?;
        }
        drop(reader);
        sheet.doubt_results("0", Some(self.awaits_calculation));
        sheet.merged = areas(self.book.merge_cells_by_sheet_name(&name).map_err(damaged)?);
        Ok(sheet)
    }
}

pub(super) struct XlsBook {
    book: Xls<Cursor<Vec<u8>>>,
    budget: Budget,
}

pub(super) fn open_xls(bytes: &[u8]) -> Parsed<XlsBook> {
    let (screened, mut options) = (biff::screen(bytes)?, calamine::XlsOptions::default());
    // All sheets are held in memory at once, with their empty cells.
    options.max_cells = BOOK_CELLS.most;
    // `calamine` panics on some damaged records. Screening refuses those that are known.
    match panic::catch_unwind(|| Xls::new_with_options(screened, options)) {
        Ok(Ok(book)) => Ok(XlsBook { book, budget: Budget::default() }),
        Ok(Err(XlsError::CellLimitExceeded { .. })) => Err(BOOK_CELLS.refusal()),
        Ok(Err(error)) => Err(damaged("xls", error)),
        Err(_) => Err(biff::damaged_record()),
    }
}

impl Workbook for XlsBook {
    fn sheets(&self) -> Vec<(String, bool)> {
        names(self.book.sheets_metadata())
    }

    fn sheet(&mut self, at: usize) -> Parsed<Sheet> {
        let (name, damaged) = (self.book.sheets_metadata()[at].name.clone(), |error| damaged("xls", error));
        let values = self.book.worksheet_range(&name).map_err(damaged)?;
        let formulas = self.book.worksheet_formula(&name).map_err(damaged)?;
        let (mut sheet, (top, left)) = (Sheet::default(), values.start().unwrap_or_default());
        for (row, column, value) in values.used_cells() {
            let place = (top + row as u32, left + column as u32);
            let is_formula = formulas.get_value(place).is_some_and(|formula| !formula.is_empty());
            add(&mut sheet, place, value.clone(), is_formula, &mut self.budget)?;
        }
        // Libraries that write xls store an empty text for each result, and nothing else tells their files apart.
        sheet.doubt_results("", None);
        sheet.merged = areas(self.book.merge_cells_by_sheet_name(&name).map_err(damaged)?);
        Ok(sheet)
    }
}

fn names(sheets: &[calamine::Sheet]) -> Vec<(String, bool)> {
    sheets.iter().map(|sheet| (sheet.name.clone(), sheet.visible != SheetVisible::Visible)).collect()
}

fn areas(merged: Vec<Dimensions>) -> Vec<Area> {
    merged.into_iter().map(|area| Area { first: area.start, last: area.end }).collect()
}

fn add(sheet: &mut Sheet, place: Place, value: Data, is_formula: bool, budget: &mut Budget) -> Parsed<()> {
    let (kind, text) = match value {
        Data::Empty => (Kind::Uncalculated, String::new()),
        Data::Int(whole) => (Kind::Plain, whole.to_string()),
        Data::Float(number) => (Kind::Plain, shown(number)),
        Data::Bool(truth) => (Kind::Plain, u8::from(truth).to_string()),
        Data::String(text) => (Kind::Plain, text),
        Data::DateTimeIso(text) | Data::DurationIso(text) => (Kind::Date, text),
        Data::DateTime(date) => (Kind::Date, format!("{DATE_MARK}{}", date.as_f64())),
        Data::Error(error) => (Kind::Error, error.to_string()),
    };
    sheet.add(iter::once(place), (kind, &text), is_formula, budget)
}
