//! The Python dictionaries that end the lines of NetworkX's edge and adjacency lists: `a b {'weight': 3, 'on': 'x'}`.
//!
//! They hold blanks, commas and quotes of their own, so each is replaced by its weight before the text is split.

use super::grid::Grid;
use super::header::HEADER_ROWS;
use super::{delimited, edge_columns, edge_list};
use crate::read::fault::{AtLine, Fault, Parsed};
use crate::read::graphs::weight::Weight;
use crate::read::network::Network;
use crate::read::number;
use crate::read::options::{ReadOptions, Separator};
use crate::read::text::{content_lines, numbered_lines};

/// NetworkX quotes no name.
pub(super) const SPLIT_NAME: &str = "if names hold blanks, write the file with another delimiter, such as a tab";

const SEPARATORS: [(char, Separator); 5] = [
    (' ', Separator::Space),
    ('\t', Separator::Tab),
    (',', Separator::Comma),
    (';', Separator::Semicolon),
    ('|', Separator::Bar),
];

/// A line that ends in a dictionary.
pub(super) struct Entry<'t> {
    /// What stands before the dictionary, with the last separator.
    names: &'t str,
    separator: Separator,
    /// What stands between the braces.
    items: &'t str,
}

impl<'t> Entry<'t> {
    /// The first such among the opening lines.
    pub fn first(text: &'t str) -> Option<Self> {
        content_lines(text).take(HEADER_ROWS).find_map(|(_, line)| Self::parse(line))
    }

    fn parse(line: &'t str) -> Option<Self> {
        let (names, items) = match line.strip_suffix("}\"") {
            Some(line) => line.split_once("\"{")?,
            None => line.strip_suffix('}')?.split_once('{')?,
        };
        let marked = SEPARATORS[1..].iter().find(|&&(mark, _)| names.trim_end_matches(' ').ends_with(mark));
        let &(_, separator) = marked.or(names.ends_with(' ').then_some(&SEPARATORS[0]))?;
        (items.is_empty() || items.starts_with(['\'', '"']) && items.contains(':')).then_some(Self {
            names,
            separator,
            items,
        })
    }

    /// Whether a single name stands before the dictionary, as in a multiline adjacency list.
    pub fn has_one_name(&self) -> bool {
        delimited::split(self.names, Some(self.separator))
            .is_ok_and(|grid| grid.height() == 1 && grid.row(0).width() == 1)
    }
}

/// Whether the opening lines have a dictionary.
pub(in crate::read) fn has_shape(text: &str) -> bool {
    Entry::first(text).is_some()
}

/// Reads an edge list whose lines end in dictionaries.
pub(in crate::read) fn read_edges<'a>(text: &str, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let mut weight = Weight::new(options);
    let grid = split(text, &mut weight, options)?;
    let titles = content_lines(text).take_while(|(_, line)| Entry::parse(line).is_none()).count();
    if let Some(row) = grid.rows_from(titles).find(|row| row.width() > 3) {
        return Err(Fault::at(row.line, format!("more than two names stand before the attributes; {SPLIT_NAME}")));
    }
    // The weight is chosen already, and stands in the third column.
    let by_position =
        ReadOptions { weight: None, header: options.header.or((titles == 0).then_some(false)), ..options.clone() };
    let columns = edge_columns::find(&grid, true, &by_position)?;
    let mut network = edge_list::read_columns(&grid, &columns, options)?;
    weight.describe(&mut network)?;
    Ok(network)
}

/// The table, with each dictionary replaced by its weight, or by 1 if it has none.
pub(super) fn split(text: &str, weight: &mut Weight, options: &ReadOptions) -> Parsed<Grid> {
    let mut plain = String::with_capacity(text.len());
    for (line, content) in numbered_lines(text) {
        match Entry::parse(content).filter(|_| !content.starts_with(['#', '%'])) {
            Some(entry) => {
                let value = weight_in(entry.items, weight).at(line)?.unwrap_or_else(|| {
                    weight.note_edge_without(line);
                    "1".into()
                });
                plain.extend([entry.names, "\"", &value.replace('"', "\"\""), "\""]);
            }
            None => plain.push_str(content),
        }
        plain.push('\n');
    }
    delimited::split(&plain, options.separator.or(Entry::first(text).map(|entry| entry.separator)))
}

fn weight_in(items: &str, weight: &mut Weight) -> Parsed<Option<String>> {
    let malformed = || Fault::new("the attributes in braces are no Python dictionary; write them like {'weight': 2}");
    let (mut found, mut rest) = (None, items);
    while !rest.trim().is_empty() {
        let (key, after) = split_outside(rest, ':').ok_or_else(malformed)?;
        let (value, after) = split_outside(after, ',').filter(|(value, _)| !value.is_empty()).ok_or_else(malformed)?;
        weight.offer(&mut found, key.trim_matches(['\'', '"']), number::from_python(value))?;
        rest = after;
    }
    Ok(found)
}

/// Splits at the first `mark` outside quotes and brackets, or at the end. `None` if those are not closed.
fn split_outside(text: &str, mark: char) -> Option<(&str, &str)> {
    let (mut depth, mut quote, mut escaped) = (0usize, None, false);
    for (at, letter) in text.char_indices() {
        match (letter, quote) {
            _ if escaped => escaped = false,
            ('\\', Some(_)) => escaped = true,
            (_, Some(open)) => quote = quote.filter(|_| letter != open),
            ('\'' | '"', None) => quote = Some(letter),
            ('(' | '[' | '{', None) => depth += 1,
            (')' | ']' | '}', None) => depth = depth.checked_sub(1)?,
            _ if letter == mark && depth == 0 => return Some((text[..at].trim(), &text[at + 1..])),
            _ => {}
        }
    }
    (depth == 0 && quote.is_none()).then_some((text.trim(), ""))
}
