//! PrefLib's orders (`soc`, `soi`, `toc`, `toi`) and categories (`cat`). Voters are agents, and alternatives rooms.
//!
//! A line such as `2: 3,{1,4}` gives two voters who rank 3 first, and then 1 and 4 alike. Under `--goods` the voters are
//! the rooms, and receive the alternatives.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::fault::{AtLine, Fault, Parsed, check_count, quoted};
use super::limits::{AGENTS, VALUES};
use super::names::{from_labels, numbered};
use super::network::Network;
use super::note::Note;
use super::text::{content_lines, numbered_lines};
use super::values::RankValues;
use super::{Format, ReadOptions, number};
use crate::message::message;
use crate::option;
use crate::{Agent, Room, Value};

pub(super) fn read<'a>(text: &str, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let keys = numbered_lines(text).filter_map(|(line, text)| Some((line, text.strip_prefix('#')?.split_once(':')?)));
    let keys: FxHashMap<_, _> =
        keys.map(|(line, (key, value))| (key.trim().to_lowercase(), (line, value.trim()))).collect();
    let count = |key| {
        keys.get(key).map(|&(line, count)| number::count(count).and_then(|it| AGENTS.check(it)).at(line)).transpose()
    };
    let alternatives =
        count("number alternatives")?.ok_or_else(|| Fault::new("the line `# NUMBER ALTERNATIVES:` is missing"))?;
    if let Some(&(line, kind)) =
        keys.get("data type").filter(|(_, kind)| !["soc", "soi", "toc", "toi", "cat"].contains(kind))
    {
        return Err(Fault::at(
            line,
            format!("PrefLib's {} is not read; use its soc, soi, toc, toi or cat file", quoted(kind)),
        ));
    }
    let label = |number| keys.get(&format!("alternative name {number}")).map(|(_, name)| (*name).into());
    let names = from_labels(numbered(alternatives)?, (1..=alternatives).map(label).collect())?;
    let (mut voters, mut listed, mut longest) = (Vec::new(), 0, 0);
    let mut orders = Vec::new();
    for (line, text) in content_lines(text) {
        let (copies, order) =
            text.split_once(':').ok_or_else(|| Fault::at(line, "expected a count, a colon and an order"))?;
        let (copies, order) = (
            number::count(copies.trim()).and_then(|it| AGENTS.check(it)).at(line)?,
            groups(order, alternatives).at(line)?,
        );
        AGENTS.check(voters.len() + copies + alternatives).at(line)?;
        // Categories bar what they leave out, and goods have a value for every voter.
        listed = VALUES
            .check(
                listed
                    + copies
                        * if keys.contains_key("number categories") || options.goods {
                            2 * alternatives
                        } else {
                            order.iter().map(Vec::len).sum()
                        },
            )
            .at(line)?;
        longest = longest.max(order.len());
        voters.extend(std::iter::repeat_n(orders.len(), copies));
        orders.push(order);
    }
    if let Some(declared) = count("number voters")? {
        check_count(keys["number voters"].0, declared, voters.len(), "voters")?;
    }
    let categories = count("number categories")?;
    let ranks = longest.max(categories.unwrap_or(1)).max(1);
    // The last category is a no, and is worth nothing.
    let falling = (0..ranks as i64).rev().map(Value::from).filter(|_| categories.is_some() && ranks > 1).collect_vec();
    let given = if options.room_value.is_empty() { &falling } else { &options.room_value };
    let values = RankValues::new(ranks, given, option::ROOM_VALUE)?;
    let people = (1..=voters.len()).map(|number| format!("Voter {number}")).collect_vec();
    let (agents, rooms) = if options.goods { (names, people) } else { (people, names) };
    let mut network = Network::new(Format::PrefLib, agents, options);
    network.rooms = rooms.into_iter().map(|name| (name, Room::default())).collect();
    let first = network.names.len();
    for (voter, &order) in voters.iter().enumerate() {
        let place = |alternative| if options.goods { (alternative, voter) } else { (voter, alternative) };
        let mut is_listed = vec![false; if categories.is_some() { alternatives } else { 0 }];
        for (rank, &alternative) in
            orders[order].iter().enumerate().flat_map(|(rank, group)| group.iter().map(move |it| (rank, it)))
        {
            let (agent, room) = place(alternative);
            let (agent, room) = (Agent::new(agent), Agent::new(first + room));
            network.room_values.push(if options.goods {
                (room, agent, values.of(rank))
            } else {
                (agent, room, values.of(rank))
            });
            is_listed.get_mut(alternative).into_iter().for_each(|is_listed| *is_listed = true);
        }
        // An alternative in no category is one with which the voter has a conflict.
        for (agent, room) in is_listed.iter().positions(|is_listed| !is_listed).map(place) {
            network.rooms[room].1.barred.push(Agent::new(agent));
        }
        // A good is content anywhere, so that it does not make the product 0.
        let contents = (0..alternatives).map(|good| (Agent::new(good), Agent::new(first + voter), Value::ONE));
        network.room_values.extend(contents.take_while(|_| options.goods));
    }
    let sides = if options.goods { "voters" } else { "alternatives" };
    let kind = if categories.is_some() { "categories" } else { "ranks" };
    network.notes.push(Note::fact(message!("the {sides} as rooms, {kind} worth {values} ({})", option::ROOM_VALUE)));
    if !options.goods && options.rooms.is_none() {
        let (size, sizes, goods) = (option::MAX_SIZE, option::ROOMS, option::GOODS.on());
        network.notes.push(Note::guess(message!("rooms of any size (see {}, {} and {})", size, sizes, goods)));
    }
    Ok(network)
}

/// The alternatives at each place of an order such as `3,{1,4},{}`, counted from 0.
fn groups(order: &str, alternatives: usize) -> Parsed<Vec<Vec<usize>>> {
    let (mut groups, mut rest) = (Vec::new(), order.trim());
    while !rest.is_empty() {
        let (group, after) = match rest.strip_prefix('{') {
            Some(inside) => {
                inside.split_once('}').ok_or_else(|| Fault::new("a `{` is not closed; the file may be cut short"))?
            }
            None => rest.split_at(rest.find(',').unwrap_or(rest.len())),
        };
        let members = group.split(',').map(str::trim).filter(|member| !member.is_empty());
        groups.push(members.map(|member| number::vertex(member, alternatives)).try_collect()?);
        rest = after.trim_start().strip_prefix(',').unwrap_or(after).trim_start();
    }
    match groups.iter().flatten().duplicates().next() {
        Some(twice) => Err(Fault::new(format!("alternative {} stands twice in this order; keep one", twice + 1))),
        None => Ok(groups),
    }
}
