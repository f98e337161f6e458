//! Tables with a row per tie: plain, CSV, and those of SNAP and KONECT, whose comments state the direction.

use itertools::Itertools;

use super::captions::{self, Caption, Mend};
use super::decimals::Decimals;
use super::edge_columns::{self, EdgeColumns, stated_direction};
use super::grid::{Grid, Row};
use super::header::{has_numbered_titles, note_titles};
use super::meaning::{meaning, says_ranks};
use super::outline::plain_outline;
use super::row_index::{self, RowIndex};
use super::spellings::Mentions;
use crate::Value;
use crate::message::message;
use crate::option;
use crate::read::fault::{AtLine, Fault, Parsed, check_count, quoted};
use crate::read::limits::AGENTS;
use crate::read::network::Numbers;
use crate::read::network::{Direction, Network};
use crate::read::note::Note;
use crate::read::number::{self, is_digits, is_numeric};
use crate::read::options::Repeats;
use crate::read::{Format, ReadOptions, Role, names};

/// What the comments say.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Directed,
    Undirected,
    /// Each column numbers its own agents.
    Bipartite,
}

/// KONECT's header, such as `% sym signed`.
pub(super) fn konect_kind(first_line: &str) -> Option<Kind> {
    match first_line.strip_prefix('%')?.split_whitespace().next()? {
        "asym" => Some(Kind::Directed),
        "sym" => Some(Kind::Undirected),
        "bip" => Some(Kind::Bipartite),
        _ => None,
    }
}

pub(super) fn stated_kind(grid: &Grid) -> Option<Kind> {
    let in_words = |comment: &String| {
        let mut words = comment.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty());
        let directed = stated_direction(words.next()?)?;
        let is_about_graph =
            words.next().is_none_or(|next| ["graph", "network"].contains(&next.to_lowercase().as_str()));
        is_about_graph.then_some(if directed { Kind::Directed } else { Kind::Undirected })
    };
    konect_kind(grid.comments.first()?).or_else(|| grid.comments.iter().find_map(in_words))
}

/// The numbers of ties and agents on KONECT's second line.
fn konect_counts(grid: &Grid) -> Option<(usize, usize)> {
    konect_kind(grid.comments.first()?)?;
    let mut counts = grid.comments.get(1)?[1..].split_whitespace().map(|word| number::count(word).ok());
    Some((counts.next()??, counts.next()??))
}

/// With `certain`, the table is known to be an edge list.
pub(super) fn read<'a>(grid: &Grid, certain: bool, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let Some(index) = RowIndex::find(grid).filter(|index| options.header != Some(!index.has_header)) else {
        let columns = edge_columns::find(grid, certain, options)?;
        let mut network = read_columns(grid, &columns, options)?;
        if columns.header.is_none() && stated_kind(grid).is_none() {
            network
                .notes
                .extend(row_index::suspicion(grid.rows_from(columns.first), columns.ends[0]).map(Note::layout_warning));
        }
        return Ok(network);
    };
    let (grid, titled) = (index.remove(grid)?, ReadOptions { header: Some(index.has_header), ..options.clone() });
    let mut network = read_columns(&grid, &edge_columns::find(&grid, certain, &titled)?, options)?;
    network.notes.push(Note::fact("without the row index"));
    network.notes.extend(index.warning().map(Note::layout_warning));
    Ok(network)
}

