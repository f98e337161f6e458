//! Mends a partition in which some agents are alone, by matching: local moves are slow to find long augmenting paths.

use super::special;
use crate::game::{Partition, Problem};

/// The partition with its lone agents and pairs packed anew into pairs and triangles of mutual friends.
pub(super) fn rematched(problem: &Problem, partition: &Partition) -> Partition {
    let is_loose = |agent| partition.coalition_of(agent).len() <= 2;
    let halves = Partition::from_labels(problem.game().agents().map(is_loose));
    let mut labels: Vec<_> = problem.game().agents().map(|agent| (false, partition.position_of(agent))).collect();
    for (members, half) in halves.coalitions().iter().zip(problem.split(&halves)) {
        if let Some(packing) = is_loose(members[0]).then(|| special::packing_start(&half)).flatten() {
            for (agent, local) in members.iter().zip(half.game().agents()) {
                labels[agent.index()] = (true, packing.position_of(local));
            }
        }
    }
    Partition::from_labels(labels)
}
