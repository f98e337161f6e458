//! Simulated annealing for clique partitioning: the sum of utilities in a symmetric game without constraints.
//!
//! A table holds each agent's sum of values for each coalition, so that weighing a move takes one subtraction. As in
//! MDMCP (Lu, Zhou and Hao, 2022), each agent in turn is offered its best other coalition. Floors need no attention:
//! an agent below zero gains by leaving.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::draw::below;
use crate::numerics::simd::{Isa, Kernel, Lanes, Mask, Vector, WIDTH};
use crate::solver::search::{Measure, Parameters, ScaledGame};

/// The rows of random numbers that are drawn beforehand, few enough to stay in the cache.
const NOISE_ROWS: usize = 256;

pub(super) struct TableAnnealer {
    isa: Isa,
    /// The length of a row of the tables, in blocks of agents.
    blocks: usize,
    /// What each pair adds to the measure.
    weights: Vec<Lanes>,
    /// Row `c` holds each agent's sum of weights to coalition `c`. The coalitions are numbered without gaps.
    sums: Vec<Lanes>,
    members: Vec<Mask>,
    /// Logarithms of uniform numbers, for the Metropolis rule.
    noise: Vec<Lanes>,
    sizes: Vec<u32>,
    labels: Vec<u32>,
    measure: f64,
    pub best: Vec<u32>,
    best_measure: f64,
    random: Pcg64Mcg,
    /// Roughly the nanoseconds spent so far.
    pub work: u64,
}

/// Whether the game is of this kind, and not much sparser than the table.
pub(super) fn suits(scaled: &ScaledGame, parameters: &Parameters) -> bool {
    let (game, n) = (scaled.problem.game(), scaled.agent_count());
    let is_dense = n <= parameters.table_small_game
        || parameters.table_sparsity * scaled.rows.iter().map(Vec::len).sum::<usize>() >= n * n;
    scaled.measure == Measure::Sum
        && n <= parameters.table_most_agents
        && is_dense
        && game.rules().are_among(&[])
        && game.is_symmetric()
}

impl TableAnnealer {
    pub(super) fn new(scaled: &ScaledGame, parameters: &Parameters, isa: Isa, seed: u64) -> Option<Self> {
        let n = scaled.agent_count();
        suits(scaled, parameters).then(|| {
            let values = scaled.matrix(n);
            let part = |from: usize, to: usize| scaled.terms[from].slope as f32 * values[from * n + to];
            // An agent who likes no one has no slope, and the other's value stands for both.
            let weight = |(a, b): (usize, usize)| {
                2.0 * if values[a * n + b] < 0.0 { part(a, b).min(part(b, a)).min(-1e-6) } else { part(a, b) }
            };
            let (blocks, mut random) = (n.div_ceil(WIDTH), Pcg64Mcg::seed_from_u64(seed));
            let block = |(a, block): (usize, usize)| {
                let others: [usize; WIDTH] = std::array::from_fn(|lane| block * WIDTH + lane);
                Lanes(others.map(|b| if b < n { weight((a, b)) } else { 0.0 }))
            };
            // Each lane gets one number from each stratum.
            let mut noise = vec![Lanes::default(); NOISE_ROWS];
            for (row, lane) in itertools::iproduct!(0..NOISE_ROWS, 0..WIDTH) {
                let stratum = (row * (2 * lane + 1) + 37 * lane) % NOISE_ROWS;
                noise[row].0[lane] = ((stratum as f32 + random.random_range(0.01..1.0)) / NOISE_ROWS as f32).ln();
            }
            Self {
                isa,
                blocks,
                weights: itertools::iproduct!(0..n, 0..blocks).map(block).collect(),
                sums: Vec::new(),
                members: Vec::new(),
                noise,
                sizes: Vec::new(),
                labels: Vec::new(),
                measure: 0.0,
                best: Vec::new(),
                best_measure: 0.0,
                random,
                work: 10 * (n * n) as u64,
            }
        })
    }

    pub(super) fn start_from(&mut self, labels: &[u32]) {
        let (blocks, partition) = (self.blocks, crate::Partition::from_labels(labels));
        self.labels = partition.labels().to_vec();
        self.sizes = partition.coalitions().iter().map(|members| members.len() as u32).collect();
        self.sums = vec![Lanes::default(); self.sizes.len() * blocks];
        self.members = vec![0; self.sums.len()];
        for (agent, (&label, weights)) in self.labels.iter().zip(self.weights.chunks_exact(blocks)).enumerate() {
            for (sums, weights) in self.sums[label as usize * blocks..].iter_mut().zip(weights) {
                sums.0.iter_mut().zip(weights.0).for_each(|(sum, weight)| *sum += weight);
            }
            self.members[label as usize * blocks + agent / WIDTH] |= 1 << (agent % WIDTH);
        }
        self.work += (4 * self.weights.len()) as u64;
        self.record();
    }

