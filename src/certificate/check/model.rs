//! The checker's own reading of a problem: values as integers, and what the constraints allow.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::fault::{Checked, Tick, demand, require};
use super::header::{Divisor, Header, MOST_BITS, Member};
use super::number::{Fraction, TABLE};
use super::seating::Seating;
use crate::{Agent, Constraints, Game, Value};

/// One agent's values, made integers by their least common denominator.
pub(crate) struct Values {
    pub denominator: BigInt,
    /// The sum of the positive integers.
    pub most: BigInt,
    /// The integers over `2^shift`, rounded up. The positive ones add up to `ceiling`, which is below [`TABLE`].
    /// One that no friends make up for is raised to `−ceiling − 1`, which they do not make up for either.
    pub coarse: Vec<i32>,
    pub shift: u64,
    pub ceiling: i32,
    /// Where `shift` is above zero: the distinct integers, and the position of each agent's among them.
    exact: Option<(Vec<BigInt>, Vec<Member>)>,
}

impl Values {
    fn new(game: &Game, agent: Agent) -> Checked<Self> {
        let (mut places, mut distinct) = (BTreeMap::<&Value, Member>::new(), Vec::new());
        let place = |other| {
            *places.entry(game.value(agent, other)).or_insert_with_key(|value| {
                distinct.push(Fraction::parse(&value.to_string()).expect("a value prints as a fraction"));
                distinct.len() as Member - 1
            })
        };
        let places: Vec<Member> = game.agents().map(place).collect();
        let mut denominator = BigInt::from(1);
        for value in &distinct {
            // Past the limit, the row is refused below whatever else it holds.
            if denominator.bits() <= MOST_BITS {
                denominator = denominator.lcm(&value.bottom);
            }
        }
        let integers: Vec<BigInt> = distinct.iter().map(|value| &value.top * &denominator / &value.bottom).collect();
        let most: BigInt = places.iter().map(|&at| &integers[at as usize]).filter(|value| value.is_positive()).sum();
        demand(most.bits().max(denominator.bits()) <= MOST_BITS, "an agent's values need more than 8,000 bits")?;
        let shift = if most < BigInt::from(TABLE) { 0 } else { most.bits() - u64::from(TABLE.ilog2() - 1) };
        let rounded: Vec<i32> =
            integers.iter().map(|value| (-(-value >> shift)).to_i32().unwrap_or(i32::MIN)).collect();
        let ceiling: i32 = places.iter().map(|&at| rounded[at as usize].max(0)).sum();
        let coarse = places.iter().map(|&at| rounded[at as usize].max(-ceiling - 1)).collect();
        Ok(Self { denominator, most, coarse, shift, ceiling, exact: (shift > 0).then_some((integers, places)) })
    }

    /// The value that a coarse 1 stands for.
    pub(crate) fn step(&self) -> Fraction {
        Fraction { top: BigInt::from(1) << self.shift, bottom: self.denominator.clone() }
    }

    /// The sum of the integers for these agents, or some negative number if it is negative.
    pub(crate) fn sum(&self, members: &[Member]) -> BigInt {
        let members = members.iter().map(|&member| member as usize);
        match &self.exact {
            Some((integers, places)) => members.map(|member| &integers[places[member] as usize]).sum(),
            None => members.map(|member| self.coarse[member]).sum::<i32>().into(),
        }
    }
}

