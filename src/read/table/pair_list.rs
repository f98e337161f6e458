//! Lists of people to keep apart or together: a pair, or a larger set, on each row.
//!
//! They look like edge lists, whose ties would be friendships. Only their caption or the options tell them apart.

use itertools::Itertools;

use super::captions::{Caption, Mend};
use super::context::Context;
use super::grid::{Grid, Row};
use super::header::{HEADER_ROWS, has_full_names, has_numbered_titles, has_own_kind, is_alike, is_edge_header};
use super::meaning::{is_own, meaning, mentions};
use super::outline::plain_outline;
use super::spellings::Mentions;
use super::{captions, titles};
use crate::Value;
use crate::message::{Message, message};
use crate::read::fault::{AtLine, Fault, Parsed, quoted};
use crate::read::network::{Direction, Network};
use crate::read::note::Note;
use crate::read::number::is_numeric;
use crate::read::{Format, Role, Separator};

/// The list, if the table is one.
pub(super) fn read<'a>(grid: &Grid, context: &Context<'_, 'a>) -> Parsed<Option<Network<'a>>> {
    let options = context.options;
    let mut tops = grid.rows_from(0).take(HEADER_ROWS).enumerate();
    let top = tops.position(|(at, row)| row.distinct_cells() > 1 && !is_caption(grid, at)).unwrap_or(0);
    let has_header = options.header.unwrap_or_else(|| is_header(grid, top) || context.shows_header(grid, top));
    let (header, rows) = (has_header.then(|| grid.row(top)), grid.rows_from(top + usize::from(has_header)));
    let width = match header {
        Some(header) => {
            header.filled().take_while(|&(column, title)| column < 2 || is_alike(header.cell(0), title)).count()
        }
        None => rows.clone().take(1000).map(Row::width).max().unwrap_or(0),
    };
    let above = grid.rows_from(0).take(top).map(|row| row.filled().map(|(_, cell)| cell).dedup().join(" "));
    let comments =
        grid.comments.iter().map(|comment| comment[1..].to_owned()).filter(|comment| mentions(comment, "keep must"));
    let titles = header.map(|header| header.cell(0).to_owned());
    let stated = above.chain(comments).chain(titles).find_map(|caption| {
        Some((meaning(&caption).filter(|meaning| meaning.role != Role::Wish || mentions(&caption, "keep"))?, caption))
    });
    let mut by_option = by_options(header, width, context);
    if context.choices.is_empty()
        && stated.is_none()
        && context.shows_header(grid, top)
        && meaning(grid.row(top).cell(1)).is_none()
    {
        // Titles that only the roster shows to be such say what the pairs are, as a caption does.
        let (row, mend) = (grid.row(top), Mend::Role("1-2".into()));
        let titles = Caption::new(row.line, &format!("{} {}", row.cell(0), row.cell(1)));
        let mut texts = captions::above(grid, top).chain([titles]);
        if let Some(odd) = texts.find(|text| !captions::allows_friendship(text)) {
            return Err(captions::refusal(row.line, odd.text(), mend));
        }
        by_option = Some((Role::Wish, "their titles".into()));
    }
    let has_own_column =
        header.is_some_and(|header| header.filled().skip(width).take(200).any(|(_, title)| is_own(title)));
    if width < 2
        || has_own_column
        || rows.len() == 0
        || (by_option.is_none() && (stated.is_none() || !context.choices.is_empty()))
    {
        return Ok(None);
    }
    // A table with values, gaps or other titles says more than its caption.
    let is_pair = |row: Row| (0..2).all(|end| !row.cell(end).is_empty()) && !is_numeric(row.cell(2));
    let is_other = !has_header
        && options.header.is_none()
        && !has_full_names(grid, top)
        && grid.row(top).filled().any(|(_, cell)| is_own(cell) || meaning(cell).is_some());
    if is_other || (by_option.is_none() && !rows.clone().all(is_pair)) {
        return Ok(None);
    }
    let (role, source) = match (by_option, stated) {
        (Some(by_option), _) => by_option,
        (None, Some((meaning, caption))) => match meaning.role {
            role if meaning.plain
                && (has_header || width == 2)
                && (mentions(&caption, RULES) || role != Role::Objection) =>
            {
                (if role.is_hostile() { Role::Apart } else { Role::Together }, quoted(&caption).into())
            }
            _ => {
                return Err(captions::refusal(grid.row(0).line, &caption, Mend::Role(format!("1-{width}"))));
            }
        },
        (None, None) => return Ok(None),
    };
    let mut network = Network::new(Format::EdgeList, Vec::new(), options);
    let mut plan = plain_outline(grid, has_header.then_some(top), top + usize::from(has_header), width);
    (0..width).for_each(|column| plan.set(column, role, message!("by {}", source.clone())));
    network.plan = Some(plan);
    let mut mentions = Mentions::default();
    let mut sets = Vec::new();
    for row in rows {
        let names = row.filled().take_while(|&(column, _)| column < width);
        let set: Vec<_> = names.map(|(_, name)| mentions.note(0, name)).try_collect().at(row.line)?;
        if set.len() < 2 {
            return Err(Fault::at(row.line, "a pair needs two names; complete this row, or take it out"));
        }
        sets.push((row.line, set));
    }
    let (names, agent_of) = mentions.settle(options, &mut network.notes);
    network.names = names;
    let objection = options.objection_value.clone().unwrap_or(Value::from(-1));
    for (line, set) in sets {
        for [a, b] in set.iter().map(|&position| agent_of[position as usize]).array_combinations() {
            match role {
                Role::Objection => network.add((a, b), objection.clone(), Direction::Mutual, line)?,
                Role::Wish => network.add((a, b), Value::ONE, Direction::Unstated, line)?,
                rule => network.constrain(rule, (a, b)).at(line)?,
            }
        }
    }
    let effect = match role {
        Role::Objection => format!("{objection} between"),
        Role::Wish => "1 between".into(),
        Role::Together => "a rule to keep together".into(),
        _ => "a rule to keep apart".into(),
    };
    network.notes.push(Note::fact(message!("{effect} those on each row, by {}", source)));
    Ok(Some(network))
}

