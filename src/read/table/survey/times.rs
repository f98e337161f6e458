//! Tells which of a person's answers is the latest, from times as forms and spreadsheets write them.
//!
//! Only the order of times matters, so a time is just its numbers from the year down.

use itertools::Itertools;

use super::sample::{COLUMNS, ROWS};
use super::sheet::Sheet;
use crate::message::message;
use crate::option;
use crate::read::fault::{Fault, Parsed, quoted};
use crate::read::table::grid::Row;
use crate::read::table::meaning::answer_time;
use crate::read::table::workbook::DATE_MARK;

const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

pub(super) struct Times {
    pub column: usize,
    /// The readings of `03/04/2025` that fit every date of the column: `true` for the day first.
    day_first: Vec<bool>,
}

impl Times {
    /// The column with a title such as `Timestamp`, or else the first in which every cell has a date and a clock.
    pub fn find(sheet: &Sheet) -> Option<Self> {
        let cells = |column| sheet.rows().map(move |row| row.cell(column)).filter(|cell| !cell.is_empty());
        let mut columns = (0..sheet.width().min(COLUMNS)).filter(|&column| cells(column).next().is_some());
        let titled = columns.clone().filter_map(|column| Some((answer_time(&sheet.titles[column])?, column))).min();
        let is_stamp = |cell: &str| match cell.strip_prefix(DATE_MARK) {
            Some(serial) => serial.contains('.'),
            None => {
                cell.contains(':')
                    && [true, false].iter().any(|&order| moment(cell, order).is_some_and(|time| time.len() > 4))
            }
        };
        let column = titled
            .map(|(_, column)| column)
            .or_else(|| columns.find(|&column| cells(column).take(ROWS).all(is_stamp)))?;
        let misfits = |&order: &bool| cells(column).filter(|cell| moment(cell, order).is_none()).count();
        Some(Self { column, day_first: [true, false].into_iter().min_set_by_key(misfits) })
    }

    /// The latest of the rows; of equal ones the last.
    pub fn latest<'g>(&self, rows: &[Row<'g>]) -> Parsed<Row<'g>> {
        let refuse = |row: Row, why: &str| {
            let time = quoted(row.cell(self.column));
            Fault::at(
                row.line,
                message!(
                    "{time} {why}; write times like 2025-03-04 18:00, or pass {}",
                    option::REPEATS.one_of(&["first", "last"])
                ),
            )
            .about([row.cell(self.column)])
        };
        let mut latest = Vec::new();
        for &order in &self.day_first {
            let time =
                |&row: &Row<'g>| moment(row.cell(self.column), order).ok_or_else(|| refuse(row, "is not a time"));
            let times: Vec<_> = rows.iter().map(time).try_collect()?;
            if let Some(odd) = times.iter().position(|time| time.len() != times[0].len()) {
                return Err(refuse(rows[odd], "is not written like this person's other times"));
            }
            let Some(last) = times.iter().position_max() else { continue };
            // Zones are not converted. They can change the order only of times that are less than two days apart.
            let day = |at: usize| {
                if let [year, month, day, _, _, _] = times[at][..] {
                    372 * year.min(9999) + 31 * month + day
                } else {
                    0
                }
            };
            let zone_of = |at: usize| zone(rows[at].cell(self.column));
            if let Some(odd) = (0..rows.len()).find(|&at| zone_of(at) != zone_of(last) && day(last) <= day(at) + 5) {
                return Err(refuse(rows[odd], "is in another time zone than this person's other times"));
            }
            latest.push(last);
        }
        match latest[..] {
            [first, second] if first != second => Err(refuse(rows[first], "could have the day or the month first")),
            _ => Ok(rows[latest[0]]),
        }
    }
}

/// What follows the clock, but for the half of the day.
fn zone(cell: &str) -> String {
    let clock = cell.find(':').map_or("", |colon| &cell[colon..]).to_lowercase();
    let rest = clock.trim_start_matches(|letter: char| letter.is_ascii_digit() || ":., ".contains(letter));
    let rest: String = rest.chars().filter(|letter| letter.is_ascii_alphanumeric() || "+-".contains(*letter)).collect();
    ["am", "pm"].iter().find_map(|half| rest.strip_prefix(half)).unwrap_or(&rest).into()
}

/// Year, month, day, hour, minute and second; the last three for a clock alone; or one number for a serial time.
fn moment(cell: &str, day_first: bool) -> Option<Vec<u64>> {
    let text = cell.trim_start_matches(DATE_MARK).to_lowercase();
    if let Ok(serial) = text.parse::<f64>() {
        // The bits of positive numbers are ordered as they are.
        return (serial >= 0.0).then(|| vec![serial.to_bits()]);
    }
    let numbers = |text: &str| {
        text.split(|letter: char| !letter.is_ascii_digit())
            .filter_map(|digits| digits.parse::<u64>().ok())
            .collect_vec()
    };
    let start = text
        .find(':')
        .map_or(text.len(), |colon| text[..colon].trim_end_matches(|letter: char| letter.is_ascii_digit()).len());
    let (date, clock) = text.split_at(start);
    let mut time = numbers(clock.split(|letter: char| !letter.is_ascii_digit() && letter != ':').next()?);
    time.resize(3, 0);
    let has_word = |wanted: &[&str]| {
        text.replace('.', "").split(|letter: char| !letter.is_alphabetic()).any(|word| wanted.contains(&word))
    };
    if has_word(&["pm", "午後", "下午", "오후"]) || text.contains("p. m.") {
        time[0] = time[0] % 12 + 12;
    } else if has_word(&["am", "午前", "上午", "오전"]) || text.contains("a. m.") {
        time[0] %= 12;
    }
    let month = MONTHS.iter().zip(1..).find(|(name, _)| date.contains(*name)).map(|(_, month)| month);
    let [year, month, day] = match (&numbers(date)[..], month) {
        ([], None) if !clock.is_empty() => return Some(time),
        (&[year @ (100..), day] | &[day, year], Some(month)) | (&[year @ (100..), month, day], None) => {
            [year, month, day]
        }
        (&[day, month, year], None) if day_first || date.contains('.') => [year, month, day],
        (&[month, day, year], None) => [year, month, day],
        _ => return None,
    };
    let year = if year < 100 { year + 2000 } else { year };
    (month <= 12 && day <= 31).then(|| [vec![year, month, day], time].concat())
}
