//! Games whose coalitions have at most two members (Proposition 1 of the paper, for every objective).
//!
//! A partition is a matching. A pair is usable only if both of its members reach the floor: two negative values have a
//! positive product, but are not rational. An agent that may not stay alone must be matched. Where a bound k allows
//! only some agents to stay alone, that many *seats* are added as vertices, and to stay alone is to be matched to one.

use itertools::{Either, Itertools};

use super::Exact;
use super::graph::Graph;
use super::matching::{Matching, pair_labels};
use super::weighted::{self, Total, Worth};
use crate::Stop;
use crate::game::{Agent, Aggregate, Floor, Partition, Problem, Rule, Value};

/// Fractional utilities divide every value in a pair by the same number, which keeps the order of the partitions.
const HONOURED: [Rule; 7] =
    [Rule::MaxSize, Rule::MinSize, Rule::MaxCoalitions, Rule::Together, Rule::Apart, Rule::Alike, Rule::Fractional];

/// The most pairs that are spelt out beyond those that the game lists.
const MAX_IMPLIED_PAIRS: usize = 5_000_000;

/// An optimal partition. `None` if coalitions may be larger, if other rules apply, if there are too many pairs to list, or if stopped.
pub(crate) fn optimum(problem: &Problem, stop: &Stop) -> Option<Exact> {
    if let Some(exact) = without_choice(problem, Floor::Rational) {
        return Some(exact);
    }
    let objective = problem.objective();
    if objective.zero_ruins() {
        let pairs = Pairs::new(problem, Floor::Positive)?;
        if let Some(any) = pairs.any(|_| true) {
            let best = if objective.is_product() { pairs.heaviest(stop) } else { pairs.fairest(any, stop) };
            return best.map(Exact::Found);
        }
    }
    let pairs = Pairs::new(problem, Floor::Rational)?;
    let Some(any) = pairs.any(|_| true) else { return Some(Exact::Impossible) };
    if objective.zero_ruins() { Some(any) } else { pairs.heaviest(stop) }.map(Exact::Found)
}

/// A partition in which every counted agent is positive. `None` if coalitions may be larger or pairs are too many.
pub(crate) fn positive(problem: &Problem) -> Option<Exact> {
    without_choice(problem, Floor::Positive)
        .or_else(|| Some(Pairs::new(problem, Floor::Positive)?.any(|_| true).into()))
}

/// The answer where s ≤ 2 and the constraints alone leave at most one partition.
fn without_choice(problem: &Problem, floor: Floor) -> Option<Exact> {
    let game = problem.game();
    match game.size_limit() {
        1 => {
            let fits = |alone: &Partition| {
                problem.score(alone).is_some() && !game.agents().any(|agent| problem.must_be_positive(agent, floor))
            };
            Some(Some(Partition::singletons(game.agent_count())).filter(fits).into())
        }
        2 => {
            let is_overbooked = !game.rules().together.iter().flat_map(|&(a, b)| [a, b]).all_unique();
            (is_overbooked || game.size_floor() > 2 || 2 * game.coalition_limit() < game.agent_count())
                .then_some(Exact::Impossible)
        }
        _ => None,
    }
}

/// The matching problem of a game with s = 2. The agents are its first vertices, and the seats follow.
struct Pairs<'a> {
    problem: &'a Problem,
    /// The lower vertex first.
    edges: Vec<(usize, usize)>,
    is_optional: Vec<bool>,
}

