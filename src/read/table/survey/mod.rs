//! Surveys and rosters: a row per person, with cells that name other people, grade them, or describe the person.
//!
//! The plan comes first: `sheet` finds the header, `own_names` and `people` whose rows these are, and `roles` what each
//! other column is for. `apply` then reads the columns by their roles, and by nothing else.

mod answers;
mod apply;
mod chosen;
mod contents;
mod doubts;
mod likeness;
mod own_names;
mod people;
mod ratings;
mod roles;
mod sample;
mod sheet;
mod times;
mod unread;
mod untitled;
mod wishes;

use self::chosen::Chosen;
pub(super) use self::likeness::Likeness;
use self::likeness::{is_survey, may_be_survey};
use self::people::People;
use self::sheet::Sheet;
use super::context::Context;
use super::grid::Grid;
use super::meaning::answer_time;
use crate::message::message;
use crate::option;
use crate::read::fault::{Fault, Parsed};
use crate::read::network::Network;

/// The survey, if the table is that much like one.
pub(super) fn read<'a>(grid: &Grid, mut likeness: Likeness, context: &Context<'_, 'a>) -> Parsed<Option<Network<'a>>> {
    let sheet = Sheet::find(grid, context);
    if sheet.is_titled && sheet.rows().len() == 0 && likeness != Likeness::Evident && !sheet.has_ends_of_ties() {
        return Err(Fault::at(sheet.line(), "there are no rows below this header; export the answers too"));
    }
    let mut chosen = Chosen::of(&sheet, context)?;
    let mut name_columns = None;
    if sheet.header.is_empty() && chosen.is_empty() && !context.is_roster {
        let Some(names) = untitled::find(&sheet, likeness, context.options)? else { return Ok(None) };
        chosen.make_wishes(names.len()..sheet.width());
        (name_columns, likeness) = (Some(names), Likeness::Given);
    } else if !may_be_survey(&sheet, likeness) {
        return Ok(None);
    }
    let keys = own_names::find(&sheet, &chosen, name_columns, context);
    let Some(keys) = keys else {
        let is_form = likeness == Likeness::Possible || answer_time(&sheet.titles[0]).is_some();
        let is_meant = likeness == Likeness::Given || (is_form && (0..sheet.width()).any(|at| sheet.is_plain(at)));
        let mend = message!("add the people's own names, or give their {}", option::NAME_COLUMN);
        let fault = Fault::at(sheet.line(), message!("no column says whose row it is; {}", mend));
        return if is_meant { Err(fault) } else { Ok(None) };
    };
    let people = People::gather(&sheet, keys, context)?;
    let (plan, warnings) = roles::assign(&sheet, &people, &chosen, context);
    if !is_survey(&sheet, &people, &plan, likeness, context.options) {
        return Ok(None);
    }
    match apply::apply(&sheet, &plan, &chosen, people, context) {
        Ok(mut network) => {
            network.notes.extend(warnings);
            network.plan = Some(plan);
            if network.is_roster() && likeness != Likeness::Given {
                let edges = option::FORMAT.to("edges");
                network.warn(message!(
                    "no column names other people, so this is a roster without ties; if each row is a tie, pass {}",
                    edges
                ));
            }
            Ok(Some(network))
        }
        Err(fault) => Err(fault.under(plan)),
    }
}
