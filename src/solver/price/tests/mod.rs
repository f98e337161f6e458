//! The engine by itself against brute force, with limits so small that small games take every path.

mod large;
mod steps;

use itertools::Itertools;
use rand::RngExt;

use super::cover::search_remainders;
use super::cuts::{Scope, violated_subset_rows};
use super::master::{CutDuals, RestrictedMaster, SizeDuals, SubsetRow};
use super::model::{ColumnModel, Columns, Member};
use super::pricing::{self, Request, Subproblem, list_connected};
use super::{by_size, exhaust};
use crate::game::{Objective, Score};
use crate::numerics::simd::Isa;
use crate::solver::search::{Halted, Incumbent, Method, Options, Parameters, ScaledGame, Search};
use crate::testing::{Case, oracle_form, random_constraints, random_game, rng};

/// Random settings, with lists so short that small games reach their limits.
fn tuning(seed: u64) -> Parameters {
    let rng = &mut rng(seed << 1);
    let first_list = [2, 8, 40, 10_000][rng.random_range(0..4)];
    let (few_candidates, many_candidates, split_payback) = SPLITTINGS[rng.random_range(0..4)];
    Parameters {
        few_coalitions: [0.0, 0.0, 30.0, 1e4][rng.random_range(0..4)],
        first_list,
        longest_list: first_list * [1, 6][rng.random_range(0..2)],
        restricted_search: rng.random_bool(0.3),
        exact_cover: rng.random_bool(0.3),
        cuts_after: [0, 0, 1 << 40][rng.random_range(0..3)],
        least_cut_gain: [-1.0, 0.05][rng.random_range(0..2)],
        least_remainder_work: [0, 1 << 40][rng.random_range(0..2)],
        few_candidates,
        many_candidates,
        split_payback,
        ..Parameters::random(seed)
    }
}

/// When pricing takes the convex bound: as usual, always (twice), and never for want of room.
const SPLITTINGS: [(usize, usize, u64); 4] = [(18, 2000, 6), (0, 2000, 0), (0, 2000, 0), (18, 5, 6)];

fn with(parameters: Parameters) -> Options {
    Options { parameters: parameters.into(), ..Options::default() }
}

fn isa(choice: usize) -> Isa {
    let available = Isa::available();
    available[choice % available.len()]
}

/// The best score that the engine finds without any help from local search.
fn unaided(case: &Case, tuning: Parameters, threads: usize) -> Option<Score> {
    let (scaled, incumbent) = (ScaledGame::for_goal(&case.problem, None), Incumbent::new(&case.problem, None));
    let options = Options {
        threads: threads.try_into().ok(),
        isa: isa(tuning.first_list + case.problem.game().agent_count()),
        ..with(tuning)
    };
    let search = Search::new(&scaled, None, &incumbent, &options);
    assert!(exhaust(&search).is_ok() || incumbent.ceiling_reached().is_some());
    incumbent.score()
}

