//! For a dense game whose objective is a sum over pairs: a table of each agent's sum of weights to each coalition.
//!
//! A visit then reads one number for each coalition, as in MDMCP (Lu, Zhou and Hao, 2022), and the agents who have no
//! hopeful move are passed over sixteen at a time.

use std::hint::select_unpredictable;
use std::sync::Arc;

use super::choice::Choice;
use crate::numerics::simd::{Isa, Kernel, Lanes, Mask, Vector, WIDTH};
use crate::solver::search::ScaledGame;

/// What each pair adds to the measure.
pub(super) struct Weights {
    /// The length of a row, in blocks of agents.
    blocks: usize,
    rows: Vec<Lanes>,
    /// A sum this low is negative, and not only by rounding.
    pub floor: f32,
}

impl Weights {
    pub(super) fn new(scaled: &ScaledGame) -> Self {
        let (n, values) = (scaled.agent_count(), scaled.matrix(scaled.agent_count()));
        // On this grid an `f32` adds weights exactly, so the table does not drift.
        let reach = scaled.terms.iter().map(|term| 2.0 * term.slope * f64::from(term.ceiling)).fold(1.0, f64::max);
        let grid = (reach.log2().ceil() - 22.0).exp2();
        let part = |from: usize, to: usize| scaled.terms[from].slope * f64::from(values[from * n + to]);
        let weight = |a: usize, b: usize| {
            // An agent who likes no one has no slope, and bears no one whom it dislikes.
            let is_void = values[a * n + b] < 0.0 && scaled.terms[a].slope.min(scaled.terms[b].slope) == 0.0;
            (if is_void { -2.0 * reach } else { part(a, b) + part(b, a) } / grid + 0.5).floor() as f32 * grid as f32
        };
        let block = |(a, block): (usize, usize)| {
            let others: [usize; WIDTH] = std::array::from_fn(|lane| block * WIDTH + lane);
            Lanes(others.map(|b| if b < n { weight(a, b) } else { 0.0 }))
        };
        let blocks = n.div_ceil(WIDTH);
        Self {
            blocks,
            rows: itertools::iproduct!(0..n, 0..blocks).map(block).collect(),
            floor: -(n as f64 * grid) as f32,
        }
    }

    /// The agent's weights, and zeros to fill the last block.
    pub(super) fn row(&self, agent: usize) -> impl Iterator<Item = f32> + '_ {
        self.rows[agent * self.blocks..][..self.blocks].iter().flat_map(|lanes| lanes.0)
    }
}

#[derive(Clone)]
pub(super) struct Table {
    isa: Isa,
    weights: Arc<Weights>,
    /// A row for each slot that has been used.
    sums: Vec<Lanes>,
    members: Vec<Mask>,
}

impl Table {
    pub(super) fn new(weights: &Arc<Weights>, isa: Isa) -> Self {
        Self { isa, weights: Arc::clone(weights), sums: Vec::new(), members: Vec::new() }
    }

    pub(super) fn blocks(&self) -> usize {
        self.weights.blocks
    }

    pub(super) fn clear(&mut self) {
        self.sums.clear();
        self.members.clear();
    }

    #[inline(always)]
    pub(super) fn sum(&self, agent: usize, slot: u32) -> f32 {
        self.sums[slot as usize * self.blocks() + agent / WIDTH].0[agent % WIDTH]
    }

    /// Takes the agent out of one slot, if any, and into another.
    pub(super) fn relocate(&mut self, agent: usize, from: Option<u32>, to: u32) {
        let length = self.sums.len().max((to as usize + 1) * self.blocks());
        self.sums.resize(length, Lanes::default());
        self.members.resize(length, 0);
        self.isa.run(Relocation { table: self, agent, from, to });
    }

    /// The agent's best move by its sums less the tolls.
    #[inline]
    pub(super) fn best_move(
        &self,
        agent: usize,
        home: u32,
        slots: &[(u32, f32)],
        vacancy: Option<u32>,
    ) -> Option<Choice> {
        let mut best = vacancy.map_or((home, f32::MIN), |slot| (slot, 0.0));
        for &(slot, toll) in slots {
            let sum = self.sum(agent, slot) - toll;
            best = select_unpredictable((sum > best.1) & (slot != home), (slot, sum), best);
        }
        (best.0 != home).then(|| Choice { slot: best.0, gain: best.1 - self.sum(agent, home), noise: 0.0 })
    }

    /// The agents of a block whose best move gains more than they need, if each slot charges newcomers its toll.
    #[inline]
    pub(super) fn hopeful(&self, block: usize, slots: &[(u32, f32)], has_vacancy: bool, needed: &Lanes) -> Mask {
        self.isa.run(Hopeful { table: self, block, slots, has_vacancy, needed })
    }
}

struct Relocation<'a> {
    table: &'a mut Table,
    agent: usize,
    from: Option<u32>,
    to: u32,
}

impl Kernel for Relocation<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self { table: Table { weights, sums, members, .. }, agent, from, to } = self;
        let blocks = weights.blocks;
        for (slot, sign) in [(from, -1.0), (Some(to), 1.0)] {
            let Some(start) = slot.map(|slot| slot as usize * blocks) else { continue };
            for (sums, weights) in sums[start..][..blocks].iter_mut().zip(&weights.rows[agent * blocks..][..blocks]) {
                *sums = V::load(weights).mul_add(V::splat(sign), V::load(sums)).store();
            }
            members[start + agent / WIDTH] ^= 1 << (agent % WIDTH);
        }
    }
}

struct Hopeful<'a> {
    table: &'a Table,
    block: usize,
    slots: &'a [(u32, f32)],
    has_vacancy: bool,
    needed: &'a Lanes,
}

impl Kernel for Hopeful<'_> {
    type Output = Mask;

    #[inline(always)]
    fn run<V: Vector>(self) -> Mask {
        let Self { table, block, slots, has_vacancy, needed } = self;
        let (mut own, mut best) = (V::zero(), V::splat(if has_vacancy { 0.0 } else { f32::MIN }));
        for &(slot, toll) in slots {
            let at = slot as usize * table.blocks() + block;
            let (sums, members) = (V::load(&table.sums[at]), table.members[at]);
            own = sums.select(members, own);
            best = best.select(members, best.max(sums - V::splat(toll)));
        }
        V::load(needed).below(best - own)
    }
}
