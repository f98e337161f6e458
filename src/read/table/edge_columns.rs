//! Finds where an edge list starts, and which columns hold the ends, the value and the time.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::bare_matrix::has_zero_diagonal;
use super::grid::{Grid, Row};
use super::header::{HEADER_ROWS, has_numbered_titles, is_alike, is_edge_header, titled, titled_ends};
use super::meaning::{is_own, meaning};
use super::titles;
use crate::message::{Message, message};
use crate::option::{self, Setting};
use crate::read::fault::{AtLine, Fault, Parsed, listed, quoted};
use crate::read::names::{fold, pick};
use crate::read::number::{self, is_numeric};
use crate::read::options::{ReadOptions, Separator};

pub(super) struct EdgeColumns {
    pub header: Option<usize>,
    /// The first row of ties.
    pub first: usize,
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    pub time: Option<usize>,
    /// Gephi's column that says `Directed` or `Undirected`.
    pub direction: Option<usize>,
    /// The number of columns that a row should have.
    pub width: usize,
    /// A doubt about the header.
    pub warning: Option<Message>,
}

/// With `certain`, the table is known to be an edge list and is not refused for looking like something else.
pub(super) fn find(grid: &Grid, certain: bool, options: &ReadOptions) -> Parsed<EdgeColumns> {
    let left =
        grid.rows_from(0).take(100).filter_map(|row| row.filled().next()).map(|(column, _)| column).min().unwrap_or(0);
    let known = grid
        .rows_from(0)
        .take(HEADER_ROWS)
        .position(is_edge_header)
        .filter(|&at| grid.rows_from(0).take(at).all(|row| !is_numeric(row.cell(left + 2))));
    let (header, first, warning) = match (known, options.header) {
        (Some(at), None | Some(true)) => (Some(at), at + 1, None),
        (None, None) if let Some(start) = numbered_titles(grid, left) => start,
        _ => guess_start(grid, left, certain, options)?,
    };
    let rows = grid.rows_from(first);
    let Some(top) = rows.clone().next() else {
        return Err(Fault::at(
            grid.row(first - 1).line,
            message!("there are no rows below this header; if it is a tie, pass {}", option::HEADER.off()),
        ));
    };
    let title_row = header.map(|at| grid.row(at));
    let ends = title_row.and_then(titled_ends);
    let width = title_row.unwrap_or(top).width();
    let mut columns = EdgeColumns {
        header,
        first,
        ends: ends.unwrap_or([left, left + 1]),
        weight: None,
        time: None,
        direction: None,
        width,
        warning,
    };
    if !certain && ends.is_none() {
        columns.check_look(grid, known.is_some()).at(title_row.unwrap_or(top).line)?;
    }
    match title_row {
        Some(row) => columns.choose_by_titles(row, top, options).at(row.line)?,
        None => {
            (columns.weight, columns.time) =
                ((width > left + 2).then_some(left + 2), (width > left + 3).then_some(left + 3))
        }
    }
    if let Some(wanted) = &options.weight {
        let titles: Vec<_> = (0..width).map(|column| title_row.map_or("", |row| row.cell(column))).collect();
        columns.weight = (!options.is_unweighted()).then(|| pick(wanted, &titles, &option::WEIGHT)).transpose()?;
    }
    Ok(columns)
}

/// The header, the first tie and a warning.
type Start = (Option<usize>, usize, Option<Message>);

/// The start of a table whose first row is `0,1,2`, as pandas titles columns that have no names.
fn numbered_titles(grid: &Grid, left: usize) -> Option<Start> {
    let top = grid.row(0);
    let counts_columns = top.filled().zip(0..).all(|((_, cell), number)| cell == number.to_string());
    (counts_columns && top.width() > left + 1 && grid.height() > 1).then_some(())?;
    let mut names = grid.rows_from(1).flat_map(|row| [row.cell(left), row.cell(left + 1)]);
    let warning = |reading, other, mend: Setting| {
        message!("line {} was read as {reading}; if it {other}, pass {}", top.line, mend)
    };
    if !names.clone().any(is_numeric) {
        return Some((Some(0), 1, Some(warning("a header", "is a tie", option::HEADER.off()))));
    }
    let is_doubtful = grid.separator != Some(Separator::Space) || !names.any(|name| ["0", "1"].contains(&name));
    is_doubtful.then(|| (None, 0, Some(warning("a tie", "numbers the columns", option::HEADER.on()))))
}

