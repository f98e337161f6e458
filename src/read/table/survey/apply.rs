//! Applies a plan: reads each column of a survey by its role.

use itertools::Itertools;

use super::chosen::Chosen;
use super::people::People;
use super::sheet::Sheet;
use super::{doubts, ratings, wishes};
use crate::message::message;
use crate::option::{self, Doubt};
use crate::read::entries::{Entries, Entry};
use crate::read::fault::{Fault, Parsed, quoted};
use crate::read::names::{fold, is_spreadsheet_error};
use crate::read::network::Network;
use crate::read::note::Note;
use crate::read::plan::Plan;
use crate::read::table::context::Context;
use crate::read::table::grid::Row;
use crate::read::table::header::note_titles;
use crate::read::table::meaning::is_own;
use crate::read::table::workbook::UNCALCULATED;
use crate::read::{Format, ReadOptions, Role, Separator};

pub(super) fn apply<'g, 'a>(
    sheet: &Sheet<'g>,
    plan: &Plan,
    chosen: &Chosen,
    mut people: People<'g, 'a>,
    context: &Context<'_, 'a>,
) -> Parsed<Network<'a>> {
    let options = context.options;
    check_widths(sheet, chosen)?;
    let (lists, questions) = (plan.having(Role::is_about_others), ratings::questions(plan));
    let is_matrix = lists.is_empty() && !questions.is_empty();
    let mut network = Network::new(if is_matrix { Format::Matrix } else { Format::WishList }, Vec::new(), options);
    let is_answer = |role: Role| role.is_about_others() || role.is_about_rooms() || role == Role::Doubtful;
    let answers = plan.columns.iter().positions(|column| is_answer(column.role)).collect_vec();

    // Whatever an option can settle is asked at once, so doubtful columns are searched for unknown names too.
    let selected = people.select(sheet, &answers, &mut network);
    let rows = selected.as_ref().unwrap_or(&people.rows).clone();
    let asked = doubts::refusal(sheet, plan, context);
    let is_of_people = |&(column, _): &(usize, Role)| plan.columns[column].choices == Doubt::SENSES;
    let doubtful = plan.having(|role| role == Role::Doubtful).into_iter().filter(is_of_people);
    let wishes =
        wishes::gather(&lists.iter().copied().chain(doubtful).collect_vec(), &rows, &people.directory, options);
    let subjects = questions.iter().flat_map(|question| &question.subjects).map(|&(_, name)| (sheet.line(), name));
    let names = subjects.chain(wishes.iter().flatten().map(|wish| (wish.line, wish.name)));
    let mut admitted = people.directory.admit(names);
    let names_no_one =
        |column: usize| plan.columns[column].sample.iter().all(|cell| people.directory.fitting(cell).is_empty());
    if let (Err(fault), Some(column)) =
        (&mut admitted, chosen.having(Role::Together).into_iter().find(|&it| names_no_one(it)))
    {
        let option = option::TOGETHER_BY.to(column + 1);
        fault.doubts.clear();
        fault.message.push(message!(
            ". If {} holds households or the like, pass {} instead",
            sheet.label(column),
            option
        ));
    }
    let (wishes, unread) = wishes.map_or_else(|fault| (Vec::new(), Some(fault)), |wishes| (wishes, None));
    Fault::all([asked, people.strangers.take().or(admitted.err()), selected.err(), unread].into_iter().flatten())?;

    if people.name_columns != [0] && !people.name_columns.is_empty() {
        network.notes.push(Note::fact(format!("names from {}", sheet.labels(people.name_columns.iter().copied()))));
    }
    ratings::read(sheet, &questions, &rows, &mut people.directory, &mut network)?;
    wishes::read(sheet, plan, chosen, &wishes, &mut people.directory, &mut network)?;
    network.entries = entries(sheet, plan, chosen, &people, &rows, options)?;
    note_titles(sheet.grid, sheet.header.start, &mut network);
    if let Some(last) = plan.header.iter().skip(1).last() {
        network.notes.push(Note::fact(format!("a header from line {} to {last}", sheet.line())));
    }
    network.notes.extend(people.directory.take_remarks());
    network.names = people.directory.names().into();
    network.directory = Some(people.directory);
    network.passed_on.clone_from(&chosen.passed_on);
    Ok(network)
}

