//! OpenDocument spreadsheets. `calamine` reads them too, but does not tell which cells are merged.

use rustc_hash::{FxHashMap, FxHashSet};

use super::archive::Archive;
use super::book::{Workbook, damaged};
use super::sheet::{Area, Budget, Kind, Place, Sheet, shown};
use crate::read::fault::Parsed;
use crate::read::limits::RELATIONS;
use crate::read::names::is_spreadsheet_error;
use crate::read::number;
use crate::read::xml::{self, Tag, Visitor, attribute};

/// An element that is open.
#[derive(Clone, Copy, PartialEq)]
enum Open {
    Row,
    Cell,
    /// A paragraph of the cell, or a part of one.
    Text,
    /// A comment, a drawing or the like within a cell, or a part of one.
    Aside,
    Other,
}

#[derive(Default)]
struct Cell {
    /// The stored number, truth value or date, which goes before the text that shows it.
    value: Option<String>,
    text: Option<String>,
    kind: Kind,
    is_formula: bool,
    is_covered: bool,
    /// The rows and columns that it is merged over.
    span: (u32, u32),
    repeats: u32,
}

#[derive(Default)]
pub(super) struct Book {
    /// Each with its name, and whether it is hidden.
    sheets: Vec<(String, bool, Sheet)>,
    open: Vec<Open>,
    style: String,
    hiding_styles: FxHashSet<String>,
    place: Place,
    row_repeats: u32,
    cell: Cell,
    /// For each column of the sheet, the last merged area that starts in it.
    last_areas: FxHashMap<u32, usize>,
    budget: Budget,
}

pub(super) fn open(archive: &mut Archive) -> Parsed<Book> {
    let content =
        archive.text("content.xml")?.filter(|text| text.trim_start_matches('\u{feff}').trim_start().starts_with('<'));
    let mut book = Book::default();
    let walked = xml::walk(&content.ok_or_else(|| damaged("ods", "its content is missing or encrypted"))?, &mut book);
    // A limit that ended the walk is no damage.
    book.budget.check()?;
    RELATIONS.check(book.sheets.len())?;
    walked.map_err(|fault| damaged("ods", fault.message.with_flags()))?;
    Ok(book)
}

impl Workbook for Book {
    fn sheets(&self) -> Vec<(String, bool)> {
        self.sheets.iter().map(|(name, is_hidden, _)| (name.clone(), *is_hidden)).collect()
    }

    fn sheet(&mut self, at: usize) -> Parsed<Sheet> {
        Ok(std::mem::take(&mut self.sheets[at].2))
    }
}

/// An attribute that counts something, and is 1 if absent.
fn count(tag: &Tag, name: &str) -> Parsed<u32> {
    attribute(tag, name)?.map_or(Ok(1), |text| Ok(number::count(&text)?.try_into().unwrap_or(u32::MAX).max(1)))
}

impl Book {
    fn start_cell(&mut self, tag: &Tag, is_covered: bool) -> Parsed<()> {
        let stored = attribute(tag, "office:value-type")?;
        let kind = match attribute(tag, "calcext:value-type")?.as_deref().or(stored.as_deref()) {
            Some("error") => Kind::Error,
            Some("date" | "time") => Kind::Date,
            _ => Kind::Plain,
        };
        let value = match stored.as_deref() {
            _ if kind == Kind::Error => None,
            Some("string") => attribute(tag, "office:string-value")?,
            Some("date") => attribute(tag, "office:date-value")?,
            Some("time") => attribute(tag, "office:time-value")?,
            Some("boolean") => attribute(tag, "office:boolean-value")?
                .map(|truth| u8::from(truth.eq_ignore_ascii_case("true")).to_string()),
            _ => attribute(tag, "office:value")?.map(|text| text.parse().map_or(text, shown)),
        };
        let (is_formula, repeats) =
            (attribute(tag, "table:formula")?.is_some(), count(tag, "table:number-columns-repeated")?);
        let span = (count(tag, "table:number-rows-spanned")?, count(tag, "table:number-columns-spanned")?);
        self.cell = Cell { value, text: None, kind, is_formula, is_covered, span, repeats };
        Ok(())
    }