/// The words that make a rule of a caption that speaks against its pairs.
const RULES: &str =
    "keep kept apart separate separated never cannot trennen getrennt separer separar separare scheiden";

/// Whether blanks, or a comma of its own, have split a caption into cells.
fn is_caption(grid: &Grid, at: usize) -> bool {
    let has_meaning = || grid.row(at).filled().take(20).any(|(_, word)| word.len() > 3 && meaning(word).is_some());
    (grid.separator == Some(Separator::Space) && has_meaning()) || has_numbered_titles(grid, at + 1)
}

/// Titles such as `Name 1,Name 2`, `Student A,Student B` or `from,to`.
fn is_header(grid: &Grid, at: usize) -> bool {
    let row = grid.row(at);
    let is_title = |title| titles::mentions(title, titles::PERSON) || is_own(title) || meaning(title).is_some();
    // `Pupil,Other pupil` leaves it to the caption to say what the second is to the first.
    let is_neutral = row.width() == 2 && is_own(row.cell(0)) && meaning(row.cell(1)).is_none();
    is_edge_header(row)
        || is_neutral
        || has_numbered_titles(grid, at)
        || (is_title(row.cell(0)) && has_own_kind(grid, at) && !has_full_names(grid, at))
}

/// The role of an option that names all the columns of names, so that none is left to say whose row it is.
fn by_options(header: Option<Row>, width: usize, context: &Context) -> Option<(Role, Message)> {
    let [choice] = &context.choices[..] else { return None };
    let names_all = |names: &dyn Fn(usize) -> String| {
        choice.columns.iter().map(|title| title.trim().to_lowercase()).eq((0..width).map(names))
    };
    let is_all = choice.columns == [format!("1-{width}")]
        || names_all(&|column| (column + 1).to_string())
        || header.is_some_and(|header| names_all(&|column| header.cell(column).to_lowercase()));
    (is_all && choice.role.is_about_others() && choice.role != Role::Rank)
        .then(|| (choice.role, choice.option.clone().into()))
}
