//! Workbooks: xlsx, xls and ods. A cell gives its stored value, and a line in a message is a row of the sheet.

mod archive;
mod biff;
mod book;
mod excel;
mod ods;
mod review;
mod sheet;

use book::Workbook;
pub(super) use sheet::{DATE_MARK, UNCALCULATED};

use super::grid::Grid;
use crate::message::message;
use crate::option;
use crate::read::fault::{Fault, Parsed, listed, quoted};
use crate::read::foreign;
use crate::read::limits::RELATIONS;
use crate::read::names::pick;
use crate::read::network::Network;
use crate::read::note::Note;
use crate::read::options::ReadOptions;

const ZIP_MARK: &[u8] = b"PK\x03\x04";
/// The container of xls files, and of any Office file with a password.
const OFFICE_MARK: &[u8] = b"\xd0\xcf\x11\xe0";

pub(in crate::read) fn has_mark(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_MARK) || bytes.starts_with(OFFICE_MARK)
}

fn open(bytes: &[u8]) -> Parsed<Box<dyn Workbook + '_>> {
    if bytes.starts_with(OFFICE_MARK) {
        return Ok(Box::new(excel::open_xls(bytes)?));
    }
    let mut archive = archive::Archive::open(bytes)?;
    if archive.text("mimetype")?.is_some_and(|kind| kind.contains("opendocument.spreadsheet")) {
        return Ok(Box::new(ods::open(&mut archive)?));
    }
    let others = [
        ("xl/workbook.bin", "a binary xlsb workbook", "save it as xlsx"),
        ("word/document.xml", "a Word document", "copy the table into a spreadsheet"),
        ("content.xml", "an OpenDocument file other than a spreadsheet", "copy the table into a spreadsheet"),
        ("Index/Document.iwa", "a Numbers document", "export it as xlsx or CSV"),
    ];
    match others.into_iter().find(|(part, ..)| archive.has(part)) {
        Some((_, what, advice)) => Err(foreign::refusal(what, advice)),
        None if !archive.has("[Content_Types].xml") && !archive.has("xl/workbook.xml") => {
            Err(foreign::refusal("a zip archive", "unpack it first"))
        }
        None => Ok(Box::new(excel::open_xlsx(bytes, &mut archive)?)),
    }
}

/// Hands `read` the first sheet that is not hidden. A formula that failed is an empty cell there.
pub(in crate::read) fn read_first(bytes: &[u8], read: impl FnOnce(&Grid) -> Parsed<()>) -> Parsed<()> {
    let mut workbook = open(bytes)?;
    let first = workbook.sheets().iter().position(|&(_, is_hidden)| !is_hidden);
    let mut sheet = workbook.sheet(first.ok_or_else(|| Fault::new("the workbook shows no sheet"))?)?;
    let failed: Vec<_> = sheet.cells.extract_if(.., |cell| cell.has_failed()).collect();
    read(&sheet.grid(0)?).map_err(|fault| review::explain(fault, &sheet, failed.iter()))
}

/// The table on the sheet of this name or number, or else on the only one that shows.
pub(in crate::read) fn table(bytes: &[u8], wanted: Option<&str>) -> Parsed<Grid> {
    let mut workbook = open(bytes)?;
    let (names, is_hidden): (Vec<_>, Vec<_>) = workbook.sheets().into_iter().unzip();
    let shown: Vec<_> = (0..RELATIONS.check(names.len())?).filter(|&at| !is_hidden[at]).collect();
    let at = match (wanted, &shown[..]) {
        (Some(wanted), _) => pick(wanted, &names, &option::SHEET)?,
        (None, &[only]) => only,
        (None, _) => {
            let names = listed(shown.iter().map(|&at| &names[at]));
            return Err(Fault::new(format!("this has the sheets {names}; add `#` and one of them to the file's name")));
        }
    };
    workbook.sheet(at)?.grid(0)
}

/// Reads the chosen sheet, or else the only visible one that holds a game.
pub(in crate::read) fn read<'a>(
    bytes: &[u8],
    options: &'a ReadOptions,
    read_table: impl Fn(&Grid) -> Parsed<Network<'a>>,
) -> Parsed<Network<'a>> {
    let mut workbook = open(bytes)?;
    let (names, is_hidden): (Vec<_>, Vec<_>) = workbook.sheets().into_iter().unzip();
    RELATIONS.check(names.len())?;
    let (hidden, wanted): (Vec<_>, Vec<_>) = match &options.sheet {
        Some(wanted) => (Vec::new(), vec![pick(wanted, &names, &option::SHEET)?]),
        None => (0..names.len()).partition(|&at| is_hidden[at]),
    };
    // The fault of the largest sheet is the one to report, as the others are likely notes.
    let (mut readable, mut network, mut failure) = (Vec::new(), None, None::<(usize, Fault)>);
    let mut rosters = Vec::new();
    for at in wanted {
        let mut size = usize::MAX;
        let read = workbook.sheet(at).and_then(|mut sheet| {
            let grid = sheet.grid(options.skip_lines)?;
            size = grid.rows_from(0).map(|row| row.width() - 1).sum();
            review::review(&sheet, read_table(&grid), options)
        });
        match read {
            Ok(found) if found.is_roster() => rosters.push((&names[at], size, found)),
            Ok(found) => {
                readable.push(&names[at]);
                network = Some((size, found));
            }
            Err(fault) if failure.as_ref().is_none_or(|&(largest, _)| size > largest) => {
                let message = message!("in sheet {}: {}", quoted(&names[at]), fault.message);
                failure = Some((size, Fault { message, ..fault }));
            }
            Err(_) => {}
        }
    }
    // A list of people or of rooms is the game only if no other sheet has one, or would with some answers.
    if network.is_none() && failure.as_ref().is_none_or(|(_, fault)| fault.doubts.is_empty()) {
        readable.extend(rosters.iter().map(|&(name, ..)| name));
        network = rosters.pop().map(|(_, size, found)| (size, found));
    }
    let hidden = listed(hidden.into_iter().map(|at| &names[at]));
    let hidden = (!hidden.is_empty()).then(|| message!("hidden and not read: {hidden}; see {}", option::SHEET));
    match (network, failure) {
        _ if readable.len() > 1 => Err(Fault::new(message!(
            "the sheets {} could each be the game; choose one with {}",
            listed(readable),
            option::SHEET
        ))),
        (Some((size, _)), Some((larger, fault))) if larger > size => Err(Fault {
            message: message!("{} (or read {} with {})", fault.message, listed(readable), option::SHEET),
            ..fault
        }),
        (Some((_, mut network)), _) => {
            network.notes.push(Note::fact(format!("sheet {}", listed(readable))));
            network.notes.extend(hidden.map(Note::guess));
            Ok(network)
        }
        (None, failure) => {
            let mut fault = failure.map_or_else(|| Fault::new("the workbook shows no sheet"), |(_, fault)| fault);
            if let Some(hidden) = hidden {
                fault.message.push(message!(" ({})", hidden));
            }
            Err(fault)
        }
    }
}
