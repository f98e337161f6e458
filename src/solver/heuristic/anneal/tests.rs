use std::sync::Arc;

use rand::RngExt;

use super::offers::Offers;
use super::*;
use crate::Stop;
use crate::game::{Constraints, Objective, Partition, Problem, Weighted};
use crate::numerics::simd::Isa;
use crate::solver::heuristic::tests::case;
use crate::solver::search::{Parameters, ScaledGame};
use crate::testing::{game_from, rng};

fn annealer(scaled: &ScaledGame, parameters: Parameters, seed: u64) -> Annealer {
    let mut annealer = Annealer::new(scaled, &Arc::new(parameters), Isa::default()).with_seed(seed);
    let start = annealer.scattered();
    annealer.start_from(&start, 1.0);
    annealer
}

/// Moves a random node to a random other slot, if there is one.
fn shake(state: &mut Assignment, rng: &mut impl RngExt) {
    let (node, slot) = (rng.random_range(0..state.cells.len()), rng.random_range(0..state.slots.len() as u32));
    if state.slot_of(node) != slot {
        state.relocate(node, slot);
    }
}

#[test]
fn the_running_standing_is_that_of_the_partition() {
    let mut seen = [0, 0];
    for seed in 0..600 {
        let problem = if seed % 3 == 2 { Weighted::indifferent(seed, 7).problem } else { case(seed).problem };
        let (scaled, rng) = (ScaledGame::for_goal(&problem, None), &mut rng(seed));
        let mut annealer = annealer(&scaled, Parameters::default(), seed);
        for step in 0..12 {
            shake(&mut annealer.state, rng);
            if step % 4 == 3 {
                annealer.run(Cooling { hot: 1.0, cold: 0.1, rigour: 1.0 }, 4, &Stop::new());
            }
            let (running, labels) = (annealer.state.standing(), Vec::from_iter(annealer.state.labels()));
            let mut fresh = annealer.state.clone();
            fresh.adopt(&labels);
            assert_eq!(running.lack(), fresh.standing().lack(), "seed {seed}");
            assert!((running.measure - fresh.standing().measure).abs() < 1e-6, "seed {seed}");
            let score = problem.score(&Partition::from_labels(&labels)).filter(|score| !problem.is_ruined(score));
            if scaled.exact {
                assert_eq!(running.faults == 0, score.is_some(), "seed {seed}");
                seen[usize::from(score.is_some())] += 1;
            }
            if let Some(score) = score.filter(|_| scaled.exact && scaled.measures_objective()) {
                let measure = running.measure + scaled.bonus * score.agents as f64;
                assert!((measure - scaled.measure_of(&score)).abs() < 1e-3, "seed {seed}");
            }
        }
    }
    assert!(seen.iter().all(|&count| count > 800), "{seen:?}");
}

#[test]
fn a_move_between_allowed_partitions_gains_what_it_was_weighed_at() {
    let mut checked = 0;
    for seed in 0..1500 {
        let (problem, rng) = (case(seed).problem, &mut rng(seed));
        let scaled = ScaledGame::for_goal(&problem, None);
        let Annealer { mut state, mut noise, .. } = annealer(&scaled, Parameters::default(), seed);
        let mut offers = Offers::new(state.slots.len());
        for _ in 0..30 {
            let (node, before) = (rng.random_range(0..state.cells.len()), state.standing());
            let choice = offers.choose(&mut state, node, &mut noise, 1.0);
            if choice.gain.is_finite() {
                state.relocate(node, choice.slot);
                let after = state.standing();
                if before.lack() == (0, 0) && after.lack() == (0, 0) {
                    let (weighed, real) = (f64::from(choice.gain - choice.noise), after.measure - before.measure);
                    assert!((weighed - real).abs() < 0.02, "seed {seed}: {weighed} against {real}");
                    checked += 1;
                }
            }
        }
    }
    assert!(checked > 1000, "{checked}");
}

