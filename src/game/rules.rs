//! What the constraints mean: which coalitions are allowed, and which go together.
//!
//! Algorithms ask here and never read [`Constraints`]. A new field of those must be given its place in [`Rules::new`],
//! and does not compile until `restrict.rs` knows it. A shortcut names the kinds of [`Rule`] that it honours, so a new kind switches it off. What
//! has to honour every kind names all fields of [`Rules`] in a pattern, so a new one does not compile until it is known.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::balance::sum_of_share;
use super::room_sums::sums_of_rooms;
use super::{Agent, Constraints, Space, SumRule, Utility};

/// A kind of constraint, or another departure from the plain additive game.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    MaxSize,
    MinSize,
    MaxCoalitions,
    /// Only so many coalitions may reach some size above one.
    SizeCaps,
    Together,
    Apart,
    /// The members of a coalition agree in an attribute.
    Alike,
    /// Bounds on a sum of the members' weights.
    Sums,
    /// Each coalition has one of the agents that are rooms. One that may be empty is allowed alone, whatever the sums.
    Rooms,
    /// Sums of values are divided by a number that grows with the coalition. That changes no sign.
    Fractional,
}

/// At most `count` coalitions have `size` or more members.
///
/// Rooms for 10, 8 and 4 hold a partition exactly if at most three coalitions exist, at most two have 5 or more
/// members, at most one has 9 or more, and none has 11. Even groups are rooms without a spare seat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SizeCap {
    pub size: usize,
    pub count: usize,
}

/// An attribute in which the members of a coalition must agree: each agent's entry, if it has one.
#[derive(Clone, Debug)]
pub(crate) struct Attribute(Vec<Option<u32>>);

impl Attribute {
    fn new(sets: &[Vec<Agent>], agents: usize) -> Self {
        let mut entries = vec![None; agents];
        for (entry, set) in (0..).zip(sets) {
            set.iter().for_each(|agent| entries[agent.index()] = Some(entry));
        }
        Self(entries)
    }

    #[inline]
    pub(crate) fn entry(&self, agent: usize) -> Option<u32> {
        self.0[agent]
    }

    #[inline]
    pub(crate) fn parts(&self, a: usize, b: usize) -> bool {
        self.0[a].zip(self.0[b]).is_some_and(|(a, b)| a != b)
    }

    pub(crate) fn is_shared_by(&self, members: impl Iterator<Item = usize>) -> bool {
        members.filter_map(|member| self.0[member]).all_equal()
    }

    /// The sets of these agents that share an entry, each agent given by its position among them.
    pub(super) fn sets_among(&self, members: &[Agent]) -> Vec<Vec<Agent>> {
        let entries = members.iter().enumerate().filter_map(|(at, it)| Some((self.0[it.index()]?, Agent::new(at))));
        entries.into_group_map().into_values().sorted_unstable().collect()
    }
}

/// The constraints of a game in one normal form, without those that no partition could break.
#[derive(Clone, Debug)]
pub(crate) struct Rules {
    pub min_size: usize,
    pub max_size: usize,
    pub max_coalitions: usize,
    /// By rising size, from two up, and falling count.
    pub size_caps: Vec<SizeCap>,
    /// Sorted, each pair with its lower agent first.
    pub together: Vec<(Agent, Agent)>,
    pub apart: Vec<(Agent, Agent)>,
    pub alike: Vec<Attribute>,
    pub sums: Vec<SumRule>,
    /// The agents from this one on are rooms, with these spaces. The sizes above count a coalition's room as a member.
    pub first_room: usize,
    pub spaces: Vec<Space>,
    /// The kinds of rule that are in force.
    pub kinds: Vec<Rule>,
}

