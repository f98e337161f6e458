//! Twins: agents who can be exchanged without changing any partition's score or whether it is allowed.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Agent, Problem, Rules, Value};

/// How an agent stands to another one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Relation<'a> {
    Values(&'a Value),
    IsValued(&'a Value),
    Together,
    Apart,
}

impl Problem {
    /// The classes of two or more twins, each sorted, in the order of their first members.
    /// The time is near linear in the stored values.
    pub(crate) fn twin_classes(&self) -> Vec<Vec<Agent>> {
        let game = self.game();
        // Sizes and numbers of coalitions treat all agents alike. Any other kind of rule must be compared below.
        let Rules {
            min_size: _,
            max_size: _,
            max_coalitions: _,
            size_caps: _,
            together,
            apart,
            alike,
            sums,
            first_room: _,
            spaces: _,
            kinds: _,
        } = game.rules();
        // Agents who are alike under added pairs may differ in the moves that are open to them.
        if self.judged_game().constraints() != game.constraints() {
            return Vec::new();
        }
        let mut relations: Vec<Vec<(Agent, Relation)>> = vec![Vec::new(); game.agent_count()];
        for from in game.agents() {
            for (to, value) in game.exceptions(from) {
                relations[from.index()].push((*to, Relation::Values(value)));
                relations[to.index()].push((from, Relation::IsValued(value)));
            }
        }
        for (pairs, relation) in [(together, Relation::Together), (apart, Relation::Apart)] {
            for &(a, b) in pairs {
                relations[a.index()].push((b, relation));
                relations[b.index()].push((a, relation));
            }
        }
        let kind = |relation: &Relation| match relation {
            Relation::Values(_) => 0,
            Relation::IsValued(_) => 1,
            Relation::Together => 2,
            Relation::Apart => 3,
        };
        relations.iter_mut().for_each(|own| own.sort_unstable_by_key(|(other, relation)| (*other, kind(relation))));
        let towards = |a: Agent, b: Agent| {
            let own = &relations[a.index()];
            let from_b = own[own.partition_point(|(other, _)| *other < b)..].iter();
            from_b.take_while(move |(other, _)| *other == b).map(|&(_, relation)| relation)
        };
        let are_twins = |a: Agent, b: Agent| {
            let to_others = |agent: Agent| relations[agent.index()].iter().filter(|(c, _)| *c != a && *c != b);
            self.counts(a) == self.counts(b)
                && game.is_room(a) == game.is_room(b)
                && game.rules().may_be_empty(a.index()) == game.rules().may_be_empty(b.index())
                && sums.iter().all(|rule| rule.weight(a) == rule.weight(b))
                && alike.iter().all(|attribute| attribute.entry(a.index()) == attribute.entry(b.index()))
                && towards(a, b).eq(towards(b, a))
                && to_others(a).eq(to_others(b))
        };
        // Twins have equal sums of hashes once each is also given, towards itself, the relations between the two.
        let hash = |other: Agent, relation: Relation| FxBuildHasher.hash_one((other, relation)).wrapping_pow(3) >> 7;
        let sum = |own: &Vec<(Agent, Relation)>| own.iter().map(|&(b, r)| hash(b, r)).fold(0, u64::wrapping_add);
        let sums: Vec<u64> = relations.iter().map(sum).collect();
        let closed = |a: Agent, b: Agent| towards(a, b).map(|r| hash(a, r)).fold(sums[a.index()], u64::wrapping_add);
        let mut first_with_sum: FxHashMap<u64, Vec<Agent>> = FxHashMap::default();
        let mut classes: Vec<Vec<Agent>> = vec![Vec::new(); game.agent_count()];
        for agent in game.agents() {
            let related = relations[agent.index()].iter().map(|&(other, _)| other).take_while(|&other| other < agent);
            let related = related.filter(|&other| closed(agent, other) == closed(other, agent));
            let unrelated = first_with_sum.entry(sums[agent.index()]).or_default();
            let mut firsts =
                unrelated.iter().copied().chain(related).filter(|first| !classes[first.index()].is_empty());
            let first = firsts.find(|&first| are_twins(first, agent));
            unrelated.extend(first.is_none().then_some(agent));
            classes[first.unwrap_or(agent).index()].push(agent);
        }
        classes.retain(|class| class.len() > 1);
        classes
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::testing::Case;

    #[test]
    fn twins_are_exactly_those_whose_exchange_changes_no_value_or_rule() {
        let mut found = 0;
        for seed in 0..600 {
            let problem = Case::with_twins(seed, 3..=9).problem;
            let (game, classes) = (problem.game(), problem.twin_classes());
            for [a, b] in game.agents().array_combinations() {
                let swap = |c: Agent| {
                    if c == a {
                        b
                    } else if c == b {
                        a
                    } else {
                        c
                    }
                };
                let keeps = |pairs: &[(Agent, Agent)]| {
                    pairs.iter().all(|&(c, d)| pairs.contains(&(swap(c).min(swap(d)), swap(c).max(swap(d)))))
                };
                let mut pairs = game.agents().cartesian_product(game.agents());
                let expected = pairs.all(|(c, d)| game.value(c, d) == game.value(swap(c), swap(d)))
                    && keeps(&game.rules().together)
                    && keeps(&game.rules().apart)
                    && game.rules().sums.iter().all(|rule| rule.weight(a) == rule.weight(b));
                assert_eq!(classes.iter().any(|class| class.contains(&a) && class.contains(&b)), expected, "{seed}");
                found += usize::from(expected);
            }
        }
        assert!(found > 1000, "{found}");
    }
}
