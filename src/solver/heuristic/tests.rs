use std::sync::Arc;

use super::anneal::Annealer;
use super::crossover;
use super::memetic::Memetic;
use super::polishing::Plateau;
use super::population::Population;
use crate::game::{Partition, Problem};
use crate::solver::search::{Anytime, Incumbent, Options, ScaledGame, Search};
use crate::testing::{Case, oracle_form, random_game, rng};

pub(super) fn case(seed: u64) -> Case {
    let case = if seed.is_multiple_of(2) { Case::in_teams(seed, 4..=7) } else { Case::random(seed, 7) };
    if seed % 5 == 1 { case.fractional(seed / 10) } else { case }
}

#[test]
fn relinking_leaves_no_one_wanting_who_is_content_in_the_guide() {
    let mut mended = 0;
    for seed in 0..200 {
        let problem = Problem::new(random_game(&mut rng(seed), 14), crate::Objective::NashSupport);
        let mut annealer = Annealer::new(&ScaledGame::for_goal(&problem, None), &Arc::default(), Default::default());
        let wanting = |annealer: &mut Annealer, labels: &[u32]| {
            annealer.start_from(labels, 1.0);
            Vec::from_iter((0..14).filter(|&agent| annealer.state.is_wanting(agent)))
        };
        annealer.descend_from(&Vec::from_iter(0..14), &crate::Stop::new());
        let (guide, own) = (annealer.best.clone(), Vec::from_iter((0..14).map(|agent| agent % 4)));
        let allowed = wanting(&mut annealer, &guide);
        mended += usize::from(wanting(&mut annealer, &own).len() > allowed.len());
        let relinked = crossover::relink(&own, &guide, &mut annealer.state);
        assert!(wanting(&mut annealer, &relinked).iter().all(|agent| allowed.contains(agent)), "seed {seed}");
    }
    assert!(mended > 100, "{mended}");
}

fn after_turns(
    problem: &Problem,
    start: Option<Partition>,
    turns: usize,
    make: impl Fn(&Search) -> Box<dyn Anytime>,
) -> Option<crate::Score> {
    let (scaled, incumbent, options) =
        (ScaledGame::for_goal(problem, None), Incumbent::new(problem, None), Options::default());
    start.map(|start| incumbent.offer(start));
    let search = Search::new(&scaled, None, &incumbent, &options);
    let mut algorithm = make(&search);
    (0..turns).for_each(|_| _ = algorithm.turn(&search).unwrap());
    incumbent.score()
}

#[test]
fn local_search_alone_nearly_always_finds_the_optimum() {
    let (mut sought, mut missed) = (0, 0);
    for seed in 0..150 {
        let case = case(seed);
        let problem = &case.problem;
        let is_measured = ScaledGame::for_goal(problem, None);
        let is_measured = is_measured.measures_objective() && is_measured.exact;
        let Some(optimum) = case.optimum().filter(|(_, value)| is_measured && *value > Default::default()) else {
            continue;
        };
        let found = after_turns(problem, None, 8, |_| Box::new(Memetic::new(&Arc::default(), 0, None)));
        sought += 1;
        missed += usize::from(found.as_ref().map(oracle_form) != Some(optimum));
    }
    assert!(sought > 30 && missed <= 1, "{missed} of {sought}");
}

#[test]
fn a_walk_on_the_plateau_nearly_always_pleases_as_many_as_can_be() {
    let (mut pleased, mut missed) = (0, 0);
    for seed in 0..12 {
        let limited = crate::Constraints { max_size: Some(3), ..Default::default() };
        let game = random_game(&mut rng(seed), 8).with_constraints(limited).unwrap();
        let case = Case::new(game, crate::Objective::NashSupport, false);
        let found = after_turns(&case.problem, Some(Partition::singletons(8)), 1, |search| {
            let population = Arc::<Population>::default();
            population.catch_up(search, &mut population.annealer(search, 0));
            Box::new(Plateau::new(&population, seed))
        });
        let most = case.optimum().unwrap().0;
        (pleased, missed) = (pleased + most, missed + most - found.unwrap().agents);
    }
    assert!(pleased > 40 && missed <= 1, "{missed} of {pleased}");
}

#[test]
fn a_subproblem_beside_other_coalitions_allows_exactly_what_completes_them() {
    let mut checked = 0;
    for seed in 0..300 {
        let case = case(seed);
        let admissible = case.admissible();
        let Some((partition, _)) = admissible.get(seed as usize % admissible.len().max(1)) else { continue };
        let (stays, freed) = partition.coalitions().split_at(partition.coalitions().len() / 2);
        let members: Vec<_> = itertools::sorted(freed.concat()).collect();
        let part = Case { problem: case.problem.around(partition, &members).0, ignore_friendless: false };
        let completions = admissible.iter().filter(|(other, _)| stays.iter().all(|it| other.coalitions().contains(it)));
        // The part has its quotas as sum rules, which the oracle does not see.
        let allowed = part.admissible().into_iter().filter(|(it, _)| part.problem.game().allows(it));
        assert_eq!(allowed.count(), completions.count(), "seed {seed}");
        checked += usize::from(!stays.is_empty());
    }
    assert!(checked > 60, "{checked}");
}
