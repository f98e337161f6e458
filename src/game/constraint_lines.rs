//! Rooms, seats, balance and shares as lines of text, which the headers of certificates and formulas have in common.
//!
//! `docs/certificate-format.md` specifies them. Pins and bars are among the pairs there.

use itertools::Itertools;

use super::{Agent, Balance, Constraints, Quota, Room};

impl Constraints {
    /// The lines, with the agents numbered from `base`.
    pub(crate) fn room_lines(&self, base: usize) -> Vec<String> {
        let set = |agents: &[Agent]| agents.iter().map(|agent| format!(" {}", agent.index() + base)).join("");
        let mut lines = Vec::new();
        for Room { min, max, optional, quotas, pinned: _, barred: _ } in &self.rooms {
            let max = max.map_or("any".into(), |max| max.to_string());
            lines.push(format!("room {min} {max} {}", if *optional { "optional" } else { "required" }));
            lines.extend(
                quotas.iter().map(|Quota { agents, min, max }| format!("room-quota {min} {max}{}", set(agents))),
            );
        }
        lines.extend(self.seats.iter().map(|(agent, seats)| format!("seats {} {seats}", agent.index() + base)));
        for Balance { values, within } in &self.balance {
            let values = values.iter().map(|(agent, value)| format!(" {} {value}", agent.index() + base));
            lines.push(format!("balance {within}{}", values.format("")));
        }
        lines.extend(self.shares.iter().map(|agents| format!("share{}", set(agents))));
        lines
    }

    /// Adds what such a line says. `None` if it is not one. Whether it makes sense in a game is yet to be checked.
    pub(crate) fn read_room_line(&mut self, line: &str, base: usize) -> Option<()> {
        let number = |word: &str| word.parse::<usize>().ok().filter(|number| number.to_string() == word);
        let agent = |word: &str| u32::try_from(number(word)?.checked_sub(base)?).ok().map(|it| Agent::new(it as usize));
        let set = |words: &[&str]| words.iter().map(|word| agent(word)).collect::<Option<Vec<_>>>();
        // An exponent would let a few bytes stand for a huge number.
        let is_plain =
            |word: &&str| word.len() < 100 && word.bytes().all(|it| it.is_ascii_digit() || b"-/".contains(&it));
        let value = |word: &str| Some(word).filter(is_plain)?.parse().ok();
        match *line.split_ascii_whitespace().collect_vec() {
            ["room", min, max, kind @ ("optional" | "required")] => {
                let max = if max == "any" { None } else { Some(number(max)?) };
                self.rooms.push(Room { min: number(min)?, max, optional: kind == "optional", ..Room::default() });
            }
            ["room-quota", min, max, ref agents @ ..] => {
                self.rooms.last_mut()?.quotas.push(Quota::new(set(agents)?, number(min)?, number(max)?));
            }
            ["seats", who, seats] => self.seats.push((agent(who)?, number(seats)?)),
            ["balance", within, ref pairs @ ..] if pairs.len() % 2 == 0 => {
                let values = pairs.chunks(2).map(|pair| agent(pair[0]).zip(value(pair[1]))).collect::<Option<_>>()?;
                self.balance.push(Balance::new(values, value(within)?));
            }
            ["share", ref agents @ ..] => self.shares.push(set(agents)?),
            _ => return None,
        }
        Some(())
    }
}
