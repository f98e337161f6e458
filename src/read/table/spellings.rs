//! The names of a list that has no row for each agent, so that only their spellings can show which are one.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::message::message;
use crate::option;
use crate::read::fault::{Parsed, listed, quoted};
use crate::read::limits::{AGENTS, NAME_BYTES};
use crate::read::names::{Positions, fold, tidy};
use crate::read::note::Note;
use crate::read::{ReadOptions, UnknownNames};

/// The names of an edge list, which no list of agents vouches for.
#[derive(Default)]
pub(super) struct Mentions<'t> {
    positions: [Positions; 3],
    /// Each spelling with its side, which is 0 unless the network has two, and how often it stands.
    spellings: Vec<((u8, &'t str), usize)>,
}

impl<'t> Mentions<'t> {
    /// Counts the spelling and gives its position.
    #[inline]
    pub fn note(&mut self, side: u8, name: &'t str) -> Parsed<u32> {
        let positions = &mut self.positions[usize::from(side)];
        let position = positions.get(name).unwrap_or(self.spellings.len());
        if position == self.spellings.len() {
            NAME_BYTES.check(name.len())?;
            AGENTS.check(position + 1)?;
            positions.insert(name, position);
            self.spellings.push(((side, name), 0));
        }
        self.spellings[position].1 += 1;
        Ok(position as u32)
    }

    /// The agents, each under its commonest spelling, and the agent of each position.
    pub fn settle(self, options: &ReadOptions, warnings: &mut Vec<Note>) -> (Vec<String>, Vec<usize>) {
        let mut agents: Vec<Named> = Vec::new();
        let (mut by_key, mut merged) = (FxHashMap::default(), Vec::new());
        let place = |&((side, spelling), uses): &((u8, &str), usize)| {
            let name = ["", "left ", "right "][usize::from(side)].to_owned() + &tidy(spelling);
            let agent =
                *by_key.entry(if options.exact_names { name.clone() } else { fold(&name) }).or_insert(agents.len());
            match agents.get_mut(agent) {
                None => agents.push(Named { name, uses, best: uses }),
                Some(known) => {
                    merged.extend((known.name != name).then(|| [known.name.clone(), name.clone()]));
                    known.uses += uses;
                    if uses > known.best {
                        (known.name, known.best) = (name, uses);
                    }
                }
            }
            agent
        };
        let mut agent_of: Vec<usize> = self.spellings.iter().map(place).collect();
        if let Some(pair) = merged.first() {
            warnings.push(Note::warning(message!(
                "names that differ only in case, such as {}, are one agent; see {}",
                listed(pair),
                option::EXACT_NAMES.on()
            )));
        }
        let mut meant: Vec<usize> = (0..agents.len()).collect();
        let slips = if options.unknown_names == Some(UnknownNames::Add) || options.exact_names {
            Vec::new()
        } else {
            slips(&agents)
        };
        for (rare, common) in slips {
            let (shown, other) = (quoted(&agents[rare].name), quoted(&agents[common].name));
            warnings.push(Note::warning(
                if matches!(options.unknown_names, Some(UnknownNames::Nearest | UnknownNames::NearestOrAdd)) {
                    meant[rare] = common;
                    message!("read {shown} as {other}")
                } else {
                    message!(
                        "{shown} stands only once and is read as an agent; if it means {other}, pass {}",
                        option::UNKNOWN_NAMES.to("nearest")
                    )
                },
            ));
        }
        let mut order: Vec<usize> = (0..agents.len()).filter(|&agent| meant[agent] == agent).collect();
        if let Ok(numbers) = agents.iter().map(|agent| agent.name.parse::<u64>()).collect::<Result<Vec<_>, _>>() {
            order.sort_by_key(|&agent| numbers[agent]);
        }
        let mut rank = vec![0; agents.len()];
        order.iter().enumerate().for_each(|(at, &agent)| rank[agent] = at);
        agent_of.iter_mut().for_each(|agent| *agent = rank[meant[*agent]]);
        (order.into_iter().map(|agent| std::mem::take(&mut agents[agent].name)).collect(), agent_of)
    }
}

struct Named {
    name: String,
    uses: usize,
    /// The uses of the spelling in `name`.
    best: usize,
}

/// The words that stand once and are a letter away from a common one. Only a list short enough to type is searched.
fn slips(agents: &[Named]) -> Vec<(usize, usize)> {
    let is_word = |name: &str| (3..40).contains(&name.len()) && !name.contains(|letter: char| letter.is_ascii_digit());
    let words = agents.iter().enumerate().filter(|(_, agent)| agents.len() <= 500 && is_word(&agent.name));
    let (rare, common): (Vec<_>, Vec<_>) =
        words.map(|(at, agent)| (at, agent.uses, fold(&agent.name))).partition(|word| word.1 == 1);
    let meant = |name: &str| {
        let close = common
            .iter()
            .filter(|(_, _, other)| other.len().abs_diff(name.len()) <= 2 && strsim::osa_distance(name, other) == 1);
        close.min_by_key(|(_, uses, _)| Reverse(*uses)).map(|&(at, ..)| at)
    };
    rare.iter().filter_map(|(at, _, name)| Some((*at, meant(name)?))).collect()
}
