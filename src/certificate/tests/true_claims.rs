//! Every true claim gets a certificate that verifies, and no false one does.

use std::num::NonZeroUsize;

use rand::RngExt;

use super::{accepted, case, certifier, for_pairs, is_true, seeds};
use crate::certificate::check::header::Claim;
use crate::certificate::{self, fraction, labels};
use crate::solver::prover::{Brief, Halt};
use crate::solver::search::Parameters;
use crate::testing::{Case, game_from, rational, rng};
use crate::{Objective, Options, Problem, Stop, Value};

fn options() -> Options {
    Options { threads: NonZeroUsize::new(1), ..Options::default() }
}

#[test]
fn the_answers_of_solve_are_certified_with_the_oracles_value() {
    let mut kinds = std::collections::BTreeSet::new();
    for seed in seeds(1000) {
        let case = case(seed, 7);
        let certified = certificate::solve(&case.problem, &options()).unwrap();
        let certificate = certified.certificate.unwrap_or_else(|why| panic!("seed {seed}: {why}"));
        let proved = accepted(case.problem.game(), certificate.text()).unwrap_or_else(|| panic!("seed {seed}"));
        assert_eq!(proved.value().map(rational), case.optimum().map(|score| score.1), "seed {seed}");
        assert_eq!([proved.status(), certificate.status()], [certified.answer.status.to_string().as_str(); 2]);
        kinds.extend(certificate.text().split_ascii_whitespace().map(str::to_owned));
    }
    for word in ["infeasible", "prices", "pair", "count", "best", "powers", "positive", "size", "pairs", "quota"] {
        assert!(kinds.contains(word), "no certificate has `{word}`");
    }
}

#[test]
fn the_answers_of_decide_are_certified_at_and_around_the_optimum() {
    let mut answers = Vec::new();
    for seed in seeds(150) {
        let case = case(seed, 6);
        let optimum: Value = case.optimum().map_or(Value::ONE, |score| score.1.to_string().parse().unwrap());
        let above = &optimum + &"1e-40".parse().unwrap();
        for threshold in [None, Some(optimum), Some(above), Some(Value::from(seed as i64 % 3 - 1))] {
            let certified = certificate::decide(&case.problem, threshold.as_ref(), &options()).unwrap();
            let certificate = certified.certificate.unwrap_or_else(|why| panic!("seed {seed}: {why}"));
            let proved = accepted(case.problem.game(), certificate.text()).unwrap_or_else(|| panic!("seed {seed}"));
            assert!(is_true(&proved), "seed {seed}: {proved}");
            answers.push(proved.status());
        }
    }
    assert!(answers.contains(&"yes") && answers.contains(&"no"));
}

#[test]
fn cases_are_split_where_a_list_would_be_too_long_and_false_claims_are_belied() {
    let (mut split, mut belied) = (0, 0);
    for seed in seeds(300) {
        let (case, stop) = (case(seed, 6), Stop::new());
        let (problem, all) = (&case.problem, case.admissible());
        let prover_longest_list = problem.game().agent_count() + 2;
        let certifier =
            certifier(problem, Parameters { prover_first_list: 2, prover_longest_list, ..Default::default() });
        let Some((best, optimum)) = all.iter().max_by_key(|(_, score)| score) else { continue };
        let text = certifier.attempt(Claim::Optimal(labels(best)), &Brief::default(), &stop).unwrap().text().to_owned();
        assert!(accepted(problem.game(), &text).is_some(), "seed {seed}");
        split +=
            usize::from(text.lines().skip_while(|line| !line.starts_with("claim")).nth(1).unwrap().starts_with("pair"));
        let (worse, score) = &all[rng(seed).random_range(0..all.len())];
        if score < optimum {
            let halt = certifier.attempt(Claim::Optimal(labels(worse)), &for_pairs(worse), &stop).unwrap_err();
            assert!(matches!(halt, Halt::Belied(_)), "seed {seed}: {halt:?}");
            belied += 1;
        }
    }
    assert!(split > 5 && belied > 50, "{split} {belied}");
}

