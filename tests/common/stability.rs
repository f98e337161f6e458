//! Stability by its definitions: every move, exchange, coalition and partition is tried.

use std::cell::OnceCell;

use hedonash::stability::{Concept, Notion};
use hedonash::{Game, Objective, Partition};
use num_rational::BigRational;

use super::{Case, OracleScore, divisor, fits, rational, sizes_fit};

/// Each agent's rank of each set that holds it: greater is better, and equal is as good.
pub struct Preferences<'a> {
    game: &'a Game,
    ranks: Vec<Vec<usize>>,
    /// For each partition within the constraints, the agents' ranks of it.
    rivals: OnceCell<Vec<Vec<usize>>>,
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
        Self { game, ranks: game.agents().map(ranks_of).collect(), rivals: OnceCell::new() }
    }

    fn members(&self, set: usize) -> impl Iterator<Item = usize> + use<> {
        (0..self.ranks.len()).filter(move |i| set >> i & 1 == 1)
    }

    /// The partition must be within the constraints.
    pub fn is_stable(&self, partition: &Partition, concept: Concept) -> bool {
        let now = self.ranks_in(partition);
        let votes = |rival: &Vec<usize>| {
            let count = |side| rival.iter().zip(&now).filter(|(there, here)| there.cmp(here) == side).count();
            (count(std::cmp::Ordering::Greater), count(std::cmp::Ordering::Less))
        };
        let rivals = || {
            let all = || Case::new(self.game.clone(), Objective::Utilitarian, false).partitions(false);
            self.rivals.get_or_init(|| all().iter().map(|(rival, _)| self.ranks_in(rival)).collect()).iter()
        };
        match concept {
            Concept::Moves(notion) => self.has_no_move(partition, notion),
            Concept::Core => self.blocking_sets(partition).next().is_none(),
            Concept::StrictCore => !self.allowed_sets().any(|set| {
                self.members(set).all(|i| self.ranks[i][set] >= now[i])
                    && self.members(set).any(|i| self.ranks[i][set] > now[i])
            }),
            Concept::EnvyFree => !self.exchanges(partition).any(|(gains, _)| gains),
            Concept::Swap => !self.exchanges(partition).any(|(one, other)| one && other),
            Concept::Pareto => !rivals().map(votes).any(|(gain, lose)| gain > 0 && lose == 0),
            other => {
                assert_eq!(other, Concept::Popular);
                !rivals().map(votes).any(|(gain, lose)| gain > lose)
            }
        }
    }

    fn ranks_in(&self, partition: &Partition) -> Vec<usize> {
        let sets = sets_of(partition);
        (0..self.ranks.len()).map(|i| self.ranks[i][*sets.iter().find(|&&set| set >> i & 1 == 1).unwrap()]).collect()
    }

    /// For each two agents who may change places, in both orders, whether each gains.
    fn exchanges(&self, partition: &Partition) -> impl Iterator<Item = (bool, bool)> {
        let places: Vec<_> =
            sets_of(partition).into_iter().flat_map(|set| self.members(set).map(move |i| (i, set))).collect();
        itertools::iproduct!(places.clone(), places).filter_map(|((i, home), (j, away))| {
            let (for_j, for_i) = (home & !(1 << i) | 1 << j, away & !(1 << j) | 1 << i);
            (home != away && fits(self.game, for_i) && fits(self.game, for_j))
                .then(|| (self.ranks[i][for_i] > self.ranks[i][home], self.ranks[j][for_j] > self.ranks[j][away]))
        })
    }

    fn has_no_move(&self, partition: &Partition, notion: Notion) -> bool {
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
        let now = self.ranks_in(partition);
        self.allowed_sets().filter(move |&set| self.members(set).all(|i| self.ranks[i][set] > now[i]))
    }

    fn allowed_sets(&self) -> impl Iterator<Item = usize> {
        let (n, constraints) = (self.ranks.len(), self.game.constraints());
        let has_place = move |size: usize| {
            constraints.groups.is_none_or(|groups| groups <= n && (n / groups..=n.div_ceil(groups)).contains(&size))
                && constraints.capacities.iter().max().is_none_or(|&room| size <= room)
        };
        (1..1usize << n).filter(move |&set| fits(self.game, set) && has_place(set.count_ones() as usize))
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
