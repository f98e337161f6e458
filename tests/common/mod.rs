//! Seeded small games and a brute-force oracle that shares no arithmetic with the solver.

// Each test program uses its own part of this module.
#![allow(dead_code)]

pub mod stability;
mod subsets;

use hedonash::{Agent, Constraints, Game, GameBuilder, Objective, Partition, Problem, Quota, Score, Utility, Value};
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

pub const OBJECTIVES: [Objective; 4] =
    [Objective::Nash, Objective::NashSupport, Objective::Utilitarian, Objective::Egalitarian];

/// The number of agents that a value is taken over, and the value.
pub type OracleScore = (usize, BigRational);

pub fn rng(seed: u64) -> Pcg64 {
    Pcg64::seed_from_u64(seed)
}

pub fn rational(value: &Value) -> BigRational {
    value.to_string().parse().unwrap()
}

pub fn oracle_form(score: &Score) -> OracleScore {
    (score.agents, rational(&score.value))
}

/// A game among `a0`, `a1`, ... with these values.
pub fn game_from(n: usize, mut value: impl FnMut(usize, usize) -> Value) -> Game {
    let mut builder = GameBuilder::new((0..n).map(|i| format!("a{i}")));
    for (i, j) in itertools::iproduct!(0..n, 0..n).filter(|(i, j)| i != j) {
        builder.set(Agent::new(i), Agent::new(j), value(i, j));
    }
    builder.build().unwrap()
}

/// A game without constraints, from one of a dozen families of values.
pub fn random_game(rng: &mut Pcg64, n: usize) -> Game {
    let family = rng.random_range(0..12);
    let symmetric = rng.random_bool(if family < 3 { 0.7 } else { 0.3 });
    let density = rng.random_range(0.3..0.95);
    let size = n as i64;
    let firms = 1 + n / 4;
    let mut draw = |i: usize, j: usize| -> Value {
        let friendly = rng.random_bool(density);
        match family {
            0 | 1 => (if friendly { 1 } else { -size }).into(),
            2 => (if rng.random_bool(density / 2.0) { size } else { -1 }).into(),
            3 => rng.random_range(-10..=10).into(),
            4 => rng.random_range(-4..=10).into(),
            5 => rng.random_range(-1..=2).into(),
            6 => format!("{}/{}", rng.random_range(-6..=9), rng.random_range(1..=7)).parse().unwrap(),
            7 => (if rng.random_bool(density / 2.0) { rng.random_range(-2..=5) } else { 0 }).into(),
            // Products of these differ by less than a double can see.
            8 => ((1_000_000_000 + rng.random_range(-2..=2)) * if friendly { 1 } else { -size }).into(),
            9 => ((1_000_000_000 + rng.random_range(-2..=2)) * if friendly { 1 } else { -1 }).into(),
            10 => format!("{}e{}", rng.random_range(-2..=4), [-12, 0, 0, 12][rng.random_range(0..4)]).parse().unwrap(),
            _ if (i < firms) != (j < firms) => rng.random_range(0..=2).into(),
            _ => (if i < firms { -2 * size - 1 } else { 0 }).into(),
        }
    };
    let values: Vec<Vec<Value>> = (0..n).map(|i| (0..n).map(|j| draw(i, j)).collect()).collect();
    let mut builder = GameBuilder::new((0..n).map(|i| format!("a{i}")));
    builder.default_value(values[rng.random_range(0..n)][rng.random_range(0..n)].clone());
    for (i, j) in itertools::iproduct!(0..n, 0..n).filter(|(i, j)| i != j) {
        let value = if symmetric { &values[i.min(j)][i.max(j)] } else { &values[i][j] };
        builder.set(Agent::new(i), Agent::new(j), value.clone());
    }
    builder.build().unwrap()
}

/// Any mix of bounds and pairs, or none.
// Outside the crate, `Constraints` cannot be written as a literal.
#[allow(clippy::field_reassign_with_default)]
pub fn random_constraints(rng: &mut Pcg64, n: usize) -> Constraints {
    let mut constraints = Constraints::default();
    constraints.max_coalitions = rng.random_bool(0.3).then(|| rng.random_range(1..=n.min(4)));
    constraints.max_size = rng.random_bool(0.35).then(|| rng.random_range(1..=n.min(4)) + rng.random_range(0..2));
    constraints.min_size = rng.random_bool(0.15).then(|| rng.random_range(1..=3));
    for pairs in [&mut constraints.together, &mut constraints.apart] {
        while n > 1 && rng.random_bool(0.15) {
            let a = rng.random_range(0..n);
            pairs.push((Agent::new(a), Agent::new((a + rng.random_range(1..n)) % n)));
        }
    }
    constraints
}

