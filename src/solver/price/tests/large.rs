//! Games of more than 64 agents, where sets take two words and the background gets threads, against known optima.

use super::*;
use crate::{Status, Value};

/// An AEG with planted cliques of these falling sizes, and its best product.
///
/// The agents who stand at the same place in their cliques are enemies, so no j cliques hold more agents than the first j
/// planted ones. A clique's part of the logarithm, s ln(s − 1), is convex. So the planted cliques are best.
fn planted_cliques(seed: u64, sizes: &[usize], density: f64) -> (Case, Value) {
    let rng = &mut rng(seed);
    let mut places = sizes.iter().enumerate().flat_map(|(at, &size)| (0..size).map(move |it| (at, it))).collect_vec();
    rand::seq::SliceRandom::shuffle(&mut places[..], rng);
    let n = places.len();
    let by_chance: Vec<bool> = (0..n * n).map(|_| rng.random_bool(density)).collect();
    let game = crate::testing::game_from(n, |i, j| {
        let are_friends =
            places[i].0 == places[j].0 || places[i].1 != places[j].1 && by_chance[i.min(j) * n + i.max(j)];
        (if are_friends { 1 } else { -(n as i64) }).into()
    });
    let parts = sizes.iter().map(|&size| Value::from(size as i64 - 1).pow(size as u32)).collect_vec();
    (Case::new(game, Objective::Nash, false), parts.iter().product())
}

#[test]
fn dense_aegs_of_two_words_have_their_planted_optimum_on_any_number_of_threads() {
    let profiles: [&[usize]; 3] = [
        &[9, 9, 8, 8, 7, 7, 6, 6, 5],
        &[11, 10, 10, 9, 9, 9, 8, 8, 7, 7, 4],
        &[14, 13, 13, 12, 12, 12, 11, 11, 11, 10, 9],
    ];
    for seed in cases(6) {
        let (case, best) = planted_cliques(seed, profiles[seed as usize % 3], 0.3);
        let (scaled, incumbent) = (ScaledGame::for_goal(&case.problem, None), Incumbent::new(&case.problem, None));
        let options = Options::default();
        let (search, whole) =
            (Search::new(&scaled, None, &incumbent, &options), Subproblem::new(ColumnModel::new(&scaled), &options));
        assert_eq!(by_size::suits(&search, &whole.model, whole.density()), Ok(true), "seed {seed}");
        let tuning = Parameters { unpriced_work: if seed % 2 == 0 { 0 } else { 1 << 40 }, ..Parameters::default() };
        assert_eq!(unaided(&case, tuning, 1 + seed as usize % 4).unwrap().value, best, "seed {seed}");
    }
}

#[test]
fn threads_in_the_background_leave_the_optimum_as_it_is() {
    for seed in cases(12) {
        let (size, most_value) = [(3, 1), (3, 3), (4, 1)][seed as usize % 3];
        let (case, expected) = banded_game(seed, 66 + seed as usize % 7, size, most_value);
        let parameters = if seed % 2 == 0 { Parameters::default() } else { Parameters::random(seed) };
        let options = Options { threads: (2 + seed as usize % 3).try_into().ok(), seed, ..with(parameters) };
        let solution = crate::solve(&case.problem, &options).unwrap();
        assert_eq!(solution.status, Status::Optimal, "seed {seed}");
        assert!((solution.score.unwrap().value.ln() - expected).abs() < 1e-9, "seed {seed}");
    }
}
