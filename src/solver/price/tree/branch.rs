//! How a node is split: on a pair of agents (Ryan and Foster, 1981), or on how many coalitions reach a size.
//!
//! Twins are branched on together (orbital branching: Ostrowski, Linderoth, Rossi and Smriglio, 2011). If some twin of
//! `a` shares a coalition with some twin of `b`, an equally good partition has `a` with `b`. So the other child may keep
//! all those twins apart.

use std::sync::Arc;

use crate::game::Agent;
use crate::solver::price::cuts::Fractions;
use crate::solver::price::master::{RestrictedMaster, SideRow};
use crate::solver::price::model::{ColumnId, Columns, Member, members_of};

/// A level this near to a whole number is not worth branching on.
const NEARLY_WHOLE: f64 = 1e-4;

/// For each agent, the others who are still its twins under a node's decisions, itself included. Empty if there are none.
#[derive(Clone, Default)]
pub(super) struct Orbits(Arc<[Vec<Member>]>);

impl Orbits {
    pub(super) fn new(agent_count: usize, classes: &[Vec<Agent>]) -> Self {
        let mut orbits = vec![Vec::new(); if classes.is_empty() { 0 } else { agent_count }];
        for class in classes {
            let members = members_of(class);
            class.iter().for_each(|agent| orbits[agent.index()].clone_from(&members));
        }
        Self(orbits.into())
    }

    fn of<'a>(&'a self, agent: &'a Member) -> &'a [Member] {
        self.0.get(usize::from(*agent)).filter(|orbit| !orbit.is_empty()).map_or(std::slice::from_ref(agent), |it| it)
    }

    /// The orbits in a child: two agents who must be together are no one's twins any more.
    pub(super) fn after(&self, decision: &BranchingDecision) -> Self {
        let BranchingDecision::Pair { agents, together: true } = decision else { return self.clone() };
        let narrowed = |(agent, orbit): (usize, &Vec<Member>)| {
            orbit
                .iter()
                .copied()
                .filter(|twin| !agents.contains(twin) && !agents.contains(&(agent as Member)))
                .collect()
        };
        Self(self.0.iter().enumerate().map(narrowed).collect())
    }
}

/// What one child of a node demands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum BranchingDecision {
    Pair { agents: [Member; 2], together: bool },
    Side(SideRow),
}

/// Two decisions, of which every partition meets one, up to an exchange of twins.
pub(super) type Branching = [BranchingDecision; 2];

pub(super) fn ryan_foster(agents: [Member; 2]) -> Branching {
    [true, false].map(|together| BranchingDecision::Pair { agents, together })
}

impl BranchingDecision {
    #[inline]
    pub(super) fn bans(&self, columns: &Columns, id: ColumnId, orbits: &Orbits) -> bool {
        match *self {
            Self::Pair { agents: [a, b], together: true } => columns.contains(id, a) != columns.contains(id, b),
            Self::Pair { agents: [a, b], together: false } => {
                let held = |agent| orbits.of(agent).iter().filter(|&&twin| columns.contains(id, twin));
                held(&a).next().is_some_and(|first| held(&b).any(|second| second != first))
            }
            Self::Side(ref row) => {
                row.rhs() == 0
                    && matches!(row, SideRow::Cardinality { at_most: true, .. })
                    && row.coefficient(columns, id) > 0
            }
        }
    }

    pub(super) fn impose(&self, columns: &Columns, master: &mut RestrictedMaster, orbits: &Orbits) {
        match self {
            Self::Side(row) if row.rhs() > 0 => master.add_sides(columns, std::slice::from_ref(row), false),
            _ => master.lp.ban(|id| self.bans(columns, id, orbits)),
        }
    }
}

/// The branchings on the number of coalitions of at least some size that cut off the LP's solution, the largest size first.
pub(super) fn cardinality_branchings(
    columns: &Columns,
    support: &[(ColumnId, f64)],
    sides: &[SideRow],
) -> Vec<Branching> {
    let mut by_size: Vec<(usize, f64)> =
        support.iter().map(|&(id, level)| (columns.members(id).len(), level)).collect();
    by_size.sort_unstable_by_key(|&(size, _)| std::cmp::Reverse(size));
    let (mut branchings, mut count) = (Vec::new(), 0.0);
    for (at, &(size, level)) in by_size.iter().enumerate() {
        count += level;
        let smaller = by_size.get(at + 1).map(|&(size, _)| size);
        if smaller == Some(size) || (count - count.round()).abs() < NEARLY_WHOLE {
            continue;
        }
        let size = smaller.map_or(1, |_| size) as Member;
        let rows = [(count.ceil(), false), (count.floor(), true)].map(|(count, at_most)| SideRow::Cardinality {
            size,
            count: count as Member,
            at_most,
        });
        if !rows.iter().any(|row| sides.contains(row)) {
            branchings.push(rows.map(BranchingDecision::Side));
        }
    }
    branchings
}

/// Up to `most` pairs that are together in part, those first that look as if they matter.
pub(crate) fn fractional_pairs(columns: &Columns, support: &[(ColumnId, f64)], most: usize) -> Vec<[Member; 2]> {
    let fractions = Fractions::new(columns, support);
    // Agents in valuable coalitions, spread over many of them, move the bound most.
    let mut stake = vec![0.0; columns.agent_count()];
    for &(id, level) in support {
        let size = columns.members(id).len() as f64;
        columns.members(id).iter().for_each(|&member| stake[member as usize] += level * (1.0 - level) * size);
    }
    let mut pairs = Vec::new();
    fractions.for_each_neighbourhood(|agent, others| {
        for &(other, level) in
            others.iter().filter(|&&(other, level)| other < agent && level.min(1.0 - level) > NEARLY_WHOLE)
        {
            pairs.push((level * (1.0 - level) * stake[agent as usize].min(stake[other as usize]), [other, agent]));
        }
    });
    pairs.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    let mut used = vec![false; columns.agent_count()];
    let unused = |pair: &[Member; 2]| {
        let fresh = pair.iter().any(|&agent| !used[agent as usize]);
        pair.iter().for_each(|&agent| used[agent as usize] = true);
        fresh
    };
    pairs.into_iter().map(|(_, pair)| pair).filter(unused).take(most).collect()
}

/// A pair on which two of the columns disagree; `None` if all are disjoint.
pub(super) fn any_pair(columns: &Columns, ids: &[ColumnId]) -> Option<[Member; 2]> {
    let mut holder = vec![None; columns.agent_count()];
    for &id in ids {
        for &shared in columns.members(id) {
            if let Some(other) = holder[shared as usize].replace(id) {
                let mut both = columns.members(id).iter().chain(columns.members(other));
                return both
                    .find(|&&agent| columns.contains(id, agent) != columns.contains(other, agent))
                    .map(|&agent| [shared, agent]);
            }
        }
    }
    None
}
