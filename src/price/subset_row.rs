//! Subset-row cuts (Jepsen, Petersen, Spoorendonk and Pisinger, 2008) on odd sets of agents.
//!
//! Let each coalition pair off its members in such a set. A partition's coalitions are disjoint, so they make fewer pairs
//! than half the set. With three agents: at most one coalition holds two of them.

use super::columns::{ColumnId, Columns, Member};

pub(super) const LARGEST_SET: usize = 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct SubsetRow {
    size: Member,
    agents: [Member; LARGEST_SET],
}

impl SubsetRow {
    pub(super) fn new(set: &[Member]) -> Self {
        let mut agents = [0; LARGEST_SET];
        agents[..set.len()].copy_from_slice(set);
        agents[..set.len()].sort_unstable();
        Self { size: set.len() as Member, agents }
    }

    pub(super) fn agents(&self) -> &[Member] {
        &self.agents[..self.size.into()]
    }

    pub(super) fn rhs(&self) -> Member {
        self.size / 2
    }

    #[inline]
    pub(super) fn coefficient(&self, columns: &Columns, id: ColumnId) -> usize {
        self.agents().iter().filter(|&&agent| columns.contains(id, agent)).count() / 2
    }
}

/// Numbered cuts by agent, so that one walk over a coalition's members finds all its coefficients.
#[derive(Clone, Default)]
pub(super) struct CutIndex {
    /// Where each agent's cuts begin in `numbers`. Empty if there are none.
    starts: Vec<u32>,
    numbers: Vec<u16>,
    end: usize,
}

/// For each cut, the last walk that has left a member of it without a partner.
#[derive(Default)]
pub(super) struct Unpaired {
    walks: Vec<u64>,
    walk: u64,
}

impl CutIndex {
    /// The numbers must rise.
    pub(super) fn new<'a>(agent_count: usize, cuts: impl Iterator<Item = (usize, &'a SubsetRow)> + Clone) -> Self {
        let Some((last, _)) = cuts.clone().last() else { return Self::default() };
        let mut starts = vec![0; agent_count + 1];
        cuts.clone().flat_map(|(_, cut)| cut.agents()).for_each(|&agent| starts[usize::from(agent)] += 1);
        (0..agent_count).for_each(|agent| starts[agent + 1] += starts[agent]);
        let mut numbers = vec![0; starts[agent_count] as usize];
        for (number, cut) in cuts {
            for &agent in cut.agents() {
                starts[usize::from(agent)] -= 1;
                numbers[starts[usize::from(agent)] as usize] = number as u16;
            }
        }
        Self { starts, numbers, end: last + 1 }
    }

    /// In how many cuts an agent is on average, rounded up.
    pub(super) fn density(&self) -> usize {
        self.numbers.len().div_ceil(self.starts.len().max(1))
    }

    /// Calls `visit` for each cut of each member, with its number and whether that member completes a pair in it.
    #[inline]
    pub(super) fn walk(&self, members: &[Member], unpaired: &mut Unpaired, mut visit: impl FnMut(usize, bool)) {
        if self.numbers.is_empty() {
            return;
        }
        unpaired.walks.resize(unpaired.walks.len().max(self.end), 0);
        unpaired.walk += 1;
        let (walks, walk) = (&mut unpaired.walks[..], unpaired.walk);
        for member in members.iter().map(|&member| usize::from(member)) {
            for &number in &self.numbers[self.starts[member] as usize..self.starts[member + 1] as usize] {
                let last = &mut walks[usize::from(number)];
                let is_pair = *last == walk;
                *last = walk - u64::from(is_pair);
                visit(number.into(), is_pair);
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
    fn a_walk_counts_the_pairs_in_each_cut() {
        let sets: [&[Member]; 3] = [&[5, 0, 2], &[1, 2, 3, 4, 6], &[0, 1, 2, 3, 4, 5, 6]];
        let cuts = sets.map(SubsetRow::new);
        assert_eq!(cuts.map(|cut| cut.rhs()), [1, 2, 3]);
        let (index, mut unpaired) = (CutIndex::new(8, cuts.iter().enumerate()), Unpaired::default());
        let mut columns = Columns::new(8);
        for members in (0..8).powerset() {
            let (id, mut pairs) = (columns.push(&members, Worth { value: 0.0, unpleased: 0 }), [0; 3]);
            index.walk(&members, &mut unpaired, |cut, is_pair| pairs[cut] += usize::from(is_pair));
            assert_eq!(pairs, sets.map(|set| set.iter().filter(|it| members.contains(it)).count() / 2));
            assert_eq!(pairs, cuts.map(|cut| cut.coefficient(&columns, id)));
        }
    }
}
