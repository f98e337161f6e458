//! Opens the tables that go with a game's file: the roster, the rooms and their ratings.

use std::path::{Path, PathBuf};

use super::bytes::{display_name, read_bytes, unpack};
use super::fault::{Fault, Parsed};
use super::note::Note;
use super::table::grid::Grid;
use super::table::{delimited, workbook};
use super::{ReadOptions, Separator, foreign, text};
use crate::Error;
use crate::message::message;

pub(super) struct Further {
    /// As messages name the file.
    pub name: String,
    pub grid: Grid,
    pub warning: Option<Note>,
}

/// The file and the sheet of a name such as `book.xlsx#Tables`.
fn split(path: &Path) -> (PathBuf, Option<&str>) {
    let parts = path.to_str().and_then(|name| name.rsplit_once('#')).filter(|_| !path.exists());
    parts.map_or((path.into(), None), |(file, sheet)| (file.into(), Some(sheet)))
}

/// The file of an option such as `--rooms`, without any sheet after its name.
pub(crate) fn file_of(path: &Path) -> PathBuf {
    split(path).0
}

/// Hands `read` the table. A fault names its file. The options for the layout of the game's file do not apply.
pub(super) fn read<T>(path: &Path, options: &ReadOptions, read: impl FnOnce(Further) -> Parsed<T>) -> Parsed<T> {
    let name = display_name(path);
    open(path, options).and_then(read).map_err(|fault| fault.of_file(Some(&name)))
}

fn open(path: &Path, options: &ReadOptions) -> Parsed<Further> {
    let ((file, sheet), name) = (split(path), display_name(path));
    if file == Path::new("-") {
        return Err(Fault::new("only the game can come from here; name a file"));
    }
    let bytes = unpack(read_bytes(&file).map_err(|error| match error {
        Error::Io { source, .. } => Fault::new(source.to_string()),
        Error::Input { finding, .. } => Fault::new(finding),
        other => Fault::new(other.to_string()),
    })?)?;
    foreign::check_bytes(&bytes)?;
    let (grid, warning) = if workbook::has_mark(&bytes) {
        (workbook::table(&bytes, sheet)?, None)
    } else {
        // `--encoding` serves for all files, but for one that is UTF-8 already.
        let encoding = options.encoding.clone().filter(|_| str::from_utf8(&bytes).is_err());
        let (text, warning) = text::decode(bytes, &ReadOptions { encoding, ..ReadOptions::default() })?;
        let mut grid = delimited::split(&text, None)?;
        // Blanks are part of a name such as `Top table`, unless they split all rows into one larger number of cells.
        let is_alike = |row: super::table::grid::Row| row.width() == grid.row(0).width() && row.width() > 2;
        if grid.separator == Some(Separator::Space) && !grid.rows_from(0).all(is_alike) {
            grid = delimited::split(&text, Some(Separator::Tab))?;
        }
        (grid, warning)
    };
    if grid.height() == 0 {
        return Err(Fault::new("there is no data: every row is empty or a comment"));
    }
    let skipped = grid.doubtful_comment.map(|line| format!("line {line} was skipped as a comment").into());
    let warning = warning.or(skipped).map(|warning| Note::warning(message!("in {name}, {}", warning)));
    Ok(Further { name, grid, warning })
}
