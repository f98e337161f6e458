//! Stability by its definitions: every move and every coalition is tried.

use hedonash::stability::{Concept, Notion};
use hedonash::{Game, Partition};
use num_rational::BigRational;

use super::{Case, OracleScore, divisor, fits, rational, sizes_fit};

/// Each agent's rank of each set that holds it: greater is better, and equal is as good.
pub struct Preferences<'a> {
    game: &'a Game,
    ranks: Vec<Vec<usize>>,
}

impl<'a> Preferences<'a> {
    pub fn new(game: &'a Game) -> Self {
        let ranks_of = |i| {
            let mut sums = vec![BigRational::default()];
            for j in game.agents() {
                let value = rational(game.value(i, j));
                sums.extend(sums.clone().into_iter().map(|sum| sum + &value));
            }
            let sets = 0..sums.len();
            let utilities: Vec<_> =
                sets.zip(sums).map(|(set, sum)| sum / divisor(game, set.count_ones() as usize)).collect();
            let sorted: Vec<_> = itertools::sorted(&utilities).collect();
            utilities.iter().map(|utility| sorted.partition_point(|&other| other < utility)).collect()
        };
        Self { game, ranks: game.agents().map(ranks_of).collect() }
    }

    fn members(&self, set: usize) -> impl Iterator<Item = usize> + use<> {
        (0..self.ranks.len()).filter(move |i| set >> i & 1 == 1)
    }

    /// The partition must be within the constraints.
    pub fn is_stable(&self, partition: &Partition, concept: Concept) -> bool {
        let Concept::Moves(notion) = concept else { return self.blocking_sets(partition).next().is_none() };
        let sets = sets_of(partition);
        let moves = itertools::iproduct!(&sets, sets.iter().chain([&0])).filter(|(home, target)| home != target);
        !moves.into_iter().any(|(&home, &target)| {
            self.members(home).any(|i| {
                let (left, joined) = (home ^ 1 << i, target | 1 << i);
                let none_loses = |who, before: usize, after: usize| {
                    self.members(who).all(|k| self.ranks[k][after] >= self.ranks[k][before])
                };
                let others = sets.iter().copied().filter(|&set| set != home && set != target);
                let after = || others.clone().chain([left, joined]).filter(|&set| set != 0);
                self.ranks[i][joined] > self.ranks[i][home]
                    && (matches!(notion, Notion::Nash | Notion::ContractualNash) || none_loses(target, target, joined))
                    && (matches!(notion, Notion::Nash | Notion::Individual) || none_loses(left, home, left))
                    && after().all(|set| fits(self.game, set))
                    && sizes_fit(self.game, after().map(|set| set.count_ones() as usize).collect())
            })
        })
    }

    pub fn blocking_sets(&self, partition: &Partition) -> impl Iterator<Item = usize> {
        let (n, constraints, sets) = (self.ranks.len(), self.game.constraints(), sets_of(partition));
        let now: Vec<usize> =
            (0..n).map(|i| self.ranks[i][*sets.iter().find(|&&set| set >> i & 1 == 1).unwrap()]).collect();
        let has_place = move |size: usize| {
            constraints.groups.is_none_or(|groups| groups <= n && (n / groups..=n.div_ceil(groups)).contains(&size))
                && constraints.capacities.iter().max().is_none_or(|&room| size <= room)
        };
        (1..1usize << n).filter(move |&set| {
            self.members(set).all(|i| self.ranks[i][set] > now[i])
                && fits(self.game, set)
                && has_place(set.count_ones() as usize)
        })
    }
}

fn sets_of(partition: &Partition) -> Vec<usize> {
    partition.coalitions().iter().map(|members| members.iter().map(|agent| 1 << agent.index()).sum()).collect()
}

impl Case {
    /// Those of [`Case::admissible`] that are stable, the best first.
    pub fn stable(&self, concept: Concept) -> Vec<(Partition, OracleScore)> {
        let (preferences, mut stable) = (Preferences::new(self.problem.game()), self.admissible());
        stable.retain(|(partition, _)| preferences.is_stable(partition, concept));
        stable.sort_by(|a, b| b.1.cmp(&a.1));
        stable
    }
}
