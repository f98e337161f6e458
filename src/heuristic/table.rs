//! Simulated annealing for clique partitioning: the sum of utilities in a symmetric game without constraints.
//!
//! A table holds each agent's sum of values for each coalition, so that weighing a move takes one subtraction. As in
//! MDMCP (Lu, Zhou and Hao, 2022), each agent in turn is offered its best other coalition. Floors need no attention:
//! an agent below zero gains by leaving.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::search::{Measure, ScaledGame};
use crate::simd::{Isa, Kernel, Vector};

/// The table and the values are square in the agents, and each move that is taken walks a row.
const MOST_AGENTS: usize = 2500;

pub(super) struct TableAnnealer {
    isa: Isa,
    /// What each pair adds to the measure.
    weights: Vec<f32>,
    /// Row `c` holds each agent's sum of weights to coalition `c`. The coalitions are numbered without gaps.
    sums: Vec<f32>,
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
pub(super) fn suits(scaled: &ScaledGame) -> bool {
    let (game, n) = (scaled.problem.game(), scaled.agent_count());
    let is_dense = n <= 512 || 16 * scaled.rows.iter().map(Vec::len).sum::<usize>() >= n * n;
    scaled.measure == Measure::Sum && n <= MOST_AGENTS && is_dense && game.rules().are_among(&[]) && game.is_symmetric()
}

impl TableAnnealer {
    pub(super) fn new(scaled: &ScaledGame, isa: Isa, seed: u64) -> Option<Self> {
        let n = scaled.agent_count();
        suits(scaled).then(|| {
            let values = scaled.matrix(n);
            let part = |from: usize, to: usize| scaled.terms[from].slope as f32 * values[from * n + to];
            // An agent who likes no one has no slope, and the other's value stands for both.
            let weight = |(a, b): (usize, usize)| {
                2.0 * if values[a * n + b] < 0.0 { part(a, b).min(part(b, a)).min(-1e-6) } else { part(a, b) }
            };
            Self {
                isa,
                weights: itertools::iproduct!(0..n, 0..n).map(weight).collect(),
                sums: Vec::new(),
                sizes: Vec::new(),
                labels: Vec::new(),
                measure: 0.0,
                best: Vec::new(),
                best_measure: 0.0,
                random: Pcg64Mcg::seed_from_u64(seed),
                work: 10 * (n * n) as u64,
            }
        })
    }

    pub(super) fn start_from(&mut self, labels: &[u32]) {
        let (n, partition) = (labels.len(), crate::Partition::from_labels(labels));
        self.labels = partition.labels().to_vec();
        self.sizes = partition.coalitions().iter().map(|members| members.len() as u32).collect();
        self.sums.clear();
        self.sums.resize(self.sizes.len() * n, 0.0);
        for (&label, weights) in self.labels.iter().zip(self.weights.chunks_exact(n)) {
            self.sums[label as usize * n..].iter_mut().zip(weights).for_each(|(sum, weight)| *sum += weight);
        }
        self.work += (n * n / 2) as u64;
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

    #[inline(always)]
    fn relocate(&mut self, agent: usize, target: usize) {
        let (n, home) = (self.labels.len(), self.labels[agent] as usize);
        if target == self.sizes.len() {
            self.sizes.push(0);
            self.sums.resize(self.sizes.len() * n, 0.0);
        }
        let weights = &self.weights[agent * n..][..n];
        for (label, sign) in [(home, -1.0), (target, 1.0)] {
            for (sum, weight) in self.sums[label * n..][..n].iter_mut().zip(weights) {
                *sum += sign * weight;
            }
        }
        self.labels[agent] = target as u32;
        self.sizes[target] += 1;
        self.sizes[home] -= 1;
        self.work += 20 + n as u64 / 4;
        if self.sizes[home] == 0 {
            self.sizes.swap_remove(home);
            let last = self.sizes.len();
            self.sums.copy_within(last * n.., home * n);
            self.sums.truncate(last * n);
            for label in &mut self.labels {
                *label = if *label == last as u32 { home as u32 } else { *label };
            }
        }
    }
}

struct Sweeps<'a> {
    annealer: &'a mut TableAnnealer,
    temperature: f32,
    sweeps: u64,
}

impl Kernel for Sweeps<'_> {
    type Output = ();

    /// Plain loops, which the compiler widens to the instruction set.
    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self { annealer: it, temperature, sweeps } = self;
        let n = it.labels.len();
        for _ in 0..sweeps {
            for agent in 0..n {
                let home = it.labels[agent] as usize;
                let (mut best, mut target) = (if it.sizes[home] > 1 { 0.0 } else { f32::NEG_INFINITY }, it.sizes.len());
                for (label, &sum) in it.sums[agent..].iter().step_by(n).enumerate() {
                    if sum > best && label != home {
                        (best, target) = (sum, label);
                    }
                }
                let gain = best - it.sums[home * n + agent];
                // Most losses are too great to be worth a random number.
                if gain > 0.0
                    || gain > -12.0 * temperature
                        && gain > temperature * ((it.random.next_u32() | 1) as f32 / 4_294_967_296.0).ln()
                {
                    it.relocate(agent, target);
                    it.measure += f64::from(gain);
                }
            }
            it.work += (n * (10 + 3 * it.sizes.len() / 2)) as u64;
            if it.measure > it.best_measure {
                it.record();
            }
        }
    }
}
