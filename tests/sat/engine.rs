//! The engine through the library, against brute force.

use std::sync::Arc;

use hedonash::{Answer, Constraints, Engine, Objective, Options, Problem, SatSolver, Status, Value, decide, solve};
use num_rational::BigRational;

use crate::common::{Case, game_from, oracle_form, rational};

#[cfg(feature = "cadical")]
const BACK_ENDS: [SatSolver; 2] = [SatSolver::Cadical, SatSolver::Varisat];
#[cfg(not(feature = "cadical"))]
const BACK_ENDS: [SatSolver; 1] = [SatSolver::Varisat];

fn options(sat_solver: SatSolver) -> Options {
    let mut options = Options::default();
    (options.engine, options.sat_solver) = (Engine::Sat, sat_solver);
    options
}

#[test]
fn both_back_ends_reach_the_optimum_and_never_undercut_it() {
    for seed in 0..2000 {
        let case = Case::random(seed, 8);
        let optimum = case.optimum();
        for back_end in BACK_ENDS {
            let bounds = Arc::new(std::sync::Mutex::new(Vec::new()));
            let (mut options, seen) = (options(back_end), Arc::clone(&bounds));
            options.progress = Some(Arc::new(move |progress| seen.lock().unwrap().push(progress.upper_bound)));
            let solution = solve(&case.problem, &options).unwrap();
            assert_eq!(solution.score.as_ref().map(oracle_form), optimum, "seed {seed}");
            assert_eq!(solution.status, if optimum.is_some() { Status::Optimal } else { Status::Infeasible });
            if let Some(score) = &solution.score {
                let welfare = case.problem.welfare(score);
                assert!(bounds.lock().unwrap().iter().all(|&bound| bound >= welfare * (1.0 - 1e-12)), "seed {seed}");
            }
        }
    }
}

#[test]
fn decide_says_yes_at_the_optimum_and_no_a_hair_above() {
    let hair: BigRational = rational(&"1e-200".parse().unwrap());
    for seed in 0..400 {
        let case = Case::random(seed, 7);
        let Some((_, best)) = case.optimum().filter(|_| case.problem.objective() != Objective::NashSupport) else {
            continue;
        };
        for back_end in BACK_ENDS {
            let ask = |threshold: &BigRational| {
                let threshold: Value = threshold.to_string().parse().unwrap();
                decide(&case.problem, Some(&threshold), &options(back_end.clone())).unwrap().answer
            };
            assert!(matches!(ask(&best), Answer::Yes(_)), "seed {seed}");
            assert_eq!(ask(&(&best + &hair)), Answer::No, "seed {seed}");
        }
    }
}

/// The AEG of Theorem 6.2 for a Mycielski graph, which has no triangle and needs `colours` colours.
fn colouring_gadget(colours: usize, k: usize) -> Problem {
    let (mut vertices, mut edges) = (2, vec![(0, 1)]);
    for _ in 2..colours {
        let shadows = edges.iter().flat_map(|&(a, b)| [(a, vertices + b), (b, vertices + a)]);
        let new: Vec<_> = shadows.chain((0..vertices).map(|a| (vertices + a, 2 * vertices))).collect();
        edges.extend(new);
        vertices = 2 * vertices + 1;
    }
    let n = vertices + k;
    let clash = |a: usize, b: usize| a.min(b) >= vertices || edges.contains(&(a.min(b), a.max(b)));
    let mut constraints = Constraints::default();
    constraints.max_coalitions = Some(k);
    let game = game_from(n, |a, b| if clash(a, b) { -(n as i64) } else { 1 }.into());
    Problem::new(game.with_constraints(constraints).unwrap(), Objective::Nash)
}

#[test]
fn the_colouring_gadget_gives_the_chromatic_number() {
    for back_end in BACK_ENDS {
        let ask = |k| decide(&colouring_gadget(5, k), None, &options(back_end.clone())).unwrap().answer;
        assert!(matches!(ask(5), Answer::Yes(_)));
        assert_eq!(ask(4), Answer::No);
    }
}

/// The question is far beyond any SAT solver, so this test ends only if the stop is heard.
#[test]
fn a_running_solver_can_be_stopped() {
    let problem = colouring_gadget(8, 7);
    for back_end in BACK_ENDS {
        let mut options = options(back_end);
        options.stop = options.stop.within(std::time::Duration::from_millis(300));
        assert_eq!(decide(&problem, None, &options).unwrap().answer, Answer::Unknown);
    }
}
