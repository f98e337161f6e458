//! Matrices with names on both the rows and the columns, in any order. A row holds its agent's values for the others.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::captions::{self, Caption, Mend};
use super::directory::Directory;
use super::grades::{Grades, Triangles};
use super::grid::{Grid, Row};
use super::header::{HEADER_ROWS, could_be_header, note_titles};
use super::meaning::{answer_time, is_own, is_rule_on_people, meaning, says_ranks};
use super::outline::outline;
use crate::Value;
use crate::message::message;
use crate::option;
use crate::read::fault::{AtLine, Fault, Parsed, listed, quoted};
use crate::read::names::{fold, tidy};
use crate::read::network::Numbers;
use crate::read::network::{Direction, Network};
use crate::read::note::Note;
use crate::read::number::{self, is_digits, is_numeric};
use crate::read::options::UnknownNames;
use crate::read::{Format, ReadOptions, Role};
use crate::words::text::counted;

/// Where the names stand.
pub(super) struct Labels {
    header: usize,
    column: usize,
    /// 1 if the header has no corner cell, as R writes it.
    shift: usize,
}

impl Labels {
    /// A row and a column that mostly hold the same names.
    pub fn find(grid: &Grid, options: &ReadOptions) -> Parsed<Option<Self>> {
        let rows = if options.header == Some(false) { 0 } else { HEADER_ROWS };
        let is_text = |row: &Row| {
            row.filled().count() < 2
                || 2 * row.filled().filter(|(_, cell)| is_numeric(cell)).count() <= row.filled().count()
        };
        for (header, row) in grid.rows_from(0).take(rows).take_while_inclusive(is_text).enumerate() {
            if !(1..=2 * row.width() + 2).contains(&(grid.height() - header - 1)) || !could_be_header(grid, header) {
                continue;
            }
            let last = row.width() - 1;
            let places = [(0, 1), (0, 0), (1, 0), (2, 0), (last, 0), (last + 1, 0), (last.saturating_sub(1), 0)];
            for labels in places.map(|(column, shift)| Self { header, column, shift }) {
                if labels.fit(grid, options).at(row.line)? {
                    return Ok(Some(labels));
                }
            }
        }
        Ok(None)
    }

