use itertools::Itertools;

use super::all_pairs;
use crate::game::{Agent, Floor, Game};
use crate::solver::polynomial::{Conflicts, mutual_friends};
use crate::testing::Case;

fn others(game: &Game, agent: Agent) -> impl Iterator<Item = Agent> {
    game.agents().filter(move |&other| other != agent)
}

#[test]
fn the_sparse_form_lists_exactly_the_mutual_friends() {
    for seed in 0..1000 {
        let case = Case::random(seed, 9);
        let game = case.problem.game();
        let friends = mutual_friends(game).unwrap();
        for a in game.agents() {
            let is_apart = |b: Agent| game.constraints().apart.contains(&(a.min(b), a.max(b)));
            let expected = others(game, a)
                .filter(|&b| game.value(a, b).is_positive() && game.value(b, a).is_positive() && !is_apart(b));
            itertools::assert_equal(friends.neighbours(a.index()), expected.map(Agent::index));
        }
    }
}

#[test]
fn counts_cliques_and_cycles_agree_with_the_pairs() {
    for (seed, floor) in itertools::iproduct!(0..1500, [Floor::Rational, Floor::Positive]) {
        let case = Case::random(seed, 8);
        let (game, conflicts) = (case.problem.game(), Conflicts::below(&case.problem, floor));
        let (clique, together) = (conflicts.clique(), &game.constraints().together);
        for a in game.agents() {
            assert_eq!(conflicts.partner_count(a), others(game, a).filter(|&b| !conflicts.holds(a, b)).count());
            assert_eq!(clique.contains(&a), clique.iter().all(|&b| a == b || conflicts.holds(a, b)));
        }
        let enemies = all_pairs(game.agents()).filter(|&(a, b)| conflicts.holds(a, b)).collect_vec();
        let has_split = (0..1u32 << game.agent_count()).any(|side| {
            let is_split = |&(a, b): &(Agent, Agent)| (side >> a.index() ^ side >> b.index()) & 1 == 1;
            enemies.iter().all(is_split) && !together.iter().any(is_split)
        });
        let cycle = conflicts.odd_cycle(game);
        assert_eq!(cycle.is_none(), has_split, "seed {seed}");
        for cycle in cycle.iter().filter(|_| !together.iter().any(|pair| enemies.contains(pair))) {
            let links = cycle.iter().circular_tuple_windows().map(|(&a, &b)| (a.min(b), a.max(b)));
            let apart = links.filter(|link| !together.contains(link)).collect_vec();
            assert!(
                cycle.iter().all_unique() && apart.len() % 2 == 1 && apart.iter().all(|link| enemies.contains(link))
            );
        }
    }
}