pub(crate) struct Model {
    pub agents: usize,
    pub values: Vec<Values>,
    pub divisor: Divisor,
    /// Whether each agent's utility enters the objective.
    pub counted: Vec<bool>,
    pub is_symmetric: bool,
    /// No allowed coalition has another number of members, its room included.
    pub sizes: RangeInclusive<usize>,
    /// The seats that a coalition may take.
    pub taken: RangeInclusive<usize>,
    pub seating: Seating,
    /// At position `t`, the most coalitions that may have `t` or more members.
    pub most_of_size: Vec<usize>,
    /// Sorted, and without the pairs that follow from others.
    pub together: Vec<(Member, Member)>,
    /// Sorted, each with its lower agent first.
    pub apart: Vec<(Member, Member)>,
    /// The sorted agents of each quota, and how many of them a coalition may have.
    pub quotas: Vec<(Vec<Member>, RangeInclusive<usize>)>,
    /// The work of holding a coalition against the pairs and quotas.
    pub effort: usize,
    pub may_split: bool,
    /// Where no constraint forbids splitting a coalition: for each agent, the sorted others who like it, whom it likes
    /// or with whom it must be. Only coalitions that these links connect need then be considered.
    pub links: Option<Vec<Vec<Member>>>,
}

impl Model {
    pub(crate) fn new(game: &Game, header: &Header, tick: Tick) -> Checked<Self> {
        let (n, seating) = (game.agent_count(), Seating::new(header)?);
        let Constraints {
            max_coalitions, max_size, min_size, together, apart, alike, groups, capacities, quotas, ..
        } = &header.constraints;
        let (occupants, has_rooms) = (seating.occupants, seating.occupants < n);
        assert!(alike.is_empty(), "a certificate has attributes as pairs");
        let values = game.agents().map(|agent| tick(100 * n).and_then(|()| Values::new(game, agent)));
        let values: Vec<Values> = values.collect::<Checked<_>>()?;
        // Even groups are rooms without a spare seat.
        let even = |size, groups: usize| if size <= occupants / groups { groups } else { occupants % groups };
        let mut seats = capacities.clone();
        seats.sort_unstable();
        let most_of_size = |size| {
            let rooms = (!seats.is_empty()).then(|| seats.len() - seats.partition_point(|&seats| seats < size));
            [*max_coalitions, groups.map(|groups| even(size, groups)), rooms].into_iter().flatten().fold(n, usize::min)
        };
        // The constraints do not count a room as a member, nor an empty one as a coalition.
        let with_room = |size: usize| if size > 1 { most_of_size(size - 1) } else { n };
        let most_of_size =
            (0..=n).map(|size| if has_rooms { with_room(size) } else { most_of_size(size) }).collect_vec();
        let even_sizes = groups.map_or(1..=usize::MAX, |groups| {
            if groups > occupants { n + 1..=n } else { occupants / groups..=occupants.div_ceil(groups) }
        });
        let largest =
            [max_size.as_ref(), capacities.iter().max()].into_iter().flatten().fold(even_sizes.end(), Ord::min);
        let taken = min_size.unwrap_or(1).max(*even_sizes.start())..=*largest;
        let sizes = seating.sizes(&taken);
        let member = |agent: &Agent| agent.index() as Member;
        let [mut together, mut apart] = [together, apart].map(|pairs| {
            let mut pairs: Vec<_> = pairs.iter().map(|(a, b)| (member(a), member(b))).collect();
            pairs.sort_unstable();
            pairs
        });
        apart.extend((occupants as Member..n as Member).array_combinations().map(|[a, b]| (a, b)));
        apart.sort_unstable();
        let mut labels: Vec<Member> = (0..n as Member).collect();
        together.retain(|&(a, b)| {
            let (kept, lost) = (labels[a as usize], labels[b as usize]);
            if kept != lost {
                labels.iter_mut().filter(|label| **label == lost).for_each(|label| *label = kept);
            }
            kept != lost
        });
        let effort =
            5 * (together.len() + quotas.iter().map(|quota| 1 + quota.agents.len()).sum::<usize>()) + seating.effort;
        let may_split = *taken.start() == 1
            && seating.survives_splitting()
            && most_of_size[1..=*sizes.end()].iter().all(|&most| most == n)
            && quotas.iter().all(|quota| quota.min == 0);
        let is_link = |a: Member, b: Member| {
            let likes = |a: Member, b: Member| values[a as usize].coarse[b as usize] > 0;
            likes(a, b) || likes(b, a) || together.binary_search(&(a.min(b), a.max(b))).is_ok()
        };
        let everyone = 0..n as Member;
        let links_of = |a| everyone.clone().filter(|&b| is_link(a, b)).collect();
        let counts = |(agent, row): (usize, &Values)| {
            let has_values = || game.agents().any(|other| !game.value(Agent::new(agent), other).is_zero());
            if header.ignores_friendless { row.ceiling > 0 } else { agent < occupants || has_values() }
        };
        Ok(Self {
            agents: n,
            divisor: header.divisor,
            counted: values.iter().enumerate().map(counts).collect(),
            is_symmetric: game.agents().all(|a| game.agents().all(|b| b >= a || game.value(a, b) == game.value(b, a))),
            links: may_split.then(|| everyone.clone().map(links_of).collect()),
            quotas: quotas.iter().map(|set| (set.agents.iter().map(member).collect(), set.min..=set.max)).collect(),
            values,
            sizes,
            taken,
            seating,
            most_of_size,
            may_split,
            effort,
            together,
            apart,
        })
    }

