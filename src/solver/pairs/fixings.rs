//! The pairs that are known to be together or apart in a node, with all that follows by transitivity.

use fixedbitset::FixedBitSet;

use crate::game::Partition;
use crate::solver::search::ScaledGame;

#[derive(Clone)]
pub(super) struct Fixings {
    /// The least agent with whom each is together.
    classes: Vec<usize>,
    /// For each such agent, the others of them from whom it is apart.
    apart: Vec<FixedBitSet>,
}

impl Fixings {
    /// The pairs of the rules, and those in which one cannot bear the other. `None` if they contradict each other.
    pub(super) fn of_rules(scaled: &ScaledGame) -> Option<Self> {
        let (n, rules) = (scaled.agent_count(), scaled.problem.game().rules());
        let values = scaled.matrix(n);
        let unbearable = |&(a, b): &(usize, usize)| a != b && !scaled.terms[a].bears(values[a * n + b]);
        let mut pairs: Vec<_> =
            itertools::iproduct!(0..n, 0..n).filter(unbearable).map(|(a, b)| (a, b, false)).collect();
        for (listed, together) in [(&rules.together, true), (&rules.apart, false)] {
            pairs.extend(listed.iter().map(|(a, b)| (a.index(), b.index(), together)));
        }
        let mut fixings = Self { classes: (0..n).collect(), apart: vec![FixedBitSet::with_capacity(n); n] };
        fixings.add(&pairs).then_some(fixings)
    }

    /// Fixes each pair as together or not; false if that is a contradiction.
    pub(super) fn add(&mut self, pairs: &[(usize, usize, bool)]) -> bool {
        for &(a, b, together) in pairs {
            let (low, high) = (self.classes[a].min(self.classes[b]), self.classes[a].max(self.classes[b]));
            if let Some(known) = self.get(a, b) {
                if known != together {
                    return false;
                }
            } else if together {
                self.classes.iter_mut().filter(|class| **class == high).for_each(|class| *class = low);
                self.apart[high].clone().ones().for_each(|other| self.part(low, other));
            } else {
                self.part(low, high);
            }
        }
        true
    }

    fn part(&mut self, a: usize, b: usize) {
        self.apart[a].insert(b);
        self.apart[b].insert(a);
    }

    /// Whether the two are together, if that is fixed.
    #[inline]
    pub(super) fn get(&self, a: usize, b: usize) -> Option<bool> {
        let (a, b) = (self.classes[a], self.classes[b]);
        if a == b { Some(true) } else { self.apart[a].contains(b).then_some(false) }
    }

    pub(super) fn are_together(&self, a: usize, b: usize) -> bool {
        self.classes[a] == self.classes[b]
    }

    /// Whether the partition keeps apart all who are fixed so, and together all who are.
    pub(super) fn allow(&self, partition: &Partition) -> bool {
        let labels = partition.labels();
        (0..labels.len())
            .all(|a| (0..a).all(|b| self.get(a, b).is_none_or(|together| together == (labels[a] == labels[b]))))
    }
}
