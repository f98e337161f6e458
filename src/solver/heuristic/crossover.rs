//! Ways to make one partition of two.

use super::anneal::{Assignment, Standing};
use super::noise::Noise;
use crate::game::{Agent, DisjointSets, Partition};

/// Takes whole coalitions from the two parents in turn, less the agents who are placed already (after Galinier and Hao,
/// 1999). What the parents share stays together.
pub(super) fn cross(parents: [&[u32]; 2], noise: &mut Noise) -> Vec<u32> {
    let (n, parents) = (parents[0].len(), parents.map(Partition::from_labels));
    let (mut labels, mut count) = (vec![u32::MAX; n], 0);
    let mut order: Vec<usize> = (0..n).collect();
    for at in 0..n {
        order.swap(at, at + noise.below(n - at));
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
/// round that is a loss as a whole. `state` is overwritten.
pub(super) fn best_of_blocks(parents: [&[u32]; 2], state: &mut Assignment) -> Vec<u32> {
    let (n, mut blocks) = (parents[0].len(), DisjointSets::new(parents[0].len()));
    // Each agent's coalition, named by its first member.
    let leaders = parents.map(|labels| {
        let mut firsts = vec![None; n];
        Vec::from_iter(labels.iter().zip(0u32..).map(|(&label, agent)| *firsts[label as usize].get_or_insert(agent)))
    });
    leaders
        .iter()
        .flat_map(|all| all.iter().enumerate())
        .for_each(|(agent, &leader)| blocks.join(agent, leader as usize));
    let standings = parents.map(|labels| {
        state.adopt(labels);
        let mut of_block = vec![Standing::default(); n];
        (0..n).for_each(|agent| of_block[blocks.find(agent)] += state.standing_of(agent..agent + 1));
        of_block
    });
    let label = |agent: usize| {
        let block = blocks.find(agent);
        leaders[usize::from(standings[1][block].beats(&standings[0][block]))][agent]
    };
    (0..n).map(label).collect()
}

/// Path relinking (Glover, 1997): gives every agent of `own` what it does not lack in `guide`. One who lacks something
/// moves to a new coalition that stands for its own in the guide, and then fetches others from that one. No series of
/// small moves would take a popular agent away from all who depend on it. `state` is overwritten.
pub(super) fn relink(own: &[u32], guide: &[u32], state: &mut Assignment) -> Vec<u32> {
    state.adopt(guide);
    let content: Vec<usize> = (0..guide.len()).filter(|&agent| !state.is_wanting(agent)).collect();
    state.adopt(own);
    let (guide, mut slots, mut has_moved) = (Partition::from_labels(guide), vec![None; own.len()], true);
    while std::mem::take(&mut has_moved) {
        for &agent in &content {
            if !state.is_wanting(agent) {
                continue;
            }
            let place = guide.position_of(Agent::new(agent));
            slots[place] = slots[place].or_else(|| state.vacancy());
            let Some(slot) = slots[place] else { continue };
            let mates = guide.coalitions()[place].iter().map(|mate| mate.index());
            let is_due = |&other: &usize| guide.position_of(Agent::new(other)) == place && state.slot_of(other) != slot;
            let mover = std::iter::once(agent).chain(state.friends(agent)).chain(mates).find(is_due);
            if let Some(mover) = mover {
                state.relocate(mover, slot);
                has_moved = true;
            }
        }
        state.work += 2 * own.len() as u64;
    }
    state.labels().collect()
}
