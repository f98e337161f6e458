//! Decimal commas and grouped thousands. `1,234` is read only where the rest of the table says what it means.

use std::borrow::Cow;

use super::grid::Grid;
use crate::message::message;
use crate::option;
use crate::read::fault::{Fault, Parsed, quoted};
use crate::read::number::{in_ascii, is_digits, is_numeric};
use crate::read::options::{DecimalMark, ReadOptions, Separator};
use crate::read::text::count_byte;

pub(in crate::read) struct Decimals {
    /// The mark that `--decimal` names.
    chosen: Option<char>,
    /// The mark that the table's unmistakable numbers use.
    usual: Option<char>,
}

impl Decimals {
    /// Looks at all the cells that hold values.
    pub fn survey<'a>(cells: impl Iterator<Item = &'a str>, grid: &Grid, options: &ReadOptions) -> Self {
        // Spreadsheets separate with semicolons where the comma is the decimal mark.
        Self::among(cells, grid.separator == Some(Separator::Semicolon), options)
    }

    pub fn among<'a>(cells: impl Iterator<Item = &'a str>, expects_commas: bool, options: &ReadOptions) -> Self {
        let (mut comma, mut point) = (false, false);
        for cell in cells {
            if point && count_byte(cell.as_bytes(), b',') == 0 {
                continue;
            }
            let Some(at) = cell.bytes().rposition(|byte| matches!(byte, b',' | b'.')) else { continue };
            let (mark, seen) = if cell.as_bytes()[at] == b',' { (',', &mut comma) } else { ('.', &mut point) };
            *seen = *seen || (is_numeric(cell) && !is_grouped(&in_ascii(cell), mark));
        }
        let usual = match (comma, point) {
            (true, true) => None,
            (true, false) => Some(','),
            (false, false) if expects_commas => Some(','),
            (false, _) => Some('.'),
        };
        let chosen = options.decimal.map(|mark| if mark == DecimalMark::Comma { ',' } else { '.' });
        Self { chosen, usual }
    }

    /// The cell with a decimal point and without grouping. What is no number stays as it is.
    #[inline]
    pub fn plain<'a>(&self, cell: &'a str) -> Parsed<Cow<'a, str>> {
        let keeps_points = self.chosen.or(self.usual) == Some('.');
        if cell.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'-' | b'+' | b'e') || (byte == b'.' && keeps_points)) {
            return Ok(cell.into());
        }
        self.respelt(cell)
    }

    fn respelt<'a>(&self, cell: &'a str) -> Parsed<Cow<'a, str>> {
        let text = in_ascii(cell);
        if !is_numeric(&text) || text.contains('/') {
            return Ok(cell.into());
        }
        let last_mark = text.chars().rfind(|letter| matches!(letter, ',' | '.'));
        let decimal = match (self.chosen, last_mark) {
            (Some(mark), _) => mark,
            (None, Some(mark))
                if !is_grouped(&text, mark) || (self.usual == Some(mark) && text.matches(mark).count() == 1) =>
            {
                mark
            }
            (None, None) => '.',
            (None, Some(_)) => {
                let shown = quoted(cell);
                return Err(Fault::new(message!(
                    "{shown} could be a decimal or thousands; pass {} or {}",
                    option::DECIMAL.to("comma"),
                    option::DECIMAL.to("point")
                )));
            }
        };
        let (whole, fraction) = text.split_at(text.find(decimal).unwrap_or(text.len()));
        let grouping = whole.chars().find(|letter| matches!(letter, ',' | '.' | ' '));
        match grouping {
            None => Ok(text.replace(decimal, ".").into()),
            Some(mark) if is_grouped(whole, mark) => {
                Ok((whole.replace(mark, "") + &fraction.replace(decimal, ".")).into())
            }
            Some(_) => Err(Fault::new(format!("{} is not a number with the decimal mark `{decimal}`", quoted(cell)))),
        }
    }
}

/// Whether the mark splits a whole number into thousands, as in `-12,345`.
fn is_grouped(text: &str, mark: char) -> bool {
    text.trim_start_matches(['+', '-']).split_once(mark).is_some_and(|(first, rest)| {
        is_digits(first)
            && first.len() <= 3
            && !first.starts_with('0')
            && rest.split(mark).all(|group| group.len() == 3 && is_digits(group))
    })
}
