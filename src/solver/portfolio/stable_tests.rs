//! Stable partitions against the definitions, under every utility, notion, objective and constraint.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex};

use rand::RngExt;

use super::whole::maximise;
use crate::game::{Answer, Concept, Goal, Partition};
use crate::solver::search::{Engine, Incumbent, Options, Parameters, ProgressCallback, Status, Task};
use crate::study::partitions::{Query, Selection, census};
use crate::study::stability::{Blocking, blocking_coalition};
use crate::testing::stability::Preferences;
use crate::testing::{Case, oracle_form, rng};
use crate::{Objective, Stop, Value, decide};

/// `ORACLE_SEEDS=a..b` runs other and more cases.
pub(super) fn seeds(count: u64) -> std::ops::Range<u64> {
    let range = std::env::var("ORACLE_SEEDS").unwrap_or_else(|_| format!("0..{count}"));
    let (first, last) = range.split_once("..").unwrap();
    first.parse().unwrap()..last.parse().unwrap()
}

pub(super) fn case(seed: u64, most: usize) -> (Case, Concept) {
    let rng = &mut rng(!seed);
    let case = match rng.random_range(0..7) {
        0 => Case::in_parts(seed, most),
        1 | 2 => Case::in_teams(seed, 3..=most),
        3 => Case::with_twins(seed, 3..=most),
        _ => Case::random(seed, most),
    };
    let case = if rng.random_bool(0.5) { case.fractional(rng.random_range(0..2)) } else { case };
    (case, Concept::ALL[[0, 0, 1, 2, 3, 4, 4][rng.random_range(0..7)]])
}

pub(super) fn options(engine: Engine, seed: u64) -> Options {
    let parameters = if seed.is_multiple_of(3) { Parameters::random(seed) } else { Parameters::default() };
    let parameters =
        if engine != Engine::Auto && seed.is_multiple_of(2) { parameters.unaided() } else { parameters }.into();
    Options { engine, parameters, seed, threads: 1.try_into().ok(), ..Options::default() }
}

fn check_solve(engine: Engine, count: u64, most: usize) {
    let mut outcomes = HashMap::new();
    for seed in seeds(count) {
        let (case, concept) = case(seed, most);
        let (problem, stable) = (case.problem.clone().stable_under(concept), case.stable(concept));
        let lowest = Arc::new(Mutex::new(f64::INFINITY));
        let seen = Arc::clone(&lowest);
        let progress: ProgressCallback =
            Arc::new(move |now| seen.lock().map(|mut it| *it = it.min(now.upper_bound)).unwrap());
        let options = options(engine, seed);
        let solution = crate::solve(&problem, &Options { progress: Some(progress), ..options.clone() }).unwrap();
        assert_eq!(
            solution.status,
            if stable.is_empty() { Status::Infeasible } else { Status::Optimal },
            "seed {seed}"
        );
        let (best, free) = (stable.first().map(|(_, score)| score.clone()), case.optimum());
        assert_eq!(solution.score.as_ref().map(oracle_form), best, "seed {seed}");
        assert!(solution.partition.iter().all(|found| stable.iter().any(|(it, _)| it == found)), "seed {seed}");
        assert_eq!(solution.unrestricted.unwrap().score.as_ref().map(oracle_form), free, "seed {seed}");
        let welfare = solution.score.as_ref().map_or(0.0, |score| problem.welfare(score));
        assert!(*lowest.lock().unwrap() >= welfare * (1.0 - 1e-12), "seed {seed}");
        *outcomes.entry((best.is_some(), best == free)).or_insert(0) += 1;

        // Most optima are stable, which leaves the engine nothing to do. Here it starts from nothing.
        let incumbent = Incumbent::new(&problem, None);
        let task = Task { problem: &problem, goal: None, incumbent: &incumbent, options: &options };
        assert!(maximise(&task).unwrap().proved, "seed {seed}");
        assert_eq!(incumbent.score().as_ref().map(oracle_form), best, "seed {seed}");
    }
    assert_eq!(outcomes.len(), 4, "{outcomes:?}");
}

#[test]
fn no_nash_stable_partition_leaves_an_agent_below_its_stable_floor() {
    let mut tight = 0;
    for seed in 0..600 {
        let case = Case::random(seed, 6);
        let case = if seed % 3 > 0 { case.fractional(seed) } else { case };
        let problem = case.problem.clone().stable_under(crate::game::Notion::Nash);
        for (partition, _) in case.stable(problem.stability().unwrap()) {
            for (agent, utility) in problem.game().agents().zip(problem.game().utilities(&partition)) {
                let floor = problem.stable_floor(agent);
                assert!(floor.as_ref().is_none_or(|floor| *floor <= utility), "seed {seed}");
                tight += usize::from(floor == Some(utility));
            }
        }
    }
    assert!(tight > 50, "{tight}");
}

#[test]
fn the_automatic_route_finds_the_best_stable_partition() {
    check_solve(Engine::Auto, 400, 7);
}

