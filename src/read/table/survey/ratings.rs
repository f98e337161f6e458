//! Grid questions: a column for each person, titled as in `Rate each classmate [Ann]`, whose cells are grades.

use std::ops::RangeInclusive;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::chosen::Chosen;
use super::contents::Probe;
use super::people::People;
use super::sample::{COLUMNS, ROWS};
use super::sheet::Sheet;
use crate::message::message;
use crate::option;
use crate::read::fault::{AtLine, Fault, Parsed, quoted};
use crate::read::network::Numbers;
use crate::read::network::{Direction, Network};
use crate::read::note::Note;
use crate::read::number::is_numeric;
use crate::read::plan::Plan;
use crate::read::table::captions::{self, Caption, Mend};
use crate::read::table::directory::Directory;
use crate::read::table::grades::{Grades, Triangles};
use crate::read::table::grid::Row;
use crate::read::table::meaning::{is_own, legend, meaning, says_ranks};
use crate::read::table::titles::stems;
use crate::read::values::value_ranks;
use crate::read::{ReadOptions, Role};

pub(super) struct Question<'s> {
    /// What the titles have in common. It is empty where they are bare names.
    pub stem: &'s str,
    /// Each column with the name of the person that it grades.
    pub subjects: Vec<(usize, &'s str)>,
    pub role: Role,
}

impl Question<'_> {
    pub fn columns(&self) -> impl Iterator<Item = usize> + Clone {
        self.subjects.iter().map(|&(column, _)| column)
    }
}

/// The grid questions of a plan.
pub(super) fn questions(plan: &Plan) -> Vec<Question<'_>> {
    let graded = plan.columns.iter().enumerate().filter_map(|(at, column)| {
        let (stem, name) = column.grades.as_ref()?;
        Some(((stem.as_str(), column.role), (at, name.as_str())))
    });
    let questions =
        graded.into_group_map().into_iter().map(|((stem, role), subjects)| Question { stem, subjects, role });
    questions.sorted_by_key(|question| question.subjects[0].0).collect()
}

/// Whether several titles could be those of one grid question.
pub(super) fn has_subjects(sheet: &Sheet) -> bool {
    let stems = sheet.titles.iter().take(COLUMNS).filter_map(|title| Some(stems(title).next()?.0));
    stems.filter(|stem| !is_numeric(stem)).duplicates().next().is_some()
}

