//! The portfolio against dynamic programming, on games large enough for column generation.

use std::sync::{Arc, Mutex};

use num_traits::ToPrimitive;
use rand::RngExt;

use super::*;
use crate::game::{Answer, Objective, Problem, Value};
use crate::numerics::simd::Isa;
use crate::solver::search::{Engine, Incumbent, Method, Options, Outcome, Parameters, Status};
use crate::testing::{Case, OBJECTIVES, OracleScore, game_from, oracle_form, random_constraints, random_game, rng};
use crate::{Error, Partition, Result, Stop};

fn case(seed: u64) -> Case {
    let rng = &mut rng(seed);
    let n = [10, 10, 11, 11, 12, 12, 13, 14][rng.random_range(0..8)] + 2 * usize::from(seed % 40 == 3);
    let case = match seed % 5 {
        0 => Case::with_twins(seed, n.min(12)..=n.min(12)),
        1 => Case::in_teams(seed, n.min(11)..=n.min(11)),
        _ => {
            let constraints = if n <= 12 { random_constraints(rng, n) } else { Default::default() };
            let game = random_game(rng, n).with_constraints(constraints).unwrap();
            Case::new(game, OBJECTIVES[rng.random_range(0..4)], rng.random_bool(0.2))
        }
    };
    if seed % 7 < 2 { case.fractional(seed / 7) } else { case }
}

fn welfare(problem: &Problem, (agents, value): &OracleScore) -> f64 {
    match problem.objective() {
        Objective::Utilitarian | Objective::Egalitarian => value.to_f64().unwrap(),
        _ if *agents == 0 => 0.0,
        _ => value.to_f64().unwrap().powf(1.0 / *agents as f64),
    }
}

#[test]
fn the_two_oracles_agree() {
    for seed in 0..400 {
        let case = [Case::random(seed, 7), Case::in_teams(seed, 1..=7), Case::with_twins(seed, 2..=7)];
        let case = &case[seed as usize % 3];
        let case = if seed % 2 == 0 { case } else { &case.fractional(seed / 2) };
        assert_eq!(case.optimum_by_subsets(), case.optimum(), "seed {seed}");
    }
}

/// Each game is solved on every instruction set, under random settings with and without heuristics, to the end
/// and under budgets of work.
#[test]
fn every_optimum_and_every_published_bound_holds() {
    let rounds: u64 = std::env::var("PRICE_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    for seed in 0..240 * rounds {
        let case = case(seed);
        let (problem, optimum) = (&case.problem, case.optimum_by_subsets());
        let runs = itertools::iproduct!(Isa::available(), [false, true], [u64::MAX, 20_000 << (seed % 8)]);
        for (number, (isa, is_aided, budget)) in (0..).zip(runs) {
            let parameters =
                if number % 3 == 2 { Parameters::default() } else { Parameters::random(seed * 16 + number) };
            let lowest = Arc::new(Mutex::new(f64::INFINITY));
            let seen = Arc::clone(&lowest);
            let options = Options {
                engine: if is_aided { Engine::Auto } else { Engine::Price },
                threads: (1 + seed as usize % 2).try_into().ok(),
                stop: Stop::new().after_work(budget),
                progress: Some(Arc::new(move |now| seen.lock().map(|mut it| *it = it.min(now.upper_bound)).unwrap())),
                parameters: Arc::new(if is_aided { parameters } else { parameters.unaided() }),
                isa,
                seed,
                ..Options::default()
            };
            let (solution, run) = (solve(problem, &options).unwrap(), format!("seed {seed}, run {number}"));
            assert_eq!(
                solution.partition.as_ref().and_then(|partition| problem.score(partition)),
                solution.score,
                "{run}"
            );
            if budget == u64::MAX || matches!(solution.status, Status::Optimal | Status::Infeasible) {
                assert_eq!(
                    solution.status,
                    if optimum.is_some() { Status::Optimal } else { Status::Infeasible },
                    "{run}"
                );
                assert_eq!(solution.score.as_ref().map(oracle_form), optimum, "{run}");
            }
            let Some(optimum) = &optimum else { continue };
            let bound = lowest.lock().unwrap().min(solution.upper_bound.unwrap());
            assert!(bound >= welfare(problem, optimum) * (1.0 - 1e-13), "{run}");
            assert_eq!(solution.positive_bound.is_some(), problem.objective() == Objective::NashSupport, "{run}");
            assert!(solution.positive_bound.is_none_or(|bound| bound >= optimum.0), "{run}");
        }
    }
}

