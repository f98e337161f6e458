//! Rooms, seats, balance and shares against an oracle that tries every placement. `ROOM_SEEDS=0..50000` runs more games.

use itertools::Itertools;
use rand::RngExt;
use rand_pcg::Pcg64;
use std::sync::{Arc, Mutex};

use crate::certificate::{Question, Verdict};
use crate::export::{Layout, Settings};
use crate::game::{Notion, Stability};
use crate::solver::search::{Engine, Method, Parameters};
use crate::{Agent, Balance, Constraints, Game, GameBuilder, Objective, Options, Partition, Problem, Quota, Room};
use crate::{Progress, Status, Stop, read_game_bytes, solve, write_game};

/// The game in plain numbers. Without rooms, a place is just a label.
struct Case {
    people: usize,
    values: Vec<Vec<i64>>,
    rules: Constraints,
    objective: Objective,
}

fn seeds(count: u64) -> std::ops::Range<u64> {
    let given = std::env::var("ROOM_SEEDS").ok();
    given.and_then(|it| it.split_once("..").map(|(a, b)| a.parse().unwrap()..b.parse().unwrap())).unwrap_or(0..count)
}

fn some(rng: &mut Pcg64, people: usize, chance: f64) -> Vec<Agent> {
    (0..people).filter(|_| rng.random_bool(chance)).map(Agent::new).collect()
}

fn quota(rng: &mut Pcg64, people: usize) -> Quota {
    let min = rng.random_range(0..2);
    Quota::new(some(rng, people, 0.5), min, min + rng.random_range(0..3))
}

impl Case {
    fn new(seed: u64) -> Self {
        let rng = &mut <Pcg64 as rand::SeedableRng>::seed_from_u64(seed);
        let (people, rooms) =
            (rng.random_range(2..=6), if seed.is_multiple_of(6) { 0 } else { rng.random_range(1..=3) });
        let (density, low) = ([0.0, 0.0, 0.2, 0.8][rng.random_range(0..4)], [1, 0, 0, -2][rng.random_range(0..4)]);
        let (top, default) = ([2, 5, 40_000_000][rng.random_range(0..3)], [0, 0, 0, 1][rng.random_range(0..4)]);
        let (is_valued, are_wanted) = ((0..rooms).map(|_| rng.random_bool(0.4)).collect_vec(), rng.random_bool(0.85));
        let mut value = |from: usize, to: usize| match (from < people, to < people) {
            (true, true) if from != to && (rooms == 0 || rng.random_bool(density)) => rng.random_range(-2..=4),
            (true, true) if from != to && density > 0.0 => default,
            (true, false) if are_wanted => rng.random_range(low..=top),
            (false, true) if is_valued[from - people] => rng.random_range(low..=top.min(5)),
            _ => 0,
        };
        let values = (0..people + rooms).map(|from| (0..people + rooms).map(|to| value(from, to)).collect()).collect();
        let room = |rng: &mut Pcg64| {
            let (min, is_plain) = ([0, 0, 1, 2, 3][rng.random_range(0..5)], rng.random_bool(0.7));
            Room {
                min,
                max: rng.random_bool(0.7).then(|| min + rng.random_range(0..5)),
                optional: rng.random_bool(0.6),
                pinned: some(rng, people, if is_plain { 0.0 } else { 0.1 }),
                barred: some(rng, people, if is_plain { 0.0 } else { 0.2 }),
                quotas: Vec::from_iter((!is_plain && rng.random_bool(0.5)).then(|| quota(rng, people))),
            }
        };
        let mut rules = Constraints { rooms: (0..rooms).map(|_| room(rng)).collect(), ..Constraints::default() };
        let pair = |rng: &mut Pcg64| (Agent::new(0), Agent::new(rng.random_range(1..people)));
        for _ in 0..rng.random_range(0..3) + usize::from(rooms == 0) {
            match rng.random_range(0..12) {
                0 => rules.max_coalitions = Some(rng.random_range(1..4)),
                1 => rules.max_size = Some(rng.random_range(2..6)),
                2 => rules.min_size = Some(rng.random_range(2..4)),
                3 if rules.seats.is_empty() => rules.groups = Some(rng.random_range(1..4)),
                4 => rules.together.push(pair(rng)),
                5 => rules.apart.push(pair(rng)),
                6 => rules.quotas.push(quota(rng, people)),
                7 | 8 if rules.groups.is_none() => {
                    rules.seats = some(rng, people, 0.3).into_iter().map(|it| (it, 2)).collect()
                }
                9 => rules.shares.push(some(rng, people, 0.5)),
                _ => {
                    let marks = some(rng, people, 0.9).into_iter().map(|it| (it, rng.random_range(1..7).into()));
                    rules.balance.push(Balance::new(marks.collect(), rng.random_range(0..3).into()));
                }
            }
        }
        Self { people, values, rules, objective: Objective::ALL[[0, 0, 0, 1, 2, 3][rng.random_range(0..6)]] }
    }