    /// Notes the area of a cell that has content and is not covered.
    ///
    /// Such a cell ends the areas above it and to its left, whose spans pandas writes too long.
    fn note_area(&mut self, (row, column): Place, (rows, columns): (u32, u32)) {
        let Some((.., Sheet { merged, .. })) = self.sheets.last_mut() else { return };
        if let Some(above) = self.last_areas.get(&column).map(|&at| &mut merged[at]) {
            above.last.0 = above.last.0.min(row.saturating_sub(1));
        }
        if let Some(left) = merged.last_mut().filter(|area| area.first.0 == row) {
            left.last.1 = left.last.1.min(column.saturating_sub(1));
        }
        if (rows, columns) != (1, 1) {
            self.last_areas.insert(column, merged.len());
            merged.push(Area {
                first: (row, column),
                last: (row.saturating_add(rows - 1), column.saturating_add(columns - 1)),
            });
        }
    }

    fn end_cell(&mut self) -> Parsed<()> {
        let (Cell { value, text, kind, is_formula, is_covered, span, repeats }, (row, column)) =
            (std::mem::take(&mut self.cell), self.place);
        self.place.1 = column.saturating_add(repeats);
        // OpenOffice stores an error as the number 0, and shows it only in the text.
        let value = value.filter(|_| !text.as_deref().is_some_and(is_spreadsheet_error));
        let content = value.or(text).filter(|content| is_formula || !content.is_empty());
        if is_covered || !is_formula && content.is_none() || column == self.place.1 {
            return Ok(());
        }
        self.note_area((row, column), span);
        let Some((.., sheet)) = self.sheets.last_mut() else { return Ok(()) };
        let places = itertools::iproduct!(row..row.saturating_add(self.row_repeats), column..self.place.1);
        let content = content.as_deref().map_or((Kind::Uncalculated, ""), |text| (kind, text));
        sheet.add(places, content, is_formula, &mut self.budget)
    }
}

impl Visitor for Book {
    fn start(&mut self, name: &str, tag: &Tag, _: usize) -> Parsed<()> {
        let element = match (name, self.open.last()) {
            ("p", Some(Open::Cell)) => {
                self.cell.text = Some(self.cell.text.take().map_or_else(String::new, |above| above + "\n"));
                Open::Text
            }
            ("annotation", _) | (_, Some(Open::Cell | Open::Aside)) => Open::Aside,
            (_, Some(Open::Text)) => {
                let blank =
                    [("s", " "), ("tab", "\t"), ("line-break", "\n")].into_iter().find(|&(known, _)| known == name);
                self.text(blank.map_or("", |(_, blank)| blank));
                Open::Text
            }
            ("style", _) => {
                self.style = attribute(tag, "style:name")?.unwrap_or_default();
                Open::Other
            }
            ("table-properties", _) if attribute(tag, "table:display")?.as_deref() == Some("false") => {
                self.hiding_styles.insert(self.style.clone());
                Open::Other
            }
            ("table", _) => {
                let is_hidden =
                    attribute(tag, "table:style-name")?.is_some_and(|style| self.hiding_styles.contains(&style));
                self.sheets.push((attribute(tag, "table:name")?.unwrap_or_default(), is_hidden, Sheet::default()));
                RELATIONS.check(self.sheets.len())?;
                self.place = (0, 0);
                self.last_areas.clear();
                Open::Other
            }
            ("table-row", _) => {
                self.row_repeats = count(tag, "table:number-rows-repeated")?;
                Open::Row
            }
            ("table-cell" | "covered-table-cell", Some(Open::Row)) => {
                self.start_cell(tag, name != "table-cell").map(|()| Open::Cell)?
            }
            _ => Open::Other,
        };
        self.open.push(element);
        Ok(())
    }

    fn text(&mut self, piece: &str) {
        if let (Some(Open::Text), Some(text)) = (self.open.last(), &mut self.cell.text) {
            text.push_str(piece);
        }
    }

    fn end(&mut self) -> Parsed<()> {
        match self.open.pop() {
            Some(Open::Cell) => self.end_cell()?,
            Some(Open::Row) => self.place = (self.place.0.saturating_add(self.row_repeats), 0),
            _ => {}
        }
        Ok(())
    }
}
