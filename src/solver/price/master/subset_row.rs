//! Subset-row cuts (Jepsen, Petersen, Spoorendonk and Pisinger, 2008), with the multipliers of Pecin and others (2017).
//!
//! Give some agents a few tokens each, and let each coalition bundle its members' tokens in heaps of one size. A partition's
//! coalitions are disjoint, so they make no more heaps than all tokens would. With a token for each of three agents and
//! heaps of two: at most one coalition holds two of them.
//!
//! Each heap of one cut may in turn earn tokens in another. Such a *nested* cut is one of higher Chvátal rank.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::solver::price::model::{ColumnId, Columns, Member};

/// Cuts are compared by a hash. That only serves to spot repeats, so a collision costs a cut and nothing else.
#[derive(Clone, Debug)]
pub(crate) struct SubsetRow(Arc<Definition>);

#[derive(Debug)]
struct Definition {
    divisor: u8,
    rhs: Member,
    /// Sorted agents, and earlier cuts, each with fewer tokens than make a heap.
    tokens: Vec<(Member, u8)>,
    parents: Vec<(SubsetRow, u8)>,
    /// All who have tokens here or in an earlier cut, sorted.
    agents: Vec<Member>,
    rank: usize,
    key: u64,
}

impl PartialEq for SubsetRow {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for SubsetRow {}

impl Hash for SubsetRow {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

impl SubsetRow {
    #[cfg(test)]
    pub(crate) fn new(tokens: impl IntoIterator<Item = (Member, u8)>, divisor: u8) -> Self {
        Self::nested(tokens, Vec::new(), divisor)
    }

    /// The cut in which `divisor` tokens make a heap. Agents have `tokens`, and each heap of a parent earns so many.
    pub(crate) fn nested(
        tokens: impl IntoIterator<Item = (Member, u8)>,
        parents: Vec<(Self, u8)>,
        divisor: u8,
    ) -> Self {
        let tokens: Vec<_> = tokens.into_iter().sorted_unstable().collect();
        let counts = || tokens.iter().map(|&(_, count)| (1, count)).chain(parents.iter().map(|it| (it.0.rhs(), it.1)));
        assert!(counts().all(|(_, count)| count < divisor), "a walk finds at most one heap at a time");
        let total: usize = counts().map(|(most, count)| usize::from(most) * usize::from(count)).sum();
        let rhs = Member::try_from(total / usize::from(divisor)).expect("the caller limits the right-hand side");
        let inherited = parents.iter().flat_map(|(parent, _)| parent.agents());
        let agents = tokens.iter().map(|&(agent, _)| agent).chain(inherited).sorted_unstable().dedup().collect();
        let rank = 1 + parents.iter().map(|(parent, _)| parent.rank()).max().unwrap_or(0);
        let key = FxBuildHasher.hash_one((divisor, &tokens, &parents));
        Self(Arc::new(Definition { divisor, rhs, tokens, parents, agents, rank, key }))
    }

    pub(crate) fn agents(&self) -> impl ExactSizeIterator<Item = Member> + '_ {
        self.0.agents.iter().copied()
    }

    /// How many heaps a coalition makes that holds these agents. For a nested cut, a [walk](CutIndex::walk) is far quicker.
    pub(crate) fn heaps(&self, holds: &impl Fn(Member) -> bool) -> usize {
        let own = self.0.tokens.iter().filter(|&&(agent, _)| holds(agent)).map(|&(_, count)| usize::from(count));
        let earned = self.0.parents.iter().map(|(parent, count)| parent.heaps(holds) * usize::from(*count));
        own.chain(earned).sum::<usize>() / usize::from(self.divisor())
    }

    pub(crate) fn rhs(&self) -> Member {
        self.0.rhs
    }

    /// How many tokens make a heap.
    pub(crate) fn divisor(&self) -> u8 {
        self.0.divisor
    }

    /// The agents' own tokens.
    pub(crate) fn tokens(&self) -> &[(Member, u8)] {
        &self.0.tokens
    }

    /// One, unless it is nested.
    pub(crate) fn rank(&self) -> usize {
        self.0.rank
    }

    pub(crate) fn key(&self) -> u64 {
        self.0.key
    }

