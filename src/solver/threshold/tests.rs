//! The engine against brute force, in styles that force each encoding and each fallback.

use std::collections::HashSet;
use std::ops::ControlFlow;

use itertools::Itertools;
use rand::RngExt;

use super::questions::*;
use crate::game::{Answer, Concept, Goal, Partition, Problem};
use crate::sat::backend::SatSolver;
use crate::sat::encode::export::{Request, Target};
use crate::sat::encode::{LayoutChoice, Style, TRUE};
use crate::solver::models::{self, MOST_CLAUSES};
use crate::solver::search::{Incumbent, Options};
use crate::testing::{Case, add_team_rules, oracle_form, rng};

fn random_style(seed: u64) -> Style {
    let (rng, usual) = (&mut rng(!seed), Style::default());
    Style {
        layout: if rng.random_bool(0.7) { LayoutChoice::Assignment } else { LayoutChoice::Auto },
        diagram_budget: [0, 400, usual.diagram_budget][rng.random_range(0..3)],
        levels: [2, 5, usual.levels][rng.random_range(0..3)],
        profiles: [0, 1, usual.profiles, usual.profiles][rng.random_range(0..4)],
        ..usual
    }
}

fn options(seed: u64) -> Options {
    Options {
        sat_solver: if seed.is_multiple_of(2) { SatSolver::default() } else { SatSolver::Varisat },
        ..Options::default()
    }
}

pub(super) fn cases(count: u64, most: usize) -> impl Iterator<Item = (u64, Case)> {
    (0..count)
        .map(move |seed| (seed, if seed % 3 == 0 { Case::with_twins(seed, 3..=7) } else { Case::random(seed, most) }))
        .chain(cases_in_teams(count, most))
        .map(|(seed, case)| (seed, if seed % 5 == 1 { case.fractional(seed / 10) } else { case }))
}

/// Under groups, rooms or quotas. Every other game is full of twins, whom the symmetry breaking orders.
fn cases_in_teams(count: u64, most: usize) -> impl Iterator<Item = (u64, Case)> {
    (10_000..10_000 + count).map(move |seed| {
        if seed / 2 % 2 == 0 {
            return (seed, Case::in_teams(seed, 2..=most));
        }
        let Case { problem, ignore_friendless } = Case::with_twins(seed, 3..=most);
        let mut constraints = crate::Constraints::default();
        add_team_rules(&mut rng(seed + 1), problem.game().agent_count(), &mut constraints);
        (seed, Case::new(problem.game().with_constraints(constraints).unwrap(), problem.objective(), ignore_friendless))
    })
}

/// Goals on both sides of a random partition's score and of the optimum.
fn goals(case: &Case, seed: u64) -> Vec<Goal> {
    let admissible = case.admissible();
    let best = admissible.iter().max_by_key(|(_, score)| score);
    let any = admissible.get(seed as usize % admissible.len().max(1));
    let scores = best.into_iter().chain(any).map(|(partition, _)| case.problem.score(partition).unwrap());
    scores
        .flat_map(|score| [Goal::AtLeast(score.clone()), Goal::Above(score)])
        .chain([Goal::Feasible, Goal::Positive])
        .collect()
}

pub(super) fn meeting(case: &Case, goal: &Goal) -> HashSet<Partition> {
    let partitions = case.admissible().into_iter().filter(|(partition, score)| match goal {
        Goal::AtLeast(least) => *score >= oracle_form(least),
        Goal::Above(least) => *score > oracle_form(least),
        _ => case.problem.meets(partition, goal),
    });
    partitions.map(|(partition, _)| partition).collect()
}

#[test]
fn every_encoding_reaches_the_optimum() {
    for (seed, case) in cases(1500, 7) {
        let incumbent = Incumbent::new(&case.problem, None);
        maximise_in_style(&case.problem, &incumbent, &options(seed), random_style(seed), None).unwrap();
        assert_eq!(incumbent.score().as_ref().map(oracle_form), case.optimum(), "seed {seed}");
    }
}

