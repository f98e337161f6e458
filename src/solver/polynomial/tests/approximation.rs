use itertools::Itertools;
use num_rational::BigRational;
use num_traits::Pow;
use rand::RngExt;

use super::{Edges, random_edges, rich_in_odd_cycles};
use crate::Stop;
use crate::game::{Agent, Class, Constraints, Game, GameBuilder, Objective, Value};
use crate::solver::polynomial::approximation::{
    Algorithm, Guarantee, Theorem, approximate, approximate_by, stars, upper_bound,
};
use crate::solver::polynomial::mutual_friends;
use crate::testing::{Case, add_team_rules, random_constraints, rational, rng};

fn game_of(class: Class, n: usize, friends: &Edges) -> Game {
    let mut builder = GameBuilder::new((0..n).map(|agent| agent.to_string()));
    for &(a, b) in friends {
        builder.set_mutual(Agent::new(a), Agent::new(b), 1);
    }
    builder.classify(class);
    builder.build().unwrap()
}

/// Checks the stated guarantee against the oracle, and returns it.
fn kept_guarantee(game: Game) -> Guarantee {
    let found = approximate(&game, &Stop::new()).unwrap();
    let (n, case) = (game.agent_count(), Case::new(game, Objective::Nash, false));
    let product = found.partition.map(|partition| rational(&case.problem.score(&partition).unwrap().value));
    let optimum = case.optimum().map(|(_, product)| product);
    let bound = BigRational::from_float(upper_bound(case.problem.game())).unwrap();
    assert!(optimum <= Some(Pow::pow(bound, n)));
    match found.guarantee {
        Guarantee::Within { factor, .. } => {
            assert!(
                product.unwrap() * rational(&Value::from(factor as i64).pow(n as u32)) >= optimum.unwrap(),
                "{case:?}"
            );
        }
        Guarantee::Exact(_) => assert_eq!(product, optimum, "{case:?}"),
        Guarantee::Outside(_) => {}
    }
    found.guarantee
}

fn guarantees(class: Class, constrain: impl Fn(u64, usize) -> Constraints) -> Vec<(usize, Guarantee)> {
    let guarantee = |seed| {
        let rng = &mut rng(seed);
        let (n, density) = (rng.random_range(4..=7), rng.random_range(0.2..1.0));
        (
            n,
            kept_guarantee(
                game_of(class, n, &random_edges(rng, n, density)).with_constraints(constrain(seed, n)).unwrap(),
            ),
        )
    };
    (0..250).map(guarantee).collect()
}

/// Asserts that each game has either the factor or, by the lemma, optimum 0, and that both occur.
fn assert_either(found: &[(usize, Guarantee)], lemma: Theorem, by: Theorem, factor: impl Fn(usize) -> usize) {
    let within = found.iter().filter(|&&(n, found)| found == Guarantee::Within { factor: factor(n), by }).count();
    let zero = found.iter().filter(|&&(_, found)| found == Guarantee::Exact(lemma)).count();
    assert!(within + zero == found.len() && within > 100 && zero > 20, "{within} and {zero}");
}

#[test]
fn theorem_3_3_a_factor_is_within_n_minus_1_in_an_aeg() {
    assert_either(&guarantees(Class::Aeg, |_, _| Constraints::default()), Theorem::NoFactor, Theorem::Factor, |n| {
        n - 1
    });
}

#[test]
fn theorem_6_4_a_factor_is_within_s_minus_1_under_a_size_bound() {
    let size = |n: usize| 3 + n / 6;
    let found = guarantees(Class::Aeg, |_, n| Constraints { max_size: Some(size(n)), ..Constraints::default() });
    assert_either(&found, Theorem::NoFactor, Theorem::BoundedFactor, |n| size(n) - 1);
}

#[test]
fn theorem_4_1_algorithm_1_is_within_2n_in_a_symmetric_afg_and_the_default_is_no_worse() {
    let mut within = 0;
    for seed in 0..250 {
        let (rng, stop) = (&mut rng(seed), &Stop::new());
        let (n, density) = (rng.random_range(4..=7), rng.random_range(0.2..1.0));
        let case = Case::new(game_of(Class::Afg, n, &random_edges(rng, n, density)), Objective::Nash, false);
        let game = case.problem.game();
        let [named, best] = [approximate_by(game, Algorithm::Stars, stop), approximate(game, stop)].map(Result::unwrap);
        let [product, best] =
            [named.partition, best.partition].map(|it| case.problem.score(&it.unwrap()).unwrap().value);
        assert!(best >= product);
        assert!(rational(&(&product * &Value::from(2 * n as i64).pow(n as u32))) >= case.optimum().unwrap().1);
        within += usize::from(named.guarantee == Guarantee::Within { factor: 2 * n, by: Theorem::Stars });
    }
    assert!(within > 100, "{within}");
}