    fn record(&mut self) {
        self.best.clone_from(&self.labels);
        self.best_measure = self.measure;
    }

    /// Offers every agent a move, this many times over.
    pub(super) fn run(&mut self, temperature: f64, sweeps: u64) {
        self.isa.run(Sweeps { annealer: self, temperature: temperature as f32, sweeps });
    }

    /// The agents of a block whose best move gains more than they need. Some who are alone may be among them in error.
    #[inline(always)]
    fn hopeful<V: Vector>(&mut self, block: usize, needed: V) -> Mask {
        let (mut own, mut best) = (V::zero(), V::zero());
        for at in (block..self.sums.len()).step_by(self.blocks) {
            let (sums, members) = (V::load(&self.sums[at]), self.members[at]);
            own = sums.select(members, own);
            best = best.select(members, best.max(sums));
        }
        self.work += 6 + self.sizes.len() as u64;
        needed.below(best - own)
    }

    /// Makes the agent's best move if it gains more than is needed, and says whether it did.
    #[inline(always)]
    fn offer<V: Vector>(&mut self, agent: usize, needed: f32) -> bool {
        let (home, block, lane) = (self.labels[agent] as usize, agent / WIDTH, agent % WIDTH);
        let (mut best, mut target) = (if self.sizes[home] > 1 { 0.0 } else { f32::NEG_INFINITY }, self.sizes.len());
        for label in 0..self.sizes.len() {
            let sum = self.sums[label * self.blocks + block].0[lane];
            if sum > best && label != home {
                (best, target) = (sum, label);
            }
        }
        self.work += 10 + 2 * self.sizes.len() as u64;
        let gain = best - self.sums[home * self.blocks + block].0[lane];
        if gain > needed {
            self.relocate::<V>(agent, target);
            self.measure += f64::from(gain);
        }
        gain > needed
    }

    #[inline(always)]
    fn relocate<V: Vector>(&mut self, agent: usize, target: usize) {
        let (blocks, home) = (self.blocks, self.labels[agent] as usize);
        if target == self.sizes.len() {
            self.sizes.push(0);
            self.fit_rows();
        }
        let weights = &self.weights[agent * blocks..][..blocks];
        for (label, sign) in [(home, -1.0), (target, 1.0)] {
            for (sums, weights) in self.sums[label * blocks..][..blocks].iter_mut().zip(weights) {
                *sums = V::load(weights).mul_add(V::splat(sign), V::load(sums)).store();
            }
            self.members[label * blocks + agent / WIDTH] ^= 1 << (agent % WIDTH);
        }
        self.labels[agent] = target as u32;
        self.sizes[target] += 1;
        self.sizes[home] -= 1;
        self.work += 15 + 2 * blocks as u64;
        if self.sizes[home] == 0 {
            self.sizes.swap_remove(home);
            let last = self.sizes.len();
            self.sums.copy_within(last * blocks.., home * blocks);
            self.members.copy_within(last * blocks.., home * blocks);
            self.fit_rows();
            for label in &mut self.labels {
                *label = if *label == last as u32 { home as u32 } else { *label };
            }
        }
    }

    fn fit_rows(&mut self) {
        self.sums.resize(self.sizes.len() * self.blocks, Lanes::default());
        self.members.resize(self.sums.len(), 0);
    }
}

struct Sweeps<'a> {
    annealer: &'a mut TableAnnealer,
    temperature: f32,
    sweeps: u64,
}

impl Kernel for Sweeps<'_> {
    type Output = ();

    /// Most offers are turned down, so a whole block is weighed at once, and again after each move in it.
    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self { annealer: it, temperature, sweeps } = self;
        for _ in 0..sweeps {
            for block in 0..it.blocks {
                let needed = V::load(&it.noise[below(&mut it.random, NOISE_ROWS)]) * V::splat(temperature);
                let mut left = Mask::MAX >> ((block + 1) * WIDTH).saturating_sub(it.labels.len());
                let mut hopeful = it.hopeful(block, needed) & left;
                while hopeful != 0 {
                    let lane = hopeful.trailing_zeros() as usize;
                    left &= !(hopeful ^ (hopeful - 1));
                    if it.offer::<V>(block * WIDTH + lane, needed.store().0[lane]) {
                        hopeful = it.hopeful(block, needed);
                    }
                    hopeful &= left;
                }
            }
            if it.measure > it.best_measure {
                it.record();
            }
        }
    }
}
