//! Reads the game file.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::game::Concept;
use crate::read::fault::{AtLine, Fault, Parsed, listed, quoted};
use crate::read::json::{self, Piece};
use crate::read::kinds::Format;
use crate::read::limits::{AGENTS, ROOMS, THRESHOLD_DIGITS, VALUES};
use crate::read::names::{Roster, suggestion};
use crate::read::network::{Direction, Network};
use crate::read::number;
use crate::read::options::ReadOptions;
use crate::read::text::LineFinder;
use crate::{Agent, Class, Objective, Quota, Value};

/// In the order in which they are read: a key may depend on those before it.
const KEYS: [&str; 26] = [
    "agents",
    "rooms",
    "symmetric",
    "class",
    "default",
    "valuations",
    "friends",
    "utility",
    "max_size",
    "min_size",
    "max_coalitions",
    "groups",
    "capacities",
    "together",
    "apart",
    "alike",
    "quotas",
    "seats",
    "balance",
    "shares",
    "confidential",
    "comment",
    "objective",
    "stable",
    "without_ir",
    "threshold",
];

const QUOTA: &str = r#"{"agents": ["ann", "bo"], "min": 0, "max": 1}"#;

pub(in crate::read) fn read<'a>(text: &str, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let mut lines = LineFinder::new(text);
    let members = known_members(text, KEYS, &mut lines)?;
    if members[0].is_none() {
        return Err(Fault::at(1, "a game file needs `agents`, the list of their names"));
    }
    let mut reader = Reader {
        network: Network::new(Format::Game, Vec::new(), options),
        agents: Agents { roster: Roster::default(), occupants: 0, exact: options.exact_names, respelt: None },
        symmetric: None,
        room_values: FxHashMap::default(),
    };
    for (key, piece) in KEYS.into_iter().zip(members) {
        if let Some(piece) = piece {
            let read = reader.member(key, piece, &mut lines);
            read.or_else(|fault| Err(fault).at(lines.line_of(piece.raw())))?;
        }
    }
    let Reader { mut network, agents, room_values, .. } = reader;
    network.warn_of(agents.respelt);
    network.names = agents.roster.into_names();
    network.names.truncate(agents.occupants);
    network.room_values =
        room_values.into_iter().map(|((a, b), value)| (Agent::new(a), Agent::new(b), value)).collect();
    Ok(network)
}

/// The value of each of the `keys` in an object that may have no others.
pub(super) fn known_members<'t, const N: usize>(
    text: &'t str,
    keys: [&str; N],
    lines: &mut LineFinder,
) -> Parsed<[Option<Piece<'t>>; N]> {
    let mut found = [None; N];
    for (key, value) in json::members(text)? {
        let name = key.text().unwrap_or_default();
        let complaint = match keys.iter().position(|known| *known == name) {
            Some(at) if found[at].replace(value).is_none() => continue,
            Some(_) => format!("the key {} stands twice; keep one", quoted(&name)),
            None => format!("unknown key {}{}; the keys are {}", quoted(&name), suggestion(&name, &keys), listed(keys)),
        };
        return Err(Fault::at(lines.line_of(key.raw()), complaint));
    }
    Ok(found)
}

struct Reader<'a> {
    network: Network<'a>,
    agents: Agents,
    symmetric: Option<bool>,
    /// The values for and of rooms.
    room_values: FxHashMap<(usize, usize), Value>,
}

