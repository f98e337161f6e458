//! A partition that agents can move in, and the moves that each would gain by.
//!
//! An agent has ties to few coalitions: those with a member whom it values, or who values it, other than by the
//! default, or whom it must be apart from. All other coalitions differ only in size, so the best one that the rules
//! permit stands for all. Listing an agent's deviations therefore costs its ties, not the number of coalitions.
//!
//! Under fractional utilities consent depends on the members' own utilities. Then every coalition that the agent gains
//! by joining is looked at, member by member.

use std::collections::BTreeSet;

use super::Deviation;
use super::permits::{Permits, partners};
use crate::game::{Agent, Game, Partition, Value};

/// What an agent's listed values and pairs say about one coalition.
#[derive(Default)]
struct Ties {
    /// The sum and the number of the agent's listed values for members.
    listed_sum: Value,
    listed: usize,
    /// The members with a listed value for the agent, and whether any of those is positive or negative.
    raters: usize,
    is_liked: bool,
    is_disliked: bool,
    is_barred: bool,
}

/// One agent's ties, by slot. Emptying it costs only the slots in use.
struct TieTable {
    by_slot: Vec<Option<Ties>>,
    used: Vec<usize>,
}

impl TieTable {
    fn entry(&mut self, slot: usize) -> &mut Ties {
        self.by_slot[slot].get_or_insert_with(|| {
            self.used.push(slot);
            Ties::default()
        })
    }

    fn iter(&self) -> impl Iterator<Item = (usize, &Ties)> {
        self.used.iter().filter_map(|&slot| Some((slot, self.by_slot[slot].as_ref()?)))
    }

    fn clear(&mut self) {
        self.used.drain(..).for_each(|slot| self.by_slot[slot] = None);
    }
}

/// The game's listed values by whom they are for, in one block of memory.
struct Raters<'a> {
    starts: Vec<usize>,
    entries: Vec<(Agent, &'a Value)>,
}

impl<'a> Raters<'a> {
    fn new(game: &'a Game) -> Self {
        let listed = || game.agents().flat_map(|rater| game.exceptions(rater).iter().map(move |entry| (rater, entry)));
        let mut starts = vec![0; game.agent_count() + 1];
        listed().for_each(|(_, (agent, _))| starts[agent.index() + 1] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut entries = vec![(Agent::new(0), game.default_value()); starts[game.agent_count()]];
        let mut next = starts.clone();
        listed().for_each(|(rater, (agent, value))| {
            entries[next[agent.index()]] = (rater, value);
            next[agent.index()] += 1;
        });
        Self { starts, entries }
    }

    fn of(&self, agent: Agent) -> &[(Agent, &'a Value)] {
        &self.entries[self.starts[agent.index()]..self.starts[agent.index() + 1]]
    }
}

pub(crate) struct Arrangement<'a> {
    game: &'a Game,
    /// Sorted members. A slot keeps its number while agents move, and may be empty.
    slots: Vec<Vec<Agent>>,
    empty_slots: Vec<usize>,
    slot_of: Vec<usize>,
    /// The slots with room, best first for an agent without ties to them.
    open: BTreeSet<(i64, Agent)>,
    utilities: Vec<Value>,
    /// For each agent, those with a listed value for it.
    raters: Raters<'a>,
    permits: Permits<'a>,
    apart: Vec<Vec<Agent>>,
    ties: TieTable,
}

impl<'a> Arrangement<'a> {
    pub(crate) fn new(game: &'a Game, partition: &Partition) -> Self {
        let slot_of: Vec<usize> = game.agents().map(|agent| partition.position_of(agent)).collect();
        let mut this = Self {
            game,
            slots: partition.coalitions().to_vec(),
            empty_slots: Vec::new(),
            permits: Permits::new(game, &slot_of),
            slot_of,
            open: BTreeSet::new(),
            utilities: game.utilities(partition),
            raters: Raters::new(game),
            apart: partners(game, &game.rules().apart),
            ties: TieTable { by_slot: game.agents().map(|_| None).collect(), used: Vec::new() },
        };
        this.open = (0..this.slots.len()).filter_map(|slot| this.open_key(slot)).collect();
        this
    }

    pub(crate) fn utility(&self, agent: Agent) -> &Value {
        &self.utilities[agent.index()]
    }

    /// A label for each agent; agents with equal labels share a coalition.
    pub(crate) fn labels(&self) -> &[usize] {
        &self.slot_of
    }