/// One of the usual cases, or a game of a class that has a method of its own.
fn case_for_any_method(seed: u64) -> Case {
    let (rng, n) = (&mut rng(seed), 10);
    let draws: Vec<i64> = (0..n * n).map(|_| rng.random_range(0..10)).collect();
    let aeg = |density| game_from(n, |i, j| if draws[i.min(j) * n + i.max(j)] < density { 1 } else { -10 }.into());
    let limited = |game: crate::Game, max_size, max_coalitions| {
        game.with_constraints(crate::Constraints { max_size, max_coalitions, ..Default::default() }).unwrap()
    };
    let game = match seed % 16 {
        0 => aeg(4),
        1 => limited(aeg(9), None, Some(2)),
        2 => limited(random_game(rng, n), Some(2), None),
        3 => {
            game_from(n, |i, j| if i < 3 && j < 3 { -100 } else { i64::from(i < 3 || j < 3) * draws[i * n + j] }.into())
        }
        4..=7 => return case(seed),
        _ => game_from(n, |i, j| (draws[i * n + j] - 4).into()),
    };
    // A bound meets the incumbent only where the objective rises in steps, as a sum does.
    Case::new(game, if seed % 16 < 12 { Objective::Nash } else { Objective::Utilitarian }, false)
}

/// Random parameters. Branch and price is done with a small game after a few turns of the background, so two times in
/// three they also give those turns to the provers or to one bound, which is rare in a draw.
fn parameters_for_any_method(seed: u64) -> Parameters {
    let drawn = Parameters::random(seed);
    let eager = Parameters { schedule_young_ratio: 0.1, schedule_most_share: 20.0, opening_tiny_game: 0, ..drawn };
    match seed % 3 {
        0 => Parameters { pairs_start: 0, pairs_least_size: 0, sat_start: 0, turn_work: 20_000, ..eager },
        1 => Parameters {
            bound_start: 0,
            bound_weight: 10.0,
            star_bound: false,
            semidefinite_bound: false,
            turn_work: 1_000_000,
            ..eager
        },
        _ => drawn,
    }
}

/// Under the default parameters, small games never get as far as the bounds, the pair engine or the subsets.
#[test]
fn random_parameters_let_every_method_settle_a_small_game() {
    use Method::*;
    let mut missing = vec![
        Presolve,
        LocalSearch,
        TwoCoalitions,
        Matching,
        Packing,
        Sat,
        Price,
        FewCliques,
        Equilibrium,
        Relaxation,
        Subsets,
        Pairs,
    ];
    for seed in 0..4000 {
        let (case, parameters) = (case_for_any_method(seed), parameters_for_any_method(seed).into());
        let options = Options { parameters, threads: 1.try_into().ok(), ..Options::default() };
        let (solution, optimum) = (solve(&case.problem, &options).unwrap(), case.optimum_by_subsets());
        assert!(matches!(solution.status, Status::Optimal | Status::Infeasible), "seed {seed}");
        assert_eq!(solution.score.as_ref().map(oracle_form), optimum, "seed {seed}");
        missing.retain(|&method| method != solution.method);
        if let Some((_, product)) = optimum.filter(|_| case.problem.objective() == Objective::Nash) {
            let decision = decide(&case.problem, None, &options).unwrap();
            assert_ne!(decision.answer, Answer::Unknown, "seed {seed}");
            assert_eq!(decision.answer == Answer::No, product == Default::default(), "seed {seed}");
            missing.retain(|&method| method != decision.method);
        }
        if missing.is_empty() {
            return;
        }
    }
    panic!("no game was settled by {missing:?}");
}

