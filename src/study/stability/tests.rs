//! Stability and dynamics against the definitions, applied to every move of small games.

use std::collections::HashSet;

use itertools::{Itertools, iproduct};
use rand::RngExt;

use super::*;
use crate::Stop;
use crate::game::{Agent, Objective, Problem, Utility, Value};
use crate::testing::{Case, game_from, random_game, rng};

fn moved(partition: &Partition, agent: Agent, joins: Option<Agent>) -> Partition {
    let target = joins.map_or(usize::MAX, |member| partition.position_of(member));
    let label = |other| if other == agent { target } else { partition.position_of(other) };
    Partition::from_labels((0..partition.agent_count()).map(Agent::new).map(label))
}

/// Whether a move from a partition within the constraints is a deviation of this kind, by the definition.
fn is_deviation(game: &Game, before: &Partition, agent: Agent, joins: Option<Agent>, kind: (Notion, bool)) -> bool {
    let after = moved(before, agent, joins);
    let (old, new) = (game.utilities(before), game.utilities(&after));
    let none_loses = |members: &[Agent]| members.iter().all(|member| new[member.index()] >= old[member.index()]);
    let (notion, non_abandoning) = kind;
    game.constraints().violations(&after).next().is_none()
        && new[agent.index()] > old[agent.index()]
        && (matches!(notion, Notion::Nash | Notion::ContractualNash) || none_loses(after.coalition_of(agent)))
        && (matches!(notion, Notion::Nash | Notion::Individual) || none_loses(before.coalition_of(agent)))
        && !(non_abandoning && before.coalition_of(agent).len() == 2)
}

fn all_moves(game: &Game) -> impl Iterator<Item = (Agent, Option<Agent>)> {
    iproduct!(game.agents(), game.agents().map(Some).chain([None]))
}

/// Seeded games under any constraints, each with a partition that fits them and need not be rational.
fn games_with_partitions(count: u64) -> impl Iterator<Item = (Game, Partition)> {
    (0..count).filter_map(|seed| {
        let case = if seed % 2 == 0 { Case::random(seed, 7) } else { Case::in_teams(seed, 2..=7) };
        let (game, rng) = (case.problem.game().with_utility(Utility::ALL[seed as usize % 3]), &mut rng(!seed));
        let mut draw = || {
            let labels = rng.random_range(1..=game.agent_count());
            Partition::from_labels(game.agents().map(|_| rng.random_range(0..labels)))
        };
        let fitting = (0..30).map(|_| draw()).find(|drawn| game.constraints().violations(drawn).next().is_none())?;
        Some((game, fitting))
    })
}

fn aeg(n: usize, friends: &[(usize, usize)]) -> Game {
    game_from(n, |i, j| if friends.contains(&(i.min(j), i.max(j))) { Value::ONE } else { (-(n as i64)).into() })
}

#[test]
fn every_notion_and_witness_agrees_with_the_definitions() {
    let mut outcomes = HashSet::new();
    for (game, partition) in games_with_partitions(4000) {
        let stability = analyse(&game, &partition).unwrap();
        assert_eq!(stability.is_rational(), !game.utilities(&partition).iter().any(Value::is_negative));
        for kind @ (notion, non_abandoning) in iproduct!(Notion::ALL, [false, true]) {
            let witness =
                if non_abandoning { stability.non_abandoning_deviation(notion) } else { stability.deviation(notion) };
            let first = all_moves(&game).find(|&(agent, joins)| is_deviation(&game, &partition, agent, joins, kind));
            assert_eq!(witness.map(|found| found.agent), first.map(|(agent, _)| agent), "{game:?} {partition:?}");
            if let Some(found) = witness {
                assert!(is_deviation(&game, &partition, found.agent, found.joins, kind));
                let after = game.utilities(&moved(&partition, found.agent, found.joins));
                assert_eq!(found.utility_after, after[found.agent.index()]);
            }
            outcomes.insert((notion as usize, non_abandoning, witness.is_some()));
        }
    }
    assert_eq!(outcomes.len(), 16);
}