    pub(crate) fn counted_agents(&self) -> usize {
        self.counted.iter().filter(|&&counts| counts).count()
    }

    /// A member's utility in a sorted coalition; only its sign is right if that is negative.
    pub(crate) fn utility(&self, agent: Member, members: &[Member]) -> Fraction {
        let row = &self.values[agent as usize];
        Fraction { top: row.sum(members), bottom: &row.denominator * self.divisor.at(members.len()) }
    }

    /// Whether a sorted coalition breaks no constraint by itself.
    pub(crate) fn allows(&self, members: &[Member]) -> bool {
        let holds = |agent: &Member| members.binary_search(agent).is_ok();
        let has_foe = |&a: &Member| members.iter().any(|&b| self.apart.binary_search(&(a, b)).is_ok());
        self.sizes.contains(&members.len())
            && self.together.iter().all(|(a, b)| holds(a) == holds(b))
            && (self.apart.is_empty() || !members.iter().any(has_foe))
            && self.seating.allows(members, |seats| {
                self.taken.contains(&seats)
                    && self
                        .quotas
                        .iter()
                        .all(|(agents, range)| range.contains(&agents.iter().filter(|a| holds(a)).count()))
            })
    }

    /// Whether the links connect a coalition, or need not.
    pub(crate) fn connects(&self, members: &[Member]) -> bool {
        let Some(links) = &self.links else { return true };
        let (mut order, mut reached) = (members.to_vec(), 1);
        for at in 0..order.len() {
            if at == reached {
                return false;
            }
            let unreached = reached..order.len();
            for other in unreached {
                if links[order[at] as usize].binary_search(&order[other]).is_ok() {
                    order.swap(reached, other);
                    reached += 1;
                }
            }
        }
        true
    }

    /// Everyone's utility in the partition with these labels, which must be allowed and individually rational.
    pub(crate) fn utilities(&self, labels: &[Member], tick: Tick) -> Checked<Vec<Fraction>> {
        let mut coalitions = vec![Vec::new(); self.agents];
        labels.iter().zip(0..).for_each(|(&label, agent)| coalitions[label as usize].push(agent));
        for members in coalitions.iter().filter(|members| !members.is_empty()) {
            tick(self.effort)?;
            require(self.allows(members), "a coalition of the partition breaks a constraint")?;
        }
        let of_size = |size| coalitions.iter().filter(|members| members.len() >= size).count();
        let fits = (1..=self.agents).all(|size| of_size(size) <= self.most_of_size[size]);
        require(fits, "the partition has too many coalitions, or too many large ones")?;
        let utility = |(&label, agent): (&Member, Member)| self.utility(agent, &coalitions[label as usize]);
        let utilities: Vec<Fraction> = labels.iter().zip(0..).map(utility).collect();
        require(!utilities.iter().any(|u| u.top.is_negative()), "the partition is not individually rational")?;
        Ok(utilities)
    }
}