    /// The columns' names, with their columns.
    fn titles<'g>(&self, grid: &'g Grid) -> impl Iterator<Item = (usize, &'g str)> + Clone {
        let titles = grid.row(self.header).filled().map(|(column, title)| (column + self.shift, title));
        titles.filter(|&(column, _)| column != self.column)
    }

    /// Whether a column that is no agent's names agents.
    pub fn has_lists_beside(&self, grid: &Grid) -> bool {
        let rows = grid.rows_from(self.header + 1);
        let names: FxHashSet<_> = rows.clone().map(|row| fold(row.cell(self.column))).collect();
        let is_list = |column| {
            let cells = rows.clone().map(|row| row.cell(column)).filter(|cell| !is_numeric(cell));
            cells.flat_map(|cell| cell.split([',', ';']).chain([cell])).any(|name| names.contains(&fold(name)))
        };
        let mut others = self.titles(grid).filter(|(_, title)| !names.contains(&fold(title))).take(30);
        others.any(|(column, title)| {
            is_list(column) || is_rule_on_people(title) || meaning(title).is_some_and(|meaning| meaning.plain)
        })
    }

    pub fn has_times_beside(&self, grid: &Grid) -> bool {
        self.titles(grid).take(30).any(|(_, title)| answer_time(title).is_some())
    }

    fn fit(&self, grid: &Grid, options: &ReadOptions) -> Parsed<bool> {
        let (header, rows) = (grid.row(self.header), grid.rows_from(self.header + 1));
        let titles: FxHashSet<_> = self.titles(grid).map(|(_, title)| fold(title)).collect();
        let names: FxHashSet<_> = rows.clone().map(|row| fold(row.cell(self.column))).collect();
        let shared: Vec<_> = titles.intersection(&names).collect();
        let is_lone = grid.height() == 2 && titles.len() == 1 && header.cell(0).is_empty();
        if 2 * shared.len() < rows.len() || shared.len() < if is_lone { 1 } else { 2 } {
            return Ok(false);
        }
        let lacks_corner = names.contains(&fold(header.cell(0)))
            && rows.clone().any(|row| row.written_width() > header.written_width());
        if self.shift == 1 && !lacks_corner {
            Ok(false)
        } else if !shared.iter().all(|name| is_numeric(name)) {
            Ok(self.heads_values(grid, &names, options))
        } else if options.header == Some(true) {
            Ok(true)
        } else {
            // Numbers name agents only if they are whole and nearly all stand on both sides.
            let are_ids = shared.iter().all(|name| is_digits(name))
                && 4 * shared.len() >= 3 * rows.len().max(self.titles(grid).count());
            if are_ids && self.column == 0 { self.are_ids_not_values(grid) } else { Ok(false) }
        }
    }

    /// Whether the columns under the rows' names hold values. In a list of ties or wishes they hold names.
    fn heads_values(&self, grid: &Grid, names: &FxHashSet<String>, options: &ReadOptions) -> bool {
        let columns: Vec<_> = self.titles(grid).filter(|(_, title)| names.contains(&fold(title))).take(30).collect();
        let cells =
            grid.rows_from(self.header + 1).take(30).flat_map(|row| columns.iter().map(move |&(at, _)| row.cell(at)));
        let (numbers, texts): (Vec<_>, Vec<_>) =
            cells.filter(|cell| !cell.is_empty()).partition(|cell| is_numeric(cell));
        let is_mark = |cell: &str| ["x", "-", "na", "n/a", "?"].contains(&&*fold(cell)) || options.is_missing(cell);
        let words = texts.iter().filter(|cell| names.contains(&fold(cell)) || !is_mark(cell)).count();
        let corner = grid.row(self.header).cell(self.column);
        let names_someone =
            |cell: &&str| cell.split([',', ';']).any(|name| names.contains(&fold(name)) || fold(name) == fold(corner));
        let are_grades =
            !texts.iter().any(names_someone) && (corner.is_empty() || is_own(corner) || !options.scale.is_empty());
        2 * words < numbers.len()
            || (words == 0 && grid.row(self.header).cell(0).is_empty())
            || (are_grades && words > 0)
    }

    /// Whether the numbers in the first row and column are names, and not the edge of a larger bare matrix.
    fn are_ids_not_values(&self, grid: &Grid) -> Parsed<bool> {
        let (header, rows) = (grid.row(self.header), grid.rows_from(self.header + 1));
        if self.shift == 1 {
            return Ok(rows.clone().all(|row| row.written_width() == header.written_width() + 1));
        }
        let counts_from =
            |first: usize| self.titles(grid).zip(first..).all(|((_, title), id)| tidy(title) == id.to_string());
        // A bare matrix with an empty corner would have its whole diagonal empty.
        let has_diagonal = rows.clone().enumerate().any(|(at, row)| is_numeric(row.cell(at + 1)));
        match header.cell(0) {
            corner if is_numeric(corner) && !(counts_from(1) && rows.len() > 2) => Ok(false),
            corner if !is_numeric(corner) && (has_diagonal || corner.len() > 1) => Ok(true),
            corner if !is_numeric(corner) && rows.len() > 3 && (counts_from(0) || counts_from(1)) => Ok(true),
            _ => Err(Fault::new(message!(
                "the first row and column could number the agents or hold values; pass {} or {}",
                option::HEADER.on(),
                option::HEADER.off()
            ))),
        }
    }
}

pub(super) fn read<'a>(grid: &Grid, labels: &Labels, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let (header, rows) = (grid.row(labels.header), grid.rows_from(labels.header + 1));
    let mut network = Network::new(Format::Matrix, Vec::new(), options);
    note_titles(grid, labels.header, &mut network);
    let mut directory = Directory::new(options);
    for row in rows.clone() {
        if row.cell(labels.column).is_empty() {
            return Err(Fault::at(row.line, "this row has no name; give it one, or take it out"));
        }
        if let Some((column, cell)) = row.filled().find(|&(at, cell)| {
            at != labels.column
                && header.cell(at.wrapping_sub(labels.shift)).is_empty()
                && (at > labels.column || !is_digits(cell))
        }) {
            return Err(Fault::at(
                row.line,
                format!("{} stands in column {}, which has no name", quoted(cell), column + 1),
            ));
        }
        directory.add(row.cell(labels.column)).at(row.line)?;
    }
    let is_value = |cell| is_numeric(cell) || options.on_scale(cell).is_some();
    let (titles, remarks): (Vec<_>, Vec<_>) = labels.titles(grid).partition(|&(column, title)| {
        directory.find(title).is_some() || rows.clone().any(|row| is_value(row.cell(column)))
    });
    directory.admit(titles.iter().map(|&(_, title)| (header.line, title)))?;
    let mut column_of = vec![None; directory.names().len()];
    for (column, title) in titles {
        let Some(agent) = directory.resolve(title, None).at(header.line)? else { continue };
        if column_of[agent].replace(column).is_some() {
            return Err(Fault::at(header.line, format!("{} heads two columns; give each agent one", quoted(title))));
        }
    }
    let mut agents = Vec::new();
    for (at, (name, &column)) in directory.names().iter().zip(&column_of).enumerate() {
        let row = (at < rows.len()).then(|| grid.row(labels.header + 1 + at));
        match (column, options.unknown_names) {
            (Some(_), _) | (None, Some(UnknownNames::Add | UnknownNames::NearestOrAdd)) => {
                agents.push(Place { name: name.clone(), row, column })
            }
            (None, Some(UnknownNames::Ignore)) => {
                network.warn(format!("the row {} has no column and was ignored", quoted(name)))
            }
            (None, _) => {
                let complaint = message!(
                    "{} has no column; mend the name, or pass {}",
                    quoted(name),
                    option::UNKNOWN_NAMES.one_of(&["add", "ignore"])
                );
                return Err(Fault::at(row.unwrap_or(header).line, complaint).about([name]));
            }
        }
    }
    // The header gives the order, unless the names stand to the right of the values.
    if agents.iter().all(|place| place.column.is_none_or(|column| column > labels.column)) {
        agents.sort_by_key(|place| place.column.unwrap_or(usize::MAX));
    }
    network.notes.extend(
        (!remarks.is_empty())
            .then(|| format!("without the columns {}", listed(remarks.iter().map(|(_, title)| title))))
            .map(Note::fact),
    );
    network.notes.extend(directory.take_remarks());
    let corner = if labels.shift == 0 { header.cell(labels.column) } else { "" };
    let columns = agents.iter().filter_map(|place| place.column).minmax().into_option().unwrap_or_default();
    let mend = Mend::Role(format!("{}-{}", columns.0 + 1, columns.1 + 1));
    let titles = (0..header.width() + labels.shift).map(|at| header.cell(at.wrapping_sub(labels.shift)).into());
    let mut plan = outline(grid, labels.header..labels.header + 1, titles);
    plan.set(labels.column, Role::Name, "its cells are the other columns' titles");
    for (column, place) in agents.iter().filter_map(|place| Some((place.column?, place))) {
        plan.set(column, Role::Wish, "its title is a person");
        plan.columns[column].grades = Some((String::new(), place.name.clone()));
    }
    read_cells(grid, agents, &mut network)?;
    let texts = captions::above(grid, labels.header).chain([Caption::new(header.line, corner)]);
    heed_captions(texts, mend, &mut network).map_err(|fault| fault.under(plan.clone()))?;
    network.plan = Some(plan);
    Ok(network)
}

