//! Finds a survey's header, which may take several rows.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::answers::{has_person, is_answer, is_like_rows_below};
use super::sample::{COLUMNS, ROWS};
use crate::read::Separator;
use crate::read::fault::quoted;
use crate::read::names::fold;
use crate::read::number::is_numeric;
use crate::read::table::context::Context;
use crate::read::table::grid::{Grid, Row};
use crate::read::table::header::{HEADER_ROWS, could_be_header, has_full_names, titled_ends};
use crate::read::table::lists::is_no_one;
use crate::read::table::meaning::{answer_time, is_own, meaning};
use crate::read::table::short_names::is_address;
use crate::read::table::titles;

pub(super) struct Sheet<'g> {
    pub grid: &'g Grid,
    /// The rows of the header, above which only a caption stands. Empty if the sheet has none.
    pub header: Range<usize>,
    /// Each column's title, joined from the header's rows.
    pub titles: Vec<String>,
    /// Whether a title is one that surveys have.
    pub is_titled: bool,
    /// The titles that are numbers.
    numbers: FxHashSet<usize>,
    /// Whether each room has a column.
    has_room_titles: bool,
}

impl<'g> Sheet<'g> {
    pub fn find(grid: &'g Grid, context: &Context) -> Self {
        let (options, top) = (context.options, || grid.rows_from(0).take(HEADER_ROWS));
        let wanted: FxHashSet<_> =
            context.choices.iter().flat_map(|choice| &choice.columns).map(|title| fold(title)).collect();
        let is_wanted = |cell: &str| !is_numeric(cell) && wanted.contains(&fold(cell));
        let by_option = top().position(|row| row.filled().count() > 1 && row.filled().any(|(_, cell)| is_wanted(cell)));
        let is_list = grid.rows_from(0).take(ROWS).all(|row| row.width() == 1);
        let over_list = || top().position(|row| is_list && is_own(row.cell(0)));
        let titled = by_titles(grid).or(by_option).or_else(over_list).filter(|_| options.header != Some(false));
        let first = titled.or_else(|| top().position(|row| row.distinct_cells() > 1)).unwrap_or(0);
        let mut sheet = Self {
            grid,
            header: first..first,
            titles: Vec::new(),
            is_titled: titled.is_some(),
            numbers: FxHashSet::default(),
            has_room_titles: false,
        };
        if options.header.unwrap_or_else(|| titled.is_some() || !(is_list || is_answer(grid, first))) {
            sheet.read_header();
        } else {
            // Someone who names no one has a row of one cell, like a caption.
            let start = (0..first).rev().take_while(|&at| is_answer(grid, at)).last().unwrap_or(first);
            sheet.header = start..start;
        }
        let width = sheet.rows().map(Row::width).max().unwrap_or(0);
        sheet.titles.resize(width.max(sheet.titles.len()), String::new());
        sheet.numbers = sheet.titles.iter().filter_map(|title| title.parse().ok()).collect();
        sheet.has_room_titles =
            context.rooms.is_some_and(|rooms| rooms.are_titles(sheet.titles.iter().map(String::as_str)));
        sheet
    }

    /// Takes in the header's further rows: questions below their codes, and titles that span several columns.
    fn read_header(&mut self) {
        let grid = self.grid;
        let row = grid.row(self.header.start);
        self.titles = (0..row.width()).map(|column| row.cell(column).into()).collect();
        self.header.end += 1;
        if let Some(above) = self
            .header
            .start
            .checked_sub(1)
            .map(|at| grid.row(at))
            .filter(|&above| spans_columns(above, row) || tells_apart(above, row))
        {
            self.titles = joined(&(0..above.width()).map(|column| above.cell(column).into()).collect_vec(), row);
            self.header.start -= 1;
        }
        for row in grid.rows_from(self.header.end).take(3) {
            let is_import_row = |row: Row| row.filled().all(|(_, cell)| cell.starts_with("{\"ImportId\""));
            let precedes_import_row = grid.rows_from(self.header.end + 1).next().is_some_and(is_import_row);
            if is_import_row(row) {
            } else if is_like_rows_below(grid, self.header.end) {
                break;
            } else if self.is_subtitle_row(row) {
                self.titles = joined(&self.titles, row);
            } else if precedes_import_row || self.is_question_row(row) {
                self.titles = (0..row.width()).map(|column| row.cell(column).into()).collect();
            } else {
                break;
            }
            self.header.end += 1;
        }
    }

