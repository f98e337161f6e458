//! Splits text into a table, finding its separator.
//!
//! The `csv` crate is not used here: it reads an unclosed quote to the end of the file without complaint, takes a
//! quote after a space as text, and cannot split at runs of blanks.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::grid::Grid;
use super::meaning::is_own;
use crate::read::fault::{AtLine, Fault, Parsed};
use crate::read::limits::{CELLS, LINES};
use crate::read::number::{is_digits, is_numeric};
use crate::read::options::Separator;
use crate::read::text::{count_byte, count_line_ends, numbered_lines};

const MARKS: [(Separator, char); 4] =
    [(Separator::Tab, '\t'), (Separator::Semicolon, ';'), (Separator::Comma, ','), (Separator::Bar, '|')];

pub(in crate::read) fn split(text: &str, separator: Option<Separator>) -> Parsed<Grid> {
    let lines = LINES.check(count_line_ends(text.as_bytes()))?;
    let hinted = excel_hint(text);
    let labelled = separator.or(hinted).is_none().then(|| after_labels(text)).flatten();
    let separator = separator.or(hinted).or(labelled).unwrap_or_else(|| detect(text));
    let mark = MARKS.iter().find(|(known, _)| *known == separator).map(|&(_, mark)| mark as u8);
    CELLS.check(lines + mark.map_or(0, |mark| count_byte(text.as_bytes(), mark)))?;
    let mut grid = Grid::default();
    grid.separator = Some(separator);
    let mut scanner = Scanner { rest: text, line: 1, mark };
    if hinted.is_some() {
        scanner.skip_line();
    }
    while !scanner.rest.is_empty() {
        let line = scanner.line;
        if !is_comment(scanner.rest.trim_start_matches(' ')) {
            if labelled.is_some() {
                grid.push_cell(scanner.take_until(|byte| byte == b':' || byte == b'\n')).at(line)?;
                scanner.rest = scanner.rest.strip_prefix(':').unwrap_or(scanner.rest);
            }
            scanner.read_row(&mut grid).at(line)?;
            grid.end_row(line)?;
            continue;
        }
        let comment = scanner.skip_line().trim();
        let glued = comment[1..].starts_with(char::is_alphanumeric);
        if glued && mark.map_or(grid.height() > 0, |mark| comment.contains(char::from(mark))) {
            grid.doubtful_comment.get_or_insert(line);
        }
        if grid.height() == 0 && grid.comments.len() < 50 {
            grid.comments.push(comment.chars().take(200).collect());
        }
    }
    Ok(grid)
}

/// Whether blanks have split a list of full names: no first word stands anywhere else.
pub(in crate::read) fn has_split_names(grid: &Grid) -> bool {
    let rows = grid.rows_from(0).take(1000);
    let first: FxHashSet<_> = rows.clone().map(|row| row.cell(0)).collect();
    grid.separator == Some(Separator::Space)
        && rows.clone().all(|row| row.cell(0).starts_with(char::is_uppercase))
        && rows.flat_map(|row| row.filled().skip(1)).all(|(_, word)| !first.contains(word) && !is_numeric(word))
}

/// A code fence comes along when a table is pasted. A lone `#` before a separator heads a column of numbers, and is no comment.
fn is_comment(line: &str) -> bool {
    line.starts_with('%')
        || line.starts_with("```")
        || line.strip_prefix('#').is_some_and(|rest| !rest.starts_with([',', ';']))
}

/// Excel's first line `sep=;`.
fn excel_hint(text: &str) -> Option<Separator> {
    let mark = text.trim_start_matches('"').strip_prefix("sep=")?.chars().next()?;
    MARKS.iter().find(|&&(_, known)| known == mark).map(|&(separator, _)| separator)
}

/// If every line is a label and a list, as in `Ann: Bo, Cy`, what separates the list's items.
fn after_labels(text: &str) -> Option<Separator> {
    let lines = text.lines().filter(|line| !line.trim().is_empty() && !is_comment(line.trim_start()));
    let is_labelled = |&(label, list): &(&str, &str)| {
        !label.contains(['"', ',', ';', '\t', '|', '{'])
            && !list.contains(':')
            && list.chars().next().is_none_or(char::is_whitespace)
    };
    let parts: Vec<_> = lines.take(60).map(|line| line.split_once(':').filter(is_labelled)).collect::<Option<_>>()?;
    let marked = [Separator::Semicolon, Separator::Comma].into_iter().zip([';', ',']);
    let marked = marked
        .filter(|&(_, mark)| parts.iter().any(|(_, list)| list.contains(mark)))
        .map(|(separator, _)| separator)
        .next();
    let has_spaces = parts.iter().any(|(label, list)| label.trim().contains(' ') || list.contains('>'));
    let separator = marked.unwrap_or(if has_spaces { Separator::Comma } else { Separator::Space });
    (parts.len() > 1 && parts.iter().map(|(label, _)| label).all_unique()).then_some(separator)
}