#[test]
fn bounds_hold_beyond_the_range_of_doubles() {
    for (seed, factor) in itertools::iproduct!(0..4, ["1e-400", "1e-310", "1e307"]) {
        let (rng, factor) = (&mut rng(seed), factor.parse::<Value>().unwrap());
        let game = game_from(15, |_, _| &Value::from(rng.random_range(-9..=10)) * &factor);
        let problem = Problem::new(game, OBJECTIVES[seed as usize % 4]);
        let best = solve(&problem, &Options::default()).unwrap().score.unwrap();
        let ln_welfare = best.value.ln() / if problem.objective().is_product() { best.agents as f64 } else { 1.0 };
        for budget in [0, 300_000, 3_000_000, u64::MAX] {
            let options = Options {
                stop: Stop::new().after_work(budget),
                parameters: Parameters::default().unaided().into(),
                ..Options::default()
            };
            let bound = solve(&problem, &options).unwrap().upper_bound.unwrap();
            assert!(bound.ln() >= ln_welfare - 1e-11, "seed {seed}, {budget}: {bound} for e^{ln_welfare}");
        }
    }
}

/// The rules are drawn around an optimum without them, so that some are met, some tie with it, and some bind.
#[test]
fn rules_that_barely_bind_give_the_optimum_and_a_true_bound() {
    let mut binding = [0, 0];
    for seed in 0..400 {
        let rng = &mut rng(seed);
        let free = Case::new(random_game(rng, 9), OBJECTIVES[seed as usize % 4], rng.random_bool(0.3));
        let best = solve(&free.problem, &Options::default()).unwrap().partition.unwrap();
        let sizes = best.coalitions().iter().map(Vec::len);
        let mut constraints = crate::Constraints::default();
        match seed / 4 % 4 {
            0 => constraints.max_coalitions = Some((sizes.len() - rng.random_range(0..2)).max(1)),
            1 => constraints.capacities = sizes.map(|size| (size + rng.random_range(0..3) - 1).max(1)).collect(),
            2 => constraints.min_size = Some(sizes.min().unwrap().max(2)),
            _ => constraints.quotas = vec![crate::Quota::new((0..6).map(crate::Agent::new).collect(), 1, 4)],
        }
        let game = free.problem.game().with_constraints(constraints).unwrap();
        let case = Case::new(game, free.problem.objective(), free.ignore_friendless);
        let optimum = case.optimum_by_subsets();
        binding[usize::from(optimum != free.optimum_by_subsets())] += 1;
        for budget in [u64::MAX, 100_000 << (seed % 5)] {
            let drawn = if seed % 3 == 0 { Parameters::random(seed) } else { Parameters::default() };
            let parameters =
                Parameters { loose_rules: true, loose_least_agents: 0, loose_most_misplaced: 1.0, ..drawn };
            let options =
                Options { stop: Stop::new().after_work(budget), parameters: parameters.into(), ..Options::default() };
            let solution = solve(&case.problem, &options).unwrap();
            if budget == u64::MAX || matches!(solution.status, Status::Optimal | Status::Infeasible) {
                assert_eq!(solution.score.as_ref().map(oracle_form), optimum, "seed {seed}");
            }
            let Some(optimum) = &optimum else { continue };
            assert!(solution.upper_bound.unwrap() >= welfare(&case.problem, optimum) * (1.0 - 1e-13), "seed {seed}");
            assert!(solution.positive_bound.is_none_or(|bound| bound >= optimum.0), "seed {seed}");
        }
    }
    assert!(binding.iter().all(|&count| count > 80), "{binding:?}");
}

