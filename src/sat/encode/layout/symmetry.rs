//! The order of the agents, and which of them are interchangeable.
//!
//! Write a partition as the coalition numbers of the agents in this order. Among all ways to renumber coalitions
//! and to permute twins, the lexicographically least has two properties: numbers are first used in rising order,
//! and twins have rising numbers. So both may be demanded at once, whatever the order.
//!
//! The order starts with mutually incompatible agents, because first use then fixes their numbers.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use crate::game::Agent;
use crate::sat::encode::formula::{Encoded, Formula};
use crate::sat::encode::setting::Setting;

/// Bitset words that the search for anchors may read.
const ANCHOR_BUDGET: usize = 20_000_000;

pub(super) struct Symmetry {
    pub order: Vec<Agent>,
    /// How many agents at the start of the order are mutually incompatible.
    pub anchors: usize,
    /// Groups of as many mutually incompatible agents as there may be coalitions.
    pub spanning: Vec<Vec<usize>>,
    /// Classes of two or more agents whose exchange changes nothing, each in the order above.
    pub twins: Vec<Vec<Agent>>,
}

impl Symmetry {
    pub(super) fn new(formula: &mut Formula, setting: &Setting, with_twins: bool) -> Encoded<Self> {
        formula.checkpoint()?;
        let conflicts = conflicts(setting);
        let mut twins = if with_twins { setting.problem.twin_classes() } else { Vec::new() };
        // Incompatible twins that fill all coalitions, or clash with no one else, are pinned down by their own rising
        // numbers. As anchors they would use up the numbering and leave the other agents' symmetry whole.
        let mut eligible = FixedBitSet::with_capacity(conflicts.len());
        eligible.insert_range(..);
        for class in twins.iter().filter(|class| !setting.compatibility.allows(class[0], class[1])) {
            if class.len() >= setting.game.coalition_limit() || conflicts[class[0].index()].count_ones(..) < class.len()
            {
                class.iter().for_each(|agent| eligible.remove(agent.index()));
            }
        }
        let cliques = greedy_cliques(&conflicts, &eligible);
        let clashes = |clique: &[usize]| clique.iter().map(|&agent| conflicts[agent].count_ones(..)).sum::<usize>();
        let clique =
            cliques.iter().rev().max_by_key(|clique| (clique.len(), clashes(clique))).cloned().unwrap_or_default();
        let spanning = cliques.into_iter().filter(|clique| clique.len() == setting.game.coalition_limit());
        let spanning = spanning.update(|clique| clique.sort_unstable()).unique().collect();
        let anchors = clique.len();
        let order = most_constrained_first(&conflicts, &eligible, clique);
        let mut position = vec![0; order.len()];
        order.iter().enumerate().for_each(|(at, agent)| position[agent.index()] = at);
        twins.iter_mut().for_each(|class| class.sort_by_key(|agent| position[agent.index()]));
        Ok(Self { order, anchors, spanning, twins })
    }
}

/// No coalition is larger: it has at most one member from each group of mutually incompatible agents.
pub(super) fn size_bound(setting: &Setting) -> usize {
    let mut partners_of_group: Vec<FixedBitSet> = Vec::new();
    for agent in setting.game.agents() {
        let partners = setting.compatibility.partners(agent);
        match partners_of_group.iter_mut().find(|group| !group.contains(agent.index())) {
            Some(group) => group.union_with(partners),
            None => partners_of_group.push(partners.clone()),
        }
    }
    partners_of_group.len().min(setting.game.size_limit())
}

fn conflicts(setting: &Setting) -> Vec<FixedBitSet> {
    let of = |agent: Agent| {
        let mut others = setting.compatibility.partners(agent).clone();
        others.toggle_range(..);
        others.remove(agent.index());
        others
    };
    setting.game.agents().map(of).collect()
}

/// The greedy cliques grown from each agent who could be in a largest one.
fn greedy_cliques(conflicts: &[FixedBitSet], eligible: &FixedBitSet) -> Vec<Vec<usize>> {
    let degrees = conflicts.iter().map(|others| others.count_ones(..)).collect_vec();
    let (mut cliques, mut largest, mut work) = (Vec::new(), 0, 0);
    for start in eligible.ones().sorted_by_key(|&agent| std::cmp::Reverse(degrees[agent])) {
        if work > ANCHOR_BUDGET || degrees[start] + 1 < largest {
            break;
        }
        let mut clique = vec![start];
        let mut candidates = eligible & &conflicts[start];
        loop {
            work += candidates.count_ones(..) * conflicts.len().div_ceil(64);
            let reach = |&agent: &usize| {
                if work > ANCHOR_BUDGET { 0 } else { candidates.intersection_count(&conflicts[agent]) }
            };
            let Some(next) = candidates.ones().max_by_key(|agent| (reach(agent), degrees[*agent])) else { break };
            clique.push(next);
            candidates.intersect_with(&conflicts[next]);
        }
        largest = largest.max(clique.len());
        cliques.push(clique);
    }
    cliques
}

/// Continues `start` with whoever has the most conflicts with earlier agents. The ineligible come last.
fn most_constrained_first(conflicts: &[FixedBitSet], eligible: &FixedBitSet, start: Vec<usize>) -> Vec<Agent> {
    let degrees = conflicts.iter().map(|others| others.count_ones(..)).collect_vec();
    let mut earlier = vec![0u32; conflicts.len()];
    let mut waiting = FixedBitSet::with_capacity(conflicts.len());
    waiting.insert_range(..);
    let mut start = start.into_iter();
    let mut order = Vec::new();
    while let Some(next) = start.next().or_else(|| {
        waiting.ones().rev().max_by_key(|&agent| (eligible.contains(agent), earlier[agent], degrees[agent]))
    }) {
        waiting.remove(next);
        conflicts[next].intersection(&waiting).for_each(|other| earlier[other] += 1);
        order.push(Agent::new(next));
    }
    order
}
