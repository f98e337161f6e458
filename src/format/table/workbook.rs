//! xlsx workbooks. A cell gives its stored value, not its formula, and a line in a message is a row of the sheet.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, Xlsx};
use flate2::bufread::DeflateDecoder;

use super::grid::Grid;
use crate::format::fault::{AtLine, Fault, Parsed, listed, printable, quoted};
use crate::format::limits::{BYTES, RELATIONS};
use crate::format::names::pick;
use crate::format::network::Network;
use crate::format::{Format, ReadOptions};

/// Stands before a date's serial number, so that a `1/2` that became a date is not read as a value.
pub(super) const DATE_MARK: &str = "the date ";

type Workbook<'b> = Xlsx<Cursor<&'b [u8]>>;

/// Reads the chosen sheet, or else the only one that holds a game.
pub(in crate::format) fn read<'a>(
    bytes: &[u8],
    format: Option<Format>,
    options: &'a ReadOptions,
) -> Parsed<Network<'a>> {
    check_unpacked_size(bytes)?;
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut names = workbook.sheet_names();
    RELATIONS.check(names.len())?;
    if let Some(wanted) = &options.sheet {
        names = vec![names.swap_remove(pick(wanted, &names, "--sheet")?)];
    }
    // The fault of the largest sheet is the one to report, as the others are likely notes.
    let (mut readable, mut network, mut failure) = (Vec::new(), None, None::<(usize, Fault)>);
    for name in &names {
        let grid = read_sheet(&mut workbook, name, options.skip_lines);
        let size = grid.as_ref().map_or(usize::MAX, |grid| grid.rows_from(0).map(|row| row.width() - 1).sum());
        match grid.and_then(|grid| super::read(&grid, format, options)) {
            Ok(found) => {
                readable.push(name);
                network = Some((size, found));
            }
            Err(fault) if failure.as_ref().is_none_or(|&(largest, _)| size > largest) => {
                failure =
                    Some((size, Fault { message: format!("in sheet {}: {}", quoted(name), fault.message), ..fault }));
            }
            Err(_) => {}
        }
    }
    match (network, failure) {
        _ if readable.len() > 1 => {
            Err(Fault::new(format!("the sheets {} could each be the game; choose one with --sheet", listed(readable))))
        }
        (Some((size, _)), Some((larger, fault))) if larger > size => {
            Err(Fault { message: format!("{} (or read {} with --sheet)", fault.message, listed(readable)), ..fault })
        }
        (Some((_, mut network)), _) => {
            network.details.push(format!("sheet {}", listed(readable)));
            Ok(network)
        }
        (None, failure) => Err(failure.map_or_else(|| Fault::new("the workbook has no sheets"), |(_, fault)| fault)),
    }
}

fn damaged(error: calamine::XlsxError) -> Fault {
    let cause = printable(&error.to_string(), 120);
    Fault::new(format!(
        "this is no readable xlsx workbook ({cause}); unpack an archive, or save the sheet as xlsx or CSV"
    ))
}

/// Unpacks every part without keeping it, as the sizes that an archive declares need not be true.
fn check_unpacked_size(bytes: &[u8]) -> Parsed<()> {
    let mut total = 0;
    for start in (0..bytes.len()).filter(|&at| bytes[at..].starts_with(b"PK\x03\x04")) {
        let Some(header) = bytes.get(start..start + 30) else { break };
        let field = |at: usize| usize::from(u16::from_le_bytes([header[at], header[at + 1]]));
        let is_deflated = field(8) == 8;
        if let Some(packed) = bytes.get(start + 30 + field(26) + field(28)..).filter(|_| is_deflated) {
            let mut part = DeflateDecoder::new(packed);
            // A damaged part is reported when it is read.
            let _ = io::copy(&mut part.by_ref().take((BYTES.most - total) as u64 + 1), &mut io::sink());
            // Counting each part as a page at least bounds their number.
            total = BYTES.check(total + part.total_out().max(part.total_in()).max(4096) as usize)?;
        }
    }
    Ok(())
}

fn read_sheet(workbook: &mut Workbook, name: &str, skipped: usize) -> Parsed<Grid> {
    let mut grid = Grid::default();
    let mut reader = match workbook.worksheet_cells_reader(name) {
        Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(grid),
        other => other.map_err(damaged)?,
    };
    let mut open_line = 0;
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        let (line, column) = (cell.pos.0 as usize + 1, cell.pos.1 as usize);
        let text = match cell.value {
            // A program can write a formula without its result, which must not pass for an empty cell.
            DataRef::Empty if cell.formula.is_some() => "a formula not yet calculated".into(),
            value => text_of(&value),
        };
        if line <= skipped || text.is_empty() {
            continue;
        }
        if line > open_line {
            grid.end_row(std::mem::replace(&mut open_line, line))?;
        }
        if line < open_line || column < grid.open_row_width() {
            return Err(Fault::at(
                line,
                "the sheet's cells are out of order; save it again from a spreadsheet program",
            ));
        }
        (grid.open_row_width()..column).try_for_each(|_| grid.push_cell("")).at(line)?;
        grid.push_cell(&text).at(line)?;
    }
    grid.end_row(open_line)?;
    grid.drop_empty_margin();
    Ok(grid)
}

fn text_of(value: &DataRef) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(whole) => whole.to_string(),
        DataRef::Float(number) if number.fract() == 0.0 => number.to_string(),
        // Spreadsheets show 15 digits; those beyond are the noise of binary fractions.
        DataRef::Float(number) => format!("{number:.14e}").parse().unwrap_or(*number).to_string(),
        DataRef::Bool(truth) => u8::from(*truth).to_string(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::DateTime(date) => format!("{DATE_MARK}{}", date.as_f64()),
        DataRef::Error(error) => error.to_string(),
    }
}