/// Refuses a row that is longer than the header, as its cells may have slid into the wrong columns.
fn check_widths(sheet: &Sheet, chosen: &Chosen) -> Parsed<()> {
    let titled = sheet.header_rows().map(Row::written_width).max().filter(|_| sheet.grid.separator.is_some());
    let Some(width) = titled.max(titled.and(chosen.all.iter().map(|(column, _)| column + 1).max())) else {
        return Ok(());
    };
    let Some(row) = sheet.rows().find(|row| row.width() > width) else { return Ok(()) };
    let mend = message!(
        "put a list of names in quotes, or, if the last column's list runs on, pass {}",
        option::COLUMN.open_roles(&[format!("{width}-")])
    );
    Err(Fault::at(row.line, message!("this row has more cells than the header; {}", mend)))
}

/// The cells of the columns that describe people, or name rooms.
fn entries(
    sheet: &Sheet,
    plan: &Plan,
    chosen: &Chosen,
    people: &People,
    rows: &[(usize, Row)],
    options: &ReadOptions,
) -> Parsed<Vec<Entries>> {
    let mut wanted = Vec::new();
    // People who go by an id or an address still want to find their names on the hand-out.
    let is_name = |&column: &usize| {
        is_own(&sheet.titles[column]) && !plan.columns[column].sample.iter().any(|cell| cell.contains(['@', '0', '1']))
    };
    if !people.name_columns.iter().any(is_name) {
        wanted.extend(people.alias_columns.iter().copied().filter(is_name).map(|column| (column, Role::Carry, None)));
    }
    let by_option = chosen.all.iter().filter(|(_, choice)| choice.role.describes() || choice.role.is_about_rooms());
    wanted.extend(by_option.map(|&(column, choice)| (column, choice.role, choice.argument.clone())));
    wanted.extend(plan.having(Role::is_about_rooms).into_iter().map(|(column, role)| (column, role, None)));
    let read = |(column, role, argument): (usize, Role, Option<String>)| {
        let (title, held) = (sheet.label(column), plan.columns[column].role);
        if role == Role::Carry
            && (held.is_about_others() || matches!(held, Role::Weight | Role::Room | Role::AvoidRoom | Role::Barred))
        {
            let complaint = message!(
                "{title} holds wishes or objections, which no hand-out shows; take it out of {}",
                option::CARRY
            );
            return Err(Fault::at(sheet.line(), complaint));
        }
        let filled = rows.iter().map(|&(agent, row)| (agent, row.line, row.cell(column)));
        let filled = filled.filter(|(_, _, cell)| !cell.is_empty() && !options.is_missing(cell));
        let filled = filled.unique_by(|&(agent, _, cell)| (agent, fold(cell))).collect_vec();
        if let Some(&(_, line, cell)) =
            filled.iter().find(|(.., cell)| is_spreadsheet_error(cell) || *cell == UNCALCULATED)
        {
            let complaint = format!("{} under {title} is a spreadsheet's error; mend its formula", quoted(cell));
            return Err(Fault::at(line, complaint).about([cell]));
        }
        if let Some(&(_, line, _)) =
            filled.iter().duplicates_by(|(agent, ..)| agent).next().filter(|_| role != Role::Carry)
        {
            return Err(Fault::at(
                line,
                format!("this person has another entry under {title} in an earlier row; make them alike"),
            ));
        }
        let cells = filled.into_iter().unique_by(|&(agent, ..)| agent);
        Ok(Entries {
            role,
            argument,
            title: Some(sheet.titles[column].clone()).filter(|title| !title.is_empty()).unwrap_or(title),
            file: None,
            line: sheet.line(),
            expects_commas: sheet.grid.separator == Some(Separator::Semicolon),
            cells: cells.map(|(agent, line, cell)| Entry { agent, line, text: cell.into() }).collect(),
        })
    };
    wanted.into_iter().unique().map(read).collect()
}