/// Adds one or two attributes that a coalition must agree in, each with up to three entries and some agents without one.
pub fn add_attributes(rng: &mut Pcg64, n: usize, constraints: &mut Constraints) {
    for _ in 0..rng.random_range(1..=2) {
        let mut sets = vec![Vec::new(); rng.random_range(3..=4)];
        for agent in (0..n).map(Agent::new) {
            let entry = rng.random_range(0..sets.len());
            sets[entry].push(agent);
        }
        sets.pop();
        constraints.alike.push(sets);
    }
}

/// Adds even groups, rooms or quotas, and at least one of them.
pub fn add_team_rules(rng: &mut Pcg64, n: usize, constraints: &mut Constraints) {
    let kinds = rng.random_range(1..8);
    let count = rng.random_range(1..=n.div_ceil(2) + 1);
    if kinds & 1 == 1 {
        constraints.groups = Some(count);
    }
    if kinds & 2 == 2 && (kinds & 1 == 0 || rng.random_bool(0.2)) {
        constraints.capacities = (0..count).map(|_| rng.random_range(1..=2 * n.div_ceil(count) + 1)).collect();
    }
    while kinds & 4 == 4 && (constraints.quotas.is_empty() || rng.random_bool(0.3)) {
        let agents: Vec<Agent> = (0..n).filter(|_| rng.random_bool(0.5)).map(Agent::new).collect();
        let (min, max) = match rng.random_range(0..3) {
            0 => (0, rng.random_range(1..=2)),
            1 => (1, n),
            _ => (agents.len() / count, agents.len().div_ceil(count)),
        };
        constraints.quotas.push(Quota::new(agents, min, max));
    }
}

/// A problem with what the oracle needs to know about it.
#[derive(Debug)]
pub struct Case {
    pub problem: Problem,
    pub ignore_friendless: bool,
}

impl Case {
    pub fn new(game: Game, objective: Objective, ignore_friendless: bool) -> Self {
        let problem = Problem::new(game, objective);
        Self { problem: if ignore_friendless { problem.ignoring_friendless() } else { problem }, ignore_friendless }
    }

    /// Up to `most` agents, mostly many, under any constraints and objective; half are Nash.
    pub fn random(seed: u64, most: usize) -> Self {
        let rng = &mut rng(seed);
        let n = rng.random_range(1..=most).max(rng.random_range(1..=most));
        let game = random_game(rng, n).with_constraints(random_constraints(rng, n)).unwrap();
        let objective = OBJECTIVES[rng.random_range(0..6usize).saturating_sub(2)];
        Self::new(game, objective, rng.random_bool(0.2))
    }

    /// Up to `most` agents in up to three groups that like no one outside their own, under pairs and size limits.
    pub fn in_parts(seed: u64, most: usize) -> Self {
        let rng = &mut rng(seed);
        let n = rng.random_range(2..=most);
        let (base, outside) = (random_game(rng, n), Value::from(-rng.random_range(0..2)));
        let groups: Vec<(usize, bool)> = (0..n).map(|_| (rng.random_range(0..3), rng.random_bool(0.8))).collect();
        let value = |i: usize, j: usize| {
            if groups[i] == groups[j] && groups[i].1 { base.value(Agent::new(i), Agent::new(j)) } else { &outside }
                .clone()
        };
        let mut constraints = random_constraints(rng, n);
        (constraints.max_coalitions, constraints.min_size) = (None, None);
        let game = game_from(n, value).with_constraints(constraints).unwrap();
        Self::new(game, OBJECTIVES[rng.random_range(0..4)], rng.random_bool(0.7))
    }

    /// As [`Case::random`], under even groups, rooms, quotas or attributes, and mostly no other constraints.
    pub fn in_teams(seed: u64, sizes: std::ops::RangeInclusive<usize>) -> Self {
        let rng = &mut rng(seed);
        let n = rng.random_range(sizes);
        let mut constraints = if rng.random_bool(0.3) { random_constraints(rng, n) } else { Constraints::default() };
        if seed % 4 < 3 || rng.random_bool(0.3) {
            add_team_rules(rng, n, &mut constraints);
        }
        if seed % 4 == 3 {
            add_attributes(rng, n, &mut constraints);
        }
        let game = random_game(rng, n).with_constraints(constraints).unwrap();
        Self::new(game, OBJECTIVES[rng.random_range(0..4)], rng.random_bool(0.2))
    }

