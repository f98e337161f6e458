//! Decides what each column of a survey is for.
//!
//! A column gets its role from an option or a plain title. Any other that holds names is refused, or, once the options
//! have chosen the wishes, left out with a warning. One that may be a rule is never left out unless an option says so.

use std::iter::repeat;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::contents::{Contents, Probe};
use super::lists::{is_no_one, possible_names};
use super::people::People;
use super::ratings::{self, Question};
use super::sample::ROWS;
use super::sheet::{Chosen, Sheet};
use crate::message::{Message, message};
use crate::option;
use crate::read::ReadOptions;
use crate::read::fault::{Fault, Parsed, quoted};
use crate::read::note::Note;
use crate::read::number::is_numeric;
use crate::read::table::grid::Row;
use crate::read::table::meaning::{Meaning, Role, is_own, is_rule_on_people, may_be_rule, meaning, place};
use crate::read::table::{captions, titles};

pub(super) fn chosen(sheet: &Sheet, options: &ReadOptions) -> Parsed<Chosen> {
    let mut chosen = Chosen::new();
    for role in Role::ALL.map(Some).into_iter().chain([None]) {
        let (wanted, option) = role.map_or((&options.ignore_columns[..], option::IGNORE_COLUMNS), |role| {
            (named_for(role, options), role.option())
        });
        chosen.extend(sheet.pick(wanted, &option)?.into_iter().map(|column| (column, role)));
    }
    for (wanted, option) in
        options.same.iter().zip(repeat(option::SAME)).chain(options.spread.iter().zip(repeat(option::SPREAD)))
    {
        let column = sheet.pick_one(wanted, &option)?;
        chosen.extend(chosen.iter().all(|&(other, _)| other != column).then_some((column, None)));
    }
    match chosen.iter().map(|&(column, _)| column).duplicates().next() {
        Some(twice) => {
            Err(Fault::at(sheet.line(), format!("two options name {}; give it one meaning", sheet.label(twice))))
        }
        None => Ok(chosen),
    }
}

fn named_for(role: Role, options: &ReadOptions) -> &[String] {
    match role {
        Role::Wish => &options.friend_columns,
        Role::Objection => &options.foe_columns,
        Role::Together => &options.together_columns,
        Role::Apart => &options.apart_columns,
    }
}

/// Marks the columns that an option or a plain title gives a meaning, so that they cannot be the own names.
pub(super) fn taken(sheet: &Sheet, chosen: &Chosen) -> Vec<bool> {
    let mut taken = sheet.titles.iter().map(|title| meaning(title).is_some_and(|meaning| meaning.plain)).collect_vec();
    chosen.iter().for_each(|&(column, _)| taken[column] = true);
    // The corner of a matrix may say what its cells mean, above the own names.
    taken[0] &= taken.contains(&false) || chosen.iter().any(|&(column, _)| column == 0);
    taken
}

#[derive(Default)]
pub(super) struct Columns<'s> {
    /// The columns that list names.
    pub lists: Vec<(usize, Role)>,
    /// The questions that have a column for each person.
    pub grids: Vec<Question<'s>>,
    /// The columns that hold names and have no role.
    pub unclear: Vec<usize>,
    pub warnings: Vec<Note>,
    /// Whether a title speaks of wishes above cells that name no one.
    pub has_idle_wishes: bool,
}