/// Enters the grid questions among the open columns in the plan, and closes their columns. Returns its warnings.
pub(super) fn find(
    sheet: &Sheet,
    people: &People,
    probe: &Probe,
    chosen: &Chosen,
    open: &mut [bool],
    plan: &mut Plan,
    options: &ReadOptions,
) -> Vec<Note> {
    let directory = &people.directory;
    let splits = |column: usize| [("", sheet.titles[column].as_str())].into_iter().chain(stems(&sheet.titles[column]));
    let is_person = |&(stem, name): &(&str, &str)| {
        directory.is_whole(name) || (!(stem.is_empty() && is_own(name)) && directory.fitting(name).len() == 1)
    };
    let known = (0..sheet.width())
        .filter(|&column| open[column])
        .filter_map(|column| Some((column, splits(column).find(is_person)?)));
    let by_stem = known.map(|(column, (stem, _))| (stem, column)).into_group_map();
    let mut warnings = Vec::new();
    for (stem, known) in
        by_stem.into_iter().filter(|(_, known)| known.len() > 1).sorted_by_key(|(_, known)| known[0]).take(COLUMNS)
    {
        // People who did not answer have a column too.
        let between = if stem.is_empty() {
            extent(sheet, probe, chosen, open, &known)
        } else {
            known[0]..=known[known.len() - 1]
        };
        let is_alike = |&column: &usize| open[column] && (!stem.is_empty() || between.contains(&column));
        let subject = |column| {
            splits(column).find(|&(other, name)| other == stem && !name.is_empty()).map(|(_, name)| (column, name))
        };
        let subjects = (0..sheet.width()).filter(is_alike).filter_map(subject).collect_vec();
        if 4 * known.len() < subjects.len().min(4 * directory.names().len()) || !holds_grades(people, probe, &subjects)
        {
            continue;
        }
        subjects.iter().for_each(|&(column, _)| open[column] = false);
        let by_option = between.clone().find_map(|column| chosen.role(column).filter(|role| role.is_about_others()));
        let by_title = match meaning(stem) {
            // A legend that is not understood may put the best grade at either end.
            Some(meaning)
                if meaning.plain && (!stem.contains('=') || legend(stem).is_some() || options.ranks.is_some()) =>
            {
                Some(meaning.role)
            }
            _ => (stem.is_empty() || !options.scale.is_empty()).then_some(Role::Wish),
        };
        let question = Question { stem, subjects, role: by_option.or(by_title).unwrap_or(Role::Doubtful) };
        if by_option.is_none() && by_title.is_none_or(|role| role == Role::Wish) && !options.friend_columns.is_empty() {
            let (title, numbers) = (sheet.label(known[0]), sheet.numbers(question.columns()));
            warnings.push(Note::warning(message!(
                "the grades from {title} on are not read, as the options list other columns; if they count, pass {}",
                option::COLUMN.open_roles(&numbers)
            )));
            continue;
        }
        let beside = [between.start().wrapping_sub(1), between.end() + 1].into_iter().filter(|_| stem.is_empty());
        for stray in
            beside.filter(|&column| is_open_title(sheet, open, column) && cells(sheet, column).next().is_some())
        {
            if cells(sheet, stray).all(is_numeric) {
                let (title, numbers) = (sheet.label(stray), sheet.numbers(question.columns().chain([stray])));
                warnings.push(Note::warning(message!(
                    "{title} has no row and is not read; if it is a person, pass {}",
                    option::FRIEND_COLUMNS.columns(&numbers)
                )));
            }
        }
        let evidence = match (by_option, by_title) {
            (Some(_), _) => "it grades a person, as an option says",
            (None, Some(_)) => "its title is a person, under a plain question or none",
            (None, None) => "it grades each person, but does not plainly say whether high grades are good",
        };
        for &(at, name) in &question.subjects {
            plan.set(at, question.role, evidence);
            plan.columns[at].grades = Some((stem.into(), name.into()));
            plan.columns[at].choices = &["wish", "rank", "objection", "together", "apart", "ignore"];
        }
    }
    warnings
}

fn is_open_title(sheet: &Sheet, open: &[bool], column: usize) -> bool {
    open.get(column) == Some(&true) && !sheet.titles[column].is_empty()
}

fn cells<'g>(sheet: &Sheet<'g>, column: usize) -> impl Iterator<Item = &'g str> + use<'g> {
    sheet.rows().take(ROWS).map(move |row| row.cell(column)).filter(|cell| !cell.is_empty())
}

/// The columns of a grid whose titles are bare names. Beyond the known names, it goes on as far as an option says, or as
/// its words recur. Numbers prove nothing, as a column of ages has them too.
fn extent(sheet: &Sheet, probe: &Probe, chosen: &Chosen, open: &[bool], known: &[usize]) -> RangeInclusive<usize> {
    let words: FxHashSet<_> =
        known.iter().flat_map(|&column| cells(sheet, column)).filter(|cell| !is_numeric(cell)).collect();
    let belongs = |&column: &usize| {
        let has_same_words = || cells(sheet, column).any(|cell| words.contains(cell));
        is_open_title(sheet, open, column)
            && meaning(&sheet.titles[column]).is_none()
            && (chosen.role(column).is_some() || has_same_words())
            && !probe.contents(column, false).holds_names()
    };
    let (first, last) = (known[0], known[known.len() - 1]);
    (0..first).rev().take_while(belongs).last().unwrap_or(first)
        ..=(last + 1..).take_while(belongs).last().unwrap_or(last)
}

/// Whether the cells are grades. Some forms give each person a column, and repeat the name in it if it was ticked.
fn holds_grades(people: &People, probe: &Probe, subjects: &[(usize, &str)]) -> bool {
    if subjects.iter().all(|(_, name)| is_numeric(name)) {
        // Numbered people could be numbered places, such as `Friend (1)`, unless everyone has a column.
        return subjects.len() >= people.directory.names().len();
    }
    let contents = subjects.iter().take(30).map(|&(column, _)| probe.contents(column, false));
    let (naming, filled) = contents.fold((0, 0), |(naming, filled), one| (naming + one.naming, filled + one.filled));
    2 * naming < filled.max(1)
}