#[test]
fn the_price_engine_finds_the_best_stable_partition() {
    check_solve(Engine::Price, 400, 7);
}

#[test]
fn the_sat_engine_finds_the_best_stable_partition() {
    check_solve(Engine::Sat, 150, 6);
}

#[test]
fn decide_says_yes_at_the_stable_optimum_and_no_just_above() {
    for seed in seeds(150) {
        let (case, concept) = case(seed, 6);
        let problem = case.problem.clone().stable_under(concept);
        let options = options([Engine::Auto, Engine::Price, Engine::Sat][seed as usize % 3], seed);
        let says_yes = |threshold: Option<&Value>| decide(&problem, threshold, &options).unwrap().answer != Answer::No;
        let stable = case.stable(concept);
        let is_positive = stable.iter().any(|(partition, _)| case.problem.meets(partition, &Goal::Positive));
        assert_eq!(says_yes(None), is_positive, "seed {seed}");
        let best = stable.first().map_or(Value::ZERO, |(_, (_, value))| value.to_string().parse().unwrap());
        let is_reached = if problem.objective() == Objective::NashSupport { is_positive } else { !stable.is_empty() };
        assert_eq!(says_yes(Some(&best)), is_reached, "seed {seed}");
        assert!(!says_yes(Some(&(&best + &"1e-120".parse().unwrap()))), "seed {seed}");
    }
}

/// The pairs by which a listing divides its work must not bar the moves that stability is about.
#[test]
fn listings_have_exactly_the_stable_partitions() {
    for seed in seeds(150) {
        let (case, concept) = case(seed, 5);
        let (problem, mut stable) = (case.problem.clone().stable_under(concept), case.stable(concept));
        let selection = if seed % 2 == 0 { Selection::Optimal } else { Selection::AtLeast(Value::ZERO) };
        let best = stable.first().map(|(_, score)| score.clone());
        stable.retain(|(partition, score)| match selection {
            Selection::Optimal => Some(score) == best.as_ref(),
            _ => case.problem.meets(partition, &Goal::AtLeast(problem.threshold(Value::ZERO))),
        });
        let options = options([Engine::Sat, Engine::Price, Engine::Sat][seed as usize % 3], seed);
        let found = census(&problem, &Query { selection, ..Query::default() }, &options).unwrap().partitions.unwrap();
        assert_eq!(found.len(), stable.len(), "seed {seed}");
        assert_eq!(HashSet::<_>::from_iter(found), stable.into_iter().map(|(it, _)| it).collect(), "seed {seed}");
    }
}

#[test]
fn a_blocking_coalition_is_found_exactly_if_there_is_one() {
    let mut outcomes = HashSet::new();
    for seed in seeds(400) {
        let (case, _) = case(seed, 7);
        let (game, rng) = (case.problem.game(), &mut rng(seed));
        let (preferences, admissible) = (Preferences::new(game), case.admissible());
        let best = admissible.into_iter().max_by(|a, b| a.1.cmp(&b.1)).map(|(best, _)| best);
        let drawn = [2, 3].map(|labels| Partition::from_labels(game.agents().map(|_| rng.random_range(0..labels))));
        for partition in drawn.into_iter().chain(best) {
            let sets: Vec<usize> = preferences.blocking_sets(&partition).collect();
            match blocking_coalition(game, &partition, &Options::default()).unwrap() {
                Blocking::By(members) => {
                    assert!(sets.contains(&members.iter().map(|agent| 1 << agent.index()).sum()), "seed {seed}");
                }
                found => assert!(found == Blocking::None && sets.is_empty(), "seed {seed}"),
            }
            let is_stuck_below_zero =
                game.size_floor() > 1 && game.utilities(&partition).iter().any(Value::is_negative);
            outcomes.insert((sets.is_empty(), is_stuck_below_zero));
        }
    }
    assert_eq!(outcomes.len(), 4);
}

#[test]
fn a_stopped_search_claims_nothing_false() {
    for seed in seeds(150) {
        let (case, concept) = case(seed, 7);
        let (problem, stable) = (case.problem.clone().stable_under(concept), case.stable(concept));
        let start = case.admissible().pop().map(|(partition, _)| partition);
        let stop = Stop::new().after_work(1000 << (seed % 10));
        let solution = crate::solve(&problem, &Options { stop, start, ..options(Engine::Price, seed) }).unwrap();
        assert!(solution.partition.iter().all(|found| stable.iter().any(|(it, _)| it == found)), "seed {seed}");
        let best = stable.first().and_then(|(partition, _)| problem.score(partition));
        if matches!(solution.status, Status::Optimal | Status::Infeasible) {
            assert_eq!(solution.score, best, "seed {seed}");
        }
        let least = best.map(|score| problem.welfare(&score) * (1.0 - 1e-12));
        assert!(solution.upper_bound >= least, "seed {seed}");
        assert!(solution.unrestricted.unwrap().score >= solution.score, "seed {seed}");
    }
}