/// The separator that gives the most of the first lines one width; runs of blanks if none is in half of them.
fn detect(text: &str) -> Separator {
    let lines = text.lines().filter(|line| !line.trim().is_empty() && !is_comment(line.trim_start()));
    let sample: Vec<String> = lines.take(60).map(outside_quotes).collect();
    let is_konect =
        numbered_lines(text).next().is_some_and(|(_, first)| super::edge_list::konect_kind(first).is_some());
    let scored = MARKS.iter().filter_map(|&(separator, mark)| {
        let counts = sample.iter().map(|line| line.matches(mark).count()).filter(|&count| count > 0).counts();
        let (marked, alike) = (counts.values().sum::<usize>(), *counts.values().max()?);
        // A header that has the mark outweighs the ragged rows of a list typed by hand.
        let in_header = sample[0].contains(mark) && sample[0].starts_with(|first: char| !first.is_ascii_digit());
        let widespread = 2 * marked >= sample.len() || (in_header && marked > 1);
        (widespread && !is_between_blanks(separator, &sample)).then_some((marked + alike, separator))
    });
    match scored.rev().max_by_key(|&(score, _)| score) {
        Some((_, Separator::Tab)) if is_konect => Separator::Space,
        Some((_, separator)) => separator,
        // A list of names under one title has no separator, though the names have blanks.
        None if sample.first().is_some_and(|title| is_own(title) && title.split(' ').all_unique()) => Separator::Tab,
        None => Separator::Space,
    }
}

/// Whether the mark only seems to separate a table that blanks separate: it is a decimal comma, or a tab among spaces.
fn is_between_blanks(separator: Separator, sample: &[String]) -> bool {
    let is_decimal =
        |word: &str| word.split_once(',').is_some_and(|(whole, part)| is_numeric(whole) && is_digits(part));
    match separator {
        Separator::Comma => sample.iter().filter(|line| line.contains(',')).all(|line| {
            let words = line.split_whitespace();
            words.clone().count() > 2 && words.filter(|word| word.contains(',')).all(is_decimal)
        }),
        Separator::Tab => {
            sample.iter().all(|line| line.split_whitespace().all(is_numeric))
                && sample.iter().any(|line| line.split('\t').any(|cell| cell.trim().contains(' ')))
        }
        _ => false,
    }
}

/// The start of the line, with each quoted stretch as one letter.
fn outside_quotes(line: &str) -> String {
    let start = line.char_indices().nth(1 << 16).map_or(line, |(end, _)| &line[..end]);
    start.split('"').step_by(2).join("q")
}

struct Scanner<'a> {
    rest: &'a str,
    line: usize,
    /// `None` for runs of blanks.
    mark: Option<u8>,
}

impl<'a> Scanner<'a> {
    fn skip_line(&mut self) -> &'a str {
        let (line, rest) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
        (self.rest, self.line) = (rest, self.line + 1);
        line
    }

    fn take_until(&mut self, stop: impl Fn(u8) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.bytes().position(stop).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn read_row(&mut self, grid: &mut Grid) -> Parsed<()> {
        let mark = self.mark;
        let is_padding = |byte| matches!(byte, b' ' | b'\t') && Some(byte) != mark;
        let ends_cell = |byte| byte == b'\n' || mark.map_or(matches!(byte, b' ' | b'\t'), |mark| byte == mark);
        loop {
            self.take_until(|byte| !is_padding(byte));
            let at_end = self.rest.is_empty() || self.rest.starts_with('\n');
            if mark.is_none() && (at_end || self.rest.starts_with("# ")) {
                break;
            }
            if self.rest.starts_with('"') {
                let (inside, after) = (self.quoted_cell()?, self.take_until(ends_cell));
                match after.trim() {
                    "" => grid.push_cell(&inside)?,
                    _ if inside.contains('\n') => return Err(unclosed_quote()),
                    _ => grid.push_cell(&format!("\"{inside}\"{after}"))?,
                }
            } else {
                grid.push_cell(self.take_until(ends_cell))?;
            }
            match self.rest.as_bytes().first() {
                None | Some(b'\n') => break,
                Some(_) => self.rest = &self.rest[1..],
            }
        }
        self.skip_line();
        Ok(())
    }

    /// Reads from an opening quote to its closing one. Two quotes in a row stand for one.
    fn quoted_cell(&mut self) -> Parsed<String> {
        let mut cell = String::new();
        loop {
            let (part, rest) = self.rest[1..].split_once('"').ok_or_else(unclosed_quote)?;
            cell.push_str(part);
            self.line += count_line_ends(part.as_bytes());
            self.rest = rest;
            if !rest.starts_with('"') {
                return Ok(cell);
            }
            cell.push('"');
        }
    }
}

fn unclosed_quote() -> Fault {
    Fault::new("a quote opens here and is not closed; close it or take it out")
}
