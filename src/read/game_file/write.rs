//! Writes the game file: a key or a pair to a line, always in the same order.

use std::io::{self, Write};

use itertools::{Either, Itertools};

use crate::{Agent, Balance, Class, Constraints, Criteria, Game, Quota, Room, Value};

/// Writes the game with its constraints as a game file. The same game gives the same bytes.
///
/// The output comes in many small pieces, so give it a buffered writer.
pub fn write_game(game: &Game, out: &mut dyn Write) -> io::Result<()> {
    write_game_with(game, None, (Criteria::default(), None), out)
}

/// As [`write_game`], with a comment and the keys of a question.
pub(crate) fn write_game_with(
    game: &Game,
    comment: Option<&str>,
    (criteria, threshold): (Criteria, Option<&Value>),
    out: &mut dyn Write,
) -> io::Result<()> {
    let names: Vec<String> = game.agents().map(|agent| string(game.name(agent))).collect();
    writeln!(out, "{{")?;
    if let Some(comment) = comment {
        writeln!(out, "  \"comment\": {},", string(comment))?;
    }
    write!(out, "  \"agents\": [{}]", names[..game.occupants().len()].iter().format(", "))?;
    if !game.is_additive() {
        write!(out, ",\n  \"utility\": \"{}\"", game.utility_kind())?;
    }
    if game.is_confidential() {
        write!(out, ",\n  \"confidential\": true")?;
    }
    write_constraints(out, game.constraints(), &names)?;
    criteria.objective.iter().try_for_each(|objective| write!(out, ",\n  \"objective\": \"{objective}\""))?;
    criteria.stable.iter().try_for_each(|concept| write!(out, ",\n  \"stable\": \"{concept}\""))?;
    if criteria.without_ir {
        write!(out, ",\n  \"without_ir\": true")?;
    }
    if let Some(threshold) = threshold {
        write!(out, ",\n  \"threshold\": \"{threshold}\"")?;
    }
    let symmetric = game.is_symmetric();
    write!(out, ",\n  \"symmetric\": {symmetric}")?;
    let class =
        game.class().filter(|class| !game.has_rooms() && class.values(game.agent_count()).1 == *game.default_value());
    match class {
        Some(Class::Aeg) => write!(out, ",\n  \"class\": \"aeg\"")?,
        Some(Class::Afg) => write!(out, ",\n  \"class\": \"afg\"")?,
        None => write!(out, ",\n  \"default\": {}", Number(game.default_value()))?,
    }
    let names = &names;
    let entries = game.agents().flat_map(|from| {
        // An unlisted value for or of a room is 0, whatever the default.
        let has_room = move |to: Agent| game.is_room(from.max(to));
        let among_agents =
            game.exceptions(from).iter().map(|(to, value)| (*to, value)).filter(move |it| !has_room(it.0));
        let others = if game.is_room(from) { Either::Left(game.occupants()) } else { Either::Right(game.rooms()) };
        let with_rooms = others.map(move |to| (to, game.value(from, to))).filter(|(_, value)| !value.is_zero());
        let row = among_agents.chain(with_rooms).filter(move |(to, _)| !symmetric || from < *to);
        row.map(move |(to, value)| (&names[from.index()], &names[to.index()], class.is_none().then_some(value)))
    });
    list(out, if class.is_some() { "friends" } else { "valuations" }, entries)?;
    writeln!(out, "\n}}")
}

