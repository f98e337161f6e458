//! Counts how far each coalition breaks the rarer rules: the least size, rooms, sums and attributes.

use super::landscape::Landscape;
use crate::game::Rule;

#[derive(Clone)]
pub(super) struct Ledger {
    /// For each slot, its faults in these rules but for the rooms.
    faults: Vec<i64>,
    /// The sum of each sum rule, slot by slot.
    sums: Vec<i64>,
    /// The faults of a coalition whose members weigh nothing.
    weightless_faults: i64,
    /// If there are rooms: for each size up to the limit, how many more coalitions may reach it.
    spare: Vec<i64>,
}

/// A node's arrival in a slot that has `size` seats taken, by `members`.
#[derive(Clone, Copy)]
pub(super) struct Entry<M> {
    pub node: usize,
    pub slot: usize,
    pub size: usize,
    pub members: M,
}

impl Ledger {
    /// All slots are empty. `None` if the game has none of these rules.
    pub(super) fn new(landscape: &Landscape, slots: usize) -> Option<Self> {
        let rules = landscape.game.rules();
        let sizes = if rules.has(Rule::SizeCaps) { rules.max_size + 1 } else { 0 };
        [Rule::MinSize, Rule::SizeCaps, Rule::Alike, Rule::Sums].into_iter().any(|rule| rules.has(rule)).then(|| Self {
            faults: vec![0; slots],
            sums: vec![0; slots * rules.sums.len()],
            weightless_faults: rules.sums.iter().map(|rule| rule.miss(0)).sum(),
            spare: (0..sizes).map(|size| rules.most_of_size(size) as i64).collect(),
        })
    }

    /// The most faults that an arrival in the slot can mend.
    #[inline]
    pub(super) fn faults_of(&self, slot: usize) -> i64 {
        self.faults[slot]
    }

    /// Whether a member's leaving could mend anything.
    #[inline]
    pub(super) fn blames(&self, slot: usize, size: usize) -> bool {
        self.faults[slot] > 0 || self.spare.get(size).is_some_and(|&spare| spare < 0)
    }

    /// The agents who have no seat, if the largest coalitions get the largest rooms.
    pub(super) fn unseated(&self) -> i64 {
        self.spare.iter().map(|&spare| (-spare).max(0)).sum()
    }

    /// By how much the arrival raises the faults.
    #[inline]
    pub(super) fn cost(&self, landscape: &Landscape, entry: Entry<impl Iterator<Item = usize>>) -> i64 {
        let seats = landscape.stakes[entry.node].seats as usize;
        let unseated = self.spare.iter().skip(entry.size + 1).take(seats).filter(|&&spare| spare <= 0).count();
        unseated as i64 + self.own_cost(landscape, entry)
    }

    #[inline]
    fn own_cost(&self, landscape: &Landscape, entry: Entry<impl Iterator<Item = usize>>) -> i64 {
        let (Entry { node, slot, size, members }, rules) = (entry, landscape.game.rules());
        let stake = &landscape.stakes[node];
        // A coalition that is too small may fill up or dissolve, whichever is nearer.
        let missing = |size: usize| rules.min_size.saturating_sub(size).min(size) as i64;
        let mut cost = missing(size + stake.seats as usize) - missing(size);
        if let Some(weights) = landscape.sum_weights.get(node) {
            let sums = &self.sums[slot * rules.sums.len()..];
            cost += if size == 0 { self.weightless_faults } else { 0 };
            for &(at, weight) in weights {
                cost += rules.sums[at].miss(sums[at] + weight) - rules.sums[at].miss(sums[at]);
            }
        }
        if !rules.alike.is_empty() {
            let differs = |&other: &usize| rules.differ(stake.agent as usize, landscape.stakes[other].agent as usize);
            cost += members.filter(differs).count() as i64;
        }
        cost
    }

    pub(super) fn enter(&mut self, landscape: &Landscape, entry: Entry<impl Iterator<Item = usize>>) {
        let Entry { node, slot, size, .. } = entry;
        self.faults[slot] += self.own_cost(landscape, entry);
        self.book(landscape, node, slot, size, 1);
    }

    /// Undoes that arrival.
    pub(super) fn leave(&mut self, landscape: &Landscape, entry: Entry<impl Iterator<Item = usize>>) {
        let Entry { node, slot, size, .. } = entry;
        self.book(landscape, node, slot, size, -1);
        self.faults[slot] -= self.own_cost(landscape, entry);
    }

    #[inline]
    fn book(&mut self, landscape: &Landscape, node: usize, slot: usize, size: usize, sign: i64) {
        let (seats, rules) = (landscape.stakes[node].seats as usize, landscape.game.rules().sums.len());
        self.spare.iter_mut().skip(size + 1).take(seats).for_each(|spare| *spare -= sign);
        for &(at, weight) in landscape.sum_weights.get(node).into_iter().flatten() {
            self.sums[slot * rules + at] += sign * weight;
        }
    }
}