    fn problem(&self) -> Problem {
        let (mut builder, mut others) = (GameBuilder::new((0..self.people).map(|it| format!("a{it}"))), Vec::new());
        builder.default_value(self.values[0][1]).constraints(Constraints { rooms: Vec::new(), ..self.rules.clone() });
        for (from, to) in (0..self.values.len()).cartesian_product(0..self.values.len()).filter(|(a, b)| a != b) {
            let entry = (Agent::new(from), Agent::new(to), self.values[from][to].into());
            match (from < self.people, to < self.people) {
                (true, true) => _ = builder.set(entry.0, entry.1, entry.2),
                (false, false) => {}
                _ => others.push(entry),
            }
        }
        let rooms = self.rules.rooms.iter().enumerate().map(|(at, room)| (format!("r{at}"), room.clone())).collect();
        Problem::new(builder.build().unwrap().with_rooms(rooms, others).unwrap(), self.objective)
    }

    fn places(&self) -> usize {
        if self.rules.rooms.is_empty() { self.people } else { self.rules.rooms.len() }
    }

    fn partition(&self, places: &[usize]) -> Partition {
        Partition::from_labels(places.iter().copied().chain(0..self.rules.rooms.len()))
    }

    fn allows(&self, places: &[usize]) -> bool {
        let (rules, n) = (&self.rules, self.people);
        let fits = |place: usize| {
            let count = |set: &[Agent]| set.iter().filter(|it| places[it.index()] == place).count();
            let size = places.iter().filter(|&&it| it == place).count();
            let seats = size + rules.seats.iter().filter(|it| places[it.0.index()] == place).count();
            let room = rules.rooms.get(place).cloned().unwrap_or_default();
            let is_near = |rule: &Balance| {
                let marks =
                    rule.values.iter().map(|(who, mark)| (places[who.index()] == place, mark.to_i64().unwrap()));
                let [own, all] =
                    [true, false].map(|only| marks.clone().filter(|it| it.0 || !only).map(|it| it.1).collect_vec());
                let (few, many) = (own.len() as i64, all.len() as i64);
                (own.iter().sum::<i64>() * many - all.iter().sum::<i64>() * few).abs()
                    <= rule.within.to_i64().unwrap() * few * many
            };
            let is_fine = (room.min.max(rules.min_size.unwrap_or(0))
                ..=room.max.unwrap_or(99).min(rules.max_size.unwrap_or(99)))
                .contains(&seats)
                && rules.groups.is_none_or(|groups| (n / groups..=n.div_ceil(groups)).contains(&size))
                && rules.quotas.iter().chain(&room.quotas).all(|it| (it.min..=it.max).contains(&count(&it.agents)))
                && rules
                    .shares
                    .iter()
                    .all(|set| (count(set) as f64 - (set.len() * size) as f64 / n as f64).abs() < 0.999)
                && rules.balance.iter().all(is_near);
            count(&room.pinned) == room.pinned.len()
                && count(&room.barred) == 0
                && if size == 0 { room.optional || room.min == 0 } else { is_fine }
        };
        let used = places.iter().unique().count();
        (0..self.places()).all(fits)
            && used <= rules.max_coalitions.unwrap_or(n)
            && used == rules.groups.unwrap_or(used)
            && rules.together.iter().all(|(a, b)| places[a.index()] == places[b.index()])
            && rules.apart.iter().all(|(a, b)| places[a.index()] != places[b.index()])
    }

    /// Those of the people, and of the rooms that have values.
    fn utilities(&self, places: &[usize]) -> Vec<i64> {
        let all = places.iter().copied().chain(0..self.rules.rooms.len()).collect_vec();
        let counted = (0..all.len()).filter(|&it| it < self.people || self.values[it].iter().any(|&value| value != 0));
        counted
            .map(|it| (0..all.len()).filter(|&other| all[other] == all[it]).map(|other| self.values[it][other]).sum())
            .collect()
    }

    fn score(&self, places: &[usize]) -> Option<(usize, num_bigint::BigInt)> {
        let mut utilities =
            self.allows(places).then(|| self.utilities(places)).filter(|all| all.iter().all(|&it| it >= 0))?;
        utilities.retain(|&it| it > 0 || self.objective != Objective::NashSupport);
        let value = match self.objective {
            Objective::Utilitarian => utilities.iter().sum::<i64>().into(),
            Objective::Egalitarian => (*utilities.iter().min()?).into(),
            _ => utilities.iter().map(|&it| num_bigint::BigInt::from(it)).product(),
        };
        Some((utilities.len(), value))
    }

    fn placements(&self) -> impl Iterator<Item = Vec<usize>> {
        let all = (0..self.people).map(|it| 0..if self.rules.rooms.is_empty() { it + 1 } else { self.places() });
        all.multi_cartesian_product()
    }

    fn optimum(&self) -> Option<(usize, String)> {
        self.placements()
            .filter_map(|places| self.score(&places))
            .max()
            .map(|(agents, value)| (agents, value.to_string()))
    }
}

