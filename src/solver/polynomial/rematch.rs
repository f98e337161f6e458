//! Mends a partition in which some agents are alone, by matching: local moves are slow to find long augmenting paths.

use std::collections::VecDeque;

use super::packing;
use crate::Stop;
use crate::game::{Agent, Partition, Problem};

/// The partition after [`rematched`], with each agent who is still alone given a partner at the cost of a larger
/// coalition, where a chain of exchanges between pairs leads to one. Takes time linear in the friendships.
pub(crate) fn with_none_alone(problem: &Problem, partition: &Partition, stop: &Stop) -> Partition {
    let (game, partition) = (problem.game(), rematched(problem, partition, stop));
    if game.default_value().is_positive() {
        return partition;
    }
    let mut labels: Vec<usize> = game.agents().map(|agent| partition.position_of(agent)).collect();
    let mut sizes: Vec<usize> = partition.coalitions().iter().map(Vec::len).collect();
    // For an agent who has been reached: who wants it as a partner, or itself if it seeks one.
    // No agent is reached twice, so chains never cross.
    let mut wanted_by: Vec<Option<Agent>> = vec![None; game.agent_count()];
    for lone in partition.coalitions().iter().filter(|members| members.len() == 1) {
        let mut seekers = VecDeque::from([lone[0]]);
        let mut spare = None;
        while let Some(seeker) = seekers.pop_front().filter(|_| spare.is_none()) {
            for friend in game.friends(seeker).into_iter().filter(|&friend| game.value(friend, seeker).is_positive()) {
                let (is_free, mate) = (wanted_by[friend.index()].is_none(), partition.mate_of(friend));
                if is_free && sizes[labels[friend.index()]] > 2 {
                    (wanted_by[friend.index()], spare) = (Some(seeker), Some(friend));
                    break;
                } else if let Some(mate) = mate.filter(|mate| is_free && wanted_by[mate.index()].is_none()) {
                    (wanted_by[friend.index()], wanted_by[mate.index()]) = (Some(seeker), Some(mate));
                    seekers.push_back(mate);
                }
            }
        }
        spare.iter().for_each(|taken| sizes[labels[taken.index()]] -= 1);
        // Each seeker keeps its own coalition and takes in the agent it wanted, and gives its own mate to the seeker before it.
        while let Some((taken, seeker)) = spare.and_then(|taken| Some((taken, wanted_by[taken.index()]?))) {
            labels[taken.index()] = labels[seeker.index()];
            spare = partition.mate_of(seeker);
        }
    }
    Partition::from_labels(labels)
}

/// The partition with its lone agents and pairs packed anew into pairs and triangles of mutual friends.
pub(crate) fn rematched(problem: &Problem, partition: &Partition, stop: &Stop) -> Partition {
    let is_loose = |agent| partition.coalition_of(agent).len() <= 2;
    let halves = Partition::from_labels(problem.game().agents().map(is_loose));
    let mut labels: Vec<_> = problem.game().agents().map(|agent| (false, partition.position_of(agent))).collect();
    for (members, half) in halves.coalitions().iter().zip(problem.split(&halves)) {
        if let Some(packing) = is_loose(members[0]).then(|| packing::of_mutual_friends(half.game(), stop)).flatten() {
            for (agent, local) in members.iter().zip(half.game().agents()) {
                labels[agent.index()] = (true, packing.position_of(local));
            }
        }
    }
    Partition::from_labels(labels)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Objective;

    #[test]
    fn a_lone_agent_gets_a_partner_through_a_chain_of_pairs() {
        // The path 0 - 1 - 2 - 3, and the triangle 3, 4, 5.
        let edges = [(0, 1), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)];
        let game =
            crate::testing::game_from(6, |i, j| (if edges.contains(&(i.min(j), i.max(j))) { 1 } else { -6 }).into());
        let problem = Problem::new(game, Objective::Nash);
        let mended = with_none_alone(&problem, &Partition::from_labels([0, 1, 1, 2, 2, 2]), &Stop::new());
        assert_eq!(mended, Partition::from_labels([0, 0, 1, 1, 2, 2]));
    }
}