fn write_constraints(out: &mut dyn Write, constraints: &Constraints, names: &[String]) -> io::Result<()> {
    let Constraints {
        max_coalitions,
        max_size,
        min_size,
        together,
        apart,
        alike,
        groups,
        capacities,
        quotas,
        rooms,
        seats,
        balance,
        shares,
    } = constraints;
    // The reader takes no more, and no game is large enough to tell the difference.
    let clamped = |count: &usize| (*count).min(i64::MAX as usize);
    for (key, bound) in
        [("max_coalitions", max_coalitions), ("max_size", max_size), ("min_size", min_size), ("groups", groups)]
    {
        if let Some(bound) = bound {
            write!(out, ",\n  \"{key}\": {}", clamped(bound))?;
        }
    }
    if !capacities.is_empty() {
        write!(out, ",\n  \"capacities\": [{}]", capacities.iter().map(clamped).format(", "))?;
    }
    for (key, pairs) in [("together", together), ("apart", apart)] {
        if !pairs.is_empty() {
            list(out, key, pairs.iter().map(|(a, b)| (&names[a.index()], &names[b.index()], None)))?;
        }
    }
    let set = |set: &[Agent]| format!("[{}]", set.iter().map(|agent| &names[agent.index()]).format(", "));
    let quota = |Quota { agents, min, max }: &Quota| {
        format!(r#"{{"agents": {}, "min": {}, "max": {}}}"#, set(agents), clamped(min), clamped(max))
    };
    let room = |(Room { min, max, optional, pinned, barred, quotas }, name): (&Room, &String)| {
        let keys = [
            ("name", Some(name.clone())),
            ("min", (*min > 0).then(|| clamped(min).to_string())),
            ("max", max.map(|max| clamped(&max).to_string())),
            ("optional", optional.then(|| "true".into())),
            ("pinned", (!pinned.is_empty()).then(|| set(pinned))),
            ("barred", (!barred.is_empty()).then(|| set(barred))),
            ("quotas", (!quotas.is_empty()).then(|| format!("[{}]", quotas.iter().map(quota).format(", ")))),
        ];
        format!(
            "{{{}}}",
            keys.into_iter().filter_map(|(key, value)| Some(format!("\"{key}\": {}", value?))).format(", ")
        )
    };
    let mean = |Balance { values, within }: &Balance| {
        let values = values.iter().map(|(agent, value)| format!("[{}, {}]", names[agent.index()], Number(value)));
        format!(r#"{{"values": [{}], "within": {}}}"#, values.format(", "), Number(within))
    };
    let lists: [(&str, Vec<String>); 6] = [
        ("alike", alike.iter().map(|sets| format!("[{}]", sets.iter().map(|it| set(it)).format(",\n     "))).collect()),
        ("quotas", quotas.iter().map(quota).collect()),
        ("rooms", rooms.iter().zip(&names[names.len() - rooms.len()..]).map(room).collect()),
        ("seats", seats.iter().map(|(agent, seats)| format!("[{}, {seats}]", names[agent.index()])).collect()),
        ("balance", balance.iter().map(mean).collect()),
        ("shares", shares.iter().map(|it| set(it)).collect()),
    ];
    let mut lists = lists.iter().filter(|(_, items)| !items.is_empty());
    lists.try_for_each(|(key, items)| write!(out, ",\n  \"{key}\": [\n    {}\n  ]", items.join(",\n    ")))
}

fn list<'a>(
    out: &mut dyn Write,
    key: &str,
    entries: impl Iterator<Item = (&'a String, &'a String, Option<&'a Value>)>,
) -> io::Result<()> {
    write!(out, ",\n  \"{key}\": [")?;
    let mut comma = "";
    for (from, to, value) in entries {
        match value {
            Some(value) => write!(out, "{comma}\n    [{from}, {to}, {}]", Number(value))?,
            None => write!(out, "{comma}\n    [{from}, {to}]")?,
        }
        comma = ",";
    }
    write!(out, "{}]", if comma.is_empty() { "" } else { "\n  " })
}

/// A JSON string in which no control character is left to steer a terminal.
fn string(text: &str) -> String {
    let escaped = serde_json::Value::from(text).to_string();
    escaped.chars().map(|c| if c.is_control() { format!("\\u{:04x}", c as u32) } else { c.into() }).collect()
}

/// A bare number where every JSON reader keeps it exact, else a string.
struct Number<'a>(&'a Value);

impl std::fmt::Display for Number<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.0.to_i64() {
            Some(small) if small.unsigned_abs() < 1 << 53 => write!(f, "{small}"),
            _ => write!(f, "\"{}\"", self.0),
        }
    }
}
