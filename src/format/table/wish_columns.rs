//! Finds a wish list's header, its column of people, and its columns of friends and foes.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::grid::{Grid, Row};
use super::wish_list::names_in;
use super::{HEADER_ROWS, could_be_header, edge_columns, titles};
use crate::format::fault::{AtLine, Fault, Parsed, listed};
use crate::format::names::{fold, pick};
use crate::format::number::is_numeric;
use crate::format::options::{ReadOptions, Separator};

/// The columns that are searched for titles, and the rows whose names are tried in them.
const COLUMNS: usize = 200;
const ROWS: usize = 500;

pub(super) struct WishColumns {
    pub header: Option<usize>,
    pub names: usize,
    pub friends: Vec<usize>,
    pub foes: Vec<usize>,
    /// Columns whose titles speak of wishes, but whose cells name no one.
    pub passed_over: Vec<usize>,
}

/// The columns, if the table is a wish list. With `required` it must be.
pub(super) fn find(grid: &Grid, required: bool, options: &ReadOptions) -> Parsed<Option<WishColumns>> {
    if !options.friend_columns.is_empty() || !options.foe_columns.is_empty() {
        return chosen(grid, options).map(Some);
    }
    let found = match header(grid).filter(|_| options.header != Some(false)) {
        Some(header) => by_titles(grid, header, required, options).at(grid.row(header).line)?,
        None => None,
    };
    if found.is_none() && required {
        let complaint =
            "no column is titled like `friends` or `foes`; name them with --friend-columns and --foe-columns";
        return Err(Fault::at(grid.row(0).line, complaint));
    }
    Ok(found)
}

fn cells(row: Row<'_>) -> Vec<&str> {
    (0..row.width()).map(|column| row.cell(column)).collect()
}

/// The row with the most titles of a wish list, of which one must be about friends or foes.
fn header(grid: &Grid) -> Option<usize> {
    let scored = grid.rows_from(0).take(HEADER_ROWS).enumerate().filter_map(|(at, row)| {
        let filled = row.filled().take(COLUMNS).map(|(_, title)| title);
        let wishes = filled.clone().filter(|title| titles::sentiment(title).is_some()).count();
        let is_text = filled.clone().count() > 1 && !filled.clone().any(is_numeric);
        let people = filled.filter(|title| titles::mentions(title, titles::PERSON)).count();
        // Blanks split a title such as `Friends in class` into cells too.
        let is_prose = grid.separator == Some(Separator::Space) && people == 0;
        (wishes > 0 && is_text && !is_prose && could_be_header(grid, at)).then_some((wishes + people, at))
    });
    scored.max().map(|(_, at)| at)
}

fn chosen(grid: &Grid, options: &ReadOptions) -> Parsed<WishColumns> {
    let wanted = || options.friend_columns.iter().chain(&options.foe_columns).map(|title| fold(title));
    let mut top = grid.rows_from(0).take(HEADER_ROWS);
    let by_title =
        top.clone().position(|row| row.filled().any(|(_, cell)| !is_numeric(cell) && wanted().contains(&fold(cell))));
    let first = by_title.or_else(|| top.position(|row| row.filled().count() > 1)).unwrap_or(0);
    let row = grid.row(first);
    // Without known titles, the first row is a person's if someone names that person.
    let is_named = || {
        grid.rows_from(first + 1)
            .take(ROWS)
            .any(|other| other.filled().skip(1).any(|(_, cell)| guessed_names(cell).contains(&fold(row.cell(0)))))
    };
    let has_header = options.header.unwrap_or_else(|| by_title.is_some() || !is_named());
    let width = grid.rows_from(first).map(Row::width).max().unwrap_or(0);
    let titles: Vec<_> = (0..width).map(|column| if has_header { row.cell(column) } else { "" }).collect();
    let picked = |wanted: &[String], option| {
        wanted.iter().map(|title| pick(title, &titles, option)).collect::<Parsed<Vec<_>>>().at(row.line)
    };
    let (friends, foes) =
        (picked(&options.friend_columns, "--friend-columns")?, picked(&options.foe_columns, "--foe-columns")?);
    let header = has_header.then_some(first);
    let names = name_column(grid, header, &titles, &[&friends[..], &foes].concat(), options).at(row.line)?;
    let names = names.ok_or_else(|| Fault::at(row.line, "no column is left for the people's own names; add one"))?;
    Ok(WishColumns { header, names, friends, foes, passed_over: Vec::new() })
}