impl Reader<'_> {
    fn member(&mut self, key: &str, piece: Piece, lines: &mut LineFinder) -> Parsed<()> {
        let network = &mut self.network;
        let direction = Direction::stated(self.symmetric != Some(true));
        match key {
            "agents" => self.agents.declare(piece, lines)?,
            "default" | "valuations" if network.class.is_some() && !piece.is_null() => {
                return Err(Fault::new(format!("`class` fixes the values; list `friends` and leave `{key}` out")));
            }
            "default" => network.default = value(piece)?,
            _ if piece.is_null() => {}
            "rooms" => network.rooms = self.agents.rooms(piece, lines)?,
            "symmetric" => self.symmetric = Some(piece.raw().parse().map_err(|_| piece.is_not("true or false"))?),
            "class" => network.class = Some(class(piece)?),
            "valuations" => piece.for_each_tuple("[from, to, value]", lines, |[from, to, worth], line| {
                let (pair, worth) = ((self.agents.find_any(from)?, self.agents.find_any(to)?), value(worth)?);
                if !worth.is_zero() {
                    self.agents.distinct(pair)?;
                }
                if pair.0.max(pair.1) < self.agents.occupants {
                    return network.add(pair, worth, direction, line);
                }
                let [from, to] = [pair.0, pair.1].map(|at| quoted(&self.agents.roster.names()[at]));
                for pair in [pair, (pair.1, pair.0)].into_iter().take(1 + usize::from(self.symmetric == Some(true))) {
                    if pair.0.min(pair.1) >= self.agents.occupants {
                        return Err(Fault::new(format!("{from} and {to} are both rooms; one must be an agent")));
                    } else if self.room_values.insert(pair, worth.clone()).is_some_and(|earlier| earlier != worth) {
                        return Err(Fault::new(format!("{from} has two different values for {to}; keep one")));
                    }
                }
                VALUES.check(self.room_values.len()).map(drop)
            })?,
            "friends" => self.friends(piece, lines)?,
            "utility" => {
                let named = piece.text().and_then(|name| name.trim().to_lowercase().parse().ok());
                network.utility =
                    named.ok_or_else(|| piece.is_not(r#""additive", "fractional" or "modified-fractional""#))?;
            }
            "max_size" => network.constraints.max_size = Some(bound(key, piece)?),
            "min_size" => network.constraints.min_size = Some(bound(key, piece)?),
            "max_coalitions" => network.constraints.max_coalitions = Some(bound(key, piece)?),
            "groups" => network.constraints.groups = Some(bound(key, piece)?),
            "capacities" => {
                for seats in piece.items("a list of the rooms' seats, such as [10, 8, 4]")? {
                    network.constraints.capacities.push(bound(key, seats).at(lines.line_of(seats.raw()))?);
                    ROOMS.check(network.constraints.capacities.len())?;
                }
            }
            "quotas" => network.constraints.quotas = self.agents.quotas(piece, lines)?,
            "seats" => network.constraints.seats = self.agents.entries(piece, lines, |seats| bound(key, seats))?,
            "balance" => network.constraints.balance = self.agents.weighing(piece, lines, Agents::balance)?,
            "shares" => network.constraints.shares = self.agents.weighing(piece, lines, Agents::set)?,
            "together" => network.constraints.together = self.agents.pairs(piece, lines)?,
            "apart" => network.constraints.apart = self.agents.pairs(piece, lines)?,
            "alike" => network.constraints.alike = self.agents.attributes(piece, lines)?,
            "confidential" => {
                network.is_confidential = piece.raw().parse().map_err(|_| piece.is_not("true or false"))?
            }
            "objective" => {
                let name = piece.text().map(|name| name.trim().to_lowercase());
                let named = Objective::ALL.into_iter().find(|objective| Some(objective.name()) == name.as_deref());
                let expected = || piece.is_not(&format!("one of {}", Objective::ALL.iter().format(", ")));
                network.criteria.objective = Some(named.ok_or_else(expected)?);
            }
            "stable" => {
                let named = piece.text().and_then(|name| name.trim().to_lowercase().parse().ok());
                let expected = || piece.is_not(&format!("one of {}", Concept::ALL.iter().format(", ")));
                network.criteria.stable = Some(named.ok_or_else(expected)?);
            }
            "without_ir" => {
                network.criteria.without_ir = piece.raw().parse().map_err(|_| piece.is_not("true or false"))?;
                if network.criteria.without_ir && network.criteria.objective() != Objective::Utilitarian {
                    return Err(Fault::new(r#"`without_ir` needs `"objective": "utilitarian"` beside it"#));
                }
            }
            "comment" => network.comment = Some(piece.text().ok_or_else(|| piece.is_not("a string"))?.into()),
            _ => {
                let spelt = piece.text().ok_or_else(|| piece.is_not("a number"))?;
                network.threshold = Some(number::value_within(&spelt, THRESHOLD_DIGITS)?);
            }
        }
        Ok(())
    }

    fn friends(&mut self, piece: Piece, lines: &mut LineFinder) -> Parsed<()> {
        let network = &mut self.network;
        if network.class.is_none() {
            return Err(Fault::new(r#"`friends` needs `"class": "aeg"` or `"class": "afg"` beside it"#));
        }
        let direction = self.symmetric.map_or(Direction::Unstated, |symmetric| Direction::stated(!symmetric));
        piece.for_each_tuple("[name, name]", lines, |[from, to], line| {
            network.add(self.agents.pair(from, to)?, Value::ONE, direction, line)
        })
    }
}

pub(super) struct Agents {
    pub roster: Roster,
    /// The names after so many are those of rooms.
    pub occupants: usize,
    exact: bool,
    /// The warning about the first name that was found under another spelling.
    respelt: Option<String>,
}

impl Agents {
    fn declare(&mut self, list: Piece, lines: &mut LineFinder) -> Parsed<()> {
        let items = list.items("a list of names")?;
        AGENTS.check(items.clone().take(AGENTS.most + 1).count())?;
        for item in items {
            let name = item.text().ok_or_else(|| item.is_not("a name"));
            name.and_then(|name| self.roster.add(name.into())).at(lines.line_of(item.raw()))?;
        }
        self.occupants = self.roster.names().len();
        if self.occupants == 0 { Err(Fault::new("`agents` is empty; a game needs at least one")) } else { Ok(()) }
    }

    pub(super) fn find(&mut self, piece: Piece) -> Parsed<usize> {
        let found = self.find_any(piece)?;
        if found >= self.occupants {
            let name = quoted(&self.roster.names()[found]);
            return Err(Fault::new(format!(
                "{name} is a room, and an agent is needed here; see a room's `pinned` and `barred`"
            )));
        }
        Ok(found)
    }

    /// An agent or a room.
    #[inline]
    fn find_any(&mut self, piece: Piece) -> Parsed<usize> {
        let name = piece.text().ok_or_else(|| piece.is_not("an agent's name"))?;
        self.roster.find_exactly(&name).map_or_else(|| self.find_respelt(&name), Ok)
    }

    #[cold]
    fn find_respelt(&mut self, name: &str) -> Parsed<usize> {
        let names = self.roster.names();
        let Some(found) = self.roster.find(name).filter(|_| !self.exact) else {
            let (shown, hint) = (quoted(name), suggestion(name, names));
            return Err(Fault::new(format!("unknown agent {shown}{hint}; add it to `agents` or mend the spelling")));
        };
        self.respelt.get_or_insert_with(|| format!("read {} as the agent {}", quoted(name), quoted(&names[found])));
        Ok(found)
    }

    fn distinct(&self, (a, b): (usize, usize)) -> Parsed<(usize, usize)> {
        if a == b {
            let name = quoted(&self.roster.names()[a]);
            return Err(Fault::new(format!("{name} is paired with itself; name two different agents")));
        }
        Ok((a, b))
    }

    fn pair(&mut self, a: Piece, b: Piece) -> Parsed<(usize, usize)> {
        let pair = (self.find(a)?, self.find(b)?);
        self.distinct(pair)
    }

    fn pairs(&mut self, list: Piece, lines: &mut LineFinder) -> Parsed<Vec<(Agent, Agent)>> {
        let mut pairs = Vec::new();
        list.for_each_tuple("[name, name]", lines, |[a, b], _| {
            let (a, b) = self.pair(a, b)?;
            pairs.push((Agent::new(a), Agent::new(b)));
            VALUES.check(pairs.len()).map(drop)
        })?;
        Ok(pairs)
    }

    fn attributes(&mut self, list: Piece, lines: &mut LineFinder) -> Parsed<Vec<Vec<Vec<Agent>>>> {
        const SHAPE: &str = r#"a list of attributes, each with its lists of names, as in [[["ann", "bo"], ["cy"]]]"#;
        let mut attributes = Vec::new();
        for attribute in list.items(SHAPE)? {
            // Each attribute keeps an entry for every agent.
            VALUES.check((attributes.len() + 1) * self.roster.names().len())?;
            let (mut sets, mut seen) = (Vec::new(), FxHashSet::default());
            for set in attribute.items(SHAPE)? {
                let mut agents = Vec::new();
                for name in set.items(SHAPE)? {
                    let line = lines.line_of(name.raw());
                    let agent = self.find(name).at(line)?;
                    if !seen.insert(agent) {
                        let name = quoted(&self.roster.names()[agent]);
                        return Err(Fault::at(line, format!("{name} stands twice in one attribute; keep one")));
                    }
                    agents.push(Agent::new(agent));
                }
                sets.extend((!agents.is_empty()).then_some(agents));
            }
            attributes.push(sets);
        }
        Ok(attributes)
    }

    pub(super) fn set(&mut self, names: Piece, lines: &mut LineFinder) -> Parsed<Vec<Agent>> {
        let mut agents = Vec::new();
        for name in names.items("a list of names")? {
            agents.push(Agent::new(self.find(name).at(lines.line_of(name.raw()))?));
            VALUES.check(agents.len())?;
        }
        Ok(agents)
    }

    pub(super) fn quotas(&mut self, list: Piece, lines: &mut LineFinder) -> Parsed<Vec<Quota>> {
        let (mut quotas, mut listed) = (Vec::new(), 0);
        for quota in list.items(&format!("a list of quotas, each like {QUOTA}"))? {
            let line = lines.line_of(quota.raw());
            let quota = self.quota(quota, lines).at(line)?;
            listed = VALUES.check(listed + 2 + quota.agents.len()).at(line)?;
            quotas.push(quota);
        }
        Ok(quotas)
    }

    fn quota(&mut self, piece: Piece, lines: &mut LineFinder) -> Parsed<Quota> {
        if !piece.is_object() {
            return Err(piece.is_not(&format!("a quota like {QUOTA}")));
        }
        let members = known_members(piece.raw(), ["agents", "min", "max"], lines)?;
        let [names, min, max] = members.map(|member| member.filter(|piece| !piece.is_null()));
        let Some(names) = names.filter(|_| min.or(max).is_some()) else {
            return Err(Fault::new(format!("a quota needs `agents`, and `min` or `max` or both, as in {QUOTA}")));
        };
        let agents = self.set(names, lines)?;
        let min = min.map_or(Ok(0), |min| whole("min", min, 0))?;
        let max = max.map_or(Ok(agents.len().max(min)), |max| whole("max", max, 0))?;
        if min > max {
            return Err(Fault::new(format!("this quota's `min`, {min}, is above its `max`, {max}; swap them")));
        }
        Ok(Quota::new(agents, min, max))
    }
}

#[inline]
pub(super) fn value(piece: Piece) -> Parsed<Value> {
    number::value(&piece.text().ok_or_else(|| piece.is_not("a number"))?)
}

fn class(piece: Piece) -> Parsed<Class> {
    match piece.text().map(|name| name.trim().to_lowercase()).as_deref() {
        Some("aeg") => Ok(Class::Aeg),
        Some("afg") => Ok(Class::Afg),
        _ => Err(piece.is_not(r#"the class "aeg" or "afg""#)),
    }
}

fn bound(key: &str, piece: Piece) -> Parsed<usize> {
    whole(key, piece, 1)
}

pub(super) fn whole(key: &str, piece: Piece, least: usize) -> Parsed<usize> {
    let whole = value(piece).ok().and_then(|value| usize::try_from(value.to_i64()?).ok());
    let expected = || piece.is_not(&format!("a whole number of at least {least} for `{key}`"));
    whole.filter(|&whole| whole >= least).ok_or_else(expected)
}
