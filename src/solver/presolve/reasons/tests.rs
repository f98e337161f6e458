//! Every reason is true by the oracle, and says what a user needs to hear.

use rand::RngExt;

use super::*;
use crate::game::{Constraints, Goal, Objective, Value};
use crate::testing::{Case, add_team_rules, game_from, random_constraints, random_game, rng};

fn never_positive(problem: &Problem) -> Option<String> {
    super::never_positive(problem, &Stop::new())
}

/// A part of each reason's text.
const INFEASIBLE: [&str; 17] = [
    "groups need more",
    "seats in all",
    "cannot hold all of",
    "each of a set of only",
    "and the game has only",
    "is above the greatest",
    "places are too few",
    "cannot add up",
    "the pairs that must be together join them",
    "must be together, but the greatest size",
    "only one coalition, but",
    "falls below zero in it",
    "one of them falling below zero",
    "can share one with only",
    "odd cycle of enemies",
    "form a cycle of pairs",
    "no two of",
];
const NEVER_POSITIVE: [&str; 11] = [
    "likes no one",
    "everyone is alone",
    "agents stays alone",
    "has no mutual friend",
    "no one whom",
    "being left at zero",
    "can share one with only",
    "odd cycle of enemies",
    "no two of",
    "into pairs leaves out",
    "into pairs and triangles leaves out",
];

/// Games that lean towards tight constraints, where the reasons are most used.
fn tight_case(seed: u64) -> Case {
    let rng = &mut rng(seed);
    let n = rng.random_range(1..=7).max(rng.random_range(1..=6));
    let mut constraints = random_constraints(rng, n);
    if seed.is_multiple_of(4) {
        add_team_rules(rng, n, &mut constraints);
    }
    if rng.random_bool(0.4) {
        constraints.max_coalitions = Some(rng.random_range(2..=3));
        for _ in 0..2 {
            constraints.together.extend(random_constraints(rng, n).together);
        }
    }
    Case::new(random_game(rng, n).with_constraints(constraints).unwrap(), Objective::Egalitarian, rng.random_bool(0.3))
}

#[test]
fn every_reason_is_given_and_only_where_it_is_true() {
    let (mut unused_infeasible, mut unused_never_positive) = (INFEASIBLE.to_vec(), NEVER_POSITIVE.to_vec());
    for case in (0..8000).map(tight_case) {
        let (none_fits, none_positive) = (infeasible(&case.problem), never_positive(&case.problem));
        if none_fits.is_none() && none_positive.is_none() {
            continue;
        }
        let admissible = case.admissible();
        if let Some(reason) = none_fits {
            assert!(admissible.is_empty(), "{reason}: {case:?}");
            unused_infeasible.retain(|text| !reason.contains(text));
        }
        if let Some(reason) = none_positive {
            assert!(
                !admissible.iter().any(|(found, _)| case.problem.meets(found, &Goal::Positive)),
                "{reason}: {case:?}"
            );
            unused_never_positive.retain(|text| !reason.contains(text));
        }
    }
    assert_eq!([unused_infeasible, unused_never_positive].concat(), [""; 0]);
}

fn aeg(n: usize, are_friends: impl Fn(usize, usize) -> bool, constraints: Constraints) -> Problem {
    let game = game_from(n, |a, b| if are_friends(a.min(b), a.max(b)) { Value::ONE } else { (-(n as i64)).into() });
    Problem::new(game.with_constraints(constraints).unwrap(), Objective::Nash)
}

#[test]
fn reasons_name_the_agents_at_fault() {
    let at_most = |k, max_size| Constraints { max_coalitions: Some(k), max_size, ..Constraints::default() };
    let pentagon = |a, b| ![1, 4].contains(&(b - a));
    let cases = [
        (infeasible(&aeg(5, pentagon, at_most(2, Some(2)))), "k × s = 2 × 2 = 4 places are too few for 5 agents"),
        (
            infeasible(&aeg(5, pentagon, at_most(2, None))),
            "`a0`, `a1`, `a2`, `a3` and `a4` form an odd cycle of enemies, which 2 coalitions cannot keep apart",
        ),
        (
            infeasible(&aeg(6, |_, b| b > 3, at_most(3, None))),
            "no two of `a0`, `a1`, `a2` and `a3` can share a coalition, and there can be only 3 coalitions",
        ),
        (never_positive(&aeg(3, |_, b| b < 2, Constraints::default())), "`a2` likes no one"),
        (
            never_positive(&aeg(4, |a, _| a == 0, Constraints::default())),
            "every packing of mutual friends into pairs and triangles leaves out at least 2 agents, such as `a2` and `a3`",
        ),
    ];
    for (reason, expected) in cases {
        assert_eq!(reason.as_deref(), Some(expected));
    }
    assert!(
        never_positive(&aeg(20, |_, _| false, Constraints::default()))
            .unwrap()
            .ends_with("`a11` and 8 more like no one")
    );
}