fn by_titles(grid: &Grid, header: usize, required: bool, options: &ReadOptions) -> Parsed<Option<WishColumns>> {
    let (row, rows) = (grid.row(header), grid.rows_from(header + 1));
    let titles = cells(row);
    let mut wishes: Vec<_> =
        row.filled().take(COLUMNS).filter_map(|(at, title)| Some((at, titles::sentiment(title)?))).collect();
    let columns: Vec<_> = wishes.iter().map(|&(at, _)| at).collect();
    let Some(names) = name_column(grid, Some(header), &titles, &columns, options)? else { return Ok(None) };
    let people: FxHashSet<_> = rows.clone().map(|row| fold(row.cell(names))).collect();
    let is_known = |name: &str| people.contains(&fold(name));
    // How many of a column's cells name someone else, and how many are filled.
    let naming = |column: usize| {
        let filled = rows.clone().take(ROWS).filter(|row| !row.cell(column).is_empty());
        let names_other = |row: &Row| {
            let mut named = names_in(row.cell(column), &is_known).into_iter().map(fold);
            named.any(|name| people.contains(&name) && name != fold(row.cell(names)))
        };
        (filled.clone().filter(names_other).count(), filled.count())
    };
    wishes.retain(|&(at, _)| at != names);
    let passed_over =
        wishes.extract_if(.., |&mut (at, sentiment)| !sentiment.certain && matches!(naming(at), (0, 1..)));
    let passed_over = passed_over.map(|(at, _)| at).collect();
    let (friends, foes): (Vec<_>, Vec<_>) = wishes.iter().partition_map(|&(at, sentiment)| {
        if sentiment.friendly { itertools::Either::Left(at) } else { itertools::Either::Right(at) }
    });
    // `person,friend` and `from,to,likes` are edge lists.
    let is_long =
        || people.len() < rows.len() && !rows.clone().any(|row| names_in(row.cell(friends[0]), &is_known).len() > 1);
    let is_edge_list = foes.is_empty() && friends.len() == 1 && (edge_columns::is_header(row) || is_long());
    if wishes.is_empty() || (is_edge_list && !required) {
        return Ok(None);
    }
    let is_open = |column: &usize| *column != names && !friends.contains(column) && !foes.contains(column);
    let holds_names = |column: &usize| matches!(naming(*column), (named, filled) if named > 0 && 2 * named >= filled);
    let width =
        if grid.separator.is_some() { row.written_width() } else { rows.clone().map(Row::width).max().unwrap_or(0) };
    let unclear: Vec<_> = (0..width.min(COLUMNS)).filter(is_open).filter(holds_names).collect();
    // Where people are numbered, any column of small numbers would seem to name them.
    if !unclear.is_empty() && !people.iter().all(|name| is_numeric(name)) {
        let shown =
            unclear.iter().map(|&at| if row.cell(at).is_empty() { (at + 1).to_string() } else { row.cell(at).into() });
        return Err(Fault::new(format!(
            "the column {} holds names, but its title does not say whether they are wanted; list the columns that count \
             with --friend-columns and --foe-columns",
            listed(shown)
        )));
    }
    Ok(Some(WishColumns { header: Some(header), names, friends, foes, passed_over }))
}

/// What the cell could name, while the names are not known yet.
fn guessed_names(cell: &str) -> impl Iterator<Item = String> {
    names_in(cell, &|_| false).into_iter().take(20).chain([cell]).map(fold)
}

/// The column whose cells the wishes name most often; among equals one with a fitting title, and then the first.
fn name_column(
    grid: &Grid,
    header: Option<usize>,
    titles: &[&str],
    wishes: &[usize],
    options: &ReadOptions,
) -> Parsed<Option<usize>> {
    if let Some(wanted) = &options.name_column {
        return pick(wanted, titles, "--name-column").map(Some);
    }
    let rows = grid.rows_from(header.map_or(0, |at| at + 1)).take(ROWS);
    let cells =
        rows.clone().flat_map(|row| wishes.iter().map(move |&column| row.cell(column))).filter(|cell| !cell.is_empty());
    let named: FxHashSet<_> = cells.flat_map(guessed_names).collect();
    let score = |&column: &usize| {
        let hits = rows.clone().map(|row| fold(row.cell(column))).unique().filter(|name| named.contains(name)).count();
        let is_full = rows.clone().all(|row| !row.cell(column).is_empty());
        let is_titled = titles::mentions(titles[column], titles::PERSON);
        (hits > 0 && is_titled, is_full && hits > 0, hits, is_titled, is_full, std::cmp::Reverse(column))
    };
    Ok((0..titles.len().min(COLUMNS)).filter(|column| !wishes.contains(column)).max_by_key(score))
}
