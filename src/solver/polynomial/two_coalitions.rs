//! The optimum of an AEG with at most two coalitions (Theorem 6.1 of the paper, mended).
//!
//! Enemies must be on different sides, so each connected part of the enemy graph has two sides that can only be
//! flipped as a whole. A utility is the size of the coalition less one, so only the size t of the smaller coalition
//! matters. The grand coalition is best under every objective. After it, the product and the sum fall as t grows, but
//! t = 1 leaves an agent at zero; the least utility rises with t.
//!
//! The paper always takes the smallest t and accepts 0 if that is 1. But where a is the enemy of b and of c, and d is
//! everyone's friend, flipping d turns {a} {b, c, d} into {a, d} {b, c}, which is positive.

use std::collections::BTreeMap;

use super::Exact;
use super::conflicts::{Conflicts, Part};
use crate::game::{Aggregate, Class, Partition, Problem, Rule};

const HONOURED: [Rule; 5] = [Rule::MaxSize, Rule::MinSize, Rule::MaxCoalitions, Rule::Together, Rule::Apart];

/// An optimal partition under any objective; `None` unless the game is an AEG with k ≤ 2 and rules that this honours.
///
/// The time is linear in the stored values. Size bounds and the egalitarian objective add up to n√n steps.
pub(crate) fn optimum(problem: &Problem) -> Option<Exact> {
    let game = problem.game();
    if game.coalition_limit() > 2 || !game.rules().are_among(&HONOURED) || game.class() != Some(Class::Aeg) {
        return None;
    }
    let Ok(parts) = Conflicts::among_enemies(game).two_colour(game) else { return Some(Exact::Impossible) };
    let n = game.agent_count();
    let smallest = game.size_floor().max(n - game.size_limit());
    // A friendless agent forces the partition, so it does not matter whether such agents count.
    let wanted = match problem.objective().aggregate() {
        Aggregate::Product => [smallest.max(2), smallest],
        Aggregate::Sum => [smallest; 2],
        Aggregate::Least => [n.div_ceil(2); 2],
    };
    let grand = parts.iter().all(|[_, smaller]| smaller.is_empty()).then(|| Partition::grand(n));
    let mut candidates = grand.into_iter().chain(wanted.into_iter().filter_map(|least| split(&parts, n, least)));
    Some(candidates.find(|partition| game.allows(partition)).into())
}

/// The split in which one side is as small as it can be with at least `least` members.
fn split(parts: &[Part], agents: usize, least: usize) -> Option<Partition> {
    let gain = |[larger, smaller]: &Part| larger.len() - smaller.len();
    let mut gains = BTreeMap::new();
    parts.iter().map(gain).filter(|&gain| gain > 0).for_each(|gain| *gains.entry(gain).or_default() += 1);
    let unflipped: usize = parts.iter().map(|[_, smaller]| smaller.len()).sum();
    let mut flips = least_sum(&gains, least.min(agents + 1).saturating_sub(unflipped))?;
    let mut is_chosen = vec![false; agents];
    for part @ [larger, smaller] in parts {
        let flip = flips.get_mut(&gain(part)).filter(|left| **left > 0).map(|left| *left -= 1);
        (if flip.is_some() { larger } else { smaller }).iter().for_each(|&agent| is_chosen[agent] = true);
    }
    Some(Partition::from_labels(is_chosen))
}

/// How often to take each number, at most as often as it is available, for the least sum that reaches `target`.
fn least_sum(available: &BTreeMap<usize, usize>, target: usize) -> Option<BTreeMap<usize, usize>> {
    // For each reachable sum, the last number taken and how often it is taken. A least sum is below twice the target
    // or is one number alone.
    let mut last: Vec<Option<(usize, usize)>> = vec![None; 2 * target + 1];
    last[0] = Some((0, 0));
    for (&number, &count) in available.range(..=2 * target) {
        for sum in number..last.len() {
            if let (None, Some((previous, times))) = (last[sum], last[sum - number]) {
                let times = if previous == number { times + 1 } else { 1 };
                last[sum] = (times <= count).then_some((number, times));
            }
        }
    }
    let Some(mut sum) = (target..last.len()).find(|&sum| last[sum].is_some()) else {
        return available.range(target..).next().map(|(&number, _)| BTreeMap::from([(number, 1)]));
    };
    let mut taken = BTreeMap::new();
    while let Some((number @ 1.., times)) = last[sum] {
        taken.insert(number, times);
        sum -= number * times;
    }
    Some(taken)
}
