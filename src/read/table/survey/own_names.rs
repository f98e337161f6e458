//! Finds the columns that say whose row it is: by name, by address or by id.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::answers::is_time;
use super::chosen::Chosen;
use super::sample::{COLUMNS, ROWS};
use super::sheet::Sheet;
use crate::read::Role;
use crate::read::names::fold;
use crate::read::number::{is_digits, is_numeric};
use crate::read::table::context::Context;
use crate::read::table::grid::Row;
use crate::read::table::lists::{is_no_one, possible_names};
use crate::read::table::meaning::{answer_time, is_known_attribute, is_own, meaning, mentions, place};
use crate::read::table::titles::{self, stems};
use crate::read::table::vocabulary::{GIVEN_NAME, SURNAME, YES_OR_NO, has};

pub(super) struct Keys {
    /// The columns that give the agents their names. Without any, the rows are numbered.
    pub names: Vec<usize>,
    /// What else may stand for a row's agent: each a column, or those of first name and surname.
    pub others: Vec<Vec<usize>>,
}

/// The name that these columns give the row.
pub(super) fn name_in(row: Row, columns: &[usize]) -> String {
    columns.iter().map(|&column| row.cell(column)).filter(|cell| !cell.is_empty()).join(" ")
}

/// What the sample shows of a column, or a pair of columns, as the rows' names.
struct Key {
    columns: Vec<usize>,
    distinct: usize,
    filled: usize,
    /// How many of its names stand in columns that are known to name people, or as titles.
    sure: usize,
    /// How many stand, if only by their first word, in any other column.
    cited: usize,
    is_text: bool,
    is_titled: bool,
}

/// The names are `given`, or those of an option, or else those that other cells refer to.
pub(super) fn find(sheet: &Sheet, chosen: &Chosen, given: Option<Vec<usize>>, context: &Context) -> Option<Keys> {
    let rows = sheet.rows().take(ROWS);
    let citations = Citations::gather(sheet, chosen, context);
    let could_be_name = |cell: &str| !cell.is_empty() && (cell.len() == 1 || !has(YES_OR_NO, &fold(cell)));
    // The corner of a matrix may say what its cells mean, above the own names.
    let is_corner = |column| column == 0 && (0..sheet.width()).all(|other| citations.lists(other));
    let is_free = |&column: &usize| {
        chosen.role(column).is_none_or(|role| role == Role::Name)
            && (!citations.lists(column) || is_corner(column))
            && !sheet.grades_room(column, context)
            && rows.clone().any(|row| could_be_name(row.cell(column)))
    };
    let free = (0..sheet.width().min(COLUMNS)).filter(is_free).collect_vec();
    let singles = free.iter().map(|&column| citations.key(sheet, vec![column])).collect_vec();
    let split = split_name(sheet, &free).map(|pair| citations.key(sheet, pair.into()));
    let named = Some(chosen.having(Role::Name)).filter(|columns| !columns.is_empty());
    let names = given.or(named).or_else(|| best(sheet, &singles, split.as_ref(), &citations))?;

    let is_cited_by_text = singles.iter().any(|key| key.is_text && key.cited > 0 && key.columns == names);
    let is_unique =
        |key: &Key| key.distinct == sheet.rows().take(ROWS).dedup_by(|a, b| a.filled().eq(b.filled())).count();
    let is_counting = |key: &Key| rows.clone().all(|row| is_digits(row.cell(key.columns[0])));
    let ids = singles.iter().find(|key| {
        let title = &sheet.titles[key.columns[0]];
        is_unique(key) && is_counting(key) && !is_known_attribute(title) && meaning(title).is_none()
    });
    // Small numbers stand in other columns by chance.
    let ids = ids.filter(|key| {
        context.is_roster || !is_cited_by_text || rows.clone().all(|row| row.cell(key.columns[0]).len() > 2)
    });
    let is_alias = |key: &&Key| {
        let (column, title) = (key.columns[0], &sheet.titles[key.columns[0]]);
        match key.is_titled {
            _ if is_counting(key) => false,
            true => split.as_ref().is_none_or(|split| !split.columns.contains(&column)),
            false => {
                is_unique(key)
                    && place(title).is_none()
                    && meaning(title).is_none()
                    && citations.is_cited_later(sheet, column)
            }
        }
    };
    let others = split.iter().chain(ids).chain(singles.iter().filter(is_alias)).map(|key| key.columns.clone());
    let others = others.chain(chosen.having(Role::OtherName).into_iter().map(|column| vec![column]));
    Some(Keys { others: others.filter(|columns| *columns != names).collect(), names })
}

