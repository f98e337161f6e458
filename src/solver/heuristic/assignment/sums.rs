//! The sum rules as local search sees them: each slot's sums, and by how many agents they miss their bounds.

use std::sync::Arc;

use itertools::{EitherOrBoth, Itertools};

use crate::game::{Game, SumRule, weights_by_agent};

#[derive(Clone)]
pub(super) struct SlotSums {
    rules: Arc<[SumRule]>,
    weights: Arc<[Vec<(usize, i64)>]>,
    /// The sum of each rule, slot by slot.
    sums: Vec<i64>,
    /// The faults of a coalition whose members weigh nothing.
    weightless_faults: i64,
}

impl SlotSums {
    /// All slots are empty.
    pub(super) fn new(game: &Game) -> Self {
        let rules = &game.rules().sums;
        Self {
            rules: rules.as_slice().into(),
            weights: weights_by_agent(rules, game.agent_count()).into(),
            sums: vec![0; game.coalition_limit() * rules.len()],
            weightless_faults: rules.iter().map(|rule| rule.miss(0)).sum(),
        }
    }

    pub(super) fn has_rules(&self) -> bool {
        !self.rules.is_empty()
    }

    pub(super) fn clear(&mut self) {
        self.sums.fill(0);
    }

    pub(super) fn enter(&mut self, agent: usize, slot: usize) {
        self.weights[agent].iter().for_each(|&(rule, weight)| self.sums[slot * self.rules.len() + rule] += weight);
    }

    pub(super) fn leave(&mut self, agent: usize, slot: usize) {
        self.weights[agent].iter().for_each(|&(rule, weight)| self.sums[slot * self.rules.len() + rule] -= weight);
    }

    /// The faults of a slot with `size` members. An empty slot is no coalition, and has none.
    pub(super) fn faults(&self, slot: usize, size: usize) -> i64 {
        let misses = self.rules.iter().zip(self.of_slot(slot)).map(|(rule, &sum)| rule.miss(sum));
        if size == 0 { 0 } else { misses.sum() }
    }

    /// How those faults change if one agent leaves, one joins, or both.
    pub(super) fn fault_change(&self, slot: usize, size: usize, leaving: Option<usize>, joining: Option<usize>) -> i64 {
        let [left, joined] = [leaving, joining].map(|agent| agent.map_or(&[][..], |agent| &self.weights[agent]));
        let sums = self.of_slot(slot);
        let of_rule = |weights: EitherOrBoth<&(usize, i64)>| {
            let (at, change) = match weights {
                EitherOrBoth::Left(&(at, lost)) => (at, -lost),
                EitherOrBoth::Right(&(at, gained)) => (at, gained),
                EitherOrBoth::Both(&(at, lost), &(_, gained)) => (at, gained - lost),
            };
            self.rules[at].miss(sums[at] + change) - self.rules[at].miss(sums[at])
        };
        let change: i64 = left.iter().merge_join_by(joined, |a, b| a.0.cmp(&b.0)).map(of_rule).sum();
        // That took an empty slot for a coalition whose members weigh nothing.
        let size_after = size + usize::from(joining.is_some()) - usize::from(leaving.is_some());
        change + (i64::from(size_after > 0) - i64::from(size > 0)) * self.weightless_faults
    }

    fn of_slot(&self, slot: usize) -> &[i64] {
        &self.sums[slot * self.rules.len()..][..self.rules.len()]
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::super::{Assignment, Move};
    use crate::game::{Partition, Weighted};
    use crate::solver::search::ScaledGame;
    use crate::testing::rng;

    #[test]
    fn the_running_faults_are_zero_exactly_where_the_sums_are_met() {
        let mut seen = [0, 0];
        for seed in 0..200 {
            let (weighted, rng) = (Weighted::indifferent(seed, 7), &mut rng(seed));
            let mut state = Assignment::new(&ScaledGame::for_goal(&weighted.problem, None), &Default::default());
            let n = state.slot_of.len();
            for _ in 0..40 {
                let (agent, slot) = (rng.random_range(0..n), rng.random_range(0..n.min(3)));
                let partner = state.members[slot].first().filter(|_| rng.random_bool(0.4)).map(|&it| it as usize);
                if state.slot_of[agent] as usize == slot {
                    continue;
                }
                let step = Move { agent, slot, partner };
                let change = state.weigh(step);
                state.apply(step, change);
                let (faults, fits) = (state.standing.faults, weighted.fits(&Partition::from_labels(&state.slot_of)));
                assert_eq!(faults, (0..n).map(|slot| state.standing_of(slot).faults).sum::<i64>(), "seed {seed}");
                assert_eq!(faults == 0, fits, "seed {seed}");
                seen[usize::from(fits)] += 1;
            }
        }
        assert!(seen.iter().all(|&count| count > 300), "{seen:?}");
    }
}
