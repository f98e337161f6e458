//! Tables, from delimited text or a workbook: edge lists, matrices and surveys.

pub(super) mod adjacency;
pub(super) mod attribute_dicts;
mod bare_matrix;
mod captions;
pub(super) mod context;
pub(super) mod decimals;
pub(super) mod delimited;
pub(super) mod directory;
mod edge_columns;
mod edge_list;
pub(super) mod grades;
pub(super) mod grid;
mod header;
pub(super) mod lists;
mod matrix;
pub(super) mod meaning;
mod outline;
mod pair_list;
pub(super) mod room_table;
mod row_index;
mod short_names;
mod spellings;
mod survey;
pub(super) mod titles;
pub(super) mod vocabulary;
pub(super) mod workbook;

use self::context::Context;
use self::grid::Grid;
use self::row_index::RowIndex;
use self::survey::Likeness;
use super::Format;
use super::fault::{Fault, Parsed};
use super::network::Network;
use crate::message::message;
use crate::option;

/// Reads the table in this layout, or in the first that fits.
pub(super) fn read<'a>(grid: &Grid, format: Option<Format>, context: &Context<'_, 'a>) -> Parsed<Network<'a>> {
    if grid.height() == 0 {
        return Err(Fault::new("there is no data: every row is empty or a comment"));
    }
    let mut network = read_layout(grid, format, context)?;
    if let Some(line) = grid.doubtful_comment {
        network.warn(format!("line {line} was skipped as a comment; put a name that starts with # or % in quotes"));
    }
    Ok(network)
}

/// Tries the layouts from the best marked on. An edge list comes last, as it has the fewest marks.
fn read_layout<'a>(grid: &Grid, format: Option<Format>, context: &Context<'_, 'a>) -> Parsed<Network<'a>> {
    let (options, has_choices) = (context.options, !context.choices.is_empty());
    let says_edges =
        edge_list::stated_kind(grid).is_some() || options.weight.is_some() || RowIndex::numbers_columns_of_names(grid);
    if !context.is_roster
        && (format.is_none() && !says_edges || has_choices)
        && let Some(pairs) = pair_list::read(grid, context)?
    {
        return Ok(pairs);
    }
    let top = || grid.rows_from(0).take(header::HEADER_ROWS);
    let grades_rooms = |rooms: &room_table::RoomTable| {
        top().any(|row| {
            !super::number::is_numeric(row.cell(0)) && rooms.are_titles((0..row.width()).map(|at| row.cell(at)))
        })
    };
    let is_survey = format == Some(Format::WishList)
        || context.needs_survey()
        || (format.is_none() && (has_choices || context.rooms.is_some_and(grades_rooms)));
    let survey = |likeness| survey::read(grid, likeness, context).transpose();
    if let Some(read) = is_survey.then(|| survey(Likeness::Given)).flatten() {
        return read;
    }
    let is_open = format.is_none() && !says_edges;
    let may_be_matrix = is_open || format == Some(Format::Matrix);
    if may_be_matrix && let Some(labels) = matrix::Labels::find(grid, options)? {
        let read = matrix::read(grid, &labels, options);
        // A form's export has a matrix among other answers.
        let is_form = labels.has_lists_beside(grid) || (read.is_err() && labels.has_times_beside(grid));
        return is_form.then(|| survey(Likeness::Given)).flatten().unwrap_or(read);
    }
    if let Some(read) = is_open.then(|| survey(Likeness::Evident)).flatten() {
        return read;
    }
    let square = if may_be_matrix { bare_matrix::find(grid, format.is_some(), options) } else { Ok(None) };
    let read = square.and_then(|square| match square {
        Some(square) => bare_matrix::read(grid, &square, options),
        None => edge_list::read(grid, !is_open, options),
    });
    // If columns name people, that explains a refusal better than the shape of an edge list does.
    let fits = |read: &Parsed<Network>| is_open || read.as_ref().is_ok_and(|network| network.format == Format::Matrix);
    read.or_else(|fault| match may_be_matrix.then(|| survey(Likeness::Possible)).flatten().filter(fits) {
        Some(Err(mut asked)) if fault.doubts_header => {
            asked
                .message
                .push(message!(". Or, if these titles are a tie like the rest, pass {}", option::HEADER.off()));
            Err(asked)
        }
        other => other.unwrap_or(Err(fault)),
    })
}
