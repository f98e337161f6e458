//! What people think of rooms: columns that name rooms in order, or a column of grades for each room.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::entries::Entries;
use super::fault::{Fault, Parsed, listed, quoted};
use super::limits::VALUES;
use super::network::Network;
use super::note::Note;
use super::table::decimals::Decimals;
use super::table::lists::is_no_one;
use super::table::meaning::{meaning, place, says_ranks};
use super::table::room_table::RoomTable;
use super::table::{grades, titles};
use super::values::RankValues;
use super::{Role, number};
use crate::message::message;
use crate::option;
use crate::words::text::counted;
use crate::{Agent, Room, Value};

/// The room that the column's cells grade, if they do not name rooms themselves.
pub(super) fn graded(column: &Entries, table: &RoomTable) -> Option<usize> {
    // Where rooms are numbered, `Choice [1]` holds their numbers.
    let is_place = titles::stems(&column.title).any(|(_, subject)| number::is_numeric(subject))
        && column.cells.iter().all(|entry| table.find(&entry.text).is_some());
    table.in_title(&column.title).filter(|_| !is_place && column.role != Role::Needs)
}

/// Without a table of rooms, they are those that the columns name, and have no limit.
pub(super) fn collect_rooms(columns: &[Entries], table: &mut RoomTable, network: &Network) -> Parsed<()> {
    let is_grade = |cell: &str| {
        number::is_numeric(cell) || grades::place(cell).is_some() || network.options.on_scale(cell).is_some()
    };
    for column in columns.iter().filter(|column| matches!(column.role, Role::Room | Role::AvoidRoom)) {
        let subject = titles::stems(&column.title).map(|(_, subject)| subject).next().unwrap_or(&column.title);
        let is_room = meaning(subject).is_none() && place(subject).is_none()
            || subject == column.title && number::is_numeric(subject);
        let names = if is_room && column.cells.iter().all(|entry| is_grade(&entry.text)) {
            vec![(column.line, subject)]
        } else {
            let cells = column
                .cells
                .iter()
                .flat_map(|entry| entry.text.split([',', ';', '\n']).map(|name| (entry.line, name.trim())));
            cells.filter(|(_, name)| !is_no_one(name)).collect()
        };
        for (line, name) in names {
            if table.directory.find(name).is_none() {
                table.add(name, Room::default()).map_err(|fault| column.fault(line, fault.message))?;
            }
        }
    }
    let names = listed(table.directory.names());
    table.notes.push(Note::guess(message!(
        "the rooms {names} (of any size; see {} and {})",
        option::ROOMS,
        option::MAX_SIZE
    )));
    Ok(())
}

/// Adds the agents' values for the rooms.
pub(super) fn read(columns: &[&Entries], table: &RoomTable, network: &mut Network) -> Parsed<()> {
    let (mut values, first) = (FxHashMap::default(), network.names.len());
    for role in [Role::Room, Role::AvoidRoom] {
        let (grids, lists): (Vec<_>, Vec<_>) =
            columns.iter().filter(|column| column.role == role).partition_map(|&column| match graded(column, table) {
                Some(room) => itertools::Either::Left((column, room)),
                None => itertools::Either::Right(column),
            });
        let mut given = grades_of(&grids, role, network)?;
        given.extend(named_in(&lists, role, table, network)?);
        for (agent, room, value) in given {
            // A room that is named at two ranks has the better one, and an objection outweighs both.
            let held = values.entry((agent, room)).or_insert_with(|| value.clone());
            if role == Role::AvoidRoom || value > *held {
                *held = value;
            }
        }
    }
    VALUES.check(values.len())?;
    let values = values.into_iter().filter(|(_, value)| !value.is_zero());
    network
        .room_values
        .extend(values.map(|((agent, room), value)| (Agent::new(agent), Agent::new(first + room), value)));
    Ok(())
}

/// An agent, a room, and the one's value for the other.
type Given = Vec<(usize, usize, Value)>;

/// Several columns are ranks. So is the order within one column's cells, if its title or an option says so.
fn named_in(columns: &[&Entries], role: Role, table: &RoomTable, network: &mut Network) -> Parsed<Given> {
    let (options, Some(first)) = (network.options, columns.first()) else { return Ok(Vec::new()) };
    let numbers: Option<Vec<_>> = columns.iter().map(|column| Some(place(&column.title)?.number)).collect();
    let order = (0..columns.len()).sorted_by_key(|&at| numbers.as_ref().map(|numbers| numbers[at])).collect_vec();
    let is_stated =
        options.room_value.len() > 1 || columns.len() > 1 || options.ranks == Some(true) || says_ranks(&first.title);
    let is_ranked = role == Role::Room && is_stated && (options.room_value.len() > 1 || options.ranks != Some(false));
    let mut named = Vec::new();
    for (rank, column) in order.iter().map(|&at| columns[at]).enumerate() {
        for entry in &column.cells {
            let rooms = table.listed_in(&entry.text).map_err(|fault| column.fault(entry.line, fault.message))?;
            let rank = |position| {
                if !is_ranked {
                    0
                } else if columns.len() == 1 {
                    position
                } else {
                    rank
                }
            };
            named.extend(rooms.into_iter().enumerate().map(|(position, room)| (entry.agent, room, rank(position))));
        }
    }
    let titles = listed(order.iter().map(|&at| &columns[at].title));
    if role == Role::AvoidRoom {
        let objection = options.objection_value.clone().unwrap_or(Value::from(-1));
        network
            .notes
            .push(Note::fact(message!("{objection} ({}) for each room under {titles}", option::OBJECTION_VALUE)));
        return Ok(named.into_iter().map(|(agent, room, _)| (agent, room, objection.clone())).collect());
    }
    let count =
        named.iter().map(|&(.., rank)| rank + 1).max().unwrap_or(1).max(if is_ranked { columns.len() } else { 1 });
    let values = RankValues::new(count, &options.room_value, option::ROOM_VALUE)
        .map_err(|it| first.fault(first.line, it.message))?;
    network.notes.push(Note::fact(message!("{values} ({}) for the rooms under {titles}", option::ROOM_VALUE)));
    Ok(named.into_iter().map(|(agent, room, rank)| (agent, room, values.of(rank))).collect())
}