/// Games of 8 to 14 agents have fractional relaxations, and so need inequalities and splits.
#[test]
fn proofs_on_pairs_verify() {
    let mut kinds = std::collections::BTreeSet::new();
    for seed in seeds(200) {
        let (rng, objective) = (&mut rng(seed), [Objective::Utilitarian, Objective::Nash, Objective::NashSupport]);
        let limit = crate::Constraints { max_size: (seed % 4 == 0).then_some(4), ..Default::default() };
        let game = game_from(8 + seed as usize % 7, |_, _| rng.random_range(-4..8).into());
        let problem = Problem::new(game.with_constraints(limit).unwrap(), objective[seed as usize % 3]);
        let best = crate::solve(&problem, &options()).unwrap().partition.unwrap();
        let certifier = certifier(&problem, Parameters { prover_widest_gap: 10.0, ..Default::default() });
        let certificate = certifier.attempt(Claim::Optimal(labels(&best)), &for_pairs(&best), &Stop::new()).unwrap();
        assert!(accepted(problem.game(), certificate.text()).is_some(), "seed {seed}");
        let firsts = certificate.text().lines().filter_map(|line| line.split(' ').next().map(str::to_owned));
        kinds.extend(firsts.filter(|_| certificate.text().contains("tangents")));
    }
    for word in ["tangents", "sides", "seats", "utopia", "pair"] {
        assert!(kinds.contains(word), "no proof on pairs has `{word}`");
    }
}

#[test]
fn the_solvers_cuts_of_any_divisor_verify() {
    let mut heaps = 0;
    for seed in seeds(6) {
        let (rng, limit) = (&mut rng(seed), crate::Constraints { max_size: Some(3), ..Default::default() });
        let value = |_, _| (if rng.random_bool(0.1) { rng.random_range(3..9) } else { 1 }).into();
        let game = game_from(60, value).with_constraints(limit).unwrap();
        let certified = certificate::solve(&Problem::new(game.clone(), Objective::Nash), &options()).unwrap();
        let certificate = certified.certificate.unwrap();
        assert!(accepted(&game, certificate.text()).is_some(), "seed {seed}");
        heaps += usize::from(certificate.text().contains(" heaps "));
    }
    assert!(heaps > 1, "{heaps}");
}

#[test]
fn bounds_close_in_on_the_optimum_from_any_partition() {
    let mut near = 0;
    for seed in seeds(60) {
        let case = case(seed, 6);
        let (problem, all) = (&case.problem, case.admissible());
        let certifier = certifier(problem, Parameters::default());
        let Some((start, _)) = all.get(seed as usize % all.len().max(1)) else { continue };
        let bound = certifier.best_bound(&for_pairs(start), &problem.score(start).unwrap(), &Stop::new());
        let proved = accepted(problem.game(), bound.unwrap_or_else(|| panic!("seed {seed}")).text()).unwrap();
        assert!(proved.status() == "bound" && is_true(&proved), "seed {seed}");
        near += usize::from(proved.value() < Some(&problem.utopia().0.value));
    }
    assert!(near > 10, "{near}");
}

#[test]
fn countless_ties_take_few_steps() {
    // Pairs and triples of 25 alike agents: 10¹⁴ partitions are optimal.
    let constraints = crate::Constraints { max_size: Some(3), ..Default::default() };
    let game = game_from(25, |_, _| 5.into()).with_constraints(constraints).unwrap();
    let optimum = &Value::from(10).pow(21) * &Value::from(5).pow(4);
    for (objective, optimum) in [(Objective::Nash, optimum), (Objective::Utilitarian, 240.into())] {
        let problem: Problem = Case::new(game.clone(), objective, false).problem;
        let certifier = certifier(&problem, Parameters::default());
        let certificate =
            certifier.attempt(Claim::Bound(fraction(&optimum), None), &Brief::default(), &Stop::new()).unwrap();
        assert!(accepted(&game, certificate.text()).is_some() && certificate.text().lines().count() < 100);
    }
}