fn best(sheet: &Sheet, singles: &[Key], split: Option<&Key>, citations: &Citations) -> Option<Vec<usize>> {
    let rows = sheet.rows().take(ROWS);
    let title = |key: &Key| sheet.titles[key.columns[0]].as_str();
    let score = |key: &&Key| {
        let (is_full, is_time) = (key.filled == rows.len(), answer_time(title(key)).is_some());
        let is_personal = key.is_titled || (titles::mentions(title(key), titles::PERSON) && !title(key).contains('?'));
        let is_varied = 2 * key.distinct > rows.len();
        // People say who they are before whom they want, so a column that repeats an earlier one's names is a wish.
        let is_complete = |other: &&Key| other.filled == rows.len() && 4 * other.distinct > 3 * rows.len();
        let mut earlier = singles.iter().filter(|other| other.columns < key.columns).filter(is_complete).take(5);
        let is_first = key.is_titled || !earlier.any(|other| citations.cites(sheet, key.columns[0], other.columns[0]));
        let known = (key.sure > 0 && is_personal, key.sure > 0 && is_full, key.sure);
        let cited = (key.cited > 0 && is_personal && is_full, if is_full { key.cited } else { 0 });
        let looks = (is_personal, is_full, key.distinct, key.is_text);
        // The evidence, from the strongest: the entries, references to them, a title, and then the leftmost place.
        let is_likely = (!is_time && (is_varied || key.is_titled), is_first);
        (is_likely, known, is_varied && key.is_titled && key.is_text, cited, looks, Reverse(key.columns[0]))
    };
    let single = singles.iter().max_by_key(score)?;
    // A form that asked for no names has only times, counts and grades to tell its rows apart.
    let is_count = rows.clone().all(|row| is_numeric(row.cell(single.columns[0])))
        && !titles::mentions(title(single), titles::PERSON);
    let is_no_name = answer_time(title(single)).is_some()
        || (is_count && stems(title(single)).next().is_some())
        || (single.sure + single.cited == 0 && (is_count || (rows.len() > 2 && single.distinct == 1)));
    if is_no_name && sheet.titles.iter().take(COLUMNS).any(|title| answer_time(title).is_some()) {
        return None;
    }
    // Names are better than addresses and ids if some wishes use them too, or some people gave no address.
    let is_better = |key: &&Key| {
        key.is_titled
            && key.distinct >= single.distinct
            && ((key.is_text && !single.is_text && key.cited > 0) || (single.is_titled && key.filled > single.filled))
    };
    let single = singles.iter().filter(is_better).max_by_key(score).unwrap_or(single);
    let texts = singles.iter().filter(|key| key.is_text && 2 * key.filled > rows.len()).map(|key| key.columns[0]);
    let adjacent = texts.tuple_windows().filter(|(left, right)| left + 1 == *right).map(|(a, b)| [a, b]);
    let pairs = adjacent.chain(split.map(|key| [key.columns[0], key.columns[1]])).flat_map(|[a, b]| [[b, a], [a, b]]);
    let whole = |columns: &[usize]| citations.count(sheet, columns, " ", false).1;
    let pair = pairs.map(|pair| (whole(&pair), pair)).max_by_key(|&(cited, _)| cited);
    let pair = pair.filter(|&(cited, _)| cited > whole(&single.columns)).map(|(_, pair)| pair.into());
    // First names alone will do while the wishes use no others, and no two people share one.
    let is_needed = |key: &&Key| {
        let inverted = [key.columns[1], key.columns[0]];
        let is_used = whole(&key.columns) + whole(&inverted) + citations.count(sheet, &inverted, ", ", false).1 > 0;
        single.sure + single.cited == 0
            || (key.columns.contains(&single.columns[0]) && (is_used || key.distinct > single.distinct))
    };
    Some(pair.unwrap_or_else(|| split.filter(is_needed).unwrap_or(single).columns.clone()))
}

/// The columns of the first name and the surname, by their titles. One of them may be titled just `Name`.
fn split_name(sheet: &Sheet, free: &[usize]) -> Option<[usize; 2]> {
    let is_part = |title: &str| mentions(title, GIVEN_NAME) != mentions(title, SURNAME);
    let is_name =
        |title: &str| (is_own(title) || titles::is(title, &["first", "last"])) && !mentions(title, "mail email");
    let own = || free.iter().copied().filter(|&column| is_name(&sheet.titles[column]));
    let part = |words| own().find(|&column| is_part(&sheet.titles[column]) && mentions(&sheet.titles[column], words));
    let rest_of = |part: usize| {
        let holds_part = |column: usize| sheet.rows().take(ROWS).all(|row| row.cell(column).contains(row.cell(part)));
        own().find(|&column| column.abs_diff(part) == 1 && !holds_part(column))
    };
    match (part(GIVEN_NAME), part(SURNAME)) {
        (Some(given), Some(surname)) => Some([given, surname]),
        (Some(given), None) => Some([given, rest_of(given)?]),
        (None, Some(surname)) => Some([rest_of(surname)?, surname]),
        (None, None) => None,
    }
}

/// Where each folded name stands in the sample.
struct Citations {
    /// The columns and lines. A title is on no line, and in no column.
    places: FxHashMap<String, Vec<Option<(usize, usize)>>>,
    /// The columns that an option or a plain title says to be about other people.
    lists: Vec<bool>,
}