/// Replays a run by the definitions and returns how it ended.
fn replay(game: &Game, start: Partition) -> Ending {
    let run = dynamics::run(game, None, &start, usize::MAX, &Stop::new());
    let (kind, problem) = ((Notion::Individual, true), Problem::new(game.clone(), Objective::Nash));
    let mut visited = vec![start];
    for step in &run.steps {
        let (before, Deviation { agent, joins, .. }) = (&visited[visited.len() - 1], &step.deviation);
        assert!(is_deviation(game, before, *agent, *joins, kind));
        let after = moved(before, *agent, *joins);
        match (step.welfare, problem.score(&after)) {
            (Some(shown), Some(score)) => assert!((shown - problem.welfare(&score)).abs() <= 1e-9 * shown),
            (shown, score) => assert!(shown.is_none() && score.is_none()),
        }
        visited.push(after);
    }
    assert_eq!(visited.pop().as_ref(), Some(&run.partition));
    assert!(visited.iter().all_unique());
    match run.ending {
        Ending::Cycle { start } => assert_eq!(visited[start], run.partition),
        _ => assert!(!all_moves(game).any(|(agent, joins)| is_deviation(game, &run.partition, agent, joins, kind))),
    }
    run.ending
}

#[test]
fn a_run_makes_only_allowed_moves_and_ends_stable_in_a_symmetric_additive_game() {
    for (game, start) in games_with_partitions(4000) {
        assert!(replay(&game, start) == Ending::Stable || !game.is_symmetric() || !game.is_additive());
    }
}

#[test]
fn a_cycle_is_found_at_its_first_repeat() {
    // Each of three rovers follows the next. Two idle pairs keep them from abandoning anyone.
    let game = game_from(7, |i, j| match (i, j) {
        (0..3, 0..3) if j == (i + 1) % 3 => 2.into(),
        (0..3, 3..) => 1.into(),
        _ => 0.into(),
    });
    let start = Partition::from_labels([0, 0, 1, 0, 0, 1, 1]);
    assert!(matches!(replay(&game, start.clone()), Ending::Cycle { .. }));
    let cut_short = dynamics::run(&game, None, &start, 2, &Stop::new());
    assert_eq!((cut_short.ending, cut_short.steps.len()), (Ending::Stopped, 2));
}

#[test]
fn theorem_3_2_non_abandoning_individual_deviations_raise_the_welfare_of_an_aeg() {
    let mut strict_rises = 0;
    for seed in 0..60 {
        let rng = &mut rng(seed);
        let n = rng.random_range(4..=7);
        let game = game_from(n, |_, _| if rng.random_bool(0.9) { Value::ONE } else { (-(n as i64)).into() });
        let case = Case::new(game.clone(), Objective::Nash, false);
        for ((before, _), (agent, joins)) in iproduct!(case.admissible(), all_moves(&game).collect_vec()) {
            if is_deviation(&game, &before, agent, joins, (Notion::Individual, true)) {
                let [old, new] = [&before, &moved(&before, agent, joins)].map(|at| case.problem.score(at).unwrap());
                assert!(new > old || new == old && old.value.is_zero());
                strict_rises += usize::from(old.value.is_positive());
            }
        }
    }
    assert!(strict_rises > 100);
}

#[test]
fn theorem_7_1_a_positive_partition_of_a_symmetric_game_is_contractually_nash_stable() {
    let (mut symmetric, mut asymmetric_failures) = (0, 0);
    for seed in 0..400 {
        let game = random_game(&mut rng(seed), 3 + seed as usize % 4);
        for (partition, (_, product)) in Case::new(game.clone(), Objective::Nash, false).admissible() {
            if num_traits::Signed::is_positive(&product) {
                let is_stable = analyse(&game, &partition).unwrap().deviation(Notion::ContractualNash).is_none();
                assert!(is_stable || !game.is_symmetric());
                symmetric += usize::from(game.is_symmetric());
                asymmetric_failures += usize::from(!is_stable);
            }
        }
    }
    assert!(symmetric > 200 && asymmetric_failures > 0);
}

/// The paper says after Theorem 3.2 that no move of one agent improves the partition where the dynamics end.
#[test]
fn the_dynamics_can_end_where_one_move_would_raise_the_welfare() {
    let game = aeg(4, &[(0, 1), (0, 2), (1, 2), (1, 3)]);
    let end = Partition::from_labels([0, 0, 0, 1]);
    assert!(dynamics::run(&game, None, &end, usize::MAX, &Stop::new()).steps.is_empty());
    let problem = Problem::new(game, Objective::Nash);
    assert!(problem.score(&moved(&end, Agent::new(1), Some(Agent::new(3)))) > problem.score(&end));
}
