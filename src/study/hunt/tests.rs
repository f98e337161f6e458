//! Hunts against known counts and counterexamples, with the catches judged by brute force.

use super::*;
use crate::game::{Concept, Notion};
use crate::testing::Case;
use crate::{Class, Objective, Options, Value};

fn hunt(quarry: Quarry, stable: Option<Concept>, values: Values, symmetric: bool, most: usize) -> Hunt {
    let mut hunt = Hunt::new(quarry);
    hunt.space = Space { values, symmetric, agents: 1..=most, ..Space::default() };
    hunt.criteria.stable = stable;
    hunt
}

#[test]
fn every_game_is_measured_once_per_isomorphism_class() {
    let three = || Values::Set([0, 1, 2].map(Value::from).to_vec());
    // The known numbers of digraphs, of graphs, and of graphs and digraphs with three kinds of edge.
    for (values, symmetric, most, count) in [
        (Values::Class(Class::Aeg), false, 4, 1 + 3 + 16 + 218),
        (Values::Class(Class::Afg), true, 5, 1 + 2 + 4 + 11 + 34),
        (three(), true, 4, 1 + 3 + 10 + 66),
        (three(), false, 3, 1 + 6 + 138),
    ] {
        let catch =
            hunt(Quarry::function(|_| Ok(None)), None, values, symmetric, most).run(&Options::default()).unwrap();
        assert_eq!((catch.games, catch.exhaustive, catch.game.is_none()), (count, true, true));
    }
}

#[test]
fn the_smallest_games_in_which_every_optimum_is_blocked_are_found() {
    for (class, agents) in [(Class::Aeg, 4), (Class::Afg, 6)] {
        let hunt =
            Hunt { above: Some(1.0), ..hunt(Quarry::Stability, Some(Concept::Core), Values::Class(class), true, 7) };
        let catch = hunt.run(&Options::default()).unwrap();
        let case = Case::new(catch.game.unwrap(), Objective::Nash, false);
        assert_eq!((case.problem.game().agent_count(), catch.exhaustive), (agents, true));
        assert!(case.stable(Concept::Core).first().map(|best| best.1.clone()) < case.optimum());
    }
}

#[test]
fn local_search_finds_games_without_a_stable_partition_whatever_the_threads() {
    for concept in [Concept::Moves(Notion::Individual), Concept::Popular] {
        let mut hunt = hunt(Quarry::No(None), Some(concept), Space::default().values, false, 6);
        hunt.space.agents = 5..=6;
        let [one, two] = [1, 2]
            .map(|threads| hunt.run(&Options { threads: threads.try_into().ok(), ..Options::default() }).unwrap());
        assert_eq!((one.games, one.exhaustive), (two.games, false));
        assert_eq!(Case::new(one.game.unwrap(), Objective::Nash, false).stable(concept), []);
    }
}

#[test]
fn a_true_claim_is_confirmed_and_a_ratio_stays_within_its_guarantee() {
    // A symmetric game has a Nash stable partition, as each move raises the sum of the utilities.
    let claim = hunt(Quarry::No(None), Some(Notion::Nash.into()), Space::default().values, true, 4);
    let catch = claim.run(&Options::default()).unwrap();
    assert!(catch.exhaustive && catch.game.is_none());
    let catch =
        hunt(Quarry::Approximation, None, Values::Class(Class::Afg), false, 4).run(&Options::default()).unwrap();
    assert!(catch.exhaustive && catch.measure.is_some_and(|ratio| ratio > 1.0 && ratio <= 2.0), "{catch:?}");
}
