//! Games under weighted sum rules, and every engine on them against brute force.

use std::collections::HashMap;

use itertools::{Itertools, iproduct};
use rand::RngExt;
use rand_pcg::Pcg64;

use super::SumRule;
use crate::game::{Agent, Concept, Constraints, Game, Notion, Objective, Partition, Problem, Stability, Value};
use crate::solver::search::Parameters;
use crate::study::stability::{Blocking, blocking_coalition};
use crate::testing::{Case, OracleScore, fits, game_from, oracle_form, rng, sizes_fit};
use crate::{Engine, Method, Options, Status, solve};

/// A problem under sum rules, with an oracle that keeps its own copy of them.
pub(crate) struct Weighted {
    pub problem: Problem,
    /// The same without the rules.
    plain: Case,
    /// Each agent's weight, the least and the most.
    rules: Vec<(Vec<i64>, i64, i64)>,
}

impl Weighted {
    /// Up to `most` agents, under any other constraints, objective and utility.
    pub(crate) fn random(seed: u64, most: usize) -> Self {
        let plain = match seed % 5 {
            0 => Case::in_teams(seed, 2..=most),
            1 => Case::with_twins(seed, 3..=most),
            2 => Case::in_parts(seed, most),
            _ => Case::random(seed, most),
        };
        Self::new(if seed % 7 < 2 { plain.fractional(seed) } else { plain }, &mut rng(!seed))
    }

    /// A game in which nothing but the rules matters.
    pub(crate) fn indifferent(seed: u64, most: usize) -> Self {
        let rng = &mut rng(!seed);
        let game = game_from(rng.random_range(2..=most), |_, _| Value::ONE);
        Self::new(Case::new(game, Objective::Utilitarian, false), rng)
    }

    /// The bounds are drawn around the sums of some partition, so that they are tight and yet often met.
    fn new(plain: Case, rng: &mut Pcg64) -> Self {
        let game = plain.problem.game();
        let (n, count) = (game.agent_count(), game.agent_count().div_ceil(rng.random_range(2..=3)));
        let planted = Partition::from_labels((0..n).map(|agent| agent % count));
        let rule = |rng: &mut Pcg64| {
            let palettes: [&[i64]; 7] =
                [&[1, 2, 3], &[-1, 1], &[-3, -1, 0, 2, 5], &[-2, -1, 0], &[0, 1], &[0, 3], &[-1 << 40, 1, 1 << 40]];
            let palette = palettes[rng.random_range(0..palettes.len())];
            let weights = (0..n).map(|_| palette[rng.random_range(0..palette.len())]).collect_vec();
            let sums = planted.coalitions().iter().map(|members| members.iter().map(|it| weights[it.index()]).sum());
            let (least, most): (i64, i64) = sums.minmax().into_option().unwrap();
            let (least, most) = match rng.random_range(0..8) {
                0 | 1 => (i64::MIN, most),
                2 | 3 => (least, i64::MAX),
                4 => (least + 1, most + 1),
                5 => (least - 1, most + 1),
                _ => (least, most),
            };
            (weights, least, most)
        };
        let rules = (0..1 + usize::from(rng.random_bool(0.3))).map(|_| rule(rng)).collect_vec();
        let sums =
            rules.iter().map(|(weights, least, most)| SumRule::new(game.agents().zip(weights.clone()), *least, *most));
        let Case { problem, .. } =
            Case::new(game.with_sums(sums.collect()), plain.problem.objective(), plain.ignore_friendless);
        Self { problem, plain, rules }
    }

    fn game(&self) -> &Game {
        self.problem.game()
    }

    fn allows(&self, members: &[Agent]) -> bool {
        let sum = |weights: &[i64]| members.iter().map(|member| weights[member.index()]).sum::<i64>();
        fits(self.game(), members.iter().map(|member| 1 << member.index()).sum())
            && self.rules.iter().all(|(weights, least, most)| (*least..=*most).contains(&sum(weights)))
    }

    /// Whether the partition meets the rules and the constraints.
    pub(crate) fn fits(&self, partition: &Partition) -> bool {
        partition.coalitions().iter().all(|members| self.allows(members))
            && sizes_fit(self.game(), partition.coalitions().iter().map(Vec::len).collect())
    }

    /// The individually rational partitions that fit, and that are stable if a concept is given.
    pub(crate) fn admissible(&self, concept: Option<Concept>) -> Vec<(Partition, OracleScore)> {
        let is_stable = |partition: &Partition| match concept {
            None => true,
            Some(Concept::Moves(notion)) => self.first_mover(partition, notion).is_none(),
            Some(_) => self.blocking_sets(partition).is_empty(),
        };
        self.plain.admissible().into_iter().filter(|(it, _)| self.fits(it) && is_stable(it)).collect()
    }

    fn first_mover(&self, before: &Partition, notion: Notion) -> Option<Agent> {
        let (game, old) = (self.game(), self.game().utilities(before));
        let deviates = |&(mover, target): &(Agent, usize)| {
            let after = Partition::from_labels(
                game.agents().map(|it| if it == mover { target } else { before.position_of(it) }),
            );
            let new = game.utilities(&after);
            let none_loses =
                |members: &[Agent]| members.iter().all(|member| new[member.index()] >= old[member.index()]);
            new[mover.index()] > old[mover.index()]
                && self.fits(&after)
                && (!notion.needs_welcome() || none_loses(after.coalition_of(mover)))
                && (!notion.needs_release() || none_loses(before.coalition_of(mover)))
        };
        iproduct!(game.agents(), 0..=before.coalitions().len()).find(deviates).map(|(mover, _)| mover)
    }