impl<'a> Pairs<'a> {
    fn new(problem: &'a Problem, floor: Floor) -> Option<Self> {
        let (game, n) = (problem.game(), problem.game().agent_count());
        if game.size_limit() != 2 || !game.rules().are_among(&HONOURED) {
            return None;
        }
        let rules = game.rules();
        let mut is_bound = vec![false; n];
        rules.together.iter().flat_map(|&(a, b)| [a, b]).for_each(|agent| is_bound[agent.index()] = true);
        let content_with_zero = game
            .agents()
            .filter(|&agent| !is_bound[agent.index()] && !problem.must_be_positive(agent, floor))
            .collect_vec();
        let room_alone = if game.size_floor() > 1 { 0 } else { 2 * game.coalition_limit() - n };
        let is_crowded = room_alone < content_with_zero.len();
        let seats = if is_crowded { room_alone } else { 0 };
        // Two agents who give each other nothing need to pair up only if they cannot both stay alone.
        let is_dense = game.default_value().is_positive() || game.default_value().is_zero() && is_crowded;
        let listed: usize = game.agents().map(|agent| game.exceptions(agent).len()).sum();
        let unlisted = if is_dense { n.checked_mul(n)? / 2 } else { 0 };
        if unlisted.checked_add(seats.checked_mul(content_with_zero.len())?)? > listed + MAX_IMPLIED_PAIRS {
            return None;
        }
        let candidates = if is_dense {
            Either::Left(game.agents().array_combinations().map(|[a, b]| (a, b)))
        } else {
            let liked = game.agents().flat_map(|a| {
                let listed =
                    game.exceptions(a).iter().filter(|(_, value)| value.is_positive() || value.is_zero() && is_crowded);
                listed.map(move |&(b, _)| (a.min(b), a.max(b)))
            });
            Either::Right(liked.sorted_unstable().dedup())
        };
        let accepts = |a: Agent, b: Agent| {
            game.value(a, b).is_positive() || game.value(a, b).is_zero() && !problem.must_be_positive(a, floor)
        };
        let edges = candidates
            .filter(|&(a, b)| !is_bound[a.index()] && !is_bound[b.index()])
            .chain(rules.together.iter().copied())
            .filter(|&(a, b)| accepts(a, b) && accepts(b, a) && !rules.keep_apart(a, b))
            .map(|(a, b)| (a.index(), b.index()))
            .chain(content_with_zero.iter().map(|agent| agent.index()).cartesian_product(n..n + seats))
            .collect();
        let mut is_optional = (0..n + seats).map(|vertex| vertex >= n).collect_vec();
        content_with_zero.iter().for_each(|agent| is_optional[agent.index()] = !is_crowded);
        Some(Self { problem, edges, is_optional })
    }

    /// Some partition from the edges that pass the test, with as many pairs as it can have.
    fn any(&self, keep: impl Fn((usize, usize)) -> bool) -> Option<Partition> {
        let kept = self.edges.iter().copied().filter(|&edge| keep(edge)).collect_vec();
        let graph = Graph::from_edges(self.is_optional.len(), kept.into_iter());
        let mut matching = Matching::empty(&graph);
        matching.cover(|vertex| self.is_optional[vertex]);
        if matching.mates().iter().zip(&self.is_optional).any(|(mate, &optional)| mate.is_none() && !optional) {
            return None;
        }
        matching.cover(|_| false);
        Some(self.partition(matching.mates()))
    }

    /// The partition with the greatest product or sum. One must exist.
    fn heaviest(&self, stop: &Stop) -> Option<Partition> {
        let objective = self.problem.objective();
        let total = match objective.aggregate() {
            Aggregate::Product => Total::Product,
            Aggregate::Sum => Total::Sum,
            Aggregate::Least => return None,
        };
        let worths = self.edges.iter().map(|&edge| {
            let gains = || self.utilities(edge).filter(|utility| utility.is_positive());
            Worth {
                rank: if objective.counts_positive() { gains().count() as i64 } else { 0 },
                value: if total == Total::Sum {
                    gains().sum()
                } else {
                    gains().fold(Value::ONE, |all, gain| &all * gain)
                },
            }
        });
        weighted::heaviest(&self.edges, worths, &self.is_optional, total, stop).map(|mates| self.partition(&mates))
    }

    /// The partition with the greatest least utility, by bisection. `any` is positive.
    fn fairest(&self, any: Partition, stop: &Stop) -> Option<Partition> {
        let levels =
            self.edges.iter().filter_map(|&edge| self.utilities(edge).min()).sorted_unstable().dedup().collect_vec();
        let (mut best, mut open) = (any, &levels[..]);
        while let Some(&level) = open.get(open.len() / 2) {
            if stop.is_set() {
                return None;
            }
            match self.any(|edge| self.utilities(edge).all(|utility| utility >= level)) {
                Some(found) => (best, open) = (found, &open[open.len() / 2 + 1..]),
                None => open = &open[..open.len() / 2],
            }
        }
        Some(best)
    }

    /// The utilities of the edge's counted agents; none for a seat.
    fn utilities(&self, (a, b): (usize, usize)) -> impl Iterator<Item = &'a Value> + use<'a> {
        let (problem, is_pair) = (self.problem, b < self.problem.game().agent_count());
        let (a, b) = (Agent::new(a), Agent::new(b));
        let counted = [(a, b), (b, a)].into_iter().filter(move |&(agent, _)| is_pair && problem.counts(agent));
        counted.map(|(agent, other)| problem.game().value(agent, other))
    }

    fn partition(&self, mates: &[Option<usize>]) -> Partition {
        Partition::from_labels(pair_labels(mates).take(self.problem.game().agent_count()))
    }
}
