//! The checker and the prover against the oracle. `CERTIFICATE_ROUNDS=10` runs ten times as many games.

mod forged;
mod listing;
mod refusals;
mod true_claims;

use super::{Claim, Proved, Question, Source, Verdict};
use crate::solver::portfolio::certified::Certifier;
use crate::solver::prover::Brief;
use crate::solver::search::{Method, Parameters};
use crate::testing::{Case, OracleScore, oracle_form, rational};
use crate::{Game, Objective, Options, Partition, Problem, Stop, Value};

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("CERTIFICATE_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

/// Every kind of values, constraints, objective and utility.
fn case(seed: u64, most: usize) -> Case {
    let case = match seed % 5 {
        0 => Case::in_parts(seed, most),
        1 => Case::in_teams(seed, 2..=most),
        2 => Case::with_twins(seed, 2..=most),
        _ => Case::random(seed, most),
    };
    if seed.is_multiple_of(3) { case.fractional(seed / 3) } else { case }
}

/// It takes to pairs however small the coalitions are.
fn certifier(problem: &Problem, parameters: Parameters) -> Certifier<'_> {
    let options = Options { parameters: Parameters { pairs_least_size: 0, ..parameters }.into(), ..Options::default() };
    Certifier::new(problem, &Source::new(problem.game(), Vec::new()), &options).unwrap()
}

/// Has the proof on pairs go first, where it applies.
fn for_pairs(hint: &Partition) -> Brief {
    Brief { hint: Some(hint.clone()), leads: Vec::new(), method: Some(Method::Pairs) }
}

fn accepted(game: &Game, text: &str) -> Option<Box<Proved>> {
    match Question::as_recorded(game, text.as_bytes()).ok()?.verify(text.as_bytes(), &Stop::new()) {
        Ok(Verdict::Holds(proved)) => Some(proved),
        _ => None,
    }
}

/// What the oracle says of a claim.
fn is_true(proved: &Proved) -> bool {
    let Proved { problem, claim } = proved;
    let under = |objective| Case::new(problem.game().clone(), objective, problem.ignores_friendless()).admissible();
    let all = under(problem.objective());
    let has =
        |all: &[(Partition, OracleScore)], partition: &Partition, score| all.contains(&(partition.clone(), score));
    let answering = |threshold: &Option<Value>| -> Vec<Partition> {
        let counted = problem.counted_agents().count();
        let found = match threshold {
            Some(value) => all.iter().filter(|(_, score)| *score >= (counted, rational(value))).cloned().collect(),
            None => Vec::from_iter(under(Objective::NashSupport).into_iter().filter(|(_, score)| score.0 == counted)),
        };
        found.into_iter().map(|(partition, _)| partition).collect()
    };
    let tops = |bound: OracleScore| all.iter().all(|(_, score)| *score <= bound);
    match claim {
        Claim::Infeasible => all.is_empty(),
        Claim::Optimal(partition, score) => has(&all, partition, oracle_form(score)) && tops(oracle_form(score)),
        Claim::Bound(score) => tops(oracle_form(score)),
        Claim::Yes(threshold, partition, score) => {
            has(&all, partition, oracle_form(score)) && answering(threshold).contains(partition)
        }
        Claim::No(threshold) => answering(threshold).is_empty(),
        Claim::Formula(_) => unreachable!("these tests write no formula"),
    }
}

#[test]
fn the_checker_takes_only_the_game_and_uses_no_floating_point() {
    let allowed = ["Agent", "Balance", "Constraints", "Game", "Objective", "Quota", "Room", "Value"];
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/certificate/check")).unwrap();
    let mut imports = 0;
    for path in folder.map(|entry| entry.unwrap().path()) {
        let text = std::fs::read_to_string(&path).unwrap();
        let code: String = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        for word in ["f32", "f64", "super::super", "hedonash::", "unsafe "] {
            assert!(!code.contains(word), "{} has `{word}`", path.display());
        }
        assert!(!path.ends_with("mod.rs") || !code.contains("super::"));
        for rest in code.split("crate::").skip(1) {
            let names = rest.split(';').next().unwrap().split([',', '{', '}', ' ']).filter(|name| !name.is_empty());
            for name in names {
                assert!(allowed.contains(&name), "{} imports `{name}`", path.display());
                imports += 1;
            }
        }
    }
    assert!(imports >= allowed.len());
}
