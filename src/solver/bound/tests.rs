//! Each relaxation against the oracles, from its first deduction to its last.

use std::num::NonZeroUsize;

use num_traits::{Signed, ToPrimitive};
use rand::RngExt;

use super::add_background;
use super::curves::Aim;
use super::prices::{Connected, SetPartitioningDual};
use super::relaxation::{Course, Relaxation};
use super::semidefinite::Semidefinite;
use super::stars::Stars;
use crate::game::{Goal, Partition};
use crate::solver::search::{Incumbent, Method, Options, Outcome, Parameters, ScaledGame, Search};
use crate::testing::{Case, OracleScore, game_from, rng};
use crate::{Constraints, Objective, Value};

const CASES: u64 = 240;

/// What a relaxation has published.
struct Findings {
    welfare: f64,
    positive: usize,
    is_refuted: bool,
}

/// Runs a relaxation for up to this much work. Bounds only fall, so the findings stand for all its deductions.
fn run<R: Relaxation>(case: &Case, goal: Option<&Goal>, start: Option<&Partition>, aim: Aim, work: u64) -> Findings {
    let (scaled, incumbent) = (ScaledGame::for_goal(&case.problem, goal), Incumbent::new(&case.problem, None));
    start.map(|start| incumbent.offer(start.clone()));
    let options = Options { threads: Some(NonZeroUsize::MIN), ..Options::default() };
    let search = Search::new(&scaled, goal, &incumbent, &options);
    let (mut relaxation, mut done) = (R::new(&search, aim), 0);
    while let Some(relaxation) = relaxation.as_mut().filter(|_| done < work && !search.stop.is_set()) {
        let step = relaxation.step(&search);
        step.deduction.map(|deduction| deduction.publish(&search));
        done = if step.course == Course::Going { done + step.work } else { work };
    }
    let is_refuted = search.outcome_or(Outcome::open(Method::Relaxation)).unwrap().proved;
    Findings { welfare: incumbent.bound(), positive: incumbent.positive_bound(), is_refuted }
}

fn value(score: &OracleScore) -> Value {
    score.1.to_string().parse().unwrap()
}

fn welfare(case: &Case, score: &OracleScore) -> f64 {
    match case.problem.objective().is_product() {
        true if score.0 == 0 => 0.0,
        true => (value(score).ln() / score.0 as f64).exp(),
        false => score.1.to_f64().unwrap(),
    }
}

/// How many bounds have met the optimum, and how many questions were rightly refuted.
#[derive(Debug, Default)]
struct Tally {
    tight: usize,
    counts: usize,
    refuted: usize,
}

/// Checks all that the relaxation says about a case, without a goal and with goals on either side of the optimum.
fn check<R: Relaxation>(
    case: &Case,
    best: Option<&OracleScore>,
    start: Option<&Partition>,
    work: u64,
    tally: &mut Tally,
) {
    let (problem, objective) = (&case.problem, case.problem.objective());
    if problem.counted_agents().next().is_none() {
        return;
    }
    let Some(best) = best.filter(|best| best.1.is_positive() || !objective.zero_ruins()) else {
        tally.refuted += usize::from(run::<R>(case, Some(&Goal::Positive), None, Aim::Measure, work).is_refuted);
        return;
    };
    let optimum = welfare(case, best);
    let mut check_bound = |findings: &Findings| {
        assert!(findings.welfare >= optimum * (1.0 - 1e-12), "{} < {optimum} in {case:?}", findings.welfare);
        tally.tight += usize::from(optimum > 0.0 && findings.welfare < optimum * 1.001);
    };
    if objective == Objective::Egalitarian {
        let low = Goal::Above(problem.threshold(&value(best) / &Value::from(2)));
        check_bound(&run::<R>(case, Some(&low), None, Aim::Measure, work));
    } else {
        let findings = run::<R>(case, None, start, Aim::Measure, work);
        check_bound(&findings);
        let is_optimal = |start| problem.score(start).unwrap().value == value(best);
        assert!(!findings.is_refuted || start.is_some_and(is_optimal), "{case:?}");
        assert!(findings.positive >= best.0, "{case:?}");
    }
    if objective.counts_positive() {
        let positive = run::<R>(case, None, None, Aim::Count, work).positive;
        assert!(positive >= best.0, "{case:?}");
        tally.counts += usize::from(positive == best.0);
    } else if best.1.is_positive() {
        let [met, missed] = [value(best), value(best).times(2)].map(|value| Goal::AtLeast(problem.threshold(value)));
        assert!(!run::<R>(case, Some(&met), None, Aim::Measure, work).is_refuted, "{case:?}");
        let findings = run::<R>(case, Some(&missed), None, Aim::Measure, work);
        assert!(findings.welfare >= optimum * (1.0 - 1e-12), "{case:?}");
        tally.refuted += usize::from(findings.is_refuted);
    }
}

/// Small cases of every kind, each with a partition that is optimal, or second best, or any.
fn check_small_cases<R: Relaxation>(work: u64) -> Tally {
    let mut tally = Tally::default();
    for seed in 0..CASES {
        let case = match seed % 5 {
            0 => Case::in_parts(seed, 6),
            1 => Case::in_teams(seed, 2..=6),
            2 => Case::with_twins(seed, 2..=6),
            _ => Case::random(seed, 6),
        };
        let mut all = case.admissible();
        all.sort_by(|a, b| b.1.cmp(&a.1));
        all.dedup_by(|a, b| a.1 == b.1);
        let start = all.get([0, 1, 1, all.len() / 2][seed as usize % 4]).map(|(start, _)| start);
        check::<R>(&case, all.first().map(|(_, best)| best), start, work, &mut tally);
    }
    tally
}

