//! Screens the records of an xls workbook, which the specification MS-XLS describes, before `calamine` reads them.
//!
//! `calamine` reads all sheets at once, and gives each cell its own copy of a shared text and of a shared formula. So a
//! small file could take any amount of memory.

use std::io::{self, Cursor, Read, Write};
use std::ops::Range;

use cfb::CompoundFile;

use super::book::damaged;
use super::sheet::Budget;
use crate::read::fault::{Fault, Parsed};
use crate::read::limits::{BOOK_STRINGS, BYTES, RELATIONS};

const BEGIN: usize = 0x809;
const END: usize = 0xa;
const CONTINUE: usize = 0x3c;
const SHEET: usize = 0x85;
const SHARED_TEXTS: usize = 0xfc;
const SHARED_TEXT_CELL: usize = 0xfd;
const NUMBER_CELLS: usize = 0xbd;
const FORMULA_CELL: usize = 0x6;
const OTHER_CELLS: [usize; 6] = [0x203, 0x204, 0x205, 0x207, 0x27e, 0xd6];
const MERGED_AREAS: usize = 0xe5;
/// Defined names, references to sheets, and shared and array formulas. Only the text of a formula needs them.
const FORMULA_PARTS: [usize; 4] = [0x18, 0x17, 0x4bc, 0x221];

pub(super) fn damaged_record() -> Fault {
    damaged("xls", "a record is damaged")
}

/// The workbook with the results of its formulas and without their text, if its cells are within the limits.
pub(super) fn screen(bytes: &[u8]) -> Parsed<Cursor<Vec<u8>>> {
    let mut stream = unpack(bytes).map_err(|error| damaged("xls", error))?;
    BYTES.check(stream.len())?;
    let (mut records, mut starts, mut lengths) = (Records { at: 0 }, Vec::new(), Vec::new());
    while let Some((kind, data)) = records.next(&mut stream)? {
        match kind {
            SHEET => starts.push(number(&stream[data], 0..4)?),
            SHARED_TEXTS => lengths = text_lengths(&stream, data)?,
            END => break,
            _ => {}
        }
        RELATIONS.check(starts.len())?;
    }
    starts.sort_unstable();
    let mut budget = Budget::default();
    for start in starts {
        // Sheets that overlap would repeat their cells.
        if start < records.at {
            return Err(damaged_record());
        }
        records.at = start;
        screen_sheet(&mut records, &mut stream, &lengths, &mut budget)?;
    }
    pack(&stream).map_err(|error| damaged("xls", error))
}

fn unpack(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let (mut file, mut stream) = (CompoundFile::open(Cursor::new(bytes))?, Vec::new());
    let name = if file.is_stream("Book") && !file.is_stream("Workbook") { "Book" } else { "Workbook" };
    file.open_stream(name)?.take(BYTES.most as u64 + 1).read_to_end(&mut stream)?;
    Ok(stream)
}

fn pack(stream: &[u8]) -> io::Result<Cursor<Vec<u8>>> {
    let mut file = CompoundFile::create(Cursor::new(Vec::new()))?;
    let mut packed = file.create_stream("Workbook")?;
    packed.write_all(stream)?;
    packed.flush()?;
    drop(packed);
    Ok(file.into_inner())
}

/// The little-endian number in these bytes of a record.
fn number(data: &[u8], bytes: Range<usize>) -> Parsed<usize> {
    let bytes = data.get(bytes).ok_or_else(damaged_record)?;
    Ok(bytes.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte)))
}

/// The type of the record that starts here, and the place of its data.
fn record_at(stream: &[u8], at: usize) -> Parsed<(usize, Range<usize>)> {
    let data = at + 4..at + 4 + number(stream, at + 2..at + 4)?;
    stream.get(data.clone()).ok_or_else(damaged_record)?;
    Ok((number(stream, at..at + 2)?, data))
}

struct Records {
    at: usize,
}

