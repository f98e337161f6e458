//! Subset-row cuts (Jepsen, Petersen, Spoorendonk and Pisinger, 2008), with the multipliers of Pecin and others (2017).
//!
//! Give some agents a few tokens each, and let each coalition bundle its members' tokens in heaps of one size. A partition's
//! coalitions are disjoint, so they make no more heaps than all tokens would. With a token for each of three agents and
//! heaps of two: at most one coalition holds two of them.

use std::sync::Arc;

use super::columns::{ColumnId, Columns, Member};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct SubsetRow {
    divisor: u8,
    rhs: Member,
    /// Sorted agents, each with fewer tokens than make a heap.
    tokens: Arc<[(Member, u8)]>,
}

impl SubsetRow {
    pub(super) fn new(tokens: impl IntoIterator<Item = (Member, u8)>, divisor: u8) -> Self {
        let mut tokens: Vec<_> = tokens.into_iter().collect();
        tokens.sort_unstable();
        assert!(tokens.iter().all(|&(_, count)| count < divisor), "a walk finds at most one heap for each member");
        let rhs = tokens.iter().map(|&(_, count)| usize::from(count)).sum::<usize>() / usize::from(divisor);
        Self { divisor, rhs: rhs as Member, tokens: tokens.into() }
    }

    /// One token each, in heaps of two.
    pub(super) fn odd_set(agents: &[Member]) -> Self {
        Self::new(agents.iter().map(|&agent| (agent, 1)), 2)
    }

    pub(super) fn agents(&self) -> impl ExactSizeIterator<Item = Member> + '_ {
        self.tokens.iter().map(|&(agent, _)| agent)
    }

    /// How many heaps a coalition makes that holds these agents.
    #[inline]
    pub(super) fn heaps(&self, holds: impl Fn(Member) -> bool) -> usize {
        let held = self.tokens.iter().filter(|&&(agent, _)| holds(agent));
        held.map(|&(_, count)| usize::from(count)).sum::<usize>() / usize::from(self.divisor)
    }

    pub(super) fn rhs(&self) -> Member {
        self.rhs
    }

    /// How many tokens make a heap.
    pub(super) fn divisor(&self) -> u8 {
        self.divisor
    }

    pub(super) fn tokens(&self) -> &[(Member, u8)] {
        &self.tokens
    }

    pub(super) fn coefficient(&self, columns: &Columns, id: ColumnId) -> usize {
        self.heaps(|agent| columns.contains(id, agent))
    }
}

/// An agent's part in a cut.
#[derive(Clone, Copy, Default)]
struct Stake {
    number: u16,
    tokens: u8,
    divisor: u8,
}

/// Numbered cuts by agent, so that one walk over a coalition's members finds all its coefficients.
#[derive(Clone, Default)]
pub(super) struct CutIndex {
    /// Where each agent's cuts begin in `stakes`. Empty if there are none.
    starts: Vec<u32>,
    stakes: Vec<Stake>,
    end: usize,
}

/// For each cut, the tokens that are in no heap yet, counted from a base that rises with each walk.
#[derive(Default)]
pub(super) struct LooseTokens {
    counts: Vec<u64>,
    base: u64,
}

impl CutIndex {
    /// The numbers must rise.
    pub(super) fn new<'a>(agent_count: usize, cuts: impl Iterator<Item = (usize, &'a SubsetRow)> + Clone) -> Self {
        let Some((last, _)) = cuts.clone().last() else { return Self::default() };
        let mut starts = vec![0; agent_count + 1];
        cuts.clone().flat_map(|(_, cut)| cut.agents()).for_each(|agent| starts[usize::from(agent)] += 1);
        (0..agent_count).for_each(|agent| starts[agent + 1] += starts[agent]);
        let mut stakes = vec![Stake::default(); starts[agent_count] as usize];
        for (number, cut) in cuts {
            for &(agent, tokens) in cut.tokens.iter() {
                starts[usize::from(agent)] -= 1;
                stakes[starts[usize::from(agent)] as usize] =
                    Stake { number: number as u16, tokens, divisor: cut.divisor };
            }
        }
        Self { starts, stakes, end: last + 1 }
    }

    /// In how many cuts an agent is on average, rounded up.
    pub(super) fn density(&self) -> usize {
        self.stakes.len().div_ceil(self.starts.len().max(1))
    }

    /// The numbers of the agent's cuts, with its tokens in each.
    pub(super) fn of_agent(&self, agent: Member) -> impl Iterator<Item = (usize, u8)> {
        let ends = self.starts.get(usize::from(agent)..usize::from(agent) + 2).unwrap_or(&[0, 0]);
        self.stakes[ends[0] as usize..ends[1] as usize].iter().map(|stake| (stake.number.into(), stake.tokens))
    }

    /// Calls `visit` for each cut of each member, with its number and whether that member completes a heap in it.
    #[inline]
    pub(super) fn walk(&self, members: &[Member], loose: &mut LooseTokens, mut visit: impl FnMut(usize, bool)) {
        if self.stakes.is_empty() {
            return;
        }
        loose.counts.resize(loose.counts.len().max(self.end), 0);
        loose.base += u64::from(u8::MAX);
        let (counts, base) = (&mut loose.counts[..], loose.base);
        for member in members.iter().map(|&member| usize::from(member)) {
            for stake in &self.stakes[self.starts[member] as usize..self.starts[member + 1] as usize] {
                let (count, heap) = (&mut counts[usize::from(stake.number)], u64::from(stake.divisor));
                let held = base.max(*count) + u64::from(stake.tokens);
                let is_heap = held >= base + heap;
                *count = held - heap * u64::from(is_heap);
                visit(stake.number.into(), is_heap);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::price::columns::Worth;

    #[test]
    fn a_walk_counts_the_heaps_of_each_cut() {
        let tokens = [([1, 0, 1, 0, 0, 1, 0, 0], 2), ([0, 2, 1, 2, 2, 0, 1, 0], 3), ([4, 3, 1, 2, 4, 4, 1, 0], 5)];
        let cuts = tokens.map(|(tokens, divisor)| SubsetRow::new((0..).zip(tokens), divisor));
        assert_eq!(cuts.each_ref().map(SubsetRow::rhs), [1, 2, 3]);
        let (index, mut loose) = (CutIndex::new(8, cuts.iter().enumerate()), LooseTokens::default());
        let mut columns = Columns::new(8);
        for members in (0..8).powerset() {
            let (id, mut heaps) = (columns.push(&members, Worth { value: 0.0, unpleased: 0 }), [0; 3]);
            index.walk(&members, &mut loose, |cut, is_heap| heaps[cut] += usize::from(is_heap));
            let held = |tokens: [u8; 8]| members.iter().map(|&member| tokens[member as usize]).sum::<u8>();
            assert_eq!(heaps, tokens.map(|(tokens, divisor)| usize::from(held(tokens) / divisor)));
            assert_eq!(heaps, cuts.each_ref().map(|cut| cut.coefficient(&columns, id)));
        }
    }
}
