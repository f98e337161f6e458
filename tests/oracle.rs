//! `solve` and `decide` against brute force, through the public interface.

mod common;

use std::num::NonZeroUsize;
use std::ops::Range;

use common::{Case, oracle_form, rational};
use hedonash::{Answer, Engine, Objective, Options, Status, Stop, Value, decide, solve};
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use rand::RngExt;

fn options(engine: Engine, seed: u64) -> Options {
    let mut options = Options::default();
    (options.engine, options.seed, options.threads) = (engine, seed, NonZeroUsize::new(1 + seed as usize % 2));
    options
}

fn case(seed: u64, most: usize) -> Case {
    let case = match seed % 7 {
        0 => Case::in_parts(seed, most),
        1 | 2 => Case::in_teams(seed, 2..=most),
        _ => Case::random(seed, most),
    };
    if seed % 5 < 2 { case.fractional(seed / 10) } else { case }
}

/// `ORACLE_SEEDS=a..b` runs other and more cases.
fn seeds(usual: Range<u64>) -> Range<u64> {
    let Ok(range) = std::env::var("ORACLE_SEEDS") else { return usual };
    let (first, last) = range.split_once("..").unwrap();
    first.parse().unwrap()..last.parse().unwrap()
}

fn check_solve(engine: Engine, seeds: Range<u64>) {
    check_cases(engine, seeds, |seed| case(seed, 8));
}

fn check_cases(engine: Engine, seeds: Range<u64>, case: impl Fn(u64) -> Case) {
    for seed in seeds {
        let case = case(seed);
        let solution = solve(&case.problem, &options(engine, seed)).unwrap();
        let optimum = case.optimum();
        assert_eq!(
            solution.status,
            if optimum.is_some() { Status::Optimal } else { Status::Infeasible },
            "seed {seed}"
        );
        assert_eq!(solution.score.as_ref().map(oracle_form), optimum, "seed {seed}");
        assert_eq!(
            solution.partition.and_then(|partition| case.problem.score(&partition)),
            solution.score,
            "seed {seed}"
        );
    }
}

#[test]
fn the_automatic_route_finds_the_optimum() {
    check_solve(Engine::Auto, seeds(0..2500));
}

#[test]
fn the_price_engine_finds_the_optimum() {
    check_solve(Engine::Price, seeds(2500..5000));
}

#[test]
fn the_sat_engine_finds_the_optimum_behind_presolve_and_local_search() {
    check_solve(Engine::Sat, seeds(5000..5200));
}

#[test]
fn values_beyond_the_range_of_doubles_prune_nothing() {
    check_cases(Engine::Auto, seeds(0..150), |seed| Case::extreme(seed, 5));
    check_cases(Engine::Price, seeds(150..400), |seed| Case::extreme(seed, 5));
}

#[test]
fn a_veto_of_someone_who_likes_no_one_rules_out_only_that_pair() {
    for veto in ["-1e309", "-1e990", "-1e-400"] {
        let value = |i, j| match (i, j) {
            (0, 1) => veto,
            (2, 0) => "1.000000001",
            (2, 3) => "1",
            _ => "0",
        };
        let game = common::game_from(4, |i, j| value(i, j).parse().unwrap());
        let problem = Case::new(game, Objective::Utilitarian, false).problem;
        let (options, best) = (options(Engine::Price, 0), "2.000000001".parse().unwrap());
        assert_eq!(solve(&problem, &options).unwrap().score.unwrap().value, best);
        assert!(matches!(decide(&problem, Some(&best), &options).unwrap().answer, Answer::Yes(_)));
    }
}

#[test]
fn friends_whose_worth_differs_by_a_hair_are_not_taken_as_alike() {
    check_cases(Engine::Price, 0..200, |seed| {
        let rng = &mut common::rng(seed);
        let worths: Vec<Value> = (0..7).map(|_| format!("1.{:030}", rng.random_range(0..9)).parse().unwrap()).collect();
        let are_friends: Vec<bool> = (0..49).map(|_| rng.random_bool(0.7)).collect();
        let value = |i: usize, j: usize| &worths[i] * &if are_friends[7 * i.min(j) + i.max(j)] { 1 } else { -7 }.into();
        Case::new(
            common::game_from(7, value),
            [Objective::Utilitarian, Objective::NashSupport][seed as usize % 2],
            false,
        )
    });
}

