//! Stability in the walk. What two coalitions show by themselves is tested as they are chosen. A complete partition is
//! searched for what else beats it, and that is remembered, since it tends to beat many others.

use std::cmp::Ordering;

use itertools::{Itertools, iproduct};

use super::descent::{Descent, Guide, Next};
use super::table::{Rank, Set, Table, members, partition_of};
use crate::Stop;
use crate::game::{Concept, Game, Problem, Rule, Stability};

/// With more, going through them takes longer than finding one anew.
const MOST_REMEMBERED: usize = 1024;

/// A blocking coalition or a rival partition: who takes part, and by agent their ranks in it.
struct Challenger {
    scope: Set,
    ranks: Vec<Rank>,
}

pub(super) struct Guard<'a> {
    game: &'a Game,
    table: &'a Table,
    concept: Option<Concept>,
    /// The ranks of those who are placed.
    now: Vec<Rank>,
    /// The last to succeed comes first.
    challengers: Vec<Challenger>,
}

impl<'a> Guard<'a> {
    pub(super) fn new(problem: &'a Problem, table: &'a Table) -> Self {
        let (game, concept) = (problem.judged_game(), problem.stability());
        Self { game, table, concept, now: vec![0; game.agent_count()], challengers: Vec::new() }
    }

    /// Whether a stable partition can have this coalition, as far as going alone shows.
    pub(super) fn tolerates(&self, set: Set) -> bool {
        let always_has_room = !self.game.rules().has(Rule::MaxCoalitions);
        !self.concept.is_some_and(|concept| always_has_room && self.has_move(concept, set, 0))
    }

    pub(super) fn admits(&mut self, chosen: &[Set], placed: Set) -> bool {
        let Some((concept, (&new, earlier))) = self.concept.zip(chosen.split_last()) else { return true };
        self.table.note_ranks(new, &mut self.now);
        // Whether a coalition may grow into a capped size depends on all the others.
        let moves_are_local = !self.game.rules().has(Rule::SizeCaps);
        let clashes = |&old: &Set| match concept {
            Concept::EnvyFree | Concept::Swap => self.has_exchange(concept, old, new),
            Concept::Core | Concept::StrictCore => false,
            _ => moves_are_local && (self.has_move(concept, old, new) || self.has_move(concept, new, old)),
        };
        if earlier.iter().any(clashes) {
            return false;
        }
        let wins = |Challenger { scope, ranks }: &Challenger| {
            scope & !placed == 0
                && scope & new != 0
                && concept.is_carried_by(members(*scope).map(|agent| ranks[agent].cmp(&self.now[agent])))
        };
        let winner = self.challengers.iter().position(wins);
        winner.map(|at| self.challengers[..=at].rotate_right(1)).is_none()
    }

    /// If a complete partition is unstable: agents whose coalitions are enough to make it so.
    pub(super) fn refutes(&mut self, chosen: &[Set]) -> Option<Set> {
        let (concept, table, rules) = (self.concept?, self.table, self.game.rules());
        let everyone = table.allowed.len() - 1;
        let (sets, blamed) = match concept {
            Concept::EnvyFree | Concept::Swap => return None,
            Concept::Moves(notion) if rules.has(Rule::SizeCaps) => {
                return Stability::of(self.game, &partition_of(chosen)).deviation(notion).map(|_| everyone);
            }
            Concept::Moves(_) => {
                let has_room = rules.has(Rule::MaxCoalitions) && chosen.len() < rules.max_coalitions;
                return (has_room && chosen.iter().any(|&set| self.has_move(concept, set, 0))).then_some(everyone);
            }
            Concept::Core | Concept::StrictCore => {
                let blocks = |&set: &Set| table.allowed[set] && concept.is_carried_by(votes(table, set, &self.now));
                (1..=everyone).find(blocks).map(|set| (vec![set], set))?
            }
            Concept::Pareto | Concept::Popular => {
                let sets = rival(self.game, table, concept, &self.now)?;
                let changed = sets.iter().filter(|set| !chosen.contains(set)).sum();
                (sets, if rules.cardinality_limits().next().is_none() { changed } else { everyone })
            }
        };
        let mut ranks = self.now.clone();
        sets.iter().for_each(|&set| table.note_ranks(set, &mut ranks));
        self.challengers.truncate(MOST_REMEMBERED);
        self.challengers.insert(0, Challenger { scope: sets.iter().sum(), ranks });
        Some(blamed)
    }

    /// Whether the concept counts some move from `home` to `target`, which is empty for going alone.
    fn has_move(&self, concept: Concept, home: Set, target: Set) -> bool {
        let table = self.table;
        let change =
            |who, before, after| members(who).map(move |it| table.rank(it, after).cmp(&table.rank(it, before)));
        members(home).any(|agent| {
            let (mover, left, joined) = (1 << agent, home ^ 1 << agent, target | 1 << agent);
            let is_open = || table.allowed[joined] && (left == 0 || table.allowed[left]);
            let (mut hosts, mut rest) = (change(target, target, joined), change(left, home, left));
            match concept {
                Concept::Moves(notion) => {
                    table.rank(agent, joined) > table.rank(agent, home)
                        && is_open()
                        && (!notion.needs_welcome() || hosts.all(Ordering::is_ge))
                        && (!notion.needs_release() || rest.all(Ordering::is_ge))
                }
                Concept::Pareto | Concept::Popular => {
                    is_open() && concept.is_carried_by(change(mover, home, joined).chain(hosts).chain(rest))
                }
                _ => false,
            }
        })
    }

    fn has_exchange(&self, concept: Concept, one: Set, other: Set) -> bool {
        let table = self.table;
        iproduct!(members(one), members(other)).any(|(a, b)| {
            let (with_b, with_a) = (one ^ 1 << a ^ 1 << b, other ^ 1 << a ^ 1 << b);
            let (a_gains, b_gains) = (table.rank(a, with_a) > self.now[a], table.rank(b, with_b) > self.now[b]);
            concept.counts_exchange(a_gains, b_gains) && table.allowed[with_a] && table.allowed[with_b]
        })
    }
}

/// How the set compares, for each member, with what it has now.
fn votes(table: &Table, set: Set, now: &[Rank]) -> impl Iterator<Item = Ordering> {
    members(set).map(move |agent| table.rank(agent, set).cmp(&now[agent]))
}

/// An allowed partition that beats these ranks under Pareto optimality or popularity.
pub(super) fn rival(game: &Game, table: &Table, concept: Concept, now: &[Rank]) -> Option<Vec<Set>> {
    /// Takes the first partition with more votes for it than against.
    struct Winner(Option<Vec<Set>>);

    impl Guide for Winner {
        fn least(&self) -> f64 {
            1.0
        }

        fn wants_best_first(&self) -> bool {
            true
        }

        fn admits(&mut self, _: &[Set], _: Set) -> bool {
            true
        }

        fn arrive(&mut self, chosen: &[Set], _: f64) -> Next {
            self.0 = Some(chosen.to_vec());
            Next::End
        }
    }

    let loss = if concept == Concept::Pareto { f64::NEG_INFINITY } else { -1.0 };
    let weight = |vote: Ordering| if vote.is_lt() { loss } else { f64::from(vote as i8) };
    let worth = |(set, &is_allowed): (Set, &bool)| match is_allowed {
        true => votes(table, set, now).map(weight).sum(),
        false => f64::NEG_INFINITY,
    };
    let (worth, mut winner) = (table.allowed.iter().enumerate().map(worth).collect_vec(), Winner(None));
    Descent::new(game.rules(), &worth, false).run(&mut winner, &Stop::new());
    winner.0
}