    pub(crate) fn coefficient(&self, columns: &Columns, id: ColumnId) -> usize {
        self.heaps(&|agent| columns.contains(id, agent))
    }
}

/// The part in a cut of an agent, or of an earlier cut's heaps.
#[derive(Clone, Copy, Default)]
struct Stake {
    number: u32,
    tokens: u8,
    divisor: u8,
    /// Whether that cut's heaps have stakes themselves.
    is_parent: bool,
}

/// Numbered cuts by agent, so that one walk over a coalition's members finds all its coefficients.
#[derive(Clone, Default)]
pub(crate) struct CutIndex {
    /// Where the stakes begin of each agent, and after those of each cut. Empty if there are none.
    starts: Vec<u32>,
    stakes: Vec<Stake>,
    agent_count: usize,
    /// The numbers from here on are of cuts that are there only because others are nested in them.
    end: usize,
    has_nested: bool,
}

/// For each cut, the tokens that are in no heap yet, counted from a base that rises with each walk.
#[derive(Default)]
pub(crate) struct LooseTokens {
    counts: Vec<u64>,
    base: u64,
    /// The heaps that have yet to hand on their tokens.
    pending: Vec<u32>,
}

impl CutIndex {
    /// Indexes these cuts by the numbers that they come with.
    pub(crate) fn new<'a>(agent_count: usize, cuts: impl Iterator<Item = (usize, &'a SubsetRow)>) -> Self {
        let mut cuts: Vec<(usize, &SubsetRow)> = cuts.collect();
        assert!(cuts.is_sorted_by(|a, b| a.0 < b.0), "the numbers must rise, as parents are numbered from the last on");
        let Some(end) = cuts.last().map(|&(last, _)| last + 1) else { return Self::default() };
        let mut numbers: FxHashMap<_, _> = cuts.iter().map(|&(number, cut)| (Arc::as_ptr(&cut.0), number)).collect();
        let (mut held, mut next, mut total) = (Vec::new(), 0, end);
        while let Some(&(number, cut)) = cuts.get(next) {
            let stake = |tokens| Stake { number: number as u32, tokens, divisor: cut.divisor(), is_parent: false };
            held.extend(cut.tokens().iter().map(|&(agent, tokens)| (usize::from(agent), stake(tokens))));
            for (parent, tokens) in &cut.0.parents {
                let parent = *numbers.entry(Arc::as_ptr(&parent.0)).or_insert_with(|| {
                    cuts.push((total, parent));
                    total += 1;
                    total - 1
                });
                held.push((agent_count + parent, stake(*tokens)));
            }
            next += 1;
        }
        let mut starts = vec![0; agent_count + total + 1];
        held.iter().for_each(|&(holder, _)| starts[holder] += 1);
        for (_, stake) in &mut held {
            stake.is_parent = starts[agent_count + stake.number as usize] > 0;
        }
        (1..starts.len()).for_each(|holder| starts[holder] += starts[holder - 1]);
        let mut stakes = vec![Stake::default(); held.len()];
        for (holder, stake) in held {
            starts[holder] -= 1;
            stakes[starts[holder] as usize] = stake;
        }
        Self { starts, stakes, agent_count, end, has_nested: cuts.iter().any(|(_, cut)| cut.rank() > 1) }
    }

    /// In how many cuts an agent is on average, rounded up.
    pub(crate) fn density(&self) -> usize {
        self.stakes.len().div_ceil(self.agent_count + 1)
    }

    #[inline]
    fn stakes_of(&self, holder: usize) -> &[Stake] {
        &self.stakes[self.starts[holder] as usize..self.starts[holder + 1] as usize]
    }

    /// The numbers of the agent's cuts, with its tokens in each.
    pub(crate) fn of_agent(&self, agent: Member) -> impl Iterator<Item = (usize, u8)> {
        assert!(!self.has_nested, "the tokens in a nested cut are not the agents' alone");
        let stakes = if self.stakes.is_empty() { &[] } else { self.stakes_of(agent.into()) };
        stakes.iter().map(|stake| (stake.number as usize, stake.tokens))
    }

    /// Calls `visit` each time that a cut gets tokens from these members, with its number and whether they complete a heap.
    #[inline]
    pub(crate) fn walk(&self, members: &[Member], loose: &mut LooseTokens, mut visit: impl FnMut(usize, bool)) {
        if self.stakes.is_empty() {
            return;
        }
        loose.counts.resize(loose.counts.len().max(self.starts.len() - self.agent_count), 0);
        loose.base += u64::from(u8::MAX);
        let (counts, base, pending) = (&mut loose.counts[..], loose.base, &mut loose.pending);
        let mut members = members.iter().map(|&member| usize::from(member));
        while let Some(holder) = members.next().or_else(|| pending.pop().map(|cut| self.agent_count + cut as usize)) {
            for stake in self.stakes_of(holder) {
                let (count, heap) = (&mut counts[stake.number as usize], u64::from(stake.divisor));
                let held = base.max(*count) + u64::from(stake.tokens);
                let is_heap = held >= base + heap;
                *count = held - heap * u64::from(is_heap);
                if stake.is_parent && is_heap {
                    pending.push(stake.number);
                }
                if (stake.number as usize) < self.end {
                    visit(stake.number as usize, is_heap);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::solver::price::model::Worth;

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

    #[test]
    fn nested_cuts_hold_for_every_partition_and_a_walk_counts_their_heaps() {
        use rand::RngExt;
        for seed in 0..200 {
            let (rng, mut cuts) = (&mut crate::testing::rng(seed), Vec::<SubsetRow>::new());
            for _ in 0..6 {
                let heap = [2, 3, 5][rng.random_range(0..3)];
                let tokens: Vec<_> = (0..9).map(|agent| (agent, rng.random_range(0..heap))).collect();
                let parents = cuts.iter().map(|cut| (cut.clone(), rng.random_range(0..heap))).collect();
                cuts.push(SubsetRow::nested(tokens, parents, heap));
            }
            // The others are parents only.
            let shown = [&cuts[5], &cuts[1], &cuts[4]];
            let (index, mut loose) = (CutIndex::new(9, shown.into_iter().enumerate()), LooseTokens::default());
            for _ in 0..20 {
                let mut totals = [0; 3];
                for members in (0..9).into_group_map_by(|_| rng.random_range(0..3)).into_values() {
                    let mut heaps = [0; 3];
                    index.walk(&members, &mut loose, |cut, is_heap| heaps[cut] += usize::from(is_heap));
                    assert_eq!(heaps, shown.map(|cut| cut.heaps(&|agent| members.contains(&agent))));
                    totals.iter_mut().zip(heaps).for_each(|(total, heaps)| *total += heaps);
                }
                assert!(totals.iter().zip(shown).all(|(&total, cut)| total <= cut.rhs().into()), "seed {seed}");
            }
        }
    }
}
