use super::*;
use crate::game::Goal;
use crate::solver::search::{Incumbent, Options};
use crate::testing::{Case, oracle_form};

#[test]
fn the_optimum_is_that_of_brute_force_from_any_incumbent() {
    for seed in 0..1500 {
        let case = match seed % 3 {
            0 => Case::random(seed, 7),
            1 => Case::in_teams(seed, 1..=7),
            _ => Case::with_twins(seed, 2..=7),
        };
        let case = if seed % 5 < 2 { case.fractional(seed / 10) } else { case };
        let (problem, options, mut admissible) = (&case.problem, Options::default(), case.admissible());
        admissible.sort_by(|a, b| b.1.cmp(&a.1));
        let (lattice, incumbent) = (Lattice::new(problem).unwrap(), Incumbent::new(problem, None));
        // None, or the best partition that is not optimal, which leaves the narrowest gap.
        let second = admissible.iter().find(|(_, score)| seed % 2 == 0 && *score < admissible[0].1);
        second.map(|(partition, _)| incumbent.offer(partition.clone()));
        let task = Task { problem, goal: None, incumbent: &incumbent, options: &options };
        assert!(settle(&task, &lattice).unwrap().proved);
        if incumbent.score().is_none() {
            assert!(settle(&Task { goal: Some(&Goal::Feasible), ..task }, &lattice).unwrap().proved);
        }
        assert_eq!(
            incumbent.score().as_ref().map(oracle_form).as_ref(),
            admissible.first().map(|it| &it.1),
            "seed {seed}"
        );
    }
}

#[test]
fn the_optimum_under_weighted_sums_is_that_of_brute_force() {
    for seed in 0..300 {
        let (weighted, options) = (crate::game::Weighted::random(seed, 7), Options::default());
        let (problem, best) = (&weighted.problem, weighted.admissible(None).into_iter().map(|(_, score)| score).max());
        let (lattice, incumbent) = (Lattice::new(problem).unwrap(), Incumbent::new(problem, None));
        let task = Task { problem, goal: None, incumbent: &incumbent, options: &options };
        assert!(settle(&task, &lattice).unwrap().proved);
        if incumbent.score().is_none() {
            assert!(settle(&Task { goal: Some(&Goal::Feasible), ..task }, &lattice).unwrap().proved);
        }
        assert_eq!(incumbent.score().as_ref().map(oracle_form), best, "seed {seed}");
    }
}
