//! How a partition breaks the constraints. This goes by their definitions, and not by the rules that engines follow.

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::room::seat_by_size;
use super::{Agent, Constraints, Partition, Quota, Room};

/// One way in which a partition breaks the constraints. A coalition is given by its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Violation<'a> {
    /// There are so many.
    TooManyCoalitions(usize),
    /// The coalition takes more seats than these.
    TooLarge(usize, usize),
    /// It takes fewer.
    TooSmall(usize, usize),
    Separated(Agent, Agent),
    Joined(Agent, Agent),
    /// The coalitions are not as many as `groups`, or their sizes differ by more than one.
    NotEvenGroups,
    /// The coalition has no room, or none is left that holds it once the larger ones have theirs.
    NoRoom(usize),
    SeveralRooms(usize),
    Quota(usize, &'a Quota),
    /// The coalition, and the position of the balance.
    Unbalanced(usize, usize),
    /// The coalition has too many or too few of this set for its size.
    Share(usize, &'a [Agent]),
}

impl Constraints {
    /// Every constraint that the partition breaks.
    pub(crate) fn violations<'a>(&'a self, partition: &'a Partition) -> impl Iterator<Item = Violation<'a>> + 'a {
        let Self { max_coalitions, max_size, min_size, together, apart, alike, groups, capacities, quotas, .. } = self;
        let (coalitions, n) = (partition.coalitions(), partition.agent_count() - self.rooms.len());
        let occupants = move |at: usize| &coalitions[at][..coalitions[at].partition_point(|it| it.index() < n)];
        let occupied = move || (0..coalitions.len()).filter(move |&at| coalitions[at][0].index() < n);
        let count = max_coalitions.filter(|&most| occupied().count() > most);
        let sizes = occupied().filter_map(move |at| self.misfit(at, occupants(at), *min_size, *max_size));
        let separated = together.iter().filter(|&&(a, b)| !partition.are_together(a, b));
        let joined = apart.iter().filter(|&&(a, b)| partition.are_together(a, b));
        let mixed = alike.iter().flat_map(move |sets| {
            // Each coalition's first agent that has an entry, with the position of its set.
            let mut firsts = FxHashMap::default();
            let agents = sets.iter().enumerate().flat_map(|(at, set)| set.iter().map(move |&agent| (at, agent)));
            agents.filter_map(move |(at, agent)| {
                let (first_at, first) = *firsts.entry(partition.position_of(agent)).or_insert((at, agent));
                (first_at != at).then_some(Violation::Joined(first, agent))
            })
        });
        let is_uneven = |&groups: &usize| {
            let even = n / groups..=n.div_ceil(groups);
            occupied().count() != groups || !occupied().all(|at| even.contains(&occupants(at).len()))
        };
        let seated = if capacities.is_empty() { Vec::new() } else { seat_by_size(capacities, coalitions) };
        let unmet = iproduct!(quotas, occupied()).filter(|&(quota, at)| !quota.is_met_by(&coalitions[at]));
        let unbalanced = self.balance.iter().enumerate().flat_map(move |(rule, balance)| {
            let mean = balance.mean(None).unwrap_or_default();
            let near = &mean - &balance.within..=&mean + &balance.within;
            let far =
                occupied().filter(move |&at| balance.mean(Some(occupants(at))).is_some_and(|own| !near.contains(&own)));
            far.map(move |at| Violation::Unbalanced(at, rule))
        });
        let unshared = iproduct!(&self.shares, occupied()).filter(move |&(set, at)| {
            let due = set.len() * occupants(at).len();
            let count = occupants(at).iter().filter(|member| set.binary_search(member).is_ok()).count();
            !(due / n..=due.div_ceil(n)).contains(&count)
        });
        let in_rooms = (0..coalitions.len()).filter(|_| !self.rooms.is_empty());
        (count.into_iter().map(move |_| Violation::TooManyCoalitions(occupied().count())))
            .chain(sizes)
            .chain(separated.map(|&(a, b)| Violation::Separated(a, b)))
            .chain(joined.map(|&(a, b)| Violation::Joined(a, b)))
            .chain(mixed)
            .chain(groups.filter(is_uneven).map(|_| Violation::NotEvenGroups))
            .chain(seated.into_iter().positions(|room| room.is_none()).map(Violation::NoRoom))
            .chain(unmet.map(|(quota, at)| Violation::Quota(at, quota)))
            .chain(in_rooms.flat_map(move |at| self.violations_in_room(partition, at, occupants(at))))
            .chain(unbalanced)
            .chain(unshared.map(|(set, at)| Violation::Share(at, set)))
    }

    fn misfit(&self, at: usize, members: &[Agent], min: Option<usize>, max: Option<usize>) -> Option<Violation<'_>> {
        let taken = self.seats_of(members);
        (max.filter(|&most| taken > most).map(|most| Violation::TooLarge(at, most)))
            .or(min.filter(|&least| taken < least).map(|least| Violation::TooSmall(at, least)))
    }

    fn violations_in_room(&self, partition: &Partition, at: usize, occupants: &[Agent]) -> Vec<Violation<'_>> {
        let room = match partition.coalitions()[at][occupants.len()..] {
            [] => return vec![Violation::NoRoom(at)],
            [room] => room,
            _ => return vec![Violation::SeveralRooms(at)],
        };
        let Room { min, max, optional, pinned, barred, quotas } =
            &self.rooms[room.index() + self.rooms.len() - partition.agent_count()];
        let sizes = self.misfit(at, occupants, Some(*min), *max).filter(|_| !(*optional && occupants.is_empty()));
        let away = pinned.iter().filter(|&&agent| !partition.are_together(agent, room));
        let unwanted = occupants.iter().filter(|agent| barred.binary_search(agent).is_ok());
        let unmet = quotas.iter().filter(|quota| !occupants.is_empty() && !quota.is_met_by(occupants));
        (sizes.into_iter())
            .chain(away.map(|&agent| Violation::Separated(agent, room)))
            .chain(unwanted.map(|&agent| Violation::Joined(agent, room)))
            .chain(unmet.map(|quota| Violation::Quota(at, quota)))
            .collect()
    }
}
