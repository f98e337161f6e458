//! The table of `--rooms`: a row for each room, with its name, its seats and what it offers.

use std::cmp::Reverse;

use itertools::Itertools;

use super::directory::Directory;
use super::grid::{Grid, Row};
use super::header::HEADER_ROWS;
use super::meaning::mentions;
use super::titles::{self, stems};
use super::vocabulary::{FEWEST, MOST, OPTIONAL, ROOM, SEATS, YES, has};
use crate::Room;
use crate::read::ReadOptions;
use crate::read::fault::{AtLine, Fault, Parsed, listed, quoted};
use crate::read::limits::ROOMS;
use crate::read::names::{fold, is_spreadsheet_error, suggestion, tidy};
use crate::read::note::Note;
use crate::read::number::{self, is_digits, is_numeric};
use crate::read::table::lists::{Lists, is_no_one};
use crate::words::text::counted;

#[derive(Clone)]
pub(in crate::read) struct RoomTable<'a> {
    /// The rooms' names, by which cells may refer to them as to people.
    pub directory: Directory<'a>,
    pub rooms: Vec<Room>,
    /// What a room is called, such as `Table`. It goes before the names if a person has one of them.
    pub noun: String,
    /// The further columns, each with its title and a cell for each room.
    pub offers: Vec<(String, Vec<String>)>,
    pub notes: Vec<Note>,
}

impl<'a> RoomTable<'a> {
    pub fn empty(options: &'a ReadOptions) -> Self {
        let (rooms, offers, notes) = Default::default();
        Self { directory: Directory::new(options), rooms, noun: "Room".into(), offers, notes }
    }

    pub fn add(&mut self, name: &str, room: Room) -> Parsed<usize> {
        if name.is_empty() {
            return Err(Fault::new("this room has no name; give it one"));
        } else if self.directory.find(name).is_some() || is_spreadsheet_error(name) {
            return Err(Fault::new(format!("{} is no name of its own; give each room one", quoted(name))));
        }
        let at = self.directory.add(name)?;
        self.rooms.push(room);
        // People write `3` for `Table 3`, and the other way round.
        match tidy(name).rsplit_once(' ') {
            Some((_, number)) if is_digits(number) => self.directory.learn(at, number),
            _ => self.directory.learn(at, &format!("{} {name}", self.noun)),
        }
        ROOMS.check(at + 1).map(|_| at)
    }