fn cases(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("PRICE_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

#[test]
fn every_path_finds_the_optimum_of_brute_force() {
    for seed in cases(3000) {
        let case = Case::random(seed, 8);
        let case = if seed % 3 == 0 { case.fractional(seed) } else { case };
        if case.problem.objective() == Objective::Egalitarian {
            continue;
        }
        let is_sought = |(_, value): &(usize, num_rational::BigRational)| {
            case.problem.objective() != Objective::Nash || *value > Default::default()
        };
        let found = unaided(&case, tuning(seed), 1).as_ref().map(oracle_form).filter(is_sought);
        assert_eq!(found, case.optimum().filter(is_sought), "seed {seed}");
    }
}

#[test]
fn a_list_that_is_cut_short_never_proves_a_wrong_stable_optimum() {
    let mut settled = [0, 0];
    for seed in cases(500) {
        let game = random_game(&mut rng(seed), 7);
        let case = Case::new(game, [Objective::Utilitarian, Objective::NashSupport][seed as usize % 2], false);
        let concept = crate::game::Concept::ALL[[0, 1, 4][seed as usize % 3]];
        let (problem, options) = (case.problem.clone().stable_under(concept), with(tuning(seed)));
        let (scaled, incumbent) = (ScaledGame::for_goal(&problem, None), Incumbent::new(&problem, None));
        let search = Search::new(&scaled, None, &incumbent, &options);
        let is_settled = exhaust(&search) != Err(Halted::TooLarge);
        settled[usize::from(is_settled)] += 1;
        if is_settled {
            let best = case.stable(concept).into_iter().next().map(|(_, score)| score);
            assert_eq!(incumbent.score().as_ref().map(oracle_form), best, "seed {seed}");
        }
    }
    assert!(settled.iter().all(|&count| count > 50), "{settled:?}");
}

/// Stability judged on a game too wide for one vector, or one word of bits, must be that of its parts when no one can
/// bear anyone in another part.
#[test]
fn a_wide_game_of_hostile_parts_is_as_stable_as_its_parts() {
    for seed in cases(6) {
        let (rng, concept) = (&mut rng(seed), crate::game::Concept::ALL[[1, 4][seed as usize % 2]]);
        let utility = crate::Utility::ALL[seed as usize % 3];
        let part = Case::new(
            crate::testing::game_from(6, |_, _| rng.random_range(-5..=9).into()).with_utility(utility),
            Objective::Utilitarian,
            false,
        );
        let value = |i: usize, j: usize| match i.min(j) {
            62.. => part.problem.game().value(crate::Agent::new(i - 62), crate::Agent::new(j - 62)).clone(),
            _ if i / 2 == j / 2 => 1.into(),
            _ => (-99).into(),
        };
        let problem =
            crate::Problem::new(crate::testing::game_from(68, value).with_utility(utility), Objective::Utilitarian)
                .stable_under(concept);
        let (scaled, incumbent, options) =
            (ScaledGame::for_goal(&problem, None), Incumbent::new(&problem, None), Options::default());
        assert!(exhaust(&Search::new(&scaled, None, &incumbent, &options)).is_ok());
        let pairs = num_rational::BigRational::from_integer((62 / utility.divisor(2)).into());
        let best = part.stable(concept).into_iter().next().map(|(_, (_, value))| (68, value + pairs));
        assert_eq!(incumbent.score().as_ref().map(oracle_form), best, "seed {seed}");
    }
}

/// The best sum of coalition measures by dynamic programming over subsets, in plain doubles.
fn by_subsets(case: &Case) -> f64 {
    let game = case.problem.game();
    let values: Vec<Vec<f64>> =
        game.agents().map(|i| game.agents().map(|j| game.value(i, j).to_f64()).collect()).collect();
    let n = values.len();
    let (is_nash, mut worths) = (case.problem.objective() == Objective::Nash, vec![0.0; 1 << n]);
    for (agent, row) in values.iter().enumerate() {
        // The agent's utility in each set, from the sets without the highest member.
        let mut utilities = vec![0.0];
        for value in row {
            utilities.extend(utilities.clone().into_iter().map(|utility| utility + value));
        }
        for (set, (worth, utility)) in worths.iter_mut().zip(utilities).enumerate() {
            if utility < 0.0 && set >> agent & 1 == 1 || set.count_ones() as usize > game.size_limit() {
                *worth = f64::NEG_INFINITY;
            } else if set >> agent & 1 == 1 {
                *worth += if is_nash { f64::ln(utility) } else { utility };
            }
        }
    }
    let mut best = vec![f64::NEG_INFINITY; 1 << n];
    best[0] = 0.0;
    for set in (1..1usize << n).filter(|&set| worths[set].is_finite()) {
        // Coalitions are added in the order of their highest members.
        let below = ((1 << set.ilog2()) - 1) & !set;
        let mut rest = below;
        loop {
            best[set | rest] = best[set | rest].max(best[rest] + worths[set]);
            if rest == 0 {
                break;
            }
            rest = (rest - 1) & below;
        }
    }
    best[(1 << n) - 1]
}

#[test]
fn games_wider_than_a_vector_agree_with_dynamic_programming() {
    for seed in cases(40) {
        let rng = &mut rng(seed);
        let (low, high, density) = [(-10, 10, 1.0), (-6, 3, 1.0), (-3, 4, 0.3), (-2, 1, 1.0)][seed as usize % 4];
        let game = crate::testing::game_from(17, |_, _| {
            (rng.random_range(low..=high) * i64::from(rng.random_bool(density)) + 1).into()
        });
        let constraints =
            crate::Constraints { max_size: rng.random_bool(0.4).then(|| rng.random_range(3..7)), ..Default::default() };
        let objective = if seed % 3 == 0 { Objective::Utilitarian } else { Objective::Nash };
        let case = Case::new(game.with_constraints(constraints).unwrap(), objective, false);
        let tuning = Parameters { first_list: 300, longest_list: 2000, ..tuning(seed) };
        let measure = |score: Score| if objective == Objective::Nash { score.value.ln() } else { score.value.to_f64() };
        let (found, expected) = (unaided(&case, tuning, 2).map_or(f64::NEG_INFINITY, measure), by_subsets(&case));
        assert!(found == expected || (found - expected).abs() < 1e-9, "seed {seed}: {found} for {expected}");
    }
}

#[test]
fn aegs_of_every_density_agree_with_dynamic_programming() {
    for seed in cases(240) {
        let rng = &mut rng(seed);
        let (n, density) = (rng.random_range(9..=14), rng.random_range(0.25..0.9));
        let friends: Vec<bool> = (0..n * n).map(|_| rng.random_bool(density)).collect();
        let game = crate::testing::game_from(n, |i, j| {
            (if friends[i.min(j) * n + i.max(j)] { 1 } else { -(n as i64) }).into()
        });
        let constraints =
            crate::Constraints { max_size: rng.random_bool(0.3).then(|| rng.random_range(3..6)), ..Default::default() };
        let case = Case::new(game.with_constraints(constraints).unwrap(), Objective::Nash, false);
        let tuning = Parameters { first_list: 100, longest_list: 10_000, by_size: seed % 4 > 0, ..tuning(seed) };
        let (found, expected) =
            (unaided(&case, tuning, 2).map_or(f64::NEG_INFINITY, |score| score.value.ln()), by_subsets(&case));
        assert!(found == expected || (found - expected).abs() < 1e-9, "seed {seed}: {found} for {expected}");
    }
}

/// Pairs in a sparse game need cuts on large odd sets, and the blossom algorithm shares nothing with those.
#[test]
fn pairs_among_many_agents_agree_with_matching() {
    for seed in cases(40) {
        let rng = &mut rng(seed);
        let n = rng.random_range(40..70);
        let values: Vec<i64> = (0..n * n).map(|_| rng.random_range(5..9)).collect();
        let value = |i: usize, j: usize| if i.abs_diff(j) < 4 { values[i.min(j) * n + i.max(j)] } else { -1 };
        let game = crate::testing::game_from(n, |i, j| value(i, j).into());
        let game = game.with_constraints(crate::Constraints { max_size: Some(2), ..Default::default() }).unwrap();
        let case = Case::new(game, [Objective::NashSupport, Objective::Utilitarian][seed as usize % 2], false);
        let matched = crate::solve(&case.problem, &Options::default()).unwrap();
        assert_eq!(matched.method, Method::Matching);
        let tuning = Parameters { first_list: 10_000, longest_list: 10_000, ..tuning(seed) };
        assert_eq!(unaided(&case, tuning, 1), matched.score, "seed {seed}");
    }
}

/// Cliques that are a little larger than a coalition may be leave the LP a gap that only cuts close.
#[test]
fn oversized_clusters_agree_with_dynamic_programming_when_cuts_are_priced() {
    for seed in cases(120) {
        let rng = &mut rng(seed);
        let (size, n) = (rng.random_range(3..6), rng.random_range(11..15));
        let cluster = size + rng.random_range(1..3);
        let game = crate::testing::game_from(n, |i, j| {
            let is_inside = i / cluster == j / cluster;
            i64::from(rng.random_bool(if is_inside { 0.9 } else { 0.25 })).into()
        });
        let game = game.with_constraints(crate::Constraints { max_size: Some(size), ..Default::default() }).unwrap();
        let case = Case::new(game, Objective::Nash, false);
        let tuning =
            Parameters { few_coalitions: 0.0, cuts_after: 0, first_list: 500, longest_list: 3000, ..tuning(seed) };
        let (found, expected) =
            (unaided(&case, tuning, 1).map_or(f64::NEG_INFINITY, |score| score.value.ln()), by_subsets(&case));
        assert!(found == expected || (found - expected).abs() < 1e-9, "seed {seed}: {found} for {expected}");
    }
}

#[test]
fn dense_aegs_under_any_constraints_agree_with_brute_force() {
    for seed in cases(600) {
        let rng = &mut rng(seed);
        let (n, density) = (rng.random_range(6..=9), rng.random_range(0.7..0.97));
        let game = crate::testing::game_from(n, |_, _| (if rng.random_bool(density) { 1 } else { -9 }).into());
        let case = Case::new(game.with_constraints(random_constraints(rng, n)).unwrap(), Objective::Nash, false);
        let is_positive = |(_, value): &(usize, num_rational::BigRational)| *value > Default::default();
        let found = unaided(&case, Parameters { by_size: true, ..tuning(seed) }, 1).as_ref().map(oracle_form);
        assert_eq!(found.filter(is_positive), case.optimum_by_subsets().filter(is_positive), "seed {seed}");
    }
}

#[test]
fn threads_that_share_a_dense_aeg_find_what_one_does() {
    for seed in cases(8) {
        let rng = &mut rng(seed);
        let game = crate::testing::game_from(38, |_, _| (if rng.random_bool(0.75) { 1 } else { -38 }).into());
        let case = Case::new(game, Objective::Nash, false);
        let tuning = Parameters { unpriced_work: u64::MAX / 2, short_list: 0, ..Parameters::default() };
        assert_eq!(unaided(&case, tuning, 4), unaided(&case, Parameters::default(), 1), "seed {seed}");
    }
}

/// A sparse game along a line, with the best sum of logarithms by dynamic programming over the agents who are taken.
fn banded_game(seed: u64, n: usize, size: usize, most_value: i64) -> (Case, f64) {
    fn best(values: &[Vec<i64>], size: usize, taken: u128, known: &mut std::collections::HashMap<u128, f64>) -> f64 {
        let first = taken.trailing_ones() as usize;
        if let Some(&found) = known.get(&taken).or((first == values.len()).then_some(&0.0)) {
            return found;
        }
        let open = (first + 1..values.len().min(first + 3 * size - 2)).filter(|&other| taken >> other & 1 == 0);
        let mut found = f64::NEG_INFINITY;
        for others in (1..size).flat_map(|count| open.clone().combinations(count)) {
            let members = || others.iter().copied().chain([first]);
            let worth: f64 = members().map(|i| (members().map(|j| values[i][j]).sum::<i64>() as f64).ln()).sum();
            if worth.is_finite() {
                found = found.max(worth + best(values, size, members().fold(taken, |set, i| set | 1 << i), known));
            }
        }
        known.insert(taken, found);
        found
    }
    let (rng, mut values) = (&mut rng(seed), vec![vec![0; n]; n]);
    for (i, j) in (0..n).array_combinations().map(|[i, j]| (i, j)).filter(|(i, j)| j - i <= 3) {
        let value = rng.random_range(1..=most_value) * i64::from(j - i == 1 || rng.random_bool(0.6));
        (values[i][j], values[j][i]) = (value, value);
    }
    let constraints = crate::Constraints { max_size: Some(size), ..Default::default() };
    let game = crate::testing::game_from(n, |i, j| values[i][j].into()).with_constraints(constraints).unwrap();
    (Case::new(game, Objective::Nash, false), best(&values, size, 0, &mut Default::default()))
}

/// In threes with values of one, every product is a power of two.
#[test]
fn long_sparse_games_agree_with_dynamic_programming() {
    for seed in cases(36) {
        let (size, most_value) = [(3, 1), (3, 3), (4, 1)][seed as usize % 3];
        let (case, expected) = banded_game(seed, 50 + seed as usize % 23, size, most_value);
        let tuning = Parameters { first_list: 100_000, longest_list: 100_000, ..tuning(seed) };
        let found = unaided(&case, tuning, 1).unwrap().value.ln();
        assert!((found - expected).abs() < 1e-9, "seed {seed}: {found} for {expected}");
    }
}

/// A ring of triangles, in which all but one agent like their own best. That one could gain a quarter at most, and five
/// others would lose a tenth or more.
#[test]
fn thousands_of_agents_are_priced() {
    let (n, rng) = (3 * 1100, &mut rng(0));
    let (mut builder, mut expected) = (crate::GameBuilder::new((0..n).map(|number| number.to_string())), 0.0);
    for agent in 0..n {
        let (value, other) = (rng.random_range(2..9), |step| crate::Agent::new(agent / 3 * 3 + (agent + step) % 3));
        builder.set(other(0), other(1), value).set(other(0), other(2), 2);
        builder.set(other(0), crate::Agent::new((agent + 3) % n), if agent == 0 { 3 } else { 1 });
        expected += ((value + 2) as f64).ln();
    }
    builder.constraints(crate::Constraints { max_size: Some(3), ..Default::default() });
    let (problem, options) = (
        crate::Problem::new(builder.build().unwrap(), Objective::Nash),
        with(Parameters { large_game: n, ..Parameters::default() }),
    );
    let (scaled, incumbent) = (ScaledGame::for_goal(&problem, None), Incumbent::new(&problem, None));
    assert!(exhaust(&Search::new(&scaled, None, &incumbent, &options)).is_ok());
    assert!((incumbent.score().unwrap().value.ln() - expected).abs() < 1e-6);
}

#[test]
fn threes_on_graphs_agree_with_brute_force_whoever_is_left_out() {
    for seed in cases(400) {
        let rng = &mut rng(seed);
        let (n, density) = (rng.random_range(6..=9), rng.random_range(0.15..0.6));
        let ties: Vec<bool> = (0..n * n).map(|_| rng.random_bool(density)).collect();
        let tie = |i: usize, j: usize| ties[if seed % 4 == 0 { i * n + j } else { i.min(j) * n + i.max(j) }];
        let game = crate::testing::game_from(n, |i, j| (i64::from(tie(i, j)) * (1 + seed as i64 % 3)).into());
        let game = game.with_constraints(crate::Constraints { max_size: Some(3), ..Default::default() }).unwrap();
        let case = Case::new(game, Objective::NashSupport, false);
        assert_eq!(unaided(&case, tuning(seed), 1).as_ref().map(oracle_form), case.optimum_by_subsets(), "seed {seed}");
    }
}
