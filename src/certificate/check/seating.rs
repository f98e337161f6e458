//! The checker's own reading of rooms, seats, balance and shares.

use std::ops::RangeInclusive;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use super::fault::{Checked, demand};
use super::header::{Divisor, Header, MOST_BITS, Member};
use super::number::Fraction;
use crate::{Agent, Balance, Constraints, Room, Value};

pub(crate) struct Seating {
    /// The agents after so many are rooms.
    pub occupants: usize,
    rooms: Vec<Room>,
    /// What each occupant takes.
    seats: Vec<usize>,
    /// For each balance, in one unit: how far each occupant is from the mean, and how far a coalition's mean may be.
    balance: Vec<(Vec<Option<BigInt>>, BigInt)>,
    shares: Vec<Vec<Agent>>,
    /// The work of holding a coalition against these.
    pub effort: usize,
}

impl Seating {
    pub(super) fn new(header: &Header) -> Checked<Self> {
        let Constraints { rooms, seats: parties, balance, shares, quotas, capacities, groups, .. } =
            &header.constraints;
        let occupants = header.agents.saturating_sub(rooms.len());
        let sets = rooms.iter().flat_map(|room| &room.quotas).chain(quotas).map(|quota| &quota.agents).chain(shares);
        let valued = balance.iter().map(|rule| rule.values.iter().map(|it| it.0).collect());
        let mut sets = sets.cloned().chain(valued).chain([parties.iter().map(|it| it.0).collect()]);
        let is_sound = |set: Vec<Agent>| set.is_sorted_by(|a, b| a < b) && set.iter().all(|it| it.index() < occupants);
        demand(occupants > 0 && sets.all(is_sound), "a constraint's agents must rise, and be no rooms")?;
        demand(parties.iter().all(|it| (2..=1_000_000).contains(&it.1)), "an agent's seats are from 2 to 1,000,000")?;
        let clashes = !rooms.is_empty() && (!capacities.is_empty() || header.divisor != Divisor::ALL[0])
            || !parties.is_empty() && (!capacities.is_empty() || groups.is_some());
        demand(!clashes, "rooms or seats stand beside what they do not go with")?;
        let mut seats = vec![1; occupants];
        parties.iter().for_each(|&(agent, taken)| seats[agent.index()] = taken);
        let quotas = rooms.iter().map(|room| room.quotas.iter().map(|quota| quota.agents.len()).sum::<usize>());
        Ok(Self {
            effort: 5 * (quotas.max().unwrap_or(0) + shares.iter().map(Vec::len).sum::<usize>()) + 500 * balance.len(),
            balance: balance.iter().map(|rule| distances(rule, occupants)).collect::<Checked<_>>()?,
            rooms: rooms.clone(),
            shares: shares.clone(),
            occupants,
            seats,
        })
    }

    /// Bounds on the members of a coalition that takes so many seats.
    pub(super) fn sizes(&self, taken: &RangeInclusive<usize>) -> RangeInclusive<usize> {
        let most = self.occupants.min(*taken.end());
        match self.rooms.iter().map(|room| room.max.unwrap_or(most)).max() {
            Some(largest) => 1..=most.min(largest) + 1,
            None if self.seats.iter().any(|&seats| seats > 1) => 1..=most,
            None => *taken.start()..=most,
        }
    }

    pub(super) fn survives_splitting(&self) -> bool {
        self.rooms.is_empty() && self.balance.is_empty() && self.shares.is_empty()
    }

    /// Whether a sorted coalition meets these rules and, unless it is an empty room, `others`, given the seats it takes.
    pub(super) fn allows(&self, members: &[Member], others: impl FnOnce(usize) -> bool) -> bool {
        let (members, rooms) = members.split_at(members.partition_point(|&it| (it as usize) < self.occupants));
        let seats = members.iter().map(|&member| self.seats[member as usize]).sum();
        let count =
            |set: &[Agent]| set.iter().filter(|it| members.binary_search(&(it.index() as Member)).is_ok()).count();
        let fits = match rooms.iter().map(|&room| &self.rooms[room as usize - self.occupants]).collect::<Vec<_>>()[..] {
            [] => self.rooms.is_empty(),
            [room] if members.is_empty() => return room.optional || room.min == 0,
            [room] => {
                (room.min..=room.max.unwrap_or(seats)).contains(&seats)
                    && room.quotas.iter().all(|quota| (quota.min..=quota.max).contains(&count(&quota.agents)))
            }
            _ => false,
        };
        let is_near = |(distances, within): &(Vec<Option<BigInt>>, BigInt)| {
            let own = || members.iter().filter_map(|&member| distances[member as usize].as_ref());
            own().sum::<BigInt>().abs() <= within * own().count()
        };
        let has_share =
            |set: &Vec<Agent>| (count(set) * self.occupants).abs_diff(set.len() * members.len()) < self.occupants;
        fits && others(seats) && self.balance.iter().all(is_near) && self.shares.iter().all(has_share)
    }
}

fn distances(Balance { values, within }: &Balance, occupants: usize) -> Checked<(Vec<Option<BigInt>>, BigInt)> {
    let fraction = |value: &Value| Fraction::parse(&value.to_string()).expect("a value prints as a fraction");
    let mut unit = fraction(within).bottom;
    for (_, value) in values {
        unit = unit.lcm(&fraction(value).bottom);
        demand(unit.bits() <= MOST_BITS, "the values of a balance need more than 8,000 bits")?;
    }
    let whole = |value: &Value| fraction(value).top * &unit / fraction(value).bottom;
    let (total, mut distances) = (values.iter().map(|(_, value)| whole(value)).sum::<BigInt>(), vec![None; occupants]);
    values.iter().for_each(|(agent, value)| distances[agent.index()] = Some(whole(value) * values.len() - &total));
    Ok((distances, whole(within) * values.len()))
}
