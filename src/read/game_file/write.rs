//! Writes the game file: a key or a pair to a line, always in the same order.

use std::io::{self, Write};

use itertools::Itertools;

use crate::{Agent, Class, Constraints, Criteria, Game, Quota, Value};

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
    write!(out, "  \"agents\": [{}]", names.iter().format(", "))?;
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
    let class = game.class().filter(|class| class.values(game.agent_count()).1 == *game.default_value());
    match class {
        Some(Class::Aeg) => write!(out, ",\n  \"class\": \"aeg\"")?,
        Some(Class::Afg) => write!(out, ",\n  \"class\": \"afg\"")?,
        None => write!(out, ",\n  \"default\": {}", Number(game.default_value()))?,
    }
    let names = &names;
    let entries = game.agents().flat_map(|from| {
        let row = game.exceptions(from).iter().filter(move |(to, _)| !symmetric || from < *to);
        row.map(move |(to, value)| (&names[from.index()], &names[to.index()], class.is_none().then_some(value)))
    });
    list(out, if class.is_some() { "friends" } else { "valuations" }, entries)?;
    writeln!(out, "\n}}")
}

fn write_constraints(out: &mut dyn Write, constraints: &Constraints, names: &[String]) -> io::Result<()> {
    let Constraints { max_coalitions, max_size, min_size, together, apart, alike, groups, capacities, quotas } =
        constraints;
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
    if !alike.is_empty() {
        let set = |set: &Vec<Agent>| format!("[{}]", set.iter().map(|agent| &names[agent.index()]).format(", "));
        let attributes = alike.iter().map(|sets| format!("[{}]", sets.iter().map(set).format(",\n     ")));
        write!(out, ",\n  \"alike\": [\n    {}\n  ]", attributes.format(",\n    "))?;
    }
    if !quotas.is_empty() {
        let object = |Quota { agents, min, max }: &Quota| {
            let agents = agents.iter().map(|agent| &names[agent.index()]).format(", ");
            format!(r#"{{"agents": [{agents}], "min": {}, "max": {}}}"#, clamped(min), clamped(max))
        };
        write!(out, ",\n  \"quotas\": [\n    {}\n  ]", quotas.iter().map(object).format(",\n    "))?;
    }
    Ok(())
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
