//! The cells of a matrix or a grid question: numbers, words under `--scale`, or places such as `2nd`.

use std::cmp::Ordering;

use super::decimals::Decimals;
use super::grid::Grid;
use super::meaning::ordinal;
use super::workbook::DATE_MARK;
use crate::Value;
use crate::message::message;
use crate::option::{self, Suggested};
use crate::read::ReadOptions;
use crate::read::fault::{Fault, Parsed, printable, quoted};
use crate::read::network::Numbers;
use crate::read::network::{Direction, Network};
use crate::read::note::Note;
use crate::read::number::{self, is_numeric};

pub(super) struct Grades<'g, 'a> {
    decimals: Decimals,
    options: &'a ReadOptions,
    /// The first few distinct cells that have no value, for the message that asks for theirs.
    words: Vec<&'g str>,
}

impl<'g, 'a> Grades<'g, 'a> {
    /// Looks at all the cells off the diagonal. If they are places, the network's numbers become ranks.
    pub fn survey(cells: impl Iterator<Item = &'g str>, grid: &Grid, network: &mut Network<'a>) -> Self {
        let (options, mut words) = (network.options, Vec::new());
        let note_word = |&cell: &&'g str| {
            let is_plain = cell.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-' || byte == b'.')
                && !cell.ends_with(['-', '.']);
            if is_plain || is_numeric(cell) || options.is_missing(cell) || options.on_scale(cell).is_some() {
            } else if place(cell).is_some() {
                network.numbers = Numbers::Ranks;
            } else if words.len() < 12 && !words.iter().any(|word: &&str| word.eq_ignore_ascii_case(cell)) {
                words.push(cell);
            }
        };
        let decimals = Decimals::survey(cells.inspect(note_word), grid, options);
        Self { decimals, options, words }
    }

    /// The value of a filled cell in the column with this title; `None` if it is no tie.
    #[inline]
    pub fn value(&self, cell: &str, title: &str) -> Parsed<Option<Value>> {
        if self.options.is_missing(cell) {
            return Ok(None);
        }
        let value = match self.options.on_scale(cell) {
            Some(value) => value.clone(),
            None => match self.decimals.plain(cell).and_then(|plain| number::value(&plain)) {
                Ok(value) => value,
                Err(fault) => Value::from(place(cell).ok_or_else(|| self.refusal(fault, cell, title))? as i64),
            },
        };
        Ok(Some(value).filter(|value| self.options.is_tie(value)))
    }

    fn refusal(&self, fault: Fault, cell: &str, title: &str) -> Fault {
        let message =
            if is_numeric(cell) || cell.starts_with(DATE_MARK) || cell.contains("formula") || cell.starts_with('#') {
                fault.message
            } else {
                // `5 - gladly` brings its value along, but only the user knows which end of the scale is the good one.
                let value = |word: &str| {
                    word.split([' ', ':', ')'])
                        .next()
                        .filter(|first| number::value(first).is_ok())
                        .unwrap_or("N")
                        .to_owned()
                };
                let given = self.options.scale.iter().map(|(word, value)| (printable(word, 60), value.to_string()));
                let scale =
                    given.take(12).chain(self.words.iter().map(|word| (printable(word, 60), value(word)))).collect();
                message!(
                    "{} is not a number; give each word a value, the best the highest, with {}, or name it with {} \
                 if it stands for no answer",
                    quoted(cell),
                    option::SCALE.with(Suggested::Scale(scale)),
                    option::MISSING
                )
            };
        Fault::new(message!("in column {}, {}", quoted(title), message)).about([cell])
    }
}

/// The number of `2nd` or `2nd choice`.
pub(in crate::read) fn place(cell: &str) -> Option<usize> {
    ordinal(&cell.split(' ').next()?.to_lowercase()).filter(|&place| place < 1 << 31 && cell.split(' ').count() <= 2)
}

/// Counts the filled cells on either side of the diagonal.
#[derive(Default)]
pub(super) struct Triangles {
    above: usize,
    below: usize,
}

impl Triangles {
    #[inline]
    pub fn count(&mut self, from: usize, to: usize) {
        match from.cmp(&to) {
            Ordering::Less => self.above += 1,
            Ordering::Greater => self.below += 1,
            Ordering::Equal => {}
        }
    }

    pub fn filled(&self) -> usize {
        self.above + self.below
    }

    pub fn is_one_sided(&self) -> bool {
        self.above.min(self.below) == 0 && self.filled() > 1
    }

    /// If one triangle is empty, lets the other's values hold both ways.
    pub fn mirror(&self, agents: usize, network: &mut Network) {
        if self.is_one_sided() && network.options.directed.is_none() {
            network.direct(Direction::Mutual);
            if self.filled() == agents * (agents - 1) / 2 {
                network
                    .notes
                    .push(Note::guess(message!("one triangle read both ways (see {})", option::DIRECTED.on())));
            } else {
                network.warn(message!(
                    "one triangle is empty, so the other is read both ways; if a row's values are its agent's \
                     alone, pass {}",
                    option::DIRECTED.on()
                ));
            }
        }
    }
}
