//! What a partition must respect besides individual rationality.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Agent, Partition};
use crate::{Error, Result};

/// Bounds on coalitions, pairs that must or must not share one, and quotas.
///
/// Constraints that no partition meets are allowed: the game is then infeasible.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constraints {
    /// The most coalitions, k.
    pub max_coalitions: Option<usize>,
    /// The most members of a coalition, s.
    pub max_size: Option<usize>,
    /// The fewest members of a coalition.
    pub min_size: Option<usize>,
    /// Pairs that must share a coalition.
    pub together: Vec<(Agent, Agent)>,
    /// Pairs that must not share a coalition.
    pub apart: Vec<(Agent, Agent)>,
    /// For each attribute, such as a day or a gender, the sets of agents who share an entry. No coalition has agents of two
    /// such sets. That says the same as a pair in `apart` for every two of them, without listing those.
    pub alike: Vec<Vec<Vec<Agent>>>,
    /// Exactly this many coalitions, whose sizes differ by at most one.
    pub groups: Option<usize>,
    /// The seats of the rooms, if there are any: each coalition needs a room of its own that holds it.
    pub capacities: Vec<usize>,
    /// How many agents of certain sets each coalition has.
    pub quotas: Vec<Quota>,
}

/// Every coalition has from `min` to `max` of these agents.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quota {
    /// The agents who are counted.
    pub agents: Vec<Agent>,
    /// The fewest in a coalition.
    pub min: usize,
    /// The most in a coalition.
    pub max: usize,
}

impl Quota {
    /// The quota with these fields.
    pub fn new(agents: Vec<Agent>, min: usize, max: usize) -> Self {
        Self { agents, min, max }
    }

    /// A game keeps the agents of its quotas sorted.
    fn is_met_by(&self, members: &[Agent]) -> bool {
        let counted = members.iter().filter(|member| self.agents.binary_search(member).is_ok());
        (self.min..=self.max).contains(&counted.count())
    }
}

/// One way in which a partition breaks the constraints. A coalition is given by its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Violation {
    TooManyCoalitions,
    TooLarge(usize),
    TooSmall(usize),
    Separated(Agent, Agent),
    Joined(Agent, Agent),
    /// The coalitions are not as many as `groups`, or their sizes differ by more than one.
    NotEvenGroups,
    /// No room is left that holds the coalition, once the larger ones have theirs.
    NoRoom(usize),
    /// The coalition, and the position of the quota that it breaks.
    Quota(usize, usize),
}

impl Constraints {
    /// Checks the constraints against a game of this size, and sorts them: each pair with its lower agent first, and
    /// the largest room first.
    pub(super) fn normalised(mut self, agent_count: usize) -> Result<Self> {
        let bounds = [self.max_coalitions, self.max_size, self.min_size, self.groups];
        for (bound, name) in bounds.into_iter().zip(["max_coalitions", "max_size", "min_size", "groups"]) {
            if bound == Some(0) {
                return Err(Error::Invalid(format!("`{name}` must be at least 1; leave it out for no bound")));
            }
        }
        for (pairs, name) in [(&mut self.together, "together"), (&mut self.apart, "apart")] {
            for pair in pairs.iter_mut() {
                *pair = (pair.0.min(pair.1), pair.0.max(pair.1));
                if pair.0 == pair.1 || pair.1.index() >= agent_count {
                    return Err(Error::Invalid(format!("each `{name}` pair needs two different agents of the game")));
                }
            }
            pairs.sort_unstable();
            pairs.dedup();
        }
        for sets in &mut self.alike {
            sets.retain(|set| !set.is_empty());
            sets.iter_mut().for_each(|set| set.sort_unstable());
            sets.sort_unstable();
            if !sets.iter().flatten().all_unique() || sets.iter().flatten().any(|it| it.index() >= agent_count) {
                return Err(Error::Invalid(
                    "each attribute of `alike` needs agents of the game, each in one set".into(),
                ));
            }
        }
        if self.capacities.contains(&0) {
            return Err(Error::Invalid(
                "each of `capacities` must be at least 1; leave out a room without seats".into(),
            ));
        }
        self.capacities.sort_unstable_by(|a, b| b.cmp(a));
        for quota in &mut self.quotas {
            quota.agents.sort_unstable();
            quota.agents.dedup();
            if quota.agents.last().is_some_and(|last| last.index() >= agent_count) {
                return Err(Error::Invalid("each of `quotas` needs agents of the game".into()));
            } else if quota.min > quota.max {
                let Quota { min, max, .. } = quota;
                return Err(Error::Invalid(format!("a quota's `min`, {min}, is above its `max`, {max}; swap them")));
            }
        }
        Ok(self)
    }

    /// The same constraints with `alike` spelt out as pairs, for the files that know only those.
    /// That can take time and memory square in the agents.
    pub(crate) fn in_pairs(&self) -> Self {
        let mut spelt = Self { alike: Vec::new(), ..self.clone() };
        for [one, other] in self.alike.iter().flat_map(|sets| sets.iter().array_combinations()) {
            spelt.apart.extend(one.iter().cartesian_product(other).map(|(&a, &b)| (a.min(b), a.max(b))));
        }
        spelt.apart.sort_unstable();
        spelt.apart.dedup();
        spelt
    }

    /// Every constraint that the partition breaks.
    pub(crate) fn violations<'a>(&'a self, partition: &'a Partition) -> impl Iterator<Item = Violation> + 'a {
        let Self { max_coalitions, max_size, min_size, together, apart, alike, groups, capacities, quotas } = self;
        let coalitions = partition.coalitions();
        let count = max_coalitions.filter(|&most| coalitions.len() > most).map(|_| Violation::TooManyCoalitions);
        let sizes = coalitions.iter().enumerate().filter_map(|(at, members)| match members.len() {
            size if max_size.is_some_and(|most| size > most) => Some(Violation::TooLarge(at)),
            size if min_size.is_some_and(|least| size < least) => Some(Violation::TooSmall(at)),
            _ => None,
        });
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
            let even = partition.agent_count() / groups..=partition.agent_count().div_ceil(groups);
            coalitions.len() != groups || !coalitions.iter().all(|members| even.contains(&members.len()))
        };
        let mut by_size: Vec<usize> = if capacities.is_empty() { Vec::new() } else { (0..coalitions.len()).collect() };
        by_size.sort_by_key(|&at| std::cmp::Reverse(coalitions[at].len()));
        let mut rooms = capacities.iter().peekable();
        let homeless =
            by_size.into_iter().filter(move |&at| rooms.next_if(|&&room| room >= coalitions[at].len()).is_none());
        let unmet = itertools::iproduct!(0..quotas.len(), 0..coalitions.len())
            .filter(|&(quota, at)| !quotas[quota].is_met_by(&coalitions[at]));
        count
            .into_iter()
            .chain(sizes)
            .chain(separated.map(|&(a, b)| Violation::Separated(a, b)))
            .chain(joined.map(|&(a, b)| Violation::Joined(a, b)))
            .chain(mixed)
            .chain(groups.filter(is_uneven).map(|_| Violation::NotEvenGroups))
            .chain(homeless.map(Violation::NoRoom))
            .chain(unmet.map(|(quota, at)| Violation::Quota(at, quota)))
    }
}