/// Takes note of what the texts around a matrix say about its numbers, once they are read.
pub(super) fn heed_captions(
    texts: impl Iterator<Item = Caption> + Clone,
    mend: Mend,
    network: &mut Network,
) -> Parsed<()> {
    if texts.clone().any(|caption| says_ranks(caption.text())) {
        network.numbers = Numbers::Ranks;
    }
    captions::check(texts, mend, network)
}

/// An agent's row and column.
pub(super) struct Place<'g> {
    pub name: String,
    pub row: Option<Row<'g>>,
    pub column: Option<usize>,
}

/// Reads the values. An empty cell is no tie; where one triangle is empty, ties hold both ways.
pub(super) fn read_cells(grid: &Grid, agents: Vec<Place>, network: &mut Network) -> Parsed<()> {
    let rows = || agents.iter().enumerate().filter_map(|(agent, place)| Some((agent, place.row?)));
    let mut columns: Vec<_> =
        agents.iter().enumerate().filter_map(|(agent, place)| Some((place.column?, agent))).collect();
    columns.sort_unstable();
    let columns = &columns;
    let within = |row: Row| &columns[..columns.partition_point(|&(column, _)| column < row.width())];
    let off_diagonal =
        |(from, row)| within(row).iter().filter(move |&&(_, to)| to != from).map(move |&(at, _)| Row::cell(row, at));
    let grades = Grades::survey(rows().flat_map(off_diagonal), grid, network);
    let mut triangles = Triangles::default();
    for (from, row) in rows() {
        for &(column, to) in within(row) {
            let cell = row.cell(column);
            // People put a dash or a cross on the diagonal.
            if cell.is_empty() || (from == to && number::value(cell).is_err()) {
                continue;
            }
            triangles.count(from, to);
            if let Some(value) = grades.value(cell, &agents[to].name).at(row.line)? {
                network.add((from, to), value, Direction::OneWay, row.line)?;
            }
        }
    }
    triangles.mirror(agents.len(), network);
    if !triangles.is_one_sided() {
        let is_short = |&(from, row): &(usize, Row)| {
            columns.iter().rev().find(|&&(_, to)| to != from).is_some_and(|&(last, _)| row.written_width() <= last)
        };
        if let Some((_, row)) = rows().find(is_short).filter(|_| grid.separator.is_some()) {
            return Err(Fault::at(row.line, "this row ends before the last column; fill it up, with 0 for no tie"));
        }
    }
    let pairs = agents.len() * agents.len().saturating_sub(1);
    let empty = if triangles.is_one_sided() && network.options.directed != Some(true) { pairs / 2 } else { pairs }
        - triangles.filled();
    let default = network.options.default_value.clone().unwrap_or(Value::ZERO);
    network.notes.extend((empty > 0).then(|| format!("{} as {default}", counted(empty, "empty cell"))).map(Note::fact));
    network.names = agents.into_iter().map(|place| place.name).collect();
    Ok(())
}