/// Only components make these many copies of a small game easy, and a limit on the coalitions switches those off.
#[test]
fn a_limit_that_does_not_bind_costs_no_proof() {
    let rng = &mut rng(1);
    let part = Case::new(game_from(8, |_, _| rng.random_range(-6..9).into()), Objective::Utilitarian, false);
    let value =
        |i: usize, j: usize| part.problem.game().value(crate::Agent::new(i % 8), crate::Agent::new(j % 8)).clone();
    let game = game_from(240, |i, j| if i / 8 == j / 8 { value(i, j) } else { Value::ZERO });
    let game = game.with_constraints(crate::Constraints { max_coalitions: Some(200), ..Default::default() }).unwrap();
    let options =
        Options { stop: Stop::new().after_work(200_000_000), threads: 1.try_into().ok(), ..Options::default() };
    let solution = solve(&Problem::new(game, Objective::Utilitarian), &options).unwrap();
    let expected = part.optimum().unwrap().1 * num_rational::BigRational::from_integer(30.into());
    assert_eq!((solution.status, oracle_form(&solution.score.unwrap()).1), (Status::Optimal, expected));
}

#[test]
fn a_search_that_stops_at_a_gap_is_as_near_as_it_says() {
    let mut stopped = 0;
    for seed in 0..120 {
        let (case, percent) = (case(seed), [1.0, 30.0, 70.0][seed as usize % 3]);
        let options = Options { gap: Some(percent), threads: 1.try_into().ok(), ..Options::default() };
        let (solution, share) = (solve(&case.problem, &options).unwrap(), 1.0 - percent / 100.0);
        assert_ne!(solution.status, Status::Unknown, "seed {seed}");
        if solution.status == Status::Feasible {
            let (found, optimum) = (oracle_form(&solution.score.unwrap()), case.optimum_by_subsets().unwrap());
            let [found_welfare, best] = [&found, &optimum].map(|score| welfare(&case.problem, score));
            assert!(found_welfare >= share * solution.upper_bound.unwrap().max(best) * (1.0 - 1e-9), "seed {seed}");
            assert!(found.0 as f64 >= share * optimum.0 as f64, "seed {seed}");
            stopped += 1;
        }
    }
    assert!(stopped > 15, "{stopped}");
    for gap in [-1.0, 101.0, f64::NAN] {
        assert!(matches!(
            solve(&case(0).problem, &Options { gap: Some(gap), ..Options::default() }),
            Err(Error::Invalid(_))
        ));
    }
}

/// With `--shift` everyone gains by everyone, which the bounds of pricing see only once medians are taken off.
#[test]
fn a_game_without_negative_values_is_settled_within_a_budget_of_work() {
    let rng = &mut rng(2);
    let game = game_from(28, |_, _| Value::from(2 + i64::from(rng.random_bool(0.15))));
    let problem = Problem::new(game.with_utility(crate::Utility::Fractional), Objective::Nash);
    let options =
        Options { stop: Stop::new().after_work(300_000_000), threads: 1.try_into().ok(), ..Options::default() };
    assert_eq!(solve(&problem, &options).unwrap().status, Status::Optimal);
}

#[test]
fn a_start_is_never_lost() {
    for seed in 0..60 {
        let case = Case::in_parts(seed, 8);
        let Some((start, score)) = case.admissible().into_iter().max_by(|a, b| a.1.cmp(&b.1)) else { continue };
        let options = Options { start: Some(start), stop: Stop::new().after_work(0), ..Options::default() };
        assert_eq!(solve(&case.problem, &options).unwrap().score.as_ref().map(oracle_form), Some(score), "seed {seed}");
        let options = Options { start: Some(Partition::singletons(9)), ..options };
        assert!(matches!(solve(&case.problem, &options), Err(Error::Invalid(_))));
    }
}

#[test]
fn among_partitions_that_all_score_zero_one_that_pleases_is_chosen() {
    // Two pairs of friends, and an agent who likes no one.
    let game = game_from(5, |i, j| Value::from(if i < 4 && i / 2 == j / 2 { 1 } else { -1 }));
    for objective in [Objective::Nash, Objective::Egalitarian] {
        let solution = solve(&Problem::new(game.clone(), objective), &Options::default()).unwrap();
        assert_eq!((solution.status, solution.score.unwrap().value), (Status::Optimal, Value::ZERO));
        assert_eq!(solution.partition, Some(Partition::from_labels([0, 0, 1, 1, 2])));
    }
}