    /// Whether the titles so far are codes, and the row has the question for each.
    fn is_question_row(&self, row: Row) -> bool {
        let cells = row.filled().take(COLUMNS).map(|(_, cell)| cell).collect_vec();
        let fits = |(column, code): (usize, &String)| match row.cell(column) {
            "" => code.is_empty(),
            cell if is_own(code) => is_name_part(cell),
            cell => score_title(cell) > 0 || meaning(code).is_none_or(|meaning| !meaning.plain),
        };
        // Answers such as `Student` recur, and questions do not, unless files were joined.
        let below =
            self.grid.rows_from(self.header.end + 1).take(ROWS).filter(|other| !other.filled().eq(row.filled()));
        let mut answers = below.flat_map(|other| other.filled().take(COLUMNS));
        let is_code = |title: &String| title.strip_prefix('Q').is_some_and(|rest| rest.starts_with(char::is_numeric));
        let has_questions =
            score(row) > 1 && cells.iter().any(|cell| meaning(cell).is_some() || cell.split(' ').count() > 2);
        ((has_questions && (self.is_titled || self.titles.iter().any(is_code))) || self.titles.iter().all(is_code))
            && cells.iter().any(|cell| is_own(cell))
            && self.titles.iter().enumerate().take(COLUMNS).all(fits)
            && !answers.any(|(column, answer)| row.cell(column) == answer)
    }

    /// Whether the row has nothing new under the first title, and tells apart columns that share one.
    fn is_subtitle_row(&self, row: Row) -> bool {
        let title = |column: usize| self.titles.get(column).map_or("", String::as_str);
        let is_shared = |column: usize| column > 0 && (title(column).is_empty() || title(column) == title(column - 1));
        let is_answered =
            |(column, cell): (usize, &str)| is_own(title(column)) && cell != title(column) && !is_name_part(cell);
        (row.cell(0).is_empty() || row.cell(0) == title(0))
            && row.filled().any(|(column, cell)| is_shared(column) && cell != title(column))
            && !row.filled().take(COLUMNS).filter(|(_, cell)| !cell.ends_with("Response")).any(is_answered)
    }

    /// The rows below the header.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'g>> + Clone + use<'g> {
        self.grid.rows_from(self.header.end)
    }

    pub fn header_rows(&self) -> impl Iterator<Item = Row<'g>> + Clone + use<'g> {
        self.grid.rows_from(self.header.start).take(self.header.len())
    }

    /// The line to blame for a fault of the columns.
    pub fn line(&self) -> usize {
        self.grid.row(self.header.start).line
    }

    pub fn width(&self) -> usize {
        self.titles.len()
    }

    /// The column as messages name it.
    pub fn label(&self, column: usize) -> String {
        match self.titles[column].as_str() {
            "" => format!("column {}", column + 1),
            title => quoted(title),
        }
    }

    pub fn labels(&self, columns: impl IntoIterator<Item = usize>) -> String {
        let columns = columns.into_iter().collect_vec();
        if columns.len() > 1 && self.header.is_empty() && columns.is_sorted() {
            return format!("columns {}", self.numbers(columns).join(","));
        }
        let labels = columns.into_iter().map(|column| self.label(column)).dedup().take(13).collect_vec();
        labels.iter().take(12).join(", ") + if labels.len() > 12 { ", …" } else { "" }
    }

    /// The columns as an option takes them, such as `2,4-6`.
    pub fn numbers(&self, columns: impl IntoIterator<Item = usize>) -> Vec<String> {
        let runs = columns.into_iter().sorted().map(|column| (column + 1, column + 1));
        let runs = runs.coalesce(|run, next| if run.1 + 1 == next.0 { Ok((run.0, next.1)) } else { Err((run, next)) });
        // A lone number would be taken for the title that it equals.
        let is_lone = |first: usize, last| first == last && !self.numbers.contains(&first);
        runs.take(COLUMNS)
            .map(|(first, last)| if is_lone(first, last) { first.to_string() } else { format!("{first}-{last}") })
            .collect()
    }

    /// Whether the header has titles such as `from` and `to`.
    pub fn has_ends_of_ties(&self) -> bool {
        self.header_rows().any(|row| titled_ends(row).is_some())
    }

    /// Whether the column's title plainly says what it means to be named there.
    pub fn is_plain(&self, column: usize) -> bool {
        meaning(&self.titles[column]).is_some_and(|meaning| meaning.plain)
    }

    /// Whether the column's title is a room of those that each have one.
    pub fn grades_room(&self, column: usize, context: &Context) -> bool {
        self.has_room_titles
            && (column > 0 || !is_numeric(&self.titles[0]))
            && context.rooms.is_some_and(|rooms| rooms.in_title(&self.titles[column]).is_some())
    }

    /// Whether the column is filled only where the one to its left is.
    pub fn follows(&self, column: usize) -> bool {
        let is_idle = |row: Row| is_no_one(row.cell(column)) || row.cell(column) == "0";
        self.rows().take(ROWS).all(|row| is_idle(row) || !row.cell(column - 1).is_empty())
    }
}

