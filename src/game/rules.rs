//! What the constraints mean: which coalitions are allowed, and which go together.
//!
//! Algorithms ask here and never read [`Constraints`]. A new field of those does not compile until [`Rules::new`] and
//! `restrict.rs` know it. A shortcut names the kinds of [`Rule`] that it honours, so a new kind switches it off. What
//! has to honour every kind names all fields of [`Rules`] in a pattern, so a new one does not compile until it is known.

use itertools::Itertools;

use super::{Agent, Constraints, SumRule, Utility};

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
    /// The kinds of rule that are in force.
    pub kinds: Vec<Rule>,
}

impl Rules {
    pub(super) fn new(constraints: &Constraints, sums: &[SumRule], utility: Utility, agents: usize) -> Self {
        let Constraints { max_coalitions, max_size, min_size, together, apart, alike, groups, capacities, quotas } =
            constraints;
        let mut min_size = min_size.unwrap_or(1);
        let mut rooms = vec![max_size.unwrap_or(agents).min(agents); max_coalitions.unwrap_or(agents).min(agents)];
        let mut shrink_to = |seats: &mut dyn Iterator<Item = usize>| {
            rooms = rooms.iter().zip(seats).map(|(&room, seats)| room.min(seats)).collect();
        };
        if !capacities.is_empty() {
            shrink_to(&mut capacities.iter().copied());
        }
        if let Some(groups) = *groups {
            shrink_to(&mut (0..groups).map(|group| agents / groups + usize::from(group < agents % groups)));
            // More groups than agents is impossible, and so is a coalition of more than all.
            min_size = min_size.max(if groups > agents { agents + 1 } else { agents / groups });
        }
        let steps = rooms.windows(2).enumerate().filter(|(_, pair)| pair[1] < pair[0]);
        let caps = steps.map(|(at, pair)| SizeCap { size: pair[1] + 1, count: at + 1 });
        let size_caps: Vec<SizeCap> = caps.filter(|cap| cap.count < agents / cap.size).rev().collect();
        let (max_size, max_coalitions) = (rooms[0], rooms.len());
        let sums = quotas.iter().map(SumRule::of_quota).chain(sums.iter().cloned());
        let sums = sums.filter(|rule| rule.binds(max_size)).collect_vec();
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
            (Rule::Fractional, utility != Utility::Additive),
        ];
        let kinds = kinds.into_iter().filter_map(|(rule, binds)| binds.then_some(rule)).collect();
        let (together, apart) = (together.clone(), apart.clone());
        Self { min_size, max_size, max_coalitions, size_caps, together, apart, alike, sums, kinds }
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
            Rule::MinSize | Rule::MaxCoalitions | Rule::SizeCaps => false,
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
            && self.sums.iter().all(|rule| rule.is_met_by(members))
    }

    fn kept_apart_above(&self, agent: Agent) -> impl Iterator<Item = Agent> + '_ {
        let pairs = &self.apart[self.apart.partition_point(|&(a, _)| a < agent)..];
        pairs.iter().take_while(move |&&(a, _)| a == agent).map(|&(_, b)| b)
    }

    /// Whether the two must be apart, as a pair or by an attribute.
    pub(crate) fn keep_apart(&self, a: Agent, b: Agent) -> bool {
        self.apart.binary_search(&(a.min(b), a.max(b))).is_ok() || self.differ(a.index(), b.index())
    }

    /// Whether the two differ in an attribute that a coalition must agree in.
    #[inline]
    pub(crate) fn differ(&self, a: usize, b: usize) -> bool {
        self.alike.iter().any(|attribute| attribute.parts(a, b))
    }

    /// The most coalitions that may have `size` or more members.
    pub(crate) fn most_of_size(&self, size: usize) -> usize {
        let cap = self.size_caps.iter().rfind(|cap| cap.size <= size);
        if size > self.max_size { 0 } else { cap.map_or(self.max_coalitions, |cap| cap.count) }
    }

    /// The most members of the largest coalition, of the second largest, and so on.
    pub(crate) fn rooms(&self) -> impl Iterator<Item = usize> + '_ {
        let room = |rank| self.size_caps.iter().find(|cap| cap.count <= rank).map_or(self.max_size, |cap| cap.size - 1);
        (0..self.max_coalitions).map(room)
    }

    /// The limits on how many coalitions there are, of any size and of each capped size, where they can bind.
    pub(crate) fn cardinality_limits(&self) -> impl Iterator<Item = SizeCap> + '_ {
        let all = self.has(Rule::MaxCoalitions).then_some(SizeCap { size: 1, count: self.max_coalitions });
        all.into_iter().chain(self.size_caps.iter().copied())
    }
}