impl<'s> Columns<'s> {
    pub fn sort(sheet: &'s Sheet, people: &People, chosen: &Chosen, options: &ReadOptions) -> Self {
        let probe = Probe::new(people, options);
        let mut open = vec![true; sheet.width()];
        let ignored = chosen.iter().filter(|(_, role)| role.is_none()).map(|(column, _)| column);
        people.name_columns.iter().chain(&people.alias_columns).chain(ignored).for_each(|&column| open[column] = false);
        let mut columns = Self::default();
        columns.grids = ratings::find(sheet, people, &probe, chosen, &mut open, &mut columns.warnings, options);
        columns.lists =
            chosen.iter().filter_map(|&(column, role)| Some((column, role?)).filter(|_| open[column])).collect();
        columns.lists.iter().for_each(|&(column, _)| open[column] = false);
        let (mut idle, mut overruled, mut weights) = (Vec::new(), Vec::new(), Vec::new());
        let doubts_wishes = has_hostile_caption(sheet) || is_pairs_under_caption(sheet);
        for column in (0..sheet.width()).filter(|&column| open[column]) {
            let meaning = title_meaning(sheet, column, options);
            let contents = probe.contents(column, meaning.is_some_and(|meaning| meaning.plain));
            let names_someone = contents.naming > 0
                || contents.filled == 0
                || (meaning.is_some() && shares_names(sheet, column, &columns.lists));
            match meaning {
                Some(Meaning { role, plain: true, about_people })
                    if (names_someone || ((about_people || role.is_rule()) && !contents.is_yes_or_no))
                        && !(doubts_wishes && role == Role::Wish) =>
                {
                    if role.is_rule() || named_for(role, options).is_empty() {
                        columns.lists.push((column, role));
                    } else if contents.filled > 0 {
                        overruled.push(column);
                    }
                }
                _ if is_unclear(sheet, column, meaning, &contents, !columns.lists.is_empty()) => {
                    columns.unclear.push(column)
                }
                _ if contents.is_yes_or_no => {}
                _ if !contents.is_numeric && is_rule_on_people(&sheet.titles[column]) => columns.unclear.push(column),
                Some(_) if contents.first_mention.is_none() => {
                    idle.extend(contents.first_filled.map(|row| (column, row.cell(column))))
                }
                _ if contents.filled > 0 && contents.is_numeric && is_weight_beside_wish(sheet, column) => {
                    weights.push(column)
                }
                _ => columns.warnings.extend(passing_mention(sheet, column, &contents).map(Note::warning)),
            }
        }
        if !options.friend_columns.is_empty() || !options.foe_columns.is_empty() {
            overruled.extend(columns.unclear.extract_if(.., |column| !may_be_rule(&sheet.titles[*column])));
        }
        if !overruled.is_empty() {
            columns.warnings.push(Note::warning(message!(
                "the names under {} are left out, as no option names {}; add {} to one, or to {}",
                sheet.labels(overruled.iter().copied()),
                if overruled.len() == 1 { "that column" } else { "those columns" },
                sheet.numbers(overruled).join(","),
                option::IGNORE_COLUMNS
            )));
        }
        if let Some(&(_, sample)) = idle.first() {
            columns.has_idle_wishes = true;
            columns.warnings.push(Note::warning(message!(
                "no one is named under {}: {} has no row; if wishes stand there, pass {} and {}",
                sheet.labels(idle.iter().map(|&(column, _)| column)),
                quoted(sample),
                option::FRIEND_COLUMNS,
                option::FOE_COLUMNS
            )));
        }
        if !weights.is_empty() {
            columns.warnings.push(Note::warning(format!(
                "the numbers under {} are not read; if they weigh the wishes, list each wish on a row under the titles \
                 `from`, `to` and `value`",
                sheet.labels(weights)
            )));
        }
        columns.warnings.truncate(20);
        columns
    }

    /// Refuses a sheet in which names or grades have no clear meaning, or nothing has any.
    pub fn check(&self, sheet: &Sheet, chosen: &Chosen, options: &ReadOptions) -> Parsed<()> {
        check_widths(sheet, chosen)?;
        let complaint = if !self.unclear.is_empty() {
            let (titles, advice) = (sheet.labels(self.unclear.iter().copied()), self.advice(sheet, &self.unclear));
            match self.unclear[..] {
                [column] if sheet.titles[column].is_empty() => {
                    message!("{titles} holds names, but has no title; {}", advice)
                }
                [_] => message!(
                    "{titles} holds names, but its title does not plainly say whether they are wanted; {}",
                    advice
                ),
                _ => message!(
                    "{titles} hold names, but their titles do not plainly say whether they are wanted; {}. Columns \
                     that differ in meaning go to different options",
                    advice
                ),
            }
        } else if let Some(grid) = self.grids.iter().find(|grid| grid.role.is_none()) {
            let advice = self.advice(sheet, &grid.columns().collect_vec());
            message!(
                "{} grades each person, but does not plainly say whether those with high grades are wanted; {}. \
                 If 1 is the best, add {} to the first",
                quoted(grid.stem),
                advice,
                option::RANKS.on()
            )
        } else if self.lists.is_empty() && self.grids.is_empty() && options.same.is_empty() && options.spread.is_empty()
        {
            let cause = self.warnings.first().map(|note| note.message.clone());
            cause.unwrap_or_else(|| {
                message!(
                    "no column is titled like `friends` or `foes`; name them with {} and {}",
                    option::FRIEND_COLUMNS,
                    option::FOE_COLUMNS
                )
            })
        } else {
            return Ok(());
        };
        Err(Fault::at(sheet.line(), complaint))
    }

    /// The options for each meaning that the columns could have. Each repeats the columns that have it already.
    fn advice(&self, sheet: &Sheet, open: &[usize]) -> Message {
        let [wish, objection, together, apart] = Role::ALL.map(|role| {
            let listed = self.lists.iter().filter(|&&(_, other)| other == role).map(|&(column, _)| column);
            let graded = self.grids.iter().filter(|grid| grid.role == Some(role)).flat_map(Question::columns);
            role.option().columns(&sheet.numbers(listed.chain(graded).chain(open.iter().copied())))
        });
        let ignore = option::IGNORE_COLUMNS.columns(&sheet.numbers(open.iter().copied()));
        message!(
            "pass {} if they are, {} if they are unwanted, {} or {} for a rule, or {}",
            wish,
            objection,
            together,
            apart,
            ignore
        )
    }
}