/// Each has astronomically many partitions that tie or nearly do, or poses SAT a counting argument.
#[test]
fn ties_and_twins_are_settled_within_a_budget_of_work() {
    let value = |text: &str| text.parse::<Value>().unwrap();
    let (third, two_thirds, hair) = (value("0.333333333333333"), value("0.666666666666667"), value("1.000000001"));
    let across = |n: usize| game_from(n, |i, j| if i % 2 == j % 2 { third.clone() } else { two_thirds.clone() });
    // In a best coalition of four, each has one of its own kind and two of the other.
    let each = &third + &two_thirds.times(2);
    // Five pairs are a hair better, and each can have a triple of its own.
    let paired = game_from(18, |i, j| if i / 2 == j / 2 && i % 4 < 2 { hair.clone() } else { Value::ONE });
    let cases = [
        (game_from(23, |_, _| Value::ONE), Objective::Egalitarian, (3, Some(8)), Value::ONE),
        (across(20), Objective::Utilitarian, (4, None), each.times(20)),
        (across(48), Objective::Nash, (4, None), each.pow(48)),
        (paired, Objective::Nash, (3, None), &(&hair + &Value::ONE).pow(10) * &Value::from(2).pow(8)),
    ];
    for (game, objective, (size, max_coalitions), optimum) in cases {
        let constraints = crate::Constraints { max_size: Some(size), max_coalitions, ..Default::default() };
        let problem = Problem::new(game.with_constraints(constraints).unwrap(), objective);
        let options =
            Options { stop: Stop::new().after_work(1_000_000_000), threads: 1.try_into().ok(), ..Options::default() };
        let solution = solve(&problem, &options).unwrap();
        assert_eq!((solution.status, solution.score.unwrap().value), (Status::Optimal, optimum), "{objective}");
    }
}

#[test]
fn a_failure_in_the_background_outweighs_any_answer() {
    use crate::solver::search::{Anytime, ScaledGame, Search, Turn};
    struct Failing;
    impl Anytime for Failing {
        fn turn(&mut self, search: &Search) -> Result<Turn> {
            search.end(Ok(Outcome::proved(Method::Sat)));
            Err(Error::Internal("a self-check failed".into()))
        }
    }
    let (problem, options) = (Problem::new(game_from(3, |_, _| Value::ONE), Objective::Nash), Options::default());
    let (scaled, incumbent) = (ScaledGame::for_goal(&problem, None), Incumbent::new(&problem, None));
    let search = Search::new(&scaled, None, &incumbent, &options);
    search.add_background(Failing, 1.0, 0);
    assert!(search.checkpoint(1).is_err());
    assert!(matches!(search.outcome_or(Outcome::proved(Method::Price)), Err(Error::Internal(_))));
}

/// Above 20 agents the SAT engine works on what the prices leave. In a dense AEG that is much, and the portfolio places
/// cliques by size without that list.
#[test]
fn sat_on_a_shortlist_agrees_with_the_portfolio() {
    for seed in 0..12 {
        let rng = &mut rng(seed);
        let game = match seed % 3 {
            0 => game_from(22, |_, _| rng.random_range(-10..10).into()),
            _ => game_from(26, |_, _| (if rng.random_bool(0.87) { 1 } else { -26 }).into()),
        };
        let problem = Problem::new(game, Objective::Nash);
        let options =
            Options { engine: Engine::Sat, parameters: Parameters::default().unaided().into(), ..Options::default() };
        let (by_sat, usual) = (solve(&problem, &options).unwrap(), solve(&problem, &Options::default()).unwrap());
        assert_eq!(
            (by_sat.status, by_sat.method, by_sat.score),
            (Status::Optimal, Method::Sat, usual.score),
            "seed {seed}"
        );
        let optimum = problem.score(&usual.partition.unwrap()).unwrap().value;
        for (threshold, is_met) in [(None, true), (Some(2.into()), true), (Some(&optimum + &1.into()), false)] {
            let decision = decide(&problem, threshold.as_ref(), &options).unwrap();
            assert_eq!((decision.answer != Answer::No, decision.method), (is_met, Method::Sat), "seed {seed}");
        }
    }
}
