//! UCINET's DL language: settings and labels, then `DATA:` and one or more matrices, in full, by halves or as lists.

use itertools::Itertools;

use super::relations::Relations;
use crate::message::message;
use crate::option;
use crate::read::fault::{AtLine, Fault, Parsed, check_count, quoted};
use crate::read::kinds::Format;
use crate::read::limits::{AGENTS, CELLS, RELATIONS};
use crate::read::names::{self, Roster, tidy};
use crate::read::network::{Direction, Network};
use crate::read::number;
use crate::read::options::ReadOptions;
use crate::read::text::{LineFinder, numbered_lines, words};

#[derive(Clone, Copy, Default, PartialEq)]
enum Layout {
    #[default]
    Full,
    Upper,
    Lower,
    EdgeList,
    NodeList,
}

#[derive(Default)]
struct Header {
    order: usize,
    matrices: usize,
    layout: Layout,
    no_diagonal: bool,
    row_labels: Vec<String>,
    column_labels: Vec<String>,
    titles: Vec<String>,
    rows_embedded: bool,
    columns_embedded: bool,
}

pub(in crate::read) fn read<'a>(text: &str, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let is_data = |&(at, _): &(usize, &str)| {
        text[..at].trim_end().as_bytes().last_chunk().is_some_and(|word: &[u8; 4]| word.eq_ignore_ascii_case(b"data"))
    };
    let (colon, _) = text
        .match_indices(':')
        .find(is_data)
        .ok_or_else(|| Fault::new(message!("there is no `DATA:`; if this is no DL file, pass {}", option::FORMAT)))?;
    let data_line = LineFinder::new(text).line_at(colon);
    let settings = text[..colon].trim_end();
    let header = Header::parse(&settings[..settings.len() - "data".len()])?;
    let mut data =
        Data { roster: Roster::default(), network: Network::new(Format::Ucinet, Vec::new(), options), header: &header };
    let relations = Relations::choose(&header.titles, &mut data.network)?;
    for label in
        [&header.row_labels, &header.column_labels].into_iter().find(|labels| !labels.is_empty()).into_iter().flatten()
    {
        data.roster.add(label.clone())?;
    }
    let lines = numbered_lines(&text[colon + 1..]).map(|(line, text)| (data_line + line - 1, text));
    match header.layout {
        Layout::EdgeList | Layout::NodeList => data.read_lists(lines, relations, data_line)?,
        _ => data.read_matrices(lines, relations, data_line)?,
    }
    // Embedded labels name only the agents that have a tie.
    for number in 1.. {
        if data.roster.names().len() == header.order {
            break;
        } else if data.roster.find_exactly(&number.to_string()).is_none() {
            data.roster.add(number.to_string())?;
        }
    }
    data.network.names = data.roster.into_names();
    Ok(data.network)
}

fn separates(letter: char) -> bool {
    letter.is_whitespace() || letter == ','
}

impl Header {
    fn parse(text: &str) -> Parsed<Self> {
        let in_line =
            |(line, text)| words(text, |c| separates(c) || c == '=' || c == ':').map(move |word| (line, word));
        let words: Vec<(usize, &str)> = numbered_lines(text).flat_map(in_line).take(4 * AGENTS.most).collect();
        let lower = |at: usize| words.get(at).map_or_else(String::new, |(_, word)| word.to_lowercase());
        let opens_labels = |at: usize| {
            lower(at) == "labels"
                || (lower(at + 1) == "labels" && ["row", "col", "column", "level", "matrix"].contains(&&*lower(at)))
        };
        let mut header = Self { matrices: 1, ..Self::default() };
        let mut at = usize::from(lower(0) == "dl");
        while let Some(&(line, word)) = words.get(at) {
            let keyword = lower(at);
            if !opens_labels(at) {
                header
                    .set(&keyword, &lower(at + 1))
                    .map_err(|fault| Fault::at(line, message!("{}: {}", quoted(word), fault.message)))?;
                at += 2;
                continue;
            }
            at += if keyword == "labels" { 1 } else { 2 };
            let (rows, columns) =
                (matches!(&*keyword, "labels" | "row"), matches!(&*keyword, "labels" | "col" | "column"));
            if lower(at) == "embedded" && (rows || columns) {
                header.rows_embedded |= rows;
                header.columns_embedded |= columns;
                at += 1;
                continue;
            }
            let end = (at..words.len())
                .find(|&at| opens_labels(at) || ["format", "diagonal"].contains(&&*lower(at)))
                .unwrap_or(words.len());
            let found = labels(&words[at..end], if rows || columns { header.order } else { header.matrices }, line)?;
            match (rows, columns) {
                (true, _) => header.row_labels = found,
                (false, true) => header.column_labels = found,
                (false, false) => header.titles = found,
            }
            at = end;
        }
        if header.order == 0 {
            return Err(Fault::at(1, "the header should give the number of agents, as in `DL N=16`"));
        }
        if header.titles.len() != header.matrices {
            header.titles = names::numbered(header.matrices)?;
        }
        Ok(header)
    }