/// Refuses a row that is longer than the header, as its cells may have slid into the wrong columns.
fn check_widths(sheet: &Sheet, chosen: &Chosen) -> Parsed<()> {
    let titled = sheet.header_rows().map(Row::written_width).max().filter(|_| sheet.grid.separator.is_some());
    let Some(width) = titled.max(titled.and(chosen.iter().map(|(column, _)| column + 1).max())) else { return Ok(()) };
    match sheet.rows().find(|row| row.width() > width) {
        Some(row) => Err(Fault::at(
            row.line,
            message!(
                "this row has more cells than the header; put a list of names in quotes, or, if the last \
                 column's list runs on, name the columns as {width}- in {} or {}",
                option::FRIEND_COLUMNS,
                option::FOE_COLUMNS
            ),
        )),
        None => Ok(()),
    }
}

/// As [`meaning`], but `1st`, `2nd` are wishes, and so are `1`, `2` once the options say that they are ranks.
fn title_meaning(sheet: &Sheet, column: usize, options: &ReadOptions) -> Option<Meaning> {
    let title = sheet.titles[column].as_str();
    let is_ordinal = || title.starts_with(char::is_numeric) && place(title).is_some_and(|place| place.is_rank);
    let is_place = || is_ordinal() || (options.says_ranks() == Some(true) && is_numeric(title));
    meaning(title).or_else(|| is_place().then_some(Meaning { role: Role::Wish, plain: true, about_people: false }))
}

/// Whether the column has a name of one of the lists, which shows that someone without a row is a person.
fn shares_names(sheet: &Sheet, column: usize, lists: &[(usize, Role)]) -> bool {
    let names = |column: usize| sheet.rows().take(ROWS).flat_map(move |row| possible_names(row.cell(column)));
    let own: FxHashSet<_> = names(column).filter(|name| !is_numeric(name) && !is_no_one(name)).collect();
    lists.iter().take(20).any(|&(other, _)| names(other).any(|name| own.contains(&name)))
}

/// Whether a caption such as `People to avoid` may turn round the `Choice 1`, `Choice 2` below it.
fn has_hostile_caption(sheet: &Sheet) -> bool {
    let is_hostile = |title: &str| meaning(title).is_some_and(|meaning| meaning.role.is_hostile());
    let mut caption = sheet.grid.rows_from(0).take(sheet.header.start).flat_map(|row| row.filled().take(5));
    caption.any(|(_, cell)| is_hostile(cell)) && !sheet.titles.iter().any(|title| is_hostile(title))
}

/// Whether the sheet is like `Pupil,Partner`, so that only its caption says what the pairs are, and that is not plain.
fn is_pairs_under_caption(sheet: &Sheet) -> bool {
    sheet.width() == 2
        && titles::is(&sheet.titles[1], &["partner", "pair", "with"])
        && !captions::above(sheet.grid, sheet.header.start).all(|caption| captions::allows_friendship(&caption))
}

fn is_weight_beside_wish(sheet: &Sheet, column: usize) -> bool {
    titles::mentions(&sheet.titles[column], titles::WEIGHT)
        && column.checked_sub(1).is_some_and(|before| meaning(&sheet.titles[before]).is_some())
}

fn is_unclear(sheet: &Sheet, column: usize, meaning: Option<Meaning>, contents: &Contents, has_lists: bool) -> bool {
    let title = sheet.titles[column].as_str();
    if contents.is_numeric {
        // Where people are numbered, any column of small numbers would seem to name them.
        let may_be_wishes = meaning.is_some() || is_numeric(title) || (title.is_empty() && has_lists);
        return may_be_wishes && contents.holds_names();
    }
    contents.holds_names() || (meaning.is_some() && contents.naming > 0 && !is_own(title))
}

/// A warning for a column that is not about people, but has a name in it.
fn passing_mention(sheet: &Sheet, column: usize, contents: &Contents) -> Option<Message> {
    let row = contents.first_mention.filter(|_| !contents.is_numeric || 10 * contents.naming >= 7 * contents.filled)?;
    Some(message!(
        "{} is not read, though {} on line {} may name someone; if it counts, pass {} and {}",
        sheet.label(column),
        quoted(row.cell(column)),
        row.line,
        option::FRIEND_COLUMNS,
        option::FOE_COLUMNS
    ))
}