impl Rules {
    pub(super) fn new(constraints: &Constraints, sums: &[SumRule], utility: Utility, agents: usize) -> Self {
        let Constraints { alike, quotas, rooms, seats, balance, shares, together: _, apart: _, .. } = constraints;
        let first_room = agents - rooms.len();
        let (mut min_size, mut ranks) = sizes(constraints, first_room);
        let mut own: Vec<SumRule> = quotas.iter().map(SumRule::of_quota).chain(sums.iter().cloned()).collect();
        own.extend(balance.iter().flat_map(|rule| rule.sums().expect("a game's constraints are checked")));
        own.extend(shares.iter().map(|set| sum_of_share(set, first_room)));
        let weights = if seats.is_empty() { Vec::new() } else { constraints.seat_weights(first_room) };
        let all = weights.iter().map(|&(_, seats)| seats as usize).sum::<usize>();
        let taken = match seats.is_empty() {
            true => min_size..=ranks[0],
            false => std::mem::replace(&mut min_size, 1).min(all + 1)..=constraints.max_size.unwrap_or(all).min(all),
        };
        let spaces = rooms.iter().map(|room| room.space(&taken)).collect_vec();
        if !rooms.is_empty() {
            let least = |space: &Space| if seats.is_empty() { *space.seats.start() } else { 1 };
            min_size = spaces.iter().map(|space| if space.may_be_empty { 0 } else { least(space) }).min().unwrap_or(0);
            let most = spaces.iter().map(|space| *space.seats.end()).sorted_unstable().rev();
            ranks = most.zip(ranks.into_iter().chain(std::iter::repeat(0))).map(|(a, b)| a.min(b) + 1).collect();
            own.extend(sums_of_rooms(constraints, &spaces, first_room, min_size..=ranks[0] - 1));
            min_size += 1;
        } else if !seats.is_empty() {
            own.push(SumRule::new(
                weights,
                (*taken.start().min(taken.end()) as i64) * i64::from(*taken.start() > 1),
                *taken.end() as i64,
            ));
            // No sum is between bounds that cross.
            min_size = if taken.is_empty() { agents + 1 } else { 1 };
        }
        let steps = ranks.windows(2).enumerate().filter(|(_, pair)| pair[1] < pair[0]);
        let caps = steps.map(|(at, pair)| SizeCap { size: pair[1] + 1, count: at + 1 });
        // The seats of the rooms imply most caps.
        let is_implied = |cap: &SizeCap| {
            !rooms.is_empty() && spaces.iter().filter(|space| *space.seats.end() + 1 >= cap.size).count() <= cap.count
        };
        let size_caps = caps.filter(|cap| cap.count < agents / cap.size && !is_implied(cap)).rev().collect_vec();
        let (max_size, max_coalitions) = (ranks[0], ranks.len());
        let sums = own.into_iter().filter(|rule| rule.binds(max_size)).collect_vec();
        let [together, apart] = constraints.pairs(agents);
        let alike = alike.iter().filter(|sets| sets.len() > 1).map(|sets| Attribute::new(sets, agents)).collect_vec();
        let kinds = [
            (Rule::MaxSize, max_size < agents),
            (Rule::MinSize, min_size > 1),
            (Rule::MaxCoalitions, max_coalitions < agents),
            (Rule::SizeCaps, !size_caps.is_empty()),
            (Rule::Together, !together.is_empty()),
            (Rule::Apart, !apart.is_empty()),
            (Rule::Alike, !alike.is_empty()),
            (Rule::Sums, !sums.is_empty()),
            (Rule::Rooms, !rooms.is_empty()),
            (Rule::Fractional, utility != Utility::Additive),
        ];
        let kinds = kinds.into_iter().filter_map(|(rule, binds)| binds.then_some(rule)).collect();
        Self { min_size, max_size, max_coalitions, size_caps, together, apart, alike, sums, first_room, spaces, kinds }
    }

    pub(crate) fn has(&self, rule: Rule) -> bool {
        self.kinds.contains(&rule)
    }

    /// Whether no other kinds of rule than these are in force.
    pub(crate) fn are_among(&self, honoured: &[Rule]) -> bool {
        self.kinds.iter().all(|rule| honoured.contains(rule))
    }

    /// Whether the rules still hold after a coalition is cut in two, if no `together` pair is parted.
    pub(crate) fn survive_splitting(&self) -> bool {
        self.kinds.iter().all(|kind| match kind {
            Rule::MaxSize | Rule::Together | Rule::Apart | Rule::Alike | Rule::Fractional => true,
            Rule::MinSize | Rule::MaxCoalitions | Rule::SizeCaps | Rule::Rooms => false,
            Rule::Sums => self.sums.iter().all(SumRule::survives_splitting),
        })
    }

    /// Whether a coalition of these sorted members breaks no rule by itself.
    pub(crate) fn allow(&self, members: &[Agent]) -> bool {
        let holds = |agent: &Agent| members.binary_search(agent).is_ok();
        (self.min_size..=self.max_size).contains(&members.len())
            && self.together.iter().all(|(a, b)| holds(a) == holds(b))
            && members.iter().all(|&member| !self.kept_apart_above(member).any(|other| holds(&other)))
            && self.alike.iter().all(|attribute| attribute.is_shared_by(members.iter().map(|it| it.index())))
            && (matches!(members, [room] if self.may_be_empty(room.index()))
                || self.sums.iter().all(|rule| rule.is_met_by(members)))
    }