#[test]
fn annealing_on_a_table_finds_hidden_groups_of_any_width_and_under_a_size_limit() {
    for (n, isa, is_limited) in itertools::iproduct!([7usize, 16, 17, 50], Isa::available(), [false, true]) {
        // Strangers like each other only where the limit keeps them apart.
        let game = game_from(n, |i, j| {
            (if i % 3 == j % 3 {
                4
            } else if is_limited {
                1
            } else {
                -3
            })
            .into()
        });
        let limited = Constraints { max_size: is_limited.then_some(n.div_ceil(3)), ..Constraints::default() };
        let problem = Problem::new(game.with_constraints(limited).unwrap(), Objective::Utilitarian);
        let mut annealer = Annealer::new(&ScaledGame::for_goal(&problem, None), &Arc::default(), isa);
        assert!(annealer.state.table.is_some());
        let start = annealer.scattered();
        annealer.start_from(&start, 1.0);
        annealer.run(Cooling { hot: 1.0, cold: 0.1, rigour: 1.0 }, 300, &Stop::new());
        let hidden = Partition::from_labels((0..n).map(|agent| agent % 3));
        assert!(problem.score(&Partition::from_labels(&annealer.best)) >= problem.score(&hidden), "{n} {is_limited}");
    }
}

/// Six cliques of eight, in pairs that like each other a little. No single agent gains by leaving its clique.
#[test]
fn moves_of_clusters_merge_and_split_what_no_single_move_would() {
    let value = |i: usize, j: usize| {
        if i / 8 == j / 8 {
            20
        } else if i / 16 == j / 16 {
            1
        } else {
            -1
        }
    };
    for (objective, table_annealing) in itertools::iproduct!([Objective::Nash, Objective::Utilitarian], [false, true]) {
        let problem = Problem::new(game_from(48, |i, j| value(i, j).into()), objective);
        let scaled = ScaledGame::for_goal(&problem, None);
        for width in [8, 48] {
            let mut annealer = annealer(&scaled, Parameters { table_annealing, ..Parameters::default() }, 0);
            let start = Vec::from_iter((0..48).map(|agent| agent / width));
            annealer.descend_from(&start, &Stop::new());
            assert_eq!(Partition::from_labels(&annealer.best), Partition::from_labels(&start));
            while annealer.improve_by_clusters(0.01, &Stop::new()) {}
            assert_eq!(Partition::from_labels(&annealer.best), Partition::from_labels((0..48).map(|agent| agent / 16)));
        }
    }
}

/// Friends live along a ring, so each would rather break the rules than mix.
#[test]
fn a_short_run_ends_within_the_rules_where_every_seat_is_taken() {
    for (seed, groups) in (0..6).zip([120, 20, 97].into_iter().cycle()) {
        let (n, rng) = (600usize, &mut rng(seed));
        let kinds = Vec::from_iter((0..n).map(|_| [rng.random_range(0..2), rng.random_range(2..6)]));
        let quota = |kind| {
            let agents = Vec::from_iter((0..n).filter(|&it| kinds[it].contains(&kind)).map(crate::Agent::new));
            crate::Quota { min: agents.len() / groups, max: agents.len().div_ceil(groups), agents }
        };
        let rules = Constraints { groups: Some(groups), quotas: (0..6).map(quota).collect(), ..Constraints::default() };
        let game = game_from(n, |i, j| match (j + n - i) % n {
            1 | 3 | 7 => 1.into(),
            2 if i % 5 == 0 => (-1).into(),
            _ => 0.into(),
        });
        let problem = Problem::new(game.with_constraints(rules).unwrap(), Objective::NashSupport);
        let mut annealer = annealer(&ScaledGame::for_goal(&problem, None), Parameters::default(), seed);
        annealer.run(Cooling { hot: 0.6, cold: 0.06, rigour: 1.0 }, 100, &Stop::new());
        let score = problem.score(&Partition::from_labels(&annealer.best));
        assert!(score.is_some_and(|score| score.agents > n / 2), "seed {seed}: {:?}", annealer.best_standing);
    }
}
