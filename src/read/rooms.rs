//! Gives a game its rooms: those of `--rooms`, of its own file, or of the columns that name them.

use itertools::Itertools;

use super::entries::Entries;
use super::fault::{Fault, Parsed, listed, quoted};
use super::limits::VALUES;
use super::names::fold;
use super::network::Network;
use super::note::Note;
use super::participants::Participants;
use super::table::lists::{Lists, is_no_one};
use super::table::room_table::RoomTable;
use super::{Format, Role, further, room_ratings, room_wishes};
use crate::Agent;
use crate::message::message;
use crate::option;

pub(super) fn apply<'a>(network: &mut Network<'a>, given: Option<RoomTable<'a>>) -> Parsed<()> {
    let options = network.options;
    let columns = network.entries.extract_if(.., |it| it.role.is_about_rooms() || it.role == Role::Needs).collect_vec();
    if given.is_none() && columns.is_empty() && options.pin.is_empty() && options.room_ratings.is_none() {
        network.warn_of(
            (!options.room_value.is_empty() && network.format != Format::PrefLib)
                .then(|| message!("{} has no effect, as no column ranks rooms", option::ROOM_VALUE)),
        );
        return Ok(());
    }
    let mut table = table(network, given, &columns)?;
    network.notes.append(&mut table.notes);
    let (wishes, rules): (Vec<_>, Vec<_>) =
        columns.iter().partition(|it| matches!(it.role, Role::Room | Role::AvoidRoom));
    room_wishes::read(&wishes, &table, network)?;
    for column in rules {
        if column.role == Role::Needs {
            needs(column, &mut table, network)?
        } else {
            pin_or_bar(column, &mut table, network)?
        }
    }
    if !options.pin.is_empty() || options.room_ratings.is_some() {
        let people = Participants::of(network)?;
        pin(&people, &mut table, network)?;
        if let Some(path) = &options.room_ratings {
            further::read(path, options, |file| room_ratings::read(file, &people, &table, network))?;
        }
    }
    network.rooms = names(&table, network)?.into_iter().zip(table.rooms).collect();
    Ok(())
}

fn table<'a>(network: &mut Network<'a>, given: Option<RoomTable<'a>>, columns: &[Entries]) -> Parsed<RoomTable<'a>> {
    let (own, mut table) = (std::mem::take(&mut network.rooms), RoomTable::empty(network.options));
    match given {
        Some(given) if own.is_empty() => return Ok(given),
        Some(_) if network.format != Format::PrefLib => {
            return Err(Fault::new(message!("this game has its rooms already; leave out {}", option::ROOMS)));
        }
        Some(given) => {
            // The file's alternatives take their sizes from the table, by name or by number.
            for ((name, room), number) in own.into_iter().zip(1..) {
                let found = given.directory.find(&name).or_else(|| given.directory.find(&number.to_string()));
                let missing = || Fault::new(message!("{} has no row in the table of {}", quoted(&name), option::ROOMS));
                let mut sized = given.rooms[found.ok_or_else(missing)?].clone();
                sized.barred = room.barred;
                table.add(&name, sized)?;
            }
            table.notes = given.notes;
        }
        None if !own.is_empty() => own.into_iter().try_for_each(|(name, room)| table.add(&name, room).map(drop))?,
        None => room_wishes::collect_rooms(columns, &mut table, network)?,
    }
    if table.rooms.is_empty() {
        return Err(Fault::new(message!(
            "there are no rooms; list them in a table, and name it with {}",
            option::ROOMS
        )));
    }
    Ok(table)
}

fn pin(people: &Participants, table: &mut RoomTable, network: &Network) -> Parsed<()> {
    let lists = Lists::new(&people.directory, network.options);
    let blame = |fault: Fault| Fault::new(message!("{}: {}", option::PIN, fault.message));
    for (agents, room) in &network.options.pin {
        let room = table.named(room).map_err(blame)?;
        for name in Some(lists.names_in(agents)).filter(|names| !names.is_empty()).unwrap_or(vec![agents]) {
            table.rooms[room].pinned.extend(people.find(name).map_err(blame)?.map(Agent::new));
        }
    }
    Ok(())
}

