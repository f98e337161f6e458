//! Counts how far each coalition breaks the rarer rules: the least size, size caps, sums and attributes.
//!
//! In a coalition that may neither grow nor shrink, mending a sum breaks another rule at first, and no penalty on all
//! faults alike makes that a gain. So a sum that stays broken is *stressed*: its faults count for more than the others.

use super::landscape::Landscape;
use crate::game::Rule;

#[derive(Clone)]
pub(super) struct Ledger {
    /// For each slot, its faults in these rules but for the size caps.
    faults: Vec<i64>,
    /// The same before those of a room that may be empty are cut to its occupants, whose leaving would mend them all.
    uncut: Vec<i64>,
    /// The sum of each sum rule, slot by slot.
    sums: Vec<i64>,
    /// What a fault in each of those sums counts for beyond one, and the places where that is not zero.
    stress: Vec<f32>,
    stressed: Vec<usize>,
    /// For each slot, the highest stress that it has had.
    most_stress: Vec<f32>,
    /// The faults of a coalition whose members weigh nothing.
    weightless_faults: i64,
    /// Whether the agents would fit without one of the slots.
    can_dissolve: bool,
    /// If there are size caps: for each size up to the limit, how many more coalitions may reach it.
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
        let can_dissolve = !rules.has(Rule::Rooms)
            && rules.size_ranks().take(slots - 1).sum::<usize>() >= landscape.game.agent_count();
        [Rule::MinSize, Rule::SizeCaps, Rule::Alike, Rule::Sums].into_iter().any(|rule| rules.has(rule)).then(|| Self {
            faults: vec![if can_dissolve { 0 } else { rules.min_size as i64 }; slots],
            uncut: vec![if can_dissolve { 0 } else { rules.min_size as i64 }; slots],
            can_dissolve,
            sums: vec![0; slots * rules.sums.len()],
            stress: vec![0.0; slots * rules.sums.len()],
            stressed: Vec::new(),
            most_stress: vec![0.0; slots],
            weightless_faults: rules.sums.iter().map(|rule| rule.miss(0)).sum(),
            spare: (0..sizes).map(|size| rules.most_of_size(size) as i64).collect(),
        })
    }

    #[inline]
    pub(super) fn faults_of(&self, slot: usize) -> i64 {
        self.faults[slot]
    }

    /// No arrival in the slot has a lower cost than minus this.
    #[inline]
    pub(super) fn mendable(&self, slot: usize) -> f32 {
        self.faults[slot] as f32 * (1.0 + self.most_stress[slot])
    }

    /// Raises the stress of the sums that are broken in these slots, and lowers that of all others.
    pub(super) fn adapt_stress(&mut self, landscape: &Landscape, needy: &[u32], [rise, fall]: [f32; 2]) {
        let (rules, stress) = (&landscape.game.rules().sums, &mut self.stress);
        self.stressed.retain(|&at| {
            stress[at] = (stress[at] - fall).max(0.0);
            stress[at] > 0.0
        });
        for slot in needy.iter().map(|&slot| slot as usize).filter(|_| rise > 0.0) {
            for (at, _) in (slot * rules.len()..).zip(rules).filter(|&(at, rule)| !rule.admits(self.sums[at])) {
                self.stressed.extend((stress[at] == 0.0).then_some(at));
                stress[at] += rise + fall;
                self.most_stress[slot] = self.most_stress[slot].max(stress[at]);
            }
        }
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

    /// By how much the arrival raises the faults, each with its stress.
    #[inline]
    pub(super) fn cost(&self, landscape: &Landscape, entry: Entry<impl Iterator<Item = usize>>) -> f32 {
        let seats = landscape.stakes[entry.node].seats as usize;
        let unseated = self.spare.iter().skip(entry.size + 1).take(seats).filter(|&&spare| spare <= 0).count();
        let (slot, size) = (entry.slot, entry.size);
        let (mut faults, mut stress) = self.own_cost(landscape, entry);
        if landscape.may_be_empty(slot) {
            let uncut = self.uncut[slot] + faults;
            faults = cut(landscape, slot, uncut, size + seats) - self.faults[slot];
            stress *= f32::from(faults + self.faults[slot] == uncut && size > 1);
        }
        (unseated as i64 + faults) as f32 + stress
    }

    /// What the arrival adds to the slot's faults, and to the sum of their stress.
    #[inline]
    fn own_cost(&self, landscape: &Landscape, entry: Entry<impl Iterator<Item = usize>>) -> (i64, f32) {
        let (Entry { node, slot, size, members }, rules) = (entry, landscape.game.rules());
        let stake = &landscape.stakes[node];
        // A coalition that is too small may fill up or dissolve, whichever is nearer.
        let missing = |size: usize| {
            rules.min_size.saturating_sub(size).min(if self.can_dissolve { size } else { usize::MAX }) as i64
        };
        let (mut cost, mut stress) = (missing(size + stake.seats as usize) - missing(size), 0.0);
        if let Some(weights) = landscape.sum_weights.get(node) {
            let first = slot * rules.sums.len();
            cost += if size == 0 { self.weightless_faults } else { 0 };
            for &(at, weight) in weights {
                let sum = self.sums[first + at];
                let change = rules.sums[at].miss(sum + weight) - rules.sums[at].miss(sum);
                cost += change;
                stress += if size == 0 || change == 0 { 0.0 } else { change as f32 * self.stress[first + at] };
            }
        }
        if !rules.alike.is_empty() {
            let differs = |&other: &usize| rules.differ(stake.agent as usize, landscape.stakes[other].agent as usize);
            cost += members.filter(differs).count() as i64;
        }
        (cost, stress)
    }

    pub(super) fn enter(&mut self, landscape: &Landscape, entry: Entry<impl Iterator<Item = usize>>) {
        let Entry { node, slot, size, .. } = entry;
        self.uncut[slot] += self.own_cost(landscape, entry).0;
        self.faults[slot] = cut(landscape, slot, self.uncut[slot], size + landscape.stakes[node].seats as usize);
        self.book(landscape, node, slot, size, 1);
    }

    /// Undoes that arrival.
    pub(super) fn leave(&mut self, landscape: &Landscape, entry: Entry<impl Iterator<Item = usize>>) {
        let Entry { node, slot, size, .. } = entry;
        self.book(landscape, node, slot, size, -1);
        self.uncut[slot] -= self.own_cost(landscape, entry).0;
        self.faults[slot] = cut(landscape, slot, self.uncut[slot], size);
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

#[inline]
fn cut(landscape: &Landscape, slot: usize, faults: i64, size: usize) -> i64 {
    if landscape.may_be_empty(slot) { faults.min(size.saturating_sub(1) as i64) } else { faults }
}
