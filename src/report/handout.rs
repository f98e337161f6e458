//! The list that everyone gets: groups and names, and nothing of what anyone wished for.

use std::io::{self, Write};
use std::path::Path;

use html_escape::encode_text;
use itertools::Itertools;
use rust_xlsxwriter::{Format, FormatBorder, Workbook, XlsxError};

use super::Report;
use super::render::table::{as_cell, quoted_cell};
use crate::output::write_whole;
use crate::read::names::sort_key;
use crate::words::text::printable;
use crate::{Carried, Error, Game, Partition, Result};

/// Writes a hand-out in one format.
pub(crate) type HandoutWriter = fn(&Handout, &mut dyn Write) -> io::Result<()>;

const STYLE: &str = "\
body { font: 11pt/1.35 system-ui, sans-serif; margin: 1.5em auto; max-width: 60em; padding: 0 1em }
h1 { font-size: 16pt }
h2 { font-size: 12pt; margin: 0 0 .3em }
.groups { display: flex; flex-wrap: wrap; gap: 1.2em; align-items: flex-start }
section { flex: 1 1 14em; break-inside: avoid }
table { border-collapse: collapse; width: 100% }
th, td { border-bottom: 1px solid #bbb; padding: .15em .8em .15em 0; text-align: left; vertical-align: top }
tr { break-inside: avoid }
.names { break-before: page; margin-top: 2em }
@page { margin: 15mm }
@media print { body { margin: 0; max-width: none } .names { margin-top: 0 } }";

/// A partition as a table of group, name and any carried columns. It holds no wish, objection or utility.
///
/// ```
/// use hedonash::{Handout, Partition, ReadOptions, read_game_bytes};
/// let mut options = ReadOptions::default();
/// options.carry = vec!["Meal".into()];
/// let loaded = read_game_bytes("guests.csv", "Name,Meal,Friends\nBo,fish,Ann\nAnn,,\n", &options)?;
/// let mut table = Vec::new();
/// Handout::new(&loaded.game, &Partition::from_labels([0, 0]), &loaded.carried).write_csv(&mut table).unwrap();
/// assert_eq!(table, b"Group,Name,Meal\n1,Ann,\n1,Bo,fish\n");
/// # Ok::<(), hedonash::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Handout {
    titles: Vec<String>,
    /// By group, and within one by name. Each starts with its group and its name.
    rows: Vec<Vec<String>>,
    /// The column by which people look for themselves.
    name_column: usize,
    has_rooms: bool,
}

impl Handout {
    /// Groups are numbered as in the report, or named by their rooms. `carried` is [`Loaded::carried`](crate::Loaded::carried).
    pub fn new(game: &Game, partition: &Partition, carried: &[Carried]) -> Self {
        let repeats_names = |column: &Carried| game.occupants().map(|agent| game.name(agent)).eq(&column.cells);
        let carried = carried.iter().filter(|column| !repeats_names(column)).collect_vec();
        let is_id = |name: &str| name.contains('@') || name.contains(char::is_numeric);
        let has_ids =
            carried.first().is_some_and(|first| first.is_name) && game.occupants().all(|it| is_id(game.name(it)));
        let (rooms, name_column) = (game.room_names(partition), 1 + usize::from(has_ids));
        let mut rows = Vec::new();
        for (position, members) in partition.coalitions().iter().enumerate() {
            let room = rooms.as_ref().and_then(|rooms| rooms[position].clone());
            let place = (game.room_of(members), room.as_deref().map(sort_key), position);
            let group = room.unwrap_or_else(|| (position + 1).to_string());
            for &agent in game.occupants_of(members) {
                let cells = carried.iter().map(|column| column.cells.get(agent.index()).cloned().unwrap_or_default());
                rows.push((
                    place.clone(),
                    [group.clone(), game.name(agent).into()].into_iter().chain(cells).collect_vec(),
                ));
            }
        }
        rows.sort_by_cached_key(|(place, row)| (place.clone(), sort_key(&row[name_column])));
        let own = [if rooms.is_some() { "Room" } else { "Group" }, if has_ids { "Agent" } else { "Name" }];
        Self {
            titles: own.into_iter().chain(carried.iter().map(|column| column.title.as_str())).map_into().collect(),
            rows: rows.into_iter().map(|(_, row)| row).collect(),
            name_column,
            has_rooms: rooms.is_some(),
        }
    }