/// The start of a table with no known title.
///
/// A row at the top is no tie if it has another shape than most rows, and its names stand nowhere else.
fn guess_start(grid: &Grid, left: usize, certain: bool, options: &ReadOptions) -> Parsed<Start> {
    let sample: Vec<_> = grid.rows_from(0).take(200).collect();
    let widths = sample.iter().map(|row| row.width()).counts();
    let width = sample.iter().map(|row| row.width()).max_by_key(|width| widths[width]).unwrap_or(0);
    let numeric =
        [0, 1, 2].map(|at| 2 * sample.iter().filter(|row| is_numeric(row.cell(left + at))).count() >= sample.len());
    let is_stranger = |at: usize| {
        let names = [left, left + 1].map(|column| fold(grid.row(at).cell(column)));
        let mut others = grid.rows_from(at + 1).take(20_000).flat_map(|row| [row.cell(left), row.cell(left + 1)]);
        !names.iter().any(|name| is_numeric(name))
            && !others.any(|other| !other.is_empty() && names.contains(&fold(other)))
    };
    // A worksheet repeats a merged title in every cell that it covers.
    let is_merged = |row: Row| grid.separator.is_none() && row.distinct_cells() == 1;
    let looks_like_tie = |row: Row| {
        let value_fits =
            |at: usize| !numeric[at] || is_numeric(row.cell(left + at)) || options.is_missing(row.cell(left + at));
        row.width() == width && !is_merged(row) && !row.cell(left + 1).is_empty() && (0..3).all(value_fits)
    };
    let rows = 0..(grid.height() - 1).min(HEADER_ROWS);
    let is_above_titles = |at: usize| has_numbered_titles(grid, at + 1);
    let first =
        rows.take_while(|&at| (!looks_like_tie(grid.row(at)) || is_above_titles(at)) && is_stranger(at)).count();
    let header = first.checked_sub(1).filter(|&at| {
        grid.row(at).width() == width && width > left + 1 && !is_merged(grid.row(at)) && !is_above_titles(at)
    });
    let row = grid.row(first);
    let names = [left, left + 1].map(|column| titles::words(row.cell(column)).concat());
    // `node1,node2` and `u,v` are titles, unless the agents below are named likewise.
    let is_usual = |name: &str| {
        titles::PERSON.contains(&name) || ["friend", "id", "user", "v", "x", "var", "col", "column"].contains(&name)
    };
    let are_letters = |row: Row| [left, left + 1].iter().all(|&column| row.cell(column).len() == 1);
    let mut below = grid.rows_from(first + 1).take(3);
    let are_titles = if are_letters(row) {
        !below.any(are_letters)
    } else {
        let names_friends = meaning(row.cell(left + 1)).is_some_and(|meaning| meaning.plain);
        is_usual(&names[0])
            && (is_usual(&names[1]) || names_friends)
            && !below.any(|row| titles::words(row.cell(left)).concat() == names[0])
    };
    let stands_out = || {
        let mut below = grid.rows_from(first + 1).take(20_000).flat_map(|row| [row.cell(left), row.cell(left + 1)]);
        !certain && grid.separator != Some(Separator::Space) && !are_letters(row) && !below.all_unique()
    };
    Ok(match (header, options.header) {
        (Some(at), Some(false)) => (None, at, None),
        (Some(at), None) if numeric[..2] != [true, true] => (
            header,
            first,
            Some(message!(
                "line {} was read as a header; if it is a tie, pass {}",
                grid.row(at).line,
                option::HEADER.off()
            )),
        ),
        (Some(_), _) | (None, Some(false)) => (header, first, None),
        (None, Some(true)) => (Some(first), first + 1, None),
        (None, None) if is_numeric(row.cell(left + 2)) || grid.height() == first + 1 || !is_stranger(first) => {
            (None, first, None)
        }
        (None, None) if are_titles || width > left + 2 => (Some(first), first + 1, None),
        // As titles, they could say that the pairs are enemies.
        (None, None) if stands_out() => {
            let message = message!(
                "{} and {} stand only on this line; if they are a tie, pass {}. If they are titles and the pairs below like \
                 each other, pass {}; for other ties, add a column `value`",
                quoted(row.cell(left)),
                quoted(row.cell(left + 1)),
                option::HEADER.off(),
                option::HEADER.on()
            );
            return Err(Fault { doubts_header: true, ..Fault::at(row.line, message) });
        }
        (None, None) => {
            let names = listed([row.cell(left), row.cell(left + 1)]);
            (
                None,
                first,
                Some(message!(
                    "{names} stand only on line {}, and are read as agents; if they are titles, pass {}",
                    row.line,
                    option::HEADER.on()
                )),
            )
        }
    })
}