    fn set(&mut self, keyword: &str, value: &str) -> Parsed<()> {
        match (keyword, value) {
            ("n" | "nr" | "nc", _) => {
                let order = AGENTS.check(number::count(value)?)?;
                if self.order != 0 && self.order != order {
                    return Err(Fault::new("the matrix is not square, as a game's must be"));
                }
                self.order = order;
            }
            ("nm", _) => self.matrices = RELATIONS.check(number::count(value)?)?.max(1),
            ("diagonal", "present" | "absent") => self.no_diagonal = value == "absent",
            ("format", "fullmatrix" | "fm") => self.layout = Layout::Full,
            ("format", "upperhalf" | "uh") => self.layout = Layout::Upper,
            ("format", "lowerhalf" | "lh") => self.layout = Layout::Lower,
            ("format", "edgelist1" | "el1") => self.layout = Layout::EdgeList,
            ("format", "nodelist1" | "nl1") => self.layout = Layout::NodeList,
            ("format", _) => return Err(Fault::new("use FULLMATRIX, UPPERHALF, LOWERHALF, EDGELIST1 or NODELIST1")),
            _ => return Err(Fault::new("this is no setting of DL; write N, NM, FORMAT, DIAGONAL or LABELS")),
        }
        Ok(())
    }

    /// The columns that the data gives for this row.
    fn columns(&self, row: usize) -> impl Iterator<Item = usize> + use<> {
        let no_diagonal = self.no_diagonal;
        let columns = match self.layout {
            Layout::Upper => row..self.order,
            Layout::Lower => 0..row + 1,
            _ => 0..self.order,
        };
        columns.filter(move |&column| column != row || !no_diagonal)
    }
}

/// A label is a word, or a whole line if that gives the right number.
fn labels(words: &[(usize, &str)], count: usize, line: usize) -> Parsed<Vec<String>> {
    if words.len() == count {
        return Ok(words.iter().map(|(_, word)| tidy(word)).collect());
    }
    let lines: Vec<_> =
        words.chunk_by(|a, b| a.0 == b.0).map(|line| tidy(&line.iter().map(|(_, word)| word).join(" "))).collect();
    check_count(line, count, if lines.len() == count { count } else { words.len() }, "labels").map(|()| lines)
}

struct Data<'a, 'h> {
    header: &'h Header,
    roster: Roster,
    network: Network<'a>,
}

impl Data<'_, '_> {
    /// The agent with this label, which is new while there is room.
    fn labelled(&mut self, label: &str) -> Parsed<usize> {
        match self.roster.find(label) {
            Some(agent) => Ok(agent),
            None if self.roster.names().len() < self.header.order => self.roster.add(tidy(label)),
            None => {
                let (shown, hint) = (quoted(label), names::suggestion(label, self.roster.names()));
                Err(Fault::new(format!(
                    "{shown} is none of the {} agents{hint}; mend the label or N",
                    self.header.order
                )))
            }
        }
    }

    fn read_lists<'t>(
        &mut self,
        lines: impl Iterator<Item = (usize, &'t str)>,
        relations: Relations,
        start: usize,
    ) -> Parsed<()> {
        let (header, mut matrices, mut is_open) = (self.header, 0, false);
        for (line, text) in lines.filter(|(_, text)| !text.is_empty()) {
            matrices += usize::from(!is_open);
            is_open = text != "!";
            if !is_open || !relations.enter(matrices - 1, &mut self.network) {
                continue;
            }
            let mut words = words(text, separates);
            let mut ends =
                words.by_ref().take(if header.layout == Layout::EdgeList { 2 } else { usize::MAX }).map(|word| {
                    if header.rows_embedded || header.columns_embedded {
                        self.labelled(word)
                    } else {
                        number::vertex(word, header.order)
                    }
                });
            let ends: Vec<_> = ends.by_ref().collect::<Parsed<_>>().at(line)?;
            let weight = words.next();
            for &to in ends.iter().skip(1) {
                self.network.add_tie((ends[0], to), weight, Direction::OneWay, line)?;
            }
        }
        check_count(start, header.matrices, matrices.max(1), "lists, separated by `!`")
    }

    fn read_matrices<'t>(
        &mut self,
        lines: impl Iterator<Item = (usize, &'t str)> + Clone,
        relations: Relations,
        start: usize,
    ) -> Parsed<()> {
        let (header, n) = (self.header, self.header.order);
        let mut cells = lines.flat_map(|(line, text)| words(text, separates).map(move |word| (line, word)));
        CELLS.check(n.saturating_mul(n)).at(start)?;
        let values =
            if header.layout == Layout::Full { n * n } else { n * (n + 1) / 2 } - n * usize::from(header.no_diagonal);
        let labels = n * (usize::from(header.rows_embedded) + usize::from(header.columns_embedded));
        check_count(start, (values + labels).saturating_mul(header.matrices), cells.clone().count(), "cells")?;
        let mut next = || cells.next().unwrap_or((start, ""));
        for matrix in 0..header.matrices {
            let is_wanted = relations.enter(matrix, &mut self.network);
            let columns = (0..n).map(|column| match header.column_labels.get(column) {
                _ if header.columns_embedded => {
                    let (line, label) = next();
                    self.labelled(label).at(line)
                }
                Some(label) => self.labelled(label).at(start),
                None => Ok(column),
            });
            let columns: Vec<_> = columns.collect::<Parsed<_>>()?;
            let mut rows = Vec::new();
            for row in 0..n {
                let from = header
                    .rows_embedded
                    .then(&mut next)
                    .map_or(Ok(row), |(line, label)| self.labelled(label).at(line))?;
                rows.push(from);
                for column in header.columns(row) {
                    let (line, cell) = next();
                    if is_wanted {
                        self.network.add_cell(
                            (from, columns[column]),
                            cell,
                            Direction::stated(header.layout == Layout::Full),
                            line,
                        )?;
                    }
                }
            }
            if let Some(&twice) = rows.iter().duplicates().chain(columns.iter().duplicates()).next() {
                return Err(Fault::at(
                    start,
                    format!("two rows or two columns have the label {}", quoted(&self.roster.names()[twice])),
                ));
            }
        }
        Ok(())
    }
}
