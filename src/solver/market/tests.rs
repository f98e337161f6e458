use rand::RngExt;

use super::*;
use crate::game::{Constraints, Objective, Value};
use crate::solver::search::{Incumbent, Options, ScaledGame};
use crate::testing::{Case, game_from, oracle_form, random_constraints, rng};

/// A two-sided game or, one time in four, a game that one value keeps from being one.
fn nearly_two_sided(seed: u64) -> Case {
    let rng = &mut rng(seed);
    let (firms, n) = (rng.random_range(2..=3), rng.random_range(5..=8));
    // The last range makes products that differ by less than the tolerance of the exchanges.
    let ranges = [0..=2, 1..=2, 0..=9, 999_999..=1_000_001];
    let (skills, likings) = (&ranges[rng.random_range(0..3)], &ranges[rng.random_range(0..4)]);
    let odd_pair = rng.random_bool(0.25).then(|| (rng.random_range(0..n), rng.random_range(0..n)));
    let mut value = |i: usize, j: usize| match (i < firms, j < firms) {
        _ if odd_pair == Some((i, j)) => rng.random_range(-3..=3),
        (true, true) => -100,
        (true, false) => rng.random_range(skills.clone()),
        (false, true) => rng.random_range(likings.clone()),
        (false, false) => 0,
    };
    let game = game_from(n, |i, j| value(i, j).into());
    let constraints = if rng.random_bool(0.2) { random_constraints(rng, n) } else { Constraints::default() };
    Case::new(game.with_constraints(constraints).unwrap(), Objective::Nash, false)
}

#[test]
fn an_equilibrium_is_the_optimum_of_brute_force() {
    let mut proved = 0;
    for seed in 0..1500 {
        let case = nearly_two_sided(seed);
        let (scaled, incumbent) = (ScaledGame::for_goal(&case.problem, None), Incumbent::new(&case.problem, None));
        let options = Options::default();
        let search = Search::new(&scaled, None, &incumbent, &options);
        if Market::new(&search).is_some_and(|market| settles_at_once(&search, &market) || settles(&search, market)) {
            proved += 1;
            // The search wants only positive partitions.
            let is_positive = |score: &crate::testing::OracleScore| score.1 > crate::testing::rational(&Value::ZERO);
            let found = incumbent.score().as_ref().map(oracle_form).filter(is_positive);
            assert_eq!(found, case.optimum().filter(is_positive), "seed {seed}");
        }
    }
    assert!(proved > 500, "only {proved} were proved");
}

#[test]
fn no_wages_support_a_placement_that_is_not_optimal() {
    let (mut optimal, mut refused) = (0, 0);
    for seed in 0..600 {
        let case = nearly_two_sided(seed);
        let case =
            Case::new(case.problem.game().with_constraints(Constraints::default()).unwrap(), Objective::Nash, false);
        let scaled = ScaledGame::for_goal(&case.problem, None);
        let budget = crate::Stop::new();
        let (incumbent, options) = (Incumbent::new(&case.problem, None), Options::default());
        let market = Market::new(&Search::new(&scaled, None, &incumbent, &options)).filter(Market::has_few_skills);
        let Some((Some(mut host_of), market)) = market.map(|it| (it.placed_greedily(), it)) else { continue };
        let Some([low, high]) = market.balance(&mut host_of, &budget) else { continue };
        let squares: Vec<Value> = low.iter().zip(&high).map(|(low, high)| low * high).collect();
        let (best, rng) = (case.optimum(), &mut rng(seed));
        for _ in 0..20 {
            let firm = rng.random_range(0..market.hosts.len());
            let applicants = &market.hosts[firm].offers;
            let Some(moved) = applicants.get(rng.random_range(0..6)) else { continue };
            host_of[moved.guest] = firm;
            let score = case.problem.score(&Partition::from_labels(&host_of)).unwrap();
            if score.value.is_positive() && demand::is_met(&market, &host_of, &squares, &budget) {
                assert_eq!(Some(oracle_form(&score)), best, "seed {seed}");
                optimal += 1;
            } else {
                refused += 1;
            }
        }
    }
    assert!(optimal > 200 && refused > 200, "{optimal} and {refused}");
}
