//! Which of the paper's results carry over to fractional games, by trying all partitions of all small games.
//!
//! The table in docs/paper.md is this sweep with `FULL_SWEEP=1`, which takes minutes. Without, it stops earlier.

use hedonash::stability::{Notion, analyse};
use hedonash::{Agent, Constraints, Game, Objective, Partition, Stop, Utility, Value, approximate};
use itertools::{Itertools, iproduct};
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use crate::common::{Case, game_from, rational};

/// A game with its individually rational partitions and their Nash products.
struct Swept {
    game: Game,
    partitions: Vec<(Partition, BigRational)>,
    best: BigRational,
}

impl Swept {
    fn new(game: Game) -> Self {
        let admissible = Case::new(game.clone(), Objective::Nash, false).admissible();
        let partitions = admissible.into_iter().map(|(partition, (_, product))| (partition, product)).collect_vec();
        let best = partitions.iter().map(|(_, product)| product).max().cloned().unwrap_or_default();
        Self { game, partitions, best }
    }

    fn under(&self, change: impl FnOnce(&mut Constraints)) -> Self {
        let mut constraints = Constraints::default();
        change(&mut constraints);
        Self::new(self.game.with_constraints(constraints).unwrap())
    }

    fn positive(&self) -> impl Iterator<Item = &(Partition, BigRational)> {
        self.partitions.iter().filter(|(_, product)| product.is_positive())
    }

    fn optima(&self) -> impl Iterator<Item = &Partition> {
        self.positive().filter(|(_, product)| *product == self.best).map(|(partition, _)| partition)
    }

    fn is_stable(&self, partition: &Partition, notion: Notion) -> bool {
        analyse(&self.game, partition).unwrap().deviation(notion).is_none()
    }

    /// Whether the partition's welfare times `factor` reaches the optimum's.
    fn is_within(&self, partition: &Partition, factor: usize) -> bool {
        let raised =
            self.game.utilities(partition).into_iter().map(|utility| rational(&(&utility * &(factor as i64).into())));
        raised.product::<BigRational>() >= self.best
    }

    fn additive(&self) -> Self {
        Self::new(self.game.with_utility(Utility::Additive))
    }
}

fn has_sizes(partition: &Partition, sizes: std::ops::RangeInclusive<usize>) -> bool {
    partition.coalitions().iter().all(|members| sizes.contains(&members.len()))
}

/// Each symmetric game among `n` agents with these values, once up to renaming.
fn symmetric_games(n: usize, values: &[i64]) -> Vec<Game> {
    let pairs = (0..n).array_combinations::<2>().collect_vec();
    let place = |a: usize, b: usize| pairs.iter().position(|&pair| pair == [a.min(b), a.max(b)]).unwrap();
    let renaming = |names: Vec<usize>| pairs.iter().map(|&[a, b]| place(names[a], names[b])).collect_vec();
    let renamings = (0..n).permutations(n).map(renaming).collect_vec();
    let is_first = |choice: &Vec<usize>| renamings.iter().all(|it| it.iter().map(|&at| &choice[at]).ge(choice));
    let choices = pairs.iter().map(|_| 0..values.len()).multi_cartesian_product().filter(is_first);
    choices.map(|choice| game_from(n, |a, b| values[choice[place(a, b)]].into())).collect()
}

fn is_far() -> bool {
    std::env::var_os("FULL_SWEEP").is_some()
}

fn most_agents() -> usize {
    6 + usize::from(is_far())
}