    /// Only the size of the largest room limits a blocking coalition, which is why the game's bounds are asked.
    fn blocking_sets(&self, partition: &Partition) -> Vec<Vec<Agent>> {
        let (game, now) = (self.game(), self.game().utilities(partition));
        let blocks = |members: &Vec<Agent>| {
            (game.size_floor()..=game.size_limit()).contains(&members.len())
                && self.allows(members)
                && members.iter().all(|&member| game.utility(member, members) > now[member.index()])
        };
        game.agents().powerset().filter(blocks).collect()
    }

    /// Some partitions that fit, and need not be individually rational.
    fn some_partitions(&self, seed: u64) -> Vec<Partition> {
        let (rng, n) = (&mut rng(seed), self.game().agent_count());
        let drawn = (0..40).map(|turn| Partition::from_labels((0..n).map(|_| rng.random_range(0..=turn % n))));
        drawn.filter(|partition| self.fits(partition)).unique().take(3).collect()
    }
}

fn unaided(engine: Engine) -> Options {
    Options {
        engine,
        parameters: Parameters::default().unaided().into(),
        threads: 1.try_into().ok(),
        ..Options::default()
    }
}

#[test]
fn every_engine_finds_the_optimum() {
    let (mut methods, mut lowered) = (Vec::new(), 0);
    for seed in 0..300 {
        let weighted = Weighted::random(seed, 7);
        let best = weighted.admissible(None).into_iter().map(|(_, score)| score).max();
        lowered += usize::from(best.is_some() && best != weighted.plain.optimum());
        for options in [Options::default(), unaided(Engine::Price), unaided(Engine::Sat)] {
            let solution = solve(&weighted.problem, &options).unwrap();
            assert!(matches!(solution.status, Status::Optimal | Status::Infeasible), "seed {seed}");
            assert_eq!(solution.score.as_ref().map(oracle_form), best, "seed {seed}, {:?}", options.engine);
            methods.push(solution.method);
        }
    }
    for method in [Method::Presolve, Method::Price, Method::Sat] {
        assert!(methods.iter().filter(|&&used| used == method).count() > 40, "{method:?}");
    }
    assert!(lowered > 30, "{lowered}");
}

#[test]
fn pricing_finds_the_best_stable_partition() {
    for seed in 0..200 {
        let (weighted, concept) = (Weighted::random(seed, 6), Concept::ALL[rng(seed).random_range(0..5)]);
        let best = weighted.admissible(Some(concept)).into_iter().map(|(_, score)| score).max();
        let solution = solve(&weighted.problem.clone().stable_under(concept), &unaided(Engine::Price)).unwrap();
        assert_eq!(solution.score.as_ref().map(oracle_form), best, "seed {seed}");
    }
}

#[test]
fn pricing_in_several_vectors_agrees_with_dynamic_programming() {
    /// The best sum over the agents who are not `taken`, given each allowed coalition's set and sum.
    fn best(coalitions: &[(u32, i64)], taken: u32, known: &mut HashMap<u32, Option<i64>>) -> Option<i64> {
        if let Some(&found) = known.get(&taken) {
            return found;
        }
        let open = coalitions.iter().filter(|(set, _)| set & taken == 0 && set >> taken.trailing_ones() & 1 == 1);
        let found = open.filter_map(|(set, sum)| Some(sum + best(coalitions, taken | set, known)?)).max();
        *known.entry(taken).or_insert(found)
    }
    let (n, mut feasible) = (18, 0);
    for seed in 0..10 {
        let rng = &mut rng(seed);
        let game = game_from(n, |_, _| rng.random_range(-2..=9).into());
        let game = game.with_constraints(Constraints { max_size: Some(3), ..Constraints::default() }).unwrap();
        let weighted = Weighted::new(Case::new(game.clone(), Objective::Utilitarian, false), rng);
        let with_sum = |members: Vec<Agent>| {
            let utility = |&member: &Agent| game.utility(member, &members).to_i64().filter(|&utility| utility >= 0);
            Some((members.iter().map(|it| 1 << it.index()).sum(), members.iter().map(utility).sum::<Option<_>>()?))
        };
        let allowed = (1..=3).flat_map(|size| game.agents().combinations(size)).filter(|it| weighted.allows(it));
        let expected = best(&allowed.filter_map(with_sum).collect_vec(), 0, &mut [((1 << n) - 1, Some(0))].into());
        let found = solve(&weighted.problem, &unaided(Engine::Price)).unwrap().score;
        assert_eq!(found.map(|score| score.value), expected.map(Value::from), "seed {seed}");
        feasible += usize::from(expected.is_some());
    }
    assert!(feasible > 4, "{feasible}");
}

#[test]
fn deviations_and_blocking_coalitions_are_those_of_the_definitions() {
    let (mut movers, mut blocked) = ([0, 0], [0, 0]);
    for seed in 0..400 {
        let weighted = Weighted::random(seed, 6);
        for partition in weighted.some_partitions(seed) {
            let stability = Stability::of(weighted.game(), &partition);
            for notion in Notion::ALL {
                let expected = weighted.first_mover(&partition, notion);
                assert_eq!(stability.deviation(notion).map(|found| found.agent), expected, "seed {seed}");
                movers[usize::from(expected.is_some())] += 1;
            }
            let sets = weighted.blocking_sets(&partition);
            match blocking_coalition(weighted.game(), &partition, &unaided(Engine::Auto)).unwrap() {
                Blocking::By(members) => assert!(sets.contains(&members), "seed {seed}"),
                found => assert!(found == Blocking::None && sets.is_empty(), "seed {seed}"),
            }
            blocked[usize::from(sets.is_empty())] += 1;
        }
    }
    assert!(movers.iter().chain(&blocked).all(|&count| count > 50), "{movers:?} {blocked:?}");
}
