//! Reads a partition: a result of `--json`, a list of lists, or a table of agent and group.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::bytes::{display_name, read_bytes, unpack};
use super::fault::{AtLine, Fault, Parsed, listed, quoted};
use super::json::{self, Piece};
use super::names::{Roster, fold, is_spreadsheet_error, suggestion};
use super::options::ReadOptions;
use super::table::grid::{Grid, Row};
use super::table::{delimited, titles, workbook};
use super::text::{self, LineFinder};
use crate::{Game, Partition, Placement, Result};

const GROUP_TITLES: [&str; 7] = ["group", "coalition", "team", "table", "cluster", "community", "part"];

/// Reads a partition of the game's agents; `-` is standard input.
pub fn read_partition(path: impl AsRef<Path>, game: &Game) -> Result<Partition> {
    let path = path.as_ref();
    read_partition_bytes(&display_name(path), read_bytes(path)?, game)
}

/// Reads a partition from a file's content. `name` stands in messages.
pub fn read_partition_bytes(name: &str, bytes: impl Into<Vec<u8>>, game: &Game) -> Result<Partition> {
    parse(bytes.into(), game).map_err(|fault| fault.in_file(name))
}

/// Reads an earlier partition, from which people may have left and to which some may have come.
pub fn read_placement(path: impl AsRef<Path>, game: &Game) -> Result<Placement> {
    let path = path.as_ref();
    let placement = seat(read_bytes(path)?, game, Some(Vec::new())).and_then(|seating| {
        let (placed, strangers) =
            (seating.seats[..seating.occupants].iter().flatten().count(), seating.strangers.unwrap_or_default());
        if placed == 0 {
            return Err(Fault::new(format!("this places none of the game's agents; it names {}", listed(&strangers))));
        }
        Ok(Placement { labels: seating.seats.into_iter().map(|seat| Some(seat?.0)).collect(), strangers })
    });
    placement.map_err(|fault| fault.in_file(&display_name(path)))
}

pub(super) fn parse(bytes: Vec<u8>, game: &Game) -> Parsed<Partition> {
    seat(bytes, game, None)?.finish()
}

fn seat(bytes: Vec<u8>, game: &Game, strangers: Option<Vec<String>>) -> Parsed<Seating> {
    let (seats, occupants) = (vec![None; game.agent_count()], game.occupants().len());
    let mut seating = Seating { roster: Roster::default(), seats, occupants, strangers };
    for agent in game.agents() {
        seating.roster.add(game.name(agent).into())?;
    }
    let bytes = unpack(bytes)?;
    if let Some(groups) = as_written(&bytes, &seating.roster) {
        return Ok(Seating { seats: groups.into_iter().map(|group| Some((group, 0))).collect(), ..seating });
    }
    if workbook::has_mark(&bytes) {
        workbook::read_first(&bytes, |grid| seating.read_table(grid))?;
        return Ok(seating);
    }
    let (text, _) = text::decode(bytes, &ReadOptions::default())?;
    match text.trim_start().chars().next() {
        Some('{') => seating.read_result(&text)?,
        Some('[') => seating.read_lists(&text, json::whole(&text)?)?,
        _ => seating.read_table(&delimited::split(&text, None)?)?,
    }
    Ok(seating)
}

/// Whether a spreadsheet would run the name as a formula, once the apostrophes before it are gone. Our tables put one
/// more apostrophe before such a name.
pub(crate) fn is_formula(name: &str) -> bool {
    let bare = name.trim_start_matches('\'');
    bare.starts_with(['\t', '\r']) || bare.trim_start().starts_with(['=', '+', '-', '@'])
}

/// The partition in a table that is still as `solve` wrote it.
///
/// It is read letter for letter: two names may differ only in the blanks and line ends that other tables lose.
fn as_written(bytes: &[u8], roster: &Roster) -> Option<Vec<usize>> {
    let mut table = csv::Reader::from_reader(bytes);
    table.headers().ok()?.iter().take(2).eq(["agent", "group"]).then_some(())?;
    let mut groups = vec![None; roster.names().len()];
    for row in table.records() {
        let row = row.ok()?;
        let name = row[0].strip_prefix('\'').filter(|name| is_formula(name)).unwrap_or(&row[0]);
        if groups[roster.find_exactly(name)?].replace(row[1].parse::<usize>().ok()?).is_some() {
            return None;
        }
    }
    groups.into_iter().collect()
}

struct Seating {
    roster: Roster,
    /// Each agent's group and line.
    seats: Vec<Option<(usize, usize)>>,
    /// The names after so many are those of rooms.
    occupants: usize,
    /// The names that the game lacks, unless those are an error.
    strangers: Option<Vec<String>>,
}

impl Seating {
    fn seat(&mut self, name: &str, found: Option<usize>, group: usize, line: usize) -> Parsed<()> {
        let complaint = match found.map(|agent| self.seats[agent].replace((group, line))) {
            Some(None) => return Ok(()),
            Some(Some((_, first))) => format!("{} stands here and on line {first}; keep one", quoted(name)),
            None if let Some(strangers) = &mut self.strangers => {
                strangers.push(name.into());
                return Ok(());
            }
            None => format!("{} is not an agent of the game{}", quoted(name), suggestion(name, self.roster.names())),
        };
        Err(Fault::at(line, complaint).about([name]))
    }

