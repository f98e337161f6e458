//! Tells a survey from an edge list, whose second column names people too.

use itertools::Itertools;

use super::people::People;
use super::ratings;
use super::sample::{COLUMNS, ROWS};
use super::sheet::Sheet;
use crate::read::number::is_numeric;
use crate::read::plan::Plan;
use crate::read::table::header::{is_alike, is_edge_header};
use crate::read::table::lists::Lists;
use crate::read::table::meaning::{is_own, meaning, place};
use crate::read::table::titles;
use crate::read::{ReadOptions, Repeats, Role, Separator};

/// A longer table without known titles is tried as an edge list first, which is much quicker.
const MOST_UNTITLED_ROWS: usize = 20_000;

/// How much a table must look like a survey to be taken for one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::read::table) enum Likeness {
    /// Its titles or its cells say so, and it could not as well be an edge list.
    Evident,
    /// Some columns name the people of another. This is for a table that no other layout fits.
    Possible,
    /// The options say that it is one.
    Given,
}

/// What can be told from the header, before the rows are gone through.
pub(super) fn may_be_survey(sheet: &Sheet, likeness: Likeness) -> bool {
    // Unknown titles could be a row of values, or a caption that blanks have split.
    let top = sheet.grid.row(sheet.header.start);
    let has_numbers = is_numeric(top.cell(0))
        || (likeness == Likeness::Evident && top.filled().take(4).any(|(_, cell)| is_numeric(cell)));
    let is_unlike =
        !sheet.is_titled && (has_numbers || top.filled().count() < 2 || sheet.grid.separator == Some(Separator::Space));
    // `guest1,guest2,kind` are the titles of an edge list.
    let has_ends = matches!(&sheet.titles[..], [one, other, third, ..] if !one.is_empty() && is_alike(one, other) && !is_alike(one, third))
        && !(0..sheet.width().min(COLUMNS)).any(|column| sheet.is_plain(column));
    let is_unlike = is_unlike || (has_ends && likeness == Likeness::Evident);
    let is_quick = sheet.is_titled || sheet.rows().len() <= MOST_UNTITLED_ROWS || ratings::has_subjects(sheet);
    likeness == Likeness::Given
        || (sheet.rows().len() > 0
            && !sheet.has_ends_of_ties()
            && !is_unlike
            && (is_quick || likeness == Likeness::Possible))
}

/// What the plan shows. With one column of names beside the first, the table may as well be a list of ties.
pub(super) fn is_survey(
    sheet: &Sheet,
    people: &People,
    plan: &Plan,
    likeness: Likeness,
    options: &ReadOptions,
) -> bool {
    let naming = plan.having(|role| role.is_about_others() || role == Role::Doubtful);
    let mut leanings = naming.iter().filter_map(|&(column, _)| meaning(&sheet.titles[column])).peekable();
    let (leans, is_possible) = (leanings.peek().is_some(), likeness == Likeness::Possible);
    // An edge list would make friendships of objections and rules, and people of rooms.
    if likeness == Likeness::Given
        || plan.columns.iter().any(|column| column.grades.is_some() || column.role.is_about_rooms())
        || leanings.any(|meaning| meaning.role != Role::Wish)
    {
        return true;
    }
    // A tie has two ends, but not everyone has a wish.
    let has_gaps =
        sheet.rows().take(ROWS).any(|row| row.cell(1).is_empty() && (sheet.width() > 3 || !row.cell(2).is_empty()));
    let has_edge_titles = !has_gaps && sheet.header_rows().any(is_edge_header);
    let has_values = !has_gaps && has_values(sheet, people);
    let is_own_titled = people.name_columns.iter().any(|&column| is_own(&sheet.titles[column]));
    // `node1,node2` and `person,id` are the titles of an edge list.
    let are_ends = sheet.titles.get(1).is_some_and(|second| {
        let [one, other] = [&sheet.titles[0], second].map(|title| titles::words(title));
        let is_own_too =
            people.own_columns().any(|column| column == 1) && people.own_columns().any(|column| column != 1);
        (people.name_columns == [0] || (people.name_columns == [1] && plan.columns[0].role != Role::Ignore))
            && (is_alike(&sheet.titles[0], second)
                || (!is_own_too && (one.first() == other.first() || titles::is(second, titles::PERSON))))
    });
    let column = match naming[..] {
        [] => {
            let is_pairs = sheet.width() == 2
                && plan.columns[1].role == Role::Ignore
                && !plan.columns[1].sample.iter().any(|it| is_numeric(it));
            let are_partners =
                (has_edge_titles || is_pairs) && sheet.rows().take(ROWS).map(|row| row.cell(1)).all_unique();
            let is_roster = is_own_titled && !people.has_repeats() && !are_ends && !are_partners;
            return is_roster && (sheet.grid.separator != Some(Separator::Space) || is_possible);
        }
        _ if has_values && (has_edge_titles || people.has_repeats() || (are_ends && !leans)) => return false,
        [(column, _)] => column,
        _ => return is_possible || leans || !people.has_repeats(),
    };
    let &[own] = &people.name_columns[..] else { return true };
    if own.max(column) > 1 {
        return is_possible || leans || is_own_titled || !(people.has_repeats() || are_ends);
    }
    if naming[0].1 != Role::Doubtful {
        return !has_edge_titles && !has_row_per_tie(sheet, people, column, options);
    }
    let is_edge_list = has_edge_titles || are_ends || (people.has_repeats() && options.header.is_some());
    // Under titles that we do not know, a row for each person who is named speaks for a survey.
    let is_closed = !people.has_repeats() && people.rows.len() > 2 && !is_numeric(people.rows[0].1.cell(own));
    leans
        || (!is_edge_list && (!has_values || is_own_titled || is_closed) && (is_possible || is_own_titled || is_closed))
}

/// Whether the third column could hold the values of ties between the first two, and not further wishes by number.
fn has_values(sheet: &Sheet, people: &People) -> bool {
    let Some(title) = sheet.titles.get(2) else { return false };
    people.name_columns.iter().all(|&column| column < 2)
        && sheet.rows().next().is_some_and(|row| is_numeric(row.cell(2)))
        && !title.is_empty()
        && place(title).is_none()
        && meaning(title).is_none_or(|meaning| !meaning.about_people)
}

/// Whether people have several rows because each names one friend, and not because they answered twice.
fn has_row_per_tie(sheet: &Sheet, people: &People, column: usize, options: &ReadOptions) -> bool {
    let lists = Lists::new(&people.directory, options);
    let is_question = sheet.titles[column].split(' ').count() > 3;
    let keeps_one_row =
        sheet.width() == 2 && matches!(options.repeats, Some(Repeats::First | Repeats::Last | Repeats::Latest));
    people.has_repeats()
        && !(is_question || keeps_one_row)
        && people.rows.iter().all(|(_, row)| lists.names_in(row.cell(column)).len() == 1)
}