#[test]
fn any_number_of_threads_may_be_asked_for() {
    let case = Case::new(common::random_game(&mut common::rng(3), 9), Objective::NashSupport, false);
    let mut options = options(Engine::Price, 0);
    options.threads = Some(NonZeroUsize::MAX);
    assert_eq!(solve(&case.problem, &options).unwrap().score.as_ref().map(oracle_form), case.optimum());
}

#[test]
fn decide_says_yes_at_the_optimum_and_no_just_above() {
    let hair: BigRational = format!("1/1{}", "0".repeat(120)).parse().unwrap();
    for seed in seeds(6000..7500) {
        let case = case(seed, 7);
        let (problem, game) = (&case.problem, case.problem.game());
        let options = options([Engine::Auto, Engine::Price][seed as usize / 2 % 2], seed);
        let says_yes = |threshold: Option<&BigRational>| {
            let threshold: Option<Value> = threshold.map(|value| value.to_string().parse().unwrap());
            let answer = decide(problem, threshold.as_ref(), &options).unwrap().answer;
            assert_ne!(answer, Answer::Unknown, "seed {seed}");
            answer != Answer::No
        };
        let nash = Case::new(game.clone(), Objective::Nash, case.ignore_friendless).optimum();
        let positive = nash.as_ref().is_some_and(|(_, product)| product.is_positive());
        assert_eq!(says_yes(None), positive, "seed {seed}");
        match case.optimum() {
            None => assert!(!says_yes(Some(&rational(&Value::ZERO))), "seed {seed}"),
            Some((_, best)) => {
                assert_eq!(
                    says_yes(Some(&best)),
                    positive || problem.objective() != Objective::NashSupport,
                    "seed {seed}"
                );
                assert!(!says_yes(Some(&(best + &hair))), "seed {seed}");
            }
        }
    }
}

#[test]
fn every_bound_on_the_way_holds_for_the_optimum() {
    use std::sync::{Arc, Mutex};
    for seed in seeds(8000..9500) {
        let case = case(seed, 8);
        let mut options = options(Engine::Price, seed);
        let lowest = Arc::new(Mutex::new(f64::INFINITY));
        let seen = Arc::clone(&lowest);
        options.progress = Some(Arc::new(move |progress| {
            let mut lowest = seen.lock().unwrap();
            *lowest = progress.upper_bound.min(*lowest);
        }));
        solve(&case.problem, &options).unwrap();
        options.stop = Stop::new();
        options.stop.raise();
        let stopped = solve(&case.problem, &options).unwrap();
        let Some((agents, value)) = case.optimum() else { continue };
        let welfare = match case.problem.objective() {
            Objective::Utilitarian | Objective::Egalitarian => value.to_f64().unwrap(),
            _ if agents == 0 => 0.0,
            _ => value.to_f64().unwrap().powf(1.0 / agents as f64),
        };
        assert!(lowest.lock().unwrap().min(stopped.upper_bound.unwrap()) >= welfare * (1.0 - 1e-12), "seed {seed}");
        if stopped.status == Status::Optimal {
            assert_eq!(stopped.score.as_ref().map(oracle_form), Some((agents, value)), "seed {seed}");
        }
    }
}

#[test]
fn one_thread_repeats_its_partition() {
    for seed in (0..40).step_by(2) {
        let game = common::random_game(&mut common::rng(seed), 14);
        let problem = Case::new(game, Objective::NashSupport, false).problem;
        let run = || solve(&problem, &options(Engine::Auto, seed)).unwrap().partition;
        assert_eq!(run(), run(), "seed {seed}");
    }
}

#[test]
fn a_part_without_counted_agents_does_not_ruin_the_rest() {
    let game = common::game_from(4, |i, j| i64::from(i >= 2 && j >= 2).into());
    let mut constraints = hedonash::Constraints::default();
    constraints.together.push((hedonash::Agent::new(0), hedonash::Agent::new(1)));
    for objective in [Objective::Nash, Objective::Egalitarian] {
        let problem = Case::new(game.with_constraints(constraints.clone()).unwrap(), objective, true).problem;
        let options = options(Engine::Price, 0);
        assert_eq!(solve(&problem, &options).unwrap().score.unwrap().value, Value::ONE);
        assert!(matches!(decide(&problem, Some(&Value::ONE), &options).unwrap().answer, Answer::Yes(_)));
    }
}
