//! The pairs that are known to be together or apart in a node, with all that follows by transitivity.

use fixedbitset::FixedBitSet;

use super::values::Values;
use crate::game::{Partition, Rules};

#[derive(Clone)]
pub(crate) struct Fixings {
    /// The least agent with whom each is together.
    classes: Vec<usize>,
    /// For each such agent, the others of them from whom it is apart. A row is only as long as it needs to be.
    apart: Vec<FixedBitSet>,
    max_size: usize,
}

impl Fixings {
    /// The pairs of the rules, and those in which one cannot bear the other. `None` if they contradict each other.
    pub(super) fn of_rules(values: &Values, rules: &Rules) -> Option<Self> {
        let mut pairs = Vec::new();
        for pair in &values.pairs {
            let [a, b] = pair.agents();
            let bear = values.terms[a].bears(pair.values[0]) && values.terms[b].bears(pair.values[1]);
            pairs.extend((!bear || rules.differ(a, b)).then_some((a, b, false)));
        }
        for (listed, together) in [(&rules.together, true), (&rules.apart, false)] {
            pairs.extend(listed.iter().map(|(a, b)| (a.index(), b.index(), together)));
        }
        Self::of(values, &pairs)
    }

    pub(crate) fn of(values: &Values, pairs: &[(usize, usize, bool)]) -> Option<Self> {
        let (classes, apart) = ((0..values.agents).collect(), vec![FixedBitSet::new(); values.agents]);
        let mut fixings = Self { classes, apart, max_size: values.max_size };
        fixings.add(pairs).then_some(fixings)
    }

    /// Fixes each pair as together or not; false if that is a contradiction, or makes a coalition too large.
    pub(super) fn add(&mut self, pairs: &[(usize, usize, bool)]) -> bool {
        for &(a, b, together) in pairs {
            let (low, high) = (self.classes[a].min(self.classes[b]), self.classes[a].max(self.classes[b]));
            if let Some(known) = self.get(a, b) {
                if known != together {
                    return false;
                }
            } else if together {
                let members = self.classes.iter_mut().filter(|class| [low, high].contains(class));
                if members.map(|class| *class = low).count() > self.max_size {
                    return false;
                }
                for other in std::mem::take(&mut self.apart[high]).ones() {
                    self.apart[other].remove(high);
                    self.part(low, other);
                }
            } else {
                self.part(low, high);
            }
        }
        true
    }

    fn part(&mut self, a: usize, b: usize) {
        self.apart[a].grow_and_insert(b);
        self.apart[b].grow_and_insert(a);
    }

    pub(super) fn bytes(&self) -> usize {
        self.apart.iter().map(|row| 32 + row.len() / 8).sum()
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
        self.classes.iter().zip(labels).all(|(&class, &label)| labels[class] == label)
            && self.apart.iter().zip(labels).all(|(row, &label)| row.ones().all(|other| labels[other] != label))
    }
}