    /// Writes the file in the format that its name ends in: `xlsx`, `csv` or `html`. It appears only once it is whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let write = Self::writer_for(path.as_ref())?;
        write_whole(path.as_ref(), &[], |out| write(self, out))
    }

    pub(crate) fn writer_for(path: &Path) -> Result<HandoutWriter> {
        match path.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
            Some("xlsx") => Ok(Self::write_xlsx),
            Some("html" | "htm") => Ok(Self::write_html),
            None | Some("csv") => Ok(Self::write_csv),
            Some(_) => Err(Error::Invalid(format!(
                "{}: end a hand-out's name in .xlsx, .csv or .html; for a PDF, print the page from a browser",
                path.display()
            ))),
        }
    }

    fn by_name(&self) -> impl Iterator<Item = &Vec<String>> {
        self.rows.iter().sorted_by_cached_key(|row| sort_key(&row[self.name_column]))
    }

    /// The columns of the list by name, which starts with the names.
    fn name_first(&self) -> Vec<usize> {
        [self.name_column, 0].into_iter().chain(1..self.titles.len()).unique().collect()
    }

    /// One table, by group. An apostrophe stands before any cell that a spreadsheet would run or change, such as `007`.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let rows = || [&self.titles].into_iter().chain(&self.rows);
        // Without the byte-order mark, Excel takes UTF-8 for the local code page.
        if !rows().flatten().all(|cell| cell.is_ascii()) {
            out.write_all("\u{feff}".as_bytes())?;
        }
        let cell = |(column, text): (usize, &String)| match as_number(text) {
            Some(_) if column != 1 || !text.contains(['-', '.']) => text.clone(),
            _ if would_change(text) => quoted_cell(format!("'{text}").into()).into_owned(),
            _ => as_cell(text).into_owned(),
        };
        rows().try_for_each(|row| writeln!(out, "{}", row.iter().enumerate().map(cell).format(",")))
    }

    /// A workbook with a sheet by group and one by name. Names are stored as text.
    pub fn write_xlsx(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&self.workbook().map_err(io::Error::other)?)
    }

    fn workbook(&self) -> std::result::Result<Vec<u8>, XlsxError> {
        let (mut book, bold) = (Workbook::new(), Format::new().set_bold());
        let by_group = ("By group", self.rows.iter().collect_vec(), (0..self.titles.len()).collect());
        for (name, rows, columns) in [by_group, ("By name", self.by_name().collect(), self.name_first())] {
            let sheet = book.add_worksheet().set_name(name)?;
            sheet.write_row_with_format(0, 0, columns.iter().map(|&column| &self.titles[column]), &bold)?;
            for (at, row) in rows.iter().enumerate() {
                let opens_group = columns[0] == 0 && (at == 0 || rows[at - 1][0] != row[0]);
                let look =
                    Format::new().set_border_top(if opens_group { FormatBorder::Thin } else { FormatBorder::None });
                let text = look.clone().set_num_format("@");
                for (place, &column) in (0..).zip(&columns) {
                    match as_number(&row[column]).filter(|_| column != 1) {
                        Some(number) => sheet.write_number_with_format(at as u32 + 1, place, number, &look)?,
                        None => sheet.write_string_with_format(at as u32 + 1, place, &row[column], &text)?,
                    };
                }
            }
            sheet.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?.set_print_fit_to_pages(1, 0).autofit();
        }
        book.save_to_buffer()
    }

    /// A page to print: a block for each group, and on a new sheet the list by name. It loads nothing else.
    pub fn write_html(&self, out: &mut dyn Write) -> io::Result<()> {
        let safe = |text: &str| encode_text(&printable(&text.replace('\n', " "))).into_owned();
        let line = |row: &[String], columns: &[usize], tag: &str| {
            let cells = columns.iter().map(|&column| format!("<{tag} dir=\"auto\">{}</{tag}>", safe(&row[column])));
            format!("<tr>{}</tr>", cells.format(""))
        };
        let table = |rows: &mut dyn Iterator<Item = &Vec<String>>, columns: &[usize]| {
            let head = if columns.len() > 1 {
                format!("<thead>{}</thead>", line(&self.titles, columns, "th"))
            } else {
                String::new()
            };
            format!("<table>{head}\n{}\n</table>", rows.map(|row| line(row, columns, "td")).format("\n"))
        };
        let (title, noun) = if self.has_rooms { ("Rooms", "") } else { ("Groups", "Group ") };
        writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">")?;
        writeln!(out, "<meta name=\"viewport\" content=\"width=device-width\">\n<title>{title}</title>")?;
        writeln!(out, "<style>\n{STYLE}\n</style>\n<h1>{title}</h1>\n<div class=\"groups\">")?;
        let columns = self.name_first().into_iter().filter(|&column| column > 0).collect_vec();
        for group in self.rows.chunk_by(|a, b| a[0] == b[0]) {
            writeln!(
                out,
                "<section><h2>{noun}{}</h2>\n{}</section>",
                safe(&group[0][0]),
                table(&mut group.iter(), &columns)
            )?;
        }
        let list = table(&mut self.by_name(), &self.name_first());
        writeln!(out, "</div>\n<div class=\"names\"><h1>By name</h1>\n{list}</div>\n</html>")
    }
}

/// The number, if a spreadsheet would show it just as it is written.
fn as_number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| text.len() < 12 && number.is_finite() && number.to_string() == text)
}

/// Whether a spreadsheet would take the text for a number, a date or a truth value, and write it in its own way.
fn would_change(text: &str) -> bool {
    let is_figures = text.chars().all(|mark| mark.is_ascii_digit() || " .,:/-+%$€£()eE".contains(mark));
    (is_figures && text.contains(|mark: char| mark.is_ascii_digit()) && !text.starts_with(['e', 'E']))
        || ["true", "false"].iter().any(|word| word.eq_ignore_ascii_case(text))
}

impl Report<'_> {
    /// Gives the report the columns for its [hand-out](Report::handout).
    #[must_use]
    pub fn carrying(self, carried: &[Carried]) -> Self {
        Self { carried: carried.into(), ..self }
    }

    /// The partition as a list to hand out; `None` if the result has none.
    pub fn handout(&self) -> Option<Handout> {
        self.evaluation().map(|found| Handout::new(self.problem.game(), found.partition, &self.carried))
    }
}