pub(super) fn read_columns<'a>(grid: &Grid, columns: &EdgeColumns, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let kind = stated_kind(grid);
    let rows = grid.rows_from(columns.first);
    let mut network = Network::new(Format::EdgeList, Vec::new(), options);
    describe(grid, columns, &mut network);
    let mut ids = Vec::new();
    if let Some((ties, agents)) = konect_counts(grid) {
        check_count(2, ties, rows.len(), "ties")?;
        let is_id = |cell| number::vertex(cell, agents).is_ok();
        if kind != Some(Kind::Bipartite) && rows.clone().all(|row| columns.ends.iter().all(|&end| is_id(row.cell(end))))
        {
            // The count includes the agents that have no tie.
            ids = names::numbered(AGENTS.check(agents).at(2)?)?;
        }
    }
    let mut mentions = Mentions::default();
    ids.iter().try_for_each(|id| mentions.note(0, id).map(drop))?;
    let sides = if kind == Some(Kind::Bipartite) { [1, 2] } else { [0, 0] };
    let mut note_ends = |row| {
        check_shape(grid, row, columns)?;
        Ok([mentions.note(sides[0], row.cell(columns.ends[0]))?, mentions.note(sides[1], row.cell(columns.ends[1]))?])
    };
    let ends: Vec<_> = rows.clone().map(|row| note_ends(row).at(row.line)).collect::<Parsed<_>>()?;
    let (names, agent_of) = mentions.settle(options, &mut network.notes);
    if let Some(name) = names.iter().find(|name| name.contains(['.', '-']) && number::value(name).is_ok()) {
        network.warn(format!(
            "{} is read as an agent; if it is a value, title the columns `from`, `to` and `value`",
            quoted(name)
        ));
    }
    network.names = names;
    if columns.weight.is_none() && kind.is_none() && options.directed.is_none() && are_choices(&ends, &network.names) {
        network.warn(message!(
            "no one stands twice in the first column, as in a list of each person's one wish; if so, pass {}",
            option::DIRECTED.on()
        ));
    }
    let decimals = Decimals::survey(
        columns.weight.into_iter().flat_map(|at| rows.clone().map(move |row| row.cell(at))),
        grid,
        options,
    );
    let stated = kind.map_or(Direction::Unstated, |kind| Direction::stated(kind == Kind::Directed));
    let mut add = |at: usize| {
        let (row, [from, to]) = (grid.row(columns.first + at), ends[at].map(|end| agent_of[end as usize]));
        let direction =
            columns.direction.and_then(|at| stated_direction(row.cell(at))).map_or(stated, Direction::stated);
        let cell = columns.weight.map(|column| row.cell(column));
        if let Some(role) = cell.and_then(|cell| kind_of_tie(cell, options)) {
            let objection = options.objection_value.clone().unwrap_or(Value::from(-1));
            return match role {
                Role::Wish => network.add((from, to), Value::ONE, direction, row.line),
                Role::Objection => network.add((from, to), objection, direction, row.line),
                rule => network.constrain(rule, (from, to)).at(row.line),
            };
        }
        let weight = cell.map(|cell| decimals.plain(cell)).transpose().at(row.line)?;
        network.add_tie((from, to), weight.as_deref(), direction, row.line).map_err(|fault| with_advice(fault, cell))
    };
    match options.repeats {
        Some(Repeats::Latest) => by_time(grid, columns)?.into_iter().try_for_each(add)?,
        _ => (0..ends.len()).try_for_each(&mut add)?,
    }
    if kind.is_none() {
        check_captions(grid, columns, &mut network)?;
    }
    Ok(network)
}

/// Whether people with names each stand once in the first column, though some stand twice in the second.
fn are_choices(ends: &[[u32; 2]], names: &[String]) -> bool {
    (4..1000).contains(&ends.len())
        && names.iter().all(|name| name.len() > 1 && name.starts_with(char::is_alphabetic))
        && ends.iter().map(|[from, _]| from).all_unique()
        && !ends.iter().map(|[_, to]| to).all_unique()
        && !ends.iter().any(|&[from, to]| ends.contains(&[to, from]))
}

/// The sense of a word such as `friend` or `keep apart` in place of a value. It counts only beside a roster.
#[inline]
fn kind_of_tie(cell: &str, options: &ReadOptions) -> Option<Role> {
    options.roster.as_ref()?;
    let is_word =
        cell.starts_with(char::is_alphabetic) && options.on_scale(cell).is_none() && !options.is_missing(cell);
    is_word.then(|| meaning(cell)).flatten().filter(|meaning| meaning.plain).map(|meaning| meaning.role)
}

fn check_captions(grid: &Grid, columns: &EdgeColumns, network: &mut Network) -> Parsed<()> {
    let header = columns.header.map(|at| grid.row(at));
    let title = header.zip(columns.weight).map(|(header, column)| Caption::aside(header.line, header.cell(column)));
    let mend = match columns.weight {
        None if columns.ends == [0, 1] => Mend::Role("1-2".into()),
        _ => Mend::Advice(message!(
            "give dislikes a column of negative values, or pass {} for friendships",
            option::FORMAT.to("edges")
        )),
    };
    let top = columns.header.unwrap_or(columns.first);
    let ends = has_numbered_titles(grid, top).then(|| Caption::new(grid.row(top).line, grid.row(top).cell(0)));
    captions::check(captions::above(grid, top).chain(ends).chain(title), mend, network)
}

