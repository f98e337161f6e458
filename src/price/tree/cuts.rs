//! Finds the subset-row cuts that an LP solution breaks: those on three agents, odd sets greedily, and any others by
//! elimination.

use itertools::{Either, Itertools};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rustc_hash::FxHashSet;

use super::modular::{Elimination, Holder, Source};
use crate::price::columns::{ColumnId, Columns, Member};
use crate::price::side_row::{SideRow, index_cuts};
use crate::price::subset_row::{LooseTokens, SubsetRow};

const WHOLE: f64 = 1.0 - 1e-6;
/// The most agents in a set that is grown, and in any cut.
const LARGEST_SET: usize = 15;
const LARGEST_CUT: usize = 200;
const LEAST_VIOLATION: f64 = 0.05;
/// Cuts spread over many agents do more than many on a few.
const MOST_PER_AGENT: u8 = 10;
/// A cut's set is so small that only about one column in this many meets it. Denser rows cost the LP more than they gain.
const SPARSITY: usize = 3;
/// Where coalitions are large the triples are too many to try all, and the clock must stay in view.
const MOST_TRIPLE_STEPS: usize = 30_000_000;
/// Nested cuts are sought once there are more fractional columns than this for each other cut that is found.
const COLUMNS_PER_CUT: usize = 5;
/// Varies the sets that are grown.
const NOISE: f64 = 0.1;
/// The primes of the eliminations, in turn. The first two are always run.
const PRIMES: [u8; 14] = [2, 3, 2, 5, 3, 2, 7, 2, 3, 2, 5, 3, 2, 7];
/// The most side rows for each agent, and beyond that. So the LP's rows can be numbered in 16 bits.
const SIDES_PER_AGENT: usize = 2;
const EXTRA_SIDES: usize = 500;

/// Which cuts are sought, and how hard.
#[derive(Clone, Copy)]
pub(in crate::price) struct Scope {
    /// They may have this many agents even where that makes them dense.
    pub dense_size: usize,
    pub most_rank: usize,
    /// The work for each kind of elimination, beyond a first try.
    pub budget: u64,
}

/// The fractional columns of an LP solution, by agent.
pub(in crate::price) struct Fractions<'a> {
    columns: &'a Columns,
    support: &'a [(ColumnId, f64)],
    /// Places in `support`.
    of_agent: Vec<Vec<usize>>,
}

impl<'a> Fractions<'a> {
    pub(in crate::price) fn new(columns: &'a Columns, support: &'a [(ColumnId, f64)]) -> Self {
        let mut of_agent = vec![Vec::new(); columns.agent_count()];
        for (at, &(id, _)) in support.iter().enumerate().filter(|(_, (_, level))| *level < WHOLE) {
            columns.members(id).iter().for_each(|&member| of_agent[member as usize].push(at));
        }
        Self { columns, support, of_agent }
    }

    fn held_by(&self, agent: Member) -> impl Iterator<Item = (ColumnId, f64)> {
        self.of_agent[usize::from(agent)].iter().map(|&at| self.support[at])
    }

    /// Calls `visit` with each agent and the others with whom it is together in part, and how much.
    pub(super) fn for_each_neighbourhood(&self, mut visit: impl FnMut(Member, &[(Member, f64)])) {
        let (mut levels, mut others) = (vec![0.0; self.of_agent.len()], Vec::new());
        for agent in 0..self.of_agent.len() {
            for (id, level) in self.held_by(agent as Member) {
                for &other in self.columns.members(id) {
                    if levels[other as usize] == 0.0 {
                        others.push((other, 0.0));
                    }
                    levels[other as usize] += level;
                }
            }
            others.iter_mut().for_each(|(other, level)| *level = std::mem::take(&mut levels[*other as usize]));
            others.retain(|&(other, level)| other as usize != agent && level < WHOLE);
            visit(agent as Member, &others);
            others.clear();
        }
    }

