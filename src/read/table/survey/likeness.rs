//! Tells a survey from an edge list, whose second column names people too.

use itertools::Itertools;

use super::columns::Columns;
use super::lists::Lists;
use super::people::People;
use super::sheet::Sheet;
use crate::read::number::is_numeric;
use crate::read::table::grid::Row;
use crate::read::table::header::is_edge_header;
use crate::read::table::meaning::{Role, is_own, meaning, place};
use crate::read::table::titles;
use crate::read::{ReadOptions, Repeats};

/// How much a table must look like a survey to be taken for one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::read::table) enum Likeness {
    /// Its titles say so, and it could not as well be an edge list.
    Evident,
    /// Some columns name the people of another. This is for a table that no other layout fits.
    Possible,
    /// The options say that it is one.
    Given,
}

/// Whether the row has titles such as `from` and `to`.
pub(super) fn has_ends_of_ties(row: Row) -> bool {
    [titles::SOURCE, titles::TARGET]
        .iter()
        .all(|known| row.filled().take(100).any(|(_, title)| titles::is(title, known)))
}

pub(super) fn is_survey(
    sheet: &Sheet,
    people: &People,
    columns: &Columns,
    likeness: Likeness,
    options: &ReadOptions,
) -> bool {
    let naming = columns.lists.iter().map(|&(column, _)| column).chain(columns.unclear.iter().copied()).collect_vec();
    let mut leanings = naming.iter().filter_map(|&column| meaning(&sheet.titles[column])).peekable();
    let (leans, is_possible) = (leanings.peek().is_some(), likeness == Likeness::Possible);
    let has_edge_titles = sheet.header_rows().any(is_edge_header);
    // An edge list would make friendships of objections and rules.
    if likeness == Likeness::Given || !columns.grids.is_empty() || leanings.any(|meaning| meaning.role != Role::Wish) {
        return true;
    }
    let has_values = has_values(sheet, people);
    if has_values && (has_edge_titles || people.has_repeats()) {
        return false;
    }
    let column = match naming[..] {
        [] => return is_possible && columns.has_idle_wishes && !has_edge_titles,
        [column] => column,
        _ => return is_possible || leans || !people.has_repeats(),
    };
    let &[own] = &people.name_columns[..] else { return true };
    if own.max(column) > 1 {
        return is_possible || leans || is_own(&sheet.titles[own]);
    }
    if !columns.lists.is_empty() {
        return !has_edge_titles && !has_row_per_tie(sheet, people, column, options);
    }
    // `node1,node2` and `person,id` are the titles of an edge list.
    let [own_words, words] = [own, column].map(|at| titles::words(&sheet.titles[at]));
    let are_ends =
        own_words.first() == words.first() || titles::is(&sheet.titles[column], titles::PERSON) || words == ["id"];
    let is_edge_list = has_edge_titles || has_values || are_ends || (people.has_repeats() && options.header.is_some());
    leans || (!is_edge_list && (is_possible || is_own(&sheet.titles[own])))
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
