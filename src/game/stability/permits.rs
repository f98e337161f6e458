//! Which moves the rules permit: those that break none and worsen no breach.
//!
//! The coalition left must vanish or keep the least size, its quotas and every `together` pair. The coalition joined
//! must have a seat, room in its quotas, and no other entry in an attribute.
//! Going alone needs a free coalition, and that one member is allowed.

use rustc_hash::FxHashMap;

use crate::game::{Agent, Game, Rule, Rules};

/// The kinds of rule that are looked at here, or for `Apart` in the arrangement's ties.
const HONOURED: [Rule; 10] = [
    Rule::MaxSize,
    Rule::MinSize,
    Rule::MaxCoalitions,
    Rule::SizeCaps,
    Rule::Together,
    Rule::Apart,
    Rule::Alike,
    Rule::MinQuota,
    Rule::MaxQuota,
    Rule::Fractional,
];

/// The counts that the rules limit, for coalitions in numbered slots.
pub(super) struct Permits<'a> {
    rules: &'a Rules,
    sizes: Vec<usize>,
    /// For each size from one up, how many coalitions have at least that many members.
    reaching: Vec<usize>,
    /// For each agent, the positions of the quotas that count it.
    quotas_of: Vec<Vec<usize>>,
    /// For a quota and a slot, how many of the quota's agents are there.
    filled: FxHashMap<(usize, usize), usize>,
    quotas_with_min: usize,
    /// For an attribute, an entry and a slot, how many agents there have that entry. `None` stands for any entry.
    entries: FxHashMap<(usize, Option<u32>, usize), usize>,
    together: Vec<Vec<Agent>>,
}

impl<'a> Permits<'a> {
    pub(super) fn new(game: &'a Game, slot_of: &[usize]) -> Self {
        let (rules, agents) = (game.rules(), game.agent_count());
        assert!(rules.are_among(&HONOURED), "deviations do not know one of the game's kinds of constraint");
        let mut quotas_of = vec![Vec::new(); agents];
        for (at, quota) in rules.quotas.iter().enumerate() {
            quota.agents.iter().for_each(|agent| quotas_of[agent.index()].push(at));
        }
        let mut this = Self {
            rules,
            sizes: vec![0; agents],
            reaching: vec![0; agents + 1],
            quotas_of,
            filled: FxHashMap::default(),
            entries: FxHashMap::default(),
            quotas_with_min: rules.quotas.iter().filter(|quota| quota.min > 0).count(),
            together: partners(game, &rules.together),
        };
        game.agents().for_each(|agent| this.enter(agent, slot_of[agent.index()]));
        this
    }

    pub(super) fn may_leave(&self, agent: Agent, slot_of: &[usize]) -> bool {
        let home = slot_of[agent.index()];
        let is_spare = |&quota: &usize| self.count(quota, home) > self.rules.quotas[quota].min;
        self.sizes[home] == 1
            || self.sizes[home] > self.rules.min_size
                && self.quotas_of[agent.index()].iter().all(is_spare)
                && !self.together[agent.index()].iter().any(|partner| slot_of[partner.index()] == home)
    }

    pub(super) fn may_join(&self, agent: Agent, home: usize, slot: usize) -> bool {
        let size = self.sizes[slot] + 1;
        // A home of just that size drops below it, and so makes way.
        let others = self.reaching[size] - usize::from(self.sizes[home] == size);
        let is_capped = self.rules.size_caps.iter().any(|cap| cap.size == size && others >= cap.count);
        let has_room = |&quota: &usize| self.count(quota, slot) < self.rules.quotas[quota].max;
        let holding = |key| self.entries.get(&key).copied().unwrap_or(0);
        size <= self.rules.max_size
            && !is_capped
            && self.quotas_of[agent.index()].iter().all(has_room)
            && entry_keys(self.rules, agent, slot).all(|[own, any]| holding(own) == holding(any))
    }

    pub(super) fn may_go_alone(&self, agent: Agent) -> bool {
        let own = || self.quotas_of[agent.index()].iter().map(|&quota| &self.rules.quotas[quota]);
        self.rules.min_size == 1
            && self.reaching[1] < self.rules.max_coalitions
            && own().all(|quota| quota.is_met_by(&[agent]))
            && own().filter(|quota| quota.min > 0).count() == self.quotas_with_min
    }

    pub(super) fn record_move(&mut self, agent: Agent, from: usize, to: usize) {
        self.reaching[self.sizes[from]] -= 1;
        self.sizes[from] -= 1;
        for &quota in &self.quotas_of[agent.index()] {
            *self.filled.entry((quota, from)).or_default() -= 1;
        }
        entry_keys(self.rules, agent, from).flatten().for_each(|key| *self.entries.entry(key).or_default() -= 1);
        self.enter(agent, to);
    }

    fn enter(&mut self, agent: Agent, slot: usize) {
        self.sizes[slot] += 1;
        self.reaching[self.sizes[slot]] += 1;
        entry_keys(self.rules, agent, slot).flatten().for_each(|key| *self.entries.entry(key).or_default() += 1);
        for &quota in &self.quotas_of[agent.index()] {
            *self.filled.entry((quota, slot)).or_default() += 1;
        }
    }

    fn count(&self, quota: usize, slot: usize) -> usize {
        self.filled.get(&(quota, slot)).copied().unwrap_or(0)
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
