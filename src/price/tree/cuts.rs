//! Finds the subset-row cuts that an LP solution breaks: all on three agents, and larger ones greedily.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::price::columns::{ColumnId, Columns, Member};
use crate::price::master::SideRow;
use crate::price::subset_row::{LARGEST_SET, SubsetRow};

const LEAST_VIOLATION: f64 = 0.05;
/// Cuts spread over many agents do more than many on a few.
const MOST_PER_AGENT: u8 = 3;
/// A cut's set is so small that only about one column in this many meets it. Denser rows cost the LP more than they gain.
const SPARSITY: usize = 3;
/// Varies the sets that are grown.
const NOISE: f64 = 0.1;

/// The fractional columns of an LP solution, by agent.
pub(super) struct Fractions<'a> {
    columns: &'a Columns,
    support: &'a [(ColumnId, f64)],
    /// Places in `support`.
    of_agent: Vec<Vec<usize>>,
}

impl<'a> Fractions<'a> {
    pub(super) fn new(columns: &'a Columns, support: &'a [(ColumnId, f64)]) -> Self {
        let mut of_agent = vec![Vec::new(); columns.agent_count()];
        for (at, &(id, _)) in support.iter().enumerate().filter(|(_, (_, level))| *level < 1.0 - 1e-6) {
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
            others.retain(|&(other, level)| other as usize != agent && level < 1.0 - 1e-6);
            visit(agent as Member, &others);
            others.clear();
        }
    }

    /// Up to `most` cuts that the solution breaks, the best first, and the work.
    pub(super) fn violated_subset_rows(&self, most: usize, seed: u64) -> (Vec<SideRow>, u64) {
        let mut found = self.violated_triples();
        let mut work = 500 * self.support.len() as u64;
        let members: usize = self.support.iter().map(|&(id, _)| self.columns.members(id).len()).sum();
        let largest = LARGEST_SET.min(self.of_agent.len() * self.support.len() / (SPARSITY * members).max(1));
        if largest > 4 {
            work += self.grow_sets(largest, seed, &mut found);
        }
        // A cut on fewer agents keeps the LP sparser.
        found.iter_mut().for_each(|(violation, cut)| *violation /= (cut.agents().len() as f64).sqrt());
        found.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let (mut uses, mut cuts) = (vec![0; self.of_agent.len()], Vec::new());
        for (_, cut) in found {
            let is_fresh = cut.agents().iter().all(|&agent| uses[agent as usize] < MOST_PER_AGENT);
            if cuts.len() < most && is_fresh && !cuts.contains(&SideRow::SubsetRow(cut)) {
                cut.agents().iter().for_each(|&agent| uses[agent as usize] += 1);
                cuts.push(SideRow::SubsetRow(cut));
            }
        }
        (cuts, work)
    }

    fn violated_triples(&self) -> Vec<(f64, SubsetRow)> {
        let mut found = Vec::new();
        self.for_each_neighbourhood(|centre, others| {
            for (at, &(a, with_a)) in others.iter().enumerate() {
                // The three pairs' levels add up to more than one, so the two highest to more than two thirds.
                for &(b, with_b) in others[..at].iter().filter(|(_, with_b)| with_a + with_b > 2.0 / 3.0) {
                    let shared = self.held_by(a).filter(|(id, _)| self.columns.contains(*id, b));
                    let correction: f64 =
                        shared.map(|(id, level)| if self.columns.contains(id, centre) { -level } else { level }).sum();
                    let violation = with_a + with_b + correction - 1.0;
                    if violation > LEAST_VIOLATION {
                        found.push((violation, SubsetRow::new(&[centre, a, b])));
                    }
                }
            }
        });
        found
    }

    /// Grows a set from each agent, always by whoever completes most pairs, and keeps each cut that is broken more than
    /// those before it. Returns the work.
    fn grow_sets(&self, largest: usize, seed: u64, found: &mut Vec<(f64, SubsetRow)>) -> u64 {
        let (n, mut random, mut work) = (self.of_agent.len(), Pcg64Mcg::seed_from_u64(seed), 0);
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
                    found.push((violation, SubsetRow::new(&set)));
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

    #[test]
    fn half_of_each_pair_on_an_odd_cycle_is_cut_off() {
        for length in 3..=LARGEST_SET as Member {
            let mut columns = Columns::new(200);
            let mut half = |pair: [Member; 2]| (columns.push(&pair, Worth { value: 0.0, unpleased: 0 }), 0.5);
            let support: Vec<_> = (1..length).map(|at| [at - 1, at]).chain([[0, length - 1]]).map(&mut half).collect();
            let cycle = SideRow::SubsetRow(SubsetRow::new(&Vec::from_iter(0..length)));
            let (cuts, _) = Fractions::new(&columns, &support).violated_subset_rows(10, 0);
            assert_eq!(cuts, Vec::from_iter((length % 2 == 1).then_some(cycle)), "{length}");
        }
    }
}
