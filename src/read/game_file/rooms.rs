//! Reads a game file's rooms, and its rules for seats, balance and shares.

use super::read::{Agents, known_members, value, whole};
use crate::read::fault::{AtLine, Fault, Parsed, quoted};
use crate::read::json::Piece;
use crate::read::limits::VALUES;
use crate::read::text::LineFinder;
use crate::{Agent, Balance, Room};

const ROOM: &str = r#"{"name": "Kiln", "min": 2, "max": 5}"#;
const BALANCE: &str = r#"{"values": [["ann", 7], ["bo", 4.5]], "within": 0.5}"#;

impl Agents {
    /// The rooms, whose names then follow the agents'.
    pub(super) fn rooms(&mut self, list: Piece, lines: &mut LineFinder) -> Parsed<Vec<(String, Room)>> {
        let (mut rooms, mut listed) = (Vec::new(), 0);
        for piece in list.items(&format!("a list of rooms, each like {ROOM}"))? {
            let line = lines.line_of(piece.raw());
            let (name, room) = self.room(piece, lines).at(line)?;
            let sets = [&room.pinned, &room.barred].into_iter().chain(room.quotas.iter().map(|quota| &quota.agents));
            listed = VALUES.check(listed + sets.map(|set| 2 + set.len()).sum::<usize>()).at(line)?;
            if self.roster.find_exactly(&name).is_some() {
                return Err(Fault::at(
                    line,
                    format!("{} names another room or an agent too; rename one", quoted(&name)),
                ));
            }
            self.roster.add(name.clone()).at(line)?;
            rooms.push((name, room));
        }
        Ok(rooms)
    }

    fn room(&mut self, piece: Piece, lines: &mut LineFinder) -> Parsed<(String, Room)> {
        if !piece.is_object() {
            return Err(piece.is_not(&format!("a room like {ROOM}")));
        }
        let members =
            known_members(piece.raw(), ["name", "min", "max", "optional", "pinned", "barred", "quotas"], lines)?;
        let [name, min, max, optional, pinned, barred, quotas] = members.map(|it| it.filter(|piece| !piece.is_null()));
        let name = name
            .and_then(|name| name.text())
            .ok_or_else(|| Fault::new(format!("a room needs a `name`, as in {ROOM}")))?;
        let room = Room {
            min: min.map_or(Ok(0), |min| whole("min", min, 0))?,
            max: max.map(|max| whole("max", max, 0)).transpose()?,
            optional: optional.map_or(Ok(false), |it| it.raw().parse().map_err(|_| it.is_not("true or false")))?,
            pinned: pinned.map_or(Ok(Vec::new()), |names| self.set(names, lines))?,
            barred: barred.map_or(Ok(Vec::new()), |names| self.set(names, lines))?,
            quotas: quotas.map_or(Ok(Vec::new()), |list| self.quotas(list, lines))?,
        };
        match room.max.filter(|&max| max < room.min) {
            Some(max) => {
                Err(Fault::new(format!("this room's `min`, {}, is above its `max`, {max}; swap them", room.min)))
            }
            None => Ok((name.into(), room)),
        }
    }

    /// A list of `[name, entry]`, with each agent at most once.
    pub(super) fn entries<T>(
        &mut self,
        list: Piece,
        lines: &mut LineFinder,
        read: impl Fn(Piece) -> Parsed<T>,
    ) -> Parsed<Vec<(Agent, T)>> {
        let (mut entries, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        list.for_each_tuple("[name, number]", lines, |[name, entry], _| {
            let agent = self.find(name)?;
            if !seen.insert(agent) {
                return Err(Fault::new(format!("{} stands twice here; keep one", quoted(&self.roster.names()[agent]))));
            }
            entries.push((Agent::new(agent), read(entry)?));
            Ok(())
        })?;
        Ok(entries)
    }

    pub(super) fn balance(&mut self, piece: Piece, lines: &mut LineFinder) -> Parsed<Balance> {
        let members =
            if piece.is_object() { known_members(piece.raw(), ["values", "within"], lines)? } else { [None; 2] };
        let [Some(values), Some(within)] = members else {
            return Err(Fault::new(format!("a balance needs `values` and `within`, as in {BALANCE}")));
        };
        Ok(Balance::new(self.entries(values, lines, value)?, value(within)?))
    }

    /// A list of rules, each of which gives every agent a weight.
    pub(super) fn weighing<T>(
        &mut self,
        list: Piece,
        lines: &mut LineFinder,
        read: fn(&mut Self, Piece, &mut LineFinder) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut rules = Vec::new();
        for piece in list.items("a list")? {
            let line = lines.line_of(piece.raw());
            VALUES.check((rules.len() + 1) * self.occupants).at(line)?;
            rules.push(read(self, piece, lines).at(line)?);
        }
        Ok(rules)
    }
}
