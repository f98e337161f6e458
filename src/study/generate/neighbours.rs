//! Nearest neighbours among random points of a square, in integer arithmetic.

use std::collections::BinaryHeap;

use itertools::Itertools;

use super::dice::Dice;

const SIDE: u64 = 1 << 30;

/// Draws a point for each agent, and pairs each agent with its `count` nearest.
pub(super) fn nearest(dice: &mut Dice, agents: usize, count: usize) -> Vec<(usize, usize)> {
    let points = (0..agents).map(|agent| (dice.below(SIDE), dice.below(SIDE), agent)).sorted_unstable().collect_vec();
    let mut pairs = Vec::new();
    let mut closest = BinaryHeap::new();
    for (at, &(x, y, agent)) in points.iter().enumerate() {
        // Outwards from the point, until the distance across alone is too great.
        let outwards = points[..at].iter().rev().merge_by(&points[at + 1..], |left, right| x - left.0 <= right.0 - x);
        for &(other_x, other_y, other) in outwards {
            let across = x.abs_diff(other_x).pow(2);
            if closest.len() == count && closest.peek().is_none_or(|&(farthest, _)| across > farthest) {
                break;
            }
            closest.push((across + y.abs_diff(other_y).pow(2), other));
            if closest.len() > count {
                closest.pop();
            }
        }
        pairs.extend(closest.drain().map(|(_, other)| (agent, other)));
    }
    pairs
}

#[test]
fn the_sweep_finds_the_nearest_of_all_points() {
    for (agents, count) in itertools::iproduct!([1, 2, 5, 60], [0, 1, 3, 7]) {
        let mut dice = Dice::new(1, 2);
        let points = (0..agents).map(|_| (dice.below(SIDE), dice.below(SIDE))).collect_vec();
        let distance =
            |a: usize, b: usize| points[a].0.abs_diff(points[b].0).pow(2) + points[a].1.abs_diff(points[b].1).pow(2);
        let expected = (0..agents).flat_map(|a| {
            (0..agents).filter(|&b| b != a).sorted_by_key(|&b| distance(a, b)).take(count).map(move |b| (a, b))
        });
        itertools::assert_equal(nearest(&mut Dice::new(1, 2), agents, count).into_iter().sorted(), expected.sorted());
    }
}
