//! Tables, from delimited text or a workbook: edge lists, matrices and wish lists.

pub(super) mod adjacency;
pub(super) mod attribute_dicts;
mod bare_matrix;
mod decimals;
pub(super) mod delimited;
mod edge_columns;
mod edge_list;
pub(super) mod grid;
mod matrix;
mod row_index;
mod spellings;
pub(super) mod titles;
mod wish_columns;
mod wish_list;
pub(super) mod workbook;

use self::grid::Grid;
use self::row_index::RowIndex;
use super::fault::{Fault, Parsed};
use super::network::Network;
use super::{Format, ReadOptions, Separator};

/// How far down a header is looked for.
const HEADER_ROWS: usize = 20;

/// Reads the table in this layout, or in the first that fits. An edge list comes last, as it has the fewest marks.
pub(super) fn read<'a>(grid: &Grid, format: Option<Format>, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    if grid.height() == 0 {
        return Err(Fault::new("there is no data: every row is empty or a comment"));
    }
    let names_wishes = !options.friend_columns.is_empty() || !options.foe_columns.is_empty();
    let says_edges =
        edge_list::stated_kind(grid).is_some() || options.weight.is_some() || RowIndex::numbers_columns_of_names(grid);
    let format = format.or(names_wishes.then_some(Format::WishList));
    let may_be = |layout| format.map_or(!says_edges, |format| format == layout);
    let mut network = if may_be(Format::Matrix)
        && let Some(labels) = matrix::Labels::find(grid, options)?
    {
        matrix::read(grid, &labels, options)?
    } else if may_be(Format::WishList)
        && let Some(columns) = wish_columns::find(grid, format.is_some(), options)?
    {
        wish_list::read(grid, &columns, options)?
    } else if may_be(Format::Matrix)
        && let Some(square) = bare_matrix::find(grid, format.is_some(), options)?
    {
        bare_matrix::read(grid, &square, options)?
    } else {
        edge_list::read(grid, format.is_some() || says_edges, options)?
    };
    if let Some(line) = grid.doubtful_comment {
        network
            .warnings
            .push(format!("line {line} was skipped as a comment; put a name that starts with # or % in quotes"));
    }
    Ok(network)
}

/// Whether the rows above this one could be titles: they have fewer cells, or are prose that blanks have split.
fn could_be_header(grid: &Grid, at: usize) -> bool {
    let cells = grid.row(at).filled().count().max(3);
    let is_prose = |above| grid.separator == Some(Separator::Space) && !edge_columns::is_header(above);
    grid.rows_from(0).take(at).all(|above| above.filled().count() < cells || is_prose(above))
}

/// Says that the rows above this one were left out.
fn note_titles(grid: &Grid, first: usize, network: &mut Network) {
    if first > 0 {
        network.details.push(format!("the title above line {} skipped", grid.row(first).line));
    }
}