    fn has_rooms(&self) -> bool {
        self.occupants < self.seats.len()
    }

    fn seat_room(&mut self, name: &str, group: usize, line: usize) -> Parsed<()> {
        match self.find_in_cell(name).filter(|&room| room >= self.occupants) {
            Some(room) => self.seat(name, Some(room), group, line),
            None if self.strangers.is_some() => Ok(()),
            None => {
                let rooms = &self.roster.names()[self.occupants..];
                Err(Fault::at(
                    line,
                    format!(
                        "{} is not a room{}; the rooms are {}",
                        quoted(name),
                        suggestion(name, rooms),
                        listed(rooms)
                    ),
                ))
            }
        }
    }

    fn read_result(&mut self, text: &str) -> Parsed<()> {
        let members = json::members(text)?;
        let under = |name| {
            members.iter().find(|(key, value)| key.text().as_deref() == Some(name) && !value.is_null()).map(|it| it.1)
        };
        let missing =
            || Fault::new("this holds no `partition`; give a result that has one, or a list of lists of names");
        self.read_lists(text, under("partition").ok_or_else(missing)?)?;
        let Some(rooms) = under("rooms").filter(|_| self.has_rooms()) else { return Ok(()) };
        let line = LineFinder::new(text).line_of(rooms.raw());
        for (group, room) in
            rooms.items("a list of the coalitions' rooms").at(line)?.enumerate().filter(|it| !it.1.is_null())
        {
            self.seat_room(&room.text().ok_or_else(|| room.is_not("a room's name")).at(line)?, group, line)?;
        }
        Ok(())
    }

    fn read_lists(&mut self, text: &str, lists: Piece) -> Parsed<()> {
        let mut lines = LineFinder::new(text);
        for (group, coalition) in lists.items("a list of coalitions").at(lines.line_of(lists.raw()))?.enumerate() {
            for member in coalition.items("a coalition, as a list of names").at(lines.line_of(coalition.raw()))? {
                let line = lines.line_of(member.raw());
                let name = member.text().ok_or_else(|| member.is_not("an agent's name")).at(line)?;
                self.seat(&name, self.roster.find(&name), group, line)?;
            }
        }
        Ok(())
    }

    fn find_in_cell(&self, cell: &str) -> Option<usize> {
        let guarded = cell.strip_prefix('\'').and_then(|name| self.roster.find(name));
        guarded.filter(|_| is_formula(cell)).or_else(|| self.roster.find(cell)).or(guarded)
    }

    fn read_table(&mut self, grid: &Grid) -> Parsed<()> {
        let titled =
            |row: Row, titles: &[&str]| row.filled().find(|(_, cell)| titles.contains(&&*fold(cell))).map(|(at, _)| at);
        let header = grid.rows_from(0).take(10).enumerate().find_map(|(at, row)| {
            let (rooms, groups) = (titled(row, &["room"]), titled(row, &GROUP_TITLES));
            Some((
                at + 1,
                titled(row, titles::PERSON)?,
                if self.has_rooms() { rooms.or(groups) } else { groups.or(rooms) }?,
            ))
            .filter(|_| grid.height() > self.occupants || self.find_in_cell(row.cell(0)).is_none())
        });
        let (first, names, groups) = header.unwrap_or_else(|| {
            // Rows above one for each agent are a header if they name no agent.
            let spare = grid.rows_from(0).take(grid.height().saturating_sub(self.occupants));
            (spare.take_while(|row| self.find_in_cell(row.cell(0)).is_none()).count(), 0, 1)
        });
        let mut labels = FxHashMap::default();
        for row in grid.rows_from(first) {
            let (name, label) = (row.cell(names), row.cell(groups));
            if label.is_empty() || is_spreadsheet_error(label) {
                return Err(Fault::at(
                    row.line,
                    format!("{} has no group; write agent and group on each row", quoted(name)),
                )
                .about([name]));
            }
            let next = labels.len();
            let group = *labels.entry(fold(label)).or_insert(next);
            if group == next && self.has_rooms() {
                self.seat_room(label, group, row.line)?;
            }
            self.seat(name, self.find_in_cell(name), group, row.line)?;
        }
        Ok(())
    }

    fn finish(self) -> Parsed<Partition> {
        let absent: Vec<_> =
            self.roster.names().iter().zip(&self.seats[..self.occupants]).filter(|(_, seat)| seat.is_none()).collect();
        if !absent.is_empty() {
            let names = listed(absent.iter().map(|(name, _)| name));
            return Err(Fault::new(format!("no coalition holds {names}; every agent needs one, if only alone")));
        }
        Ok(Placement { labels: self.seats.into_iter().map(|seat| Some(seat?.0)).collect(), strangers: Vec::new() }
            .completed())
    }
}