/// Adds the grades as ties. It comes before the wishes, as it may have to turn all ties so far from ranks into values.
pub(super) fn read(
    sheet: &Sheet,
    questions: &[Question],
    rows: &[(usize, Row)],
    directory: &mut Directory,
    network: &mut Network,
) -> Parsed<()> {
    let options = network.options;
    let says_ranks = |question: &Question| {
        question.role == Role::Rank
            || says_ranks(question.stem)
            || (question.stem.is_empty()
                && captions::above(sheet.grid, sheet.header.start).any(|text| says_ranks(text.text())))
    };
    let wishes = questions.iter().filter(|question| matches!(question.role, Role::Wish | Role::Rank)).collect_vec();
    if let [first, second, ..] = wishes[..]
        && options.repeats.is_none()
    {
        let [one, other] = [first, second].map(|question| sheet.numbers(question.columns()));
        let other = other.join(",");
        let (first, second) = (quoted(first.stem), quoted(second.stem));
        let mend = message!(
            "choose with {} or {other}, or combine them with {}",
            option::FRIEND_COLUMNS.columns(&one),
            option::REPEATS.one_of(&["sum", "mean"])
        );
        return Err(Fault::at(sheet.line(), message!("{first} and {second} both grade each person; {}", mend)));
    }
    if wishes.iter().any(|question| says_ranks(question)) {
        network.numbers = Numbers::Ranks;
    }
    for question in questions {
        read_question(sheet, question, rows, directory, network)?;
    }
    if !questions.is_empty() {
        value_ranks(network)?;
    }
    network.numbers = Numbers::Values;
    Ok(())
}

fn read_question(
    sheet: &Sheet,
    question: &Question,
    rows: &[(usize, Row)],
    directory: &mut Directory,
    network: &mut Network,
) -> Parsed<()> {
    let (role, mut targets) = (if question.role == Role::Rank { Role::Wish } else { question.role }, Vec::new());
    for &(column, name) in &question.subjects {
        targets.extend(directory.resolve(name, None).at(sheet.line())?.map(|agent| (column, agent)));
    }
    if let Some(&(column, _)) = targets.iter().duplicates_by(|(_, agent)| agent).next() {
        return Err(Fault::at(
            sheet.line(),
            format!("{} grades someone who has a column already; give each person one", sheet.label(column)),
        ));
    }
    let filled = || {
        let cells =
            rows.iter().flat_map(|&(from, row)| targets.iter().map(move |&(column, to)| (row, column, (from, to))));
        cells.filter(|(row, column, _)| !row.cell(*column).is_empty())
    };
    let others = filled().filter(|(_, _, (from, to))| from != to);
    let grades = Grades::survey(others.map(|(row, column, _)| row.cell(column)), sheet.grid, network);
    let mut triangles = Triangles::default();
    network.subtracting = role == Role::Objection;
    for (row, column, (from, to)) in filled().filter(|(_, _, (from, to))| from != to) {
        triangles.count(from, to);
        let Some(value) = grades.value(row.cell(column), &sheet.titles[column]).at(row.line)? else { continue };
        match role {
            Role::Wish => network.add((from, to), value, Direction::OneWay, row.line)?,
            Role::Objection => network.add(
                (from, to),
                if value.is_negative() { -&value } else { value },
                Direction::OneWay,
                row.line,
            )?,
            _ if value.is_zero() => {}
            _ => network.constrain(role, (from, to)).at(row.line)?,
        }
    }
    network.subtracting = false;
    let (first, last) = (question.subjects[0].0, question.subjects[question.subjects.len() - 1].0);
    let place =
        if question.stem.is_empty() { format!("columns {} to {}", first + 1, last + 1) } else { quoted(question.stem) };
    network.notes.push(Note::fact(match role {
        Role::Wish => format!("grades from {place}"),
        Role::Objection => format!("less the grades from {place}"),
        Role::Together => format!("together with those marked in {place}"),
        _ => format!("apart from those marked in {place}"),
    }));
    // People answer a form each for themselves, but a matrix is often filled in on one side only.
    if question.stem.is_empty() && role == Role::Wish {
        triangles.mirror(directory.names().len(), network);
        let mend = Mend::Role(sheet.numbers(question.columns()).join(","));
        let corner = Caption::aside(sheet.line(), &sheet.titles[0]);
        captions::check(captions::above(sheet.grid, sheet.header.start).chain([corner]), mend, network)?;
    }
    Ok(())
}
