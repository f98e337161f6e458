//! Coalitions with their measures: the columns of the set partitioning problem.

use crate::game::{Agent, Partition};

pub(crate) use crate::numerics::lp::ColumnId;

/// An agent's index. The engine takes only games where it fits.
pub(crate) type Member = u16;

pub(crate) fn members_of(coalition: &[Agent]) -> Vec<Member> {
    coalition.iter().map(|agent| agent.index() as Member).collect()
}

/// In a larger game, bitsets would take more memory and time than they save.
const MOST_IN_BITSET: usize = 512;

/// What a coalition adds to the measure, and how many members it leaves at zero who could be positive.
#[derive(Clone, Copy)]
pub(crate) struct Worth {
    pub value: f64,
    pub unpleased: Member,
}

/// A list of coalitions, each as sorted members and, in a small game, as a bitset.
#[derive(Clone)]
pub(crate) struct Columns {
    agent_count: usize,
    words: usize,
    members: Vec<Member>,
    ends: Vec<u32>,
    bits: Vec<u64>,
    values: Vec<f64>,
    unpleased: Vec<Member>,
}

impl Columns {
    pub(crate) fn new(agent_count: usize) -> Self {
        assert!(Member::try_from(agent_count).is_ok(), "agents are numbered in 16 bits");
        let words = if agent_count > MOST_IN_BITSET { 0 } else { agent_count.div_ceil(64) };
        let (members, bits, values, unpleased) = Default::default();
        Self { agent_count, words, members, ends: vec![0], bits, values, unpleased }
    }

    pub(crate) fn agent_count(&self) -> usize {
        self.agent_count
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        2 * self.members.len() + 8 * self.bits.len() + 14 * self.len()
    }

    pub(crate) fn ids(&self) -> std::ops::Range<ColumnId> {
        0..self.len() as ColumnId
    }

    pub(crate) fn push(&mut self, members: &[Member], worth: Worth) -> ColumnId {
        assert!(worth.value.is_finite(), "every comparison would rule out a column whose worth is no number");
        assert!(members.is_sorted_by(|a, b| a < b), "members are looked up by bisection");
        self.members.extend_from_slice(members);
        self.ends.push(u32::try_from(self.members.len()).expect("lists are limited to far fewer members"));
        let start = self.bits.len();
        self.bits.resize(start + self.words, 0);
        for &member in members.iter().filter(|_| self.words > 0) {
            self.bits[start + member as usize / 64] |= 1 << (member % 64);
        }
        self.values.push(worth.value);
        self.unpleased.push(worth.unpleased);
        self.len() as ColumnId - 1
    }

    /// Moves all of `other` to the end.
    pub(crate) fn append(&mut self, other: &mut Self) {
        let start = self.members.len() as u32;
        self.ends.extend(other.ends.drain(1..).map(|end| start + end));
        self.members.append(&mut other.members);
        self.bits.append(&mut other.bits);
        self.values.append(&mut other.values);
        self.unpleased.append(&mut other.unpleased);
    }

    /// The chosen columns, numbered anew.
    pub(crate) fn subset(&self, ids: impl IntoIterator<Item = ColumnId>) -> Self {
        let mut subset = Self::new(self.agent_count);
        for id in ids {
            subset.push(self.members(id), self.worth(id));
        }
        subset
    }

    #[inline]
    pub(crate) fn members(&self, id: ColumnId) -> &[Member] {
        &self.members[self.ends[id as usize] as usize..self.ends[id as usize + 1] as usize]
    }

    #[inline]
    fn bits(&self, id: ColumnId) -> &[u64] {
        &self.bits[id as usize * self.words..][..self.words]
    }

    /// The members among the first 64 agents, as a bitset.
    pub(crate) fn first_bits(&self, id: ColumnId) -> u64 {
        self.members(id).iter().take_while(|&&member| member < 64).map(|member| 1u64 << member).sum()
    }

    #[inline]
    pub(crate) fn value(&self, id: ColumnId) -> f64 {
        self.values[id as usize]
    }

    #[inline]
    pub(crate) fn worth(&self, id: ColumnId) -> Worth {
        Worth { value: self.values[id as usize], unpleased: self.unpleased[id as usize] }
    }

    #[inline]
    pub(crate) fn contains(&self, id: ColumnId, member: Member) -> bool {
        if self.words == 0 {
            return self.members(id).binary_search(&member).is_ok();
        }
        self.bits[id as usize * self.words + member as usize / 64] >> (member % 64) & 1 == 1
    }

    #[inline]
    pub(crate) fn overlap(&self, a: ColumnId, b: ColumnId) -> bool {
        if self.words == 0 {
            return self.members(a).iter().any(|&member| self.contains(b, member));
        }
        self.bits(a).iter().zip(self.bits(b)).any(|(x, y)| x & y != 0)
    }

    /// The partition into these disjoint columns, with everyone else alone.
    pub(crate) fn partition(&self, ids: impl IntoIterator<Item = ColumnId>) -> Partition {
        let mut labels: Vec<Member> = (0..self.agent_count as Member).collect();
        for members in ids.into_iter().map(|id| self.members(id)) {
            members.iter().for_each(|&member| labels[member as usize] = members[0]);
        }
        Partition::from_labels(labels)
    }
}
