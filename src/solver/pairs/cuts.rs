//! The pair engine's pool of [2-partition inequalities](crate::solver::bound::two_partition), and where it seeks more.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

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
    /// The pair of `a` and a higher `b` among `n` agents is `a · n + b`.
    pub pairs: Vec<u32>,
    rounds: usize,
}

impl Cuts {
    pub(super) fn len(&self) -> usize {
        self.list.len()
    }

    /// Drops the cuts without a dual, and adds some that the symmetric matrix of `levels` breaks. Returns the work.
    pub(super) fn renew(&mut self, levels: &Levels, parameters: &Parameters) -> u64 {
        self.list.retain(|cut| cut.dual > 0.0);
        self.rounds += 1;
        let (agents, mut known) = (levels.agents, self.list.iter().map(|cut| cut.hash).collect());
        let (mut triangles, mut work) = broken_triangles(levels, self.rounds, parameters.two_partition_violation);
        let most = parameters.pairs_triangles_per_agent * agents;
        if triangles.len() > most {
            triangles.select_nth_unstable_by(most, |a, b| b.0.total_cmp(&a.0));
            triangles.truncate(most);
        }
        for (_, [centre, a, b]) in triangles {
            self.add(&[centre], &[a, b], agents, &mut known);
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
                    self.add(&one, &other, agents, &mut known);
                }
            }
        }
        self.arrange();
        work + 60 * self.list.len() as u64
    }

    /// Sorts the cuts by size, so that a sweep's loops can be predicted. Within a size the order is random: neighbours
    /// that share a pair would wait for each other.
    fn arrange(&mut self) {
        self.list.sort_unstable_by_key(|cut| u64::from(cut.end - cut.start) << 56 | cut.hash >> 8);
        let old = std::mem::take(&mut self.pairs);
        self.pairs.reserve(old.len());
        for cut in &mut self.list {
            let start = self.pairs.len() as u32;
            self.pairs.extend_from_slice(&old[cut.start as usize..cut.end as usize]);
            (cut.start, cut.middle, cut.end) = (start, start + cut.middle - cut.start, self.pairs.len() as u32);
        }
    }

    fn add(&mut self, one: &[usize], other: &[usize], agents: usize, known: &mut FxHashSet<u64>) {
        let hash = FxBuildHasher.hash_one((one, other));
        if known.insert(hash) {
            let pair = |a: usize, b: usize| (a.min(b) * agents + a.max(b)) as u32;
            let start = self.pairs.len() as u32;
            self.pairs.extend(itertools::iproduct!(one, other).map(|(&a, &b)| pair(a, b)));
            let middle = self.pairs.len() as u32;
            for side in [one, other] {
                (0..side.len()).for_each(|at| self.pairs.extend(side[..at].iter().map(|&b| pair(side[at], b))));
            }
            let (end, limit) = (self.pairs.len() as u32, one.len().min(other.len()) as f32);
            self.list.push(Cut { start, middle, end, limit, dual: 0.0, hash });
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
