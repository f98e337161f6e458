//! Each family has the shape that it promises, and its games never change.

use sha2::{Digest, Sha256};

use super::*;
use crate::game::{Objective, Value};
use crate::testing::Case;

const EXAMPLES: [Family; 8] = [
    Family::Uniform { ties: Ties::Density(1.0), least: -10, most: 10, symmetric: false },
    Family::Uniform { ties: Ties::Density(0.3), least: -10, most: 10, symmetric: true },
    Family::Friends { class: Class::Aeg, ties: Ties::Density(0.5) },
    Family::Friends { class: Class::Afg, ties: Ties::Density(0.1) },
    Family::Geometric { class: Class::Afg, neighbours: 3 },
    Family::Planted { group_size: 8, noise: 4 },
    Family::Survey { wishes: 6, objections: 2 },
    Family::TwoSided { firms: 1 },
];

fn rows(game: &Game) -> Vec<Vec<i64>> {
    game.agents().map(|agent| game.row(agent).filter_map(|(_, value)| value.to_i64()).collect()).collect()
}

/// Published benchmarks name games by family, size and seed, so these digests must hold for good.
#[test]
fn the_games_of_a_seed_are_pinned() {
    let digest = |family, seed| {
        let hash = Sha256::digest(format!("{:?}", rows(&generate(family, 30, seed).unwrap())));
        hash.iter().take(4).map(|byte| format!("{byte:02x}")).join("")
    };
    let pinned = ["9fb45700", "566ab07d", "32d96db0", "abacf8be", "dd985c3c", "e68d9d24", "a82c5111", "1b8c676f"];
    assert_eq!(EXAMPLES.map(|family| digest(family, 1)), pinned);
    assert!(EXAMPLES.iter().all(|&family| digest(family, 1) != digest(family, 2)));
}

#[test]
fn every_family_has_games_of_the_smallest_sizes() {
    for (family, agents) in iproduct!(EXAMPLES, 1..10) {
        assert_eq!(generate(family, agents, 0).unwrap().agent_count(), agents);
    }
}

#[test]
fn friendships_are_mutual_and_as_many_as_asked() {
    for (class, (ties, pairs)) in
        iproduct!([Class::Aeg, Class::Afg], [(Ties::Density(0.2), 38), (Ties::Degree(3.0), 30)])
    {
        let game = generate(Family::Friends { class, ties }, 20, 7).unwrap();
        assert!(game.class() == Some(class) && game.is_symmetric());
        assert_eq!(game.agents().map(|agent| game.friends(agent).len()).sum::<usize>(), 2 * pairs);
    }
}

#[test]
fn uniform_values_fill_their_range() {
    for symmetric in [false, true] {
        let game = generate(Family::Uniform { ties: Ties::Density(1.0), least: 2, most: 5, symmetric }, 12, 3).unwrap();
        assert_eq!(rows(&game).concat().into_iter().sorted().dedup().collect_vec(), [2, 3, 4, 5]);
        assert_eq!(game.is_symmetric(), symmetric);
    }
}

#[test]
fn planted_groups_without_noise_are_the_optimum() {
    let game = generate(Family::Planted { group_size: 4, noise: 0 }, 8, 5).unwrap();
    let expected = crate::testing::rational(&Value::from(3 * PLANTED_SIGNAL).pow(8));
    assert_eq!(Case::new(game, Objective::Nash, false).optimum(), Some((8, expected)));
}

#[test]
fn every_survey_answer_ranks_its_wishes_and_has_its_objections() {
    for row in rows(&generate(Family::Survey { wishes: 4, objections: 2 }, 9, 1).unwrap()) {
        assert_eq!(row.into_iter().sorted().collect_vec(), [-30, -30, 1, 1, 3, 4, 5, 6]);
    }
}

#[test]
fn firms_shun_each_other_and_workers_ignore_each_other() {
    let game = generate(Family::TwoSided { firms: 3 }, 10, 1).unwrap();
    for [a, b] in game.agents().array_combinations() {
        let allowed = [0..=0, 0..=2, -21..=-21][usize::from(a.index() < 3) + usize::from(b.index() < 3)].clone();
        assert!([(a, b), (b, a)].iter().all(|&(from, to)| allowed.contains(&game.value(from, to).to_i64().unwrap())));
    }
}

#[test]
fn senseless_and_oversized_requests_are_refused() {
    let friends = |ties| Family::Friends { class: Class::Aeg, ties };
    let requests = [
        (EXAMPLES[0], 0),
        (EXAMPLES[0], 100_000),
        (EXAMPLES[6], usize::MAX),
        (friends(Ties::Density(f64::NAN)), 5),
        (friends(Ties::Degree(4.5)), 5),
        (Family::Uniform { ties: Ties::Density(1.0), least: 1, most: 0, symmetric: false }, 5),
        (Family::Planted { group_size: 0, noise: 0 }, 5),
        (Family::TwoSided { firms: 6 }, 5),
    ];
    for (family, agents) in requests {
        assert!(generate(family, agents, 0).is_err(), "{family:?}");
    }
}
