//! Wish lists: a row per person, with cells that name friends and foes. A wish holds one way only.

use super::grid::{Grid, Row};
use super::note_titles;
use super::spellings::Directory;
use super::wish_columns::WishColumns;
use crate::Value;
use crate::format::fault::{AtLine, Fault, Parsed, listed, quoted};
use crate::format::names::{fold, tidy};
use crate::format::network::{Direction, Network};
use crate::format::options::Repeats;
use crate::format::{Format, ReadOptions};

/// What separates the names in one cell.
const LIST_MARKS: [&str; 9] = ["\n", ";", "|", ",", "、", "/", "&", " and ", " + "];
/// What people write for no one.
const NO_ONE: [&str; 12] = ["", "-", "--", "?", "none", "no one", "no-one", "nobody", "no", "n/a", "na", "anyone"];

pub(super) fn read<'a>(grid: &Grid, columns: &WishColumns, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let wish = options.wish_value.clone().unwrap_or(Value::ONE);
    let objection = options.objection_value.clone().unwrap_or(Value::from(-1));
    let mut network = Network::new(Format::WishList, Vec::new(), options);
    let title = |&column: &usize| {
        columns.header.map_or_else(|| (column + 1).to_string(), |at| grid.row(at).cell(column).into())
    };
    for (columns, value, option) in
        [(&columns.friends, &wish, "--wish-value"), (&columns.foes, &objection, "--objection-value")]
    {
        if !columns.is_empty() {
            network
                .details
                .push(format!("{value} ({option}) for each name under {}", listed(columns.iter().map(title))));
        }
    }
    if !columns.passed_over.is_empty() {
        let titles = listed(columns.passed_over.iter().map(title));
        network.warnings.push(format!(
            "no one is named under {titles}; if wishes stand there, pass --friend-columns and --foe-columns"
        ));
    }
    note_titles(grid, columns.header.unwrap_or(0), &mut network);
    let mut directory = Directory::new(options);
    for (from, row) in people(grid, columns, &mut directory, options)? {
        for (columns, value) in [(&columns.friends, &wish), (&columns.foes, &objection)] {
            for &column in columns {
                let names =
                    names_in(row.cell(column), &|name| directory.find(name).is_some() || options.is_missing(name));
                for name in names.into_iter().filter(|name| !options.is_missing(name)) {
                    if let Some(to) = directory.resolve(name).at(row.line)? {
                        network.add((from, to), value.clone(), Direction::OneWay, row.line)?;
                    }
                }
            }
        }
    }
    // A closing remark or a count can stand where a name would.
    let last = grid.row(grid.height() - 1);
    if last.filled().count() == 1
        && (last.cell(columns.names).contains(':') || last.cell(columns.names).split(' ').count() > 3)
    {
        network.warnings.push(format!(
            "{} on line {} is read as a person; take it out if it is a remark",
            quoted(last.cell(columns.names)),
            last.line
        ));
    }
    network.warnings.extend(directory.warning());
    network.names = directory.roster.into_names();
    Ok(network)
}

/// Enters everyone in the directory, and gives the rows that count, each with its agent.
fn people<'g>(
    grid: &'g Grid,
    columns: &WishColumns,
    directory: &mut Directory,
    options: &ReadOptions,
) -> Parsed<Vec<(usize, Row<'g>)>> {
    let wishes = |row: Row<'g>| columns.friends.iter().chain(&columns.foes).map(move |&column| row.cell(column));
    let width = columns.header.map_or(usize::MAX, |at| grid.row(at).written_width());
    let (mut rows, mut further): (Vec<Row>, _) = (Vec::new(), Vec::new());
    for row in grid.rows_from(columns.header.map_or(0, |at| at + 1)) {
        let name = row.cell(columns.names);
        if name.is_empty() {
            return Err(Fault::at(
                row.line,
                "this row has no name; give it one, take it out, or choose the --name-column",
            ));
        }
        if row.width() > width && grid.separator.is_some() {
            return Err(Fault::at(row.line, "this row has more cells than the header; put a list of names in quotes"));
        }
        match (directory.find(name), options.repeats) {
            (None, _) => rows.push(directory.roster.add(tidy(name)).map(|_| row).at(row.line)?),
            (Some(_), Some(Repeats::First)) => {}
            (Some(agent), Some(Repeats::Last | Repeats::Latest)) => rows[agent] = row,
            (Some(agent), Some(_)) => further.push((agent, row)),
            (Some(agent), None)
                if row.filled().eq(rows[agent].filled()) && wishes(row).any(|cell| !cell.is_empty()) => {}
            (Some(agent), None) => {
                return Err(Fault::at(
                    row.line,
                    format!(
                        "{} has a row here and on line {}; give two people different names, or pass --repeats first or last \
                     to keep one row, or max to keep both",
                        quoted(name),
                        rows[agent].line
                    ),
                ));
            }
        }
    }
    Ok(rows.into_iter().enumerate().chain(further).collect())
}

/// The names in a cell. It is split at each mark in turn until the parts are known, so `Lee, Ann; Day, Bo` gives two.
pub(super) fn names_in<'t>(cell: &'t str, is_known: &dyn Fn(&str) -> bool) -> Vec<&'t str> {
    let mut names = Vec::new();
    split(cell, &LIST_MARKS, is_known, &mut names);
    names
}

fn split<'t>(text: &'t str, marks: &[&str], is_known: &dyn Fn(&str) -> bool, names: &mut Vec<&'t str>) {
    let text = text.trim();
    match marks.iter().position(|mark| text.contains(mark)) {
        _ if text.is_empty() => {}
        _ if is_known(text) => names.push(text),
        _ if text.len() < 10 && NO_ONE.contains(&fold(text).trim_end_matches('.')) => {}
        Some(at) => text.split(marks[at]).for_each(|part| split(part, &marks[at + 1..], is_known, names)),
        // Only numbers are split at spaces: `Mary Ann` need not be Mary and Ann.
        None if text.bytes().all(|byte| byte.is_ascii_digit() || byte == b' ') => names.extend(text.split_whitespace()),
        None => names.push(text),
    }
}
