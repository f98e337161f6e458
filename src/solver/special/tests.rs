//! Each special case against the oracle, under every objective and constraint.

use itertools::Itertools;
use rand::RngExt;

use super::*;
use crate::game::{Agent, Constraints, Game, GameBuilder, Value};
use crate::testing::{Case, OBJECTIVES, game_from, oracle_form, random_constraints, random_game, rng};

fn bounded(game: &Game, max_coalitions: Option<usize>, max_size: Option<usize>) -> Game {
    game.with_constraints(Constraints { max_coalitions, max_size, ..game.constraints().clone() }).unwrap()
}

/// An AEG with these one-way enmities, stored with friends or with enemies as the default.
fn aeg(n: usize, enemies: &[(usize, usize)], default_is_friend: bool) -> Game {
    let mut builder = GameBuilder::new((0..n).map(|agent| format!("a{agent}")));
    builder.default_value(i64::from(default_is_friend));
    for (a, b) in (0..n).cartesian_product(0..n).filter(|(a, b)| a != b) {
        builder.set(Agent::new(a), Agent::new(b), i64::from(!enemies.contains(&(a, b))));
    }
    builder.classify(Class::Aeg);
    builder.build().unwrap()
}

/// Checks both entry points. Returns 0 where no partition fits, 1 where none is positive, and else 2.
fn agrees_with_oracle(case: &Case) -> usize {
    let (problem, admissible) = (&case.problem, case.admissible());
    let settled = optimum(problem, &Stop::new()).unwrap_or_else(|| panic!("{case:?}"));
    let score = settled.partition.as_ref().map(|partition| oracle_form(&problem.score(partition).unwrap()));
    assert_eq!(score.as_ref(), admissible.iter().map(|(_, score)| score).max(), "{case:?}");
    let can_be_positive = admissible.iter().any(|(partition, _)| is_positive(problem, partition));
    let is_zero = matches!(problem.objective(), Objective::Nash | Objective::Egalitarian) && !can_be_positive;
    assert_eq!(settled.reason.is_some(), is_zero || admissible.is_empty(), "{case:?}");
    assert!(decides_rightly(problem, can_be_positive), "{case:?}");
    usize::from(!admissible.is_empty()) + usize::from(can_be_positive)
}

/// Whether there is a decision, after checking it.
fn decides_rightly(problem: &Problem, can_be_positive: bool) -> bool {
    let decision = positivity(problem, &Stop::new());
    match &decision {
        Some(Decision { answer: Answer::Yes(partition), .. }) => assert!(is_positive(problem, partition)),
        Some(Decision { answer, reason, .. }) => assert!(*answer == Answer::No && reason.is_some() && !can_be_positive),
        None => {}
    }
    decision.is_some()
}

fn assert_every_outcome(cases: impl Iterator<Item = Case>) {
    let outcomes = cases.map(|case| agrees_with_oracle(&case)).counts();
    assert!((0..3).all(|outcome| outcomes[&outcome] > 50), "{outcomes:?}");
}

#[test]
fn two_coalitions_equal_the_oracle() {
    assert_every_outcome((0..2500).map(|seed| {
        let rng = &mut rng(seed);
        let (n, share, hostility) = (rng.random_range(1..=8), rng.random_range(0.1..0.5), rng.random_range(0.0..0.6));
        let sides = (0..n).map(|_| rng.random_bool(share)).collect_vec();
        let pairs = (0..n).cartesian_product(0..n);
        let enemies =
            pairs.filter(|&(a, b)| rng.random_bool(if sides[a] == sides[b] { 0.004 } else { hostility })).collect_vec();
        let game = aeg(n, &enemies, rng.random_bool(0.5)).with_constraints(random_constraints(rng, n)).unwrap();
        let game = bounded(
            &game,
            Some(if rng.random_bool(0.1) { 1 } else { 2 }),
            rng.random_bool(0.4).then(|| rng.random_range(n / 2..=n).max(1)),
        );
        Case::new(game, OBJECTIVES[seed as usize % 4], rng.random_bool(0.2))
    }));
}

#[test]
fn pairs_equal_the_oracle() {
    assert_every_outcome((0..3000).map(|seed| {
        let rng = &mut rng(seed);
        let n = rng.random_range(1..=8);
        let game = random_game(rng, n).with_constraints(random_constraints(rng, n)).unwrap();
        let game = bounded(
            &game,
            rng.random_bool(0.4).then(|| rng.random_range(n / 2..=n).max(1)),
            Some(if rng.random_bool(0.05) { 1 } else { 2 }),
        );
        Case::new(game, OBJECTIVES[seed as usize % 4], rng.random_bool(0.3))
    }));
}

#[test]
fn other_games_get_a_right_answer_or_none() {
    for seed in 0..2000 {
        let case = Case::random(seed, 6);
        let (problem, game) = (&case.problem, case.problem.game());
        let is_special = game.size_limit() <= 2 || game.coalition_limit() <= 2 && game.class() == Some(Class::Aeg);
        assert_eq!(optimum(problem, &Stop::new()).is_some(), is_special);
        let is_decided =
            decides_rightly(problem, case.admissible().iter().any(|(found, _)| is_positive(problem, found)));
        assert!(is_decided || game.class().is_none() || *game.constraints() != Constraints::default(), "{case:?}");
    }
}

/// The proof of Theorem 6.1 would leave `a0` alone.
#[test]
fn an_agent_without_enemies_joins_a_side_of_one() {
    let problem = Problem::new(bounded(&aeg(4, &[(0, 1), (0, 2)], true), Some(2), None), Objective::Nash);
    assert_eq!(optimum(&problem, &Stop::new()).unwrap().partition, Some(Partition::from_labels([0, 1, 1, 0])));
}

/// The proof of Proposition 1 would weigh the first pairing by (−5)⁴.
#[test]
fn two_negative_values_do_not_make_a_pair() {
    let game = game_from(4, |a, b| [0, -5, 1, -1][a ^ b].into());
    let problem = Problem::new(bounded(&game, None, Some(2)), Objective::Nash);
    assert_eq!(optimum(&problem, &Stop::new()).unwrap().partition, Some(Partition::from_labels([0, 1, 0, 1])));
}

#[test]
fn a_stopped_matching_proves_nothing() {
    let (game, stop) = (game_from(6, |a, b| Value::from((1 + a * b) as i64)), Stop::new());
    stop.raise();
    for objective in OBJECTIVES {
        assert!(optimum(&Problem::new(bounded(&game, None, Some(2)), objective), &stop).is_none());
    }
}