/// Grades are values, unless they are places such as `2nd`, or the question or an option says that they are ranks.
fn grades_of(columns: &[(&Entries, usize)], role: Role, network: &mut Network) -> Parsed<Given> {
    let (options, Some(&(first, _))) = (network.options, columns.first()) else { return Ok(Vec::new()) };
    if let Some((column, _)) = columns.iter().duplicates_by(|(_, room)| room).next() {
        return Err(column
            .fault(column.line, format!("{} grades a room that has a column already; give each one", column.label())));
    }
    let cells =
        || columns.iter().flat_map(|&(column, room)| column.cells.iter().map(move |entry| (column, room, entry)));
    let decimals = Decimals::among(cells().map(|(.., entry)| entry.text.as_str()), first.expects_commas, options);
    let (mut given, mut has_places) = (Vec::new(), false);
    for (column, room, entry) in cells() {
        let value = match (options.on_scale(&entry.text), grades::place(&entry.text)) {
            (Some(value), _) => value.clone(),
            (None, Some(place)) => {
                has_places = true;
                Value::from(place as i64)
            }
            _ if is_no_one(&entry.text) => continue,
            _ => decimals.plain(&entry.text).and_then(|plain| number::value(&plain)).map_err(|fault| {
                let mend = message!("or give words their values with {}", option::SCALE);
                column.fault(entry.line, message!("under {}, {}, {}", column.label(), fault.message, mend))
            })?,
        };
        given.push((entry.agent, room, if role == Role::AvoidRoom { value.clone().min(-&value) } else { value }));
    }
    let question = titles::stems(&first.title).next().map_or("", |(question, _)| question);
    let mut captions =
        network.plan.iter().flat_map(|plan| plan.captions.iter().chain(plan.columns.first().map(|it| &it.title)));
    let is_stated = options.scale.is_empty() && (says_ranks(question) || captions.any(|text| says_ranks(text)));
    let by_option = (options.room_value.len() > 1).then_some(true).or(options.ranks);
    let titles = format!("the grades of {} from {} on", counted(columns.len(), "room"), first.label());
    if role == Role::AvoidRoom || !(has_places || by_option.unwrap_or(is_stated)) {
        if by_option.is_none() && options.scale.is_empty() && could_be_ranks(&given) {
            let mend = message!("pass {} if 1 is the best, or {}", option::RANKS.on(), option::RANKS.off());
            return Err(
                first.fault(first.line, message!("each person gives the rooms 1, 2, 3 and so on once; {}", mend))
            );
        }
        network.notes.push(Note::fact(titles));
        return Ok(given);
    }
    given.retain(|(.., value)| !value.is_zero());
    let rank = |value: &Value| {
        let rank = value.to_i64().and_then(|rank| usize::try_from(rank - 1).ok());
        rank.ok_or_else(|| {
            Fault::at(
                first.line,
                message!(
                    "{} is no rank of a room; if these are values, pass {}",
                    quoted(&value.to_string()),
                    option::RANKS.off()
                ),
            )
        })
    };
    let ranks: Vec<_> = given.iter().map(|(.., value)| rank(value)).try_collect()?;
    let values =
        RankValues::new(ranks.iter().max().map_or(1, |last| last + 1), &options.room_value, option::ROOM_VALUE)?;
    network.notes.push(Note::fact(message!("ranks worth {values} ({}) for {titles}", option::ROOM_VALUE)));
    Ok(given.into_iter().zip(ranks).map(|((agent, room, _), rank)| (agent, room, values.of(rank))).collect())
}

/// Whether everyone gives each number from 1 to some highest once, and some give several.
fn could_be_ranks(given: &Given) -> bool {
    let rows = given.iter().filter(|(.., value)| !value.is_zero()).map(|(agent, _, value)| (agent, value.to_i64()));
    let rows = rows.into_group_map();
    rows.values().any(|row| row.len() > 1)
        && rows.values().all(|row| row.iter().copied().sorted().eq((1..=row.len() as i64).map(Some)))
}