/// Whether the cell could be a title below `Name`, such as `Surname`, and not someone called `Hope` or `Guest 2`.
fn is_name_part(cell: &str) -> bool {
    is_own(cell) || titles::is(cell, &["first", "last"]) || (score_title(cell) > 0 && cell.split(' ').count() > 2)
}

fn score_title(title: &str) -> usize {
    let is_known = titles::mentions(title, titles::PERSON) || is_own(title) || answer_time(title).is_some();
    usize::from(!is_address(title) && (is_known || meaning(title).is_some()))
}

/// How many cells of the row are titles that surveys have.
fn score(row: Row) -> usize {
    let mut cells = row.filled().take(COLUMNS).map(|(_, cell)| cell);
    // Titles are words, but own names may be followed by numbered places.
    if row.distinct_cells() < 2 || (cells.clone().any(is_numeric) && !cells.clone().any(is_own)) {
        return 0;
    }
    cells.by_ref().map(score_title).sum()
}

/// The row with the most titles of a survey.
fn by_titles(grid: &Grid) -> Option<usize> {
    let could_be = |&(at, row): &(usize, Row)| {
        // Blanks split a caption such as `Friends in class` into cells too.
        let is_prose =
            grid.separator == Some(Separator::Space) && !row.filled().take(COLUMNS).any(|(_, cell)| is_own(cell));
        // A row as wide as the table is a caption only above a title for people's own names.
        let is_below_like = grid.rows_from(0).take(at).any(|above| above.distinct_cells() >= row.distinct_cells());
        !is_prose
            && !has_full_names(grid, at)
            && (!is_below_like || row.filled().take(COLUMNS).any(|(_, cell)| is_own(cell)))
            && (could_be_header(grid, at)
                || (at > 0 && could_be_header(grid, at - 1) && spans_columns(grid.row(at - 1), row)))
    };
    let scored = grid.rows_from(0).take(HEADER_ROWS).enumerate().filter(could_be).map(|(at, row)| (score(row), at));
    // One title alone could be the name of a person, such as Hope.
    let scored = scored.filter(|&(score, at)| score > 1 || (score == 1 && !recurs(grid, at)));
    let best_first = scored.sorted_by_key(|&(score, _)| std::cmp::Reverse(score));
    best_first
        .map(|(_, at)| at)
        .find(|&at| !is_like_rows_below(grid, at) && !(0..at).any(|above| has_person(grid, above)))
}

/// Whether one of the row's first two cells stands in those columns again.
fn recurs(grid: &Grid, at: usize) -> bool {
    let pair = |row: Row| {
        [row.cell(0), row.cell(1)].map(fold).into_iter().filter(|cell| !cell.is_empty() && !is_numeric(cell))
    };
    let own = pair(grid.row(at)).collect_vec();
    grid.rows_from(0)
        .take(ROWS)
        .enumerate()
        .any(|(other, row)| other != at && pair(row).any(|cell| own.contains(&cell)))
}

/// Whether the upper row gives titles to some columns of the lower one, as `Wanted` and `Not wanted` above `1st`, `2nd`.
fn spans_columns(upper: Row, lower: Row) -> bool {
    let is_over_own = |(column, cell): (usize, &str)| is_own(lower.cell(column)) && meaning(cell).is_some();
    let mut titles = upper.filled().take(COLUMNS);
    upper.line + 1 == lower.line
        && upper.cell(0).is_empty()
        && !titles.clone().any(is_over_own)
        && titles.any(|(_, cell)| meaning(cell).is_some())
}

/// Whether the lower row repeats titles, as in `Choice 1,Choice 2,Choice 1`, that the upper one may tell apart.
fn tells_apart(upper: Row, lower: Row) -> bool {
    upper.distinct_cells() > 1 && !lower.filled().take(COLUMNS).map(|(_, title)| title).all_unique()
}

/// The upper titles, each carried on over the empty cells after it, with the lower ones appended.
fn joined(upper: &[String], lower: Row) -> Vec<String> {
    let mut above = "";
    let title = |column: usize| {
        let (own, below) = (upper.get(column).map_or("", String::as_str), lower.cell(column));
        above = if own.is_empty() && !below.is_empty() { above } else { own };
        match below {
            "" | "Response" | "Open-Ended Response" => above.into(),
            _ if above.is_empty() || above == below || (is_own(below) && meaning(above).is_none()) => below.into(),
            _ => format!("{} - {below}", above.chars().take(2000).collect::<String>()),
        }
    };
    (0..upper.len().max(lower.width())).map(title).collect()
}
