//! Which moves the rules permit: those that break none and worsen no breach.
//!
//! The coalition left must vanish or keep the least size, its sums and every `together` pair. The coalition joined
//! must have a seat, keep its sums, and have no other entry in an attribute.
//! Rooms do not move. One that may be empty can be left by its last occupant, and is then joined only within all sums.
//! Going alone needs a free coalition, and that one member is allowed.

use rustc_hash::FxHashMap;

use crate::game::{Agent, Game, Rules, SumRule, weights_by_agent};

/// The counts that the rules limit, for coalitions in numbered slots.
pub(super) struct Permits<'a> {
    rules: &'a Rules,
    sizes: Vec<usize>,
    /// For each size from one up, how many coalitions have at least that many members.
    reaching: Vec<usize>,
    /// For each agent, the sum rules in which it weighs anything, with its weight.
    weights: Vec<Vec<(usize, i64)>>,
    /// For a sum rule and a slot, the sum there.
    sums: FxHashMap<(usize, usize), i64>,
    /// How many rules a sum of zero breaks.
    rules_needing_weight: usize,
    /// For an attribute, an entry and a slot, how many agents there have that entry. `None` stands for any entry.
    entries: FxHashMap<(usize, Option<u32>, usize), usize>,
    together: Vec<Vec<Agent>>,
    /// For each slot, whether it has a room that may be empty.
    may_be_empty: Vec<bool>,
}

impl<'a> Permits<'a> {
    pub(super) fn new(game: &'a Game, slot_of: &[usize]) -> Self {
        let (rules, agents) = (game.rules(), game.agent_count());
        // Any new kind of rule must be looked at in this file. `apart` is among the arrangement's ties.
        let Rules {
            min_size: _,
            max_size: _,
            max_coalitions: _,
            size_caps: _,
            together,
            apart: _,
            alike: _,
            sums,
            first_room: _,
            spaces: _,
            kinds: _,
        } = rules;
        let mut this = Self {
            rules,
            sizes: vec![0; agents],
            reaching: vec![0; agents + 1],
            weights: weights_by_agent(sums, agents),
            sums: FxHashMap::default(),
            entries: FxHashMap::default(),
            rules_needing_weight: sums.iter().filter(|rule| !rule.admits(0)).count(),
            together: partners(game, together),
            may_be_empty: vec![false; agents],
        };
        rules.optional_rooms().for_each(|room| this.may_be_empty[slot_of[room]] = true);
        game.agents().for_each(|agent| this.enter(agent, slot_of[agent.index()]));
        this
    }

    pub(super) fn may_leave(&self, agent: Agent, slot_of: &[usize]) -> bool {
        let home = slot_of[agent.index()];
        let empties = self.sizes[home] == 2 && self.may_be_empty[home];
        agent.index() < self.rules.first_room
            && (self.sizes[home] == 1
                || self.sizes[home] > self.rules.min_size
                    && (empties || self.keeps_sums(agent, -1, home))
                    && !self.together[agent.index()].iter().any(|partner| slot_of[partner.index()] == home))
    }

    pub(super) fn may_join(&self, agent: Agent, home: usize, slot: usize) -> bool {
        let size = self.sizes[slot] + 1;
        // A home of just that size drops below it, and so makes way.
        let others = self.reaching[size] - usize::from(self.sizes[home] == size);
        let is_capped = self.rules.size_caps.iter().any(|cap| cap.size == size && others >= cap.count);
        let holding = |key| self.entries.get(&key).copied().unwrap_or(0);
        let opens = |(at, rule): (usize, &SumRule)| rule.admits(self.sum(at, slot) + rule.weight(agent));
        let is_empty = self.sizes[slot] == 1 && self.may_be_empty[slot];
        size <= self.rules.max_size
            && !is_capped
            && if is_empty { self.rules.sums.iter().enumerate().all(opens) } else { self.keeps_sums(agent, 1, slot) }
            && entry_keys(self.rules, agent, slot).all(|[own, any]| holding(own) == holding(any))
    }

    pub(super) fn may_go_alone(&self, agent: Agent) -> bool {
        let own = || self.weights[agent.index()].iter().map(|&(at, weight)| (&self.rules.sums[at], weight));
        self.rules.min_size == 1
            && self.reaching[1] < self.rules.max_coalitions
            && own().all(|(rule, weight)| rule.admits(weight))
            && own().filter(|(rule, _)| !rule.admits(0)).count() == self.rules_needing_weight
    }

    pub(super) fn record_move(&mut self, agent: Agent, from: usize, to: usize) {
        self.reaching[self.sizes[from]] -= 1;
        self.sizes[from] -= 1;
        for &(rule, weight) in &self.weights[agent.index()] {
            *self.sums.entry((rule, from)).or_default() -= weight;
        }
        entry_keys(self.rules, agent, from).flatten().for_each(|key| *self.entries.entry(key).or_default() -= 1);
        self.enter(agent, to);
    }

    fn enter(&mut self, agent: Agent, slot: usize) {
        self.sizes[slot] += 1;
        self.reaching[self.sizes[slot]] += 1;
        entry_keys(self.rules, agent, slot).flatten().for_each(|key| *self.entries.entry(key).or_default() += 1);
        for &(rule, weight) in &self.weights[agent.index()] {
            *self.sums.entry((rule, slot)).or_default() += weight;
        }
    }

    /// Whether no sum overshoots when the agent joins the slot, for a `sign` of 1, or leaves it, for −1.
    fn keeps_sums(&self, agent: Agent, sign: i64, slot: usize) -> bool {
        let overshoots =
            |&(at, weight): &(usize, i64)| self.rules.sums[at].overshoots(self.sum(at, slot), sign * weight);
        !self.weights[agent.index()].iter().any(overshoots)
    }

    fn sum(&self, rule: usize, slot: usize) -> i64 {
        self.sums.get(&(rule, slot)).copied().unwrap_or(0)
    }
}

/// For each attribute that the agent has an entry in: the keys that count that entry in the slot, and any entry.
fn entry_keys(rules: &Rules, agent: Agent, slot: usize) -> impl Iterator<Item = [(usize, Option<u32>, usize); 2]> {
    let entries = rules.alike.iter().map(move |attribute| attribute.entry(agent.index())).enumerate();
    entries.filter(|(_, entry)| entry.is_some()).map(move |(at, entry)| [(at, entry, slot), (at, None, slot)])
}

/// For each agent, those with whom it is in one of the pairs.
pub(super) fn partners(game: &Game, pairs: &[(Agent, Agent)]) -> Vec<Vec<Agent>> {
    let mut partners = vec![Vec::new(); game.agent_count()];
    for &(a, b) in pairs {
        partners[a.index()].push(b);
        partners[b.index()].push(a);
    }
    partners
}