/// A result, and the agents in its smallest counterexample under additive, fractional and modified fractional utilities.
type Claim = (&'static str, fn(&Swept) -> bool, [Option<usize>; 3]);

fn sweep(games: impl Iterator<Item = Game>, claims: &[Claim]) {
    let mut found = vec![[None; 3]; claims.len()];
    let kinds = [Utility::Additive, Utility::Fractional, Utility::ModifiedFractional];
    for (game, (kind, utility)) in iproduct!(games, kinds.into_iter().enumerate()) {
        let swept = Swept::new(game.with_utility(utility));
        for ((name, holds, _), found) in claims.iter().zip(&mut found) {
            if found[kind].is_none() && !holds(&swept) {
                let value = |[a, b]: [Agent; 2]| format!("{}{}: {}", a.index(), b.index(), game.value(a, b));
                println!("{name}, {utility}: {}", game.agents().array_combinations().map(value).join(", "));
                found[kind] = Some(game.agent_count());
            }
        }
    }
    let expected = claims.iter().map(|&(name, _, sizes)| (name, sizes)).collect_vec();
    assert_eq!(claims.iter().map(|claim| claim.0).zip(found).collect_vec(), expected);
}

/// Every non-abandoning individual deviation raises a positive welfare, and lowers no other.
fn theorem_3_2(swept: &Swept) -> bool {
    let game = &swept.game;
    iproduct!(&swept.partitions, game.agents(), game.agents()).all(|((before, product), mover, host)| {
        let label = |agent: Agent| before.coalition_of(if agent == mover { host } else { agent })[0];
        let after = Partition::from_labels(game.agents().map(label));
        let Some((_, then)) = swept.partitions.iter().find(|(it, _)| *it == after) else { return true };
        let [old, new] = [before, &after].map(|partition| game.utilities(partition));
        let is_deviation = new[mover.index()] > old[mover.index()]
            && before.coalition_of(mover).len() != 2
            && after.coalition_of(mover).iter().all(|member| new[member.index()] >= old[member.index()]);
        !is_deviation || then > product || product.is_zero()
    })
}

/// Under s = 3, everyone gets what a triangle gives exactly if triangles cover the graph.
fn theorem_6_3(swept: &Swept) -> bool {
    let (bounded, game) = (swept.under(|it| it.max_size = Some(3)), &swept.game);
    let triangle = game_from(3, |_, _| Value::ONE).with_utility(game.utility_kind());
    let each = rational(&triangle.utilities(&Partition::from_labels([0; 3]))[0]);
    let has_factor = bounded.partitions.iter().any(|(partition, _)| has_sizes(partition, 3..=3));
    !game.agent_count().is_multiple_of(3) || (bounded.best == each.pow(game.agent_count() as i32)) == has_factor
}

/// Under k = 2, the least even split that leaves no one alone is optimal.
fn theorem_6_1(swept: &Swept) -> bool {
    let bounded = swept.under(|it| it.max_coalitions = Some(2));
    let largest = |partition: &Partition| partition.coalitions().iter().map(Vec::len).max();
    bounded
        .positive()
        .max_by_key(|(partition, _)| largest(partition))
        .is_none_or(|(_, product)| *product == bounded.best)
}

fn some_optimum_is(swept: &Swept, notion: Notion) -> bool {
    swept.best.is_zero() || swept.optima().any(|optimum| swept.is_stable(optimum, notion))
}

#[test]
fn aversion_to_enemies() {
    let games = (2..=most_agents()).flat_map(|n| symmetric_games(n, &[-(n as i64), 1]));
    let lemma_1 = |swept: &Swept| {
        let is_clique = |members: &Vec<Agent>| {
            members.iter().array_combinations().all(|[&a, &b]| swept.game.value(a, b).is_positive())
        };
        swept.partitions.iter().all(|(partition, _)| partition.coalitions().iter().all(is_clique))
            && swept.partitions.len() == swept.additive().partitions.len()
    };
    let lemma_2 =
        |swept: &Swept| swept.best.is_positive() == swept.partitions.iter().any(|(it, _)| has_sizes(it, 2..=3));
    let theorems_3_3_and_6_4 = |swept: &Swept| {
        (3..=swept.game.agent_count()).all(|size| {
            let bounded = swept.under(|it| it.max_size = Some(size));
            bounded.partitions.iter().all(|(it, _)| !has_sizes(it, 2..=3) || bounded.is_within(it, size - 1))
        })
    };
    let dynamics_end_at_an_optimum = |swept: &Swept| {
        let is_end = |it| analyse(&swept.game, it).unwrap().non_abandoning_deviation(Notion::Individual).is_none();
        swept.positive().all(|(partition, product)| *product == swept.best || !is_end(partition))
    };
    sweep(
        games,
        &[
            ("Lemma 1", lemma_1, [None; 3]),
            ("Lemma 2", lemma_2, [None; 3]),
            ("Theorem 3.2", theorem_3_2, [None, Some(6), None]),
            ("Theorems 3.3 and 6.4", theorems_3_3_and_6_4, [None; 3]),
            ("Theorem 6.1", theorem_6_1, [None, Some(6), None]),
            ("Theorems 3.1 and 6.3", theorem_6_3, [None, None, Some(6)]),
            ("Not Example 1", dynamics_end_at_an_optimum, [Some(4), Some(4), None]),
            ("Not Remark 1", |swept| some_optimum_is(swept, Notion::Individual), [Some(4), Some(4), None]),
        ],
    );
}

#[test]
fn appreciation_of_friends() {
    let games = (2..=most_agents()).flat_map(|n| symmetric_games(n, &[-1, n as i64]));
    let lemma_3 = |swept: &Swept| {
        let has_friend = |a: Agent| swept.game.agents().any(|b| swept.game.value(a, b).is_positive());
        swept.best.is_positive() == swept.game.agents().all(has_friend)
    };
    let theorem_4_1 = |swept: &Swept| {
        let found = approximate(&swept.game.with_utility(Utility::Additive), &Stop::new()).unwrap().partition.unwrap();
        swept.is_within(&found, 2 * swept.game.agent_count())
    };
    sweep(games, &[("Lemma 3", lemma_3, [None; 3]), ("Theorem 4.1", theorem_4_1, [None; 3])]);
}

#[test]
fn symmetric_games_with_several_values() {
    let values = |n: usize| &[0, 1, 2, 3, -1][..if n < 5 { 5 } else { 3 + usize::from(is_far()) }];
    let games = (2..=5).flat_map(|n| symmetric_games(n, values(n)));
    let theorem_7_1 = |swept: &Swept| swept.positive().all(|(it, _)| swept.is_stable(it, Notion::ContractualNash));
    let proposition_1 = |swept: &Swept| {
        let bounded = swept.under(|it| it.max_size = Some(2));
        bounded.optima().eq(bounded.additive().optima())
    };
    sweep(
        games,
        &[
            ("Proposition 1", proposition_1, [None; 3]),
            ("Theorem 7.1", theorem_7_1, [None, Some(5), Some(5)]),
            (
                "Theorem 7.1, for an optimum",
                |swept| some_optimum_is(swept, Notion::ContractualNash),
                [None, None, is_far().then_some(5)],
            ),
            ("Not Remark 1", |swept| some_optimum_is(swept, Notion::Individual), [Some(4); 3]),
        ],
    );
}

/// These need higher values than the sweep has.
#[test]
fn the_only_optimum_of_a_symmetric_game_can_fail_contractual_nash_stability() {
    let games = [
        (Utility::Fractional, vec![(0, 3, 8), (0, 4, 3), (1, 2, 2), (1, 4, 1), (2, 3, 2), (2, 4, 1)]),
        (Utility::ModifiedFractional, vec![(0, 4, 2), (1, 2, 1), (1, 3, 1), (2, 3, 1), (3, 4, 3)]),
    ];
    for (utility, ties) in games {
        let value =
            |a: usize, b: usize| ties.iter().find(|tie| (tie.0, tie.1) == (a.min(b), a.max(b))).map_or(0, |tie| tie.2);
        let swept = Swept::new(game_from(5, |a, b| Value::from(value(a, b))).with_utility(utility));
        assert_eq!(swept.optima().count(), 1);
        assert!(!some_optimum_is(&swept, Notion::ContractualNash), "{utility}");
    }
}

/// The reduction behind Theorem 5.1 needs the best partition of a two-sided game to be the market's best assignment.
#[test]
fn two_sided_games() {
    let markets = (2..=if is_far() { 5 } else { 3 }).flat_map(|workers| {
        let values = iproduct!(0..3, 0..3).combinations_with_replacement(workers);
        values.map(move |values: Vec<(i64, i64)>| {
            game_from(2 + workers, |a, b| match (a.min(b), a.max(b)) {
                (0, 1) => (-2 * (2 + workers as i64) - 1).into(),
                (0, worker) => values[worker - 2].0.into(),
                (1, worker) => values[worker - 2].1.into(),
                _ => Value::ZERO,
            })
        })
    });
    let keeps_an_optimum =
        |swept: &Swept| swept.best.is_zero() || swept.additive().optima().any(|it| swept.optima().contains(it));
    let far = is_far().then_some(7);
    sweep(markets, &[("Theorem 5.1", keeps_an_optimum, [None, far, far])]);
}