    /// Whether the agent is a room that need not meet the sums while it is by itself.
    #[inline]
    pub(crate) fn may_be_empty(&self, agent: usize) -> bool {
        agent.checked_sub(self.first_room).is_some_and(|room| self.spaces[room].may_be_empty)
    }

    /// The rooms of which that holds.
    pub(crate) fn optional_rooms(&self) -> impl Iterator<Item = usize> + '_ {
        (self.first_room..self.first_room + self.spaces.len()).filter(|&room| self.may_be_empty(room))
    }

    /// A sum whose total is too much (`true`) or too little for any such number of coalitions.
    pub(crate) fn unmet_sum(&self, coalitions: &RangeInclusive<usize>) -> Option<(&SumRule, bool)> {
        self.sums.iter().find_map(|rule| {
            let mut lone = self.optional_rooms().map(|room| rule.weight(Agent::new(room)));
            match rule.is_too_much_for(coalitions) {
                true => lone.all(|sum| sum <= rule.most()).then_some((rule, true)),
                false => {
                    (rule.is_too_little_for(coalitions) && lone.all(|sum| sum >= rule.least())).then_some((rule, false))
                }
            }
        })
    }

    fn kept_apart_above(&self, agent: Agent) -> impl Iterator<Item = Agent> + '_ {
        let pairs = &self.apart[self.apart.partition_point(|&(a, _)| a < agent)..];
        pairs.iter().take_while(move |&&(a, _)| a == agent).map(|&(_, b)| b)
    }

    /// Whether the two must be apart, as a pair or by an attribute.
    pub(crate) fn keep_apart(&self, a: Agent, b: Agent) -> bool {
        self.apart.binary_search(&(a.min(b), a.max(b))).is_ok() || self.differ(a.index(), b.index())
    }

    /// Whether the two differ in an attribute that a coalition must agree in, or are two rooms.
    #[inline]
    pub(crate) fn differ(&self, a: usize, b: usize) -> bool {
        a != b && a.min(b) >= self.first_room || self.alike.iter().any(|attribute| attribute.parts(a, b))
    }

    /// The most coalitions that may have `size` or more members.
    pub(crate) fn most_of_size(&self, size: usize) -> usize {
        let cap = self.size_caps.iter().rfind(|cap| cap.size <= size);
        if size > self.max_size { 0 } else { cap.map_or(self.max_coalitions, |cap| cap.count) }
    }

    /// The most members of the largest coalition, of the second largest, and so on.
    pub(crate) fn size_ranks(&self) -> impl Iterator<Item = usize> + '_ {
        let room = |rank| self.size_caps.iter().find(|cap| cap.count <= rank).map_or(self.max_size, |cap| cap.size - 1);
        (0..self.max_coalitions).map(room)
    }

    /// The limits on how many coalitions there are, of any size and of each capped size, where they can bind.
    pub(crate) fn cardinality_limits(&self) -> impl Iterator<Item = SizeCap> + '_ {
        let all = self.has(Rule::MaxCoalitions).then_some(SizeCap { size: 1, count: self.max_coalitions });
        all.into_iter().chain(self.size_caps.iter().copied())
    }
}

/// The fewest members of a coalition of so many agents, and the most of the largest, the second largest, and so on.
fn sizes(constraints: &Constraints, agents: usize) -> (usize, Vec<usize>) {
    let Constraints { max_coalitions, max_size, min_size, groups, capacities, .. } = constraints;
    let mut min_size = min_size.unwrap_or(1);
    let mut ranks = vec![max_size.unwrap_or(agents).min(agents); max_coalitions.unwrap_or(agents).min(agents)];
    let mut shrink_to = |seats: &mut dyn Iterator<Item = usize>| {
        ranks = ranks.iter().zip(seats).map(|(&rank, seats)| rank.min(seats)).collect();
    };
    if !capacities.is_empty() {
        shrink_to(&mut capacities.iter().copied());
    }
    if let Some(groups) = *groups {
        shrink_to(&mut (0..groups).map(|group| agents / groups + usize::from(group < agents % groups)));
        // More groups than agents is impossible, and so is a coalition of more than all.
        min_size = min_size.max(if groups > agents { agents + 1 } else { agents / groups });
    }
    (min_size, ranks)
}
