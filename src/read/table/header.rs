//! What the layouts share in telling a header from a title above it and from the data below.

use itertools::Itertools;

use super::grid::{Grid, Row};
use super::meaning::is_own;
use super::titles;
use crate::read::Separator;
use crate::read::network::Network;
use crate::read::note::Note;
use crate::read::number::is_numeric;

/// How far down a header is looked for.
pub(super) const HEADER_ROWS: usize = 20;

pub(super) fn titled(row: Row, known: &[&str]) -> Option<usize> {
    row.filled().take(100).find(|(_, title)| titles::is(title, known)).map(|(column, _)| column)
}

pub(super) fn titled_ends(row: Row) -> Option<[usize; 2]> {
    Some([titled(row, titles::SOURCE)?, titled(row, titles::TARGET)?])
}

/// Whether the row has the titles of an edge list.
pub(super) fn is_edge_header(row: Row) -> bool {
    let names_weight =
        row.filled().count() > 2 && (titled(row, titles::WEIGHT).is_some() || row.cell(2).eq_ignore_ascii_case("w"));
    !row.filled().any(|(_, cell)| is_numeric(cell))
        && (titled_ends(row).is_some() || (names_weight && row.filled().count() <= 4))
}

/// Whether the rows above this one could be titles: they have fewer cells, or are prose that blanks have split.
pub(super) fn could_be_header(grid: &Grid, at: usize) -> bool {
    let cells = grid.row(at).filled().count().max(3);
    let is_prose = |above| grid.separator == Some(Separator::Space) && !is_edge_header(above);
    // A worksheet repeats a merged title in every cell that it covers.
    let titles = |above: Row| if grid.separator.is_none() { above.distinct_cells() } else { above.filled().count() };
    grid.rows_from(0).take(at).all(|above| titles(above) < cells || above.distinct_cells() == 1 || is_prose(above))
}

/// Whether the row's cells look like full names, as those of a row beside it do. `Hope Friend` is then no title.
pub(super) fn has_full_names(grid: &Grid, at: usize) -> bool {
    let is_name = |(_, cell): (usize, &str)| {
        cell.contains(' ')
            && cell
                .split(' ')
                .all(|word| word.starts_with(|first: char| first.is_alphabetic() && !first.is_lowercase()))
    };
    let are_names = |at: usize| at < grid.height() && grid.row(at).filled().take(20).all(is_name);
    are_names(at)
        && !grid.row(at).filled().take(20).any(|(_, cell)| is_own(cell))
        && (are_names(at + 1) || at + 1 == grid.height())
}

/// Whether the row is like `Rival 1,Rival 2`, in any language.
pub(super) fn has_numbered_titles(grid: &Grid, at: usize) -> bool {
    let ends = |at: usize| [0, 1].map(|column| grid.row(at).cell(column));
    at < grid.height()
        && ends(at)[0].ends_with(" 1")
        && ends(at)[1].ends_with(" 2")
        && has_own_kind(grid, at)
        && !(0..grid.height().min(1000))
            .any(|other| other != at && ends(other).iter().any(|end| ends(at).contains(end)))
}

/// Whether the first two cells are alike, and unlike the next row's. People may be called `Guest 1` and `Guest 2` too.
pub(super) fn has_own_kind(grid: &Grid, at: usize) -> bool {
    let first = grid.row(at).cell(0);
    is_alike(first, grid.row(at).cell(1))
        && grid.rows_from(at + 1).next().is_none_or(|next| !is_alike(first, next.cell(0)))
}

pub(super) fn is_alike(one: &str, other: &str) -> bool {
    let telling = |title| {
        titles::words(title)
            .into_iter()
            .filter(|word| word.len() > 1 && !["one", "two", "first", "second"].contains(&&**word))
            .collect_vec()
    };
    telling(one) == telling(other)
}

/// Says that the rows above this one were left out.
pub(super) fn note_titles(grid: &Grid, first: usize, network: &mut Network) {
    if first > 0 {
        network.notes.push(Note::omission(format!("the title above line {} skipped", grid.row(first).line)));
    }
}
