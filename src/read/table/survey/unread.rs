//! Names the columns that are not read, and for those that look as if they matter the option that would read them.

use itertools::Itertools;

use super::chosen::Chosen;
use super::contents::Contents;
use super::doubts::OF_EITHER;
use super::sample::ROWS;
use super::sheet::Sheet;
use crate::message::message;
use crate::option::{self, Setting};
use crate::read::fault::{listed, quoted};
use crate::read::names::fold;
use crate::read::note::Note;
use crate::read::plan::Plan;
use crate::read::table::meaning::{Meaning, answer_time, mentions};
use crate::read::table::vocabulary::{ABSENT, ATTENDANCE, HOUSEHOLD, SEATS, WEIGHT, has};
use crate::read::{ReadOptions, Role};

/// Why a column that is not read may matter.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sign {
    /// It names people, but the options list other columns.
    Overruled,
    /// Its title asks for wishes, but no one with a row is named.
    Idle,
    Mention,
    Weight,
    StrayWeight,
    Seats,
    Attendance,
    Household,
}

/// Gives the columns that are `left` their evidence. If nothing else is read, idle wishes become doubtful.
pub(super) fn review(
    sheet: &Sheet,
    left: Vec<(usize, Option<Meaning>, Contents)>,
    chosen: &Chosen,
    plan: &mut Plan,
    options: &ReadOptions,
) -> Vec<Note> {
    let is_read = |role: Role| role.is_about_others() || role.is_about_rooms() || role == Role::Doubtful;
    let reads_nothing = !plan.columns.iter().any(|column| is_read(column.role));
    let (carried, mut notes, mut silent, mut signs) = (chosen.having(Role::Carry), Vec::new(), Vec::new(), Vec::new());
    for (column, meaning, contents) in &left {
        plan.set(*column, Role::Ignore, if contents.filled == 0 { "it holds nothing" } else { "it names no one" });
        match sign(sheet, *column, *meaning, contents, plan, options) {
            Some(Sign::Idle) if reads_nothing && chosen.is_empty() => {
                plan.set(*column, Role::Doubtful, "its title asks for choices, but no one with a row is named");
                plan.columns[*column].choices = OF_EITHER;
            }
            Some(sign) => signs.push((sign, *column, contents)),
            None if carried.contains(column) => plan.set(*column, Role::Carry, message!("by {}", option::CARRY)),
            None => {
                silent.extend((contents.filled > 0 && answer_time(&sheet.titles[*column]).is_none()).then_some(*column))
            }
        }
    }
    for run in signs.chunk_by(|a, b| a.0 == b.0 && matches!(a.0, Sign::Overruled | Sign::Idle | Sign::Weight)) {
        let ((sign, first, contents), columns) = (run[0], run.iter().map(|&(_, column, _)| column));
        let (numbers, sample) = (sheet.numbers(columns.clone()), listed(&plan.columns[first].sample));
        let (evidence, condition, option): (String, _, Setting) = match sign {
            Sign::Overruled => {
                ("the options list other columns".into(), "the names count", option::COLUMN.open_roles(&numbers))
            }
            Sign::Idle => (
                format!("no one with a row is named, only the likes of {sample}"),
                "they are rooms, such as projects",
                option::ROOM_COLUMNS.columns(&numbers),
            ),
            Sign::Mention => {
                let found =
                    contents.first_mention.map(|row| format!("{} on line {}", quoted(row.cell(first)), row.line));
                (
                    format!("{} may name someone", found.unwrap_or_default()),
                    "it counts",
                    option::COLUMN.open_roles(&numbers),
                )
            }
            Sign::Weight => {
                ("a number stands beside each name".into(), "it is the wish's value", Role::Weight.option_for(&numbers))
            }
            Sign::StrayWeight => (
                "no wish stands to its left".into(),
                "it weighs one, move it there, and if not",
                Role::Ignore.option_for(&numbers),
            ),
            Sign::Seats => (format!("it has {sample}"), "these are seats", option::SEATS.to(&numbers[0])),
            Sign::Attendance => {
                (format!("it has {sample}"), "only some take part", option::ONLY.to(format!("{}=ENTRY", numbers[0])))
            }
            Sign::Household => {
                (format!("it has {sample}"), "those who share one stay together", option::TOGETHER_BY.to(&numbers[0]))
            }
        };
        for column in columns.clone() {
            plan.columns[column].evidence = evidence.clone().into();
            plan.columns[column].option = Some(option.clone());
        }
        let (titles, verb) = (sheet.labels(columns), if run.len() == 1 { "is" } else { "are" });
        notes.push(Note::warning(message!("{titles} {verb} not read: {evidence}; if {condition}, pass {}", option)));
    }
    notes.truncate(20);
    notes.extend((!silent.is_empty()).then(|| Note::fact(format!("not read: {}", sheet.labels(silent)))));
    notes
}

fn sign(
    sheet: &Sheet,
    column: usize,
    meaning: Option<Meaning>,
    contents: &Contents,
    plan: &Plan,
    options: &ReadOptions,
) -> Option<Sign> {
    let title = sheet.titles[column].as_str();
    let mut cells = sheet.rows().take(ROWS).map(|row| fold(row.cell(column)));
    let is_beside_wish = column > 0 && matches!(plan.columns[column - 1].role, Role::Wish | Role::Objection);
    let lists_columns = options.friend_columns.len() + options.foe_columns.len() > 0;
    let is_chance = contents.is_numeric && meaning.is_none();
    Some(match () {
        _ if options.only.is_empty()
            && ((mentions(title, ATTENDANCE) && !contents.is_numeric && !cells.clone().all_equal())
                || cells.any(|cell| !cell.is_empty() && has(ABSENT, &cell))) =>
        {
            Sign::Attendance
        }
        _ if contents.filled == 0 || contents.is_yes_or_no => return None,
        _ if lists_columns && !is_chance && (contents.holds_names() || meaning.is_some_and(|it| it.about_people)) => {
            Sign::Overruled
        }
        _ if contents.is_numeric && mentions(title, SEATS) && options.seats.is_empty() => Sign::Seats,
        _ if mentions(title, HOUSEHOLD) && !mentions(title, "name size") && contents.distinct < contents.filled => {
            Sign::Household
        }
        _ if contents.is_numeric && !is_beside_wish && mentions(title, WEIGHT) && contents.filled < contents.rows => {
            Sign::StrayWeight
        }
        _ if contents.is_numeric && is_beside_wish && contents.filled < contents.rows && sheet.follows(column) => {
            Sign::Weight
        }
        _ if meaning.is_some() && contents.first_mention.is_none() => Sign::Idle,
        _ if contents.first_mention.is_some() && !is_chance => Sign::Mention,
        _ => return None,
    })
}
