//! Every concept, with and without individual rationality, through every engine that takes it, against the definitions.

use std::collections::HashSet;

use rand::RngExt;

use super::stable_tests::{case, options, seeds};
use crate::game::{Answer, Concept, Partition, Witness};
use crate::solver::search::{Engine, Options, Parameters};
use crate::study::partitions::{Query, Selection, census};
use crate::study::stability::{Judgement, judge};
use crate::testing::stability::Preferences;
use crate::testing::{Case, oracle_form, rng};
use crate::{Objective, Value, decide, solve};

/// A third of the cases let utilities be negative, and a tenth have values beyond doubles.
fn drawn(seed: u64, most: usize) -> (Case, Concept) {
    let rng = &mut rng(seed ^ 0xC0);
    let mut case = if rng.random_ratio(1, 10) { Case::extreme(seed, most) } else { case(seed, most).0 };
    if rng.random_ratio(1, 3) {
        case = Case::new(case.problem.game().clone(), Objective::Utilitarian, rng.random_ratio(1, 5));
        case.problem = case.problem.without_ir().unwrap();
    }
    (case, Concept::ALL[rng.random_range(0..Concept::ALL.len())])
}

fn without_walk(mut options: Options) -> Options {
    let mut parameters = Parameters::clone(&options.parameters);
    parameters.walk_most_agents = 0;
    options.parameters = parameters.into();
    options
}

fn check(count: u64, most: usize, options: impl Fn(&Case, u64) -> Option<Options>) {
    let mut outcomes = HashSet::new();
    for seed in seeds(count) {
        let (case, concept) = drawn(seed, most);
        let Some(options) = &options(&case, seed) else { continue };
        let (problem, stable) = (case.problem.clone().stable_under(concept), case.stable(concept));
        let is_stable = |found: &Partition| stable.iter().any(|(it, _)| it == found);
        let (solution, best) = (solve(&problem, options).unwrap(), stable.first().map(|(_, score)| score.clone()));
        assert_eq!(solution.score.as_ref().map(oracle_form), best, "seed {seed}, {concept}");
        assert!(solution.partition.iter().all(is_stable), "seed {seed}, {concept}");
        outcomes.insert((best.is_some(), best == case.optimum()));

        if let Some(score) = solution.score.filter(|_| !problem.objective().counts_positive()) {
            let answer = |threshold: &Value| decide(&problem, Some(threshold), options).unwrap().answer;
            assert!(matches!(answer(&score.value), Answer::Yes(found) if is_stable(&found)), "seed {seed}, {concept}");
            let above = &score.value + &"1e-30".parse().unwrap();
            assert_eq!(answer(&above), Answer::No, "seed {seed}, {concept}");
        }
        let query = Query { selection: Selection::All, pairs: false, worst: true, ..Query::default() };
        let found = census(&problem, &query, options).unwrap();
        assert_eq!(found.count, stable.len(), "seed {seed}, {concept}");
        let listed: HashSet<_> = found.partitions.unwrap().into_iter().filter(is_stable).collect();
        assert_eq!(listed.len(), stable.len(), "seed {seed}, {concept}");
        let least = stable.last().map(|(_, score)| score.clone());
        assert_eq!(found.worst.map(|worst| oracle_form(&worst.score)), least, "seed {seed}, {concept}");
    }
    assert_eq!(outcomes.len(), 4, "{outcomes:?}");
}

#[test]
fn the_walk_agrees_with_the_definitions() {
    check(1500, 6, |_, seed| Some(Options { seed, threads: 1.try_into().ok(), ..Options::default() }));
}

#[test]
fn prices_agree_with_the_definitions() {
    let engine = |seed: u64| if seed % 4 < 2 { Engine::Price } else { Engine::Auto };
    check(300, 5, |case, seed| case.problem.demands_ir().then(|| without_walk(options(engine(seed), seed))));
}

#[test]
fn sat_agrees_with_the_definitions() {
    check(300, 5, |case, seed| {
        (case.problem.demands_ir() || case.problem.game().is_additive())
            .then(|| without_walk(options(Engine::Sat, seed)))
    });
}

#[test]
fn any_partition_is_judged_by_the_definitions_and_each_witness_holds() {
    let mut verdicts = HashSet::new();
    for seed in seeds(1500) {
        let (case, concept) = drawn(seed, 6);
        let (game, all) = (case.problem.game(), case.partitions(seed % 3 == 0));
        let Some((partition, _)) = all.get(rng(seed).random_range(0..all.len().max(1))) else { continue };
        let options = if seed % 2 == 0 { Options::default() } else { without_walk(Options::default()) };
        let judgement = judge(game, partition, concept, &options).unwrap();
        let is_stable = Preferences::new(game).is_stable(partition, concept);
        assert_eq!(judgement == Judgement::Stable, is_stable, "seed {seed}, {concept}");
        verdicts.insert((concept.name(), is_stable));
        let Judgement::Unstable(witness) = judgement else { continue };
        let after = witness.applied_to(partition);
        let (now, then) = (game.utilities(partition), game.utilities(&after));
        let voters = match &witness {
            Witness::Move(deviation) => vec![deviation.agent],
            Witness::Coalition(members) => members.clone(),
            Witness::Exchange(a, b) => [*a].into_iter().chain((concept == Concept::Swap).then_some(*b)).collect(),
            Witness::Rival(_) => game.agents().collect(),
        };
        let gain = voters.iter().filter(|it| then[it.index()] > now[it.index()]).count();
        let lose = voters.iter().filter(|it| then[it.index()] < now[it.index()]).count();
        let holds = match concept {
            Concept::Popular => gain > lose,
            Concept::StrictCore | Concept::Pareto => gain > 0 && lose == 0,
            _ => gain == voters.len(),
        };
        let is_allowed =
            if matches!(witness, Witness::Coalition(_)) { game.rules().allow(&voters) } else { game.allows(&after) };
        assert!(holds && is_allowed, "seed {seed}, {witness:?}");
    }
    assert_eq!(verdicts.len(), 2 * Concept::ALL.len());
}