#[test]
fn enumeration_gives_each_partition_once() {
    for (seed, case) in cases(150, 5) {
        for goal in goals(&case, seed) {
            let mut found = Vec::new();
            let mut visit = |partition| {
                found.push(partition);
                ControlFlow::Continue(())
            };
            assert!(enumerate_in_style(&case.problem, &goal, &options(seed), random_style(seed), &mut visit).unwrap());
            assert!(found.iter().all_unique(), "seed {seed}, {goal:?}");
            assert_eq!(found.into_iter().collect::<HashSet<_>>(), meeting(&case, &goal), "seed {seed}, {goal:?}");
        }
    }
}

/// The partitions of a formula's models, each of which must come once.
pub(super) fn models(request: &Request) -> HashSet<Partition> {
    let (options, mut found) = (options(0), HashSet::new());
    let mut builder = models::start(&options, None).unwrap();
    let (places, ..) = request.encode(builder.formula()).unwrap();
    while let Some(model) = models::solve(&mut builder, TRUE, &places).unwrap() {
        assert!(found.insert(models::admitted(request.problem, &options, &places, &model).unwrap()));
        builder.clause(places.iter().map(|place| !place.lit).filter(|&lit| model.is_true(!lit)));
    }
    found
}

/// Without the engine's blocking clauses, the models must be the partitions that meet the goal: none lost, none added.
#[test]
fn exact_formulas_have_exactly_the_right_models() {
    for (seed, case) in (0..200).map(|seed| (seed, Case::random(seed, 5))).chain(cases_in_teams(150, 5)) {
        let (problem, options) = (&case.problem, options(0));
        let style = Style { orders_twins: false, ..random_style(seed) };
        for goal in goals(&case, seed).iter().take(4).skip(seed as usize % 2).step_by(2) {
            let request = Request {
                problem,
                goal,
                target: Target::Cnf,
                style,
                shortlist: None,
                most_constraints: MOST_CLAUSES,
                stop: &options.stop,
            };
            assert_eq!(models(&request), meeting(&case, goal), "seed {seed}, {goal:?}");
        }
    }
}

/// All models of the formula for feasibility, in a random style.
fn feasible_models(problem: &Problem, seed: u64) -> HashSet<crate::Partition> {
    let mut found = HashSet::new();
    let mut visit = |partition| {
        found.insert(partition);
        ControlFlow::Continue(())
    };
    let layout = [LayoutChoice::Assignment, LayoutChoice::Coalitions][seed as usize / 2 % 2];
    let style = Style { layout, ..random_style(seed) };
    assert!(enumerate_in_style(problem, &Goal::Feasible, &options(seed), style, &mut visit).unwrap());
    found
}

#[test]
fn under_stability_the_models_are_exactly_the_stable_partitions() {
    let mut lost = 0;
    for (seed, case) in cases(250, 5).filter(|(_, case)| case.problem.game().agent_count() <= 6) {
        let case = if seed % 5 == 2 { case.fractional(seed / 10) } else { case };
        let concept = Concept::ALL[rng(seed).random_range(0..5)];
        let found = feasible_models(&case.problem.clone().stable_under(concept), seed);
        assert_eq!(found, case.stable(concept).into_iter().map(|(partition, _)| partition).collect(), "seed {seed}");
        lost += usize::from(found.len() < case.admissible().len());
    }
    assert!(lost > 100, "{lost}");
}

#[test]
fn under_weighted_sums_the_models_are_exactly_the_admissible_partitions() {
    let mut models = 0;
    for seed in 0..400 {
        let weighted = crate::game::Weighted::random(seed, 5);
        let concept = Concept::ALL[..5].get(rng(seed).random_range(0..8)).copied();
        let problem = concept.into_iter().fold(weighted.problem.clone(), Problem::stable_under);
        let found = feasible_models(&problem, seed);
        assert_eq!(found, weighted.admissible(concept).into_iter().map(|(it, _)| it).collect(), "seed {seed}");
        models += found.len();
    }
    assert!(models > 300, "{models}");
}

#[test]
fn a_stop_that_is_already_set_gives_no_verdict() {
    let case = Case::random(1, 6);
    for options in [options(0), options(1)] {
        options.stop.raise();
        assert_eq!(find(&case.problem, &Goal::Feasible, None, &options).unwrap(), Answer::Unknown);
        assert!(!maximise(&case.problem, &Incumbent::new(&case.problem, None), None, &options).unwrap());
    }
}
