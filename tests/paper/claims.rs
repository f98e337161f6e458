//! The lemmas, examples and remarks.

use hedonash::{Agent, Answer, Game, Objective, Options, Partition, Status, Value, decide, solve};
use itertools::{Itertools, iproduct};
use num_traits::Signed;
use rand::RngExt;
use serde_json::json;

use crate::common::{Case, game_from, oracle_form, random_game, rational, rng};
use crate::{EXAMPLE_1, REMARK_1, folder, game_file, words};

/// Games of up to seven agents in which a friend and an enemy have these values. Half are symmetric.
fn friend_games(values: fn(i64) -> [i64; 2], density: std::ops::Range<f64>) -> impl Iterator<Item = Case> {
    (0..300).map(move |seed| {
        let rng = &mut rng(seed);
        let (n, density) = (rng.random_range(2..=7), rng.random_range(density.clone()));
        let is_enemy = (0..n * n).map(|_| !rng.random_bool(density)).collect_vec();
        let place = |a: usize, b: usize| if seed % 2 == 0 { a * n + b } else { a.min(b) * n + a.max(b) };
        let game = game_from(n, |a, b| values(n as i64)[usize::from(is_enemy[place(a, b)])].into());
        Case::new(game, Objective::Nash, false)
    })
}

fn aegs() -> impl Iterator<Item = Case> {
    friend_games(|n| [1, -n], 0.4..0.95)
}

fn is_clique(game: &Game, members: &[Agent]) -> bool {
    iproduct!(members, members).all(|(&a, &b)| a == b || game.value(a, b).is_positive())
}

/// Asserts that the oracle, `decide` and the criterion agree on whether the optimum is positive, and that both occur.
fn assert_decides_positivity(cases: impl Iterator<Item = Case>, criterion: impl Fn(&Case) -> bool) {
    let outcomes = cases.map(|case| {
        let answer = decide(&case.problem, None, &Options::default()).unwrap().answer;
        assert_eq!(case.optimum().unwrap().1.is_positive(), criterion(&case), "{case:?}");
        assert_eq!(answer != Answer::No, criterion(&case), "{case:?}");
        matches!(answer, Answer::Yes(_))
    });
    let outcomes = outcomes.counts();
    assert!(outcomes[&true] > 50 && outcomes[&false] > 50, "{outcomes:?}");
}

#[test]
fn lemma_1_the_rational_partitions_of_an_aeg_are_those_into_cliques() {
    for case in aegs().filter(|case| case.problem.game().agent_count() < 7) {
        let game = case.problem.game();
        let indifferent = Case::new(game_from(game.agent_count(), |_, _| Value::ZERO), Objective::Nash, false);
        for (partition, _) in indifferent.admissible() {
            let into_cliques = partition.coalitions().iter().all(|members| is_clique(game, members));
            assert_eq!(case.problem.score(&partition).is_some(), into_cliques);
        }
    }
}

#[test]
fn lemma_2_an_aeg_is_positive_exactly_if_pairs_and_triangles_cover_it() {
    let is_factor = |game: &Game, partition: &Partition| {
        partition.coalitions().iter().all(|members| matches!(members.len(), 2 | 3) && is_clique(game, members))
    };
    assert_decides_positivity(aegs(), |case| {
        case.admissible().iter().any(|(found, _)| is_factor(case.problem.game(), found))
    });
}

#[test]
fn lemma_3_an_afg_is_positive_exactly_if_everyone_has_a_friend() {
    assert_decides_positivity(friend_games(|n| [n, -1], 0.2..0.6), |case| {
        let game = case.problem.game();
        game.agents().all(|a| game.agents().any(|b| game.value(a, b).is_positive()))
    });
}

#[test]
fn scaling_one_agents_values_scales_every_product_alike() {
    for seed in 0..120 {
        let rng = &mut rng(seed);
        let n = rng.random_range(2..=6);
        let (game, scaled_agent) = (random_game(rng, n), rng.random_range(0..n));
        let factor: Value = ["3", "1/7", "1e18", "0.000001"][seed as usize % 4].parse().unwrap();
        let scale = |a| if a == scaled_agent { &factor } else { &Value::ONE }.clone();
        let scaled = game_from(n, |a, b| game.value(Agent::new(a), Agent::new(b)) * &scale(a));
        let [plain, scaled] = [game.clone(), scaled].map(|game| Case::new(game, Objective::Nash, false));
        let solution = solve(&scaled.problem, &Options::default()).unwrap();
        let (agents, optimum) = plain.optimum().unwrap();
        assert_eq!(solution.status, Status::Optimal);
        assert_eq!(oracle_form(&solution.score.unwrap()), (agents, &optimum * rational(&factor)));
        assert_eq!(rational(&plain.problem.score(&solution.partition.unwrap()).unwrap().value), optimum);
    }
}

#[test]
fn example_1_the_dynamics_cannot_leave_a_worse_partition() {
    let scratch = folder(&game_file("aeg", EXAMPLE_1), "abc def");
    let best = scratch.run("solve game.json --json").json();
    assert_eq!((&best["product"], &best["partition"]), (&json!("81"), &words("abde cf")));
    let stuck = scratch.run("check game.json partition.json --json").json();
    assert_eq!((&stuck["product"], &stuck["stable"]["is"]), (&json!("64"), &json!(true)));
    assert_eq!(scratch.run("dynamics game.json partition.json --json").json()["moves"], json!([]));
}

#[test]
fn remark_1_the_optimum_need_not_be_individually_stable() {
    let best = folder(&game_file("aeg", REMARK_1), "").run("solve game.json --json").json();
    assert_eq!(best["partition"], words("ac bd"));
    assert_eq!(best["stable"], json!({ "ir": true, "ns": false, "is": false, "cns": true, "cis": true }));
}

/// Each lemma assumes that there are no bounds.
#[test]
fn bounds_can_turn_the_yes_of_lemmas_2_and_3_into_no() {
    let cases = [("aeg", "ab cd ef", "-k 2"), ("aeg", "ab bc ac", "-s 2"), ("afg", "ab ac ad", "-s 3")];
    for (class, friends, bound) in cases {
        let scratch = folder(&game_file(class, friends), "");
        scratch.run("decide game.json").exits(10);
        scratch.run(&format!("decide game.json {bound}")).exits(20);
    }
}