    /// The one room that the text can mean.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.directory.fitting(name).into_iter().exactly_one().ok()
    }

    /// The same, or a refusal.
    pub fn named(&self, name: &str) -> Parsed<usize> {
        self.find(name).ok_or_else(|| {
            let (hint, rooms) = (suggestion(name, self.directory.names()), listed(self.directory.names()));
            Fault::new(format!("{} is not one of the rooms {rooms}{hint}; mend it, or add the room", quoted(name)))
        })
    }

    /// The rooms that a cell lists.
    pub fn listed_in(&self, cell: &str) -> Parsed<Vec<usize>> {
        let names = Lists::of_rooms(&self.directory).names_in(cell);
        names.into_iter().map(|name| self.named(name)).collect()
    }

    /// The room that a title such as `Rover` or `Rate [Rover]` is about.
    pub fn in_title(&self, title: &str) -> Option<usize> {
        let subjects = [title].into_iter().chain(stems(title).map(|(_, subject)| subject));
        subjects.filter(|name| self.directory.is_whole(name)).find_map(|name| self.find(name))
    }

    /// Whether these are the titles of a table with a column for each room. Numbers could as well be people.
    pub fn are_titles<'t>(&self, titles: impl Iterator<Item = &'t str> + Clone) -> bool {
        let found = titles.clone().filter_map(|title| self.in_title(title)).unique().count();
        let is_stray = |title| is_numeric(title) && self.find(title).is_none();
        found > 1 && 4 * found >= 3 * self.rooms.len() && !titles.skip(1).any(is_stray)
    }

    pub fn read(grid: &Grid, options: &'a ReadOptions) -> Parsed<Self> {
        let top = grid.rows_from(0).take(HEADER_ROWS);
        let widest = top.clone().map(Row::distinct_cells).max().ok_or_else(|| Fault::new("this lists no rooms"))?;
        let first = top.clone().position(|row| row.distinct_cells() >= widest.min(2)).unwrap_or(0);
        let numbered = top.clone().position(|row| row.filled().any(|(column, cell)| column > 0 && is_numeric(cell)));
        let is_size = |title: &str| [FEWEST, MOST, SEATS].iter().any(|words| mentions(title, words));
        let is_titled = |at: usize| {
            let mut titles = grid.row(at).filled().map(|(_, title)| title);
            if widest > 1 {
                titles.any(is_size)
            } else {
                titles.any(|title| mentions(title, ROOM) && !title.contains(' '))
            }
        };
        // A caption may have two cells too. Without known titles the first widest row is taken, lest a room be lost.
        let above = first..numbered.unwrap_or(first + 1);
        let header = above.min_by_key(|&at| (Reverse(grid.row(at).distinct_cells()), !is_titled(at)));
        let header = header.filter(|&at| widest > 1 || is_titled(at));
        let rows = grid.rows_from(header.or(numbered).map_or(0, |at| at + usize::from(header.is_some())));
        let (width, line) = (rows.clone().map(Row::width).max().unwrap_or(0), grid.row(header.unwrap_or(0)).line);
        let title = |column: usize| header.map_or("", |at| grid.row(at).cell(column));
        let width = width.max(header.map_or(0, |at| grid.row(at).width()));
        let filled = |column| rows.clone().map(move |row| row.cell(column)).filter(|cell| !cell.is_empty());
        let is_name =
            |&column: &usize| mentions(title(column), ROOM) && !is_size(title(column)) && filled(column).all_unique();
        let own = (0..width).filter(is_name).min_by_key(|&column| filled(column).all(is_numeric));
        let own = own.unwrap_or_else(|| (0..width).find(|&column| filled(column).next().is_some()).unwrap_or(0));
        let others = (0..width).filter(|&column| column != own);
        let fewest = others.clone().find(|&column| mentions(title(column), FEWEST));
        let optional = others.clone().find(|&column| mentions(title(column), OPTIONAL));
        let others = others.filter(|&column| ![fewest, optional].contains(&Some(column)));
        let is_count = |&column: &usize| filled(column).any(is_numeric) && !titles::is(title(column), titles::REMARK);
        let titled = |words| others.clone().filter(|&column| mentions(title(column), words)).collect_vec();
        let candidates = [titled(MOST), titled(SEATS), others.clone().filter(is_count).collect()];
        let seats = match candidates.iter().find(|found| !found.is_empty()).map(Vec::as_slice) {
            None => None,
            Some(&[column]) => Some(column),
            Some(several) => {
                let found = several.iter().map(|column| column + 1).take(20).join(", ");
                let mend = "title one of them `seats`, and any least size `min`";
                return Err(Fault::at(line, format!("the seats could be in any of the columns {found}; {mend}")));
            }
        };
        let mut table = Self::empty(options);
        if let Some(noun) = titles::words(title(own)).into_iter().find(|word| word != "name" && has(ROOM, word)) {
            table.noun = noun.chars().take(1).flat_map(char::to_uppercase).chain(noun.chars().skip(1)).collect();
        }
        for row in rows.clone() {
            if has("total totals sum", &fold(row.cell(own))) {
                return Err(Fault::at(row.line, "this row looks like a total; take it out, or rename the room"));
            }
            let room = room_in(row, [fewest, seats, optional]).at(row.line)?;
            table.add(row.cell(own), room).at(row.line)?;
        }
        if table.rooms.is_empty() {
            return Err(Fault::at(line, "there are no rooms below this header; give each a row"));
        }
        let offers = others.filter(|&column| Some(column) != seats && !title(column).is_empty());
        let cells = |column| rows.clone().map(|row| row.cell(column).into()).collect();
        table.offers = offers.take(200).map(|column| (title(column).into(), cells(column))).collect();
        let unlimited = table.directory.names().iter().zip(&table.rooms).filter(|(_, room)| room.max.is_none());
        let unlimited =
            Some(listed(unlimited.map(|(name, _)| name))).filter(|names| seats.is_some() && !names.is_empty());
        table.notes.extend(
            unlimited
                .map(|names| Note::warning(format!("the rooms without a number of seats hold any number: {names}"))),
        );
        let total = table.rooms.iter().map(|room| room.max).sum::<Option<usize>>();
        let sizes = [seats, fewest].into_iter().flatten().map(title).filter(|title| !title.is_empty());
        let by =
            Some(listed(sizes)).filter(|titles| !titles.is_empty()).map_or_else(String::new, |it| format!(" by {it}"));
        table.notes.push(Note::fact(
            total.map_or_else(
                || "rooms without a limit".into(),
                |total| format!("rooms of {} in all", counted(total, "seat")),
            ) + &by,
        ));
        Ok(table)
    }
}

/// The room whose least size, seats and mark for being optional stand in these columns.
fn room_in(row: Row, columns: [Option<usize>; 3]) -> Parsed<Room> {
    let [fewest, seats, optional] = columns.map(|column| column.map_or("", |column| row.cell(column)));
    let count = |cell: &str| {
        let whole = number::value(cell).ok().and_then(|value| usize::try_from(value.to_i64()?).ok());
        let complaint = || Fault::new(format!("{} is no number of seats; write a whole number", quoted(cell)));
        (!cell.is_empty()).then(|| whole.filter(|&count| count <= ROOMS.most).ok_or_else(complaint)).transpose()
    };
    let is_optional = has(YES, &fold(optional));
    if !is_optional && !is_no_one(optional) && !has("n 0 false", &fold(optional)) {
        return Err(Fault::new(format!(
            "{} does not say whether the room is optional; write yes or no",
            quoted(optional)
        )));
    }
    let room = Room { min: count(fewest)?.unwrap_or(0), max: count(seats)?, optional: is_optional, ..Room::default() };
    if room.max.is_some_and(|most| most < room.min) {
        return Err(Fault::new("this room's least size is above its seats; mend one of them"));
    }
    Ok(room)
}
