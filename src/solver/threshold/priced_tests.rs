//! Priced formulas against brute force, with lists that are narrowed to every degree.

use std::collections::HashSet;

use itertools::Itertools;
use rand::RngExt;

use super::tests::{cases, meeting, models};
use crate::certificate::{Question, Verdict};
use crate::game::{Concept, Constraints, Goal, Objective, Partition, Problem};
use crate::sat::encode::export::{Request, Target};
use crate::sat::encode::{Shortlist, Style};
use crate::solver::models::{self, MOST_CLAUSES};
use crate::solver::prover::{self, Brief};
use crate::solver::search::{Options, Parameters};
use crate::testing::{Case, game_from, rng};

/// Small coalitions of many agents, whose relaxations need cuts.
fn crowded(seed: u64) -> Case {
    let (rng, limit) = (&mut rng(seed), Constraints { max_size: Some(2 + seed as usize % 2), ..Default::default() });
    let game = game_from(7, |_, _| rng.random_range(1..30).into()).with_constraints(limit).unwrap();
    Case::new(game, [Objective::Utilitarian, Objective::NashSupport, Objective::Nash][seed as usize / 2 % 3], false)
}

fn ranked(case: &Case) -> Vec<Partition> {
    case.admissible().into_iter().sorted_by(|a, b| b.1.cmp(&a.1)).map(|(partition, _)| partition).collect()
}

fn shortlist(problem: &Problem, kept: (&Goal, Option<&Partition>), seed: u64) -> Shortlist {
    let (rng, usual) = (&mut rng(!seed), Parameters::default());
    let parameters = Parameters {
        prover_short_list: [0, 0, 12, usual.prover_short_list][rng.random_range(0..4)],
        prover_narrowing_work: [0, 100_000, usual.prover_narrowing_work][rng.random_range(0..3)],
        ..usual
    };
    let options = Options { parameters: parameters.into(), ..Options::default() };
    prover::shortlist(problem, kept, &Brief::default(), &options).unwrap_or_else(|halt| panic!("{seed}: {halt:?}"))
}

fn request<'a>(problem: &'a Problem, goal: &'a Goal, list: &'a Shortlist, stop: &'a crate::Stop) -> Request<'a> {
    let (target, style, shortlist) = (Target::Cnf, Style::default(), Some(list));
    Request { problem, goal, target, style, shortlist, most_constraints: MOST_CLAUSES, stop }
}

fn verifies(request: Request) -> bool {
    let mut text = Vec::new();
    request.measure().unwrap().write(&mut text, "").unwrap();
    matches!(Question::new(request.problem.clone()).verify(&text[..], request.stop).unwrap(), Verdict::Holds(_))
}

#[test]
fn the_models_are_those_of_brute_force_and_no_coalition_can_be_left_out() {
    let (stop, mut seen) = (crate::Stop::new(), [0; 3]);
    for (seed, case) in cases(900, 6).chain((0..600).map(|seed| (seed, crowded(seed)))) {
        let (problem, best) = (&case.problem, ranked(&case));
        let goal = match best.get(seed as usize / 3 % 5).and_then(|partition| problem.score(partition)) {
            Some(score) if seed % 7 < 4 => Goal::AtLeast(score),
            Some(score) => Goal::Above(score),
            None => [Goal::Feasible, Goal::Positive][seed as usize % 2].clone(),
        };
        let mut list = shortlist(problem, (&goal, None), seed);
        assert_eq!(models(&request(problem, &goal, &list, &stop)), meeting(&case, &goal), "seed {seed}, {goal:?}");
        assert!(verifies(request(problem, &goal, &list, &stop)), "seed {seed}");
        seen[0] += usize::from(list.losses.as_ref().is_some_and(|losses| losses.rows.iter().any(|it| it.price > 0)));
        seen[1] += usize::from(list.steps.contains("\npair "));
        // The forgery is a whole formula of the shorter list.
        if let Some(at) = (seed as usize).checked_rem(list.coalitions.len()) {
            list.coalitions.remove(at);
            if let Some(losses) = &mut list.losses {
                losses.own.remove(at);
                losses.rows.iter_mut().for_each(|row| row.entries.retain(|entry| entry.1 != at));
                losses.rows.iter_mut().flat_map(|row| &mut row.entries).for_each(|it| it.1 -= usize::from(it.1 > at));
            }
            assert!(!verifies(request(problem, &goal, &list, &stop)), "seed {seed}");
            seen[2] += 1;
        }
    }
    assert!(seen[0] > 30 && seen[1] > 2 && seen[2] > 1000, "{seen:?}");
}

#[test]
fn under_stability_the_models_are_the_stable_partitions_that_reach_the_threshold() {
    let (stop, mut found) = (crate::Stop::new(), 0);
    for (seed, case) in cases(150, 5) {
        let concept = Concept::ALL[seed as usize % 4];
        let Some(score) = ranked(&case).get(3).and_then(|partition| case.problem.score(partition)) else { continue };
        let (problem, goal) = (&case.problem.clone().stable_under(concept), &Goal::AtLeast(score));
        let stable: HashSet<Partition> = case.stable(concept).into_iter().map(|(partition, _)| partition).collect();
        let (list, expected) = (shortlist(problem, (goal, None), seed), &stable & &meeting(&case, goal));
        assert_eq!(models(&request(problem, goal, &list, &stop)), expected, "seed {seed}");
        assert!(verifies(request(problem, goal, &list, &stop)), "seed {seed}");
        found += expected.len();
    }
    assert!(found > 100, "{found}");
}

#[test]
fn a_partition_costs_what_it_lacks_of_the_top() {
    let (options, mut with_rows) = (Options::default(), 0);
    for (seed, case) in (0..150).map(|seed| (seed, crowded(seed))) {
        let (problem, best, goal) = (&case.problem, ranked(&case), Goal::Feasible);
        let list = shortlist(problem, (&goal, Some(&best[2])), seed);
        let Some(losses) = &list.losses else { continue };
        with_rows += usize::from(!losses.rows.is_empty());
        for partition in best[..3].iter().filter(|&it| !problem.is_ruined(&problem.score(it).unwrap())) {
            let mut builder = models::start(&options, None).unwrap();
            let request = Request { target: Target::Wcnf, ..request(problem, &goal, &list, &options.stop) };
            let (places, _, costs) = request.encode(builder.formula()).unwrap();
            let own = places.iter().filter(|place| partition.coalitions().contains(&place.members));
            assert_eq!(own.map(|place| builder.clause([place.lit])).count(), partition.coalitions().len());
            let terms = costs.unwrap().terms.into_iter();
            let paid = terms.filter(|&(_, lit)| models::solve(&mut builder, !lit, &places).unwrap().is_none());
            let measure = (losses.top - paid.map(|(weight, _)| weight).sum::<i64>()) as f64;
            let value = problem.score(partition).unwrap().value.to_f64();
            let unit = losses.unit_and_grain.as_ref().map(|(unit, _)| unit.to_f64());
            let expected = unit.map_or(value.log2() * 32f64.exp2(), |unit| unit * value);
            assert!((measure - expected).abs() < 7.0 * 20.0, "seed {seed}: {measure} against {expected}");
        }
    }
    assert!(with_rows > 10, "{with_rows}");
}
