//! The engine by itself against dynamic programming.

use rand::RngExt;

use super::*;
use crate::game::{Constraints, Objective, Quota};
use crate::solver::search::{Incumbent, Options};
use crate::testing::{Case, oracle_form, random_constraints, random_game, rng};

#[test]
fn the_tree_finds_the_optimum_unaided() {
    let mut branched = 0;
    for seed in 0..500 * std::env::var("PRICE_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap()) {
        let rng = &mut rng(seed);
        let n = rng.random_range(2..=8);
        let Constraints { together, apart, max_size, alike, .. } = random_constraints(rng, n);
        let quotas =
            Vec::from_iter((seed % 5 == 0).then(|| Quota::new((0..n / 2 + 1).map(crate::Agent::new).collect(), 0, 2)));
        let constraints = Constraints { together, apart, max_size, alike, quotas, ..Default::default() };
        let is_sparse = seed % 3 == 0;
        let mut value = |_, _| (if rng.random_bool(0.4) { rng.random_range(-4..=6) } else { 0 }).into();
        let game = if is_sparse { crate::testing::game_from(n, &mut value) } else { random_game(rng, n) };
        let game = game.with_constraints(constraints).unwrap();
        let objective = [Objective::Nash, Objective::Utilitarian][seed as usize % 2];
        let case = Case::new(game, objective, rng.random_bool(0.3));
        let (scaled, incumbent) = (ScaledGame::for_goal(&case.problem, None), Incumbent::new(&case.problem, None));
        let parameters = if seed % 4 < 2 { Parameters::default() } else { Parameters::random(seed) };
        let parameters = Parameters { pairs_most_agents: if is_sparse { 0 } else { n }, ..parameters }.into();
        let stop = crate::Stop::new().within(std::time::Duration::from_secs(60));
        let options = Options { stop, parameters, ..Options::default() };
        let search = Search::new(&scaled, None, &incumbent, &options);
        assert!(is_exact_for(search.scaled));
        let tree = BranchAndCut::new(&search, f64::INFINITY);
        let work_off = || {
            let mut worker = tree.worker();
            while !search.stop.is_set() {
                worker.turn(&search, &tree);
                std::thread::yield_now();
            }
        };
        std::thread::scope(|scope| (0..=seed % 3).for_each(|_| drop(scope.spawn(work_off))));
        assert!(search.outcome_or(Outcome::open(Method::Pairs)).unwrap().proved, "seed {seed}");
        branched += usize::from(tree.state().splits > 0);
        let is_sought = |(_, value): &(usize, num_rational::BigRational)| {
            objective != Objective::Nash || *value > Default::default()
        };
        let found = incumbent.score().as_ref().map(oracle_form).filter(is_sought);
        assert_eq!(found, case.optimum_by_subsets().filter(is_sought), "seed {seed}");
    }
    assert!(branched > 20, "{branched}");
}

/// In the grand coalition an agent with one friend has next to nothing, and so starts with a very steep slope.
#[test]
fn the_root_recovers_from_a_start_that_leaves_an_agent_almost_nothing() {
    let n = 60;
    let are_friends = |a: usize, b: usize| {
        if a.min(b) < 2 { a.abs_diff(b) == 2 } else { a % 2 == b % 2 && !(a + b).is_multiple_of(6) }
    };
    let game = crate::testing::game_from(n, |a, b| if are_friends(a, b) { n as i64 } else { -1 }.into());
    let (problem, options) = (crate::Problem::new(game, Objective::Nash), Options::default());
    let (scaled, incumbent) = (ScaledGame::for_goal(&problem, None), Incumbent::new(&problem, None));
    assert!(incumbent.offer(Partition::from_labels((0..n).map(|agent| agent % 2))));
    let search = Search::new(&scaled, None, &incumbent, &options);
    let values = Values::new(&search);
    let bound_after = |start: &Partition| {
        let mut descent = Descent::new(PairRelaxation::new(&values, Some(start)));
        let mut root = descent.enter(
            &values,
            Node::root(Fixings::of_rules(&values, search.scaled.problem.game().rules()).unwrap(), None),
        );
        (0..4).for_each(|_| _ = descent.round(&search, &values, &mut root, f64::INFINITY));
        root.bound
    };
    let (poor, good) = (bound_after(&Partition::grand(n)), bound_after(&incumbent.best().unwrap().0));
    assert!(poor < good + 1.0, "{poor} against {good}");
}

/// Six hostile blocks whose optima dynamic programming knows. Only two have dislikes within, and so need branching: one
/// tree for all blocks is as large as the product of their own trees.
#[test]
fn threads_that_share_a_tree_find_the_optimum_of_a_large_game() {
    for seed in 0..6 {
        let (rng, objective) = (&mut rng(seed), [Objective::Nash, Objective::Utilitarian][seed as usize % 2]);
        let blocks =
            [-6, -6, 1, 1, 1, 1].map(|least| crate::testing::game_from(12, |_, _| rng.random_range(least..=9).into()));
        let optima =
            blocks.iter().map(|block| Case::new(block.clone(), objective, false).optimum_by_subsets().unwrap().1);
        let expected: num_rational::BigRational = if objective.is_product() { optima.product() } else { optima.sum() };
        let value = |i: usize, j: usize| match i / 12 == j / 12 {
            true => blocks[i / 12].value(crate::Agent::new(i % 12), crate::Agent::new(j % 12)).clone(),
            false => (-999).into(),
        };
        let problem = crate::Problem::new(crate::testing::game_from(72, value), objective);
        let (scaled, incumbent) = (ScaledGame::for_goal(&problem, None), Incumbent::new(&problem, None));
        let options = Options { threads: 3.try_into().ok(), ..Options::default() };
        let search = Search::new(&scaled, None, &incumbent, &options);
        let tree = Arc::new(OnceLock::from(Some(BranchAndCut::new(&search, f64::INFINITY))));
        (0..3).for_each(|_| search.add_background(PairEngine { tree: Arc::clone(&tree), worker: None }, 1.0, 0));
        search.with_background(|| {
            while !search.stop.is_set() {
                search.background_turn();
            }
        });
        assert_eq!(search.outcome_or(Outcome::open(Method::Price)).unwrap().method, Method::Pairs, "seed {seed}");
        assert_eq!(oracle_form(&incumbent.score().unwrap()).1, expected, "seed {seed}");
    }
}
