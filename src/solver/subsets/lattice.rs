//! Sets of agents up to an exchange of twins, numbered so that the union of disjoint sets is the sum of their numbers.

use dashu_int::ops::BitTest;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::game::{Agent, Partition, Problem, Value};

/// The tables have an entry for each set, and must fit in memory.
const MOST_SETS: usize = 1 << 22;
/// The searches recurse once for each agent.
const MOST_AGENTS: usize = 400;
/// Sums of this many bits fit an `i128`.
const MOST_BITS: usize = 116;

/// A set is a number in mixed radix, with a digit for each class that says how many of it the set has.
pub(crate) struct Lattice {
    /// Every agent is in one class. The first has the highest digit.
    pub(super) classes: Vec<Vec<Agent>>,
    pub(super) strides: Vec<usize>,
    /// The number of the set of all agents.
    pub(super) all: usize,
    /// Entry `[c][d]` is the value of a member of class `d` for another of class `c`, as a whole number.
    pub(super) received: Vec<Vec<i128>>,
    /// For each size, what turns a sum of those into the utility times the scale of `d`.
    pub(super) factors: Vec<i128>,
    pub(super) scales: Vec<Value>,
}

impl Lattice {
    /// `None` if the sets are too many, or the values too long.
    pub(crate) fn new(problem: &Problem) -> Option<Self> {
        let game = problem.game();
        // Twins have the same values in another order, which rules out most large games after a few rows.
        let mut signatures = FxHashSet::default();
        let has_few_kinds = |agent: Agent| {
            let hashes = game.exceptions(agent).iter().map(|(_, value)| FxBuildHasher.hash_one(value).wrapping_pow(3));
            signatures.insert(hashes.fold(0, u64::wrapping_add));
            signatures.len() <= MOST_SETS.ilog2() as usize
        };
        if game.agent_count() > MOST_AGENTS || !game.agents().all(has_few_kinds) {
            return None;
        }
        let mut classes = problem.twin_classes();
        let twins: FxHashSet<Agent> = classes.iter().flatten().copied().collect();
        classes.extend(game.agents().filter(|agent| !twins.contains(agent)).map(|agent| vec![agent]));
        classes.sort_by_key(Vec::len);
        let (mut strides, mut sets) = (vec![0; classes.len()], 1);
        for (stride, class) in strides.iter_mut().zip(&classes).rev() {
            *stride = sets;
            sets = Some(sets * (class.len() + 1)).filter(|&sets| sets <= MOST_SETS)?;
        }
        let values = |from: usize| classes.iter().map(move |to| (from, to[to.len() - 1]));
        let value = |(from, to): (usize, Agent)| game.value(classes[from][0], to);
        let scales: Vec<Value> = match problem.objective().is_product() {
            true => (0..classes.len()).map(|from| Value::integer_scale(values(from).map(value))).collect(),
            false => vec![Value::integer_scale((0..classes.len()).flat_map(values).map(value)); classes.len()],
        };
        let common = i128::try_from(game.utility_kind().common_multiple(1..=game.size_limit())).ok()?;
        let factors = (0..=game.size_limit()).map(|size| common / game.utility_kind().divisor(size) as i128).collect();
        let whole = |from: usize, to: &Vec<Agent>| {
            let whole = (value((from, to[to.len() - 1])) * &scales[from]).numerator();
            ((&whole * common).bit_len() <= MOST_BITS).then(|| i128::try_from(whole).ok()).flatten()
        };
        let received = classes.iter().map(|to| (0..classes.len()).map(|from| whole(from, to)).collect());
        let received = received.collect::<Option<_>>()?;
        let scales = scales.iter().map(|scale| scale * &Value::from_integer(common.into())).collect();
        Some(Self { received, factors, classes, strides, all: sets - 1, scales })
    }

    /// Each class of which the set has members, with their number.
    pub(super) fn counts(&self, mut set: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        let digit = move |(class, &stride): (usize, &usize)| {
            let count = (set as u32 / stride as u32) as usize;
            set -= count * stride;
            (count > 0).then_some((class, count))
        };
        self.strides.iter().enumerate().filter_map(digit)
    }

    /// One of the sets of agents that have this number, sorted.
    pub(super) fn members(&self, set: usize) -> Vec<Agent> {
        let mut members: Vec<_> =
            self.counts(set).flat_map(|(class, count)| &self.classes[class][..count]).copied().collect();
        members.sort_unstable();
        members
    }

    /// A partition into these sets, which must add up to all.
    pub(super) fn partition(&self, sets: &[usize]) -> Partition {
        let mut unplaced: Vec<_> = self.classes.iter().map(|class| class.iter()).collect();
        let mut labels = vec![0; self.classes.iter().map(Vec::len).sum()];
        for (label, &set) in sets.iter().enumerate() {
            for (class, count) in self.counts(set) {
                unplaced[class].by_ref().take(count).for_each(|agent| labels[agent.index()] = label);
            }
        }
        Partition::from_labels(labels)
    }
}