    /// A game in which values depend only on the agents' types, so that it is full of twins and of ties.
    /// Some have one value that differs by a hair.
    pub fn with_twins(seed: u64, sizes: std::ops::RangeInclusive<usize>) -> Self {
        let rng = &mut rng(seed);
        let (n, kinds) = (rng.random_range(sizes), rng.random_range(1..=5));
        let types: Vec<usize> = (0..n).map(|_| rng.random_range(0..kinds)).collect();
        let palettes: [&[&str]; 4] = [
            &["1", "1", "-99"],
            &["-9", "-1", "0", "1", "2", "3"],
            &["0", "2", "3"],
            &["-0.333333333333333", "0.333333333333333", "0.666666666666667", "1"],
        ];
        let palette = palettes[rng.random_range(0..4)];
        let values: Vec<Value> =
            (0..25).map(|_| palette[rng.random_range(0..palette.len())].parse().unwrap()).collect();
        let hair: Value = if rng.random_bool(0.3) { "1e-9" } else { "0" }.parse().unwrap();
        let game =
            game_from(n, |i, j| &values[types[i] * 5 + types[j]] + if (i, j) == (0, 1) { &hair } else { &Value::ZERO });
        let mut constraints = random_constraints(rng, n);
        if rng.random_bool(0.4) {
            constraints.max_coalitions = Some(rng.random_range(2..=2 + n / 3));
        }
        let objective = OBJECTIVES[rng.random_range(0..6usize).saturating_sub(2)];
        Self::new(game.with_constraints(constraints).unwrap(), objective, rng.random_bool(0.2))
    }

    /// Values far beyond the range of a double, or that differ by less than it can see: vetoes of agents who like no
    /// one, rows on scales of their own, and parts of the game that are worth next to nothing.
    pub fn extreme(seed: u64, most: usize) -> Self {
        let rng = &mut rng(seed);
        let n = rng.random_range(3..=most);
        let base = random_game(rng, n);
        let scales = ["1", "1", "1e-900", "1e-320", "1e309", "1e900", "1.00000000000000000000001"];
        let mut scale = |_| scales[rng.random_range(0..scales.len())].parse::<Value>().unwrap();
        let (of_row, of_cell): (Vec<_>, Vec<_>) = ((0..n).map(&mut scale).collect(), (0..n * n).map(scale).collect());
        let (is_friendless, by_cell) = (rng.random_range(0..1u32 << n) & rng.random::<u32>(), rng.random_range(0..3));
        let game = game_from(n, |i, j| {
            let value = base.value(Agent::new(i), Agent::new(j));
            let has_own_scale = by_cell == 2 || by_cell == 1 && value.is_negative();
            match is_friendless >> i & 1 == 1 && value.is_positive() {
                true => Value::ZERO,
                false => value * if has_own_scale { &of_cell[i * n + j] } else { &of_row[i] },
            }
        });
        let game = game.with_constraints(random_constraints(rng, n)).unwrap();
        Self::new(game, OBJECTIVES[rng.random_range(0..6usize).abs_diff(2)], rng.random_bool(0.5))
    }

    /// The same case under fractional utilities, or for every other number under modified fractional ones.
    pub fn fractional(&self, number: u64) -> Self {
        let utility = [Utility::Fractional, Utility::ModifiedFractional][number as usize % 2];
        Self::new(self.problem.game().with_utility(utility), self.problem.objective(), self.ignore_friendless)
    }

    /// The best score, or `None` if no partition fits.
    pub fn optimum(&self) -> Option<OracleScore> {
        self.admissible().into_iter().map(|(_, score)| score).max()
    }

    /// Every individually rational partition within the constraints, with its score.
    pub fn admissible(&self) -> Vec<(Partition, OracleScore)> {
        self.partitions(self.problem.demands_ir())
    }