    /// The agent's deviations, best first; among equals, going alone and then the coalition with the first member.
    /// Of the coalitions that the agent has no ties to, an additive game lists only the best.
    pub(crate) fn deviations(&mut self, agent: Agent) -> Vec<Deviation> {
        let home = self.slot_of[agent.index()];
        let left_behind = self.slots[home].len() - 1;
        if !self.permits.may_leave(agent, &self.slot_of) {
            return Vec::new();
        }
        self.gather_ties(agent);
        let at_home = self.ties.entry(home);
        let (default, is_liked, home_raters) = (self.game.default_value(), at_home.is_liked, at_home.raters);
        let is_released = !is_liked && (home_raters == left_behind || !default.is_positive());
        let utility = self.utility(agent);
        let no_ties = Ties::default();
        let may_join = |slot: usize| self.permits.may_join(agent, home, slot);
        let (kind, is_additive) = (self.game.utility_kind(), self.game.is_additive());
        let strangers_wanted = match default.is_positive() || utility.is_negative() {
            true if is_additive => 1,
            true => usize::MAX,
            false => 0,
        };
        let strangers = self
            .open
            .iter()
            .map(|(_, first)| self.slot_of[first.index()])
            .filter(|&slot| self.ties.by_slot[slot].is_none() && may_join(slot))
            .take(strangers_wanted);
        let tied = self.ties.iter().filter(|&(slot, ties)| slot != home && !ties.is_barred && may_join(slot));
        let may_go_alone = left_behind > 0 && self.permits.may_go_alone(agent);
        let mut found: Vec<Deviation> = tied
            .map(|(slot, ties)| (&self.slots[slot][..], ties))
            .chain(strangers.map(|slot| (&self.slots[slot][..], &no_ties)))
            .chain(may_go_alone.then_some((&[][..], &no_ties)))
            .filter_map(|(members, ties)| {
                let sum = &ties.listed_sum + &default.times(members.len() - ties.listed);
                let utility_after = kind.of(sum, members.len() + 1);
                (utility_after > *utility).then(|| Deviation {
                    agent,
                    joins: members.first().copied(),
                    utility_before: utility.clone(),
                    utility_after,
                    is_welcome: match is_additive {
                        true => !ties.is_disliked && (ties.raters == members.len() || !default.is_negative()),
                        false => self.none_loses(members, agent),
                    },
                    is_released,
                    is_abandoning: left_behind == 1 + usize::from(self.game.has_rooms()),
                })
            })
            .collect();
        if !is_additive && !found.is_empty() {
            let is_released = self.none_loses(&self.slots[home], agent);
            found.iter_mut().for_each(|deviation| deviation.is_released = is_released);
        }
        found.sort_unstable_by(|a, b| b.utility_after.cmp(&a.utility_after).then(a.joins.cmp(&b.joins)));
        found
    }

    /// Whether none of the other members loses if the agent leaves them, or joins them if it is not among them.
    fn none_loses(&self, members: &[Agent], agent: Agent) -> bool {
        let joins = members.binary_search(&agent).is_err();
        let after = |member: Agent| self.utility_after(member, self.game.value(member, agent), members.len(), joins);
        members.iter().all(|&member| member == agent || after(member) >= *self.utility(member))
    }

    /// A member's utility after someone of this value has joined, or left, its coalition of this size.
    fn utility_after(&self, member: Agent, value: &Value, size: usize, joins: bool) -> Value {
        let kind = self.game.utility_kind();
        let sum = self.utility(member).times(kind.divisor(size));
        if joins { kind.of(&sum + value, size + 1) } else { kind.of(&sum - value, size - 1) }
    }

    /// Makes the move, and tells `changed` each utility that it alters, before and after.
    pub(crate) fn apply(&mut self, deviation: &Deviation, mut changed: impl FnMut(&Value, &Value)) {
        let agent = deviation.agent;
        let from = self.slot_of[agent.index()];
        let to = deviation.joins.map(|member| self.slot_of[member.index()]).unwrap_or_else(|| self.empty_slot());
        for slot in [from, to] {
            if let Some(key) = self.open_key(slot) {
                self.open.remove(&key);
            }
        }
        if let Ok(at) = self.slots[from].binary_search(&agent) {
            self.slots[from].remove(at);
        }
        if self.slots[from].is_empty() {
            self.empty_slots.push(from);
        }
        let affected: Vec<(Agent, &Value)> = if self.game.is_additive() && self.game.default_value().is_zero() {
            let is_near = |rater: Agent| [from, to].contains(&self.slot_of[rater.index()]);
            self.raters.of(agent).iter().copied().filter(|&(rater, _)| is_near(rater)).collect()
        } else {
            self.slots[from]
                .iter()
                .chain(&self.slots[to])
                .map(|&other| (other, self.game.value(other, agent)))
                .collect()
        };
        for (other, value) in affected {
            let joins = self.slot_of[other.index()] == to;
            let size = if joins { self.slots[to].len() } else { self.slots[from].len() + 1 };
            let after = self.utility_after(other, value, size, joins);
            changed(self.utility(other), &after);
            self.utilities[other.index()] = after;
        }
        changed(&deviation.utility_before, &deviation.utility_after);
        self.utilities[agent.index()] = deviation.utility_after.clone();
        let at = self.slots[to].partition_point(|&member| member < agent);
        self.slots[to].insert(at, agent);
        self.slot_of[agent.index()] = to;
        self.permits.record_move(agent, from, to);
        for slot in [from, to] {
            self.open.extend(self.open_key(slot));
        }
    }

    fn gather_ties(&mut self, agent: Agent) {
        let (listed, raters) = (self.game.exceptions(agent), self.raters.of(agent));
        self.ties.clear();
        for (other, value) in listed {
            let ties = self.ties.entry(self.slot_of[other.index()]);
            ties.listed_sum += value;
            ties.listed += 1;
        }
        for (rater, value) in raters {
            let ties = self.ties.entry(self.slot_of[rater.index()]);
            ties.raters += 1;
            ties.is_liked |= value.is_positive();
            ties.is_disliked |= value.is_negative();
        }
        for other in &self.apart[agent.index()] {
            self.ties.entry(self.slot_of[other.index()]).is_barred = true;
        }
    }

    fn has_room(&self, slot: usize) -> bool {
        self.slots[slot].len() < self.game.size_limit()
    }

    fn open_key(&self, slot: usize) -> Option<(i64, Agent)> {
        let members = &self.slots[slot];
        let sign = self.game.default_value().cmp(&Value::ZERO) as i64;
        members.first().filter(|_| self.has_room(slot)).map(|&first| (-sign * members.len() as i64, first))
    }

    fn empty_slot(&mut self) -> usize {
        self.empty_slots.pop().unwrap_or_else(|| {
            self.slots.push(Vec::new());
            self.slots.len() - 1
        })
    }
}
