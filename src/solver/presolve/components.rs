//! The components of a game: sets of agents of whom none likes, or must be with, anyone in another.
//!
//! Where splitting is free, some optimal partition keeps them apart, and is optimal within each.

use crate::game::{Agent, DisjointSets, Partition, Problem};
use crate::solver::search::Parameters;

/// The finest partition into components, or everyone together where none is sought.
pub(crate) fn components(problem: &Problem, parameters: &Parameters) -> Partition {
    let (game, n) = (problem.game(), problem.game().agent_count());
    if !problem.splitting_is_free() || game.default_value().is_positive() && n > parameters.components_most_dense {
        return Partition::grand(n);
    }
    let worst: Vec<_> =
        game.agents().map(|agent| -&game.best_utility(agent, game.size_limit().saturating_sub(2))).collect();
    let mut sets = DisjointSets::new(n);
    for agent in game.agents() {
        // A friend who could not bear the agent, or must be apart from it, is never in the same coalition.
        let reachable = |friend: &Agent| {
            *game.value(*friend, agent) >= worst[friend.index()] && !game.rules().keep_apart(agent, *friend)
        };
        for friend in game.friends(agent) {
            if sets.find(agent.index()) != sets.find(friend.index()) && reachable(&friend) {
                sets.join(agent.index(), friend.index());
            }
        }
    }
    game.rules().together.iter().for_each(|(a, b)| sets.join(a.index(), b.index()));
    sets.into_partition()
}