impl EdgeColumns {
    /// Refuses a table that is more likely something else.
    fn check_look(&self, grid: &Grid, has_known_titles: bool) -> Parsed<()> {
        let (rows, left) = (grid.rows_from(self.first), self.ends[0]);
        let widest = rows.clone().take(100).map(Row::width).max().unwrap_or(0) - left;
        let is_cut_matrix =
            widest > 2 && rows.len().abs_diff(widest) == 1 && rows.len() > 2 && has_zero_diagonal(grid, self.first);
        // `guest1_id,guest2_id` are the ends of ties, whatever follows.
        let has_alike_ends = self.header.map(|at| grid.row(at)).is_some_and(|header| {
            header.cell(left).contains(char::is_alphabetic)
                && is_alike(header.cell(left), header.cell(left + 1))
                && !is_alike(header.cell(left), header.cell(left + 2))
        });
        if (widest > 4 && !has_alike_ends) || is_cut_matrix {
            return Err(Fault::new(message!(
                "this {} by {widest} table is no square matrix, and has no titles of a wish list or an edge \
                 list; leave out a first line with {}, name a wish list's columns with {} and {}, or pass {} \
                 (or adjlist, if a row lists an agent's neighbours)",
                rows.len(),
                option::SKIP_LINES,
                option::FRIEND_COLUMNS,
                option::FOE_COLUMNS,
                option::FORMAT.to("edges")
            )));
        }
        let (top, mut others) = (grid.row(self.first), grid.rows_from(self.first + 1));
        let count = |column| number::count(top.cell(column)).ok();
        if let (None, Some(vertices), Some(edges)) = (self.header, count(left), count(left + 1))
            && edges == others.len()
            && edges > 0
            && others
                .all(|row| self.ends.iter().all(|&end| number::count(row.cell(end)).is_ok_and(|id| id <= vertices)))
        {
            let skip = top.line;
            return Err(Fault::new(message!(
                "this line could be a tie, or count the vertices and edges; pass {} or {}",
                option::FORMAT.to("edges"),
                option::SKIP_LINES.number(skip)
            )));
        }
        if let Some(header) = self.header.map(|at| grid.row(at)).filter(|_| !has_known_titles) {
            let [from, to] = self.ends.map(|end| titles::words(header.cell(end)));
            let are_alike = from.first() == to.first()
                || from.concat().len() + to.concat().len() <= 2
                || meaning(header.cell(left + 1)).is_some();
            // In `Name,Gender,Mark`, the second column names no one of the first.
            let is_roster = || {
                let people: FxHashSet<_> = rows.clone().map(|row| fold(row.cell(left))).collect();
                let kinds: FxHashSet<_> = rows.clone().map(|row| row.cell(left + 1)).collect();
                (is_own(header.cell(left)) || (2 * kinds.len() <= rows.len() && !is_numeric(top.cell(left))))
                    && !titles::mentions(header.cell(left + 1), titles::PERSON)
                    && !rows.clone().any(|row| people.contains(&fold(row.cell(left + 1))))
            };
            if !are_alike
                && (widest == 2
                    || is_roster()
                    || !is_numeric(top.cell(left + 2))
                    || is_numeric(top.cell(left + 1)) != is_numeric(top.cell(left)))
                && rows.map(|row| row.cell(left)).all_unique()
            {
                return Err(Fault::new(message!(
                    "this looks like a table with one row for each {}, not like ties between agents, and no \
                     column names other people; pass {} for a roster without ties, or {}",
                    quoted(header.cell(left)),
                    option::FORMAT.to("wishes"),
                    option::FORMAT.to("edges")
                )));
            }
        }
        Ok(())
    }

    fn choose_by_titles(&mut self, header: Row, top: Row, options: &ReadOptions) -> Parsed<()> {
        let is_free = |column: &usize| !self.ends.contains(column);
        if titled_ends(header).is_none() && titled(header, titles::WEIGHT).is_some_and(|column| !is_free(&column)) {
            return Err(Fault::new(
                "it is not clear which column gives and which gets the value; title them `from` and `to`",
            ));
        }
        self.time = titled(header, titles::TIME).filter(is_free);
        self.direction =
            top.filled().find(|(_, cell)| stated_direction(cell).is_some()).map(|(at, _)| at).filter(is_free);
        let open = header.filled().filter(|&(at, title)| {
            is_free(&at) && ![self.time, self.direction].contains(&Some(at)) && !titles::is(title, titles::REMARK)
        });
        let weights: Vec<_> = open.clone().filter(|(_, title)| titles::is(title, titles::WEIGHT)).collect();
        let numbers: Vec<_> = open.clone().filter(|&(at, _)| is_numeric(top.cell(at))).collect();
        let candidates =
            [weights, numbers, open.collect()].into_iter().find(|found| !found.is_empty()).unwrap_or_default();
        match candidates[..] {
            _ if options.weight.is_some() => {}
            [] => {}
            [(column, _)] => self.weight = Some(column),
            _ => {
                return Err(Fault::new(message!(
                    "the values could be in any of {}; choose with {}, which may be `none`, or name a wish \
                     list's columns with {} and {}",
                    listed(candidates.iter().map(|(_, title)| title)),
                    option::WEIGHT,
                    option::FRIEND_COLUMNS,
                    option::FOE_COLUMNS
                )));
            }
        }
        Ok(())
    }
}

/// Whether the word says `directed` or `undirected`.
pub(super) fn stated_direction(word: &str) -> Option<bool> {
    [("directed", true), ("undirected", false)]
        .into_iter()
        .find(|(known, _)| word.eq_ignore_ascii_case(known))
        .map(|(_, directed)| directed)
}