impl Citations {
    fn gather(sheet: &Sheet, chosen: &Chosen, context: &Context) -> Self {
        let is_list = |column| chosen.role(column).map_or_else(|| sheet.is_plain(column), Role::is_about_others);
        let lists = (0..sheet.width()).map(is_list).collect_vec();
        let may_cite =
            |column: usize| (lists[column] || chosen.role(column).is_none()) && !sheet.grades_room(column, context);
        let citing = (0..sheet.width().min(COLUMNS)).filter(|&column| may_cite(column)).collect_vec();
        let is_grid = |column: usize| stems(&sheet.titles[column]).any(|(_, subject)| place(subject).is_none());
        let is_grid = (0..sheet.width().min(COLUMNS)).map(is_grid).collect_vec();
        let mut places = FxHashMap::<_, Vec<_>>::default();
        for (row, &column) in sheet.rows().take(ROWS).cartesian_product(&citing) {
            // Any column of small numbers, or of times, would seem to name the rows of a column that counts them.
            let is_number =
                is_numeric(row.cell(column)) || (row.cell(column).contains(':') && is_time(row.cell(column)));
            if !is_number || (lists[column] && !is_grid[column]) {
                for name in possible_names(row.cell(column)).into_iter().filter(|name| !is_no_one(name)) {
                    let found = places.entry(name).or_default();
                    // Two places in a column show that it stands on another line than any given one.
                    if found.iter().flatten().filter(|&&(at, _)| at == column).count() < 2 {
                        found.push(Some((column, row.line)));
                    }
                }
            }
        }
        for title in sheet.titles.iter().take(ROWS).filter(|title| !title.is_empty()) {
            let subjects = stems(title).map(|(_, subject)| subject).filter(|subject| !is_numeric(subject));
            let subjects = subjects.chain([title.as_str()]).filter(|name| context.rooms.is_none() || !is_numeric(name));
            subjects.for_each(|subject| places.entry(fold(subject)).or_default().push(None));
        }
        Self { places, lists }
    }

    fn lists(&self, column: usize) -> bool {
        self.lists[column]
    }

    /// Whether an entry of the column stands further right in another row. People say who they are before whom they want.
    fn is_cited_later(&self, sheet: &Sheet, column: usize) -> bool {
        let places = |row: Row| self.places.get(&fold(row.cell(column))).into_iter().flatten().flatten();
        sheet.rows().take(ROWS).any(|row| places(row).any(|&(at, line)| at > column && line != row.line))
    }

    /// Whether a cell of the one column names, if only by its first word or with a surname, what the other has in another row.
    fn cites(&self, sheet: &Sheet, column: usize, other: usize) -> bool {
        sheet.rows().take(ROWS).any(|row| {
            let (name, with_surname) = (fold(row.cell(other)), fold(&name_in(row, &[other, other + 1])));
            let places = [&name, &with_surname, name.split(' ').next().unwrap_or("")].map(|name| self.places.get(name));
            places.into_iter().flatten().flatten().flatten().any(|&(at, line)| at == column && line != row.line)
        })
    }

    /// How many names of these columns are cited for sure, and how many at all.
    fn count(&self, sheet: &Sheet, columns: &[usize], joint: &str, by_first_word: bool) -> (usize, usize) {
        let rows = sheet.rows().take(ROWS).filter(|row| columns.iter().all(|&at| !row.cell(at).is_empty()));
        let names = rows.map(|row| (fold(&columns.iter().map(|&at| row.cell(at)).join(joint)), row.line));
        names.unique_by(|(name, _)| name.clone()).fold((0, 0), |(sure, cited), (name, line)| {
            let is_outside = |place: &&Option<_>| place.is_none_or(|(at, on)| !columns.contains(&at) && on != line);
            let places = |name: &str| self.places.get(name).into_iter().flatten().filter(is_outside);
            let word = name.split(' ').next().filter(|_| by_first_word).unwrap_or(&name);
            // A title such as `Mark` is no first name.
            let mut found = places(&name).chain(places(word).filter(|place| place.is_some())).peekable();
            let is_cited = found.peek().is_some();
            (
                sure + usize::from(found.any(|place| place.is_none_or(|(at, _)| self.lists[at]))),
                cited + usize::from(is_cited),
            )
        })
    }

    fn key(&self, sheet: &Sheet, columns: Vec<usize>) -> Key {
        let is_titled = is_own(&sheet.titles[columns[0]]);
        let names = sheet.rows().take(ROWS).map(|row| fold(&name_in(row, &columns)));
        let names = names.filter(|name| !name.is_empty() && (is_titled || !is_no_one(name))).collect_vec();
        let (sure, cited) = self.count(sheet, &columns, " ", true);
        Key {
            distinct: names.iter().unique().count(),
            filled: names.len(),
            is_text: !names.iter().any(|name| name.contains('@') || !name.contains(char::is_alphabetic)),
            is_titled,
            columns,
            sure,
            cited,
        }
    }
}