    /// The partitions within the constraints, with their scores; with `rational_only`, only the individually rational ones.
    pub fn partitions(&self, rational_only: bool) -> Vec<(Partition, OracleScore)> {
        let game = self.problem.game();
        let values: Vec<Vec<_>> =
            game.agents().map(|i| game.agents().map(|j| rational(game.value(i, j))).collect()).collect();
        let n = values.len();
        let counted: Vec<usize> =
            (0..n).filter(|&i| !self.ignore_friendless || values[i].iter().any(Signed::is_positive)).collect();
        // Each agent's utility in each set of agents, by adding the set's lowest member to a smaller set.
        let mut utility = vec![vec![BigRational::zero(); n]];
        for set in 1..1usize << n {
            let (rest, lowest) = (&utility[set & (set - 1)], set.trailing_zeros() as usize);
            utility.push((0..n).map(|i| &rest[i] + &values[i][lowest]).collect());
        }
        for (set, sums) in utility.iter_mut().enumerate().filter(|_| game.utility_kind() != Utility::Additive) {
            sums.iter_mut().for_each(|sum| *sum /= divisor(game, set.count_ones() as usize));
        }
        let allowed: Vec<bool> = (0..1usize << n)
            .map(|set| {
                fits(game, set) && (0..n).all(|i| set >> i & 1 == 0 || !rational_only || !utility[set][i].is_negative())
            })
            .collect();
        let mut found = Vec::new();
        let slots = game.constraints().max_coalitions.unwrap_or(n);
        split((1 << n) - 1, slots, &allowed, &mut Vec::new(), &mut |sets| {
            if !sizes_fit(game, sets.iter().map(|set| set.count_ones() as usize).collect()) {
                return;
            }
            let set_of = |i: usize| *sets.iter().find(|&&set| set >> i & 1 == 1).unwrap();
            let utilities = counted.iter().map(|&i| &utility[set_of(i)][i]).collect();
            found.push((Partition::from_labels((0..n).map(set_of)), combine(self.problem.objective(), utilities)));
        });
        found
    }
}

/// What a sum of values is divided by in a coalition of this size.
pub fn divisor(game: &Game, size: usize) -> BigRational {
    let divisor = match game.utility_kind() {
        Utility::Fractional if size > 0 => size,
        Utility::ModifiedFractional if size > 1 => size - 1,
        _ => 1,
    };
    BigRational::from_integer(divisor.into())
}

pub fn fits(game: &Game, set: usize) -> bool {
    let (constraints, size) = (game.constraints(), set.count_ones() as usize);
    let has = |agent: &Agent| set >> agent.index() & 1 == 1;
    (constraints.min_size.unwrap_or(1)..=constraints.max_size.unwrap_or(size)).contains(&size)
        && constraints.together.iter().all(|(a, b)| has(a) == has(b))
        && !constraints.apart.iter().any(|(a, b)| has(a) && has(b))
        && constraints.alike.iter().all(|sets| sets.iter().filter(|set| set.iter().any(has)).count() <= 1)
        && constraints
            .quotas
            .iter()
            .all(|quota| (quota.min..=quota.max).contains(&quota.agents.iter().filter(|a| has(a)).count()))
}

/// Whether coalitions of these sizes are few enough, are even groups if asked for, and fit the rooms.
pub fn sizes_fit(game: &Game, mut sizes: Vec<usize>) -> bool {
    let constraints = game.constraints();
    let mut rooms = constraints.capacities.clone();
    rooms.sort_unstable();
    sizes.sort_unstable();
    let has_rooms = rooms.is_empty() || sizes.iter().rev().all(|&size| rooms.pop().is_some_and(|room| room >= size));
    has_rooms
        && constraints.max_coalitions.is_none_or(|most| sizes.len() <= most)
        && constraints.groups.is_none_or(|groups| sizes.len() == groups && sizes[groups - 1] - sizes[0] <= 1)
}

fn split(rest: usize, slots: usize, allowed: &[bool], sets: &mut Vec<usize>, visit: &mut dyn FnMut(&[usize])) {
    if rest == 0 {
        return visit(sets);
    }
    let lowest = rest & rest.wrapping_neg();
    for set in (1..=rest).filter(|&set| slots > 0 && set & lowest != 0 && set & !rest == 0 && allowed[set]) {
        sets.push(set);
        split(rest ^ set, slots - 1, allowed, sets, visit);
        sets.pop();
    }
}

pub fn combine(objective: Objective, mut utilities: Vec<&BigRational>) -> OracleScore {
    if objective == Objective::NashSupport {
        utilities.retain(|utility| utility.is_positive());
    }
    let value = match objective {
        Objective::Utilitarian => utilities.iter().copied().sum(),
        Objective::Egalitarian => utilities.iter().copied().min().cloned().unwrap_or_default(),
        _ => BigRational::new_raw(
            utilities.iter().map(|u| u.numer()).product(),
            utilities.iter().map(|u| u.denom()).product(),
        ),
    };
    (utilities.len(), value)
}
