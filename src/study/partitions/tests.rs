//! All ways of listing, and the pairs, against the brute-force oracle.

use std::collections::HashSet;

use std::ops::ControlFlow;

use itertools::Itertools;

use super::*;
use crate::testing::Case;
use crate::{Agent, Partition};

/// The goals of the `partitions` command, each with the oracle's partitions.
fn goals(case: &Case) -> Vec<(Goal, Vec<Partition>)> {
    let (problem, all) = (&case.problem, case.admissible());
    let is_positive = |partition: &Partition| {
        let utilities = problem.game().utilities(partition);
        problem.counted_agents().all(|agent| utilities[agent.index()].is_positive())
    };
    let positive = all.iter().map(|(partition, _)| partition.clone()).filter(is_positive).collect();
    let optimal =
        all.into_iter().max_set_by(|a, b| a.1.cmp(&b.1)).into_iter().map(|(partition, _)| partition).collect_vec();
    let optimum = optimal.first().map(|partition| Goal::AtLeast(problem.score(partition).unwrap()));
    [(Goal::Positive, positive)].into_iter().chain(optimum.map(|goal| (goal, optimal))).collect()
}

#[test]
fn every_partition_is_listed_once() {
    for seed in 0..180 {
        let case = if seed < 120 { Case::random(seed, 5) } else { Case::in_teams(seed, 2..=5) };
        let engines = [Engine::Auto, Engine::Sat, Engine::Price];
        for ((goal, expected), engine) in goals(&case).iter().cartesian_product(engines) {
            let mut listed = Vec::new();
            let mut keep = |found: Found| {
                listed.push(found());
                ControlFlow::Continue(())
            };
            assert!(enumerate(&case.problem, goal, &Options { engine, ..Options::default() }, &mut keep).unwrap());
            assert_eq!(listed.len(), expected.len(), "seed {seed}, {goal:?}");
            assert_eq!(listed.iter().collect::<HashSet<_>>(), expected.iter().collect(), "seed {seed}, {goal:?}");
        }
    }
}

#[test]
fn pairs_are_the_same_from_all_partitions_and_from_one() {
    for seed in 200..380 {
        let case = if seed < 320 { Case::random(seed, 6) } else { Case::in_teams(seed, 2..=6) };
        let game = case.problem.game();
        for (goal, all) in goals(&case).into_iter().filter(|(_, all)| !all.is_empty()) {
            let together_in = |count: usize| {
                let times = |[a, b]: [Agent; 2]| all.iter().filter(|found| found.coalition_of(a).contains(&b)).count();
                game.agents().array_combinations().filter(|&pair| times(pair) == count).collect_vec()
            };
            let [mut from_all, mut from_one] = [(); 2].map(|()| Pairs::new(game.agent_count()).unwrap());
            all.iter().for_each(|partition| from_all.observe(partition));
            from_one.observe(&all[0]);
            assert!(from_one.settle(&case.problem, &goal, &Options::default()).unwrap());
            for pairs in [from_all, from_one] {
                assert_eq!(pairs.always().collect_vec(), together_in(all.len()), "seed {seed}, {goal:?}");
                assert_eq!(pairs.never().collect_vec(), together_in(0), "seed {seed}, {goal:?}");
            }
        }
    }
}
