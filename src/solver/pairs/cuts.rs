//! The pair engine's pool of cuts, and where it seeks more.
//!
//! Each says that the pairs *across* are together no more often than those *within*, plus a limit. Where every pair has a
//! variable they are [2-partition inequalities](crate::solver::bound::two_partition), and else [`cycles`]. A size limit
//! is a cut too, on all pairs of one agent.

use std::hash::BuildHasher;

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::cycles;
use super::values::{Values, number_of};
use crate::solver::bound::two_partition::{Growth, Levels};
use crate::solver::search::Parameters;

#[derive(Clone, Copy)]
pub(super) struct Cut {
    /// Its pairs stand in [`Cuts::pairs`] from `start` to `end`: first those across, then from `middle` those within.
    start: u32,
    middle: u32,
    end: u32,
    pub limit: f32,
    pub dual: f64,
    hash: u64,
}

impl Cut {
    #[inline]
    pub(super) fn sides<'a>(&self, pairs: &'a [u32]) -> (&'a [u32], &'a [u32]) {
        pairs[self.start as usize..self.end as usize].split_at((self.middle - self.start) as usize)
    }
}

#[derive(Clone, Default)]
pub(super) struct Cuts {
    pub list: Vec<Cut>,
    pub pairs: Vec<u32>,
    rounds: usize,
    /// The agent at whom the search for cycles goes on.
    next_source: usize,
    hashes: FxHashSet<u64>,
}

impl Cuts {
    pub(super) fn len(&self) -> usize {
        self.list.len()
    }

    /// Drops the cuts without a dual, and adds some that the pairs' `levels` break. Returns the work.
    pub(super) fn renew(&mut self, values: &Values, levels: &[f32]) -> u64 {
        self.list.retain(|cut| cut.dual > 0.0);
        self.rounds += 1;
        self.hashes.extend(self.list.iter().map(|cut| cut.hash));
        let (agents, seats) = (values.agents, values.max_size - 1);
        let work = if values.is_complete {
            let cell = |(a, b)| if a == b { 0.0 } else { levels[number_of(a, b) as usize] };
            let cells: Vec<f32> = itertools::iproduct!(0..agents, 0..agents).map(cell).collect();
            self.add_two_partitions(&Levels { cells: &cells, agents }, &values.parameters)
        } else {
            let first = self.next_source;
            let (next, work) =
                cycles::broken(values, levels, first, |path, closing| self.add(path, &[closing], path.len() - 1));
            self.next_source = next;
            work
        };
        for own in values.incidences.iter().filter(|own| own.len() > seats) {
            let companions: f32 = own.iter().map(|it| levels[it.pair as usize]).sum();
            if companions > seats as f32 + values.parameters.two_partition_violation {
                self.add(&Vec::from_iter(own.iter().map(|it| it.pair)), &[], seats);
            }
        }
        self.hashes = FxHashSet::default();
        self.arrange();
        work + 60 * self.list.len() as u64
    }

    fn add_two_partitions(&mut self, levels: &Levels, parameters: &Parameters) -> u64 {
        let agents = levels.agents;
        let (mut triangles, mut work) = broken_triangles(levels, self.rounds, parameters.two_partition_violation);
        let most = parameters.pairs_triangles_per_agent * agents;
        if triangles.len() > most {
            triangles.select_nth_unstable_by(most, |a, b| b.0.total_cmp(&a.0));
            triangles.truncate(most);
        }
        for (_, [centre, a, b]) in triangles {
            self.add(&[number_of(centre, b), number_of(centre, a)], &[number_of(a, b)], 1);
        }
        let growth = Growth {
            most_agents: parameters.pairs_most_in_cut,
            least_gain: parameters.two_partition_violation,
            on_both_sides: true,
        };
        for centre in 0..agents {
            let partial: Vec<usize> = (0..agents)
                .filter(|&other| (parameters.two_partition_violation..0.99).contains(&levels.row(centre)[other]))
                .collect();
            let stride = (partial.len() / parameters.pairs_cut_tries).max(1);
            for &first in partial.iter().skip(self.rounds % stride).step_by(stride) {
                let ([one, other], violation) = levels.grow(centre, first, growth);
                work += (4 * agents * (2 + one.len() + other.len())) as u64;
                if violation > parameters.two_partition_violation && other.len() > 2 {
                    let across = itertools::iproduct!(&one, &other).map(|(&a, &b)| number_of(a, b));
                    let within = [&one, &other].into_iter().flat_map(|side| side.iter().array_combinations());
                    let within = within.map(|[&a, &b]| number_of(a, b));
                    self.add(&across.collect_vec(), &within.collect_vec(), one.len().min(other.len()));
                }
            }
        }
        work
    }

    /// Sorts the cuts by size, so that a sweep's loops can be predicted. Within a size the order is random: neighbours
    /// that share a pair would wait for each other.
    fn arrange(&mut self) {
        self.list.sort_unstable_by_key(|cut| u64::from((cut.end - cut.start).min(255)) << 56 | cut.hash >> 8);
        let old = std::mem::take(&mut self.pairs);
        self.pairs.reserve(old.len());
        for cut in &mut self.list {
            let start = self.pairs.len() as u32;
            self.pairs.extend_from_slice(&old[cut.start as usize..cut.end as usize]);
            (cut.start, cut.middle, cut.end) = (start, start + cut.middle - cut.start, self.pairs.len() as u32);
        }
    }

    fn add(&mut self, across: &[u32], within: &[u32], limit: usize) {
        let hash = FxBuildHasher.hash_one((across, within));
        if self.hashes.insert(hash) {
            let start = self.pairs.len() as u32;
            self.pairs.extend(across.iter().chain(within));
            let (middle, end) = (start + across.len() as u32, self.pairs.len() as u32);
            self.list.push(Cut { start, middle, end, limit: limit as f32, dual: 0.0, hash });
        }
    }
}

/// For each pair, the third agent through whom it most should be together, with the violation; and the work.
fn broken_triangles(levels: &Levels, round: usize, least: f32) -> (Vec<(f32, [usize; 3])>, u64) {
    let (n, mut found, mut work) = (levels.agents, Vec::new(), 0);
    let (mut best, mut centres) = (vec![0.0f32; n], vec![0u32; n]);
    for a in 0..n {
        best.fill(0.0);
        // Among equal centres the first wins, so the order changes from round to round.
        let first = (a + round).wrapping_mul(7919) % n;
        for centre in (first..n).chain(0..first).filter(|&centre| levels.row(a)[centre] > least) {
            let near = levels.row(a)[centre];
            for ((best, chosen), far) in best[..a].iter_mut().zip(&mut centres[..a]).zip(levels.row(centre)) {
                *chosen = if near + far > *best { centre as u32 } else { *chosen };
                *best = if near + far > *best { near + far } else { *best };
            }
            work += 10 + a as u64 / 2;
        }
        let violation = |b: usize| (best[b] - 1.0 - levels.row(a)[b], [centres[b] as usize, b, a]);
        found.extend((0..a).map(violation).filter(|(violation, _)| *violation > least));
    }
    (found, work + 4 * (n * n) as u64)
}