#[test]
fn the_grand_coalition_is_within_half_of_n_in_any_afg() {
    let mut within = 0;
    for seed in 0..400 {
        let rng = &mut rng(seed);
        let (n, density) = (rng.random_range(3..=6), rng.random_range(0.3..0.8));
        let mut builder = GameBuilder::new((0..n).map(|agent| agent.to_string()));
        for (a, b) in (0..n).cartesian_product(0..n).filter(|(a, b)| a != b && rng.random_bool(density)) {
            builder.set(Agent::new(a), Agent::new(b), 1);
        }
        builder.classify(Class::Afg);
        let case = Case::new(builder.build().unwrap(), Objective::Nash, false);
        let found = approximate_by(case.problem.game(), Algorithm::Grand, &Stop::new()).unwrap();
        let product = case.problem.score(&found.partition.unwrap()).unwrap().value;
        let half = &Value::from(n as i64) / &Value::from(2);
        assert!(rational(&(&product * &half.pow(n as u32))) >= case.optimum().unwrap().1, "seed {seed}");
        within += usize::from(matches!(kept_guarantee(case.problem.game().clone()), Guarantee::Within { .. }));
    }
    assert!(within > 100, "{within}");
}

#[test]
fn no_guarantee_is_claimed_that_constraints_or_values_break() {
    for class in [Class::Aeg, Class::Afg] {
        let found = guarantees(class, |seed, n| random_constraints(&mut rng(!seed), n));
        assert!(found.iter().any(|(_, found)| matches!(found, Guarantee::Outside(_))));
        guarantees(class, |seed, n| {
            let mut constraints = Constraints::default();
            add_team_rules(&mut rng(!seed), n, &mut constraints);
            constraints
        });
    }
    for seed in 0..500 {
        kept_guarantee(Case::random(seed, 6).problem.game().clone());
        kept_guarantee(Case::in_teams(seed, 2..=6).problem.game().clone());
    }
}

/// Graphs of a few hubs with many followers, where the packing leaves most agents out.
fn hubs_and_followers(seed: u64) -> (usize, Edges) {
    let rng = &mut rng(seed);
    let (core, n) = (rng.random_range(2..12), rng.random_range(12..60));
    let mut edges = rich_in_odd_cycles(rng, core);
    for follower in core..n {
        let hubs = (0..rng.random_range(1..=2))
            .map(|_| rng.random_range(0..core).min(rng.random_range(0..core)))
            .collect_vec();
        edges.extend(hubs.into_iter().dedup().map(|hub| (hub, follower)));
    }
    (n, edges)
}

/// Beyond the oracle's reach, the ratio is checked against everyone having all their friends and no enemy.
#[test]
fn algorithm_1_keeps_its_ratio_and_leaves_no_unpacked_agent_a_better_place() {
    for seed in 0..300 {
        let (n, edges) = hubs_and_followers(seed);
        let game = game_of(Class::Afg, n, &edges);
        let friends = mutual_friends(&game).unwrap();
        let packed = crate::solver::polynomial::packing::pairs_and_triangles(&friends, &crate::Stop::new()).unwrap();
        let partition = stars(&friends, &packed);
        let utilities = game.utilities(&partition);
        let ideal = game.agents().map(|agent| game.best_utility(agent, n)).collect_vec();
        assert!(utilities.iter().all(Value::is_positive));
        assert!(
            &utilities.iter().product::<Value>() * &Value::from(2 * n as i64).pow(n as u32) >= ideal.iter().product()
        );
        let may_leave = |agent: Agent| packed.coalition_of(agent).len() == 1 && partition.coalition_of(agent).len() > 2;
        for (agent, members) in
            game.agents().filter(|&agent| may_leave(agent)).cartesian_product(partition.coalitions())
        {
            assert!(game.utility(agent, members) <= utilities[agent.index()]);
        }
    }
}
