//! Asks about the doubtful columns of a plan, all at once.

use itertools::Itertools;

use super::sheet::Sheet;
use crate::message::{Message, message};
use crate::option::{self, Doubt, Suggested};
use crate::read::Role;
use crate::read::choices::IN_ROSTER;
use crate::read::fault::{Fault, printable, quoted};
use crate::read::plan::{Column, Plan};
use crate::read::table::context::Context;
use crate::read::table::titles::stems;

/// What it can mean that a room is named.
pub(super) const OF_ROOMS: &[&str] = &["room", "avoid-room", "pin", "barred", "ignore"];
/// The same where it is unclear whether people are named, or rooms.
pub(super) const OF_EITHER: &[&str] =
    &["wish", "objection", "together", "apart", "room", "avoid-room", "pin", "ignore"];
/// More doubts than these are left for the next run.
const ASKED: usize = 20;

/// Gives each column the option that changes its role, unless it has a more fitting one.
pub(super) fn offer_options(sheet: &Sheet, plan: &mut Plan, context: &Context) {
    let file = if context.is_roster { IN_ROSTER } else { "" };
    for (at, column) in plan.columns.iter_mut().enumerate() {
        let option = column.option.get_or_insert_with(|| option::COLUMN.open_roles(&sheet.numbers([at])));
        if let Suggested::Roles(roles) = &mut option.value {
            roles.iter_mut().for_each(|(columns, _)| columns.insert_str(0, file));
        }
    }
}

/// The refusal of a plan that has doubtful columns. Those of one grid question are one doubt.
pub(super) fn refusal(sheet: &Sheet, plan: &Plan, context: &Context) -> Option<Fault> {
    let question = |at: usize| match &plan.columns[at].grades {
        Some((question, _)) => Some(question.as_str()),
        None => {
            sheet.grades_room(at, context).then(|| stems(&sheet.titles[at]).next().map_or("", |(question, _)| question))
        }
    };
    let doubtful = (0..sheet.width()).filter(|&at| plan.columns[at].role == Role::Doubtful).collect_vec();
    let doubt = |run: &[usize]| {
        let Column { title, sample, evidence, choices, .. } = &plan.columns[run[0]];
        let numbers = sheet.numbers(run.iter().copied()).join(",");
        let title = Some(question(run[0]).unwrap_or(title)).filter(|title| !title.is_empty());
        let evidence = evidence.with_flags();
        let subject = format!(
            "column{} {numbers}{} ({}): {evidence}",
            if run.len() > 1 { "s" } else { "" },
            title.map(|title| format!(", {}", quoted(title))).unwrap_or_default(),
            sample.iter().map(|cell| format!("`{}`", printable(cell, 24))).format(", ")
        );
        Doubt::of_columns(subject, format!("{}{numbers}", if context.is_roster { IN_ROSTER } else { "" }), choices)
    };
    let runs = doubtful.chunk_by(|&a, &b| question(a).is_some() && question(a) == question(b));
    let doubts = runs.take(ASKED).map(doubt).collect_vec();
    let subjects = Message::join(doubts.iter().map(|doubt| doubt.subject.as_str().into()), "; ");
    (!doubts.is_empty())
        .then(|| Fault::asking(sheet.line(), message!("it is not clear how to read {}", subjects), doubts))
}