fn describe(grid: &Grid, columns: &EdgeColumns, network: &mut Network) {
    note_titles(grid, columns.header.unwrap_or(columns.first), network);
    network.notes.extend(columns.warning.clone().map(Note::layout_warning));
    network.end_columns = Some(columns.ends);
    let mut plan = plain_outline(grid, columns.header, columns.first, columns.width);
    plan.set(columns.ends[0], Role::From, "each row is a tie");
    plan.set(columns.ends[1], Role::To, "each row is a tie");
    if let Some(column) = columns.weight.filter(|&column| column < columns.width) {
        plan.set(column, Role::Value, "by its title, or as the first further column");
        plan.columns[column].option = Some(option::WEIGHT.to("COLUMN"));
    }
    network.plan = Some(plan);
    let has_two_names =
        |row: &Row| row.width() <= columns.width && columns.ends.iter().all(|&end| !row.cell(end).is_empty());
    if let Some(row) = grid.rows_from(0).take(columns.first).find(has_two_names).filter(|_| columns.header.is_none()) {
        network.warn(format!("line {} was skipped as a title; if it is a tie, make it like the others", row.line));
    }
    let title = columns.weight.zip(columns.header).map(|(column, at)| grid.row(at).cell(column));
    if title.is_some_and(says_ranks) {
        network.numbers = Numbers::Ranks;
    }
    match (columns.weight, columns.header.map(|at| grid.row(at))) {
        (Some(column), Some(header)) => {
            network.notes.push(Note::fact(format!("values from {}", quoted(header.cell(column)))))
        }
        (Some(column), None) if columns.width > 3 => {
            network.notes.push(Note::fact(format!("values from column {}", column + 1)))
        }
        (None, Some(header)) => network.notes.push(Note::fact(format!("header on line {}", header.line))),
        _ => {}
    }
}

fn check_shape(grid: &Grid, row: Row, columns: &EdgeColumns) -> Parsed<()> {
    let (found, usual) = (row.width(), columns.width);
    if let Some(&end) = columns.ends.iter().find(|&&end| row.cell(end).is_empty()) {
        // With a single cell, the row was more likely split at the wrong mark.
        if found > 1 {
            return Err(missing_name(grid, row, end, columns));
        }
        return Err(Fault::new(message!(
            "a tie needs two names; complete this row, take it out, or name the {} (a list of each agent's \
                 neighbours needs {})",
            option::SEPARATOR,
            option::FORMAT.to("adjlist")
        )));
    }
    // A surplus cell is often the second half of a decimal comma or of a name.
    if found > usual || (found < usual && columns.header.is_none() && found > 2) {
        return Err(Fault::new(message!(
            "this row has {found} cells, but the first has {usual}; mend it, put a cell that holds the \
             separator in quotes, or name the {} (a list of each agent's neighbours needs {})",
            option::SEPARATOR,
            option::FORMAT.to("adjlist")
        )));
    }
    Ok(())
}

/// The refusal of a row that has no name in the column `end`, with the likeliest cause.
fn missing_name(grid: &Grid, row: Row, end: usize, columns: &EdgeColumns) -> Fault {
    let column = end + 1;
    let cause = if grid.rows_from(columns.first).all(|row| row.cell(end).is_empty()) {
        format!("column {column} is empty in every row; fill it, or title the columns of names `from` and `to`")
    } else if row.line == grid.row(grid.height() - 1).line {
        format!("this last row has none in column {column}; if it is a total or a remark, take it out")
    } else {
        format!("this row has none in column {column}; complete it, or take it out")
    };
    Fault::new(format!("a tie needs two names, but {cause}"))
}

fn with_advice(fault: Fault, cell: Option<&str>) -> Fault {
    let message = match cell {
        Some("") => {
            message!("this tie has no value; give it one, or pass {} to leave such ties out", option::MISSING.to(""))
        }
        Some(cell) if !is_numeric(cell) => message!(
            "{}. Else give words their values with {}, or name a mark for no answer with {}, another column or \
             `none` with {}, or a wish list's columns with {} and {}",
            fault.message,
            option::SCALE,
            option::MISSING,
            option::WEIGHT,
            option::FRIEND_COLUMNS,
            option::FOE_COLUMNS
        ),
        _ => fault.message,
    };
    Fault { message, ..fault }
}

/// The rows' positions from the earliest to the latest. A time is a number, or a date that starts with its year.
fn by_time(grid: &Grid, columns: &EdgeColumns) -> Parsed<Vec<usize>> {
    let no_times = || {
        Fault::new(message!(
            "{} needs a fourth column, or one titled `time`; `last` goes by the rows' order",
            option::REPEATS.to("latest")
        ))
    };
    let column = columns.time.ok_or_else(no_times)?;
    let time = |row: Row| -> Parsed<(Value, String)> {
        match row.cell(column).trim_start_matches(super::workbook::DATE_MARK) {
            date if date.split_once('-').is_some_and(|(year, _)| year.len() == 4 && is_digits(year)) => {
                Ok((Value::ZERO, date.into()))
            }
            other => Ok((number::value(other).at(row.line)?, String::new())),
        }
    };
    let times: Vec<_> = grid.rows_from(columns.first).map(time).collect::<Parsed<_>>()?;
    let mut order: Vec<_> = (0..times.len()).collect();
    order.sort_by_key(|&at| &times[at]);
    Ok(order)
}