#[test]
fn every_engine_finds_the_optimum_of_brute_force_and_no_bound_is_below_it() {
    let (mut methods, mut infeasible) = (Vec::new(), 0);
    for seed in seeds(1200) {
        let case = Case::new(seed);
        let (problem, optimum) = (case.problem(), case.optimum());
        let unaided = || Parameters { subsets: false, ..Parameters::default().unaided() };
        for (engine, parameters) in [
            (Engine::Auto, Parameters { subsets: seed % 2 == 0, ..Parameters::default() }),
            (Engine::Auto, Parameters::random(seed)),
            (Engine::Price, Parameters { few_coalitions: 0.0, hosted_pricing: seed % 3 > 0, ..unaided() }),
            (Engine::Sat, unaided()),
        ] {
            let lowest = Arc::new(Mutex::new(f64::INFINITY));
            let seen = Arc::clone(&lowest);
            let watch = move |it: Progress| seen.lock().map(|mut lowest| *lowest = lowest.min(it.upper_bound)).unwrap();
            let options = Options {
                engine,
                parameters: parameters.into(),
                progress: Some(Arc::new(watch)),
                ..Options::default()
            };
            let found = solve(&problem, &options).unwrap();
            assert_eq!(
                found.status,
                if optimum.is_some() { Status::Optimal } else { Status::Infeasible },
                "{seed} {engine:?}"
            );
            assert_eq!(found.score.as_ref().map(|it| (it.agents, it.value.to_string())), optimum, "{seed} {engine:?}");
            assert!(
                found.score.is_none_or(|best| problem.welfare(&best) <= *lowest.lock().unwrap() * (1.0 + 1e-12)),
                "{seed}"
            );
            methods.push(found.method);
        }
        infeasible += usize::from(optimum.is_none());
    }
    let settled = |method| methods.iter().filter(|&&it| it == method).count();
    assert!(
        [Method::Equilibrium, Method::Price, Method::Sat].map(settled).iter().all(|&it| it > 60) && infeasible > 100
    );
}

#[test]
fn scores_deviations_and_files_follow_the_definitions() {
    let mut deviations = 0;
    for seed in seeds(600) {
        let (case, mut text) = (Case::new(seed), Vec::new());
        write_game(case.problem().game(), &mut text).unwrap();
        let problem =
            Problem::new(read_game_bytes("game.json", text, &Default::default()).unwrap().game, case.objective);
        for places in case.placements() {
            let score = problem.score(&case.partition(&places)).map(|it| (it.agents, it.value.to_string()));
            assert_eq!(
                score,
                case.score(&places).map(|(agents, value)| (agents, value.to_string())),
                "{seed} {places:?}"
            );
            if score.is_some() && problem.game().has_rooms() {
                let gains = |(who, place): (usize, usize)| {
                    let moved = [&places[..who], &[place], &places[who + 1..]].concat();
                    case.allows(&moved) && case.utilities(&moved)[who] > case.utilities(&places)[who]
                };
                let expected = (0..case.people).cartesian_product(0..case.places()).any(gains);
                let found = Stability::of(problem.game(), &case.partition(&places));
                assert_eq!(found.deviation(Notion::Nash).is_some(), expected, "{seed} {places:?}");
                deviations += usize::from(expected);
            }
        }
    }
    assert!(deviations > 1000, "{deviations}");
}

#[test]
fn certificates_and_formulas_verify_and_a_worse_partition_is_never_certified() {
    let holds = |game: &Game, text: &[u8]| {
        let verdict = Question::as_recorded(game, text).and_then(|question| question.verify(text, &Stop::new()));
        matches!(verdict, Ok(Verdict::Holds(_)))
    };
    let mut forged = 0;
    // In the last game, the optimum leaves a room empty beside a quota with a minimum.
    for seed in seeds(700).chain([1839]) {
        let case = Case::new(seed);
        let problem = case.problem();
        let text =
            super::certified::solve(&problem, &Options::default()).unwrap().certificate.unwrap().text().to_owned();
        assert!(holds(problem.game(), text.as_bytes()), "{seed}");
        let best = case.placements().filter_map(|it| case.score(&it)).max();
        if let Some(claim) = text.lines().find(|line| line.starts_with("claim optimal")) {
            let others = case.placements().filter(|places| case.score(places) != best);
            for places in others
                .sorted_by_cached_key(|places| case.score(places))
                .rev()
                .take(2)
                .chain(case.placements().find(|it| !case.allows(it)))
            {
                let lie = format!("claim optimal {}", case.partition(&places).labels().iter().format(" "));
                assert!(!holds(problem.game(), text.replace(claim, &lie).as_bytes()), "{seed} {places:?}");
                forged += 1;
            }
        }
        let layout = [Layout::Priced, Layout::Assignment, Layout::Coalitions][seed as usize % 3];
        let (settings, mut formula) = (Settings { layout, ..Settings::default() }, Vec::new());
        super::export::write(&problem.with_objective(Objective::Nash), &settings, &mut formula).unwrap();
        assert!(holds(problem.game(), &formula), "{seed}");
    }
    assert!(forged > 500, "{forged}");
}
