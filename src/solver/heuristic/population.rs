//! The good and unlike partitions that local search has found, shared by all threads, and how two of them are crossed.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rand_pcg::Pcg64Mcg;
use rustc_hash::FxHashMap;

use super::anneal::Annealer;
use super::assignment::{Assignment, Standing};
use super::draw::below;
use super::thermostat::Thermostat;
use crate::game::{Agent, DisjointSets, Partition};
use crate::solver::search::{Parameters, Search};

/// A partition, as a label for each agent.
pub(super) struct Individual {
    pub labels: Vec<u32>,
    pub standing: Standing,
}

#[derive(Default)]
pub(super) struct Population {
    parameters: Arc<Parameters>,
    members: Mutex<Members>,
    pub thermostat: Arc<Thermostat>,
    /// Every search copies this one, so that the tables of values exist once.
    annealer: OnceLock<Annealer>,
}

#[derive(Default)]
struct Members {
    /// The best first.
    ranked: Vec<Arc<Individual>>,
    entries_since_best: usize,
    /// The entry of the highest merit since the last one was taken.
    promising: Option<Arc<Individual>>,
}

impl Population {
    pub(super) fn new(parameters: &Arc<Parameters>) -> Self {
        Self { parameters: Arc::clone(parameters), ..Self::default() }
    }

    fn lock(&self) -> MutexGuard<'_, Members> {
        self.members.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn annealer(&self, search: &Search, seed: u64) -> Annealer {
        self.annealer.get_or_init(|| Annealer::new(search.scaled, &self.parameters)).with_seed(seed)
    }

    /// The best first.
    pub(super) fn members(&self) -> Vec<Arc<Individual>> {
        self.lock().ranked.clone()
    }

    pub(super) fn take_promising(&self) -> Option<Arc<Individual>> {
        self.lock().promising.take()
    }

    pub(super) fn enter(&self, new: Individual) {
        let new = Arc::new(new);
        let mut members = self.lock();
        if members.promising.as_ref().is_none_or(|old| new.standing.merit() > old.standing.merit()) {
            members.promising = Some(Arc::clone(&new));
        }
        let rank = members.ranked.iter().take_while(|old| !new.standing.beats(&old.standing)).count();
        members.entries_since_best = if rank == 0 { 0 } else { members.entries_since_best + 1 };
        let is_alike = |old: &Arc<Individual>| {
            distance(&old.labels, &new.labels) * self.parameters.population_alike < new.labels.len()
        };
        if members.entries_since_best > self.parameters.population_stagnation {
            members.ranked.clear();
        } else if rank < self.parameters.population_capacity && !members.ranked[..rank].iter().any(is_alike) {
            members.ranked.extract_if(rank.., |old| is_alike(old)).count();
            members.ranked.insert(rank, new);
            members.ranked.truncate(self.parameters.population_capacity);
        }
    }
}

/// About how many agents must move to turn one partition into the other.
fn distance(first: &[u32], second: &[u32]) -> usize {
    let mut overlaps: FxHashMap<[u32; 2], usize> = FxHashMap::default();
    first.iter().zip(second).for_each(|(&a, &b)| *overlaps.entry([a, b]).or_default() += 1);
    let staying = |side: usize| {
        let mut largest = vec![0; first.len()];
        overlaps
            .iter()
            .for_each(|(labels, &count)| largest[labels[side] as usize] = count.max(largest[labels[side] as usize]));
        largest.iter().sum::<usize>()
    };
    first.len() - staying(0).min(staying(1))
}

/// Takes whole coalitions from the two parents in turn, less the agents who are placed already (after Galinier and Hao,
/// 1999). What the parents share stays together.
pub(super) fn cross(parents: [&[u32]; 2], random: &mut Pcg64Mcg) -> Vec<u32> {
    let (n, parents) = (parents[0].len(), parents.map(Partition::from_labels));
    let (mut labels, mut count) = (vec![u32::MAX; n], 0);
    let mut order: Vec<usize> = (0..n).collect();
    for at in 0..n {
        order.swap(at, at + below(random, n - at));
        if labels[order[at]] == u32::MAX {
            for member in parents[count as usize % 2].coalition_of(Agent::new(order[at])) {
                labels[member.index()] = labels[member.index()].min(count);
            }
            count += 1;
        }
    }
    labels
}

/// Partition crossover (Whitley, Hains and Howe, 2009): the agents fall into blocks that are unions of coalitions in both
/// parents, and each block follows the parent that is better on it. In a large game, that keeps every local gain of a
/// round that is a loss as a whole.
/// Where coalitions are limited in number, the parents are one block. `state` is overwritten.
pub(super) fn best_of_blocks(parents: [&[u32]; 2], state: &mut Assignment) -> Vec<u32> {
    let (n, mut blocks) = (parents[0].len(), DisjointSets::new(parents[0].len()));
    let partitions = parents.map(Partition::from_labels);
    for members in partitions.iter().flat_map(Partition::coalitions) {
        members.iter().for_each(|member| blocks.join(members[0].index(), member.index()));
    }
    (0..n).filter(|_| state.limits_coalitions()).for_each(|agent| blocks.join(0, agent));
    let standings = parents.map(|labels| {
        state.adopt(labels);
        let mut of_block = vec![Standing::default(); n];
        for (slot, members) in state.members.iter().enumerate().filter(|(_, members)| !members.is_empty()) {
            of_block[blocks.find(members[0] as usize)] += state.standing_of(slot);
        }
        of_block
    });
    let label = |agent: usize| {
        let block = blocks.find(agent);
        let side = usize::from(standings[1][block].beats(&standings[0][block]));
        partitions[side].coalition_of(Agent::new(agent))[0].index() as u32
    };
    (0..n).map(label).collect()
}
