//! Most of what a room demands is a sum over its coalition, in which the room weighs minus its bound. The exception is a
//! room by itself, which stands for an empty one.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::{Agent, Constraints, Space, SumRule};

/// The rules that give each coalition one room, whose seats and quotas it meets. Where `sizes` bounds the occupants of
/// every room as far as its seats do, that bound needs no rule.
pub(super) fn sums_of_rooms(
    constraints: &Constraints,
    spaces: &[Space],
    occupants: usize,
    sizes: RangeInclusive<usize>,
) -> Vec<SumRule> {
    let rooms = || (occupants..).map(Agent::new).zip(0..spaces.len());
    let less = |weights: &[(Agent, i64)], bound: &dyn Fn(usize) -> usize, [least, most]: [i64; 2]| {
        let offsets = rooms().map(|(room, at)| (room, -(bound(at) as i64)));
        SumRule::new(weights.iter().copied().chain(offsets), least, most).stepping_by(weights)
    };
    let ([at_least, at_most], by_count) = ([[0, i64::MAX], [i64::MIN, 0]], constraints.seats.is_empty());
    let mut rules = vec![SumRule::new(rooms().map(|(room, _)| (room, 1)), 1, 1)];
    let seats = constraints.seat_weights(occupants);
    if !by_count || spaces.iter().any(|space| space.seats.end() < sizes.end()) {
        rules.push(less(&seats, &|at| *spaces[at].seats.end(), at_most));
    }
    let is_implied =
        |space: &Space| space.seats.start() <= sizes.start() || space.may_be_empty && *space.seats.start() == 1;
    if !spaces.iter().all(is_implied) {
        rules.push(less(&seats, &|at| *spaces[at].seats.start(), at_least));
    }
    let sets = constraints.rooms.iter().flat_map(|room| &room.quotas).map(|quota| &quota.agents);
    for set in sets.unique() {
        let weights = set.iter().map(|&agent| (agent, 1)).collect_vec();
        let own = |at: usize| constraints.rooms[at].quotas.iter().filter(|quota| quota.agents == *set);
        let least = |at| own(at).map(|quota| quota.min.min(set.len() + 1)).max().unwrap_or(0);
        let most = |at| own(at).map(|quota| quota.max).fold(set.len(), usize::min);
        rules.extend([less(&weights, &least, at_least), less(&weights, &most, at_most)]);
    }
    rules
}