impl Records {
    /// The next record. One of [`FORMULA_PARTS`] is given a type that means nothing, so that no record moves.
    fn next(&mut self, stream: &mut [u8]) -> Parsed<Option<(usize, Range<usize>)>> {
        if self.at >= stream.len() {
            return Ok(None);
        }
        let (kind, data) = record_at(stream, self.at)?;
        if FORMULA_PARTS.contains(&kind) {
            stream[self.at..self.at + 2].fill(0xff);
        }
        self.at = data.end;
        Ok(Some((kind, data)))
    }
}

fn screen_sheet(records: &mut Records, stream: &mut [u8], lengths: &[usize], budget: &mut Budget) -> Parsed<()> {
    // A chart within the sheet has a beginning and an end of its own.
    let mut depth = 0usize;
    while let Some((kind, data)) = records.next(stream)? {
        let data = &mut stream[data];
        match kind {
            BEGIN => depth += 1,
            END if depth <= 1 => break,
            END => depth -= 1,
            _ if depth > 1 => {}
            // A letter takes up to three bytes as UTF-8.
            SHARED_TEXT_CELL => budget.spend(1, lengths.get(number(data, 6..10)?).map_or(0, |length| 3 * length))?,
            FORMULA_CELL => {
                // The formula's length and tokens, for `=FALSE`.
                if let Some(formula) = data.get_mut(20..24) {
                    formula.copy_from_slice(&[2, 0, 0x1d, 0]);
                }
                budget.spend(2, 0)?;
            }
            NUMBER_CELLS => {
                let (first, count) = (number(data, 2..4)?, data.len().saturating_sub(6) / 6);
                if count == 0 || number(data, data.len() - 2..data.len())? != first + count - 1 {
                    return Err(damaged_record());
                }
                budget.spend(count, 0)?;
            }
            MERGED_AREAS if 2 + 8 * number(data, 0..2)? > data.len() => return Err(damaged_record()),
            MERGED_AREAS => budget.spend(data.len() / 8, 0)?,
            _ if OTHER_CELLS.contains(&kind) => budget.spend(1, 0)?,
            _ => {}
        }
    }
    Ok(())
}

/// The number of letters in each shared text. The list starts in the record with this data, and goes on in others.
fn text_lengths(stream: &[u8], data: Range<usize>) -> Parsed<Vec<usize>> {
    let mut end = data.end;
    let mut continuation = || {
        let (_, data) = record_at(stream, end).ok().filter(|&(kind, _)| kind == CONTINUE)?;
        end = data.end;
        Some(&stream[data])
    };
    let (mut rest, mut lengths) = (stream[data].get(8..).ok_or_else(damaged_record)?, Vec::new());
    while let Some(text) = Some(rest).filter(|rest| !rest.is_empty()).or_else(&mut continuation) {
        let (length, mut flags) = (number(text, 0..2)?, number(text, 2..3)?);
        // The counts of formatted runs and of phonetic bytes stand before the letters, and they themselves after.
        let runs = 3..3 + if flags & 8 == 0 { 0 } else { 2 };
        let phonetic = runs.end..runs.end + if flags & 4 == 0 { 0 } else { 4 };
        let (mut letters, mut trailing) = (length, 4 * number(text, runs)? + number(text, phonetic.clone())?);
        rest = &text[phonetic.end..];
        // Each piece of the letters says anew whether they take one byte or two.
        while letters << (flags & 1) > rest.len() {
            letters -= rest.len() >> (flags & 1);
            let (first, others) = continuation().and_then(<[u8]>::split_first).ok_or_else(damaged_record)?;
            (flags, rest) = (usize::from(*first), others);
        }
        trailing += letters << (flags & 1);
        while trailing > rest.len() {
            trailing -= rest.len();
            rest = continuation().ok_or_else(damaged_record)?;
        }
        rest = &rest[trailing..];
        lengths.push(length);
        BOOK_STRINGS.check(lengths.len())?;
    }
    Ok(lengths)
}