/// A sparse game with a size limit, in which coalitions are paths and trees.
pub(super) fn sparse_case(seed: u64) -> Case {
    let rng = &mut rng(seed);
    let (n, stranger) = (11, [0, 0, -1, 1][rng.random_range(0..4)]);
    let (density, values) = (rng.random_range(0.15..0.4), if rng.random_bool(0.5) { -2..=6 } else { 2..=2 });
    let ties: Vec<bool> = (0..n * n).map(|_| rng.random_bool(density)).collect();
    let mut value =
        |i: usize, j: usize| if ties[i.min(j) * n + i.max(j)] { rng.random_range(values.clone()) } else { stranger };
    let game = game_from(n, |i, j| value(i, j).into());
    let constraints = Constraints { max_size: Some(3 + seed as usize % 5), ..Constraints::default() };
    Case::new(game.with_constraints(constraints).unwrap(), crate::testing::OBJECTIVES[seed as usize % 4], true)
}

fn check_larger_cases<R: Relaxation>(work: u64) -> Tally {
    let mut tally = Tally::default();
    for seed in 0..CASES / 10 {
        let case = if seed % 3 == 0 { Case::with_twins(seed, 9..=10) } else { sparse_case(seed) };
        check::<R>(&case, case.optimum_by_subsets().as_ref(), None, work, &mut tally);
    }
    tally
}

/// The tallies make sure that the bounds are sharp enough for an error in them to show.
fn check_all<R: Relaxation>(work: u64, [tight, counts, refuted]: [usize; 3]) {
    let (small, larger) = (check_small_cases::<R>(work), check_larger_cases::<R>(2 * work));
    assert!(small.tight >= tight && small.counts >= counts && small.refuted >= refuted, "{small:?}");
    assert!(larger.refuted > 0, "{larger:?}");
}

#[test]
fn stars_bound_the_optimum() {
    check_all::<Stars>(300_000, [30, 20, 100]);
}

#[test]
fn prices_bound_the_optimum() {
    check_all::<SetPartitioningDual<Connected>>(300_000, [45, 20, 110]);
}

#[test]
fn the_semidefinite_program_bounds_the_optimum() {
    check_all::<Semidefinite>(600_000, [45, 5, 120]);
}

#[test]
fn the_bounds_hold_under_random_parameters() {
    let mut tight = 0;
    for seed in 0..CASES {
        let case = if seed % 4 == 0 { sparse_case(seed / 4) } else { Case::random(seed, 7) };
        let (scaled, incumbent) = (ScaledGame::for_goal(&case.problem, None), Incumbent::new(&case.problem, None));
        let is_bounded = |best: &OracleScore| best.1.is_positive() && scaled.measures_objective();
        let Some(best) = case.optimum_by_subsets().filter(is_bounded) else { continue };
        let parameters = Parameters { turn_work: 100_000, ..Parameters::random(seed) }.into();
        let options = Options { stop: crate::Stop::new().after_work(2_000_000), parameters, ..Options::default() };
        let search = Search::new(&scaled, None, &incumbent, &options);
        add_background(&search, 0);
        search.background_only(u64::MAX);
        assert!(!search.outcome_or(Outcome::open(Method::Price)).unwrap().proved, "seed {seed}");
        let optimum = welfare(&case, &best);
        assert!(incumbent.bound() >= optimum * (1.0 - 1e-12) && incumbent.positive_bound() >= best.0, "seed {seed}");
        tight += usize::from(incumbent.bound() < optimum * 1.001);
    }
    assert!(tight > 20, "{tight}");
}

/// Five agents in a ring like their neighbours and dislike the rest. Each could have two friends, but not all at once.
#[test]
fn the_background_settles_what_a_bound_refutes() {
    let game = game_from(5, |i, j| if [1, 4].contains(&((5 + i - j) % 5)) { 1 } else { -1 }.into());
    for (objective, threshold, is_refuted) in [
        (Objective::Utilitarian, 4, false),
        (Objective::Utilitarian, 6, true),
        (Objective::Nash, 2, true),
        (Objective::Egalitarian, 2, true),
    ] {
        let problem = crate::Problem::new(game.clone(), objective);
        let goal = Goal::AtLeast(problem.threshold(threshold.into()));
        let (scaled, incumbent) = (ScaledGame::for_goal(&problem, Some(&goal)), Incumbent::new(&problem, None));
        let options = Options { stop: crate::Stop::new().after_work(60_000_000), ..Options::default() };
        let search = Search::new(&scaled, Some(&goal), &incumbent, &options);
        add_background(&search, 0);
        search.background_only(u64::MAX);
        let outcome = search.outcome_or(Outcome::open(Method::Price)).unwrap();
        assert_eq!((outcome.proved, outcome.method == Method::Relaxation), (is_refuted, is_refuted), "{objective}");
    }
}

/// Everyone likes four others, and no two friends have a third in common. Two stars of four do not fit into six seats.
#[test]
fn tolls_keep_neighbouring_stars_within_one_coalition() {
    let game = game_from(12, |i, j| i64::from([1, 3, 9, 11].contains(&((12 + i - j) % 12))).into());
    let game = game.with_constraints(Constraints { max_size: Some(6), ..Constraints::default() }).unwrap();
    let case = Case::new(game, Objective::Utilitarian, false);
    let optimum = welfare(&case, &case.optimum_by_subsets().unwrap());
    let bound = run::<Stars>(&case, None, None, Aim::Measure, 10_000_000).welfare;
    assert!(optimum <= bound && (36.0..37.0).contains(&bound), "{optimum} {bound}");
}