fn pin_or_bar(column: &Entries, table: &mut RoomTable, network: &mut Network) -> Parsed<()> {
    let graded = room_wishes::graded(column, table);
    for entry in &column.cells {
        let named = match graded {
            Some(room) => Vec::from_iter((!is_no_one(&entry.text) && entry.text != "0").then_some(room)),
            None => table.listed_in(&entry.text).map_err(|fault| column.fault(entry.line, fault.message))?,
        };
        let agent = Agent::new(entry.agent);
        match (column.role, &named[..]) {
            (Role::Pin, []) => {}
            (Role::Pin, &[room]) => table.rooms[room].pinned.push(agent),
            // Any of several rooms will do.
            (role, _) => {
                VALUES.check(column.cells.len() * table.rooms.len())?;
                let barred =
                    table.rooms.iter_mut().enumerate().filter(|(at, _)| named.contains(at) == (role == Role::Barred));
                barred.for_each(|(_, room)| room.barred.push(agent));
            }
        }
    }
    let effect = if column.role == Role::Pin { "pinned to" } else { "barred from" };
    network.notes.push(Note::fact(format!("{effect} the rooms under {}", column.label())));
    Ok(())
}

/// Bars each agent from the rooms that do not list all that it needs.
fn needs(column: &Entries, table: &mut RoomTable, network: &mut Network) -> Parsed<()> {
    let title = column.label();
    let Some((_, offers)) = table.offers.iter().find(|(other, _)| fold(other) == fold(&column.title)) else {
        let complaint =
            message!("the table of {} has no column {title}; add one with what each room offers", option::ROOMS);
        return Err(column.fault(column.line, complaint));
    };
    let items = |cell: &str| {
        cell.split([',', ';', '\n']).map(fold).filter(|item| !is_no_one(item) && item != "0").collect_vec()
    };
    let offers = offers.iter().map(|cell| items(cell)).collect_vec();
    VALUES.check(column.cells.len() * offers.len())?;
    for entry in &column.cells {
        let needed = items(&entry.text);
        let lacking = offers.iter().positions(|offer| !needed.iter().all(|item| offer.contains(item))).collect_vec();
        if lacking.len() == offers.len() {
            let (cell, offered) = (quoted(&entry.text), listed(offers.iter().flatten().unique()));
            let mend = message!("mend it, or name it with {} if any room will do", option::MISSING);
            return Err(
                column.fault(entry.line, message!("no room lists {cell} under {title}, only {offered}; {}", mend))
            );
        }
        lacking.into_iter().for_each(|room| table.rooms[room].barred.push(Agent::new(entry.agent)));
    }
    network.notes.push(Note::fact(format!("only rooms that list the entry under {title}")));
    Ok(())
}

/// The rooms' names. If an agent has one of them, as where both sides are numbered, each says that it is a room.
fn names(table: &RoomTable, network: &mut Network) -> Parsed<Vec<String>> {
    let names = table.directory.names();
    let shared = network.names.iter().filter(|name| table.directory.find(name).is_some()).collect_vec();
    if shared.is_empty() || network.format == Format::Game {
        return Ok(names.into());
    }
    if (network.format == Format::EdgeList || shared.len() == network.names.len())
        && 2 * shared.iter().filter(|name| name.contains(char::is_alphabetic)).count() > names.len()
    {
        let title = network.format.title();
        let mend = message!("give each person a row, and name its columns with {}", option::ROOM_COLUMNS);
        return Err(Fault::new(message!(
            "{} are rooms, but stand as agents in this {title}; {}",
            listed(shared),
            mend
        )));
    }
    let renamed = names.iter().map(|name| format!("{} {name}", table.noun)).collect_vec();
    let note = format!("rooms named like {}, as {} is an agent too", quoted(&renamed[0]), quoted(shared[0]));
    network.notes.push(Note::fact(note));
    Ok(renamed)
}