    /// New cuts that the solution breaks, the best first, and the work.
    pub(in crate::price) fn violated_subset_rows(
        &self,
        sides: &[SideRow],
        Scope { dense_size, most_rank, budget }: Scope,
        seed: u64,
    ) -> (Vec<SideRow>, u64) {
        let (n, mut random) = (self.of_agent.len(), Pcg64Mcg::seed_from_u64(seed));
        let most = (10 + n / 8).min((SIDES_PER_AGENT * n + EXTRA_SIDES).saturating_sub(sides.len()));
        let (mut found, mut work) = (self.violated_triples(), 500 * self.support.len() as u64);
        let members: usize = self.support.iter().map(|&(id, _)| self.columns.members(id).len()).sum();
        let largest = LARGEST_CUT.min(n * self.support.len() / (SPARSITY * members).max(1)).max(dense_size);
        if largest > 4 {
            work += self.grow_sets(largest.min(LARGEST_SET), &mut random, &mut found);
            let (support, mut sources) = (self.support, self.agent_sources());
            let mut order: Vec<usize> = (0..support.len()).filter(|&at| support[at].1 < WHOLE).collect();
            let scarce = order.len().div_ceil(COLUMNS_PER_CUT);
            let mut eliminate = |sources: &[Source], largest, found: &mut Vec<_>| {
                let (elimination, mut work) =
                    (Elimination { support, sources, largest, least_violation: LEAST_VIOLATION }, 0);
                for (number, prime) in PRIMES.into_iter().enumerate() {
                    if number < 2 || work < budget {
                        order.sort_by_cached_key(|&at| (-1e9 * support[at].1 * random.random_range(1.0..2.0)) as i64);
                        work += elimination.run(prime, &order, found);
                    }
                }
                work
            };
            work += eliminate(&sources, largest, &mut found);
            if most_rank > 1 && found.len() < scarce {
                work += self.add_cut_sources(sides, most_rank, &mut sources);
                work += eliminate(&sources, 2 * largest, &mut found);
            }
        }
        // A cut on fewer agents keeps the LP sparser.
        found.iter_mut().for_each(|(violation, cut)| *violation /= (cut.agents().len() as f64).sqrt());
        found.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.key().cmp(&b.1.key())));
        let (mut uses, mut cuts) = (vec![0; n], Vec::new());
        let mut seen: FxHashSet<SubsetRow> = sides.iter().filter_map(SideRow::cut).cloned().collect();
        for (_, cut) in found {
            let is_fresh = cut.agents().all(|agent| uses[agent as usize] < MOST_PER_AGENT);
            if cuts.len() < most && is_fresh && seen.insert(cut.clone()) {
                cut.agents().for_each(|agent| uses[agent as usize] += 1);
                cuts.push(SideRow::SubsetRow(cut));
            }
        }
        (cuts, work)
    }

    /// One for each agent, in their order.
    fn agent_sources(&self) -> Vec<Source> {
        let source = |(agent, columns): (Member, &Vec<usize>)| Source {
            holder: Holder::Agent(agent),
            columns: columns.iter().map(|&at| (at, 1)).collect(),
            whole: Vec::new(),
        };
        (0..).zip(&self.of_agent).map(source).collect()
    }

    /// Appends the cuts without slack that one of this rank may be nested in. Returns the work.
    fn add_cut_sources(&self, sides: &[SideRow], rank: usize, sources: &mut Vec<Source>) -> u64 {
        let (index, mut loose) = (index_cuts(self.of_agent.len(), sides.iter()), LooseTokens::default());
        let mut heaps = vec![Vec::new(); sides.len()];
        for (at, &(id, _)) in self.support.iter().enumerate() {
            index.walk(self.columns.members(id), &mut loose, |cut, is_heap| heaps[cut].extend(is_heap.then_some(at)));
        }
        for (side, heaps) in sides.iter().zip(&heaps) {
            let slack = f64::from(side.rhs()) - heaps.iter().map(|&at| self.support[at].1).sum::<f64>();
            let Some(cut) = side.cut().filter(|cut| cut.rank() < rank && slack < 1.0 - WHOLE) else { continue };
            let entry = |same: &[usize]| match self.support[same[0]] {
                (_, level) if level < WHOLE => Either::Left((same[0], same.len())),
                (id, _) => Either::Right((self.columns.members(id)[0].into(), same.len())),
            };
            let (columns, whole) = heaps.chunk_by(usize::eq).partition_map(entry);
            sources.push(Source { holder: Holder::Cut(cut.clone()), columns, whole });
        }
        (20 * (1 + index.density()) * self.support.len()) as u64
    }

    fn violated_triples(&self) -> Vec<(f64, SubsetRow)> {
        let (mut found, mut steps) = (Vec::new(), 0);
        self.for_each_neighbourhood(|centre, others| {
            for (at, &(a, with_a)) in others.iter().enumerate() {
                if steps > MOST_TRIPLE_STEPS {
                    return;
                }
                // The three pairs' levels add up to more than one, so the two highest to more than two thirds.
                for &(b, with_b) in others[..at].iter().filter(|(_, with_b)| with_a + with_b > 2.0 / 3.0) {
                    steps += 10 + self.of_agent[usize::from(a)].len();
                    let shared = self.held_by(a).filter(|(id, _)| self.columns.contains(*id, b));
                    let correction: f64 =
                        shared.map(|(id, level)| if self.columns.contains(id, centre) { -level } else { level }).sum();
                    let violation = with_a + with_b + correction - 1.0;
                    if violation > LEAST_VIOLATION {
                        found.push((violation, SubsetRow::odd_set(&[centre, a, b])));
                    }
                }
            }
        });
        found
    }

    /// Grows a set from each agent, always by whoever completes most pairs, and keeps each cut that is broken more than
    /// those before it. Returns the work.
    fn grow_sets(&self, largest: usize, random: &mut Pcg64Mcg, found: &mut Vec<(f64, SubsetRow)>) -> u64 {
        let (n, mut work) = (self.of_agent.len(), 0);
        // Whether each column holds an odd number of the set, and how many pairs each agent near it would complete.
        let (mut is_odd, mut gains) = (vec![false; self.support.len()], vec![None; n]);
        let (mut set, mut near) = (Vec::new(), Vec::new());
        for first in (0..n).filter(|&agent| !self.of_agent[agent].is_empty()) {
            let (mut next, mut pairs, mut best) = (Some(first), 0.0, LEAST_VIOLATION);
            while let Some(agent) = next.filter(|_| set.len() < largest) {
                set.push(agent as Member);
                for &at in &self.of_agent[agent] {
                    let (id, level) = self.support[at];
                    is_odd[at] = !is_odd[at];
                    pairs += if is_odd[at] { 0.0 } else { level };
                    for member in self.columns.members(id).iter().map(|&member| usize::from(member)) {
                        near.extend(gains[member].is_none().then_some(member));
                        let gain = gains[member].get_or_insert_with(|| NOISE * random.random::<f64>());
                        *gain += if is_odd[at] { level } else { -level };
                    }
                    work += 4 + 3 * self.columns.members(id).len();
                }
                gains[agent] = Some(f64::NEG_INFINITY);
                let violation = pairs - (set.len() / 2) as f64;
                if violation > best + 1e-6 {
                    found.push((violation, SubsetRow::odd_set(&set)));
                    best = violation;
                }
                let better = |best: Option<usize>, &other: &usize| {
                    if gains[other] > best.map_or(Some(NOISE), |best| gains[best]) { Some(other) } else { best }
                };
                next = near.iter().fold(None, better);
                work += 2 * near.len();
            }
            set.drain(..).flat_map(|agent| &self.of_agent[usize::from(agent)]).for_each(|&at| is_odd[at] = false);
            near.drain(..).for_each(|agent| gains[agent] = None);
        }
        work as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::price::columns::Worth;

    fn cuts_for(coalitions: impl Iterator<Item = Vec<Member>>, level: f64) -> (Vec<SideRow>, Columns) {
        let mut columns = Columns::new(2000);
        let mut push = |members: Vec<Member>| (columns.push(&members, Worth { value: 0.0, unpleased: 0 }), level);
        let support: Vec<_> = coalitions.map(&mut push).collect();
        let scope = Scope { dense_size: 0, most_rank: 1, budget: u64::MAX };
        (Fractions::new(&columns, &support).violated_subset_rows(&[], scope, 0).0, columns)
    }

    #[test]
    fn equal_parts_of_all_runs_round_a_cycle_are_cut_off_unless_the_runs_can_fill_it() {
        for (size, length) in itertools::iproduct!([2, 3, 5], [6, 7, 11, 14, 15, 30, 41, 60, 97]) {
            let run = |first: Member| (first..first + size).map(|at| at % length).sorted().collect();
            let (cuts, columns) = cuts_for((0..length).map(run), 1.0 / f64::from(size));
            assert_eq!(cuts.is_empty(), length % size == 0, "{size} in {length}");
            for cut in cuts {
                let left: usize = columns.ids().map(|id| cut.coefficient(&columns, id)).sum();
                assert!(left > usize::from(cut.rhs() * size), "{size} in {length}: {cut:?} holds");
            }
        }
    }
}
